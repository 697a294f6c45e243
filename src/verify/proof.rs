//! A written derivation once it is read: its steps, as terms that rest on each other.

use smallvec::SmallVec;

use super::definitions::DefinedNames;
use crate::source::{Diagnostic, Span};
use crate::term::{Symbol, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum By<'a> {
    /// The name that the book gives the rule, or the one that is written if the book has none like it.
    Rule(&'a str),
    /// No rule is named, so any will do.
    AnyRule,
    /// The sub-derivation whose first step has this index.
    Citation(usize),
    Hole,
    /// The line is reported already.
    Unreadable,
    /// The line only quotes a judgment, and is no step.
    Remark,
}

/// How a step shows which its premises are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Indented,
    Numbered,
    Drawn,
}

pub struct Line<'a> {
    pub span: Span,
    pub conclusion: Term,
    pub by: By<'a>,
    pub premises: SmallVec<[usize; 2]>,
    /// Whether it begins a tree or has a number, so that any other step could rest on it.
    pub is_top: bool,
    pub style: Style,
}

/// A side condition that is written out.
pub struct Condition {
    /// The step that it belongs to. A numbered one may belong to none.
    pub step: Option<usize>,
    pub readings: Vec<Term>,
    pub span: Span,
}

pub struct ParsedProof<'a> {
    pub lines: Vec<Line<'a>>,
    /// The steps on which no other rests.
    pub roots: Vec<usize>,
    /// The first step of each sub-derivation, in order.
    pub sections: Vec<usize>,
    pub conditions: Vec<Condition>,
    /// The number of a line that is indented with a tab, if others are indented with spaces.
    pub stray_tab: Option<usize>,
    /// The table that the `functions` section gives, and the place of its first line.
    pub functions: Option<(Term, Span)>,
    pub names: DefinedNames<'a>,
    /// Each use of an environment that has no definition, and was taken to be empty.
    pub assumed_empty: Vec<(Symbol, Span)>,
    pub errors: Vec<Diagnostic>,
}

impl ParsedProof<'_> {
    pub fn premises(&self, index: usize) -> impl Iterator<Item = usize> {
        self.lines[index].premises.iter().copied()
    }

    /// The steps that step `index` rests on: the one that it cites, and its premises.
    pub fn above(&self, index: usize) -> Vec<usize> {
        self.lines[index].above().collect()
    }
}

impl Line<'_> {
    pub fn cited(&self) -> Option<usize> {
        if let By::Citation(first) = self.by { Some(first) } else { None }
    }

    pub fn above(&self) -> impl Iterator<Item = usize> {
        self.cited().into_iter().chain(self.premises.iter().copied())
    }

    /// Whether it is a `?` that stands for a whole derivation.
    pub fn is_missing(&self) -> bool {
        self.by == By::Hole && self.conclusion.is_hole()
    }
}
