//! Checking a derivation against the rule book. Nothing here knows any rule by name, calls the
//! functions that implement the rules, or searches for a derivation to compare with.
//!
//! Start with `written.rs`, which checks one part of a `.proof` file. `outline.rs` finds its lines,
//! `steps.rs` and `definitions.rs` read them as terms, `marking.rs` checks each step, and
//! `question.rs` compares the roots with what was asked. `recorded.rs` checks a derivation that
//! entail has made itself.

pub mod definitions;
mod effects;
mod marking;
mod mistake;
pub mod outline;
pub mod question;
mod recorded;
mod small_steps;
pub mod steps;
mod verification;
pub mod written;

pub use verification::Verification;
