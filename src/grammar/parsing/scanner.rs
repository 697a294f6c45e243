//! From an input text to the terminals of a grammar, and back.

use super::pattern::PatternMatch;
use crate::grammar::budget::{DEFAULT_FUEL, WorkBudget};
use crate::grammar::model::{Grammar, SymbolId};
use crate::source::typography::ascii_replacement;
use crate::source::wording::{join_list, quote};
use crate::source::{Diagnostic, Severity, Source, Span};

#[derive(Clone, Copy)]
pub struct Token {
    pub symbol: SymbolId,
    pub span: Span,
}

pub struct InputScanner<'g> {
    grammar: &'g Grammar,
    /// By their first byte, the longer ones first.
    literals: Vec<Vec<SymbolId>>,
    fuel: u64,
}

struct LongestMatch {
    length: usize,
    /// `None` for text that is skipped.
    symbol: Option<SymbolId>,
    /// How far a pattern read past it in vain. This alone can make scanning quadratic.
    overrun: usize,
}

/// A text and its tokens. The last is `$`.
pub struct Sentence<'g> {
    pub grammar: &'g Grammar,
    pub source: &'g Source,
    pub tokens: Vec<Token>,
}

impl<'g> InputScanner<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut literals = vec![Vec::new(); 256];
        for (symbol, definition) in
            grammar.symbols.iter().enumerate().filter(|(_, symbol)| symbol.is_literal)
        {
            if let Some(first) = definition.name.bytes().next() {
                literals[usize::from(first.to_ascii_lowercase())].push(symbol);
            }
        }
        for alike in &mut literals {
            alike.sort_by_key(|&symbol| std::cmp::Reverse(grammar.symbols[symbol].name.len()));
        }
        Self { grammar, literals, fuel: DEFAULT_FUEL }
    }

    /// The same scanner with another limit on its work.
    pub fn with_fuel(self, fuel: u64) -> Self {
        Self { fuel, ..self }
    }

    /// The longest match at `at`. The earliest declaration wins a tie.
    fn longest_match(&self, text: &str, at: usize) -> LongestMatch {
        let grammar = self.grammar;
        let rest = &text.as_bytes()[at..];
        let length = |&symbol: &SymbolId| {
            let name = grammar.symbols[symbol].name.as_bytes();
            let here = rest.get(..name.len())?;
            (here == name || grammar.is_caseless && here.eq_ignore_ascii_case(name))
                .then_some((name.len(), Some(symbol)))
        };
        let literal = rest.first().and_then(|first| {
            self.literals[usize::from(first.to_ascii_lowercase())].iter().find_map(length)
        });
        let space =
            text[at..].chars().next().filter(|c| c.is_whitespace() && grammar.skips.is_empty());
        let tokens = grammar.tokens.iter().map(|(symbol, pattern)| (pattern, Some(*symbol)));
        let skips = grammar.skips.iter().map(|pattern| (pattern, None));
        let mut best = literal.unwrap_or((0, None));
        let mut most_read = 0;
        for (pattern, symbol) in tokens.chain(skips) {
            let PatternMatch { length, cost } = pattern.find(text, at);
            most_read = most_read.max(cost);
            if length > best.0 {
                best = (length, symbol);
            }
        }
        if let Some(space) = space.filter(|space| space.len_utf8() > best.0) {
            best = (space.len_utf8(), None);
        }
        let (length, symbol) = best;
        LongestMatch { length, symbol, overrun: most_read.saturating_sub(length + 1) }
    }

    pub fn scan(&self, source: &'g Source) -> Result<Sentence<'g>, Diagnostic> {
        self.scan_from(source, 0)
    }

    /// The tokens from offset `from` on.
    pub fn scan_from(&self, source: &'g Source, from: usize) -> Result<Sentence<'g>, Diagnostic> {
        let text = source.text();
        let mut at = from;
        let mut tokens = Vec::new();
        let mut budget = WorkBudget::new(self.fuel, "the scanner");
        while at < text.len() {
            let LongestMatch { length, symbol, overrun } = self.longest_match(text, at);
            budget.spend(overrun).map_err(|error| {
                let note = "a token's pattern reads far ahead before it fails, again and again";
                error.at(Span::new(at, at), "it got as far as this").with_note(note)
            })?;
            match (length, symbol) {
                // The newline that ends a file is no error, whatever the grammar skips.
                (0, _) if text[at..].trim().is_empty() => break,
                (0, _) => return Err(self.unknown_character_error(text, at)),
                (length, symbol) => {
                    tokens.extend(
                        symbol.map(|symbol| Token { symbol, span: Span::new(at, at + length) }),
                    );
                    at += length;
                }
            }
        }
        let end = tokens.last().map_or(Span::new(from, from), |last| last.span.end_point());
        tokens.push(Token { symbol: self.grammar.end, span: end });
        Ok(Sentence { grammar: self.grammar, source, tokens })
    }

    fn unknown_character_error(&self, text: &str, at: usize) -> Diagnostic {
        let found = &text[at..text.ceil_char_boundary(at + 1)];
        let (name, help) = match found.chars().next().and_then(ascii_replacement) {
            Some((name, "")) => (name.into(), Some("remove it".into())),
            Some((name, ascii)) => (format!("`{found}`, {name}"), Some(format!("write `{ascii}`"))),
            None if found.trim().is_empty() => (
                "white space".into(),
                Some("a `skip` replaces the default, so add `skip /\\s+/`".into()),
            ),
            None => (quote(found), None),
        };
        Diagnostic::new(
            Severity::Syntax,
            "syntax::character",
            format!("no token of the grammar begins with {name}"),
        )
        .at(Span::new(at, at + found.len()), "")
        .with_optional_help(help)
    }

    /// A text that scans as `terminal`.
    pub fn sample(&self, terminal: SymbolId) -> String {
        self.sample_variant(terminal, 0)
    }

    /// A text that scans as `terminal`. Another value of `first` may give another text.
    pub fn sample_variant(&self, terminal: SymbolId, first: usize) -> String {
        let regex = self.grammar.tokens.iter().find(|(symbol, _)| *symbol == terminal);
        let mut samples = regex
            .into_iter()
            .flat_map(|(_, regex)| (first..first + 32).map(|variant| regex.sample(variant)));
        let found = samples.find(|sample| self.scans_as(sample, Some(terminal)));
        found.unwrap_or_else(|| self.grammar.symbols[terminal].name.to_string())
    }

    fn scans_as(&self, text: &str, symbol: Option<SymbolId>) -> bool {
        let found = self.longest_match(text, 0);
        found.length == text.len() && found.symbol == symbol
    }

    /// What can stand between two tokens.
    pub fn separator(&self) -> &'static str {
        if self.scans_as(" ", None) { " " } else { "" }
    }

    pub fn text_of(&self, terminals: &[SymbolId]) -> String {
        Vec::from_iter(terminals.iter().map(|&terminal| self.sample(terminal)))
            .join(self.separator())
    }
}

