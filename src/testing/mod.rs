//! Judging implementations, this one included.

pub mod suite;
pub mod verdict;
