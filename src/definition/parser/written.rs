//! The `grammar` section, and the tokens that a language has without one.

use std::rc::Rc;

use crate::definition::errors::{Result, malformed};
use crate::definition::extension::Layout;
use crate::definition::layout::{Heading, Scope};
use crate::definition::notation::{Declarations, Vocabulary};
use crate::definition::syntax::Syntax;
use crate::grammar::parsing::pattern::TokenPattern;
use crate::grammar::{ParsedGrammar, ParsedProduction, parse_notation};
use crate::source::{Name, Source, Span};
use crate::term::literal::{self, word};
use crate::term::template::Piece;
use crate::term::{Sort, intern};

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

const REMOVE: &str = "remove ";

fn lines(layout: &Layout) -> impl Iterator<Item = Span> {
    let sections = layout.sections(Heading::Grammar, Scope::WholeFile);
    sections.flat_map(|section| section.lines.iter().copied())
}

impl WrittenGrammar {
    /// The file with all but its grammar made blank, so that offsets stay the same.
    pub fn text(source: &Source, layout: &Layout) -> String {
        let mut text = vec![b' '; lines(layout).map(Span::end).max().unwrap_or(0)];
        for line in lines(layout) {
            text[line.range()].copy_from_slice(source.slice(line).as_bytes());
            text[source.text()[..line.start()].rfind('\n').unwrap_or_default()] = b'\n';
            if source.slice(line).starts_with(REMOVE) {
                text[line.start()..][..REMOVE.len()].fill(b' ');
            }
            for (arrow, term) in actions_in(source, line) {
                text[arrow.to(term).range()].fill(b' ');
            }
        }
        String::from_utf8_lossy(&text).into_owned()
    }

    pub fn read(
        source: &Source,
        Declarations { layout, syntax, .. }: &Declarations,
    ) -> Result<Self> {
        let mut sections = layout.sections(Heading::Grammar, Scope::WholeFile);
        if let Some(section) = sections.find(|section| section.part.is_some()) {
            let fix = "move it before `typing` and `evaluation`";
            return Err(malformed(section.first, "a part has no programs, and so no grammar", fix));
        }
        let blanked = Source::new(source.name(), Self::text(source, layout));
        let mut ast = parse_notation(&blanked).map_err(|mut errors| errors.swap_remove(0))?;
        ensure_context_free(&ast)?;
        // The tokens of a language stand before those of its base, and replace them.
        let language = |place: Span| {
            let mut sections = layout.sections(Heading::Grammar, Scope::WholeFile);
            sections.find(|it| it.language.range().contains(&place.start())).map(|it| it.language)
        };
        let names = Vec::from_iter(ast.tokens.iter().map(|(name, _)| name.clone()));
        ast.tokens.retain(|(name, _)| {
            let first = names.iter().find(|first| first.text == name.text);
            first.is_some_and(|first| language(first.span) == language(name.span))
        });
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
        for (_, term) in lines(layout).flat_map(|line| actions_in(source, line)) {
            let owner = ast.productions.iter().rposition(|it| it.span.start() < term.start());
            if owner.is_none_or(|owner| attached[owner].replace(term).is_some()) {
                return Err(malformed(
                    term,
                    "this term has no production of its own",
                    "write one before the arrow",
                ));
            }
        }
        let mut grammar = Self { ast, tokens, actions: attached };
        let removals =
            Vec::from_iter(lines(layout).filter(|it| source.slice(*it).starts_with(REMOVE)));
        grammar.drop_replaced(&removals, &language)?;
        Ok(grammar)
    }

    /// Drops each production of a base that a language writes again, or removes on one of `removals`.
    fn drop_replaced(
        &mut self,
        removals: &[Span],
        language: &dyn Fn(Span) -> Option<Span>,
    ) -> Result<()> {
        let symbols = |production: &ParsedProduction| {
            let right = production.right.iter().map(|it| (it.name.text.clone(), it.is_literal));
            (production.left.text.clone(), Vec::from_iter(right))
        };
        let all = &self.ast.productions;
        let all = Vec::from_iter(all.iter().map(|it| (symbols(it), language(it.span), it.span)));
        let mut is_dropped = vec![false; all.len()];
        for (at, (own, own_language, span)) in all.iter().enumerate() {
            let is_inherited =
                |&other: &usize| all[other].1 != *own_language && all[other].0 == *own;
            let inherited = (at + 1..all.len()).find(is_inherited);
            let is_removal = removals.iter().any(|line| line.range().contains(&span.start()));
            if is_removal && inherited.is_none() {
                let fix = "write it as `entail rules BASE --source` shows it";
                return Err(malformed(*span, "the base has no such production", fix));
            }
            inherited.into_iter().for_each(|other| is_dropped[other] = true);
            is_dropped[at] |= is_removal;
        }
        let (mut productions, mut actions) = (is_dropped.iter(), is_dropped.iter());
        self.ast.productions.retain(|_| productions.next() == Some(&false));
        self.actions.retain(|_| actions.next() == Some(&false));
        Ok(())
    }

    /// Its identifiers, and the literals of its own productions.
    pub fn vocabulary(&self) -> Vocabulary {
        let classes = self.tokens.iter().filter(|class| class.sort == Sort::ID);
        let patterns = Vec::from_iter(classes.map(|class| class.pattern.clone()));
        let length = move |text: &str| patterns.iter().map(|it| it.find(text, 0).length).max();
        let symbols = self.ast.productions.iter().flat_map(|production| &production.right);
        Vocabulary {
            identifier_length: Rc::new(move |text| length(text).unwrap_or(0)),
            literals: symbols.filter(|it| it.is_literal).map(|it| intern(&it.name.text)).collect(),
        }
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
