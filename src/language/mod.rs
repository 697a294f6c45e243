//! The traits through which the tools see a language, in one file for each kind of tool.
//!
//! Start with `semantics.rs`, which is enough to check, run and derive. `program.rs` adds whole
//! programs, `repl.rs` the REPL and `fuzzing.rs` the fuzzer. `adapters.rs` holds the code that the
//! built-in languages share in implementing them. A phrase on the command line is an entry of the
//! REPL, in a session that is made from what `environment.rs` reads. `text.rs` loads the rule
//! file of any language, and `declared/` implements the traits by that alone.

mod adapters;
pub mod declared;
pub mod environment;
mod fuzzing;
mod parts;
mod program;
mod repl;
mod semantics;
mod text;

pub use adapters::{EntryAdapter, EntrySemantics, Evaluate};
pub use fuzzing::{FuzzedProgram, Fuzzing, Profile};
pub use parts::LanguageParts;
pub use program::{Frontend, SymbolTable, WholeProgram};
pub use repl::{ContinuationWords, EntryResult, PhrasePart, ReplEntry, ReplSupport, Session};
pub use semantics::{Elaborated, RecordedRun, Semantics, Syntax};
pub(crate) use text::forms;
pub use text::{LanguageText, Loaded, joined};
