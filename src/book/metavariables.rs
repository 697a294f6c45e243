//! The metavariables that a rule file declares, and how a rule spells them.

use std::rc::Rc;

use crate::term::literal::continues_word;
use crate::term::{Meta, Sort, glyph, intern, meta};

/// The primes that tell the metavariables of one base apart.
const PRIMES: usize = 4;

#[derive(Clone, Default)]
pub struct Metavariables(Vec<Declared>);

#[derive(Clone)]
struct Declared {
    base: Rc<str>,
    /// Its other spellings: in ASCII, and as TeX names it.
    others: Vec<String>,
    sort: Sort,
    /// It is the same wherever the declaration is seen.
    number: usize,
}

impl Metavariables {
    /// It hides an earlier one with the same `base`.
    pub fn declare(&mut self, base: &str, sort: Sort, number: usize) {
        self.0.retain(|earlier| *earlier.base != *base);
        let mut others = vec![glyph::spell(base, true).into_owned()];
        if !base.is_ascii() {
            others.extend(glyph::spellings(intern(base)).into_iter().map(str::to_owned));
        }
        // The `\` that spells `λ` is no name, but the `(.)` that spells `⊙` is.
        let is_letter = base.ends_with(char::is_alphanumeric);
        others.retain(|other| !is_letter || other.ends_with(char::is_alphanumeric));
        self.0.push(Declared { base: base.into(), others, sort, number });
    }

    pub fn sort_of(&self, base: &str) -> Option<Sort> {
        self.iter().find(|(own, _)| *own == base).map(|(_, sort)| sort)
    }

    /// Each base with its sort, in the order of their declarations.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Sort)> + Clone {
        self.0.iter().map(|declared| (&*declared.base, declared.sort))
    }

    /// The metavariable that begins `text`, with its subscript and primes, and its length.
    pub fn read(&self, text: &str) -> Option<(Meta, usize)> {
        let numbered = || self.0.iter().enumerate();
        let as_declared = numbered().map(|(at, declared)| (at, &*declared.base));
        let respelt = numbered().flat_map(|(at, declared)| {
            declared.others.iter().map(move |other| (at, other.as_str()))
        });
        let begins_alike =
            |(_, spelling): &(usize, &str)| spelling.bytes().next() == text.bytes().next();
        as_declared.chain(respelt).filter(begins_alike).find_map(|(at, spelling)| {
            let (index, primes, rest) = meta::decoration(text.strip_prefix(spelling)?);
            let Declared { ref base, sort, number, .. } = self.0[at];
            let meta =
                Meta { base: base.clone(), primes, index, sort, family: number * PRIMES + primes };
            (!rest.starts_with(continues_word) && primes < PRIMES)
                .then_some((meta, text.len() - rest.len()))
        })
    }
}
