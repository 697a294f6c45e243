//! What the readers of terms share: the names that they ask about, and what they report.

use std::ops::Range;

use super::sort::Sort;
use super::symbol::Symbol;
use super::tree::Term;
use crate::source::lexer::Lexicon;

/// A sequence nests to the right, so this bounds the statements on one line too.
pub const DEEPEST: usize = 50_000;

/// The words that mean more than an identifier: metavariables, or the names of a `where`.
pub trait NameResolver {
    /// The term of `sort` whose name begins `text`, and the length of the name.
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)>;

    /// Whether `name` stands for `term` only by arithmetic, as `1 + 2` does for 3.
    fn is_computed(&self, _name: &str, _term: &Term) -> bool {
        false
    }

    /// The term to use for the `value` that begins `text`.
    fn value(&self, _text: &str, value: Term) -> Term {
        value
    }

    /// Whether the word that begins `text` cannot be an identifier there.
    fn excludes_identifier(&self, _text: &str) -> bool {
        false
    }
}

/// What a text is, which decides how its words are read.
#[derive(Clone, Copy)]
pub enum TextKind {
    /// A plain word is a metavariable or a literal, and never an identifier.
    Rule,
    Derivation {
        /// That of the language's programs, whose comments may stand within a phrase.
        lexicon: &'static Lexicon,
        /// Whether `α`, `β` and so on stand for terms that are left open.
        has_unknowns: bool,
    },
}

impl TextKind {
    pub fn is_rule(self) -> bool {
        matches!(self, Self::Rule)
    }

    /// The first offset from `at` on that is not in white space or a comment.
    pub fn skip(self, text: &str, at: usize) -> usize {
        let rest = match self {
            Self::Derivation { lexicon, .. } => lexicon.skip_inline_layout(&text[at..]),
            Self::Rule => text[at..].trim_start(),
        };
        text.len() - rest.len()
    }
}

/// For a text in which no name is defined.
pub struct NoNames;

impl NameResolver for NoNames {
    fn lookup(&mut self, _: &str, _: Sort) -> Option<(Term, usize)> {
        None
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Token(Symbol),
    Sort(Sort),
    End,
}

/// A term that stands where one of another sort must.
#[derive(Clone)]
pub struct WrongSort {
    pub place: Range<usize>,
    pub found: Sort,
    pub wanted: Sort,
}

/// The furthest offset that a reader has come to, and what could have stood there.
#[derive(Default)]
pub struct Expectations {
    pub furthest: usize,
    pub expected: Vec<Expected>,
    pub wrong_sort: Option<WrongSort>,
    pub is_too_deep: bool,
}

impl Expectations {
    pub fn note(&mut self, at: usize, expected: Expected) {
        if at > self.furthest {
            self.furthest = at;
            self.expected.clear();
        }
        if at == self.furthest && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
    }
}
