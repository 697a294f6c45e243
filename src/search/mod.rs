//! Running a rule book: the search for a derivation. Nothing here knows a language.
//!
//! Start with the loop in `solver.rs`. `compile.rs` turns the book into the rules of `rule.rs`, once.
//! `matching.rs` matches and builds their patterns, over the unknowns of `unknowns.rs`. All the rules
//! about one goal advance side by side (`attempt.rs`), so they derive a common premise only once.
//! `deepening.rs` bounds a search that might not end, `explanation.rs` words a failure, and
//! `program.rs` checks and runs whole programs. `generation/` runs the rules backwards, to make
//! programs for tests.

mod answers;
mod attempt;
mod backtracking;
mod bindings;
mod compile;
mod conversion;
mod deepening;
mod determinism;
mod explanation;
mod failure;
mod frame;
mod functions;
mod generation;
mod matching;
mod partial_tree;
mod pattern;
mod program;
mod proof;
mod rule;
mod solver;
mod unknowns;

pub use determinism::Ambiguity;
pub use generation::{Generator, RandomSyntax};
pub use program::{Carried, Finished, Report, Task};
pub use rule::CompiledBook;
