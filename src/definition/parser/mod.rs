//! The parser for the programs of a declared language.
//!
//! Start with [`ProgramParser`] in `program_parser.rs`. `written.rs` reads the `grammar` section and
//! `actions.rs` the terms after its arrows. `generated.rs` adds productions for the forms that are
//! their own text, and `levels.rs` finds their place among written ones. Earley's parser runs the whole grammar, and `tree.rs` builds the term.
//! `unparser.rs` goes the other way.

mod actions;
mod fitting;
mod generated;
mod levels;
mod productions;
mod products;
mod program_parser;
mod tree;
mod unparser;
mod written;

pub use program_parser::{ProgramParser, START_SYMBOL};
pub use unparser::Unparser;
pub use written::WrittenGrammar;
