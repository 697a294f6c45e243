//! The kinds of diagnostic that point into a grammar's text.

use crate::source::{Diagnostic, Severity, Span};

/// An error that keeps a grammar from loading, such as an unknown name.
pub fn load_error(code: &'static str, message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(Severity::Static, code, message).at(span, "")
}

/// An error in a grammar that loads, but is not well defined or does not suit the command.
pub fn grammar_error(code: &'static str, message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(Severity::Grammar, code, message).at(span, "")
}

/// Something in a grammar that is allowed, but that its author should know.
pub fn grammar_warning(code: &'static str, message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(Severity::Warning, code, message).at(span, "")
}
