//! Gathers the uses of each undeclared name into one error.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::source::wording::count;
use crate::source::{Diagnostic, Name, Span};

/// How many uses after the first get a label.
const MAX_LABELLED: usize = 3;

#[derive(Default)]
pub struct UndeclaredNames {
    names: BTreeMap<Rc<str>, Uses>,
    errors_made: usize,
}

#[derive(Default)]
struct Uses {
    /// The error for the use that comes first in the text.
    error: Option<Diagnostic>,
    spans: Vec<Span>,
}

impl UndeclaredNames {
    pub fn errors_made(&self) -> usize {
        self.errors_made
    }

    /// Records a use of `name`. `error` is called only if no earlier use in the text is known.
    pub fn add(&mut self, name: &Name, error: impl FnOnce() -> Diagnostic) {
        let uses = self.names.entry(name.text.clone()).or_default();
        uses.spans.push(name.span);
        // If two rules look at the same use, the later one knows more names to suggest.
        if uses.error.as_ref().is_none_or(|known| Some(name.span) <= known.span()) {
            uses.error = Some(error());
            self.errors_made += 1;
        }
    }

    pub fn into_errors(self) -> impl Iterator<Item = Diagnostic> {
        self.names.into_values().filter_map(Uses::into_error)
    }
}

impl Uses {
    fn into_error(mut self) -> Option<Diagnostic> {
        self.spans.sort_unstable();
        self.spans.dedup();
        let later = self.spans.get(1..)?;
        let (labelled, rest) = later.split_at(later.len().min(MAX_LABELLED));
        let error = labelled.iter().fold(self.error?, |error, &span| error.at(span, "used again"));
        Some(match rest.len() {
            0 => error,
            rest => error.with_note(format!("it has {}, not shown", count(rest, "more use"))),
        })
    }
}
