//! The collection of LR(0) item sets, which all LR methods share.
//!
//! Each set also records how lookaheads arise in it and pass through it. The items that a closure
//! adds for one nonterminal always have the same lookaheads, so they share one slot for them.

use super::sets::FirstFollowSets;
use super::terminal_set::TerminalSet;
use crate::grammar::budget::WorkBudget;
use crate::grammar::model::{Grammar, SymbolId};
use crate::runtime::FastMap;
use crate::source::Diagnostic;

/// The fuel for one item of one state.
pub const ITEM_COST: usize = 20;

/// `A → α • β`. The production `S′ → S` has no number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LrItem {
    pub production: Option<usize>,
    pub dot: usize,
}

/// The place of a set of lookaheads within a state. Kernel item `i` has slot `i`.
pub type Slot = usize;

pub struct Transition {
    pub symbol: SymbolId,
    pub target: usize,
    /// For each kernel item of the target, the slot whose lookaheads it takes over.
    pub sources: Vec<Slot>,
}

#[derive(Default)]
pub struct ItemSet {
    /// The kernel, then its closure.
    pub items: Vec<(LrItem, Slot)>,
    /// In the order of the items, which numbers the states as textbooks do.
    pub transitions: Vec<Transition>,
    /// The index of each symbol's transition.
    pub transition_on: FastMap<SymbolId, usize>,
    /// The terminals that have a transition.
    pub shifts: TerminalSet,
    /// The items whose dot is at the end, in the order of the productions.
    pub complete: Vec<(LrItem, Slot)>,
    /// For each slot, the lookaheads that it has whatever those of the kernel are.
    pub spontaneous: Vec<TerminalSet>,
    /// Each pair of slots in which the second has all the lookaheads of the first.
    pub flows: Vec<(Slot, Slot)>,
}

impl LrItem {
    pub fn right(self, grammar: &Grammar) -> &[SymbolId] {
        let start = std::slice::from_ref(&grammar.start);
        self.production.map_or(start, |p| &grammar.productions[p].right)
    }

    pub fn next_symbol(self, grammar: &Grammar) -> Option<SymbolId> {
        self.right(grammar).get(self.dot).copied()
    }
}

/// The item sets that can be reached from `S′ → • S`, which is in the first.
pub fn item_sets(
    sets: &FirstFollowSets,
    budget: &mut WorkBudget,
) -> Result<Vec<ItemSet>, Diagnostic> {
    let alternatives = sets.useful_alternatives();
    let mut kernels = vec![vec![LrItem { production: None, dot: 0 }]];
    let mut numbers = FastMap::default();
    let mut all = Vec::new();
    while let Some(kernel) = kernels.get(all.len()) {
        let mut set = closure(sets, &alternatives, kernel);
        budget.spend(set.items.len() * ITEM_COST)?;
        budget.spend(set.spontaneous.len() * TerminalSet::cost(sets.grammar))?;
        for (symbol, mut advanced) in successors(sets.grammar, &set) {
            let kernel = Vec::from_iter(advanced.iter().map(|(item, _)| *item));
            advanced.sort_unstable();
            let key = Vec::from_iter(advanced.iter().map(|(item, _)| *item));
            let target = *numbers.entry(key).or_insert(kernels.len());
            if target == kernels.len() {
                kernels.push(kernel);
            }
            let source = |item: &LrItem| advanced[advanced.partition_point(|it| it.0 < *item)].1;
            let sources = kernels[target].iter().map(source).collect();
            set.transition_on.insert(symbol, set.transitions.len());
            set.transitions.push(Transition { symbol, target, sources });
            if sets.grammar.is_terminal(symbol) {
                set.shifts.insert(symbol);
            }
        }
        all.push(set);
    }
    Ok(all)
}

fn closure(sets: &FirstFollowSets, alternatives: &[Vec<usize>], kernel: &[LrItem]) -> ItemSet {
    let mut set = ItemSet {
        items: kernel.iter().copied().zip(0..).collect(),
        spontaneous: vec![TerminalSet::default(); kernel.len()],
        ..ItemSet::default()
    };
    let mut slots = FastMap::default();
    let mut done = 0;
    while let Some(&(item, slot)) = set.items.get(done) {
        done += 1;
        let Some((&next, rest)) = item.right(sets.grammar)[item.dot..].split_first() else {
            set.complete.push((item, slot));
            continue;
        };
        if sets.grammar.is_terminal(next) {
            continue;
        }
        let inner = *slots.entry(next).or_insert(set.spontaneous.len());
        if inner == set.spontaneous.len() {
            set.spontaneous.push(TerminalSet::default());
            let added = alternatives[next].iter().map(|&p| LrItem { production: Some(p), dot: 0 });
            set.items.extend(added.map(|item| (item, inner)));
        }
        for &symbol in sets.left_corners(rest) {
            set.spontaneous[inner].union_with(&sets.first[symbol]);
        }
        if slot != inner && sets.are_nullable(rest) {
            set.flows.push((slot, inner));
        }
    }
    set.complete.sort_unstable();
    set
}

/// For each symbol after a dot, the items with the dot moved over it, and the slots they had.
fn successors(grammar: &Grammar, set: &ItemSet) -> Vec<(SymbolId, Vec<(LrItem, Slot)>)> {
    let mut kernels = Vec::new();
    let mut places = FastMap::default();
    for &(item, slot) in &set.items {
        let Some(symbol) = item.next_symbol(grammar) else { continue };
        let at = *places.entry(symbol).or_insert(kernels.len());
        if at == kernels.len() {
            kernels.push((symbol, Vec::new()));
        }
        kernels[at].1.push((LrItem { dot: item.dot + 1, ..item }, slot));
    }
    kernels
}
