//! Checking a derivation against the rule book. Nothing here knows any rule by name, calls the
//! functions that implement the rules, or searches for a derivation to compare with.
//!
//! Start with `written.rs`, which checks one part of a written derivation. `layout/` finds its
//! formulas in any style. `steps.rs` reads them as terms, with the help of `formulas.rs`,
//! `justification.rs` and `definitions.rs`, and `links.rs` and `completion.rs` join them into trees.
//! `marking.rs` checks each step, and `question.rs` compares the roots with what was asked.
//! `score.rs` counts the steps that are right. `recorded.rs` checks a derivation that entail has made itself.

mod completion;
mod conditions;
pub mod deadline;
pub mod definitions;
mod effects;
mod formulas;
mod function_list;
mod justification;
pub mod kinds;
pub mod layout;
mod links;
mod marking;
mod mistake;
pub mod proof;
pub mod question;
mod recorded;
pub mod score;
mod small_steps;
pub mod steps;
mod verification;
pub mod written;

pub use verification::Verification;
