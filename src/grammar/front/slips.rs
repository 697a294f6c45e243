//! Warns where the `.grammar` notation reads a production in a way that was probably not meant.

use std::collections::HashSet;

use super::resolve_symbols::base_symbol;
use crate::grammar::errors::grammar_warning;
use crate::grammar::model::{Grammar, Production};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Span};

/// The rules of `grammar` are those that were written, without the implied copies.
pub fn warnings(grammar: &Grammar) -> Vec<Diagnostic> {
    let names: HashSet<&str> = grammar.symbols.iter().map(|symbol| &*symbol.name).collect();
    let mut warnings = idle_precedences(grammar);
    let mut reported = HashSet::new();
    for production in &grammar.productions {
        warnings.extend(symbols_in_comment(grammar, production, &names));
        for i in 1..=production.right.len() {
            if is_unused_number(grammar, production, i) && reported.insert(&production.names[i]) {
                warnings.push(unused_number(grammar, production, i));
            }
        }
    }
    warnings
}

/// A `%prec` needs a name that has a level.
fn idle_precedences(grammar: &Grammar) -> Vec<Diagnostic> {
    let levels = grammar.precedences.levels.iter();
    let members: HashSet<_> = levels.flat_map(|level| &level.members).collect();
    let mut warnings = Vec::new();
    for production in &grammar.productions {
        if let Some(name) = production.precedence.as_ref().filter(|it| !members.contains(it)) {
            let message = format!("{} has no precedence, so this production has none", quote(name));
            let warning = grammar_warning("grammar::precedence", message, production.span);
            warnings.push(warning.with_help(format!("give it a level, as in `%right {name}`")));
        }
    }
    warnings
}

/// In `S -> S # T`, the comment is probably a terminal and the rest of the production.
fn symbols_in_comment(
    grammar: &Grammar,
    production: &Production,
    names: &HashSet<&str>,
) -> Option<Diagnostic> {
    let text = grammar.source.text();
    let mut rest = text[production.span.end()..].trim_start_matches([' ', '\t']);
    if production.right.is_empty() {
        let arrow = ["->", "::=", "→"].iter().find_map(|arrow| rest.strip_prefix(arrow));
        rest = arrow.unwrap_or(rest).trim_start_matches([' ', '\t']);
    }
    let mark = ["#", "//"].into_iter().find(|mark| rest.starts_with(mark))?;
    let comment = rest[mark.len()..].split(['\n', '{']).next()?;
    let is_symbol = |word: &str| {
        let is_quoted =
            word.len() > 2 && word.starts_with(['"', '\'']) && word.ends_with(['"', '\'']);
        is_quoted
            || ["|", ";", "ε", mark].contains(&word)
            || base_symbol(word, |name| names.contains(name)).is_some()
    };
    if !comment.split_whitespace().all(is_symbol) {
        return None;
    }
    let start = text.len() - rest.len();
    let message = format!("`{mark}` begins a comment, so the production ends here");
    let warning =
        grammar_warning("grammar::comment", message, Span::new(start, start + mark.len()));
    Some(warning.with_help(format!("for a terminal, write `\"{mark}\"`")))
}

/// Whether `Xᵢ` has a number that tells no occurrences apart, and so may be meant as a level.
fn is_unused_number(grammar: &Grammar, production: &Production, i: usize) -> bool {
    let symbol = production.symbol(i);
    let definition = &grammar.symbols[symbol];
    let is_numbered = |i: usize| production.names[i] != definition.name;
    if definition.is_literal || !is_numbered(i) || production.names[i].contains('[') {
        return false;
    }
    let is_mentioned = production.statements.iter().any(|statement| {
        statement.reads.iter().copied().chain(statement.target()).any(|at| at.i == i)
    });
    // It is a habit to number all the occurrences in a production that has, or could have, rules.
    let has_semantics = !production.statements.is_empty() || !definition.attributes.is_empty();
    let mut alike = (1..=production.right.len()).filter(|&j| production.symbol(j) == symbol);
    let is_habit = has_semantics && alike.all(is_numbered);
    !is_mentioned && !is_habit
}

fn unused_number(grammar: &Grammar, production: &Production, i: usize) -> Diagnostic {
    let written = quote(&production.names[i]);
    let base = quote(&grammar.symbols[production.symbol(i)].name);
    let message = format!("{written} has no productions, and is taken as {base}");
    grammar_warning("grammar::occurrence", message, production.span).with_help(format!(
        "no block refers to {written}; give it productions of its own, or write {base}"
    ))
}
