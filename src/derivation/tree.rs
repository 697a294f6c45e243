//! A derivation: a flat list of small nodes, each followed by the nodes above it.

use std::rc::Rc;

use super::node::{Node, NodeDecoder, Status};
use crate::book::{Kind, RuleSet};
use crate::source::{Severity, Source, Span};
use crate::term::print::brief;
use crate::term::{Symbol, Term};

/// A proof tree for the typing or the evaluation of a program, complete or as far as it got.
///
/// ```
/// use entail::{Kind, Language, Options, Program, Source};
///
/// let source = Source::new("one.pl0", "begin write 1 end");
/// let typing = Program::parse(Language::PL0, source, Options::default())?.typing();
/// assert_eq!(typing.kind(), Kind::Typing);
/// assert!(typing.rule_counts().contains(&("Write", 1)));
/// assert!(typing.is_complete() && typing.verify().is_valid());
/// # Ok::<(), entail::ParseError>(())
/// ```
pub struct Derivation {
    pub(crate) rule_set: RuleSet,
    pub(crate) source: Rc<Source>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) judgments: Box<dyn NodeDecoder>,
    /// The value of the notation's global table.
    pub(crate) function_table: Option<Term>,
    /// What the run read and wrote, if it is an evaluation.
    pub(crate) transcript: Option<Transcript>,
}

/// The input and output of a run, noted apart from its steps.
pub(crate) struct Transcript {
    pub words_read: Vec<String>,
    pub output_hash: u64,
}

impl Derivation {
    /// Whether it is about typing or evaluation.
    pub fn kind(&self) -> Kind {
        self.rule_set.rule_file.kind
    }

    /// Whether every step holds, so that it proves its conclusion.
    pub fn is_complete(&self) -> bool {
        !self.nodes.is_empty() && self.roots().all(|root| self.nodes[root].status == Status::Holds)
    }

    /// How often each rule is used, for the rules that are, in the order of the rule book.
    pub fn rule_counts(&self) -> Vec<(&'static str, usize)> {
        let names = self.rule_set.rule_file.implemented;
        let mut counts = vec![0; names.len()];
        self.nodes
            .iter()
            .filter_map(|node| node.rule)
            .for_each(|rule| counts[rule.position()] += 1);
        names.iter().copied().zip(counts).filter(|&(_, count)| count > 0).collect()
    }

    /// The name of the rule that node `index` is recorded with.
    pub(crate) fn rule_name(&self, index: usize) -> Option<Symbol> {
        Some(self.rule_set.rule_file.rule_name(self.nodes[index].rule?))
    }

    /// The kind of error that left it incomplete.
    pub(crate) fn failure(&self) -> Option<Severity> {
        self.nodes.iter().find_map(|node| match (node.status, self.kind()) {
            (Status::Holds | Status::Cites, _) | (Status::Unfinished, Kind::Evaluation) => None,
            (_, Kind::Typing) => Some(Severity::Static),
            (Status::Stopped, _) => Some(Severity::Limit),
            (Status::Underivable, _) => Some(Severity::Stuck),
            (Status::Fails(_), _) => Some(Severity::Runtime),
        })
    }

    /// The judgment to which no rule applies, if there is one, and those derived for it.
    pub(crate) fn stuck_judgments(&self) -> impl Iterator<Item = String> {
        let stuck = self.nodes.iter().position(|node| node.status == Status::Underivable);
        let line = |word, node| format!("{word}  {}", brief(&self.conclusion(node), 160));
        let premises = stuck.into_iter().flat_map(|node| self.premises(node)).take(3);
        stuck
            .map(|node| line("stuck at", node))
            .into_iter()
            .chain(premises.map(move |premise| line("   given", premise)))
    }

    /// The node that `index` stands for.
    pub(crate) fn resolve(&self, index: usize) -> usize {
        let node = &self.nodes[index];
        if node.status == Status::Cites { node.subject as usize } else { index }
    }

    pub(crate) fn conclusion(&self, index: usize) -> Term {
        self.judgments.conclusion(&self.nodes[self.resolve(index)])
    }

    pub(crate) fn span(&self, index: usize) -> Span {
        self.judgments.span(&self.nodes[self.resolve(index)])
    }

    pub(crate) fn premises(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        siblings(index + 1, self.nodes[index].end as usize, |at| self.nodes[at].end as usize)
    }

    /// A program has one root. An entry of a REPL has one for each of its parts.
    pub(crate) fn roots(&self) -> impl Iterator<Item = usize> + Clone {
        siblings(0, self.nodes.len(), |at| self.nodes[at].end as usize)
    }

    /// The number of nodes in the tree that `index` concludes.
    pub(crate) fn size(&self, index: usize) -> usize {
        self.nodes[index].end as usize - index
    }

    /// Whether node `next` is about the same phrase as `index`, as the next round of a loop is.
    pub(crate) fn repeats(&self, index: usize, next: usize) -> bool {
        let (a, b) = (&self.nodes[index], &self.nodes[next]);
        self.kind() == Kind::Evaluation && (a.judgment, a.subject) == (b.judgment, b.subject)
    }
}

/// The roots of the trees that fill `from..to`, where `end` gives the end of each.
pub(crate) fn siblings(
    from: usize,
    to: usize,
    end: impl Fn(usize) -> usize + Clone,
) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(from).filter(|&at| at < to), move |&at| {
        Some(end(at)).filter(|&next| next < to)
    })
}
