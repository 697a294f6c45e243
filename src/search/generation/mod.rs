//! Random programs, from a language's typing rules or from its syntax alone.
//!
//! Start with `backwards.rs`, which derives a judgment whose subject is an unknown, by rules that it
//! picks at random, with the weights of `preferences.rs`. `narrowing.rs` gives values to the unknowns that a side condition needs, and
//! `syntax.rs` makes terms of a sort.

mod backwards;
mod narrowing;
mod preferences;
mod syntax;

pub use backwards::Generator;
pub use syntax::RandomSyntax;
