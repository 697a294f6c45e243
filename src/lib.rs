//! Executable semantics for teaching: programs are checked and run by inference rules, and every
//! answer comes with its proof tree.
//!
//! ```
//! use entail::{Format, Language, Options, Program, Source};
//!
//! let source = Source::new("answer.pl0", "const k = 6; begin write k * 7 end");
//! let program = Program::parse(Language::PL0, source, Options::default())?;
//! assert!(program.check().is_empty());
//!
//! let mut output = Vec::new();
//! let evaluation = program.evaluation(&mut std::io::empty(), &mut output)?;
//! assert_eq!(output, b"42\n");
//! evaluation.derivation.render(&Format::Outline.into(), &mut std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | parse, check and run | [`Program`], with [`Options`] |
//! | walk or print a proof tree | [`Derivation`], with [`Inference`] and [`Style`] |
//! | check a written derivation | [`Verifier`] |
//! | report what is wrong | [`Diagnostic`] |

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
