//! The errors for a derivation that cannot be read.

use crate::source::{Diagnostic, Severity, Span};

pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, "proof::syntax", message).at(span, "")
}

/// The error for a text that has two readings, which `readings` describe.
pub fn ambiguity(span: Span, [first, second]: [String; 2], help: &str) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, "proof::ambiguous", "this can be read in two ways")
        .at(span, "")
        .with_note(format!("either  {first}"))
        .with_note(format!("    or  {second}"))
        .with_help(help)
}

pub fn past_limit(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Limit, "limit::nesting", message).at(span, "")
}
