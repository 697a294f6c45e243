//! A language that a `.rules` file defines: reading the file, and finding the mistakes in it.
//!
//! Start with [`Definition::load`] in `load.rs`. `layout.rs` cuts the file into sections, and
//! `extension.rs` joins them to those of its base. `syntax.rs` reads its sorts and forms, and
//! `constructors.rs` decides which forms are the same and how they bind. `notation.rs` puts those
//! of one part together with the operations of `standard/`, and `part.rs` reads its rules in that
//! notation. `parser/` makes the parser for programs.

mod concrete;
mod constructors;
mod coverage;
mod equations;
mod errors;
mod extension;
mod forms;
mod functions;
mod header;
mod judgments;
mod layout;
mod lines;
mod load;
mod modes;
mod naming;
mod notation;
mod parser;
mod part;
mod program;
mod rank;
mod standard;
mod subscripts;
mod subsorts;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod tokens;
mod warnings;

pub use extension::{MOST_BASES, within_own_text};
pub use lines::{file_endings, in_edition, is_one_part, missing_base};
pub use load::{Definition, SIZE_LIMIT};
pub use parser::{ProgramParser, START_SYMBOL, Unparser};
