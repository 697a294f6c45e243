//! The functions and tests that the rule books of all languages use.

use super::Term;
use crate::runtime::{Ints, Operator, Value, arithmetic};

/// `map(key)`
pub fn looked_up(arguments: &[Term], _: Ints) -> Option<Term> {
    arguments[0].as_map()?.get(&arguments[1]).cloned()
}

/// `first ⊕ second`
pub fn overridden(arguments: &[Term], _: Ints) -> Option<Term> {
    let pairs = arguments[1].as_map()?.pairs();
    arguments[0].changed(|map| {
        pairs.into_iter().for_each(|(key, value)| map.insert(key.clone(), value.clone()))
    })
}

/// `−v`
pub fn negative(arguments: &[Term], ints: Ints) -> Option<Term> {
    arithmetic::negate(arguments[0].as_value()?, ints).ok().map(Term::value)
}

/// `a ≤ b ≤ …`
pub fn are_ordered(numbers: &[Term], _: Ints) -> Option<bool> {
    let numbers: Vec<&Value> = numbers.iter().map(Term::as_value).collect::<Option<_>>()?;
    Some(numbers.is_sorted_by(|lower, upper| {
        Operator::LessEq.apply(lower, upper, Ints::Exact) == Ok(Value::TRUE)
    }))
}

/// `a ∈ {…}`
pub fn is_member(arguments: &[Term], _: Ints) -> Option<bool> {
    Some(arguments[1].parts().contains(&arguments[0]))
}

/// Whether some input would give this value.
pub fn is_input(arguments: &[Term], ints: Ints) -> Option<bool> {
    Some(match arguments[0].as_value()? {
        Value::Double(d) => !d.get().is_nan(),
        Value::String(word) => !word.is_empty() && !word.contains(char::is_whitespace),
        other => ints.holds(other),
    })
}
