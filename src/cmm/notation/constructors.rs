//! The abstract syntax, under the names of the book's constructors.

use std::sync::LazyLock;

use super::{name, typ};
use crate::cmm::syntax::{
    Exp, Expression, Function, Items, Program, Statement, Stm, Type, Variable,
};
use crate::runtime::Value;
use crate::runtime::value::WordBool;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Form, Sort, Term};

macro_rules! node {
    ($template:literal $(, $argument:expr)*) => {{
        static FORM: LazyLock<Form> = LazyLock::new(|| node_form($template));
        FORM.apply([$($argument),*])
    }};
}

/// In the order of their enums.
const OPERATORS: [&str; 10] =
    ["EPlus", "EMinus", "ETimes", "EDiv", "ELt", "EGt", "ELtEq", "EGtEq", "EEq", "ENEq"];
const CONNECTIVES: [&str; 2] = ["EAnd", "EOr"];
const INCREMENTS: [&str; 4] = ["EIncr", "EDecr", "EPIncr", "EPDecr"];

fn node_form(template: &str) -> Form {
    Form::printed_as(Sort::new("Node"), template)
}

fn list<T>(members: &[T], term: impl Fn(&T) -> Term) -> Term {
    node!("[$]", Term::list(members.iter().map(term)))
}

pub fn program(program: &Program) -> Term {
    node!("PDefs($)", list(&program.functions, function))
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
    let parameter = |(t, x): &(Type, Variable)| node!("ADecl($, $)", typ(*t), name(&x.name));
    node!(
        "DFun($, $, $, $)",
        typ(d.t),
        name(&d.name),
        list(&d.parameters, parameter),
        list(&d.body, statement)
    )
}

pub fn statement(s: &Stm) -> Term {
    ensure_sufficient_stack(|| match &s.kind {
        Statement::Exp(e) => node!("SExp($)", expression(e)),
        Statement::Decls(t, xs) => {
            node!("SDecls($, $)", typ(*t), list(xs, |x| name(&x.name)))
        }
        Statement::Init(t, init) => {
            node!("SInit($, $, $)", typ(*t), name(&init.0.name), expression(&init.1))
        }
        Statement::Return(e) => node!("SReturn($)", expression(e)),
        Statement::ReturnVoid => node!("SReturnVoid"),
        // The parser puts a block around a declaration that is a whole body. The text has none.
        Statement::Block(ss) if ss.len() == 1 && ss[0].span == s.span => statement(&ss[0]),
        Statement::Block(ss) => node!("SBlock($)", list(ss, statement)),
        Statement::While(e, body) => node!("SWhile($, $)", expression(e), statement(body)),
        Statement::If(e, branches) => node!(
            "SIfElse($, $, $)",
            expression(e),
            statement(&branches[0]),
            statement(&branches[1])
        ),
    })
}

pub fn expression(e: &Exp) -> Term {
    let both = |constructor: &str, operands: &[Exp; 2]| {
        node_form(&format!("{constructor}($, $)")).apply(operands.each_ref().map(expression))
    };
    ensure_sufficient_stack(|| match &e.kind {
        Expression::Literal(Value::Bool(WordBool::True)) => node!("ETrue"),
        Expression::Literal(Value::Bool(WordBool::False)) => node!("EFalse"),
        Expression::Literal(v @ Value::Double(_)) => {
            node!("EDouble($)", Term::value(v.clone()))
        }
        Expression::Literal(v @ Value::String(_)) => {
            node!("EString($)", Term::value(v.clone()))
        }
        Expression::Literal(v) => node!("EInt($)", Term::value(v.clone())),
        Expression::Variable(x) => node!("EId($)", name(&x.name)),
        Expression::Binary(operator, operands) => both(OPERATORS[*operator as usize], operands),
        Expression::Logical(connective, operands) => {
            both(CONNECTIVES[*connective as usize], operands)
        }
        Expression::Assign(sides) => {
            node!("EAss($, $)", expression(&sides[0]), expression(&sides[1]))
        }
        Expression::Increment(increment, x) => {
            node_form(&format!("{}($)", INCREMENTS[*increment as usize])).apply([expression(x)])
        }
        Expression::Call(call) => {
            node!("EApp($, $)", name(&call.name), list(&call.arguments, expression))
        }
        Expression::Negate(operand) => node!("ENeg($)", expression(operand)),
        Expression::Cast(operand) => expression(operand),
    })
}
