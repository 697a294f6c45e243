//! Syntax-directed translation: computes attributes while the input is parsed, with no tree.
//!
//! Start at `predictive` for LL(1), or at `bottom_up` for LR. `left_recursion` and `markers`
//! rewrite a grammar to suit them, and `python` generates a recursive-descent translator.

pub mod bottom_up;
mod inlining;
pub mod left_recursion;
pub mod markers;
pub mod predictive;
pub mod python;
