//! The table of an LR method, and its conflicts. A cell is worked out when it is asked for.

use std::rc::Rc;

use smallvec::SmallVec;

use super::conflict::{Conflict, ConflictingAction};
use super::item_sets::{ItemSet, LrItem, Slot, item_sets};
use super::lookaheads::{LrState, LrStates};
use super::method::ParsingMethod;
use super::precedence::{PrecedenceTable, Resolution};
use super::sets::FirstFollowSets;
use super::terminal_set::TerminalSet;
use crate::grammar::budget::WorkBudget;
use crate::grammar::model::SymbolId;
use crate::source::Diagnostic;

const TASK: &str = "building the LR table";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LrAction {
    Shift(usize),
    Reduce(usize),
    Accept,
}

/// The actions for one state and lookahead: the shift, and then the reductions in their order.
pub type LrCell = SmallVec<[LrAction; 2]>;

/// The conflicts of a table, counted as bison does.
#[derive(Clone, Copy, Default)]
pub struct LrConflictCounts {
    /// The cells with a shift and a reduction.
    pub shift_reduce: usize,
    /// The reductions beyond the first in each cell.
    pub reduce_reduce: usize,
    /// The cells that precedence has left with at most one action.
    pub resolved: usize,
}

pub struct LrAutomaton<'s> {
    pub sets: &'s FirstFollowSets<'s>,
    pub method: ParsingMethod,
    cores: Rc<[ItemSet]>,
    states: Vec<LrState>,
    lookahead_sets: Vec<TerminalSet>,
    /// For each state, the state and the symbol that first led to it.
    predecessors: Vec<Option<(usize, SymbolId)>>,
    all_terminals: TerminalSet,
    only_end: TerminalSet,
    precedence: PrecedenceTable<'s>,
}

impl<'s> LrAutomaton<'s> {
    pub fn new(
        sets: &'s FirstFollowSets<'s>,
        method: ParsingMethod,
        fuel: u64,
    ) -> Result<Self, Diagnostic> {
        let budget = &mut WorkBudget::new(fuel, TASK);
        Self::from_cores(sets, item_sets(sets, budget)?.into(), method, budget)
    }

    /// The automaton of another method for the same grammar.
    pub fn with_method(&self, method: ParsingMethod, fuel: u64) -> Result<Self, Diagnostic> {
        Self::from_cores(self.sets, self.cores.clone(), method, &mut WorkBudget::new(fuel, TASK))
    }

    fn from_cores(
        sets: &'s FirstFollowSets<'s>,
        cores: Rc<[ItemSet]>,
        method: ParsingMethod,
        budget: &mut WorkBudget,
    ) -> Result<Self, Diagnostic> {
        let grammar = sets.grammar;
        let LrStates { states, lookahead_sets, .. } = LrStates::new(sets, &cores, method, budget)?;
        let mut this = Self {
            sets,
            method,
            cores,
            states,
            lookahead_sets,
            predecessors: Vec::new(),
            all_terminals: (0..=grammar.end).collect(),
            only_end: TerminalSet::of(grammar.end),
            precedence: PrecedenceTable::new(grammar),
        };
        for state in 0..this.state_count() {
            let reductions = this.core(state).complete.len();
            budget.spend(reductions * this.contested_lookaheads(state).len())?;
        }
        this.keep_reachable_states();
        Ok(this)
    }

