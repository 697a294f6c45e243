//! The one warning about all that a reader leaves out.

use crate::source::wording::join_list;
use crate::source::{Diagnostic, Severity};

/// At most so many things are named.
const MAX_NAMED: usize = 12;

#[derive(Default)]
pub struct Ignored(Vec<String>);

impl Ignored {
    pub fn add(&mut self, what: impl Into<String>) {
        let what = what.into();
        if self.0.len() <= MAX_NAMED && !self.0.contains(&what) {
            self.0.push(if self.0.len() == MAX_NAMED { "more".into() } else { what });
        }
    }

    pub fn warning(self) -> Option<Diagnostic> {
        let message = format!("entail ignores {}", join_list(&self.0, "and"));
        (!self.0.is_empty())
            .then(|| Diagnostic::new(Severity::Warning, "grammar::ignored", message))
    }
}
