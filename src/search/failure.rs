//! Where a search failed.

use super::attempt::{Answer, Attempt, Goal};
use super::frame::Frame;
use super::matching::{Cause, Delayed};
use super::unknowns::Unknowns;
use crate::runtime::Halt;
use crate::source::Span;
use crate::term::{Symbol, Term};

pub struct Failure<'r> {
    /// The goal, and the rule that got furthest with it if any rule is about it.
    pub frame: Frame<'r>,
    pub reason: Reason<'r>,
    /// Whether no other rule may be tried, which makes it a run-time error.
    pub is_final: bool,
    pub progress: usize,
    /// How many goals had been entered by then.
    pub goals: u64,
    /// The unknowns had the values that the trail has up to this mark, and those that are listed.
    pub trail: usize,
    pub undone: Vec<(u32, Term)>,
}

pub enum Reason<'r> {
    NoRule,
    /// The premise that the rule is at is false, or else its result has no value.
    False(Cause),
    /// That premise has no derivation.
    Underivable(Goal<'r>),
    /// The root has another result than the one that was asked for.
    Unwanted(Answer),
    Delayed(Delayed),
    Halted(Halt),
    Retraction(Retraction),
}

/// A rule has read or written and then failed, and the search has gone back to another. That is an
/// error unless the other fails too.
#[derive(Clone, Copy)]
pub struct Retraction {
    pub failed: Symbol,
    pub instead: Symbol,
    pub span: Span,
}

impl Failure<'_> {
    /// Whether the book has words for it, or it is a name that an environment lacks.
    pub fn names_its_cause(&self) -> bool {
        let premise = self.frame.attempts.first().and_then(Attempt::premise);
        premise.is_some_and(|premise| premise.failure.is_some())
            || matches!(&self.reason, Reason::False(cause) if cause.missing_key().is_some())
    }

    /// Keeps the values that `unknowns` lose when they go back to `mark`.
    pub fn before_undo(&mut self, unknowns: &Unknowns, mark: usize) {
        if mark < self.trail {
            self.undone.extend(unknowns.assigned(mark, self.trail));
            self.trail = mark;
        }
    }

    /// Gives `unknowns` the values that they had.
    pub fn restore(&self, unknowns: &mut Unknowns) {
        unknowns.undo(self.trail);
        unknowns.assign(&self.undone);
    }
}
