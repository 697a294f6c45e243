//! Bound and free variables, and substitution that does not capture.

use std::rc::Rc;

use super::signature::{LARGE, Signature};
use super::sort::Sort;
use super::template::{Role, Slot};
use super::tree::{Map, Shape, Term};
use crate::source::stack::ensure_sufficient_stack;

/// `binder` with `name` applied to each variable that it binds, and `other` to its other parts. It
/// is a name, a list, a pattern such as `(x, y)`, or a pair such as `x : t`, which binds only `x`.
pub fn with_bound_names(
    binder: &Term,
    name: &dyn Fn(&Term) -> Term,
    other: &dyn Fn(&Term) -> Term,
) -> Term {
    if let Shape::Name(_) = binder.shape() {
        return name(binder);
    }
    let parts = binder_parts(binder).map(|(part, binds)| match binds {
        true => ensure_sufficient_stack(|| with_bound_names(part, name, other)),
        false => other(part),
    });
    binder.with_parts(parts.collect())
}

/// The variables that `binder` binds, in order.
pub fn bound_names(binder: &Term) -> Vec<Term> {
    let (mut names, mut waiting) = (Vec::new(), vec![binder]);
    while let Some(term) = waiting.pop() {
        names.extend(matches!(term.shape(), Shape::Name(_)).then(|| term.clone()));
        waiting.extend(binder_parts(term).filter(|(_, binds)| *binds).map(|it| it.0).rev());
    }
    names
}

/// Each part of a binder, and whether its names are bound.
fn binder_parts(binder: &Term) -> impl DoubleEndedIterator<Item = (&Term, bool)> {
    let slots = Vec::from_iter(binder.form().into_iter().flat_map(|form| form.slots()));
    let is_pair = slots.iter().any(|slot| slot.sort == Sort::ID);
    let binds = move |at: usize| !is_pair || slots[at].sort == Sort::ID;
    binder.parts().iter().enumerate().map(move |(at, part)| (part, binds(at)))
}

/// The variables that `term` binds in its `argument`.
fn bound_in(term: &Term, argument: usize) -> Vec<Term> {
    let slots = term.form().into_iter().flat_map(|form| form.slots()).zip(term.parts());
    slots.filter(|(slot, _)| slot.binds_in(argument)).flat_map(|it| bound_names(it.1)).collect()
}

impl Signature {
    /// `term` with each free variable of `pairs` replaced by its partner, all at once.
    pub fn substitute(&self, term: &Term, pairs: &[(Term, Term)]) -> Term {
        self.replace(term, Sort::ANY, pairs)
    }

    /// `term` fills a slot of `sort`, which decides whether a replacement may stand there.
    fn replace(&self, term: &Term, sort: Sort, pairs: &[(Term, Term)]) -> Term {
        if pairs.is_empty() || term.width() > LARGE && !self.has_free(term, pairs) {
            return term.clone();
        }
        ensure_sufficient_stack(|| match term.shape() {
            Shape::Name(_) => {
                let pair = pairs.iter().rfind(|(x, new)| x == term && self.admits(sort, new));
                pair.map_or(term, |(_, new)| new).clone()
            }
            Shape::Apply(form, parts) if !parts.is_empty() => {
                let renamed = if form.binds() { self.renamings(term, pairs) } else { Vec::new() };
                let each = |(at, slot)| self.replace_in_argument(term, at, slot, pairs, &renamed);
                term.with_parts(form.slots().enumerate().map(each).collect())
            }
            Shape::List(members) => {
                term.with_parts(members.iter().map(|it| self.replace(it, sort, pairs)).collect())
            }
            Shape::Map(..) => term.with_values(|value| self.replace(value, Sort::ANY, pairs)),
            _ => term.clone(),
        })
    }

