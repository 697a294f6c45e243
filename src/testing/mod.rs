//! Testing implementations of the languages: entail itself, or an external command.
//!
//! For `entail test`, start with `suite.rs` and `grading.rs`. For `entail fuzz`, start with
//! `fuzz_run.rs`, which runs the cases that `oracle.rs` draws and judges. A built-in language has its
//! own generator (`case.rs`) and properties (`properties.rs`). Any other has them from its book, in
//! `rule_cases.rs` and `soundness.rs`. `differential.rs` compares a language with a command, and
//! `other_book.rs` with another book. `shrinking.rs` makes a failing program small.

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
pub mod oracle;
mod other_book;
#[cfg(test)]
mod phrases;
#[cfg(test)]
mod premises;
mod preservation;
pub mod process;
mod program_text;
mod properties;
pub mod protocol;
#[cfg(test)]
mod reading_back;
mod rule_cases;
pub mod run_result;
mod shrinking;
mod soundness;
pub mod suite;
mod violation;
