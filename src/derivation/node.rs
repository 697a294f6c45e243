//! One recorded step.

use super::packed::Packed;
use crate::book::{PremiseId, RuleId};
use crate::source::Span;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Holds,
    /// Something above it fails.
    Unfinished,
    /// This side condition is false.
    Fails(PremiseId),
    /// No rule concludes this judgment.
    Underivable,
    /// A limit ended the run here.
    Stopped,
    /// It stands for the earlier node whose index is its subject.
    Cites,
}

/// One of a language's judgments. The language has an enum for them, made by [`ids`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct JudgmentId(pub u8);

/// One of the ways in which a language's environments change. The language has an enum for them too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ChangeId(pub u8);

/// Declares enums that convert to and from a [`JudgmentId`] or a [`ChangeId`].
macro_rules! ids {
    ($($(#[$doc:meta])* enum $name:ident: $id:ty { $($(#[$own:meta])* $variant:ident),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum $name { $($(#[$own])* $variant),* }

        impl From<$name> for $id {
            #[inline(always)]
            fn from(variant: $name) -> Self {
                Self(variant as u8)
            }
        }

        impl From<$id> for $name {
            fn from(id: $id) -> Self {
                [$(Self::$variant),*][usize::from(id.0)]
            }
        }
    )*};
}
pub(crate) use ids;

#[derive(Clone, Copy)]
pub(crate) struct Node {
    /// It has none if no rule applies, or if the run ended before one did.
    pub rule: Option<RuleId>,
    pub status: Status,
    pub judgment: JudgmentId,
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
