//! Reads a grammar from text, in any of its formats, and prints it in the `.grammar` notation.
//!
//! Start at `load`. `notation`, `aladin` and the readers in `formats` parse to the tree in `ast`.
//! `resolve_symbols` and `resolve_names` make a grammar of it, and `completeness` finds missing and
//! doubled rules.

mod aladin;
pub mod ast;
mod completeness;
mod formats;
mod load;
pub mod notation;
mod operators;
mod plain_names;
pub mod print;
mod resolve_names;
pub mod resolve_symbols;
mod slips;
mod tokens;
