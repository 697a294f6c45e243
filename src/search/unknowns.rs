//! The terms that a search has yet to find, and unification.

use std::rc::Rc;

use crate::runtime::{FastMap, FastSet, Ints, Value};
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{
    Fingerprint, Map, Notation, Shape, Signature, Sort, Term, paired_parts, unknown,
};

/// Why two terms were not made equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clash {
    Different,
    /// An unknown would have to contain itself.
    Circular,
    /// An unknown would have to get a value, which was not allowed.
    Undecided,
}

/// Some unknowns, each with the value that it got.
pub type Assignments = Rc<[(u32, Term)]>;

#[derive(Default)]
pub struct Unknowns {
    /// The sort of each, and its value. Numbers are never used again.
    all: Vec<(Sort, Option<Term>)>,
    /// Those that have values, in the order in which they got them.
    trail: Vec<u32>,
    /// The last one that a function or a test could not do without.
    pub needed: Option<Term>,
}

fn number(term: &Term) -> Option<u32> {
    if let Shape::Variable(number) = term.shape() { Some(*number) } else { None }
}

impl Unknowns {
    pub fn fresh(&mut self, sort: Sort) -> Term {
        self.all.push((sort, None));
        Term::variable(self.count() - 1)
    }

    pub fn count(&self) -> u32 {
        self.all.len() as u32
    }

