//! The textbook LR constructions, and the shift/reduce parser that they drive.
//!
//! One construction gives all three. LR(1) tells states apart by their items and lookaheads.
//! LALR tells them apart by their items, and revisits a state whose lookaheads grew. SLR has
//! those states too, and reduces on FOLLOW.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::conflict::{Conflict, ConflictingAction};
use super::method::ParsingMethod;
use super::scanner::Sentence;
use super::sets::{FirstFollowSets, TerminalSet};
use crate::grammar::budget::WorkBudget;
use crate::grammar::model::SymbolId;
use crate::source::Diagnostic;

/// `A → α • β`. The production `S′ → S` has no number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LrItem {
    pub production: Option<usize>,
    pub dot: usize,
}

#[derive(Default)]
pub struct LrState {
    /// The kernel, then its closure.
    pub items: Vec<(LrItem, TerminalSet)>,
    kernel: usize,
    pub transitions: BTreeMap<SymbolId, usize>,
    /// The state and the symbol that first led here.
    from: Option<(usize, SymbolId)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LrAction {
    Shift(usize),
    Reduce(usize),
    Accept,
}

pub struct LrAutomaton<'s> {
    pub sets: &'s FirstFollowSets<'s>,
    pub method: ParsingMethod,
    pub states: Vec<LrState>,
    /// For each state, its actions in the order of their lookaheads.
    actions: Vec<Vec<(SymbolId, LrAction)>>,
}

impl<'s> LrAutomaton<'s> {
    pub fn new(
        sets: &'s FirstFollowSets<'s>,
        method: ParsingMethod,
        fuel: u64,
    ) -> Result<Self, Diagnostic> {
        let budget = &mut WorkBudget::new(fuel, "building the LR table");
        let first = (LrItem { production: None, dot: 0 }, TerminalSet::of(sets.grammar.end));
        let states = vec![LrState { items: vec![first], kernel: 1, ..LrState::default() }];
        let mut this = Self { sets, method, states, actions: Vec::new() };
        let alternatives = sets.useful_alternatives();
        let mut numbers = HashMap::new();
        let mut worklist = BTreeSet::from([0]);
        while let Some(state) = worklist.pop_first() {
            this.compute_closure(state, &alternatives, budget)?;
            for (symbol, kernel) in this.successors(state) {
                let kept = |set: &TerminalSet| {
                    if method == ParsingMethod::Lr1 { set.clone() } else { TerminalSet::default() }
                };
                let key: BTreeMap<_, _> =
                    kernel.iter().map(|(item, set)| (*item, kept(set))).collect();
                let next = *numbers.entry(key).or_insert(this.states.len());
                this.states[state].transitions.insert(symbol, next);
                if let Some(known) = this.states.get_mut(next) {
                    let arriving: HashMap<_, _> = kernel.into_iter().collect();
                    let each = known.items[..known.kernel].iter_mut();
                    let grew = each
                        .fold(false, |grew, (item, set)| set.union_with(&arriving[item]) | grew);
                    worklist.extend(grew.then_some(next));
                } else {
                    this.states.push(LrState {
                        kernel: kernel.len(),
                        items: kernel,
                        from: Some((state, symbol)),
                        ..LrState::default()
                    });
                    worklist.insert(next);
                }
            }
        }
        this.actions = this
            .states
            .iter()
            .map(|state| this.action_row(state, budget))
            .collect::<Result<_, _>>()?;
        Ok(this)
    }

