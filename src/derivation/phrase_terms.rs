//! The term of each phrase of a program, made once and found by the phrase's number.

use std::collections::VecDeque;

use crate::source::{PhraseId, Span};
use crate::term::Term;

#[derive(Clone, Default)]
pub struct PhraseTerms {
    /// The number of the first phrase in `kept`. Those of a late entry in a REPL are all high.
    first: PhraseId,
    kept: VecDeque<Option<(Term, Span)>>,
}

impl PhraseTerms {
    /// Keeps `term` for phrase `id`, and gives it back.
    pub fn keep(&mut self, id: PhraseId, span: Span, term: Term) -> Term {
        if self.kept.is_empty() {
            self.first = id;
        }
        while id < self.first {
            self.kept.push_front(None);
            self.first -= 1;
        }
        let at = (id - self.first) as usize;
        self.kept.resize(self.kept.len().max(at + 1), None);
        self.kept[at] = Some((term.clone(), span));
        term
    }

    fn get(&self, id: PhraseId) -> Option<&(Term, Span)> {
        self.kept.get(id.checked_sub(self.first)? as usize)?.as_ref()
    }

    pub fn term(&self, id: PhraseId) -> Term {
        self.get(id).map_or_else(Term::hole, |(term, _)| term.clone())
    }

    pub fn span(&self, id: PhraseId) -> Span {
        self.get(id).map(|&(_, span)| span).unwrap_or_default()
    }
}
