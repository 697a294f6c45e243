//! The `grammar` section, and the tokens that a language has without one.

use std::rc::Rc;

use crate::definition::errors::{Result, malformed};
use crate::definition::layout::{Heading, Layout, Scope};
use crate::definition::syntax::Syntax;
use crate::grammar::parsing::pattern::TokenPattern;
use crate::grammar::{ParsedGrammar, parse_notation};
use crate::source::{Name, Source, Span};
use crate::term::literal::{self, word};
use crate::term::template::Piece;
use crate::term::{IdentifierLength, Sort};

pub struct TokenClass {
    pub name: Name,
    pub pattern: TokenPattern,
    /// What its text is read as.
    pub sort: Sort,
    /// Whether the file declares it.
    pub is_written: bool,
}

pub struct WrittenGrammar {
    /// Its tokens are moved to `tokens`.
    pub ast: ParsedGrammar,
    pub tokens: Vec<TokenClass>,
    /// What stands after the arrow of each production.
    pub actions: Vec<Option<Span>>,
}

impl WrittenGrammar {
    pub fn read(source: &Source, layout: &Layout, syntax: &Syntax) -> Result<Self> {
        let (mut text, mut actions) = (vec![b' '; source.text().len()], Vec::new());
        for section in layout.sections(Heading::Grammar, Scope::WholeFile) {
            if section.part.is_some() {
                let fix = "move it before `typing` and `evaluation`";
                return Err(malformed(
                    section.first,
                    "a part has no programs, and so no grammar",
                    fix,
                ));
            }
            for &line in &section.lines {
                // All else is blank, so the grammar's own parser gives offsets into this file.
                text[line.range()].copy_from_slice(source.slice(line).as_bytes());
                text[source.text()[..line.start()].rfind('\n').unwrap_or_default()] = b'\n';
                for (arrow, term) in actions_in(source, line) {
                    text[arrow.to(term).range()].fill(b' ');
                    actions.push(term);
                }
            }
        }
        let blanked = Source::new(source.name(), String::from_utf8_lossy(&text));
        let mut ast = parse_notation(&blanked).map_err(|mut errors| errors.swap_remove(0))?;
        ensure_context_free(&ast)?;
        let mut tokens = Vec::new();
        for (name, regex) in std::mem::take(&mut ast.tokens) {
            let pattern = TokenPattern::new(&regex)?;
            tokens.push(TokenClass {
                sort: sort_of(&name, &pattern),
                name,
                pattern,
                is_written: true,
            });
        }
        add_default_tokens(&mut tokens, &ast, syntax)?;
        let mut attached = vec![None; ast.productions.len()];
        for term in actions {
            let owner = ast.productions.iter().rposition(|it| it.span.start() < term.start());
            if owner.is_none_or(|owner| attached[owner].replace(term).is_some()) {
                return Err(malformed(
                    term,
                    "this term has no production of its own",
                    "write one before the arrow",
                ));
            }
        }
        Ok(Self { ast, tokens, actions: attached })
    }

    pub fn identifier_length(&self) -> IdentifierLength {
        let classes = self.tokens.iter().filter(|class| class.sort == Sort::ID);
        let patterns = Vec::from_iter(classes.map(|class| class.pattern.clone()));
        Rc::new(move |text| patterns.iter().map(|it| it.length(text, 0)).max().unwrap_or(0))
    }
}

/// Each arrow on `line` that is not in quotes, and the term after it.
fn actions_in(source: &Source, line: Span) -> Vec<(Span, Span)> {
    let (text, mut actions, mut at) = (source.slice(line), Vec::new(), 0);
    let span = |start: usize, end: usize| Span::new(line.start() + start, line.start() + end);
    while !matches!(word(text), "token" | "skip")
        && let Some((arrow, length)) = unquoted(&text[at..], &["⇒", "=>", r"\Rightarrow"])
    {
        let start = at + arrow + length;
        // A `|` ends the term if the next alternative follows it, and is part of the term if not.
        let bars = text[start..].match_indices(" | ").map(|(bar, _)| start + bar);
        let mut ends = bars.filter(|&bar| is_right_side(&text[bar + " | ".len()..]));
        let end = ends.next().unwrap_or(text.len());
        actions.push((span(at + arrow, start), source.trim(span(start, end))));
        at = end;
    }
    actions
}

