//! Which parts of a derivation are left for a student to fill in.

use super::blanks::{Blank, Blanks};
use super::sections::sections;
use super::view::{View, ViewItem};
use crate::derivation::Derivation;
use crate::term::Term;

/// A missing sub-derivation is no larger than this.
const MOST_MISSING: usize = 12;

pub struct Exercise {
    pub kinds: Vec<Blank>,
    /// The chance of each step to get each kind of blank, out of 100.
    pub percent: u8,
    pub seed: u64,
}

impl Exercise {
    pub fn is_only_question(&self) -> bool {
        self.kinds.contains(&Blank::All)
    }

    /// Cuts `view` down to its first root with a `?` above it. If that is a small step, a second `?`
    /// stands for the rest of the run.
    pub fn keep_question(view: &mut View, is_run: bool) -> Blanks {
        view.keep_first_root(is_run);
        let gaps = (1..view.len()).map(|item| (item, Blank::Derivation));
        Blanks([(0, Blank::Rule), (0, Blank::Result)].into_iter().chain(gaps).collect())
    }

    /// In a tree, a missing sub-derivation keeps its shape, and loses its rules and results.
    pub fn blanks(&self, view: &View, derivation: &Derivation, is_tree: bool) -> Blanks {
        // An item that begins a section must stay where it is cited.
        let sections = sections(view);
        let is_possible = |&(item, blank): &(usize, Blank)| match (view.item(item), blank) {
            (ViewItem::Step(_), Blank::Rule) => true,
            (ViewItem::Step(node), Blank::Result) => {
                Term::question(&derivation.conclusion(node as usize)).is_some()
            }
            (ViewItem::Step(_), Blank::Derivation) => {
                view.size(item) <= MOST_MISSING
                    && (item..view.end(item)).all(|inner| sections.binary_search(&inner).is_err())
            }
            _ => false,
        };
        let possible = || {
            (0..view.len())
                .flat_map(|item| self.kinds.iter().map(move |&blank| (item, blank)))
                .filter(is_possible)
        };
        let mut chosen: Vec<_> = possible()
            .filter(|&place| self.random_rank(place) % 100 < self.percent.into())
            .collect();
        if chosen.is_empty() {
            chosen.extend(possible().min_by_key(|&place| self.random_rank(place)));
        }
        let missing = chosen.iter().filter(|(_, blank)| is_tree && *blank == Blank::Derivation);
        let inside: Vec<_> = missing.flat_map(|&(item, _)| item..view.end(item)).collect();
        chosen.extend(
            inside.into_iter().flat_map(|item| [(item, Blank::Rule), (item, Blank::Result)]),
        );
        chosen.sort_by_key(|&(item, _)| item);
        Blanks(chosen)
    }

    /// SplitMix64, written out so that a seed gives the same exercise in every release.
    fn random_rank(&self, (item, blank): (usize, Blank)) -> u64 {
        let mix = |z: u64| {
            let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            z ^ z >> 31
        };
        mix(mix(self.seed)
            .wrapping_add((3 * item as u64 + blank as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)))
    }
}
