//! Context-free analysis, and the parsers that a grammar drives.
//!
//! Start at `sets`, which has FIRST and FOLLOW. `ll` builds a table from them. `lr` builds one from
//! `item_sets`, `lookaheads` and `precedence`, and `shift_reduce` parses with it. `conflict` explains
//! a cell with two entries. `earley` parses with any grammar and gives a `forest`. All parsers take
//! their tokens from `scanner`.

pub mod conflict;
pub mod earley;
pub mod forest;
pub mod item_sets;
pub mod ll;
mod lookaheads;
pub mod lr;
pub mod lr_forest;
mod method;
pub mod pattern;
mod precedence;
pub mod sample;
pub mod scanner;
pub mod sets;
pub mod shift_reduce;
pub mod shortest;
pub mod summary;
pub mod terminal_set;

pub use method::ParsingMethod;
