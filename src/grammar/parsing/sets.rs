//! Nullable, FIRST and FOLLOW, and which symbols are of any use.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::shortest::ShortestDerivations;
use super::terminal_set::TerminalSet;
use crate::grammar::model::{Grammar, Production, SymbolId};

/// FIRST and FOLLOW of each symbol, with the other facts that the parsers are built from.
pub struct FirstFollowSets<'g> {
    pub grammar: &'g Grammar,
    pub shortest: ShortestDerivations<'g>,
    pub first: Vec<TerminalSet>,
    pub follow: Vec<TerminalSet>,
}

/// Grows the sets until each holds those that flow into it.
pub fn propagate(sets: &mut [TerminalSet], flows: &[(usize, usize)]) {
    let mut onward = vec![Vec::new(); sets.len()];
    flows.iter().for_each(|&(from, to)| onward[from].push(to));
    let mut worklist: std::collections::VecDeque<_> = (0..sets.len()).collect();
    let mut is_waiting = vec![true; sets.len()];
    while let Some(from) = worklist.pop_front() {
        is_waiting[from] = false;
        let set = sets[from].clone();
        for &to in &onward[from] {
            if sets[to].union_with(&set) && !std::mem::replace(&mut is_waiting[to], true) {
                worklist.push_back(to);
            }
        }
    }
}

/// The groups of symbols that reach each other, or themselves, along `edges`.
pub fn cycles(edges: impl IntoIterator<Item = (SymbolId, SymbolId)>) -> Vec<Vec<SymbolId>> {
    let graph = DiGraph::<(), (), usize>::from_edges(edges);
    let groups = kosaraju_scc(&graph).into_iter();
    let cyclic = groups.filter(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]));
    cyclic.map(|group| group.into_iter().map(|node| node.index()).collect()).collect()
}

impl<'g> FirstFollowSets<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let own = |symbol| {
            if grammar.is_terminal(symbol) {
                TerminalSet::of(symbol)
            } else {
                TerminalSet::default()
            }
        };
        let mut first: Vec<_> = (0..grammar.symbols.len()).map(own).collect();
        let mut follow = vec![TerminalSet::default(); grammar.symbols.len()];
        let mut sets = Self {
            grammar,
            shortest: ShortestDerivations::new(grammar),
            first: Vec::new(),
            follow: Vec::new(),
        };
        let productive = grammar
            .productions
            .iter()
            .filter(|production| sets.shortest.total_length(&production.right).is_some());
        let flows = productive.flat_map(|production| {
            sets.left_corners(&production.right).iter().map(|&x| (x, production.left))
        });
        propagate(&mut first, &Vec::from_iter(flows));

        follow[grammar.start] = TerminalSet::of(grammar.end);
        let mut flows = Vec::new();
        for (_, production) in sets.useful_productions() {
            let mut after = TerminalSet::default();
            let mut is_last = true;
            for &x in production.right.iter().rev() {
                follow[x].union_with(&after);
                flows.extend(is_last.then_some((production.left, x)));
                if !sets.is_nullable(x) {
                    (after, is_last) = (TerminalSet::default(), false);
                }
                after.union_with(&first[x]);
            }
        }
        propagate(&mut follow, &flows);
        (sets.first, sets.follow) = (first, follow);
        sets
    }

    pub fn is_nullable(&self, symbol: SymbolId) -> bool {
        self.shortest.length[symbol] == Some(0)
    }

    pub fn are_nullable(&self, symbols: &[SymbolId]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// The symbols that a derivation from `symbols` can begin with: up to the first that is not
    /// nullable.
    pub fn left_corners<'s>(&self, symbols: &'s [SymbolId]) -> &'s [SymbolId] {
        symbols
            .iter()
            .position(|&symbol| !self.is_nullable(symbol))
            .map_or(symbols, |last| &symbols[..=last])
    }

    /// FIRST(`symbols` `after`)
    pub fn first_of(&self, symbols: &[SymbolId], after: &TerminalSet) -> TerminalSet {
        let mut first =
            if self.are_nullable(symbols) { after.clone() } else { TerminalSet::default() };
        self.left_corners(symbols)
            .iter()
            .for_each(|&symbol| _ = first.union_with(&self.first[symbol]));
        first
    }

    /// Whether it occurs in the tree of some sentence.
    pub fn is_useful(&self, production: &Production) -> bool {
        self.shortest.context_length(production.left).is_some()
            && self.shortest.total_length(&production.right).is_some()
    }

    pub fn useful_productions(&self) -> impl Iterator<Item = (usize, &'g Production)> {
        self.grammar
            .productions
            .iter()
            .enumerate()
            .filter(|(_, production)| self.is_useful(production))
    }

    /// For each symbol, its productions that are of any use.
    pub fn useful_alternatives(&self) -> Vec<Vec<usize>> {
        let mut alternatives = vec![Vec::new(); self.grammar.symbols.len()];
        self.useful_productions().for_each(|(p, production)| alternatives[production.left].push(p));
        alternatives
    }

    /// The groups of nonterminals with `A ⇒⁺ A α`.
    pub fn left_recursive_groups(&self) -> Vec<Vec<SymbolId>> {
        cycles(self.useful_productions().flat_map(|(_, production)| {
            self.left_corners(&production.right).iter().map(|&x| (production.left, x))
        }))
    }

    /// The nonterminals with `A ⇒⁺ A`.
    pub fn cyclic_nonterminals(&self) -> Vec<SymbolId> {
        let alone = |(_, production): (usize, &'g Production)| {
            let solid: Vec<_> =
                production.right.iter().copied().filter(|&x| !self.is_nullable(x)).collect();
            let candidates = if solid.is_empty() {
                production.right.clone()
            } else {
                Vec::from_iter((solid.len() == 1).then(|| solid[0]))
            };
            candidates.into_iter().map(|x| (production.left, x))
        };
        cycles(self.useful_productions().flat_map(alone)).concat()
    }
}