    /// A point to which [`Self::undo`] can go back.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for number in self.trail.drain(mark.min(self.trail.len())..) {
            self.all[number as usize].1 = None;
        }
    }

    /// The values that were found between two marks.
    pub fn assigned(&self, from: usize, to: usize) -> impl Iterator<Item = (u32, Term)> {
        let value = |&number: &u32| Some((number, self.all[number as usize].1.clone()?));
        self.trail[from..to].iter().filter_map(value)
    }

    /// Gives back values that were undone.
    pub fn assign(&mut self, assignments: &[(u32, Term)]) {
        for (number, value) in assignments {
            if self.all[*number as usize].1.is_none() {
                self.all[*number as usize].1 = Some(value.clone());
                self.trail.push(*number);
            }
        }
    }

    /// `term`, or its value if it is an unknown that has one.
    pub fn walk<'t>(&'t self, mut term: &'t Term) -> &'t Term {
        while let Some(value) = number(term).and_then(|it| self.all[it as usize].1.as_ref()) {
            term = value;
        }
        term
    }

    /// The sort of `term`, if it is an unknown.
    pub fn sort(&self, term: &Term) -> Option<Sort> {
        Some(self.all[number(term)? as usize].0)
    }

    /// Gives each unknown in `terms` that can only be a name or a literal some value of its own. As
    /// `α` it would seem to stand for any term.
    pub fn choose_literals(&mut self, terms: &[Term]) {
        let mut open = Vec::new();
        let mut resolver = Resolver::new(|number| {
            open.push(number);
            None
        });
        terms.iter().for_each(|term| _ = resolver.resolve(self, term));
        for (count, number) in (1..).zip(open) {
            let value = match self.all[number as usize].0 {
                sort if sort == Sort::ID => Term::name(format!("x{count}")),
                sort if sort == Sort::INT || sort == Sort::NUMERAL => Term::int(count),
                sort if sort == Sort::DOUBLE || sort == Sort::DECIMAL => {
                    Term::value(Value::double(count as f64))
                }
                sort if sort == Sort::BOOL => Term::value(Value::TRUE),
                sort if sort == Sort::STRING => Term::value(count.to_string().into()),
                _ => continue,
            };
            self.assign(&[(number, value)]);
        }
    }

    /// `term` with all the values that are known.
    pub fn resolve(&self, term: &Term) -> Term {
        Resolver::new(|_| None).resolve(self, term)
    }

    pub fn unify(
        &mut self,
        a: &Term,
        b: &Term,
        signature: &Signature,
        may_bind: bool,
    ) -> Result<(), Clash> {
        if !a.is_open() && !b.is_open() {
            return if a.is_renaming_of(b) { Ok(()) } else { Err(Clash::Different) };
        }
        let (mut waiting, mut seen) = (vec![(a.clone(), b.clone())], FastSet::default());
        let mut outcome = Ok(());
        while let Some((a, b)) = waiting.pop() {
            let (a, b) = (self.walk(&a).clone(), self.walk(&b).clone());
            match (number(&a), number(&b)) {
                _ if a == b => {}
                (None, None) if !a.is_open() && !b.is_open() && a.is_renaming_of(&b) => {}
                // Types share their parts, so no pair is taken apart twice.
                (None, None) if !seen.insert((a.fingerprint(), b.fingerprint())) => {}
                (None, None) => {
                    let pairs = paired_parts(&a, &b).filter(|_| a.is_open() || b.is_open());
                    let pairs = pairs.ok_or(Clash::Different)?.into_iter().rev();
                    waiting.extend(pairs.map(|(a, b)| (a.clone(), b.clone())));
                }
                _ if !may_bind && !self.could_be(&a, &b, signature) => {
                    return Err(Clash::Different);
                }
                (x, y) if !may_bind => {
                    // Of two, the newer may be only a narrower copy of the older.
                    self.needed = x.into_iter().chain(y).min().map(Term::variable);
                    outcome = Err(Clash::Undecided);
                }
                (Some(x), Some(y)) => self.join(x, y, signature)?,
                (Some(x), None) => self.bind(x, b, signature)?,
                (None, Some(y)) => self.bind(y, a, signature)?,
            }
        }
        outcome
    }

    /// Whether the sorts allow two terms to be equal, of which at least one is an unknown.
    fn could_be(&self, a: &Term, b: &Term, signature: &Signature) -> bool {
        match (self.sort(a), self.sort(b)) {
            (Some(a), Some(b)) => signature.subsorts.overlap(a, b) || signature.includes(b, a),
            (a_sort, b_sort) => {
                a_sort.is_none_or(|it| signature.admits(it, b))
                    && b_sort.is_none_or(|it| signature.admits(it, a))
            }
        }
    }

    /// The one with the wider sort takes the other as its value, or else the newer one does.
    fn join(&mut self, x: u32, y: u32, signature: &Signature) -> Result<(), Clash> {
        let (older, newer) = (x.min(y), x.max(y));
        let (old, new) = (self.all[older as usize].0, self.all[newer as usize].0);
        if !self.could_be(&Term::variable(older), &Term::variable(newer), signature) {
            return Err(Clash::Different);
        }
        let (bound, kept) =
            if signature.includes(new, old) { (newer, older) } else { (older, newer) };
        self.assign(&[(bound, Term::variable(kept))]);
        Ok(())
    }

    fn bind(&mut self, x: u32, term: Term, signature: &Signature) -> Result<(), Clash> {
        if !signature.admits(self.all[x as usize].0, &term) {
            return Err(Clash::Different);
        }
        if self.occurs(x, &term) {
            return Err(Clash::Circular);
        }
        self.assign(&[(x, term)]);
        Ok(())
    }

    fn occurs(&self, x: u32, term: &Term) -> bool {
        let (mut waiting, mut seen) = (vec![term], FastSet::default());
        while let Some(term) = waiting.pop().map(|term| self.walk(term)) {
            if number(term) == Some(x) {
                return true;
            }
            if term.is_open() && seen.insert(term.fingerprint()) {
                let values = term.as_map().map(Map::pairs).unwrap_or_default();
                waiting
                    .extend(term.parts().iter().chain(values.into_iter().map(|(_, value)| value)));
            }
        }
        false
    }
}

/// Puts the values of unknowns into terms. It remembers its results, so it serves only as long as
/// no unknown changes.
pub struct Resolver<'n, F> {
    /// What stands for an unknown without a value, the first time that it is met.
    name: F,
    /// If it is given, a map keeps the update that it was made by.
    notation: Option<&'n Notation>,
    known: FastMap<Fingerprint, Term>,
}

