//! The dependency graph of one production, with the IO graphs of the subtrees below it.

use crate::grammar::model::{Grammar, Production};
use crate::grammar::occurrence::AttributeOccurrence;

/// Which inherited attributes of a symbol each synthesized one depends on: sorted pairs `(i, s)`.
pub type IoGraph = Vec<(usize, usize)>;

#[derive(Clone)]
pub struct DependencyGraph<'g> {
    grammar: &'g Grammar,
    production: &'g Production,
    /// The first vertex of each symbol, and then their number.
    first_vertices: Vec<usize>,
    /// From what is read to what is defined.
    edges: Vec<Vec<usize>>,
}

impl<'g> DependencyGraph<'g> {
    pub fn new(grammar: &'g Grammar, production: &'g Production) -> Self {
        let mut first_vertices = vec![0];
        for i in 0..=production.right.len() {
            first_vertices
                .push(first_vertices[i] + grammar.symbols[production.symbol(i)].attributes.len());
        }
        let mut edges = vec![Vec::new(); first_vertices[first_vertices.len() - 1]];
        for (target, rule) in production.rules() {
            rule.reads.iter().for_each(|read| {
                edges[first_vertices[read.i] + read.a].push(first_vertices[target.i] + target.a)
            });
        }
        Self { grammar, production, first_vertices, edges }
    }

    /// This graph, with the edges of an IO graph for each symbol of the right side.
    pub fn with_subtrees<'s>(&self, io_graphs: impl IntoIterator<Item = &'s IoGraph>) -> Self {
        let mut graph = self.clone();
        for (first, io_graph) in self.first_vertices[1..].iter().zip(io_graphs) {
            io_graph.iter().for_each(|&(i, s)| graph.edges[first + i].push(first + s));
        }
        graph
    }

    /// An estimate of the work of finding its IO graph.
    pub fn cost(&self) -> usize {
        let size = self.edges.len() + self.edges.iter().map(Vec::len).sum::<usize>();
        20 + size * (8 + self.first_vertices[1] / 2)
    }

    /// The IO graph of the left side.
    pub fn io_graph(&self) -> IoGraph {
        let left = &self.grammar.symbols[self.production.left];
        let mut io_graph = Vec::new();
        for i in left.inherited() {
            let mut is_reached = vec![false; self.edges.len()];
            let mut worklist = vec![i];
            while let Some(vertex) = worklist.pop() {
                for &next in &self.edges[vertex] {
                    if !is_reached[next] {
                        is_reached[next] = true;
                        worklist.push(next);
                    }
                }
            }
            io_graph.extend(left.synthesized().filter(|&s| is_reached[s]).map(|s| (i, s)));
        }
        io_graph
    }

    /// A cycle, as `A.i → A.s → A.i`.
    pub fn cycle(&self) -> Option<String> {
        let mut is_done = vec![false; self.edges.len()];
        let mut place = vec![None; self.edges.len()];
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
        let i = self.first_vertices.partition_point(|&first| first <= vertex) - 1;
        self.grammar
            .label(self.production, AttributeOccurrence { i, a: vertex - self.first_vertices[i] })
    }
}
