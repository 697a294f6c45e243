//! A derivation whose steps hold their own conclusions, as a search finds them.

use super::node::{JudgmentId, Node, NodeDecoder, Status};
use super::packed::Packed;
use crate::book::RuleId;
use crate::source::Span;
use crate::term::Term;

#[derive(Default)]
pub struct FoundSteps {
    nodes: Vec<Node>,
    conclusions: Conclusions,
}

/// The judgments of some nodes and their places. A node's `before` is the position of its own.
#[derive(Default)]
pub(super) struct Conclusions(pub Vec<(Term, Span)>);

impl NodeDecoder for Conclusions {
    fn conclusion(&self, node: &Node) -> Term {
        self.0[node.before as usize].0.clone()
    }

    fn span(&self, node: &Node) -> Span {
        self.0[node.before as usize].1
    }
}

impl FoundSteps {
    /// Adds a step whose tree has `size` steps. The others must follow it.
    pub(crate) fn push(
        &mut self,
        rule: Option<RuleId>,
        status: Status,
        conclusion: Term,
        span: Span,
        size: usize,
    ) {
        // Steps about equal phrases have one subject, by which the rounds of a loop are recognised.
        let subject =
            conclusion.givens_and_results().0.last().map_or(0, |it| it.fingerprint().short());
        let judgment = JudgmentId(conclusion.form().map_or(0, |form| form.key as u8));
        let (before, end) = (self.len() as u32, (self.len() + size) as u32);
        self.nodes.push(Node {
            rule,
            status,
            judgment,
            subject,
            before,
            after: before,
            end,
            result: Packed::default(),
        });
        self.conclusions.0.push((conclusion, span));
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn into_nodes(self) -> (Vec<Node>, Box<dyn NodeDecoder>) {
        (self.nodes, Box::new(self.conclusions))
    }
}
