//! Whether some tree has a cycle among its attributes.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use super::dependencies::{DependencyGraph, IoGraph};
use crate::grammar::budget::WorkBudget;
use crate::grammar::errors::grammar_error;
use crate::grammar::model::SymbolId;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::parsing::shortest::MAX_EXAMPLE_TOKENS;
use crate::source::Diagnostic;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::clip;

/// A production, and a cycle through it.
pub struct DependencyCycle {
    pub production: usize,
    pub path: String,
}

/// The test for strong non-circularity: one IO graph for each symbol, merged over all its trees. It
/// finds every cycle, and some that no tree has.
pub fn find_merged_cycle(
    sets: &FirstFollowSets,
    fuel: u64,
) -> Result<Option<DependencyCycle>, Diagnostic> {
    let grammar = sets.grammar;
    let mut budget = WorkBudget::new(fuel, "the test for strong non-circularity");
    let uses = right_side_uses(sets);
    let mut io_graphs = vec![IoGraph::new(); grammar.symbols.len()];
    let mut worklist: std::collections::BTreeSet<_> =
        sets.useful_productions().map(|(p, _)| p).collect();
    while let Some(p) = worklist.pop_last() {
        let production = &grammar.productions[p];
        let graph = DependencyGraph::new(grammar, production)
            .with_subtrees(production.right.iter().map(|&x| &io_graphs[x]));
        budget.spend(graph.cost())?;
        if let Some(path) = graph.cycle() {
            return Ok(Some(DependencyCycle { production: p, path }));
        }
        let merged = &mut io_graphs[production.left];
        let known = merged.len();
        merged.extend(graph.io_graph());
        merged.sort_unstable();
        merged.dedup();
        if merged.len() > known {
            worklist.extend(uses[production.left].iter().map(|&(user, _)| user));
        }
    }
    Ok(None)
}

/// For each symbol, the productions and places in which it stands.
fn right_side_uses(sets: &FirstFollowSets) -> Vec<Vec<(usize, usize)>> {
    let mut uses = vec![Vec::new(); sets.grammar.symbols.len()];
    for (p, production) in sets.useful_productions() {
        production.right.iter().enumerate().for_each(|(at, &x)| uses[x].push((p, at)));
    }
    uses
}

/// A cycle, and a shortest input whose tree has it.
pub struct CircularityWitness {
    pub cycle: DependencyCycle,
    pub input: String,
}

impl CircularityWitness {
    pub fn diagnostic(&self, sets: &FirstFollowSets) -> Diagnostic {
        let message = format!("the attributes are circular: {}", clip(&self.cycle.path, 400));
        grammar_error(
            "grammar::circular",
            message,
            sets.grammar.productions[self.cycle.production].span,
        )
        .with_note(format!("the tree of `{}` has this cycle", clip(&self.input, 400)))
    }
}

/// The shortest tree of a symbol that has a certain IO graph.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct ShortestTree {
    length: u64,
    symbol: SymbolId,
    production: Option<usize>,
    children: Vec<usize>,
    io_graph: IoGraph,
}

struct CycleSearch<'s> {
    sets: &'s FirstFollowSets<'s>,
    trees: Vec<ShortestTree>,
    /// The trees of each symbol.
    known: Vec<Vec<usize>>,
    queue: BinaryHeap<Reverse<ShortestTree>>,
    shortest: HashMap<(SymbolId, IoGraph), u64>,
    /// The length of the shortest input with a cycle so far, its tree's children, and the cycle.
    best: Option<(u64, Vec<usize>, DependencyCycle)>,
    budget: WorkBudget,
}

