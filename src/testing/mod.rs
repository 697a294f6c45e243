//! Testing implementations of the languages: entail itself, or an external command.
//!
//! For `entail test`, start with `suite.rs` and `grading.rs`. For `entail fuzz`, start with
//! `fuzz_run.rs`: it draws programs from `case.rs`, and checks each by `properties.rs` or, against
//! an external command, by `differential.rs`.

mod case;
pub mod command_line;
mod coverage;
mod difference;
mod differential;
mod engines;
pub mod external;
pub mod fuzz_run;
#[cfg(test)]
mod gcc_oracle;
pub mod grading;
#[cfg(test)]
mod grammar_agreement;
#[cfg(test)]
mod phrases;
#[cfg(test)]
mod premises;
pub mod process;
mod properties;
pub mod protocol;
pub mod run_result;
pub mod suite;
mod violation;
