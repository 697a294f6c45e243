//! Classifies attribute grammars, and evaluates their attributes on a tree.
//!
//! For evaluation, start at `decorate`: it builds a `tree` and hands each semantic rule to the
//! `interpreter`. For analysis, `classes` tests for S- and L-attributed grammars, and
//! `circularity` looks for cycles in the graphs of `dependencies`.

pub mod circularity;
pub mod classes;
pub mod decorate;
mod dependencies;
pub mod interpreter;
mod operations;
pub mod tree;
