//! Which sorts are subsets of which: those that a sort lists, and those whose forms it has too.

use super::layout::Scope;
use super::syntax::{Alternative, Syntax};
use crate::runtime::FastSet;
use crate::term::{Sort, Subsorts};

/// The subsets that follow from lone metavariables.
pub fn listed(syntax: &Syntax, scope: Scope) -> Subsorts {
    let mut subsorts = Subsorts::default();
    syntax.inclusions(scope).for_each(|(outer, inner)| subsorts.add(outer, inner));
    subsorts
}

/// All subsets. `constructors` numbers the constructor of each of the syntax's alternatives.
///
/// Sorts are recursive, so this starts from the guess that each is a subset of each other, and
/// drops a pair whenever a form of the one has no counterpart in the other.
pub fn inferred(syntax: &Syntax, constructors: &[usize], scope: Scope) -> Subsorts {
    let (mut subsorts, declared) = (listed(syntax, scope), syntax.sorts(scope));
    let maps = syntax.maps(scope).into_iter().map(|map| map.sort);
    let sets = syntax.sets(scope).into_iter().map(|set| set.sort);
    let primitive = Vec::from_iter(maps.chain(sets).chain(Sort::PREDEFINED));
    let all = [&declared[..], &primitive[..]].concat();
    let forms_of = |sort: Sort| {
        let alternatives = syntax.alternatives.iter().zip(constructors);
        let own =
            alternatives.filter(|(it, _)| scope.sees(it.part) && subsorts.includes(sort, it.sort));
        Vec::from_iter(own)
    };
    let forms = Vec::from_iter(all.iter().map(|&sort| forms_of(sort)));
    let has_atoms_of = |outer: Sort, inner: Sort| {
        primitive.iter().all(|&it| subsorts.includes(outer, it) || !subsorts.includes(inner, it))
    };
    let pairs =
        (0..all.len()).flat_map(|outer| (0..declared.len()).map(move |inner| (outer, inner)));
    let mut pairs =
        Vec::from_iter(pairs.filter(|&(outer, inner)| has_atoms_of(all[outer], all[inner])));
    loop {
        let guessed =
            FastSet::from_iter(pairs.iter().map(|&(outer, inner)| (all[outer], all[inner])));
        let covers = |wide: &Alternative, narrow: &Alternative| {
            wide.form.slots().zip(narrow.form.slots()).all(|(wide, narrow)| {
                subsorts.includes(wide.sort, narrow.sort)
                    || guessed.contains(&(wide.sort, narrow.sort))
            })
        };
        pairs.retain(|&(outer, inner)| {
            forms[inner].iter().all(|(narrow, constructor)| {
                forms[outer].iter().any(|(wide, own)| own == constructor && covers(wide, narrow))
            })
        });
        if pairs.len() == guessed.len() {
            break;
        }
    }
    pairs.into_iter().for_each(|(outer, inner)| subsorts.add(all[outer], all[inner]));
    subsorts
}
