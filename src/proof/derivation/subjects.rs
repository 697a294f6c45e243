//! The term of each phrase of a program, made once and found by the phrase's number.

use crate::proof::Term;
use crate::source::{PhraseId, Span};

#[derive(Clone, Default)]
pub struct Subjects(Vec<Option<(Term, Span)>>);

impl Subjects {
    /// Keeps `term` for phrase `id`, and gives it back.
    pub fn keep(&mut self, id: PhraseId, span: Span, term: Term) -> Term {
        let at = id as usize;
        self.0.resize(self.0.len().max(at + 1), None);
        self.0[at] = Some((term.clone(), span));
        term
    }

    fn get(&self, id: PhraseId) -> Option<&(Term, Span)> {
        self.0.get(id as usize)?.as_ref()
    }

    pub fn term(&self, id: PhraseId) -> Term {
        self.get(id).map_or_else(Term::hole, |(term, _)| term.clone())
    }

    pub fn spans(&self) -> Vec<Span> {
        self.0.iter().flatten().map(|&(_, span)| span).collect()
    }

    pub fn span(&self, id: PhraseId) -> Span {
        self.get(id).map(|&(_, span)| span).unwrap_or_default()
    }
}
