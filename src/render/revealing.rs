//! The bindings that would give the holes of an exercise away, if a definition showed them.

use super::blanks::{Blank, Blanks};
use super::view::{View, ViewItem};
use crate::derivation::Derivation;
use crate::runtime::FastSet;
use crate::term::{Fingerprint, Term};

#[derive(Default)]
pub struct RevealingBindings(FastSet<Fingerprint>);

/// Each binding in the environments that `term` holds, with its value.
fn bindings(term: &Term) -> impl Iterator<Item = (Fingerprint, &Term)> {
    let maps = term.subterms(|_| true).filter_map(Term::as_map);
    maps.flat_map(|map| map.pairs())
        .map(|(key, value)| (key.fingerprint().then(value.fingerprint()), value))
}

fn keys<'t>(terms: impl IntoIterator<Item = &'t Term>) -> FastSet<Fingerprint> {
    terms.into_iter().flat_map(bindings).map(|(binding, _)| binding).collect()
}

impl RevealingBindings {
    /// Those that a step with a hole makes, and those in which the step below it keeps its result.
    /// What a root starts from must be shown.
    pub fn find(view: &View, derivation: &Derivation, blanks: &Blanks) -> Self {
        let conclusion = |item| match view.item(item) {
            ViewItem::Step(node) => Some(derivation.conclusion(node as usize)),
            _ => None,
        };
        let is_hole = |item| blanks.has(item, Blank::Result) || blanks.has(item, Blank::Derivation);
        let mut found = FastSet::default();
        let items = 0..if blanks.0.is_empty() { 0 } else { view.len() };
        let roots = view.roots().filter(|_| !items.is_empty()).map(|root| (root, None));
        let premises = items
            .clone()
            .flat_map(|below| view.premises(below).map(move |item| (item, Some(below))));
        for (item, below) in roots.chain(premises).filter(|&(item, _)| is_hole(item)) {
            let Some(judgment) = conclusion(item) else { continue };
            let (givens, results) = judgment.givens_and_results();
            let values = results.iter().flat_map(|result| result.parts().iter().chain([result]));
            let values = FastSet::from_iter(values.map(Term::fingerprint));
            let later = below.into_iter().flat_map(|below| {
                view.premises(below).filter(move |&it| it > item).take(MOST_LATER).chain([below])
            });
            let later = Vec::from_iter(later.filter_map(conclusion));
            let kept = later
                .iter()
                .flat_map(bindings)
                .filter(|(_, value)| values.contains(&value.fingerprint()));
            let known = keys(givens);
            let new = keys(results).into_iter().chain(kept.map(|(binding, _)| binding));
            found.extend(new.filter(|binding| !known.contains(binding)));
        }
        for root in view.roots().filter(|_| !items.is_empty()).filter_map(conclusion) {
            keys(root.givens_and_results().0).iter().for_each(|binding| _ = found.remove(binding));
        }
        Self(found)
    }

    pub fn are_in(&self, term: &Term) -> bool {
        !self.0.is_empty() && bindings(term).any(|(binding, _)| self.0.contains(&binding))
    }
}

/// A result is kept by the next few premises or by the conclusion, if at all.
const MOST_LATER: usize = 2;
