//! The states of each LR method: LR(0) item sets, with the lookaheads that the method gives them.

use smallvec::SmallVec;

use super::item_sets::{ITEM_COST, ItemSet};
use super::method::ParsingMethod;
use super::sets::{FirstFollowSets, propagate};
use super::terminal_set::TerminalSet;
use crate::grammar::budget::WorkBudget;
use crate::runtime::FastMap;
use crate::source::Diagnostic;

/// An index into [`LrStates::lookahead_sets`].
type SetId = u32;

#[derive(Default)]
pub struct LrState {
    /// The number of its item set.
    pub core: usize,
    /// For each slot of the item set. LR(0) and SLR have none.
    pub lookaheads: Vec<SetId>,
    /// For each transition of the item set, the state that it leads to.
    pub targets: Vec<u32>,
}

#[derive(Default)]
pub struct LrStates {
    pub states: Vec<LrState>,
    /// Few sets differ, so the states share them.
    pub lookahead_sets: Vec<TerminalSet>,
    set_ids: FastMap<TerminalSet, SetId>,
}

impl LrStates {
    pub fn new(
        sets: &FirstFollowSets,
        cores: &[ItemSet],
        method: ParsingMethod,
        budget: &mut WorkBudget,
    ) -> Result<Self, Diagnostic> {
        match method {
            ParsingMethod::Lr1 => Self::canonical(sets, cores, budget),
            ParsingMethod::Lalr => Self::lalr(sets, cores, budget),
            _ => Ok(Self::without_lookaheads(cores)),
        }
    }

    fn intern(&mut self, set: &TerminalSet) -> SetId {
        if let Some(&id) = self.set_ids.get(set) {
            return id;
        }
        let id = self.lookahead_sets.len() as SetId;
        self.lookahead_sets.push(set.clone());
        self.set_ids.insert(set.clone(), id);
        id
    }

    fn without_lookaheads(cores: &[ItemSet]) -> Self {
        let state = |(core, set): (usize, &ItemSet)| LrState {
            core,
            lookaheads: Vec::new(),
            targets: set.transitions.iter().map(|transition| transition.target as u32).collect(),
        };
        Self { states: cores.iter().enumerate().map(state).collect(), ..Self::default() }
    }

    /// One state for each item set. Lookaheads spread within the sets and along the transitions.
    fn lalr(
        sets: &FirstFollowSets,
        cores: &[ItemSet],
        budget: &mut WorkBudget,
    ) -> Result<Self, Diagnostic> {
        let mut slots = Vec::new();
        let mut first_slots = Vec::new();
        for set in cores {
            first_slots.push(slots.len());
            slots.extend_from_slice(&set.spontaneous);
        }
        slots[0].insert(sets.grammar.end);
        let mut flows = Vec::new();
        for (set, &first) in cores.iter().zip(&first_slots) {
            flows.extend(set.flows.iter().map(|&(from, to)| (first + from, first + to)));
            for transition in &set.transitions {
                let sources = transition.sources.iter().map(|&from| first + from);
                flows.extend(sources.zip(first_slots[transition.target]..));
            }
        }
        budget.spend((slots.len() + flows.len()) * TerminalSet::cost(sets.grammar))?;
        propagate(&mut slots, &flows);
        let mut this = Self::without_lookaheads(cores);
        for (core, (set, first)) in cores.iter().zip(first_slots).enumerate() {
            let own = &slots[first..first + set.spontaneous.len()];
            this.states[core].lookaheads = own.iter().map(|set| this.intern(set)).collect();
        }
        Ok(this)
    }

    /// One state for each item set and each choice of lookaheads that its kernel can have.
    fn canonical(
        sets: &FirstFollowSets,
        cores: &[ItemSet],
        budget: &mut WorkBudget,
    ) -> Result<Self, Diagnostic> {
        let mut this = Self::default();
        let end = this.intern(&TerminalSet::of(sets.grammar.end));
        this.states.push(LrState { lookaheads: vec![end], ..LrState::default() });
        let mut numbers = vec![FastMap::<SmallVec<[SetId; 4]>, u32>::default(); cores.len()];
        let mut done = 0;
        while let Some(state) = this.states.get(done) {
            let set = &cores[state.core];
            budget.spend(set.items.len() * ITEM_COST)?;
            let slots = this.closure(set, &state.lookaheads, sets, budget)?;
            let lookaheads = Vec::from_iter(slots.iter().map(|set| this.intern(set)));
            let mut targets = Vec::with_capacity(set.transitions.len());
            for transition in &set.transitions {
                let core = transition.target;
                let kernel = transition.sources.iter().map(|&slot| lookaheads[slot]).collect();
                targets.push(*numbers[core].entry(kernel).or_insert_with_key(|kernel| {
                    this.states.push(LrState {
                        core,
                        lookaheads: kernel.to_vec(),
                        targets: Vec::new(),
                    });
                    this.states.len() as u32 - 1
                }));
            }
            this.states[done] = LrState { core: this.states[done].core, lookaheads, targets };
            done += 1;
        }
        Ok(this)
    }

    /// The lookaheads in each slot of `set`, given those of its kernel.
    fn closure(
        &self,
        set: &ItemSet,
        kernel: &[SetId],
        sets: &FirstFollowSets,
        budget: &mut WorkBudget,
    ) -> Result<Vec<TerminalSet>, Diagnostic> {
        let mut slots = set.spontaneous.clone();
        for (slot, &id) in slots.iter_mut().zip(kernel) {
            slot.union_with(&self.lookahead_sets[id as usize]);
        }
        // The flows are mostly in the right order, so few rounds are needed.
        let mut grew = true;
        while std::mem::take(&mut grew) {
            budget.spend((slots.len() + set.flows.len()) * TerminalSet::cost(sets.grammar))?;
            for &(from, to) in &set.flows {
                if let Ok([from, to]) = slots.get_disjoint_mut([from, to]) {
                    grew |= to.union_with(from);
                }
            }
        }
        Ok(slots)
    }
}
