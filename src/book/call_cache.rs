//! The values of costly calls. Each declaration of a block asks for the names of all, for example.

use crate::runtime::{FastMap, Ints};
use crate::term::{Fingerprint, Form, Term};

/// A call is worth remembering if it takes this many other calls or members of lists.
const COSTLY: usize = 16;
const MOST_REMEMBERED: usize = 10_000;

#[derive(Default)]
pub struct CallCache(FastMap<Fingerprint, Term>);

impl CallCache {
    pub fn get(&self, form: Form, arguments: &[Term], ints: Ints) -> Option<Term> {
        (!self.0.is_empty()).then(|| self.0.get(&key(form, arguments, ints)).cloned()).flatten()
    }

    pub fn offer(&mut self, form: Form, arguments: &[Term], ints: Ints, value: &Term, cost: usize) {
        if cost < COSTLY || arguments.iter().any(Term::is_open) {
            return;
        }
        if self.0.len() >= MOST_REMEMBERED {
            self.0.clear();
        }
        self.0.insert(key(form, arguments, ints), value.clone());
    }
}

/// A value may hold parts of its arguments with their places, so equal phrases are kept apart.
fn key(form: Form, arguments: &[Term], ints: Ints) -> Fingerprint {
    let first = Fingerprint::of(form.key).then_word(ints as u64);
    arguments.iter().fold(first, |key, argument| key.then(argument.fingerprint_with_place()))
}
