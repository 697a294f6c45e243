//! Puts the right side of one production in place of the first symbol of another.
//!
//! The symbol's attributes vanish with it, so each use of one becomes the expression of its rule.

use crate::grammar::expression::Exp;
use crate::grammar::model::{
    Condition, Effect, Grammar, Occurrence, Production, Statement, obstacle,
};
use crate::source::Diagnostic;
use crate::source::stack::ensure_sufficient_stack;

/// Copying expressions into each other can double their size at each step.
const MOST_NODES: usize = 10_000;

struct Substitution<'p> {
    grammar: &'p Grammar,
    /// `A → B γ`
    outer: &'p Production,
    /// `B → δ`
    inner: &'p Production,
    nodes: usize,
}

/// `A → δ γ`
pub fn substituted(
    grammar: &Grammar,
    outer: &Production,
    inner: &Production,
) -> Result<Production, Diagnostic> {
    let mut substitution = Substitution { grammar, outer, inner, nodes: 0 };
    let (before, after): (Vec<_>, Vec<_>) =
        outer.statements.iter().partition(|statement| statement.position == 0);
    let all = (before.into_iter().map(|statement| (statement, false)))
        .chain(inner.statements.iter().map(|statement| (statement, true)))
        .chain(after.into_iter().map(|statement| (statement, false)));
    let mut statements = Vec::new();
    for (statement, is_inner) in all {
        let effect = match statement.effect {
            Effect::Define(target) if target.i == usize::from(!is_inner) => continue,
            Effect::Define(target) => {
                Effect::Define(Occurrence { i: substitution.index(target.i, is_inner), ..target })
            }
            Effect::Require(Condition::When) if is_inner => {
                return Err(refusal(
                    "its `when` would no longer choose among its readings",
                    statement,
                ));
            }
            effect => effect,
        };
        let arguments = statement
            .arguments
            .iter()
            .map(|e| substitution.expression(e, is_inner))
            .collect::<Option<_>>();
        let arguments = arguments
            .ok_or_else(|| refusal("its rules are circular, or grow too large", statement))?;
        statements.push(Statement::new(
            effect,
            arguments,
            substitution.index(statement.position, is_inner),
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

fn refusal(reason: &str, statement: &Statement) -> Diagnostic {
    let message =
        format!("a symbol of the indirect left recursion cannot be substituted: {reason}");
    obstacle("grammar::left-recursion", message, statement.span)
}

impl Substitution<'_> {
    fn index(&self, i: usize, is_inner: bool) -> usize {
        if is_inner || i == 0 { i } else { i - 1 + self.inner.right.len() }
    }

    fn expression(&mut self, e: &Exp, is_inner: bool) -> Option<Exp> {
        self.nodes = Some(self.nodes + 1).filter(|&nodes| nodes < MOST_NODES)?;
        match e.kind.as_attribute() {
            Some(Occurrence { i, a }) if i == usize::from(!is_inner) => {
                let is_inherited = self.grammar.symbols[self.inner.left].attributes[a].is_inherited;
                let rule = (if is_inherited { self.outer } else { self.inner })
                    .rule(Occurrence { i: is_inherited.into(), a })?;
                ensure_sufficient_stack(|| self.expression(&rule.arguments[0], !is_inherited))
            }
            Some(at) => {
                Some(Exp::reading(Occurrence { i: self.index(at.i, is_inner), ..at }, e.span))
            }
            None => {
                let parts = e
                    .kind
                    .parts
                    .iter()
                    .map(|part| ensure_sufficient_stack(|| self.expression(part, is_inner)));
                Some(Exp::of(e.kind.form.clone(), parts.collect::<Option<_>>()?, e.span))
            }
        }
    }
}
