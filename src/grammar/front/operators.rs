//! The part of an expression that both notations write alike.

use chumsky::prelude::*;

use super::tokens::literal_contents;
use crate::grammar::expression::{BinaryOp, Expr, ExprNode, ExprOp, OPERATORS, Precedence};
use crate::grammar::value::{Number, Value};
use crate::source::lexer::TokenKind;
use crate::source::parsing::{ExpectedPhrase, Extra, Parse, TokenStream, Tokens};

type Operand<'a> = Boxed<'a, 'a, Tokens<'a>, Expr, Extra>;

pub fn node(s: &TokenStream, op: ExprOp, parts: Vec<Expr>, tokens: SimpleSpan) -> Expr {
    s.phrase(ExprNode { op, parts }, tokens)
}

/// An expression. `special` gives the atoms that only one notation has.
pub fn expression<'a, P: Parse<'a, (ExprOp, Vec<Expr>)>>(
    s: &'a TokenStream,
    special: impl FnOnce(Operand<'a>) -> P,
) -> impl Parse<'a, Expr> {
    recursive(move |e| {
        let e = e.boxed();
        let negation = negation(s, postfix(s, atom(s, special(e.clone()), e.clone()), e));
        let comparison =
            [Precedence::Product, Precedence::Sum, Precedence::Concat, Precedence::Comparison]
                .into_iter()
                .fold(negation, |operand, level| binary_level(s, operand, level));
        let not = recursive(|not| {
            let negated = s.one_of(&[("not", ()), ("NOT", ())]).ignore_then(s.nested(not));
            negated.map_with(|e, at| node(s, ExprOp::Not, vec![e], at.span())).or(comparison)
        });
        let not = not.labelled(ExpectedPhrase::Expression).boxed();
        s.nested(binary_level(s, binary_level(s, not, Precedence::And), Precedence::Or))
            .labelled(ExpectedPhrase::Expression)
            .boxed()
    })
}

fn operator<'a>(s: &'a TokenStream, level: Precedence) -> impl Parse<'a, BinaryOp> {
    let own = OPERATORS.iter().filter(|operator| operator.2 == level);
    s.one_of(&Vec::from_iter(own.map(|&(word, operator, _)| (word, operator))))
        .labelled(ExpectedPhrase::Operator)
}

fn binary_level<'a>(s: &'a TokenStream, operand: Operand<'a>, level: Precedence) -> Operand<'a> {
    let max = if level == Precedence::Comparison { 1 } else { u32::MAX as usize };
    let rest = operator(s, level).then(operand.clone()).repeated().at_most(max);
    operand
        .foldl_with(rest, move |a, (operator, b), at| {
            node(s, ExprOp::Binary(operator), vec![a, b], at.span())
        })
        .boxed()
}

/// `-a ^ -b` is `-(a ^ (-b))`.
fn negation<'a>(s: &'a TokenStream, base: Operand<'a>) -> Operand<'a> {
    recursive(move |negation| {
        let negation = s.nested(negation);
        let exponent = operator(s, Precedence::Power).then(negation.clone()).repeated().at_most(1);
        let power = base.foldl_with(exponent, move |a, (operator, b), at| {
            node(s, ExprOp::Binary(operator), vec![a, b], at.span())
        });
        (s.word("-").ignore_then(negation))
            .map_with(|e, at| node(s, ExprOp::Negate, vec![e], at.span()))
            .or(power)
            .labelled(ExpectedPhrase::Expression)
    })
    .boxed()
}

fn postfix<'a>(s: &'a TokenStream, atom: Operand<'a>, e: Operand<'a>) -> Operand<'a> {
    let field = s.word(".").ignore_then(s.name()).map(|name| (ExprOp::Field(name.text), None));
    let index = e.delimited_by(s.word("["), s.word("]")).map(|e| (ExprOp::Index, Some(e)));
    let suffixes = field.or(index).labelled(ExpectedPhrase::Operator).repeated();
    atom.foldl_with(suffixes, move |e, (op, index), at| {
        node(s, op, [e].into_iter().chain(index).collect(), at.span())
    })
    .boxed()
}

fn atom<'a>(
    s: &'a TokenStream,
    special: impl Parse<'a, (ExprOp, Vec<Expr>)>,
    e: Operand<'a>,
) -> Operand<'a> {
    let literal = choice((
        s.digits().map(|digits| Value::Number(Number::parse(digits).unwrap_or(0.into()))),
        s.token(TokenKind::STRING).map(|(text, _)| Value::string(&literal_contents(text))),
        s.one_of(&[("true", true), ("TRUE", true), ("false", false), ("FALSE", false)])
            .map(Value::Bool),
    ));
    let arguments = s.comma_separated("(", e.clone(), ")").labelled(ExpectedPhrase::Operator);
    let named = s.name().then(arguments.or_not()).map(|(name, arguments)| match arguments {
        Some(arguments) => (ExprOp::Apply(name.text), arguments),
        None => (ExprOp::Name(name.text), Vec::new()),
    });
    choice((literal.map(|value| (ExprOp::Literal(value), Vec::new())), named, special))
        .map_with(|(op, parts), at| node(s, op, parts, at.span()))
        .or(e.delimited_by(s.word("("), s.word(")")))
        .boxed()
}
