//! S-attributed and L-attributed grammars, and the order in which the latter compute.

use super::dependencies::DependencyGraph;
use crate::grammar::errors::grammar_error;
use crate::grammar::model::{Grammar, Production, Statement, StatementKind};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::source::Diagnostic;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::quote;

/// `Err` names the rule that keeps the grammar out of the class.
pub fn s_attributed(grammar: &Grammar) -> Result<(), Diagnostic> {
    for production in &grammar.productions {
        if let Some((target, rule)) = production.rules().find(|(target, _)| target.i > 0) {
            let message = format!(
                "{} is inherited, in {}",
                quote(&grammar.label(production, target)),
                grammar.cite(production)
            );
            return Err(grammar_error("grammar::not-s-attributed", message, rule.span));
        }
    }
    l_attributed(grammar)
}

/// Whether `read` has a value when a parser has read `position` symbols and stands before the next.
fn is_available_at(
    grammar: &Grammar,
    production: &Production,
    read: AttributeOccurrence,
    position: usize,
) -> bool {
    match grammar.attribute(production, read).is_inherited {
        true => read.i <= position + 1,
        false => (1..=position).contains(&read.i) || position == production.right.len(),
    }
}

/// An inherited attribute reads only what is to its left, and what it or its parent inherits.
pub fn l_attributed(grammar: &Grammar) -> Result<(), Diagnostic> {
    const CODE: &str = "grammar::not-l-attributed";
    for production in &grammar.productions {
        let label = |at| quote(&grammar.label(production, at));
        for (target, rule) in production.rules().filter(|(target, _)| target.i > 0) {
            if let Some(&read) = rule
                .reads
                .iter()
                .find(|&&read| !is_available_at(grammar, production, read, target.i - 1))
            {
                let why = match read.i {
                    0 => "a synthesized attribute of its parent",
                    i if i == target.i => "a synthesized attribute of its own symbol",
                    _ => "which stands to its right",
                };
                let message = format!(
                    "{} reads {}, {why}, in {}",
                    label(target),
                    label(read),
                    grammar.cite(production)
                );
                return Err(grammar_error(CODE, message, rule.span));
            }
        }
        if let Some(cycle) = DependencyGraph::new(grammar, production).cycle() {
            return Err(grammar_error(
                CODE,
                format!("{} has the cycle {cycle}", grammar.cite(production)),
                production.span,
            ));
        }
    }
    Ok(())
}

/// `Err` if the grammar is not L-attributed, as a reason why a command cannot go on.
pub fn require_l_attributed(grammar: &Grammar) -> Result<(), Diagnostic> {
    l_attributed(grammar).map_err(|error| {
        let help = "`entail grammar eval` evaluates on demand, in any order";
        error.with_prefix("the grammar is not L-attributed").with_help(help)
    })
}

/// `Err` unless every statement can run while the input is read from left to right.
pub fn require_one_pass(grammar: &Grammar) -> Result<(), Diagnostic> {
    require_l_attributed(grammar)?;
    for production in &grammar.productions {
        for print in
            production.statements.iter().filter(|statement| statement.kind == StatementKind::Print)
        {
            if let Some(&read) = print
                .reads
                .iter()
                .find(|&&read| !is_available_at(grammar, production, read, print.position))
            {
                let message = format!(
                    "this `print` reads {} before a parser knows it",
                    quote(&grammar.label(production, read))
                );
                return Err(grammar_error("grammar::early-print", message, print.span)
                    .with_help("move it further to the right"));
            }
        }
    }
    Ok(())
}

/// For each position in a production of an L-attributed grammar, the statements that run there.
pub fn schedule(production: &Production) -> Vec<Vec<&Statement>> {
    fn schedule_after_inputs<'p>(
        production: &'p Production,
        at: usize,
        is_placed: &mut [bool],
        block: &mut Vec<&'p Statement>,
    ) {
        if !std::mem::replace(&mut is_placed[at], true) {
            for &read in &production.statements[at].reads {
                let rule =
                    production.statements.iter().position(|rule| rule.target() == Some(read));
                if let Some(rule) = rule {
                    ensure_sufficient_stack(|| {
                        schedule_after_inputs(production, rule, is_placed, block)
                    });
                }
            }
            block.push(&production.statements[at]);
        }
    }
    let mut order: Vec<_> = (0..production.statements.len()).collect();
    let position = |at: usize| production.position_of(&production.statements[at]);
    order.sort_by_key(|&at| position(at));
    let mut blocks = vec![Vec::new(); production.right.len() + 1];
    let mut is_placed = vec![false; order.len()];
    order.into_iter().for_each(|at| {
        schedule_after_inputs(production, at, &mut is_placed, &mut blocks[position(at)])
    });
    blocks
}