impl Sentence<'_> {
    pub fn text(&self, token: usize) -> &str {
        self.source.slice(self.tokens[token].span)
    }

    /// The place of the tokens `start..end`.
    pub fn span(&self, start: usize, end: usize) -> Span {
        let first = self.tokens[start].span;
        if start < end {
            first.to(self.tokens[end - 1].span)
        } else {
            Span::new(first.start(), first.start())
        }
    }

    /// The syntax error at token `at`.
    pub fn unexpected(
        &self,
        at: usize,
        expected: impl IntoIterator<Item = SymbolId>,
    ) -> Diagnostic {
        const MAX_NAMED: usize = 12;
        let describe = |symbol: SymbolId| match &self.grammar.symbols[symbol] {
            _ if symbol == self.grammar.end => "the end of the input".into(),
            literal if literal.is_literal && !literal.name.trim().is_empty() => {
                quote(&literal.name)
            }
            _ => self.grammar.quoted(symbol),
        };
        let mut expected: Vec<_> = expected.into_iter().take(MAX_NAMED + 1).map(describe).collect();
        expected.iter_mut().skip(MAX_NAMED).for_each(|last| *last = "another token".into());
        let found = match self.tokens[at].symbol {
            symbol if symbol == self.grammar.end => "but the input ends".into(),
            symbol if self.text(at).trim().is_empty() => format!("found {}", describe(symbol)),
            _ => format!("found {}", quote(self.text(at))),
        };
        let message = match expected.is_empty() {
            true => "the grammar has no sentence that goes on here".into(),
            false => format!("expected {}, {found}", join_list(&expected, "or")),
        };
        Diagnostic::new(Severity::Syntax, "syntax::unexpected", message)
            .at(self.tokens[at].span, "")
    }
}
