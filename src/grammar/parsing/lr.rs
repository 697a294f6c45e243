//! The textbook LR constructions, and the shift/reduce parser that they drive.
//!
//! One construction gives all three. LR(1) tells states apart by their items and lookaheads.
//! LALR tells them apart by their items, and revisits a state whose lookaheads grew. SLR has
//! those states too, and reduces on FOLLOW.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Method;
use super::conflict::{Choice, Conflict};
use super::scanner::Sentence;
use super::sets::{Sets, Terminals};
use crate::grammar::model::Symbol;
use crate::grammar::work::Work;
use crate::source::Diagnostic;

/// `A → α • β`. The production `S′ → S` has no number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub production: Option<usize>,
    pub dot: usize,
}

#[derive(Default)]
pub struct State {
    /// The kernel, then its closure.
    pub items: Vec<(Item, Terminals)>,
    kernel: usize,
    pub moves: BTreeMap<Symbol, usize>,
    /// The state and the symbol that first led here.
    from: Option<(usize, Symbol)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Shift(usize),
    Reduce(usize),
    Accept,
}

pub struct Automaton<'s> {
    pub sets: &'s Sets<'s>,
    pub method: Method,
    pub states: Vec<State>,
    /// For each state, its actions in the order of their lookaheads.
    actions: Vec<Vec<(Symbol, Action)>>,
}

impl<'s> Automaton<'s> {
    pub fn new(sets: &'s Sets<'s>, method: Method, fuel: u64) -> Result<Self, Diagnostic> {
        let work = &mut Work::new(fuel, "building the LR table");
        let first = (Item { production: None, dot: 0 }, Terminals::of(sets.grammar.end));
        let states = vec![State { items: vec![first], kernel: 1, ..State::default() }];
        let mut this = Self { sets, method, states, actions: Vec::new() };
        let (alternatives, mut numbers) = (sets.useful_alternatives(), HashMap::new());
        let mut waiting = BTreeSet::from([0]);
        while let Some(state) = waiting.pop_first() {
            this.close(state, &alternatives, work)?;
            for (symbol, kernel) in this.successors(state) {
                let kept = |set: &Terminals| {
                    if method == Method::Lr1 { set.clone() } else { Terminals::default() }
                };
                let key: BTreeMap<_, _> =
                    kernel.iter().map(|(item, set)| (*item, kept(set))).collect();
                let next = *numbers.entry(key).or_insert(this.states.len());
                this.states[state].moves.insert(symbol, next);
                if let Some(known) = this.states.get_mut(next) {
                    let arriving: HashMap<_, _> = kernel.into_iter().collect();
                    let each = known.items[..known.kernel].iter_mut();
                    let grew =
                        each.fold(false, |grew, (item, set)| set.absorb(&arriving[item]) | grew);
                    waiting.extend(grew.then_some(next));
                } else {
                    this.states.push(State {
                        kernel: kernel.len(),
                        items: kernel,
                        from: Some((state, symbol)),
                        ..State::default()
                    });
                    waiting.insert(next);
                }
            }
        }
        this.actions =
            this.states.iter().map(|state| this.row(state, work)).collect::<Result<_, _>>()?;
        Ok(this)
    }

