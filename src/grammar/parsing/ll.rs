//! The table of a predictive parser.

use std::collections::BTreeMap;

use super::conflict::{Conflict, ConflictingAction};
use super::method::ParsingMethod;
use super::sets::FirstFollowSets;
use crate::grammar::budget::WorkBudget;
use crate::grammar::model::SymbolId;
use crate::source::Diagnostic;

/// The productions for each nonterminal and lookahead.
pub struct LlTable(BTreeMap<(SymbolId, SymbolId), Vec<usize>>);

impl LlTable {
    pub fn new(sets: &FirstFollowSets, fuel: u64) -> Result<Self, Diagnostic> {
        let (mut cells, mut budget) =
            (BTreeMap::<_, Vec<_>>::new(), WorkBudget::new(fuel, "building the LL(1) table"));
        for (p, production) in sets.useful_productions() {
            for lookahead in sets.first_of(&production.right, &sets.follow[production.left]).iter()
            {
                budget.spend(30)?;
                cells.entry((production.left, lookahead)).or_default().push(p);
            }
        }
        Ok(Self(cells))
    }

    pub fn cell(&self, nonterminal: SymbolId, lookahead: SymbolId) -> &[usize] {
        self.0.get(&(nonterminal, lookahead)).map_or(&[], Vec::as_slice)
    }

    pub fn row(&self, nonterminal: SymbolId) -> impl Iterator<Item = (SymbolId, &[usize])> {
        let row = self.0.range((nonterminal, 0)..(nonterminal + 1, 0));
        row.map(|(&(_, lookahead), productions)| (lookahead, productions.as_slice()))
    }

    pub fn conflicts(&self, sets: &FirstFollowSets) -> impl Iterator<Item = Conflict> {
        let crowded = self.0.iter().filter(|(_, productions)| productions.len() > 1);
        crowded.map(|(&(row, lookahead), productions)| Conflict {
            method: ParsingMethod::Ll1,
            row,
            lookahead,
            before: sets.shortest.context(row).0,
            choices: productions.iter().copied().map(ConflictingAction::Expand).collect(),
        })
    }
}
