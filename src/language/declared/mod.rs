//! A language as its rule file has it.
//!
//! Start with [`DeclaredLanguage`] in `language.rs`. `program.rs` checks and runs programs by a
//! search, and `elaboration.rs` leads from the one to the other.

mod elaboration;
mod language;
mod program;
mod session;

pub use language::DeclaredLanguage;
pub use program::{DeclaredProgram, Exploration};
