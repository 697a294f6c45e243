//! Context-free analysis, and the parsers that a grammar drives.
//!
//! Start at `sets`, which has FIRST and FOLLOW. `ll` and `lr` build tables from them, and
//! `conflict` explains a cell with two entries. `earley` parses with any grammar and gives a
//! `forest`. All parsers take their tokens from `scanner`.

pub mod conflict;
pub mod earley;
pub mod forest;
pub mod ll;
pub mod lr;
mod method;
pub mod pattern;
pub mod sample;
pub mod scanner;
pub mod sets;
pub mod shortest;

pub use method::ParsingMethod;
