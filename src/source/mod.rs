//! Text as people save it, places in it, and messages about those places.

pub mod cleanup;
pub mod decode;
pub mod diagnostic;
pub mod file;
pub mod lexer;
pub mod parsing;
pub mod phrase;
pub mod report;
pub mod scope;
pub mod stack;
pub mod syntax_error;
mod text;
pub mod typography;
pub mod wording;
pub mod written;

pub use decode::ReadError;
pub use diagnostic::{Diagnostic, Severity};
pub use phrase::{Name, Phrase, PhraseId};
pub use text::{Source, Span};