    pub fn right(&self, item: LrItem) -> &'s [SymbolId] {
        let grammar = self.sets.grammar;
        item.production
            .map_or(std::slice::from_ref(&grammar.start), |p| &grammar.productions[p].right)
    }

    fn compute_closure(
        &mut self,
        state: usize,
        alternatives: &[Vec<usize>],
        budget: &mut WorkBudget,
    ) -> Result<(), Diagnostic> {
        let mut items = std::mem::take(&mut self.states[state].items);
        items.truncate(self.states[state].kernel);
        let mut firsts = HashMap::new();
        let mut worklist = BTreeSet::from_iter(0..items.len());
        while let Some(at) = worklist.pop_first() {
            let (item, lookaheads) = &items[at];
            let [next, rest @ ..] = &self.right(*item)[item.dot..] else { continue };
            let lookaheads = self.sets.first_of(rest, lookaheads);
            let first = *firsts.entry(*next).or_insert(items.len());
            budget.spend((1 + alternatives[*next].len()) * (20 + self.sets.grammar.end / 32))?;
            for (at, &p) in (first..).zip(&alternatives[*next]) {
                if at == items.len() {
                    items.push((LrItem { production: Some(p), dot: 0 }, TerminalSet::default()));
                }
                if items[at].1.union_with(&lookaheads) {
                    worklist.insert(at);
                }
            }
        }
        self.states[state].items = items;
        Ok(())
    }

    /// The kernel after each symbol, in the order of the items, which numbers the states as textbooks do.
    fn successors(&self, state: usize) -> Vec<(SymbolId, Vec<(LrItem, TerminalSet)>)> {
        let mut kernels = Vec::new();
        let mut places = HashMap::new();
        for (item, lookaheads) in &self.states[state].items {
            if let Some(&symbol) = self.right(*item).get(item.dot) {
                let at = *places.entry(symbol).or_insert(kernels.len());
                kernels.extend((at == kernels.len()).then(|| (symbol, Vec::new())));
                kernels[at].1.push((LrItem { dot: item.dot + 1, ..*item }, lookaheads.clone()));
            }
        }
        kernels
    }

    fn action_row(
        &self,
        state: &LrState,
        budget: &mut WorkBudget,
    ) -> Result<Vec<(SymbolId, LrAction)>, Diagnostic> {
        let grammar = self.sets.grammar;
        let shifts = state
            .transitions
            .range(..grammar.end)
            .map(|(&symbol, &next)| (symbol, LrAction::Shift(next)));
        let mut row: Vec<_> = shifts.collect();
        let mut complete: Vec<_> =
            state.items.iter().filter(|(item, _)| item.dot == self.right(*item).len()).collect();
        complete.sort_by_key(|(item, _)| *item);
        for (item, lookaheads) in complete {
            let lookaheads = match (self.method, item.production) {
                (ParsingMethod::Slr, Some(p)) => &self.sets.follow[grammar.productions[p].left],
                _ => lookaheads,
            };
            let before = row.len();
            row.extend(lookaheads.iter().map(|symbol| {
                (symbol, item.production.map_or(LrAction::Accept, LrAction::Reduce))
            }));
            budget.spend(4 * (row.len() - before))?;
        }
        row.sort_by_key(|(symbol, _)| *symbol);
        Ok(row)
    }

    pub fn cell(&self, state: usize, lookahead: SymbolId) -> impl Iterator<Item = LrAction> {
        let row = &self.actions[state];
        let from = &row[row.partition_point(|(symbol, _)| *symbol < lookahead)..];
        from.iter().take_while(move |(symbol, _)| *symbol == lookahead).map(|(_, action)| *action)
    }

    pub fn conflicts(&self) -> impl Iterator<Item = Conflict> {
        let cells = self.actions.iter().enumerate().flat_map(|(state, row)| {
            row.chunk_by(|a, b| a.0 == b.0).map(move |cell| (state, cell))
        });
        cells.filter(|(_, cell)| cell.len() > 1).map(|(row, cell)| {
            let lookahead = cell[0].0;
            let shifting = |(item, _): &(LrItem, _)| {
                item.production.filter(|_| self.right(*item).get(item.dot) == Some(&lookahead))
            };
            let choice = |(_, action): &(_, LrAction)| match *action {
                LrAction::Shift(_) => {
                    self.states[row].items.iter().find_map(shifting).map(ConflictingAction::Shift)
                }
                LrAction::Reduce(p) => Some(ConflictingAction::Reduce(p)),
                LrAction::Accept => Some(ConflictingAction::Accept),
            };
            let path =
                std::iter::successors(self.states[row].from, |&(state, _)| self.states[state].from);
            let mut before: Vec<_> = path.map(|(_, symbol)| symbol).collect();
            before.reverse();
            Conflict {
                method: self.method,
                row,
                lookahead,
                before,
                choices: cell.iter().filter_map(choice).collect(),
            }
        })
    }

    /// Parses with a table that has no conflict. `observe` sees each action and the token that is next.
    pub fn parse(
        &self,
        sentence: &Sentence,
        mut observe: impl FnMut(LrAction, usize) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let mut stack = vec![0];
        let mut next = 0;
        loop {
            let state = stack[stack.len() - 1];
            let action = self.cell(state, sentence.tokens[next].symbol).next();
            let action = action.ok_or_else(|| {
                sentence.unexpected(next, self.actions[state].iter().map(|(symbol, _)| *symbol))
            })?;
            observe(action, next)?;
            match action {
                LrAction::Accept => return Ok(()),
                LrAction::Shift(state) => {
                    stack.push(state);
                    next += 1;
                }
                LrAction::Reduce(p) => {
                    let production = &self.sets.grammar.productions[p];
                    stack.truncate(stack.len() - production.right.len());
                    stack.push(self.states[stack[stack.len() - 1]].transitions[&production.left]);
                }
            }
        }
    }
}
