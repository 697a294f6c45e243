//! ALADIN, the notation of the PEARL standard's attribute grammar.
//!
//! Start at [`parse`]: `parser` builds the declarations of `syntax`, and `lower` turns them into
//! the tree that the `.grammar` notation has too.

mod lower;
mod parser;
mod syntax;

pub use parser::parse;
