//! The library's entry points, which join the languages to the tools.
//!
//! Start with [`Program`]: it is parsed, checked, run and derived. `registry.rs` lists the
//! languages, and [`Verifier`] checks written derivations in any of them. `task.rs` reads what
//! they must answer, and a [`Marker`] scores a class's answers. A program shares
//! [`CompilationUnit`], which does the work, with the entries of the REPL and with the phrases
//! that a [`PhraseScope`] parses.

mod bases;
mod checking;
mod compilation_unit;
mod marker;
mod options;
mod phrase;
mod program;
mod proving;
mod registry;
pub mod rule_files;
mod rule_folder;
mod shipped;
mod task;
mod verifier;

pub use compilation_unit::{CompilationUnit, Evaluation};
pub use marker::{Marker, Marks};
pub use options::Options;
pub use phrase::PhraseScope;
pub use program::{ParseError, Program};
pub use proving::{Conjecture, Proofs};
pub use registry::Language;
pub use verifier::{Verifier, VerifyError};
