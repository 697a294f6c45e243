//! A constructor, judgment or primitive function, with the way it is written.
//!
//! One template serves for printing and for reading. In it, `$Exp` is an argument of sort `Exp`;
//! `$Exp:12` one that needs parentheses below level 12; `$Exp*` a list with commas, and `$Exp**`
//! one that is not empty; `$Def~` a list without commas; and `$Stms?` an argument that is left out
//! when it is [`EMPTY`].

use std::sync::OnceLock;

use unicode_width::UnicodeWidthStr;

use super::glyph;
use super::map::Map;
use super::sort::{Sort, key};
use super::tree::Term;
use crate::runtime::Ints;

/// From the arguments of a side condition to the lines that explain it.
type Working = fn(&[Term]) -> Vec<Term>;

type Witness = fn(&[Term]) -> Option<Term>;

pub static EMPTY: Form = Form::new("Empty", "ε");

pub enum FormKind {
    Constructor,
    /// The first `inputs` arguments say what is asked, and the others give the answer.
    Judgment {
        inputs: usize,
        is_statement_level: bool,
    },
    /// `None` where it is undefined.
    Function(fn(&[Term], Ints) -> Option<Term>),
    /// A map, written as a list of applications of the given form to a key and a value.
    Map(&'static Form),
    Parentheses,
    /// A side condition. `None` is false.
    Test(fn(&[Term], Ints) -> Option<bool>),
    /// A side condition that gives values to the metavariables on one side.
    Equation,
    /// A side condition that says that its argument is read or written.
    Effect(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

pub struct Form {
    pub sort: Sort,
    pub kind: FormKind,
    /// How tightly it binds.
    pub level: u8,
    pub key: u64,
    template: &'static str,
    /// Further templates, which are only read.
    also: &'static [&'static str],
    /// An edition of the language in which only the given templates are read.
    exception: Option<(&'static str, &'static [&'static str])>,
    /// What a derivation shows before this side condition.
    pub working: Option<Working>,
    /// The first argument that a run picks to make this side condition true, given the others.
    pub witness: Option<Witness>,
    parsed: OnceLock<Parsed>,
}

struct Parsed {
    spellings: Vec<Vec<Piece>>,
    exceptional: Vec<Vec<Piece>>,
    width: u32,
}

pub enum Piece {
    Literal(Literal),
    Slot(Slot),
}

pub struct Literal {
    pub unicode: &'static str,
    pub ascii: String,
    /// The ways to write each of its tokens. Any white space may stand between tokens.
    pub tokens: Vec<Vec<&'static str>>,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub sort: Sort,
    pub level: u8,
    pub count: Count,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Commas,
    NonEmptyCommas,
    Spaces,
}

/// The editions of a language in which a form is written in a certain way.
#[derive(Clone, Copy)]
pub enum Editions {
    All,
    AllBut(&'static str),
    Only(&'static str),
}

impl Editions {
    /// A rule file has no edition, and uses the usual spellings.
    pub fn include(self, edition: Option<&str>) -> bool {
        match self {
            Self::All => true,
            Self::AllBut(other) => edition != Some(other),
            Self::Only(own) => edition == Some(own),
        }
    }
}

impl Slot {
    pub const fn of(sort: Sort) -> Self {
        Self { sort, level: 0, count: Count::One }
    }
}

impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Form {
    const fn with_kind(sort: &'static str, template: &'static str, kind: FormKind) -> Self {
        let sort = Sort::new(sort);
        let key = key(sort.key, template);
        Self {
            sort,
            kind,
            level: u8::MAX,
            key,
            template,
            also: &[],
            exception: None,
            working: None,
            witness: None,
            parsed: OnceLock::new(),
        }
    }

    pub const fn new(sort: &'static str, template: &'static str) -> Self {
        Self::with_kind(sort, template, FormKind::Constructor)
    }

    pub const fn judgment(template: &'static str, inputs: usize) -> Self {
        Self::with_kind(
            Sort::JUDGMENT.name,
            template,
            FormKind::Judgment { inputs, is_statement_level: false },
        )
    }

    /// A judgment about a statement or a declaration: a natural place to cut a tree.
    pub const fn statement_judgment(template: &'static str, inputs: usize) -> Self {
        Self::with_kind(
            Sort::JUDGMENT.name,
            template,
            FormKind::Judgment { inputs, is_statement_level: true },
        )
    }

    pub const fn function(
        sort: &'static str,
        template: &'static str,
        value: fn(&[Term], Ints) -> Option<Term>,
    ) -> Self {
        Self::with_kind(sort, template, FormKind::Function(value))
    }

    pub const fn map(sort: &'static str, template: &'static str, pair: &'static Form) -> Self {
        Self::with_kind(sort, template, FormKind::Map(pair))
    }

    pub const fn parentheses(sort: &'static str, template: &'static str) -> Self {
        Self::with_kind(sort, template, FormKind::Parentheses)
    }

    pub const fn test(template: &'static str, holds: fn(&[Term], Ints) -> Option<bool>) -> Self {
        Self::with_kind(Sort::CONDITION.name, template, FormKind::Test(holds))
    }

    pub const fn equation(template: &'static str) -> Self {
        Self::with_kind(Sort::CONDITION.name, template, FormKind::Equation)
    }

    pub const fn effect(template: &'static str, direction: Direction) -> Self {
        Self::with_kind(Sort::CONDITION.name, template, FormKind::Effect(direction))
    }

    pub const fn level(mut self, level: u8) -> Self {
        self.level = level;
        self
    }

    pub const fn also(mut self, templates: &'static [&'static str]) -> Self {
        self.also = templates;
        self
    }

    /// In `edition`, it is read only by `templates`.
    pub const fn in_edition(
        mut self,
        edition: &'static str,
        templates: &'static [&'static str],
    ) -> Self {
        self.exception = Some((edition, templates));
        self
    }

    pub const fn not_in_edition(self, edition: &'static str) -> Self {
        self.in_edition(edition, &[])
    }

    pub const fn working(mut self, working: Working) -> Self {
        self.working = Some(working);
        self
    }

    pub const fn witness(mut self, witness: Witness) -> Self {
        self.witness = Some(witness);
        self
    }

    pub fn apply<const N: usize>(&'static self, arguments: [Term; N]) -> Term {
        Term::apply(self, arguments)
    }

    /// The map of this form with `pairs`, of which the last for each key counts.
    pub fn map_of(&'static self, pairs: impl IntoIterator<Item = (Term, Term)>) -> Term {
        let mut map = Map::default();
        pairs.into_iter().for_each(|(key, value)| map.insert(key, value));
        Term::map(self, map)
    }

    /// Its template, with each argument as the name of its sort.
    pub fn outline(&self) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Literal(literal) => literal.unicode.to_owned(),
            Piece::Slot(slot) => slot.sort.name.to_uppercase(),
        };
        self.spellings()[0].iter().map(piece).collect()
    }

    /// The name of a form without arguments.
    pub fn word(&self) -> Option<&'static str> {
        Some(self.template).filter(|template| !template.contains('$'))
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, FormKind::Function(_) | FormKind::Map(_))
    }

