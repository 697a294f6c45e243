//! The abstract syntax, under the names of the book's constructors.

use std::sync::LazyLock;

use super::{name, typ};
use crate::cmm::syntax::{
    Exp, Expression, Function, Items, Program, Statement, Stm, Type, Variable,
};
use crate::runtime::Value;
use crate::runtime::value::WordBool;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Form, Term, forms};

macro_rules! node {
    ($template:literal $(, $argument:expr)*) => {{
        static FORM: LazyLock<Form> = LazyLock::new(|| Form::new("Node", $template));
        FORM.apply([$($argument),*])
    }};
}

forms! {
    OPERATORS: [Form; 10] = [
        Form::new("Node", "EPlus($Node, $Node)"),
        Form::new("Node", "EMinus($Node, $Node)"),
        Form::new("Node", "ETimes($Node, $Node)"),
        Form::new("Node", "EDiv($Node, $Node)"),
        Form::new("Node", "ELt($Node, $Node)"),
        Form::new("Node", "EGt($Node, $Node)"),
        Form::new("Node", "ELtEq($Node, $Node)"),
        Form::new("Node", "EGtEq($Node, $Node)"),
        Form::new("Node", "EEq($Node, $Node)"),
        Form::new("Node", "ENEq($Node, $Node)"),
    ];
    CONNECTIVES: [Form; 2] =
        [Form::new("Node", "EAnd($Node, $Node)"), Form::new("Node", "EOr($Node, $Node)")];
    INCREMENTS: [Form; 4] = [
        Form::new("Node", "EIncr($Node)"),
        Form::new("Node", "EDecr($Node)"),
        Form::new("Node", "EPIncr($Node)"),
        Form::new("Node", "EPDecr($Node)"),
    ];
}

fn list<T>(members: &[T], term: impl Fn(&T) -> Term) -> Term {
    node!("[$Node*]", Term::list(members.iter().map(term)))
}

pub fn program(program: &Program) -> Term {
    node!("PDefs($Node)", list(&program.functions, function))
}

/// The only part of an entry, or a list of its parts.
pub fn items(items: &Items) -> Term {
    let mut parts: Vec<_> = (items.functions.iter().map(|d| (d.span, function(d))))
        .chain(items.statements.iter().map(|s| (s.span, statement(s))))
        .chain(items.e.iter().map(|e| (e.span, expression(e))))
        .collect();
    parts.sort_by_key(|(span, _)| *span);
    match parts.as_slice() {
        [(_, only)] => only.clone(),
        _ => list(&parts, |(_, part)| part.clone()),
    }
}

fn function(function: &Function) -> Term {
    let d = &function.kind;
    let parameter = |(t, x): &(Type, Variable)| node!("ADecl($Type, $Id)", typ(*t), name(&x.name));
    node!(
        "DFun($Type, $Id, $Node, $Node)",
        typ(d.t),
        name(&d.name),
        list(&d.parameters, parameter),
        list(&d.body, statement)
    )
}

pub fn statement(s: &Stm) -> Term {
    ensure_sufficient_stack(|| match &s.kind {
        Statement::Exp(e) => node!("SExp($Node)", expression(e)),
        Statement::Decls(t, xs) => {
            node!("SDecls($Type, $Node)", typ(*t), list(xs, |x| name(&x.name)))
        }
        Statement::Init(t, init) => {
            node!("SInit($Type, $Id, $Node)", typ(*t), name(&init.0.name), expression(&init.1))
        }
        Statement::Return(e) => node!("SReturn($Node)", expression(e)),
        Statement::ReturnVoid => node!("SReturnVoid"),
        // The parser puts a block around a declaration that is a whole body. The text has none.
        Statement::Block(ss) if ss.len() == 1 && ss[0].span == s.span => statement(&ss[0]),
        Statement::Block(ss) => node!("SBlock($Node)", list(ss, statement)),
        Statement::While(e, body) => node!("SWhile($Node, $Node)", expression(e), statement(body)),
        Statement::If(e, branches) => node!(
            "SIfElse($Node, $Node, $Node)",
            expression(e),
            statement(&branches[0]),
            statement(&branches[1])
        ),
    })
}

pub fn expression(e: &Exp) -> Term {
    let both = |form: &Form, operands: &[Exp; 2]| form.apply(operands.each_ref().map(expression));
    ensure_sufficient_stack(|| match &e.kind {
        Expression::Literal(Value::Bool(WordBool::True)) => node!("ETrue"),
        Expression::Literal(Value::Bool(WordBool::False)) => node!("EFalse"),
        Expression::Literal(v @ Value::Double(_)) => {
            node!("EDouble($Double)", Term::value(v.clone()))
        }
        Expression::Literal(v @ Value::String(_)) => {
            node!("EString($String)", Term::value(v.clone()))
        }
        Expression::Literal(v) => node!("EInt($Int)", Term::value(v.clone())),
        Expression::Variable(x) => node!("EId($Id)", name(&x.name)),
        Expression::Binary(operator, operands) => both(&OPERATORS[*operator as usize], operands),
        Expression::Logical(connective, operands) => {
            both(&CONNECTIVES[*connective as usize], operands)
        }
        Expression::Assign(sides) => {
            node!("EAss($Node, $Node)", expression(&sides[0]), expression(&sides[1]))
        }
        Expression::Increment(increment, x) => {
            INCREMENTS[*increment as usize].apply([expression(x)])
        }
        Expression::Call(call) => {
            node!("EApp($Id, $Node)", name(&call.name), list(&call.arguments, expression))
        }
        Expression::Negate(operand) => node!("ENeg($Node)", expression(operand)),
        Expression::Cast(operand) => expression(operand),
    })
}
