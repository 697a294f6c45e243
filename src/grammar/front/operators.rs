//! The part of an expression that both notations write alike.

use chumsky::prelude::*;

use super::tokens::contents;
use crate::grammar::expression::{Binary, Exp, Expression, Form, Level, OPERATORS};
use crate::grammar::value::{Number, Value};
use crate::source::lexer::Kind;
use crate::source::parsing::{Extra, Parse, Stream, Tokens, Wanted};

type Operand<'a> = Boxed<'a, 'a, Tokens<'a>, Exp, Extra>;

pub fn node(s: &Stream, form: Form, parts: Vec<Exp>, tokens: SimpleSpan) -> Exp {
    s.phrase(Expression { form, parts }, tokens)
}

/// An expression. `special` gives the atoms that only one notation has.
pub fn expression<'a, P: Parse<'a, (Form, Vec<Exp>)>>(
    s: &'a Stream,
    special: impl FnOnce(Operand<'a>) -> P,
) -> impl Parse<'a, Exp> {
    recursive(move |e| {
        let e = e.boxed();
        let negation = negation(s, suffixed(s, atom(s, special(e.clone()), e.clone()), e));
        let comparison = [Level::Product, Level::Sum, Level::Join, Level::Comparison]
            .into_iter()
            .fold(negation, |operand, level| chain(s, operand, level));
        let not = recursive(|not| {
            let negated = s.one_of(&[("not", ()), ("NOT", ())]).ignore_then(s.nested(not));
            negated.map_with(|e, at| node(s, Form::Not, vec![e], at.span())).or(comparison)
        });
        let not = not.labelled(Wanted::Expression).boxed();
        s.nested(chain(s, chain(s, not, Level::And), Level::Or))
            .labelled(Wanted::Expression)
            .boxed()
    })
}

fn operator<'a>(s: &'a Stream, level: Level) -> impl Parse<'a, Binary> {
    let own = OPERATORS.iter().filter(|operator| operator.2 == level);
    s.one_of(&Vec::from_iter(own.map(|&(word, operator, _)| (word, operator))))
        .labelled(Wanted::Operator)
}

fn chain<'a>(s: &'a Stream, operand: Operand<'a>, level: Level) -> Operand<'a> {
    let most = if level == Level::Comparison { 1 } else { u32::MAX as usize };
    let rest = operator(s, level).then(operand.clone()).repeated().at_most(most);
    operand
        .foldl_with(rest, move |a, (operator, b), at| {
            node(s, Form::Binary(operator), vec![a, b], at.span())
        })
        .boxed()
}

/// `-a ^ -b` is `-(a ^ (-b))`.
fn negation<'a>(s: &'a Stream, base: Operand<'a>) -> Operand<'a> {
    recursive(move |negation| {
        let negation = s.nested(negation);
        let exponent = operator(s, Level::Power).then(negation.clone()).repeated().at_most(1);
        let power = base.foldl_with(exponent, move |a, (operator, b), at| {
            node(s, Form::Binary(operator), vec![a, b], at.span())
        });
        (s.word("-").ignore_then(negation))
            .map_with(|e, at| node(s, Form::Negate, vec![e], at.span()))
            .or(power)
            .labelled(Wanted::Expression)
    })
    .boxed()
}

fn suffixed<'a>(s: &'a Stream, atom: Operand<'a>, e: Operand<'a>) -> Operand<'a> {
    let field = s.word(".").ignore_then(s.name()).map(|name| (Form::Field(name.text), None));
    let index = e.delimited_by(s.word("["), s.word("]")).map(|e| (Form::Index, Some(e)));
    let suffixes = field.or(index).labelled(Wanted::Operator).repeated();
    atom.foldl_with(suffixes, move |e, (form, index), at| {
        node(s, form, [e].into_iter().chain(index).collect(), at.span())
    })
    .boxed()
}

fn atom<'a>(
    s: &'a Stream,
    special: impl Parse<'a, (Form, Vec<Exp>)>,
    e: Operand<'a>,
) -> Operand<'a> {
    let literal = choice((
        s.digits().map(|digits| Value::Number(Number::parse(digits).unwrap_or(0.into()))),
        s.token(Kind::STRING).map(|(text, _)| Value::string(&contents(text))),
        s.one_of(&[("true", true), ("TRUE", true), ("false", false), ("FALSE", false)])
            .map(Value::Bool),
    ));
    let arguments = s.in_commas("(", e.clone(), ")").labelled(Wanted::Operator);
    let named = s.name().then(arguments.or_not()).map(|(name, arguments)| match arguments {
        Some(arguments) => (Form::Apply(name.text), arguments),
        None => (Form::Name(name.text), Vec::new()),
    });
    choice((literal.map(|value| (Form::Literal(value), Vec::new())), named, special))
        .map_with(|(form, parts), at| node(s, form, parts, at.span()))
        .or(e.delimited_by(s.word("("), s.word(")")))
        .boxed()
}
