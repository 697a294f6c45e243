//! The verdict on a derivation.

use crate::book::Kind;
use crate::source::{Diagnostic, Severity};

/// What the verifier found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// The kind of each derivation, in order.
    pub kinds: Vec<Kind>,
    /// How many steps there are.
    pub steps: usize,
    /// The lines that cannot be read, and then the steps that are wrong.
    pub mistakes: Vec<Diagnostic>,
    /// The steps that have a hole.
    pub open_goals: Vec<Diagnostic>,
}

impl Verification {
    /// Whether every step is there and is right.
    pub fn is_valid(&self) -> bool {
        self.mistakes.is_empty() && self.open_goals.is_empty()
    }

    pub(crate) fn of_mistakes(mistakes: impl IntoIterator<Item = Diagnostic>) -> Self {
        Self { mistakes: mistakes.into_iter().collect(), ..Self::default() }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.kinds.extend(other.kinds);
        self.steps += other.steps;
        self.mistakes.extend(other.mistakes);
        self.mistakes
            .sort_by_key(|mistake| (mistake.severity() == Severity::Proof, mistake.span()));
        self.open_goals.extend(other.open_goals);
    }
}
