//! The time by which a check must end, so that one answer cannot hold up the marking of a class.

use std::time::{Duration, Instant};

use crate::source::{Diagnostic, Severity, Span};

#[derive(Clone, Copy, Default)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(time: Duration) -> Self {
        Self(Instant::now().checked_add(time))
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() > end)
    }

    /// The error for a check that has come as far as `span`, if it is too late to go on.
    pub fn error(self, span: Span) -> Option<Diagnostic> {
        let message = "checking this takes longer than the time limit";
        self.has_passed()
            .then(|| Diagnostic::new(Severity::Limit, "limit::time", message).at(span, ""))
    }
}
