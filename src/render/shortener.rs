//! Which parts of a long phrase are shown by a name.

use std::cell::RefCell;

use crate::runtime::{FastMap, FastSet};
use crate::source::stack::ensure_sufficient_stack;
use crate::term::template::Slot;
use crate::term::{Fingerprint, Notation, Shape, Sort, Symbol, Term};

/// A phrase of at most this many columns is easier to read than to look up.
const SHORT: usize = 30;
const NAME_WIDTH: usize = 3;

pub struct PhraseShortener<'a> {
    notation: &'a Notation,
    function_table: Option<Fingerprint>,
    /// Phrases are shortened to about this many columns.
    pub long: usize,
    /// The most bytes that a definition takes.
    pub most: usize,
    is_concrete: bool,
    /// The phrases that are to be shown by a name.
    marked: RefCell<FastSet<Fingerprint>>,
    /// The width of each long phrase, once its marked parts are replaced.
    widths: RefCell<FastMap<Fingerprint, usize>>,
}

impl<'a> PhraseShortener<'a> {
    pub fn new(
        notation: &'a Notation,
        function_table: Option<Fingerprint>,
        long: usize,
        most: usize,
        is_concrete: bool,
    ) -> Self {
        let (marked, widths) = Default::default();
        Self { notation, function_table, long, most, is_concrete, marked, widths }
    }

    pub fn is_marked(&self, term: &Term) -> bool {
        self.marked.borrow().contains(&term.fingerprint())
    }

    /// A term is printed alike for as long as this stays the same.
    pub fn marked_count(&self) -> usize {
        self.marked.borrow().len()
    }

    /// Whether nothing in `formula` can be long enough for a name. Its environments have names anyway.
    pub fn is_short(&self, formula: &Term) -> bool {
        let Some(form) = formula.form().filter(|_| !self.is_concrete) else { return false };
        let is_long = |(part, slot): (&Term, Slot)| {
            part.width() as usize > SHORT
                && (part.is_open() || self.notation.environment_letter(part, slot.sort).is_none())
        };
        formula.as_map().is_none() && !formula.parts().iter().zip(form.slots()).any(is_long)
    }

    /// The letter that names a phrase of the sort of `term`.
    pub fn letter(&self, term: &Term) -> Option<Symbol> {
        self.notation.phrase_letter(term)
    }

    /// `term` with its outermost constructor in concrete syntax, if that is wanted and differs.
    pub fn concrete(&self, term: &Term) -> Option<Term> {
        self.is_concrete.then(|| self.notation.concrete(term)).flatten()
    }

    /// Marks parts of `term`, from the inside out, until it is short. Gives its width then.
    pub fn shorten(&self, term: &Term) -> usize {
        if term.width() as usize <= self.long && !self.is_concrete
            || term.width() as usize <= NAME_WIDTH
        {
            return term.width() as usize;
        }
        if let Some(&width) = self.widths.borrow().get(&term.fingerprint()) {
            return width;
        }
        let width = ensure_sufficient_stack(|| self.shorten_parts(term, None, self.long));
        self.widths.borrow_mut().insert(term.fingerprint(), width);
        width
    }

    pub fn shorten_parts(&self, term: &Term, subject: Option<&Term>, room: usize) -> usize {
        let mut parts = Vec::new();
        let mut width = self.measure_parts(term, subject, &mut parts);
        parts.sort_by_key(|&(_, width)| std::cmp::Reverse(width));
        for (part, own) in parts {
            if width > room && own > SHORT {
                self.marked.borrow_mut().insert(part);
                width -= own - NAME_WIDTH;
            }
        }
        width
    }

    /// The width of `term` unfolded. Its outermost parts that could be named go into `parts`.
    fn measure_parts(
        &self,
        term: &Term,
        subject: Option<&Term>,
        parts: &mut Vec<(Fingerprint, usize)>,
    ) -> usize {
        let mut part = |part: &Term, sort: Option<Sort>| {
            if sort.and_then(|sort| self.notation.environment_letter(part, sort)).is_some()
                && !part.is_open()
            {
                NAME_WIDTH
            } else if self.function_table == Some(part.fingerprint()) {
                1
            } else if Some(part) == subject {
                self.shorten(part)
            } else if self.is_marked(part) {
                NAME_WIDTH
            } else if self.letter(part).is_some()
                && without_sequence(part) == part
                && !part.is_open()
            {
                let width = self.shorten(part);
                parts.push((part.fingerprint(), width));
                width
            } else {
                let before = parts.len();
                let width = ensure_sufficient_stack(|| self.measure_parts(part, subject, parts));
                if width > 4 * self.long
                    && parts.len() == before
                    && part.sort().is_some()
                    && !part.is_open()
                    && part.as_map().is_none()
                {
                    parts.push((part.fingerprint(), width));
                }
                width
            }
        };
        let concrete = self.concrete(term);
        let term = concrete.as_ref().unwrap_or(term);
        match term.shape() {
            Shape::Apply(form, arguments) => {
                form.width() as usize
                    + arguments
                        .iter()
                        .zip(form.slots())
                        .map(|(a, slot)| part(a, Some(slot.sort)))
                        .sum::<usize>()
            }
            Shape::List(members) => members.iter().map(|member| part(member, None) + 2).sum(),
            Shape::Map(_, map) => map
                .pairs()
                .into_iter()
                .take(self.most)
                .map(|(key, value)| part(key, None) + part(value, None) + 5)
                .sum(),
            _ => term.width() as usize,
        }
    }
}

/// The one member of a sequence of one, or else the term itself.
pub fn without_sequence(term: &Term) -> &Term {
    match term.parts() {
        [only, rest]
            if rest.is_empty_sequence() && term.form().is_some_and(|form| form.width() <= 1) =>
        {
            only
        }
        _ => term,
    }
}

/// The phrase that `judgment` is about.
pub fn subject_of(judgment: &Term) -> Option<&Term> {
    judgment.parts()[..judgment.form()?.inputs()].last().map(without_sequence)
}
