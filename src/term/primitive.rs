//! The functions and tests that the rule books of all languages use.

use super::tree::Term;
use crate::runtime::{FastSet, Ints, Operator, Value, arithmetic, input};

/// `map(key)`
pub fn map_lookup(arguments: &[Term], _: Ints) -> Option<Term> {
    arguments[0].as_map()?.get(&arguments[1]).cloned()
}

/// `first ⊕ second`
pub fn map_override(arguments: &[Term], _: Ints) -> Option<Term> {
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

/// `map agrees with key ↦ value`: it has that value for the key, or none.
pub fn agrees_with(arguments: &[Term], _: Ints) -> Option<bool> {
    let [key, value] = arguments[1].parts() else { return None };
    Some(arguments[0].as_map()?.get(key).is_none_or(|own| own == value))
}

/// `x₁, …, xₙ ∉ dom(map)`, where no name stands twice.
pub fn are_new(names: &[Term], map: &Term) -> Option<bool> {
    let (map, mut seen) = (map.as_map()?, FastSet::default());
    Some(names.iter().all(|x| map.get(x).is_none() && seen.insert(x.fingerprint())))
}

/// Whether some input would give this value.
pub fn is_input(value: &Value, ints: Ints) -> bool {
    match value {
        Value::Double(_) | Value::Bool(_) => true,
        Value::String(word) => input::words(word).eq([word.to_string()]),
        other => ints.holds(other),
    }
}
