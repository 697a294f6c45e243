//! The formats of other tools, and of textbooks. Each reader gives a `ParsedGrammar`.
//!
//! Start at `detect`, which tells the format of a text. `yacc` and `cup` share `parser_spec`, and all
//! readers share `scanning`, `patterns` and `ignored`.

pub mod bnf;
pub mod cup;
pub mod detect;
mod ignored;
pub mod lbnf;
mod parser_spec;
mod patterns;
mod scanning;
pub mod yacc;
