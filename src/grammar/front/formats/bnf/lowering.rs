//! Turns the options, repetitions, groups and classes of EBNF into plain productions.
//!
//! Each becomes a helper nonterminal, unless it is a whole right side. Repetitions recurse to the right,
//! which keeps a grammar that was written for recursive descent LL(1).

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use regex_syntax::hir::{Class, HirKind};

use super::dialect::{Dialect, plain_name};
use crate::grammar::errors::{grammar_warning, load_error};
use crate::grammar::front::ast::{ParsedGrammar, ParsedProduction, ParsedSymbol};
use crate::grammar::front::formats::ignored::Ignored;
use crate::grammar::front::formats::patterns;
use crate::grammar::front::resolve_symbols::{MAX_PARTS, base_symbol};
use crate::grammar::origin::GrammarFormat;
use crate::source::wording::{join_list, quote};
use crate::source::{Diagnostic, Name, Severity, Span};

/// A class with more characters is a token, and one with no more is a choice among literals.
const MAX_LISTED: usize = 128;
/// A longer operand of `+` gets a helper, so that it is not written twice.
const MAX_COPIED: usize = 8;

/// The alternatives that a part of a right side stands for.
pub type Choices = Vec<Vec<ParsedSymbol>>;

/// Whether a helper repeats, and its alternatives as they are spelt.
type HelperKey = (bool, Vec<Vec<Rc<str>>>);

#[derive(Clone, Copy)]
pub enum Repeat {
    Optional,
    Any,
    AtLeastOnce,
    Times(usize),
}

pub struct Lowering<'d> {
    dialect: &'d Dialect,
    ast: ParsedGrammar,
    /// The left side of the rule under way, and the productions of its helpers.
    left: Name,
    helper_productions: Vec<ParsedProduction>,
    /// Equal parts share one helper.
    helpers: HashMap<HelperKey, Rc<str>>,
    counts: HashMap<String, usize>,
    /// The tokens and the occurrences that have been met.
    known: HashSet<Rc<str>>,
    without_rule: Vec<String>,
    /// The number of symbols that classes and counts have added.
    expanded: usize,
    errors: Vec<Diagnostic>,
    pub ignored: Ignored,
}

impl<'d> Lowering<'d> {
    pub fn new(dialect: &'d Dialect) -> Self {
        Self {
            dialect,
            ast: ParsedGrammar::default(),
            left: Name { text: "".into(), span: Span::default() },
            helper_productions: Vec::new(),
            helpers: HashMap::new(),
            counts: HashMap::new(),
            known: HashSet::new(),
            without_rule: Vec::new(),
            expanded: 0,
            errors: Vec::new(),
            ignored: Ignored::default(),
        }
    }

    pub fn begin_rule(&mut self, left: &str, span: Span) {
        self.left = Name { text: plain_name(left).into(), span };
    }

    pub fn end_rule(&mut self, choices: Choices) {
        self.ast.productions.extend(productions(&self.left, choices));
        self.ast.productions.append(&mut self.helper_productions);
    }

    pub fn finish(mut self) -> Result<ParsedGrammar, Vec<Diagnostic>> {
        self.ast.origin.format = GrammarFormat::Bnf;
        self.ast.warnings.extend(self.ignored.warning());
        if !self.without_rule.is_empty() {
            let names = join_list(&self.without_rule, "and");
            let message = format!(
                "a name without a rule is a token, which an input spells by that name: {names}"
            );
            self.ast.warnings.push(Diagnostic::new(Severity::Warning, "grammar::token", message));
        }
        if self.errors.is_empty() { Ok(self.ast) } else { Err(self.errors) }
    }

    pub fn nonterminal(&mut self, written: &str, span: Span) -> ParsedSymbol {
        let name = plain_name(written);
        let base = base_symbol(&name, |name| self.dialect.defines(name)).unwrap_or_default();
        if base != name && self.known.insert(name.as_str().into()) {
            let message =
                format!("{} has no productions, and is taken as {}", quote(&name), quote(&base));
            self.ast.warnings.push(grammar_warning("grammar::occurrence", message, span));
        }
        ParsedSymbol::named(Name { text: base.into(), span })
    }

    /// A name without a rule, or a `? special sequence ?`.
    pub fn token(&mut self, written: &str, span: Span) -> ParsedSymbol {
        const MAX_NAMED: usize = 20;
        let mut text = plain_name(written.trim_matches('?'));
        if text.is_empty() || self.dialect.defines(&text) {
            text += "_token";
        }
        let name = Name { text: text.replace(['[', ']'], "_").into(), span };
        if self.known.insert(name.text.clone()) {
            self.ast.tokens.push((name.clone(), patterns::any_of([&*name.text], span)));
            match self.without_rule.len() {
                ..MAX_NAMED => self.without_rule.push(quote(&name.text)),
                MAX_NAMED => self.without_rule.push("some others".into()),
                _ => {}
            }
        }
        ParsedSymbol::named(name)
    }

    pub fn range(&mut self, first: &Name, last: &Name) -> Choices {
        let [from, to] = [first, last].map(|it| regex_syntax::escape(&it.text));
        self.class(&format!("[{from}-{to}]"), first.span.to(last.span))
    }

