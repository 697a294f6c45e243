//! A syntax tree, drawn for LaTeX or Typst.
//!
//! `layout.rs` cuts the tree into figures that fit a page, and places every label and line.
//! `formats.rs` only writes those places down, so neither format needs a package.

mod formats;
mod layout;

pub use formats::write;
pub use layout::{Label, SyntaxTree};
