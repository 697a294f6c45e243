//! The library's entry points, which join the languages to the tools.
//!
//! Start with [`Program`]: it is parsed, checked, run and derived. `registry.rs` lists the
//! languages, and [`Verifier`] checks written derivations in any of them.

mod program;
mod registry;
mod verifier;

pub use program::{Evaluation, Options, ParseError, Program};
pub use registry::Language;
pub use verifier::{Verifier, VerifyError};
