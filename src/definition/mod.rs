//! A language that a `.rules` file defines: reading the file, and finding the mistakes in it.
//!
//! Start with [`Definition::load`] in `load.rs`. `layout.rs` cuts the file into sections. `syntax.rs`
//! reads its sorts and forms, and `constructors.rs` decides which forms are the same and how they
//! bind. `notation.rs` puts those of one part together with the operations of `standard.rs`, and
//! its rules are read in that notation. `parser/` makes the parser for programs.

mod constructors;
mod coverage;
mod errors;
mod forms;
mod functions;
mod judgments;
mod layout;
mod load;
mod modes;
mod notation;
mod parser;
mod program;
mod standard;
mod subscripts;
mod subsorts;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod warnings;

pub use layout::file_endings;
pub use load::{Definition, SIZE_LIMIT};
pub use parser::START_SYMBOL;
