//! Labelled BNF, the format of BNFC.
//!
//! `parser` reads the definitions and `regex` the tokens among them. `macros` expands lists and
//! coercions to rules, `labels` says what tree each rule builds, and `lower` makes the grammar.

mod labels;
mod lower;
mod macros;
mod parser;
mod regex;
mod syntax;

use crate::grammar::front::ast::ParsedGrammar;
use crate::source::{Diagnostic, Source};

pub fn parse(source: &Source) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    lower::lower(parser::parse(source)?)
}
