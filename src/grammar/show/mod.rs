//! The output of the grammar commands. Each file prints one thing.
//!
//! Start at `report`, which is `grammar check`. `tables` prints parsing tables, `trace` a parser's
//! steps, and `tree` and `picture` a decorated tree. `abstract_syntax` prints the tree of an LBNF
//! grammar, with values from `haskell`. `layout` and `grid` fit text to a width.

pub mod abstract_syntax;
mod grid;
mod haskell;
mod layout;
pub mod picture;
pub mod report;
pub mod tables;
pub mod trace;
pub mod tree;

pub use layout::TextLayout;
