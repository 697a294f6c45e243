//! From text to a term of a given sort, or to a message that says why there is none.

use super::chart::{self, Chart};
use super::glyph;
use super::literal::word;
use super::notation::Notation;
use super::reading::{Expectations, Expected, TextKind, WrongSort};
pub use super::reading::{NameResolver, NoNames};
use super::signature::Signature;
use super::sort::Sort;
use super::symbol::Symbol;
use super::tree::Term;
use crate::source::wording::{join_list, quote};

/// Whether `rest`, which begins with no space, is empty or a comment.
pub fn is_blank(rest: &str) -> bool {
    rest.is_empty() || is_comment(rest)
}

pub struct Match {
    pub term: Term,
    pub end: usize,
}

pub struct Reader<'a> {
    notation: &'a Notation,
    signature: &'a Signature,
    kind: TextKind,
    may_compute: bool,
    text: &'a str,
    resolver: &'a mut dyn NameResolver,
    expectations: Expectations,
}

/// Where the reader got no further.
#[derive(Clone)]
pub struct ReadFailure {
    pub at: usize,
    pub message: String,
    /// Whether a name could have stood there.
    pub wants_term: bool,
    pub wants_identifier: bool,
    /// Whether a term of another sort stands there.
    pub has_wrong_sort: bool,
    pub is_too_deep: bool,
}

impl<'a> Reader<'a> {
    pub fn new(
        notation: &'a Notation,
        kind: TextKind,
        text: &'a str,
        resolver: &'a mut dyn NameResolver,
    ) -> Self {
        let (signature, expectations) = (&notation.signature, Expectations::default());
        Self {
            notation,
            signature,
            kind,
            may_compute: kind.is_rule(),
            text,
            resolver,
            expectations,
        }
    }

    /// The same, with the informal spellings too. [`Notation::formal`] tells what they stand for.
    pub fn informal(self) -> Self {
        Self { signature: &self.notation.informal().signature, ..self }
    }

    /// The same, for a side condition, which may compute a part of a phrase as a rule does.
    pub fn computing(self) -> Self {
        Self { may_compute: true, ..self }
    }

    pub fn is_too_deep(&self) -> bool {
        self.expectations.is_too_deep
    }

    /// The whole text, as a term of `sort`.
    pub fn whole(&mut self, sort: Sort) -> Option<Term> {
        self.whole_readings(sort).into_iter().next()
    }

    /// Each way to read the whole text as a term of `sort`.
    pub fn whole_readings(&mut self, sort: Sort) -> Vec<Term> {
        let mut readings = self.readings(sort, 0);
        readings.retain(|reading| self.is_end(reading.end));
        readings.into_iter().map(|reading| reading.term).collect()
    }

    /// Each way to read a term of `sort` from `at`.
    pub fn readings(&mut self, sort: Sort, at: usize) -> Vec<Match> {
        let (signature, expectations) = (self.signature, &mut self.expectations);
        let mut chart = Chart::new(signature, self.text, self.kind, self.resolver, expectations);
        chart.may_compute = self.may_compute;
        let readings = chart.best_readings(sort, at).into_iter();
        readings.map(|reading| Match { term: reading.term, end: reading.end }).collect()
    }

    /// Whether nothing but a comment follows `at`.
    pub fn is_end(&mut self, at: usize) -> bool {
        let at = self.skip(at);
        let is_end = is_blank(&self.text[at..]);
        if !is_end {
            self.expectations.note(at, Expected::End);
        }
        is_end
    }

    /// The offset after `token`, if it stands at `at`.
    pub fn token(&mut self, spellings: &[Symbol], at: usize) -> Option<usize> {
        let at = self.skip(at);
        let end = chart::token_length(&self.text[at..], spellings).map(|length| at + length);
        if end.is_none() {
            self.expectations.note(at, Expected::Token(spellings[0]));
        }
        end
    }

    pub fn failure(&self) -> ReadFailure {
        // In a derivation, a token that could follow the term is the likelier slip.
        let least = self.expectations.furthest + usize::from(!self.kind.is_rule());
        let wrong_sort = self.expectations.wrong_sort.as_ref();
        let wrong_sort = wrong_sort
            .filter(|it| self.skip(it.place.end) >= least && !self.expectations.is_too_deep);
        if let Some(WrongSort { place, found, wanted }) = wrong_sort {
            let (text, wanted) =
                (quote(&self.text[place.clone()]), self.notation.describe(*wanted));
            return ReadFailure {
                at: place.start,
                message: format!("expected {wanted}, but {text} has the sort {}", found.name),
                wants_term: false,
                wants_identifier: false,
                has_wrong_sort: true,
                is_too_deep: false,
            };
        }
        let rest = &self.text[self.expectations.furthest..];
        let found = match (word(rest), rest.chars().next()) {
            (_, None) => "the end of the line".into(),
            ("", Some(_)) => quote(rest.split_whitespace().next().unwrap_or_default()),
            (word, _) => quote(word),
        };
        let describe = |expected: &Expected| match expected {
            Expected::Token(token) if !token.is_ascii() => {
                format!("`{token}` (`{}`)", glyph::spell(token, true))
            }
            Expected::Token(token) => format!("`{token}`"),
            Expected::Sort(sort) => self.notation.describe(*sort),
            Expected::End => "the end of the line".into(),
        };
        // The operators that could prolong a phrase are tried first, and matter least.
        let mut expected: Vec<_> =
            self.expectations.expected.iter().rev().take(4).map(describe).collect();
        expected.dedup();
        let message = match self.expectations.is_too_deep {
            true => "this term is nested past the limit".into(),
            false => format!("expected {}, found {found}", join_list(&expected, "or")),
        };
        let wants_term =
            self.expectations.expected.iter().any(|expected| matches!(expected, Expected::Sort(_)));
        let wants_identifier = self.expectations.expected.iter().any(
            |expected| matches!(expected, Expected::Sort(sort) if self.notation.begins_with_id(*sort)),
        );
        let (at, is_too_deep) = (self.expectations.furthest, self.expectations.is_too_deep);
        ReadFailure {
            at,
            message,
            wants_term,
            wants_identifier,
            has_wrong_sort: false,
            is_too_deep,
        }
    }

    fn skip(&self, at: usize) -> usize {
        self.kind.skip(self.text, at)
    }
}

pub fn is_comment(text: &str) -> bool {
    text.starts_with('#') || text.starts_with("//")
}
