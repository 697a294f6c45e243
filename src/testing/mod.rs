//! Judging implementations, this one included.

pub mod campaign;
mod case;
#[cfg(test)]
mod concrete;
mod coverage;
mod duel;
#[cfg(test)]
mod oracle;
#[cfg(test)]
mod phrases;
#[cfg(test)]
mod premises;
mod properties;
pub mod rival;
pub mod suite;
pub mod verdict;