    pub fn is_statement_level(&self) -> bool {
        matches!(self.kind, FormKind::Judgment { is_statement_level: true, .. })
    }

    pub fn inputs(&self) -> usize {
        if let FormKind::Judgment { inputs, .. } = self.kind { inputs } else { 0 }
    }

    /// The value of a function. What depends on a hole is a hole, but a map may hold holes.
    pub fn evaluate(&'static self, arguments: &[Term], ints: Ints) -> Option<Term> {
        match self.kind {
            // Such a function is only another way to write a judgment.
            FormKind::Function(value) if self.sort == Sort::JUDGMENT => value(arguments, ints),
            FormKind::Function(_) if arguments.iter().any(Term::has_hole) => Some(Term::unknown()),
            FormKind::Function(value) => value(arguments, ints),
            FormKind::Map(form) => {
                let list = arguments.first()?;
                let pair = |pair: &Term| {
                    let [key, value] =
                        pair.arguments_of(form).filter(|[key, _]| !key.has_hole())?;
                    Some((key.clone(), value.clone()))
                };
                let pairs: Option<Vec<_>> = list.parts().iter().map(pair).collect();
                match (pairs, list.has_hole()) {
                    (None, true) => Some(Term::unknown()),
                    (pairs, true) => Some(Term::map_with_holes(self, Map::of(pairs?)?)),
                    (pairs, false) => Some(Term::map(self, Map::of(pairs?)?)),
                }
            }
            _ => Some(Term::apply(self, arguments)),
        }
    }

