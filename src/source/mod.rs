//! Source text, positions in it, and the diagnostics that point at them.
//!
//! Start at [`Source`], [`Span`] and [`Diagnostic`]. `decode` reads files and `file` writes them.
//! `lexer`, `parsing`, `recovery` and `phrase` are what every parser is built from. `report` draws
//! a diagnostic, and `syntax_error`, `static_error` and `wording` supply its words.

pub mod cleanup;
pub mod code_text;
pub mod decode;
pub mod diagnostic;
pub mod file;
pub mod lexer;
pub mod parsing;
pub mod phrase;
mod recovery;
pub mod report;
pub mod stack;
pub mod static_error;
pub mod syntax_error;
mod text;
pub mod typography;
pub mod wording;

pub use decode::ReadError;
pub use diagnostic::{Diagnostic, Severity};
pub use phrase::{Name, Phrase, PhraseId};
pub use text::{Source, Span};