    pub fn class(&mut self, written: &str, span: Span) -> Choices {
        let parse = |text: &str| regex_syntax::parse(&with_rust_codes(text)).ok();
        // In the W3C's notation, a backslash and a bracket in a class stand for themselves.
        let escaped = || written.replace('\\', r"\\").replacen('[', "", 1).replace('[', r"\[");
        let Some(syntax) = parse(written).or_else(|| parse(&format!("[{}", escaped()))) else {
            self.errors.push(load_error("grammar::regex", "this is no class of characters", span));
            return vec![Vec::new()];
        };
        let members: Vec<char> = match syntax.kind() {
            HirKind::Class(Class::Unicode(class)) => {
                class.iter().flat_map(|it| it.start()..=it.end()).take(MAX_LISTED + 1).collect()
            }
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().collect(),
            _ => Vec::new(),
        };
        if (1..=MAX_LISTED).contains(&members.len()) {
            let literal =
                |c: char| vec![ParsedSymbol::literal(Name { text: c.to_string().into(), span })];
            let listed = self.expansion(members.len());
            return members.into_iter().take(listed).map(literal).collect();
        }
        let name = self.fresh_name("chars", span);
        self.ast.tokens.push((name.clone(), patterns::of_syntax(&syntax, span)));
        vec![vec![ParsedSymbol::named(name)]]
    }

    /// How many of `wanted` symbols to add. Once the grammar is too large to load, more are of no use.
    fn expansion(&mut self, wanted: usize) -> usize {
        self.expanded += wanted;
        if self.expanded > 50 * MAX_PARTS {
            let error = Diagnostic::new(
                Severity::Limit,
                "limit::size",
                "the classes and counts of this grammar are too large",
            );
            self.errors.extend(self.errors.is_empty().then_some(error));
            return 1;
        }
        wanted
    }

    pub fn repeat(&mut self, repeat: Repeat, mut choices: Choices, span: Span) -> Choices {
        if !matches!(repeat, Repeat::Times(_) | Repeat::AtLeastOnce) {
            choices.retain(|choice| !choice.is_empty());
        }
        match repeat {
            Repeat::Optional => choices.into_iter().chain([Vec::new()]).collect(),
            Repeat::Any => vec![vec![self.helper(true, choices, span)]],
            Repeat::AtLeastOnce => {
                let mut once = self.in_sequence(choices, MAX_COPIED, span);
                once.extend(self.repeat(Repeat::Any, vec![once.clone()], span).concat());
                vec![once]
            }
            Repeat::Times(times) => {
                let once = self.in_sequence(choices, 1, span);
                vec![vec![once; self.expansion(times)].concat()]
            }
        }
    }

    pub fn sequence(&mut self, mut factors: Vec<(Choices, Span)>) -> Choices {
        if factors.len() == 1 {
            return factors.swap_remove(0).0;
        }
        let each = factors.into_iter().map(|(choices, span)| self.in_sequence(choices, 100, span));
        vec![each.flatten().collect()]
    }

    /// The only choice if it has at most `longest` symbols, and otherwise a helper.
    fn in_sequence(
        &mut self,
        mut choices: Choices,
        longest: usize,
        span: Span,
    ) -> Vec<ParsedSymbol> {
        match &choices[..] {
            [only] if only.len() <= longest => choices.swap_remove(0),
            _ => vec![self.helper(false, choices, span)],
        }
    }

    fn helper(&mut self, repeats: bool, mut choices: Choices, span: Span) -> ParsedSymbol {
        let spelled =
            choices.iter().map(|choice| choice.iter().map(ParsedSymbol::spelling).collect());
        let key = (repeats, spelled.collect());
        if let Some(text) = self.helpers.get(&key) {
            return ParsedSymbol::named(Name { text: text.clone(), span });
        }
        let kind = if choices.iter().any(Vec::is_empty) { "opt" } else { "group" };
        let name = self.fresh_name(if repeats { "rep" } else { kind }, span);
        if repeats {
            choices.iter_mut().for_each(|choice| choice.push(ParsedSymbol::named(name.clone())));
            choices.push(Vec::new());
        }
        self.helper_productions.extend(productions(&name, choices));
        self.helpers.insert(key, name.text.clone());
        self.ast.origin.helpers.push(name.text.clone());
        ParsedSymbol::named(name)
    }

    /// `block_opt`, then `block_opt2` and so on.
    fn fresh_name(&mut self, kind: &str, span: Span) -> Name {
        let stem = format!("{}_{kind}", self.left.text);
        loop {
            let count = *self.counts.entry(stem.clone()).and_modify(|it| *it += 1).or_insert(1);
            let text = if count == 1 { stem.clone() } else { format!("{stem}{count}") };
            if !self.dialect.defines(&text) && self.known.insert(text.as_str().into()) {
                return Name { text: text.into(), span };
            }
        }
    }
}

fn productions(left: &Name, choices: Choices) -> impl Iterator<Item = ParsedProduction> {
    choices.into_iter().map(|right| {
        let span = right.iter().map(|symbol| symbol.name.span).reduce(Span::to);
        ParsedProduction::new(left.clone(), right, span.unwrap_or(left.span))
    })
}

/// `text` with each `#x20` written as `\x{20}`.
fn with_rust_codes(text: &str) -> String {
    let mut parts = text.split("#x");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| {
        let (digits, rest) =
            part.split_at(part.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(part.len()));
        format!(r"{all}\x{{{digits}}}{rest}")
    })
}
