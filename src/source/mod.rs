//! Text as people save it, places in it, and messages about those places.

pub mod cleanup;
pub mod code_text;
pub mod decode;
pub mod diagnostic;
pub mod file;
pub mod lexer;
pub mod parsing;
pub mod phrase;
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