/// The offset and length of the first of `arrows` outside quotes.
fn unquoted(text: &str, arrows: &[&str]) -> Option<(usize, usize)> {
    let (mut quote, mut is_escaped) = (None, false);
    text.char_indices().find_map(|(at, c)| {
        let arrow = arrows.iter().find(|arrow| quote.is_none() && text[at..].starts_with(**arrow));
        match (quote, c) {
            (None, '"') => quote = Some(c),
            (None, '\'') if !text[..at].ends_with(literal::continues_word) => quote = Some(c),
            (Some(open), _) if c == open && !is_escaped => quote = None,
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
        Some((at, arrow?.len()))
    })
}

/// Whether `text` has only names and quoted literals, up to an arrow or a `|`.
fn is_right_side(text: &str) -> bool {
    let end = unquoted(text, &["⇒", "=>", "|"]).map_or(text.len(), |(at, _)| at);
    text[..end].split_whitespace().all(|it| it.starts_with(['"', '\'']) || word(it) == it)
}

fn ensure_context_free(ast: &ParsedGrammar) -> Result<()> {
    let statements = ast.productions.iter().flat_map(|it| &it.statements).map(|it| it.1.span);
    let attributes = ast.attributes.iter().map(|attribute| attribute.name.span);
    let functions = ast.constants.iter().chain(&ast.functions).map(|function| function.name.span);
    match statements.chain(attributes).chain(functions).next() {
        Some(span) => Err(malformed(
            span,
            "this grammar has no attributes",
            "end each production in `⇒ TERM`",
        )),
        None => Ok(()),
    }
}

/// A token has the sort that it is named after, or else that of a text that it matches.
fn sort_of(name: &Name, pattern: &TokenPattern) -> Sort {
    let named =
        Sort::PREDEFINED.into_iter().find(|sort| sort.name.eq_ignore_ascii_case(&name.text));
    let sample = pattern.sample(0);
    let value = literal::value(&sample, &Sort::PREDEFINED).filter(|(_, rest)| rest.is_empty());
    match named.or(value.map(|(value, _)| Sort::of(&value))) {
        Some(sort) if sort == Sort::INT => Sort::NUMERAL,
        Some(sort) if sort == Sort::DOUBLE => Sort::DECIMAL,
        sort => sort.unwrap_or(Sort::ID),
    }
}

/// Adds a token for each sort that has none by its own name.
fn add_default_tokens(
    tokens: &mut Vec<TokenClass>,
    ast: &ParsedGrammar,
    syntax: &Syntax,
) -> Result<()> {
    let pieces = syntax.alternatives.iter().flat_map(|alternative| &alternative.form.pieces);
    let in_forms = pieces.flat_map(|piece| match piece {
        Piece::Literal(literal) => literal.tokens.iter().map(|spellings| spellings[0]).collect(),
        Piece::Slot(_) => Vec::new(),
    });
    let symbols = ast.productions.iter().flat_map(|production| &production.right);
    let literals =
        Vec::from_iter(in_forms.chain(symbols.filter(|it| it.is_literal).map(|it| &*it.name.text)));
    // In `λx.x`, the letter λ is no part of an identifier.
    let is_sign =
        |text: &&&str| !text.is_ascii() && text.chars().count() == 1 && word(text) == **text;
    let signs: String = literals.iter().filter(is_sign).copied().collect();
    let prime = if literals.iter().any(|text| text.starts_with('\'')) { "" } else { "'" };
    let letter = format!(r"[\p{{Lu}}\p{{Ll}}\p{{Lo}}_--[ {signs}]]");
    let defaults = [
        (Sort::ID, Sort::ID, format!("{letter}[{letter}0-9{prime}]*")),
        (Sort::NUMERAL, Sort::INT, "[0-9]+".into()),
        (Sort::DECIMAL, Sort::DOUBLE, r"[0-9]+\.[0-9]+(e-?[0-9]+)?".into()),
        (Sort::STRING, Sort::STRING, r#""([^"\\\n]|\\["\\ntr])*""#.into()),
    ];
    for (sort, wider, regex) in defaults {
        let is_named =
            |name: &str| [sort, wider].iter().any(|it| it.name.eq_ignore_ascii_case(name));
        if !tokens.iter().any(|class| is_named(&class.name.text)) {
            let name = |text: &str| Name { text: text.into(), span: Span::default() };
            let pattern = TokenPattern::new(&name(&regex))?;
            tokens.push(TokenClass { name: name(sort.name), pattern, sort, is_written: false });
        }
    }
    Ok(())
}
