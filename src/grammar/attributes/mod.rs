//! Attributes: which class a grammar's belong to, and their values on a tree.

pub mod circularity;
pub mod classes;
pub mod decorate;
mod dependencies;
pub mod interpreter;
mod operations;
pub mod tree;
