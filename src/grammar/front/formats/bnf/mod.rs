//! BNF and EBNF in their dialects, and productions as they are typed from a slide.
//!
//! No standard says what such a text means, so that is worked out from the whole of it. `lexemes`
//! scans it, `rules` finds where each rule begins and ends, and `dialect` gathers its habits. `marks`
//! and `words` then tell operators, terminals and nonterminals apart, which gives the tokens that
//! `parser` reads. `lowering` turns options, repetitions and groups into productions.

mod dialect;
mod lexemes;
mod lowering;
mod marks;
mod parser;
mod roles;
mod rules;
mod words;

use super::detect;
use crate::grammar::front::ast::ParsedGrammar;
use crate::source::{Diagnostic, Source};
use dialect::Dialect;
use lexemes::ScanOptions;

/// Whether anything in the text looks like the beginning of a rule.
pub fn has_rules(source: &Source) -> bool {
    lexemes::scan(source.text(), ScanOptions::QUOTED)
        .is_ok_and(|all| !rules::split(&all).rules.is_empty())
}

pub fn parse(source: &Source) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    let is_ebnf = detect::ending(source) == "ebnf";
    let mut lexemes = lexemes::scan(source.text(), ScanOptions::QUOTED)?;
    let first_look = rules::split(&lexemes).rules;
    let is_quoted = dialect::quotes_terminals(&first_look, is_ebnf);
    if !is_quoted {
        let has_angled_names = dialect::has_angled_names(&first_look);
        lexemes = lexemes::scan(source.text(), ScanOptions { is_quoted, has_angled_names })?;
    }
    let mut text = rules::split(&lexemes);
    rules::drop_terminators(&mut text.rules, is_quoted);
    let dialect = Dialect::new(&text.rules, is_quoted, is_ebnf);
    parser::parse(source, &text, &dialect)
}