/// A resolver that calls the remaining unknowns `α`, `β` and so on, as it meets them.
pub fn naming(notation: &Notation) -> Resolver<'_, impl FnMut(u32) -> Option<Term>> {
    let is_free = |name: &Term| {
        let word = name.form().and_then(|form| form.word());
        notation.all_forms().all(|form| form.word() != word)
    };
    let mut names = (0..).map(unknown::nth).filter(is_free);
    Resolver { notation: Some(notation), ..Resolver::new(move |_| names.next()) }
}

impl<F: FnMut(u32) -> Option<Term>> Resolver<'_, F> {
    pub fn new(name: F) -> Self {
        Self { name, notation: None, known: FastMap::default() }
    }

    pub fn resolve(&mut self, unknowns: &Unknowns, term: &Term) -> Term {
        let term = unknowns.walk(term);
        if !term.is_open() {
            return term.clone();
        }
        if let Some(known) = self.known.get(&term.fingerprint()) {
            return known.clone();
        }
        let resolved = ensure_sufficient_stack(|| match term.shape() {
            Shape::Variable(number) => (self.name)(*number).unwrap_or_else(|| term.clone()),
            Shape::Map(..) => {
                let updated = self.updated(unknowns, term);
                updated.unwrap_or_else(|| term.with_values(|value| self.resolve(unknowns, value)))
            }
            _ => term
                .with_parts(term.parts().iter().map(|part| self.resolve(unknowns, part)).collect()),
        });
        self.known.insert(term.fingerprint(), resolved.clone());
        resolved
    }

    /// `map` made again by its update, if the map that it came from is resolved already.
    fn updated(&mut self, unknowns: &Unknowns, map: &Term) -> Option<Term> {
        let (update, notation) = (map.origin()?, self.notation?);
        let [earlier, change] = update.parts() else { return None };
        let earlier = self.known.get(&earlier.fingerprint())?.clone();
        let (form, change) = (update.form()?, self.resolve(unknowns, change));
        let updated = notation.evaluate(form, &[earlier.clone(), change.clone()], Ints::Exact)?;
        Some(updated.with_origin(form, &earlier, &[change]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Form, Subsorts};

    fn arrow(from: &Term, to: &Term) -> Term {
        Form::printed_as(Sort::new("Type"), "$ → $").apply([from.clone(), to.clone()])
    }

    fn signature() -> Signature {
        Signature::new(Vec::new(), Subsorts::default(), Rc::new(|_| 0))
    }

    #[test]
    fn unification_solves_chains_and_can_be_undone() {
        let mut unknowns = Unknowns::default();
        let ([a, b], one) = ([(); 2].map(|()| unknowns.fresh(Sort::ANY)), Term::int(1));
        let (left, right) = (arrow(&a, &b), arrow(&b, &one));
        assert!(unknowns.unify(&left, &right, &signature(), false) == Err(Clash::Undecided));
        assert!(unknowns.unify(&left, &right, &signature(), true).is_ok());
        assert!(unknowns.resolve(&left) == arrow(&one, &one));
        unknowns.undo(0);
        assert!(unknowns.resolve(&left) == left);
    }

    #[test]
    fn an_unknown_keeps_its_sort_and_never_contains_itself() {
        let mut unknowns = Unknowns::default();
        let [a, b, name] = [Sort::ANY, Sort::ANY, Sort::ID].map(|sort| unknowns.fresh(sort));
        let mut unify = |left: &Term, right: &Term| unknowns.unify(left, right, &signature(), true);
        assert!(unify(&name, &Term::int(1)) == Err(Clash::Different));
        assert!(unify(&a, &arrow(&b, &b)).is_ok());
        assert!(unify(&b, &arrow(&a, &name)) == Err(Clash::Circular));
    }

    #[test]
    fn shared_parts_are_unified_once() {
        let mut unknowns = Unknowns::default();
        let [a, b] = [(); 2].map(|()| unknowns.fresh(Sort::ANY));
        let doubled = |leaf: &Term| (0..200).fold(leaf.clone(), |half, _| arrow(&half, &half));
        assert!(unknowns.unify(&doubled(&a), &doubled(&b), &signature(), true).is_ok());
        assert!(unknowns.resolve(&doubled(&b)) == doubled(&a));
    }
}
