//! When two terms say the same: up to holes, and up to the names that they bind.

use super::binding::{bound_names, with_bound_names};
use super::fingerprint::Fingerprint;
use super::template::Role;
use super::tree::{Map, Shape, Term};
use crate::runtime::FastSet;

/// Names let a short text stand for a huge tree, so a comparison under binders gives up here.
const MOST_COMPARISONS: usize = 10_000_000;

impl Term {
    /// Equality, where a hole stands for anything and the choice of bound names does not count.
    pub fn agrees(&self, other: &Term) -> bool {
        if !self.has_hole() && !other.has_hole() {
            return self.is_renaming_of(other);
        }
        // Names let a short text stand for a huge tree, so no pair of parts is compared twice.
        let (mut waiting, mut seen) = (vec![(self, other)], FastSet::default());
        while let Some((a, b)) = waiting.pop() {
            if a == b || a.is_hole() || b.is_hole() {
                continue;
            }
            if !seen.insert(a.fingerprint().then(b.fingerprint())) {
                continue;
            }
            match paired_parts(a, b) {
                Some(pairs) if a.has_hole() || b.has_hole() => waiting.extend(pairs),
                Some(_) if a.is_renaming_of(b) => {}
                _ => return false,
            }
        }
        true
    }

    /// Whether the two differ at most in the names that they bind.
    pub fn is_renaming_of(&self, other: &Term) -> bool {
        self == other
            || self.has_binder() && other.has_binder() && Renaming::default().relates(self, other)
    }
}

/// The parts or values of `a`, each with its counterpart, if `b` has the same constructor or keys.
pub fn paired_parts<'t>(a: &'t Term, b: &'t Term) -> Option<Vec<(&'t Term, &'t Term)>> {
    match (a.shape(), b.shape()) {
        _ if (a.form(), a.parts().len()) != (b.form(), b.parts().len()) => None,
        (Shape::Map(_, own), Shape::Map(_, other)) if own.len() == other.len() => {
            Map::pairs(own).into_iter().map(|(key, value)| Some((value, other.get(key)?))).collect()
        }
        (Shape::Apply(..), Shape::Apply(..))
        | (Shape::List(..), Shape::List(..))
        | (Shape::Repeat(_), Shape::Repeat(_)) => Some(a.parts().iter().zip(b.parts()).collect()),
        _ => None,
    }
}

/// A variable that the left term binds, and the one that the right term binds in its place.
struct Correspondence {
    names: (Fingerprint, Fingerprint),
    outer: Scope,
}

/// The innermost correspondence, by its position.
type Scope = Option<usize>;

#[derive(Default)]
struct Renaming(Vec<Correspondence>);

impl Renaming {
    fn relates(&mut self, a: &Term, b: &Term) -> bool {
        let mut waiting = vec![(a.clone(), b.clone(), None)];
        for _ in 0..MOST_COMPARISONS {
            let Some((a, b, scope)) = waiting.pop() else { return true };
            let is_alike = match (a.shape(), b.shape()) {
                _ if scope.is_none() && a == b => true,
                (Shape::Name(_), Shape::Name(_)) => self.are_same_variable(&a, &b, scope),
                (Shape::Apply(..), _) => self.enter(&a, &b, scope, &mut waiting).is_some(),
                _ => paired_parts(&a, &b).map_or(a == b, |pairs| {
                    waiting.extend(pairs.into_iter().map(|(a, b)| (a.clone(), b.clone(), scope)));
                    true
                }),
            };
            if !is_alike {
                return false;
            }
        }
        false
    }

    /// Adds the arguments of two applications to `waiting`, each with the binders around it.
    fn enter(
        &mut self,
        a: &Term,
        b: &Term,
        outer: Scope,
        waiting: &mut Vec<(Term, Term, Scope)>,
    ) -> Option<()> {
        let (slots, pairs) = (a.form()?.slots(), paired_parts(a, b)?);
        for (argument, (slot, &(left, right))) in slots.clone().zip(&pairs).enumerate() {
            let mut scope = outer;
            for (_, (own, other)) in slots.clone().zip(&pairs).filter(|it| it.0.binds_in(argument))
            {
                for (x, y) in bound_names(own).iter().zip(bound_names(other)) {
                    scope = self.within(scope, x, &y);
                }
            }
            let anonymous = |binder| with_bound_names(binder, &|_| Term::hole(), &Term::clone);
            waiting.push(match slot.role {
                Role::Use => (left.clone(), right.clone(), scope),
                Role::Label => (left.clone(), right.clone(), None),
                Role::Binder { .. } => (anonymous(left), anonymous(right), scope),
            });
        }
        Some(())
    }

    fn within(&mut self, outer: Scope, x: &Term, y: &Term) -> Scope {
        if outer.is_none() && x == y {
            return None;
        }
        self.0.push(Correspondence { names: (x.fingerprint(), y.fingerprint()), outer });
        Some(self.0.len() - 1)
    }

    fn are_same_variable(&self, x: &Term, y: &Term, scope: Scope) -> bool {
        let names = (x.fingerprint(), y.fingerprint());
        let scopes = std::iter::successors(scope, |&at| self.0[at].outer);
        let mut binders = scopes.map(|at| self.0[at].names);
        binders.find(|own| own.0 == names.0 || own.1 == names.1).map_or(x == y, |own| own == names)
    }
}
