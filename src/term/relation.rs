//! A set of pairs as a relation: its cycles and its transitive closure.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Bfs, Walker};

use super::tree::Term;
use crate::runtime::FastMap;

/// The closure of a chain is quadratic, so it has no value past this many pairs.
const MOST_PAIRS: usize = 1_000_000;

fn graph(relation: &Term) -> Option<DiGraph<Term, ()>> {
    let (mut graph, mut nodes) = (DiGraph::new(), FastMap::<_, NodeIndex>::default());
    let mut node = |graph: &mut DiGraph<Term, ()>, term: &Term| {
        *nodes.entry(term.fingerprint()).or_insert_with(|| graph.add_node(term.clone()))
    };
    let pairs = Vec::from_iter(relation.members());
    // The left sides come first, so that the closure lists them in the order of the relation.
    for pair in &pairs {
        node(&mut graph, pair.parts().first()?);
    }
    for pair in &pairs {
        let [from, to] = pair.parts() else { return None };
        let (from, to) = (node(&mut graph, from), node(&mut graph, to));
        graph.add_edge(from, to, ());
    }
    Some(graph)
}

pub(super) fn is_acyclic(relation: &Term) -> Option<bool> {
    Some(petgraph::algo::toposort(&graph(relation)?, None).is_ok())
}

pub(super) fn closure(relation: &Term) -> Option<Term> {
    let Some(sample) = relation.members().next() else { return Some(relation.clone()) };
    let graph = &graph(relation)?;
    let onward = |edge: &petgraph::graph::Edge<()>| {
        let from = edge.source();
        Bfs::new(graph, edge.target()).iter(graph).map(move |reached| (from, reached))
    };
    let mut pairs = Vec::from_iter(graph.raw_edges().iter().flat_map(onward).take(MOST_PAIRS + 1));
    if pairs.len() > MOST_PAIRS {
        return None;
    }
    pairs.sort();
    let pair = |(from, to): (NodeIndex, NodeIndex)| {
        sample.with_parts(vec![graph[from].clone(), graph[to].clone()])
    };
    Some(relation.form()?.set_of(pairs.into_iter().map(pair)))
}