    fn parsed(&self) -> &Parsed {
        self.parsed.get_or_init(|| {
            let templates = std::iter::once(&self.template).chain(self.also);
            let spellings: Vec<_> = templates.map(|template| pieces(template)).collect();
            let width = |piece: &Piece| {
                if let Piece::Literal(l) = piece { l.unicode.width() as u32 } else { 0 }
            };
            // Never 0, so that the width of a term bounds its depth.
            let width = spellings[0].iter().map(width).sum::<u32>().max(1);
            let exceptional = self.exception.iter().flat_map(|(_, templates)| *templates);
            let exceptional = exceptional.map(|template| pieces(template)).collect();
            Parsed { spellings, exceptional, width }
        })
    }

    /// The first is the one that is printed.
    pub fn spellings(&self) -> &[Vec<Piece>] {
        &self.parsed().spellings
    }

    /// Each way to read it, with the editions that have that way.
    pub fn readings(&self) -> impl Iterator<Item = (&[Piece], Editions)> {
        let (usual, exceptional) = match self.exception {
            Some((edition, _)) => (Editions::AllBut(edition), Editions::Only(edition)),
            None => (Editions::All, Editions::All),
        };
        let Parsed { spellings, exceptional: exceptions, .. } = self.parsed();
        let exceptions = exceptions.iter().map(move |pieces| (pieces.as_slice(), exceptional));
        spellings.iter().map(move |pieces| (pieces.as_slice(), usual)).chain(exceptions)
    }

    pub fn width(&self) -> u32 {
        self.parsed().width
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.spellings()[0]
            .iter()
            .filter_map(|piece| if let Piece::Slot(slot) = piece { Some(*slot) } else { None })
    }
}

fn split(text: &'static str, belongs: impl Fn(char) -> bool) -> (&'static str, &'static str) {
    text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()))
}

fn pieces(mut template: &'static str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while !template.is_empty() {
        let (piece, rest) = match template.strip_prefix('$') {
            Some(rest) => slot(rest),
            None => {
                let (unicode, rest) = split(template, |c| c != '$');
                let ascii = glyph::spell(unicode, true).into_owned();
                (Piece::Literal(Literal { unicode, ascii, tokens: tokens(unicode) }), rest)
            }
        };
        pieces.push(piece);
        template = rest;
    }
    pieces
}

fn slot(template: &'static str) -> (Piece, &'static str) {
    let (name, rest) = split(template, |c| c.is_ascii_alphabetic());
    let (level, rest) =
        rest.strip_prefix(':').map_or(("", rest), |rest| split(rest, |c| c.is_ascii_digit()));
    let marks = [
        ("**", Count::NonEmptyCommas),
        ("*", Count::Commas),
        ("~", Count::Spaces),
        ("?", Count::Optional),
    ];
    let marked =
        marks.into_iter().find_map(|(mark, count)| Some((count, rest.strip_prefix(mark)?)));
    let (count, rest) = marked.unwrap_or((Count::One, rest));
    (Piece::Slot(Slot { sort: Sort::new(name), level: level.parse().unwrap_or(0), count }), rest)
}

fn tokens(mut text: &'static str) -> Vec<Vec<&'static str>> {
    let is_operator = |c: char| "+-*/=<>!&|:.".contains(c);
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        let (token, rest) = match (glyph::starting(text), text.chars().next()) {
            (_, None) => return tokens,
            (Some(glyph), _) => text.split_at(glyph.unicode.len()),
            (_, Some(c)) if c.is_ascii_alphanumeric() => {
                split(text, |c| c.is_ascii_alphanumeric() || c == '_')
            }
            (_, Some(c)) if is_operator(c) => split(text, is_operator),
            (_, Some(c)) => text.split_at(c.len_utf8()),
        };
        tokens.push(glyph::spellings(token));
        text = rest;
    }
}