/// Knuth's exact test: finds every IO graph that a symbol can have, from the shortest trees up.
pub fn find_witness(
    sets: &FirstFollowSets,
    fuel: u64,
) -> Result<Option<CircularityWitness>, Diagnostic> {
    let grammar = sets.grammar;
    let uses = right_side_uses(sets);
    let leaf = |symbol| {
        Reverse(ShortestTree {
            length: 1,
            symbol,
            production: None,
            children: Vec::new(),
            io_graph: IoGraph::new(),
        })
    };
    let mut search = CycleSearch {
        sets,
        trees: Vec::new(),
        known: vec![Vec::new(); grammar.symbols.len()],
        queue: (0..grammar.end).map(leaf).collect(),
        shortest: HashMap::new(),
        best: None,
        budget: WorkBudget::new(fuel, "the exact circularity test"),
    };
    for (p, _) in sets.useful_productions().filter(|(_, production)| production.right.is_empty()) {
        search.try_all_subtrees(p, None)?;
    }
    let mut seen = HashSet::new();
    while let Some(Reverse(tree)) = search.queue.pop()
        && search.best.as_ref().is_none_or(|(best, ..)| tree.length < *best)
    {
        if seen.insert((tree.symbol, tree.io_graph.clone())) {
            let symbol = tree.symbol;
            let number = search.trees.len();
            search.trees.push(tree);
            search.known[symbol].push(number);
            uses[symbol]
                .iter()
                .try_for_each(|&(p, at)| search.try_all_subtrees(p, Some((at, number))))?;
        }
    }
    Ok(search.best.take().map(|(_, children, cycle)| {
        let (mut symbols, after) =
            sets.shortest.context(grammar.productions[cycle.production].left);
        let max = symbols.len() + MAX_EXAMPLE_TOKENS;
        search.append_terminals(&children, max, &mut symbols);
        CircularityWitness {
            input: sets.shortest.example(&[symbols, after].concat(), &InputScanner::new(grammar)),
            cycle,
        }
    }))
}

impl CycleSearch<'_> {
    /// Tries production `p` over all known trees, with a new one at a given place.
    fn try_all_subtrees(
        &mut self,
        p: usize,
        new: Option<(usize, usize)>,
    ) -> Result<(), Diagnostic> {
        let production = &self.sets.grammar.productions[p];
        self.budget.spend(production.right.len())?;
        if production.right.iter().any(|&x| self.known[x].is_empty()) {
            return Ok(());
        }
        let choices = |(at, &x): (usize, &SymbolId)| match new {
            Some((place, tree)) if place == at => vec![tree],
            _ => self.known[x].clone(),
        };
        let choices: Vec<_> = production.right.iter().enumerate().map(choices).collect();
        let local = DependencyGraph::new(self.sets.grammar, production);
        let mut picks = vec![0; choices.len()];
        loop {
            self.try_tree(
                p,
                &local,
                choices.iter().zip(&picks).map(|(trees, &pick)| trees[pick]).collect(),
            )?;
            let Some(turning) = (0..picks.len()).find(|&at| picks[at] + 1 < choices[at].len())
            else {
                return Ok(());
            };
            picks[..turning].fill(0);
            picks[turning] += 1;
        }
    }

    fn try_tree(
        &mut self,
        p: usize,
        local: &DependencyGraph,
        children: Vec<usize>,
    ) -> Result<(), Diagnostic> {
        let symbol = self.sets.grammar.productions[p].left;
        let graph = local.with_subtrees(children.iter().map(|&child| &self.trees[child].io_graph));
        self.budget.spend(graph.cost() + children.len())?;
        let length =
            children.iter().fold(0u64, |sum, &child| sum.saturating_add(self.trees[child].length));
        if let Some(path) = graph.cycle() {
            let length =
                length.saturating_add(self.sets.shortest.context_length(symbol).unwrap_or(0));
            if self.best.as_ref().is_none_or(|(best, ..)| length < *best) {
                self.best = Some((length, children, DependencyCycle { production: p, path }));
            }
            return Ok(());
        }
        let key = (symbol, graph.io_graph());
        if self.shortest.get(&key).is_none_or(|&known| length < known) {
            self.shortest.insert(key.clone(), length);
            self.queue.push(Reverse(ShortestTree {
                length,
                symbol,
                production: Some(p),
                children,
                io_graph: key.1,
            }));
        }
        Ok(())
    }

    /// Appends the terminals of `trees` to `sentence`.
    fn append_terminals(&self, trees: &[usize], max: usize, sentence: &mut Vec<SymbolId>) {
        for tree in trees.iter().map(|&tree| &self.trees[tree]).filter(|tree| tree.length > 0) {
            match tree.production {
                _ if sentence.len() > max => return,
                Some(_) => {
                    ensure_sufficient_stack(|| self.append_terminals(&tree.children, max, sentence))
                }
                None => sentence.push(tree.symbol),
            }
        }
    }
}
