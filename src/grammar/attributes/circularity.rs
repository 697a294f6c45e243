//! Whether some tree has a cycle among its attributes.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use super::dependencies::{Dependencies, Summary};
use crate::grammar::model::{Symbol, obstacle};
use crate::grammar::parsing::scanner::Scanner;
use crate::grammar::parsing::sets::Sets;
use crate::grammar::parsing::shortest::LONGEST_EXAMPLE;
use crate::grammar::work::Work;
use crate::source::Diagnostic;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::clip;

/// A production, and a cycle through it.
pub struct Cycle {
    pub production: usize,
    pub path: String,
}

/// The strong test: one summary for each symbol, merged over all its trees. It finds every cycle,
/// and some that no tree has.
pub fn merged_cycle(sets: &Sets, fuel: u64) -> Result<Option<Cycle>, Diagnostic> {
    let (grammar, mut work) =
        (sets.grammar, Work::new(fuel, "the test for strong non-circularity"));
    let users = users(sets);
    let mut summaries = vec![Summary::new(); grammar.symbols.len()];
    let mut waiting: std::collections::BTreeSet<_> = sets.useful().map(|(p, _)| p).collect();
    while let Some(p) = waiting.pop_last() {
        let production = &grammar.productions[p];
        let graph = Dependencies::new(grammar, production)
            .above(production.right.iter().map(|&x| &summaries[x]));
        work.spend(graph.cost())?;
        if let Some(path) = graph.cycle() {
            return Ok(Some(Cycle { production: p, path }));
        }
        let merged = &mut summaries[production.left];
        let known = merged.len();
        merged.extend(graph.summary());
        merged.sort_unstable();
        merged.dedup();
        if merged.len() > known {
            waiting.extend(users[production.left].iter().map(|&(user, _)| user));
        }
    }
    Ok(None)
}

/// For each symbol, the productions and places in which it stands.
fn users(sets: &Sets) -> Vec<Vec<(usize, usize)>> {
    let mut users = vec![Vec::new(); sets.grammar.symbols.len()];
    for (p, production) in sets.useful() {
        production.right.iter().enumerate().for_each(|(at, &x)| users[x].push((p, at)));
    }
    users
}

/// A cycle, and a shortest input whose tree has it.
pub struct Witness {
    pub cycle: Cycle,
    pub input: String,
}

impl Witness {
    pub fn diagnostic(&self, sets: &Sets) -> Diagnostic {
        let message = format!("the attributes are circular: {}", clip(&self.cycle.path, 400));
        obstacle("grammar::circular", message, sets.grammar.productions[self.cycle.production].span)
            .with_note(format!("the tree of `{}` has this cycle", clip(&self.input, 400)))
    }
}

/// The shortest tree of a symbol that has a certain summary.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Tree {
    length: u64,
    symbol: Symbol,
    production: Option<usize>,
    children: Vec<usize>,
    summary: Summary,
}

struct Search<'s> {
    sets: &'s Sets<'s>,
    trees: Vec<Tree>,
    /// The trees of each symbol.
    known: Vec<Vec<usize>>,
    queue: BinaryHeap<Reverse<Tree>>,
    shortest: HashMap<(Symbol, Summary), u64>,
    /// The length of the shortest input with a cycle so far, its tree's children, and the cycle.
    best: Option<(u64, Vec<usize>, Cycle)>,
    work: Work,
}

/// Knuth's exact test: every summary that a symbol can have, from the shortest trees up.
pub fn witness(sets: &Sets, fuel: u64) -> Result<Option<Witness>, Diagnostic> {
    let (grammar, users) = (sets.grammar, users(sets));
    let leaf = |symbol| {
        Reverse(Tree {
            length: 1,
            symbol,
            production: None,
            children: Vec::new(),
            summary: Summary::new(),
        })
    };
    let mut search = Search {
        sets,
        trees: Vec::new(),
        known: vec![Vec::new(); grammar.symbols.len()],
        queue: (0..grammar.end).map(leaf).collect(),
        shortest: HashMap::new(),
        best: None,
        work: Work::new(fuel, "the exact circularity test"),
    };
    for (p, _) in sets.useful().filter(|(_, production)| production.right.is_empty()) {
        search.combine(p, None)?;
    }
    let mut seen = HashSet::new();
    while let Some(Reverse(tree)) = search.queue.pop()
        && search.best.as_ref().is_none_or(|(best, ..)| tree.length < *best)
    {
        if seen.insert((tree.symbol, tree.summary.clone())) {
            let (symbol, number) = (tree.symbol, search.trees.len());
            search.trees.push(tree);
            search.known[symbol].push(number);
            users[symbol].iter().try_for_each(|&(p, at)| search.combine(p, Some((at, number))))?;
        }
    }
    Ok(search.best.take().map(|(_, children, cycle)| {
        let (mut symbols, after) =
            sets.shortest.context(grammar.productions[cycle.production].left);
        let most = symbols.len() + LONGEST_EXAMPLE;
        search.spell(&children, most, &mut symbols);
        Witness {
            input: sets.shortest.example(&[symbols, after].concat(), &Scanner::new(grammar)),
            cycle,
        }
    }))
}

impl Search<'_> {
    /// Tries production `p` over all known trees, with a new one at a given place.
    fn combine(&mut self, p: usize, new: Option<(usize, usize)>) -> Result<(), Diagnostic> {
        let production = &self.sets.grammar.productions[p];
        self.work.spend(production.right.len())?;
        if production.right.iter().any(|&x| self.known[x].is_empty()) {
            return Ok(());
        }
        let choices = |(at, &x): (usize, &Symbol)| match new {
            Some((place, tree)) if place == at => vec![tree],
            _ => self.known[x].clone(),
        };
        let choices: Vec<_> = production.right.iter().enumerate().map(choices).collect();
        let (local, mut picks) =
            (Dependencies::new(self.sets.grammar, production), vec![0; choices.len()]);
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
        local: &Dependencies,
        children: Vec<usize>,
    ) -> Result<(), Diagnostic> {
        let symbol = self.sets.grammar.productions[p].left;
        let graph = local.above(children.iter().map(|&child| &self.trees[child].summary));
        self.work.spend(graph.cost() + children.len())?;
        let length =
            children.iter().fold(0u64, |sum, &child| sum.saturating_add(self.trees[child].length));
        if let Some(path) = graph.cycle() {
            let length = length.saturating_add(self.sets.shortest.around(symbol).unwrap_or(0));
            if self.best.as_ref().is_none_or(|(best, ..)| length < *best) {
                self.best = Some((length, children, Cycle { production: p, path }));
            }
            return Ok(());
        }
        let key = (symbol, graph.summary());
        if self.shortest.get(&key).is_none_or(|&known| length < known) {
            self.shortest.insert(key.clone(), length);
            self.queue.push(Reverse(Tree {
                length,
                symbol,
                production: Some(p),
                children,
                summary: key.1,
            }));
        }
        Ok(())
    }

    fn spell(&self, trees: &[usize], most: usize, sentence: &mut Vec<Symbol>) {
        for tree in trees.iter().map(|&tree| &self.trees[tree]).filter(|tree| tree.length > 0) {
            match tree.production {
                _ if sentence.len() > most => return,
                Some(_) => ensure_sufficient_stack(|| self.spell(&tree.children, most, sentence)),
                None => sentence.push(tree.symbol),
            }
        }
    }
}
