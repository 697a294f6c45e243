//! A typing context, as a type checker uses it and as a derivation shows it.

use std::rc::Rc;

use crate::runtime::PersistentMap;
use crate::term::Term;

/// Maps each name in scope to a `T`. A copy is cheap.
#[derive(Clone)]
pub struct TypingContext<T> {
    entries: PersistentMap<Rc<str>, T>,
    /// The same as a term, if a derivation is being recorded.
    term: Option<Term>,
}

impl<T: Clone> TypingContext<T> {
    pub fn new(entries: impl IntoIterator<Item = (Rc<str>, T)>, term: Option<Term>) -> Self {
        let mut context = Self { entries: PersistentMap::default(), term };
        entries.into_iter().for_each(|(name, entry)| context.insert(name, entry));
        context
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.entries.get(name)
    }

    /// The term is not changed: [`Self::update_term`] does that once for several names.
    pub fn insert(&mut self, name: Rc<str>, entry: T) {
        self.entries.insert(name, entry);
    }

    pub fn update_term(&mut self, update: impl FnOnce(&Term) -> Term) {
        self.term = self.term.as_ref().map(update);
    }

    /// The term, or a hole if no derivation is being recorded.
    pub fn term(&self) -> Term {
        self.term.clone().unwrap_or_else(Term::hole)
    }

    /// The entries, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&Rc<str>, &T)> {
        self.entries.iter()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.iter().map(|(name, _)| &**name)
    }
}
