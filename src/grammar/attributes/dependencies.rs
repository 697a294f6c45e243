//! The dependency graph of one production, with summaries of the subtrees below it.

use crate::grammar::model::{Grammar, Occurrence, Production};

/// Which inherited attributes of a symbol each synthesized one depends on: sorted pairs `(i, s)`.
pub type Summary = Vec<(usize, usize)>;

#[derive(Clone)]
pub struct Dependencies<'g> {
    grammar: &'g Grammar,
    production: &'g Production,
    /// The first vertex of each symbol, and then their number.
    firsts: Vec<usize>,
    /// From what is read to what is defined.
    edges: Vec<Vec<usize>>,
}

impl<'g> Dependencies<'g> {
    pub fn new(grammar: &'g Grammar, production: &'g Production) -> Self {
        let mut firsts = vec![0];
        for i in 0..=production.right.len() {
            firsts.push(firsts[i] + grammar.symbols[production.symbol(i)].attributes.len());
        }
        let mut edges = vec![Vec::new(); firsts[firsts.len() - 1]];
        for (target, rule) in production.rules() {
            rule.reads
                .iter()
                .for_each(|read| edges[firsts[read.i] + read.a].push(firsts[target.i] + target.a));
        }
        Self { grammar, production, firsts, edges }
    }

    /// With a summary for each symbol of the right side.
    pub fn above<'s>(&self, summaries: impl IntoIterator<Item = &'s Summary>) -> Self {
        let mut graph = self.clone();
        for (first, summary) in self.firsts[1..].iter().zip(summaries) {
            summary.iter().for_each(|&(i, s)| graph.edges[first + i].push(first + s));
        }
        graph
    }

    /// About the work of finding its summary.
    pub fn cost(&self) -> usize {
        let size = self.edges.len() + self.edges.iter().map(Vec::len).sum::<usize>();
        20 + size * (8 + self.firsts[1] / 2)
    }

    pub fn summary(&self) -> Summary {
        let (left, mut summary) = (&self.grammar.symbols[self.production.left], Vec::new());
        for i in left.inherited() {
            let (mut is_reached, mut waiting) = (vec![false; self.edges.len()], vec![i]);
            while let Some(vertex) = waiting.pop() {
                waiting.extend(
                    self.edges[vertex]
                        .iter()
                        .filter(|&&next| !std::mem::replace(&mut is_reached[next], true)),
                );
            }
            summary.extend(left.synthesized().filter(|&s| is_reached[s]).map(|s| (i, s)));
        }
        summary
    }

    /// A cycle, as `A.i → A.s → A.i`.
    pub fn cycle(&self) -> Option<String> {
        let (mut is_done, mut place) =
            (vec![false; self.edges.len()], vec![None; self.edges.len()]);
        for root in 0..self.edges.len() {
            let mut path = vec![(root, self.edges[root].iter())];
            while let Some(depth) = path.len().checked_sub(1) {
                let (vertex, onward) = &mut path[depth];
                place[*vertex] = Some(depth);
                match onward.find(|&&next| !is_done[next]) {
                    Some(&next) if let Some(start) = place[next] => {
                        let members = path[start..].iter().map(|(vertex, _)| *vertex).chain([next]);
                        return Some(
                            Vec::from_iter(members.map(|vertex| self.label(vertex))).join(" → "),
                        );
                    }
                    Some(&next) => path.push((next, self.edges[next].iter())),
                    None => {
                        is_done[*vertex] = true;
                        path.pop();
                    }
                }
            }
        }
        None
    }

    fn label(&self, vertex: usize) -> String {
        let i = self.firsts.partition_point(|&first| first <= vertex) - 1;
        self.grammar.label(self.production, Occurrence { i, a: vertex - self.firsts[i] })
    }
}
