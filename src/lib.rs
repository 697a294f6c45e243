//! Executable semantics for teaching: programs are checked and run by inference rules, and every
//! answer comes with its proof tree.
//!
#![doc = include_str!("../docs/library.md")]

mod cli;
mod cmm;
mod console;
mod grammar;
mod language;
mod pl0;
mod program;
mod proof;
mod registry;
mod repl;
mod runtime;
mod source;
mod testing;
mod verifier;

#[doc(hidden)]
pub use cli::command_line;
pub use program::{Evaluation, Options, ParseError, Program};
pub use proof::derivation::inference::Inference;
pub use proof::render::{Format, Style};
pub use proof::verify::Verification;
pub use proof::{Derivation, Kind};
pub use registry::Language;
pub use runtime::Ints;
pub use source::{Diagnostic, ReadError, Severity, Source, Span};
pub use verifier::{Verifier, VerifyError};
