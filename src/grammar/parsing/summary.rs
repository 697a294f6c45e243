//! The size and the conflicts of a parsing table, and the classes that follow from them.

use super::conflict::Conflict;
use super::ll::LlTable;
use super::lr::LrAutomaton;
use super::method::ParsingMethod;
use super::sets::FirstFollowSets;
use crate::source::Diagnostic;
use crate::source::wording::{group_digits, join_list};

/// At most this many conflicts of one table are kept. All are counted.
const MAX_LISTED: usize = 100;
/// The LR(1) table gets only a part of the fuel, so that the other answers do not wait long for it.
const LR1_SHARE: u64 = 4;

pub struct TableSummary {
    /// `None` for LL(1).
    pub states: Option<usize>,
    pub conflicts: Vec<Conflict>,
    /// Whether there are more conflicts than those.
    pub has_more: bool,
    /// The two kinds of conflict that the method can have, and the number of each.
    pub counts: [(&'static str, usize); 2],
    /// The number of conflicts that precedence settles.
    pub resolved: usize,
}

impl TableSummary {
    pub fn of_ll(sets: &FirstFollowSets, table: &LlTable) -> Self {
        let counts = table.conflict_counts(sets);
        let counts = [("FIRST/FIRST", counts.first_first), ("FIRST/FOLLOW", counts.first_follow)];
        Self::new(counts, table.conflicts(sets))
    }

    pub fn of_lr(automaton: &LrAutomaton) -> Self {
        let all = automaton.conflict_counts();
        let counts = [("shift/reduce", all.shift_reduce), ("reduce/reduce", all.reduce_reduce)];
        Self {
            states: Some(automaton.state_count()),
            resolved: all.resolved,
            ..Self::new(counts, automaton.conflicts())
        }
    }

    fn new(counts: [(&'static str, usize); 2], all: impl Iterator<Item = Conflict>) -> Self {
        let has_any = counts.iter().any(|(_, number)| *number > 0);
        let mut conflicts = Vec::from_iter(all.take(if has_any { MAX_LISTED + 1 } else { 0 }));
        let has_more = conflicts.len() > MAX_LISTED;
        conflicts.truncate(MAX_LISTED);
        Self { states: None, conflicts, has_more, counts, resolved: 0 }
    }

    /// `2 shift/reduce and 1 reduce/reduce conflicts`
    pub fn counts_in_words(&self) -> String {
        let present = self.counts.iter().filter(|(_, number)| *number > 0);
        let kinds = present.map(|(kind, number)| format!("{} {kind}", group_digits(number)));
        let total: usize = self.counts.iter().map(|(_, number)| number).sum();
        let noun = if total == 1 { "conflict" } else { "conflicts" };
        format!("{} {noun}", join_list(&Vec::from_iter(kinds), "and"))
    }
}

/// The table of each method, in the order of [`ParsingMethod::ALL`]. `Err` is for a lack of fuel.
pub struct ParserClasses([Result<TableSummary, Diagnostic>; 5]);

impl ParserClasses {
    pub fn new(sets: &FirstFollowSets, fuel: u64) -> Self {
        let lalr = LrAutomaton::new(sets, ParsingMethod::Lalr, fuel);
        let lalr = lalr.as_ref().map_err(Clone::clone);
        let summary =
            |method, fuel| Ok(TableSummary::of_lr(&lalr.clone()?.with_method(method, fuel)?));
        Self(ParsingMethod::ALL.map(|(_, method)| match method {
            ParsingMethod::Ll1 => Ok(TableSummary::of_ll(sets, &LlTable::new(sets))),
            ParsingMethod::Lalr => lalr.clone().map(TableSummary::of_lr),
            ParsingMethod::Lr1 => summary(method, fuel / LR1_SHARE),
            _ => summary(method, fuel),
        }))
    }

    pub fn table(&self, method: ParsingMethod) -> Option<&TableSummary> {
        self.0[method as usize].as_ref().ok()
    }

    /// Whether the method suits the grammar, if that is known.
    pub fn verdict(&self, method: ParsingMethod) -> Option<bool> {
        match self.table(method) {
            Some(table) => Some(table.conflicts.is_empty()),
            // Merging states never removes a conflict.
            None if method == ParsingMethod::Lr1 => {
                self.verdict(ParsingMethod::Lalr).filter(|&it| it)
            }
            None => None,
        }
    }

    /// The first limit that was passed. LR(1) is left out, because few real grammars have a small table.
    pub fn limit(&self) -> Option<&Diagnostic> {
        self.0[..ParsingMethod::Lr1 as usize].iter().find_map(|table| table.as_ref().err())
    }
}
