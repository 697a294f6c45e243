//! The table of a predictive parser.

use super::conflict::{Conflict, ConflictingAction};
use super::method::ParsingMethod;
use super::sets::FirstFollowSets;
use super::terminal_set::TerminalSet;
use crate::grammar::model::SymbolId;

/// For each nonterminal, its productions and the lookaheads that select them.
pub struct LlTable(Vec<Vec<(usize, TerminalSet)>>);

/// How many cells have a conflict of each kind.
#[derive(Clone, Copy, Default)]
pub struct LlConflictCounts {
    pub first_first: usize,
    pub first_follow: usize,
}

impl LlTable {
    pub fn new(sets: &FirstFollowSets) -> Self {
        let mut rows = vec![Vec::new(); sets.grammar.symbols.len()];
        for (p, production) in sets.useful_productions() {
            let lookaheads = sets.first_of(&production.right, &sets.follow[production.left]);
            rows[production.left].push((p, lookaheads));
        }
        Self(rows)
    }

    /// The productions of `nonterminal`, each with the lookaheads that select it.
    pub fn row(&self, nonterminal: SymbolId) -> &[(usize, TerminalSet)] {
        &self.0[nonterminal]
    }

    pub fn cell(&self, nonterminal: SymbolId, lookahead: SymbolId) -> impl Iterator<Item = usize> {
        let row = self.0[nonterminal].iter();
        row.filter(move |(_, lookaheads)| lookaheads.contains(lookahead)).map(|(p, _)| *p)
    }

    /// The lookaheads for which `nonterminal` has a production.
    pub fn lookaheads(&self, nonterminal: SymbolId) -> TerminalSet {
        let mut all = TerminalSet::default();
        self.0[nonterminal].iter().for_each(|(_, lookaheads)| _ = all.union_with(lookaheads));
        all
    }

    /// The lookaheads for which `nonterminal` has several productions.
    fn contested_lookaheads(&self, nonterminal: SymbolId) -> TerminalSet {
        TerminalSet::shared_among(self.0[nonterminal].iter().map(|(_, lookaheads)| lookaheads))
    }

    pub fn conflict_counts(&self, sets: &FirstFollowSets) -> LlConflictCounts {
        let mut counts = LlConflictCounts::default();
        for nonterminal in sets.grammar.nonterminals() {
            let mut from_follow = TerminalSet::default();
            for (p, lookaheads) in self.row(nonterminal) {
                let right = &sets.grammar.productions[*p].right;
                if sets.are_nullable(right) {
                    let first = sets.first_of(right, &TerminalSet::default());
                    lookaheads
                        .iter()
                        .filter(|&x| !first.contains(x))
                        .for_each(|x| from_follow.insert(x));
                }
            }
            let contested = self.contested_lookaheads(nonterminal);
            let first_follow = contested.intersection(&from_follow).len();
            counts.first_follow += first_follow;
            counts.first_first += contested.len() - first_follow;
        }
        counts
    }

    pub fn conflicts(&self, sets: &FirstFollowSets) -> impl Iterator<Item = Conflict> {
        sets.grammar.nonterminals().flat_map(move |row| {
            let contested = Vec::from_iter(self.contested_lookaheads(row).iter());
            contested.into_iter().map(move |lookahead| Conflict {
                method: ParsingMethod::Ll1,
                row,
                lookahead,
                before: sets.shortest.context(row).0,
                choices: self.cell(row, lookahead).map(ConflictingAction::Expand).collect(),
            })
        })
    }
}
