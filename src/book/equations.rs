//! The functions that a rule file defines by equations, as the verifier works them out.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::call_cache::CallCache;
use super::schema::{Equation, Equations, Premise};
use super::substitution::Substitution;
use crate::runtime::Ints;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Form, FormKind, Functions, Notation, Rewrite, Sort, Term};

/// A function has no value where it nests deeper, or where one call leads to more calls, than this.
pub const DEEPEST_CALL: usize = 200_000;
const MOST_CALLS: usize = 20_000_000;

pub struct EquationInterpreter {
    equations: Rc<Equations>,
    cache: RefCell<CallCache>,
    open_calls: Cell<usize>,
    /// The calls and the members of lists since the outermost call began.
    work: Cell<usize>,
}

impl EquationInterpreter {
    pub fn new(equations: Rc<Equations>) -> Self {
        let (cache, open_calls, work) = Default::default();
        Self { equations, cache, open_calls, work }
    }

    /// The value that the first equation to match gives.
    fn value(
        &self,
        form: Form,
        arguments: &[Term],
        notation: &Notation,
        ints: Ints,
    ) -> Option<Term> {
        let matching = |equation| Some((equation, matching(equation, arguments, notation, ints)?));
        let (equation, mut substitution) = self.equations.get(&form)?.iter().find_map(matching)?;
        self.work.set(self.work.get() + substitution.length.unwrap_or(0));
        if form.kind == FormKind::Abbreviation {
            return notation.reduce(&substitution.with_holes(&equation.value), ints).ok();
        }
        let value = substitution.value(&equation.value).ok()?;
        (form.sort == Sort::CONDITION || notation.admits(form.sort, &value)).then_some(value)
    }
}

impl Functions for EquationInterpreter {
    fn apply(
        &self,
        form: Form,
        arguments: &[Term],
        notation: &Notation,
        ints: Ints,
    ) -> Option<Term> {
        if let Some(known) = self.cache.borrow().get(form, arguments, ints) {
            return Some(known);
        }
        let open = self.open_calls.get();
        let work = if open == 0 { 0 } else { self.work.get() + 1 };
        if open > DEEPEST_CALL || work > MOST_CALLS {
            self.work.set(MOST_CALLS + 1);
            return None;
        }
        self.work.set(work);
        self.open_calls.set(open + 1);
        let value = ensure_sufficient_stack(|| self.value(form, arguments, notation, ints));
        self.open_calls.set(open);
        // A condition that was given up on is not false, so no later equation may take its place.
        let value = value.filter(|_| self.work.get() <= MOST_CALLS)?;
        self.cache.borrow_mut().offer(form, arguments, ints, &value, self.work.get() - work);
        Some(value)
    }

    fn give(
        &self,
        form: Form,
        givens: &[Term],
        notation: &Notation,
        ints: Ints,
    ) -> Option<Vec<Term>> {
        self.equations.get(&form)?.iter().find_map(|clause| {
            let mut substitution = matching(clause, givens, notation, ints)?;
            let results = clause.schema.conclusion.parts()[givens.len()..].iter();
            results.map(|result| substitution.value(result).ok()).collect()
        })
    }
}

/// The rewriting by the first of `rewrites` whose left side matches the term.
pub fn rewriting(rewrites: Vec<(Term, Term)>) -> Rewrite {
    Box::new(move |term, notation| {
        rewrites.iter().find_map(|(pattern, result)| {
            let mut substitution = Substitution::new(notation, Ints::Exact, None);
            let matches =
                substitution.matches_all(std::slice::from_ref(pattern), std::slice::from_ref(term));
            matches.then(|| substitution.value(result).ok()).flatten()
        })
    })
}

fn matching<'a>(
    Equation { schema, .. }: &'a Equation,
    arguments: &[Term],
    notation: &'a Notation,
    ints: Ints,
) -> Option<Substitution<'a>> {
    let mut substitution = Substitution::new(notation, ints, None);
    substitution.lists = &schema.lists;
    let matches = substitution.matches_all(schema.conclusion.parts(), arguments);
    let holds = |condition: &Premise| {
        substitution.choose(&condition.formula);
        substitution.decide(condition) == Some(true)
    };
    (matches && schema.premises.iter().all(holds)).then_some(substitution)
}
