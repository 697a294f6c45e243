//! A language that is nothing but a rule file.
//!
//! Start with [`DeclaredLanguage`] in `language.rs`. `loaded.rs` keeps what each thread has made of
//! the file, and `program.rs` checks and runs programs by a search.

mod language;
mod loaded;
mod program;
mod session;

pub use language::DeclaredLanguage;
