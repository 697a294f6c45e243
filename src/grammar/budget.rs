//! The bound on the time and memory of an analysis or an evaluation.

use crate::source::wording::group_digits;
use crate::source::{Diagnostic, Severity};

/// Enough for a few seconds of work.
pub const DEFAULT_FUEL: u64 = 200_000_000;

/// Keeping this many bytes costs one unit of fuel, so the default allows about 1.6 GB.
const BYTES_PER_UNIT: usize = 8;

/// The fuel that a task has left. Both time and memory use it up.
pub struct WorkBudget {
    left: u64,
    fuel: u64,
    task: &'static str,
}

impl WorkBudget {
    pub fn new(fuel: u64, task: &'static str) -> Self {
        Self { left: fuel, fuel, task }
    }

    /// The fuel that it began with.
    pub fn limit(&self) -> u64 {
        self.fuel
    }

    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<(), Diagnostic> {
        self.left = self.left.checked_sub(units as u64).ok_or_else(|| self.exhausted())?;
        Ok(())
    }

    #[inline]
    pub fn spend_on_memory(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        self.spend(bytes / BYTES_PER_UNIT)
    }

    #[cold]
    fn exhausted(&self) -> Diagnostic {
        let message = format!("{} passed the work limit of {}", self.task, group_digits(self.fuel));
        Diagnostic::new(Severity::Limit, "limit::fuel", message)
            .with_help("if it does end, raise the limit with `--fuel`")
    }
}
