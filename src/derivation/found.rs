//! A derivation whose steps hold their own conclusions, as a search finds them.

use super::node::{JudgmentId, Node, NodeDecoder, Status};
use super::packed::Packed;
use super::tree::siblings;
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
    /// Adds a step. Its premises follow it, up to a call of [`Self::end`].
    pub(crate) fn begin(
        &mut self,
        rule: Option<RuleId>,
        status: Status,
        conclusion: Term,
        span: Span,
    ) {
        // Steps about equal phrases have one subject, by which the rounds of a loop are recognised.
        let subject =
            conclusion.givens_and_results().0.last().map_or(0, |it| it.fingerprint().short());
        let judgment = JudgmentId(conclusion.form().map_or(0, |form| form.key as u8));
        let (before, end) = (self.len() as u32, self.len() as u32 + 1);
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

    pub fn end(&mut self, step: usize) {
        self.nodes[step].end = self.len() as u32;
    }

    /// Adds a step that stands for an `earlier` one.
    pub fn cite(&mut self, earlier: usize) {
        let (conclusion, span) = self.conclusions.0[earlier].clone();
        self.begin(None, Status::Cites, conclusion, span);
        self.nodes.last_mut().into_iter().for_each(|node| node.subject = earlier as u32);
    }

    /// The rule and the conclusion of a step.
    pub fn step(&self, index: usize) -> (Option<RuleId>, &Term) {
        (self.nodes[index].rule, &self.conclusions.0[index].0)
    }

    pub fn premises(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        siblings(index + 1, self.nodes[index].end as usize, |at| self.nodes[at].end as usize)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn into_nodes(self) -> (Vec<Node>, Box<dyn NodeDecoder>) {
        (self.nodes, Box::new(self.conclusions))
    }
}
