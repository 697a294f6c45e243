//! Walks over the syntax tree.

use super::syntax::{Call, Exp, Expression, Statement, Stm};
use crate::source::stack::ensure_sufficient_stack;

/// Visits each statement of `ss`, and those within it.
pub fn statements(ss: &mut [Stm], visit: &mut dyn FnMut(&mut Stm)) {
    for s in ss {
        visit(s);
        ensure_sufficient_stack(|| match &mut s.kind {
            Statement::Block(inner) => statements(inner, visit),
            Statement::While(_, body) => statements(std::slice::from_mut(body), visit),
            Statement::If(_, branches) => statements(&mut **branches, visit),
            _ => {}
        });
    }
}

/// Visits each call in `ss` and in `e`.
pub fn calls(ss: &mut [Stm], e: Option<&mut Exp>, visit: &mut dyn FnMut(&mut Call)) {
    expressions(ss, e, &mut |e| {
        if let Expression::Call(call) = &mut e.kind {
            visit(call);
        }
    });
}

/// Visits each expression in `ss` and in `e`, and those within it.
pub fn expressions(ss: &mut [Stm], e: Option<&mut Exp>, visit: &mut dyn FnMut(&mut Exp)) {
    statements(ss, &mut |s| match &mut s.kind {
        Statement::Exp(e) | Statement::Return(e) | Statement::While(e, _) | Statement::If(e, _) => {
            subexpressions(e, visit)
        }
        Statement::Init(_, init) => subexpressions(&mut init.1, visit),
        Statement::Decls(..) | Statement::ReturnVoid | Statement::Block(_) => {}
    });
    e.into_iter().for_each(|e| subexpressions(e, visit));
}

fn subexpressions(e: &mut Exp, visit: &mut dyn FnMut(&mut Exp)) {
    visit(e);
    let operands: &mut [Exp] = match &mut e.kind {
        Expression::Literal(_) | Expression::Variable(_) => &mut [],
        Expression::Binary(_, operands)
        | Expression::Assign(operands)
        | Expression::Logical(_, operands) => &mut **operands,
        Expression::Increment(_, e) | Expression::Negate(e) | Expression::Cast(e) => {
            std::slice::from_mut(e)
        }
        Expression::Call(call) => &mut call.arguments,
    };
    operands
        .iter_mut()
        .for_each(|operand| ensure_sufficient_stack(|| subexpressions(operand, visit)));
}
