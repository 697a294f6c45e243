//! One recorded step.

use super::packed::Packed;
use crate::source::Span;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Holds,
    /// Something above it fails.
    Unfinished,
    /// The side condition with this number is false.
    Fails(u8),
    /// No rule concludes this judgment.
    Underivable,
    /// A limit ended the run here.
    Stopped,
    /// It stands for the earlier node whose index is its subject.
    Cites,
}

pub(crate) const NO_RULE: u8 = u8::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub rule: u8,
    pub status: Status,
    /// Which of the language's judgments this is.
    pub judgment: u8,
    pub subject: u32,
    /// The number of changes to the environment before this step began, and when it ended.
    pub before: u32,
    pub after: u32,
    /// The index after the last node above this one.
    pub end: u32,
    pub result: Packed,
}

impl Node {
    /// The right side of its judgment, which is a hole if the step did not end.
    pub fn outcome(&self, outcome: impl FnOnce() -> Term) -> Term {
        if self.status == Status::Holds { outcome() } else { Term::hole() }
    }
}

/// Turns nodes back into what they say.
pub(crate) trait NodeDecoder {
    fn conclusion(&self, node: &Node) -> Term;
    fn span(&self, node: &Node) -> Span;
}
