//! Judging implementations, this one included.

mod case;
pub mod command_line;
#[cfg(test)]
mod concrete;
mod coverage;
mod difference;
mod differential;
pub mod external;
pub mod fuzz_run;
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
pub mod suite;
pub mod verdict;
