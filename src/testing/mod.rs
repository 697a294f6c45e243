//! Judging implementations, this one included.

pub mod campaign;
mod case;
pub mod command_line;
#[cfg(test)]
mod concrete;
mod coverage;
mod difference;
mod duel;
pub mod grading;
#[cfg(test)]
mod oracle;
#[cfg(test)]
mod phrases;
#[cfg(test)]
mod premises;
pub mod process;
mod properties;
pub mod protocol;
pub mod rival;
pub mod suite;
pub mod verdict;
