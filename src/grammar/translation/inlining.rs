//! Inlines a production: puts its right side in place of the first symbol of another.
//!
//! The symbol's attributes vanish with it, so each use of one becomes the expression of its rule.

use crate::grammar::errors::grammar_error;
use crate::grammar::expression::Expr;
use crate::grammar::model::{ConditionKind, Grammar, Production, Statement, StatementKind};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::source::Diagnostic;
use crate::source::stack::ensure_sufficient_stack;

/// Copying expressions into each other can double their size at each step.
const MAX_NODES: usize = 10_000;

struct ProductionInliner<'p> {
    grammar: &'p Grammar,
    /// `A → B γ`
    outer: &'p Production,
    /// `B → δ`
    inner: &'p Production,
    nodes: usize,
}

/// `A → δ γ`
pub fn inline_first_symbol(
    grammar: &Grammar,
    outer: &Production,
    inner: &Production,
) -> Result<Production, Diagnostic> {
    let mut inliner = ProductionInliner { grammar, outer, inner, nodes: 0 };
    let (before, after): (Vec<_>, Vec<_>) =
        outer.statements.iter().partition(|statement| statement.position == 0);
    let all = (before.into_iter().map(|statement| (statement, false)))
        .chain(inner.statements.iter().map(|statement| (statement, true)))
        .chain(after.into_iter().map(|statement| (statement, false)));
    let mut statements = Vec::new();
    for (statement, is_inner) in all {
        let kind = match statement.kind {
            StatementKind::Define(target) if target.i == usize::from(!is_inner) => continue,
            StatementKind::Define(target) => StatementKind::Define(AttributeOccurrence {
                i: inliner.new_position(target.i, is_inner),
                ..target
            }),
            StatementKind::Require(ConditionKind::When) if is_inner => {
                return Err(inlining_error(
                    "its `when` would no longer choose among its readings",
                    statement,
                ));
            }
            kind => kind,
        };
        let arguments = statement
            .arguments
            .iter()
            .map(|e| inliner.rewrite_expression(e, is_inner))
            .collect::<Option<_>>();
        let arguments = arguments.ok_or_else(|| {
            inlining_error("its rules are circular, or grow too large", statement)
        })?;
        statements.push(Statement::new(
            kind,
            arguments,
            inliner.new_position(statement.position, is_inner),
            statement.span,
        ));
    }
    Ok(grammar.production(
        outer.left,
        [&inner.right, &outer.right[1..]].concat(),
        statements,
        outer.span,
    ))
}

fn inlining_error(reason: &str, statement: &Statement) -> Diagnostic {
    let message =
        format!("a symbol of the indirect left recursion cannot be substituted: {reason}");
    grammar_error("grammar::left-recursion", message, statement.span)
}

impl ProductionInliner<'_> {
    fn new_position(&self, i: usize, is_inner: bool) -> usize {
        if is_inner || i == 0 { i } else { i - 1 + self.inner.right.len() }
    }

    fn rewrite_expression(&mut self, e: &Expr, is_inner: bool) -> Option<Expr> {
        self.nodes = Some(self.nodes + 1).filter(|&nodes| nodes < MAX_NODES)?;
        match e.kind.as_attribute() {
            Some(AttributeOccurrence { i, a }) if i == usize::from(!is_inner) => {
                let is_inherited = self.grammar.symbols[self.inner.left].attributes[a].is_inherited;
                let rule = (if is_inherited { self.outer } else { self.inner })
                    .rule(AttributeOccurrence { i: is_inherited.into(), a })?;
                ensure_sufficient_stack(|| {
                    self.rewrite_expression(&rule.arguments[0], !is_inherited)
                })
            }
            Some(at) => Some(Expr::attribute_ref(
                AttributeOccurrence { i: self.new_position(at.i, is_inner), ..at },
                e.span,
            )),
            None => {
                let parts = e.kind.parts.iter().map(|part| {
                    ensure_sufficient_stack(|| self.rewrite_expression(part, is_inner))
                });
                Some(Expr::node(e.kind.op.clone(), parts.collect::<Option<_>>()?, e.span))
            }
        }
    }
}