    /// Precedence may remove the only shift into a state. Bison then drops it, and CUP does not.
    fn keep_reachable_states(&mut self) {
        let keeps_all = self.sets.grammar.precedences.has_lowest;
        let mut numbers = vec![None; self.states.len()];
        let mut kept = vec![0];
        numbers[0] = Some(0);
        self.predecessors = vec![None];
        let mut done = 0;
        while let Some(&state) = kept.get(done) {
            let contested = self.contested_lookaheads(state);
            for (at, &target) in self.states[state].targets.iter().enumerate() {
                let target = target as usize;
                if numbers[target].is_some() {
                    continue;
                }
                let symbol = self.core(state).transitions[at].symbol;
                let is_shifted = || self.cell(state, symbol).contains(&LrAction::Shift(target));
                if keeps_all || !contested.contains(symbol) || is_shifted() {
                    numbers[target] = Some(kept.len() as u32);
                    kept.push(target);
                    self.predecessors.push(Some((done, symbol)));
                }
            }
            done += 1;
        }
        self.states = kept.iter().map(|&old| std::mem::take(&mut self.states[old])).collect();
        for target in self.states.iter_mut().flat_map(|state| &mut state.targets) {
            // No cell shifts to a state that was dropped.
            *target = numbers[*target as usize].unwrap_or_default();
        }
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    fn core(&self, state: usize) -> &ItemSet {
        &self.cores[self.states[state].core]
    }

    fn lookaheads(&self, state: usize, slot: Slot) -> Option<&TerminalSet> {
        self.states[state].lookaheads.get(slot).map(|&id| &self.lookahead_sets[id as usize])
    }

    /// The kernel and then its closure, with lookaheads if the method has them.
    pub fn items(&self, state: usize) -> impl Iterator<Item = (LrItem, Option<&TerminalSet>)> {
        let items = self.core(state).items.iter();
        items.map(move |&(item, slot)| (item, self.lookaheads(state, slot)))
    }

    pub fn goto(&self, state: usize, symbol: SymbolId) -> Option<usize> {
        let at = *self.core(state).transition_on.get(&symbol)?;
        Some(self.states[state].targets[at] as usize)
    }

    /// The action of each complete item, and the lookaheads on which it is taken.
    fn reductions(&self, state: usize) -> impl Iterator<Item = (LrAction, &TerminalSet)> {
        self.core(state).complete.iter().map(move |&(item, slot)| {
            let Some(p) = item.production else { return (LrAction::Accept, &self.only_end) };
            let otherwise = match self.method {
                ParsingMethod::Slr => &self.sets.follow[self.sets.grammar.productions[p].left],
                _ => &self.all_terminals,
            };
            (LrAction::Reduce(p), self.lookaheads(state, slot).unwrap_or(otherwise))
        })
    }

    /// The lookaheads that would have several actions if there were no precedence.
    fn contested_lookaheads(&self, state: usize) -> TerminalSet {
        let reductions = self.reductions(state).map(|(_, lookaheads)| lookaheads);
        TerminalSet::shared_among(reductions.chain([&self.core(state).shifts]))
    }

    /// The actions that precedence leaves. Each reduction in turn meets the shift, while that lasts.
    pub fn cell(&self, state: usize, lookahead: SymbolId) -> LrCell {
        let mut shift = self.goto(state, lookahead);
        let mut cell = LrCell::new();
        let mut is_error = false;
        for (action, _) in self.reductions(state).filter(|(_, set)| set.contains(lookahead)) {
            let resolution = match (action, shift) {
                (LrAction::Reduce(p), Some(_)) => self.precedence.resolve(p, lookahead),
                _ => None,
            };
            match resolution {
                None => cell.push(action),
                Some(Resolution::Shift) => {}
                Some(Resolution::Reduce) => {
                    shift = None;
                    cell.push(action);
                }
                Some(Resolution::Error) => (shift, is_error) = (None, true),
            }
        }
        if let Some(target) = shift {
            cell.insert(0, LrAction::Shift(target));
        }
        if is_error && cell.len() == 1 { LrCell::new() } else { cell }
    }

    fn contested_cells(&self) -> impl Iterator<Item = (usize, SymbolId, LrCell)> {
        (0..self.states.len()).flat_map(move |state| {
            let lookaheads = Vec::from_iter(self.contested_lookaheads(state).iter());
            lookaheads.into_iter().map(move |x| (state, x, self.cell(state, x)))
        })
    }

    pub fn conflict_counts(&self) -> LrConflictCounts {
        let mut counts = LrConflictCounts::default();
        for (_, _, cell) in self.contested_cells() {
            let reductions = cell.iter().filter(|it| matches!(it, LrAction::Reduce(_))).count();
            counts.shift_reduce += usize::from(0 < reductions && reductions < cell.len());
            counts.reduce_reduce += reductions.saturating_sub(1);
            counts.resolved += usize::from(cell.len() < 2);
        }
        counts
    }

    pub fn conflicts(&self) -> impl Iterator<Item = Conflict> {
        let crowded = self.contested_cells().filter(|(_, _, cell)| cell.len() > 1);
        crowded.map(|(state, lookahead, _)| self.conflict(state, lookahead))
    }

    /// The explanation of a cell that has several actions.
    pub fn conflict(&self, state: usize, lookahead: SymbolId) -> Conflict {
        let shifting = |(item, _): (LrItem, _)| {
            item.production.filter(|_| item.next_symbol(self.sets.grammar) == Some(lookahead))
        };
        let choice = |action| match action {
            LrAction::Shift(_) => {
                self.items(state).find_map(shifting).map(ConflictingAction::Shift)
            }
            LrAction::Reduce(p) => Some(ConflictingAction::Reduce(p)),
            LrAction::Accept => Some(ConflictingAction::Accept),
        };
        let path = std::iter::successors(self.predecessors[state], |it| self.predecessors[it.0]);
        let mut before = Vec::from_iter(path.map(|(_, symbol)| symbol));
        before.reverse();
        let choices = self.cell(state, lookahead).into_iter().filter_map(choice).collect();
        Conflict { method: self.method, row: state, lookahead, before, choices }
    }
}
