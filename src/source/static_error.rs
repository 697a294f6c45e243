//! The wording of the static errors that every language has.

use std::fmt::Display;

use super::diagnostic::{Diagnostic, Severity};
use super::phrase::Name;
use super::text::Span;
use super::wording::{did_you_mean, quote};

pub fn error(code: &'static str, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Static, code, message)
}

/// `advice` is given if no name in `known` is close.
pub fn undeclared<'a>(
    id: &Name,
    known: impl Iterator<Item = &'a str>,
    advice: impl Into<String>,
) -> Diagnostic {
    // With more names, each error would cost as much as checking the whole program.
    const MAX_COMPARED: usize = 1000;
    let known: Vec<_> = known.take(MAX_COMPARED + 1).collect();
    let similar = (known.len() <= MAX_COMPARED).then(|| did_you_mean(&id.text, known)).flatten();
    error("static::undeclared", format!("{} is not declared", quote(&id.text)))
        .at(id.span, "")
        .with_help(similar.unwrap_or_else(|| advice.into()))
}

pub fn duplicate(second: &Name, first: Span, place: &str) -> Diagnostic {
    error("static::duplicate", format!("{} is declared twice in one {place}", quote(&second.text)))
        .at(second.span, "again here")
        .at(first, "first here")
        .with_help("rename or remove one of them")
}

pub fn mismatch(span: Span, wanted: impl Display, found: impl Display) -> Diagnostic {
    error("static::mismatch", format!("expected {wanted}, found {found}"))
        .at(span, format!("this has type {found}"))
}

/// A note for the error about a file that is only a phrase.
pub const ONLY_A_PHRASE: &str =
    "to take this text as a phrase, give it to `derive`, `parse` or `exercise` with `--phrase`";