    pub fn right(&self, item: Item) -> &'s [Symbol] {
        let grammar = self.sets.grammar;
        item.production
            .map_or(std::slice::from_ref(&grammar.start), |p| &grammar.productions[p].right)
    }

    fn close(
        &mut self,
        state: usize,
        alternatives: &[Vec<usize>],
        work: &mut Work,
    ) -> Result<(), Diagnostic> {
        let mut items = std::mem::take(&mut self.states[state].items);
        items.truncate(self.states[state].kernel);
        let (mut firsts, mut waiting) = (HashMap::new(), BTreeSet::from_iter(0..items.len()));
        while let Some(at) = waiting.pop_first() {
            let (item, lookaheads) = &items[at];
            let [next, rest @ ..] = &self.right(*item)[item.dot..] else { continue };
            let lookaheads = self.sets.first_of(rest, lookaheads);
            let first = *firsts.entry(*next).or_insert(items.len());
            work.spend((1 + alternatives[*next].len()) * (20 + self.sets.grammar.end / 32))?;
            for (at, &p) in (first..).zip(&alternatives[*next]) {
                items.extend(
                    (at == items.len())
                        .then(|| (Item { production: Some(p), dot: 0 }, Terminals::default())),
                );
                waiting.extend(items[at].1.absorb(&lookaheads).then_some(at));
            }
        }
        self.states[state].items = items;
        Ok(())
    }

    /// The kernel after each symbol, in the order of the items, which numbers the states as textbooks do.
    fn successors(&self, state: usize) -> Vec<(Symbol, Vec<(Item, Terminals)>)> {
        let (mut kernels, mut places) = (Vec::new(), HashMap::new());
        for (item, lookaheads) in &self.states[state].items {
            if let Some(&symbol) = self.right(*item).get(item.dot) {
                let at = *places.entry(symbol).or_insert(kernels.len());
                kernels.extend((at == kernels.len()).then(|| (symbol, Vec::new())));
                kernels[at].1.push((Item { dot: item.dot + 1, ..*item }, lookaheads.clone()));
            }
        }
        kernels
    }

    fn row(&self, state: &State, work: &mut Work) -> Result<Vec<(Symbol, Action)>, Diagnostic> {
        let grammar = self.sets.grammar;
        let shifts =
            state.moves.range(..grammar.end).map(|(&symbol, &next)| (symbol, Action::Shift(next)));
        let mut row: Vec<_> = shifts.collect();
        let mut complete: Vec<_> =
            state.items.iter().filter(|(item, _)| item.dot == self.right(*item).len()).collect();
        complete.sort_by_key(|(item, _)| *item);
        for (item, lookaheads) in complete {
            let lookaheads = match (self.method, item.production) {
                (Method::Slr, Some(p)) => &self.sets.follow[grammar.productions[p].left],
                _ => lookaheads,
            };
            let before = row.len();
            row.extend(
                lookaheads
                    .iter()
                    .map(|symbol| (symbol, item.production.map_or(Action::Accept, Action::Reduce))),
            );
            work.spend(4 * (row.len() - before))?;
        }
        row.sort_by_key(|(symbol, _)| *symbol);
        Ok(row)
    }

    pub fn cell(&self, state: usize, lookahead: Symbol) -> impl Iterator<Item = Action> {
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
            let shifting = |(item, _): &(Item, _)| {
                item.production.filter(|_| self.right(*item).get(item.dot) == Some(&lookahead))
            };
            let choice = |(_, action): &(_, Action)| match *action {
                Action::Shift(_) => {
                    self.states[row].items.iter().find_map(shifting).map(Choice::Shift)
                }
                Action::Reduce(p) => Some(Choice::Reduce(p)),
                Action::Accept => Some(Choice::Accept),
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
        mut observe: impl FnMut(Action, usize) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let (mut stack, mut next) = (vec![0], 0);
        loop {
            let state = stack[stack.len() - 1];
            let action = self.cell(state, sentence.tokens[next].symbol).next();
            let action = action.ok_or_else(|| {
                sentence.unexpected(next, self.actions[state].iter().map(|(symbol, _)| *symbol))
            })?;
            observe(action, next)?;
            match action {
                Action::Accept => return Ok(()),
                Action::Shift(state) => {
                    stack.push(state);
                    next += 1;
                }
                Action::Reduce(p) => {
                    let production = &self.sets.grammar.productions[p];
                    stack.truncate(stack.len() - production.right.len());
                    stack.push(self.states[stack[stack.len() - 1]].moves[&production.left]);
                }
            }
        }
    }
}
