//! The messages about a rule file.

use crate::source::wording::group_digits;
use crate::source::{Diagnostic, Severity, Span};

pub type Result<T> = std::result::Result<T, Diagnostic>;

/// A mistake that keeps the file from loading, and what to do about it.
pub fn mistake(
    code: &'static str,
    span: Span,
    message: impl Into<String>,
    fix: impl Into<String>,
) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, code, message).at(span, "").with_help(fix)
}

/// A line that does not have the shape that its section asks for.
pub fn malformed(span: Span, message: impl Into<String>, fix: impl Into<String>) -> Diagnostic {
    mistake("rules::syntax", span, message, fix)
}

pub fn warning(
    code: &'static str,
    span: Span,
    message: impl Into<String>,
    fix: impl Into<String>,
) -> Diagnostic {
    Diagnostic::new(Severity::Warning, code, message).at(span, "").with_help(fix)
}

/// Fails if there are more than `most` of `what`. The last of them stands at `span`.
pub fn ensure_at_most(count: usize, most: usize, what: &str, span: Span) -> Result<()> {
    let message = || format!("this passes the limit of {} {what}", group_digits(most));
    match count > most {
        true => Err(Diagnostic::new(Severity::Limit, "limit::size", message()).at(span, "")),
        false => Ok(()),
    }
}
