//! Executable semantics for teaching: programs are checked and run by inference rules, and every
//! answer comes with its proof tree.
//!
#![doc = include_str!("../docs/library.md")]

mod api;
mod book;
mod cli;
mod cmm;
mod console;
mod definition;
mod derivation;
mod grammar;
mod language;
mod pl0;
mod render;
mod repl;
mod runtime;
mod search;
mod source;
mod term;
mod testing;
mod verify;

pub use api::{Evaluation, Language, Options, ParseError, Program, Verifier, VerifyError};
pub use book::Kind;
#[doc(hidden)]
pub use cli::command_line;
pub use derivation::{Derivation, Inference};
pub use render::{Format, Style};
pub use runtime::Ints;
pub use source::{Diagnostic, ReadError, Severity, Source, Span};
pub use verify::Verification;
