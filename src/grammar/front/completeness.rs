//! Each production has exactly one rule for each occurrence that it must define.

use std::collections::{HashMap, HashSet};

use super::ast::ParsedGrammar;
use crate::grammar::errors::grammar_error;
use crate::grammar::model::{Grammar, Production, Statement};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::source::Diagnostic;
use crate::source::wording::quote;

/// Adds the rules that `copy` implies, drops doubled and misplaced ones, and records each fault.
pub fn complete(grammar: &mut Grammar, ast: &ParsedGrammar) {
    let copied = ast.attributes.iter().filter(|attribute| attribute.is_copied);
    let copied = copied.map(|attribute| (&*attribute.symbol.text, &*attribute.name.text)).collect();
    // A rule that names an undeclared attribute may well be the one that seems to be missing.
    let mut misnamed: Vec<_> = grammar.faults.iter().filter_map(Diagnostic::span).collect();
    misnamed.sort();
    for (p, written) in ast.productions.iter().enumerate() {
        let is_in_doubt = written.statements.iter().any(|(_, statement)| {
            misnamed.binary_search_by_key(&statement.span.start(), |span| span.start()).is_ok()
        });
        let mut faults = Vec::new();
        let statements =
            completed_statements(grammar, &grammar.productions[p], &copied, &mut faults);
        faults.retain(|fault| !is_in_doubt || fault.code() != MISSING);
        grammar.productions[p].statements = statements;
        grammar.faults.append(&mut faults);
    }
}

const MISSING: &str = "grammar::missing-rule";

fn completed_statements(
    grammar: &Grammar,
    production: &Production,
    copied: &HashSet<(&str, &str)>,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Statement> {
    let label = |at| quote(&grammar.label(production, at));
    let mut statements = Vec::new();
    let mut defined = HashMap::new();
    for statement in &production.statements {
        match statement.target() {
            Some(target)
                if grammar.attribute(production, target).is_inherited == (target.i == 0) =>
            {
                let (direction, place) = match target.i {
                    0 => ("inherited", "on the right side"),
                    _ => ("synthesized", "on the left side"),
                };
                let message = format!(
                    "{} is {direction}, so this production cannot define it",
                    label(target)
                );
                let help = format!("it is defined where its symbol stands {place}");
                let help = Some(help).filter(|_| !grammar.is_terminal(production.symbol(target.i)));
                faults.push(
                    grammar_error("grammar::direction", message, statement.span)
                        .with_optional_help(help),
                );
            }
            Some(target) if let Some(first) = defined.insert(target, statement.span) => {
                let message = format!("{} has two rules", label(target));
                faults.push(
                    grammar_error("grammar::doubled-rule", message, statement.span)
                        .at(first, "the first"),
                );
            }
            _ => statements.push(statement.clone()),
        }
    }
    for target in
        grammar.defining_occurrences(production).into_iter().filter(|at| !defined.contains_key(at))
    {
        let attribute = grammar.attribute(production, target);
        let same_named = if attribute.is_inherited { 0..1 } else { 1..production.names.len() };
        let same_named: Vec<_> = same_named
            .filter_map(|i| {
                Some(AttributeOccurrence {
                    i,
                    a: grammar.symbols[production.symbol(i)].attribute(&attribute.name)?,
                })
            })
            .filter(|&source| {
                grammar.attribute(production, source).is_inherited == attribute.is_inherited
            })
            .collect();
        let is_copied =
            copied.contains(&(&grammar.symbols[production.symbol(target.i)].name, &attribute.name));
        let help = match same_named[..] {
            [source] if is_copied => {
                statements.push(Statement::copy(target, source, production.span));
                continue;
            }
            [source] => format!(
                "add `{} = {}`, or declare the attribute with `copy`",
                grammar.label(production, target),
                grammar.label(production, source)
            ),
            _ if is_copied => "`copy` needs exactly one attribute of that name to copy from".into(),
            _ => format!("add `{{ {} = … }}`", grammar.label(production, target)),
        };
        let message = format!("{} has no rule for {}", grammar.cite(production), label(target));
        faults.push(grammar_error(MISSING, message, production.span).with_help(help));
    }
    statements
}
