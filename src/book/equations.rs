//! The functions that a rule file defines by equations, as the verifier works them out.

use std::cell::Cell;

use super::schema::{Equation, Premise};
use super::substitution::Substitution;
use crate::runtime::Ints;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Notation, Term};

/// A function has no value where it nests deeper, or where one call leads to more calls, than this.
pub const DEEPEST_CALL: usize = 200_000;
const MOST_CALLS: usize = 20_000_000;

thread_local!(static OPEN_AND_MADE_CALLS: Cell<(usize, usize)> = const { Cell::new((0, 0)) });

/// The value that the first of `equations` to match gives.
pub fn apply(
    equations: &[Equation],
    arguments: &[Term],
    notation: &Notation,
    ints: Ints,
) -> Option<Term> {
    let (open, made) = OPEN_AND_MADE_CALLS.get();
    let made = if open == 0 { 0 } else { made + 1 };
    let is_exhausted = |made| made > MOST_CALLS;
    if open > DEEPEST_CALL || is_exhausted(made) {
        OPEN_AND_MADE_CALLS.set((open, MOST_CALLS + 1));
        return None;
    }
    OPEN_AND_MADE_CALLS.set((open + 1, made));
    let value = ensure_sufficient_stack(|| {
        let matching = |equation| Some((equation, matching(equation, arguments, notation, ints)?));
        let (equation, mut substitution) = equations.iter().find_map(matching)?;
        let value = substitution.value(&equation.value).ok()?;
        notation.admits(equation.schema.conclusion.sort()?, &value).then_some(value)
    });
    // A condition that was given up on is not false, so no later equation may take its place.
    let (_, made) = OPEN_AND_MADE_CALLS.get();
    OPEN_AND_MADE_CALLS.set((open, made));
    value.filter(|_| !is_exhausted(made))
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