    fn replace_in_argument(
        &self,
        term: &Term,
        argument: usize,
        slot: Slot,
        pairs: &[(Term, Term)],
        renamed: &[(Term, Term)],
    ) -> Term {
        let (part, bound) = (&term.parts()[argument], bound_in(term, argument));
        let outer = pairs.iter().filter(|(x, _)| !bound.contains(x));
        let own = renamed.iter().filter(|(x, _)| bound.contains(x));
        let pairs = Vec::from_iter(outer.chain(own).cloned());
        match slot.role {
            Role::Use => self.replace(part, slot.sort, &pairs),
            Role::Label => part.clone(),
            Role::Binder { .. } => {
                let rename = |x: &Term| self.replace(x, Sort::ID, renamed);
                with_bound_names(part, &rename, &|other| self.replace(other, Sort::ANY, &pairs))
            }
        }
    }

    /// A new name for each variable that `term` binds and that would capture one of a replacement.
    fn renamings(&self, term: &Term, pairs: &[(Term, Term)]) -> Vec<(Term, Term)> {
        let mut bound = Vec::from_iter((0..term.parts().len()).flat_map(|at| bound_in(term, at)));
        bound.sort_by_key(Term::fingerprint);
        bound.dedup();
        let would_capture = |x: &&Term| {
            pairs.iter().any(|pair| {
                self.free_names(&pair.1).contains(x)
                    && self.has_free(term, std::slice::from_ref(pair))
            })
        };
        let mut renamed = Vec::<(Term, Term)>::new();
        for x in bound.iter().filter(would_capture) {
            let is_taken = |name: &Term| {
                let mut terms = pairs.iter().chain(&renamed).map(|(_, new)| new).chain([term]);
                bound.contains(name) || terms.any(|term| self.free_names(term).contains(name))
            };
            let fresh = self.variants(x).find(|name| !is_taken(name));
            renamed.extend(fresh.map(|fresh| (x.clone(), fresh)));
        }
        renamed
    }

    /// `x'`, `x''` and so on, or `x1`, `x2` where an identifier has no primes, or `xa`, `xaa`.
    fn variants(&self, x: &Term) -> impl Iterator<Item = Term> {
        let stem = if let Shape::Name(name) = x.shape() { name.to_string() } else { String::new() };
        let allows = |end: &str| self.identifier_length(&[&stem, end].concat()) > stem.len();
        let (has_primes, has_digits) = (allows("'"), allows("1"));
        (1..).map(move |count| match (has_primes, has_digits) {
            (true, _) => Term::name(stem.clone() + &"'".repeat(count)),
            (_, true) => Term::name(format!("{stem}{count}")),
            _ => Term::name(stem.clone() + &"a".repeat(count)),
        })
    }

    fn has_free(&self, term: &Term, pairs: &[(Term, Term)]) -> bool {
        let free = self.free_names(term);
        let is_free = |x: &Term| free.binary_search_by_key(&x.fingerprint(), Term::fingerprint);
        pairs.iter().any(|(x, _)| is_free(x).is_ok())
    }

    /// In the order of their fingerprints.
    fn free_names(&self, term: &Term) -> Rc<[Term]> {
        self.known_free_names.remember(term, (), || {
            let mut names = ensure_sufficient_stack(|| self.free_names_of_parts(term));
            names.sort_by_key(Term::fingerprint);
            names.dedup();
            names.into()
        })
    }

    fn free_names_of_parts(&self, term: &Term) -> Vec<Term> {
        let mut names = Vec::new();
        match term.shape() {
            Shape::Name(_) => names.push(term.clone()),
            Shape::Apply(form, parts) => {
                for (at, (slot, part)) in form.slots().zip(parts).enumerate() {
                    let free = match slot.role {
                        Role::Use => self.free_names(part),
                        Role::Label => continue,
                        Role::Binder { .. } => self.free_names(&with_bound_names(
                            part,
                            &|_| Term::hole(),
                            &Term::clone,
                        )),
                    };
                    let bound = bound_in(term, at);
                    names.extend(free.iter().filter(|x| !bound.contains(x)).cloned());
                }
            }
            _ => {
                let pairs = term.as_map().map(Map::pairs).unwrap_or_default();
                for part in term.parts().iter().chain(pairs.into_iter().map(|(_, value)| value)) {
                    names.extend(self.free_names(part).iter().cloned());
                }
            }
        }
        names
    }
}
