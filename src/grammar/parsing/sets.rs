//! Nullable, FIRST and FOLLOW, and which symbols are of any use.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::shortest::Shortest;
use crate::grammar::model::{Grammar, Production, Symbol};

/// A set of terminals.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Terminals(Vec<u64>);

impl Terminals {
    pub fn of(terminal: Symbol) -> Self {
        let mut words = vec![0; terminal / 64 + 1];
        words[terminal / 64] = 1 << (terminal % 64);
        Self(words)
    }

    pub fn contains(&self, terminal: Symbol) -> bool {
        self.0.get(terminal / 64).is_some_and(|word| word >> (terminal % 64) & 1 == 1)
    }

    /// Gives whether the set grew.
    pub fn absorb(&mut self, other: &Self) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let each = self.0.iter_mut().zip(&other.0);
        each.fold(false, |grew, (own, other)| (std::mem::replace(own, *own | other) != *own) | grew)
    }

    pub fn iter(&self) -> impl Iterator<Item = Symbol> {
        let words = self.0.iter().enumerate().filter(|(_, word)| **word != 0);
        words.flat_map(|(at, _)| 64 * at..64 * at + 64).filter(|&terminal| self.contains(terminal))
    }
}

pub struct Sets<'g> {
    pub grammar: &'g Grammar,
    pub shortest: Shortest<'g>,
    pub first: Vec<Terminals>,
    pub follow: Vec<Terminals>,
}

/// Grows the sets until each holds those that flow into it.
fn propagate(sets: &mut [Terminals], flows: &[(Symbol, Symbol)]) {
    let mut onward = vec![Vec::new(); sets.len()];
    flows.iter().for_each(|&(from, to)| onward[from].push(to));
    let mut waiting: std::collections::VecDeque<_> = (0..sets.len()).collect();
    let mut is_waiting = vec![true; sets.len()];
    while let Some(from) = waiting.pop_front() {
        is_waiting[from] = false;
        let set = sets[from].clone();
        for &to in &onward[from] {
            if sets[to].absorb(&set) && !std::mem::replace(&mut is_waiting[to], true) {
                waiting.push_back(to);
            }
        }
    }
}

/// The groups of symbols that reach each other, or themselves, along `edges`.
pub fn cycles(edges: impl IntoIterator<Item = (Symbol, Symbol)>) -> Vec<Vec<Symbol>> {
    let graph = DiGraph::<(), (), usize>::from_edges(edges);
    let groups = kosaraju_scc(&graph).into_iter();
    let cyclic = groups.filter(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]));
    cyclic.map(|group| group.into_iter().map(|node| node.index()).collect()).collect()
}

impl<'g> Sets<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let own = |symbol| {
            if grammar.is_terminal(symbol) { Terminals::of(symbol) } else { Terminals::default() }
        };
        let mut first: Vec<_> = (0..grammar.symbols.len()).map(own).collect();
        let mut follow = vec![Terminals::default(); grammar.symbols.len()];
        let mut sets = Self {
            grammar,
            shortest: Shortest::new(grammar),
            first: Vec::new(),
            follow: Vec::new(),
        };
        let productive = grammar
            .productions
            .iter()
            .filter(|production| sets.shortest.of_all(&production.right).is_some());
        let flows = productive.flat_map(|production| {
            sets.corners(&production.right).iter().map(|&x| (x, production.left))
        });
        propagate(&mut first, &Vec::from_iter(flows));

        follow[grammar.start] = Terminals::of(grammar.end);
        let mut flows = Vec::new();
        for (_, production) in sets.useful() {
            let (mut after, mut is_last) = (Terminals::default(), true);
            for &x in production.right.iter().rev() {
                follow[x].absorb(&after);
                flows.extend(is_last.then_some((production.left, x)));
                if !sets.is_nullable(x) {
                    (after, is_last) = (Terminals::default(), false);
                }
                after.absorb(&first[x]);
            }
        }
        propagate(&mut follow, &flows);
        (sets.first, sets.follow) = (first, follow);
        sets
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.shortest.length[symbol] == Some(0)
    }

    pub fn are_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// Those of `symbols` that only nullable ones stand before.
    pub fn corners<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        symbols
            .iter()
            .position(|&symbol| !self.is_nullable(symbol))
            .map_or(symbols, |last| &symbols[..=last])
    }

    /// FIRST(`symbols` `after`)
    pub fn first_of(&self, symbols: &[Symbol], after: &Terminals) -> Terminals {
        let mut first =
            if self.are_nullable(symbols) { after.clone() } else { Terminals::default() };
        self.corners(symbols).iter().for_each(|&symbol| _ = first.absorb(&self.first[symbol]));
        first
    }

    /// Whether it occurs in the tree of some sentence.
    pub fn is_useful(&self, production: &Production) -> bool {
        self.shortest.around(production.left).is_some()
            && self.shortest.of_all(&production.right).is_some()
    }

    pub fn useful(&self) -> impl Iterator<Item = (usize, &'g Production)> {
        self.grammar
            .productions
            .iter()
            .enumerate()
            .filter(|(_, production)| self.is_useful(production))
    }

    /// For each symbol, its productions that are of any use.
    pub fn useful_alternatives(&self) -> Vec<Vec<usize>> {
        let mut alternatives = vec![Vec::new(); self.grammar.symbols.len()];
        self.useful().for_each(|(p, production)| alternatives[production.left].push(p));
        alternatives
    }

    /// The groups of nonterminals with `A ⇒⁺ A α`.
    pub fn left_recursive(&self) -> Vec<Vec<Symbol>> {
        cycles(self.useful().flat_map(|(_, production)| {
            self.corners(&production.right).iter().map(|&x| (production.left, x))
        }))
    }

    /// The nonterminals with `A ⇒⁺ A`.
    pub fn cyclic(&self) -> Vec<Symbol> {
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
        cycles(self.useful().flat_map(alone)).concat()
    }
}
