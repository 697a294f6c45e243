//! Judging implementations, this one included.

pub mod campaign;
mod case;
#[cfg(test)]
mod concrete;
mod coverage;
mod duel;
#[cfg(test)]
mod oracle;
mod properties;
pub mod rival;
pub mod suite;
pub mod verdict;
