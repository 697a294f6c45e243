//! Each production has exactly one rule for each occurrence that it must define.

use std::collections::{HashMap, HashSet};

use super::draft::Draft;
use crate::grammar::model::{Grammar, Occurrence, Production, Statement, obstacle};
use crate::source::Diagnostic;
use crate::source::wording::quote;

/// Adds the rules that `copy` implies, drops those too many, and notes what is wrong or missing.
pub fn complete(grammar: &mut Grammar, draft: &Draft) {
    let copied = draft.attributes.iter().filter(|attribute| attribute.is_copied);
    let copied = copied.map(|attribute| (&*attribute.symbol.text, &*attribute.name.text)).collect();
    // A rule that names an undeclared attribute may well be the one that seems to be missing.
    let mut misnamed: Vec<_> = grammar.faults.iter().filter_map(Diagnostic::span).collect();
    misnamed.sort();
    for (p, written) in draft.productions.iter().enumerate() {
        let is_in_doubt = written.statements.iter().any(|(_, statement)| {
            misnamed.binary_search_by_key(&statement.span.start(), |span| span.start()).is_ok()
        });
        let mut faults = Vec::new();
        let statements = completed(grammar, &grammar.productions[p], &copied, &mut faults);
        faults.retain(|fault| !is_in_doubt || fault.code() != MISSING);
        grammar.productions[p].statements = statements;
        grammar.faults.append(&mut faults);
    }
}

const MISSING: &str = "grammar::missing-rule";

fn completed(
    grammar: &Grammar,
    production: &Production,
    copied: &HashSet<(&str, &str)>,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Statement> {
    let label = |at| quote(&grammar.label(production, at));
    let (mut statements, mut defined) = (Vec::new(), HashMap::new());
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
                    obstacle("grammar::direction", message, statement.span)
                        .with_optional_help(help),
                );
            }
            Some(target) if let Some(first) = defined.insert(target, statement.span) => {
                let message = format!("{} has two rules", label(target));
                faults.push(
                    obstacle("grammar::doubled-rule", message, statement.span)
                        .at(first, "the first"),
                );
            }
            _ => statements.push(statement.clone()),
        }
    }
    for target in grammar.defining(production).into_iter().filter(|at| !defined.contains_key(at)) {
        let attribute = grammar.attribute(production, target);
        let namesakes = if attribute.is_inherited { 0..1 } else { 1..production.names.len() };
        let namesakes: Vec<_> = namesakes
            .filter_map(|i| {
                Some(Occurrence {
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
        let help = match namesakes[..] {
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
        let message = format!("{} has no rule for {}", grammar.cited(production), label(target));
        faults.push(obstacle(MISSING, message, production.span).with_help(help));
    }
    statements
}
