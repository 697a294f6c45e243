//! Reads a grammar from text, in the `.grammar` notation or in ALADIN, and prints it again.
//!
//! Start at `load`. `notation` and `aladin` parse to the tree in `ast`, `resolve_symbols` and
//! `resolve_names` make a grammar of it, and `completeness` finds missing and doubled rules.

mod aladin;
pub mod ast;
mod completeness;
mod load;
pub mod notation;
mod operators;
pub mod print;
mod resolve_names;
pub mod resolve_symbols;
mod slips;
mod tokens;
