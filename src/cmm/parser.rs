//! The concrete syntax of both editions.

use chumsky::prelude::*;

use super::advice::advise;
use super::syntax::{
    Call, Connective, Definition, Edition, Exp, Expression, Function, Increment, Items, OPERATORS,
    Program, Statement, Stm, TYPES, Type, Variable,
};
use crate::runtime::{Operator, Value};
use crate::source::lexer::{Lexicon, TokenKind, unquote};
use crate::source::parsing::{ExpectedPhrase, Extra, ListTerminator, Parse, TokenStream, Tokens};
use crate::source::{Diagnostic, PhraseId, Source, Span};

pub const KEYWORDS: &[&str] =
    &["bool", "double", "else", "false", "if", "int", "return", "true", "void", "while"];

const COURSE: Lexicon = Lexicon {
    keywords: KEYWORDS,
    symbols: &[
        "(", ")", "{", "}", ";", ",", "++", "--", "+", "-", "*", "/", "<=", ">=", "==", "!=", "<",
        ">", "=", "&&", "||",
    ],
    line_comments: &["//", "#"],
    block_comments: true,
    underscores: true,
    latin_letters: true,
    doubles: true,
    strings: false,
    braces: ("{", "}"),
};

const BOOK: Lexicon = Lexicon {
    keywords: &[
        "bool", "double", "else", "false", "if", "int", "return", "string", "true", "void", "while",
    ],
    strings: true,
    ..COURSE
};

pub fn lexicon(edition: Edition) -> &'static Lexicon {
    if edition == Edition::Book { &BOOK } else { &COURSE }
}

pub fn parse(source: &Source, edition: Edition) -> Result<Program, Vec<Diagnostic>> {
    let stream = TokenStream::new(source, 0, lexicon(edition), 0);
    let function = stream.recovering(function(&stream, edition), ListTerminator::Closed);
    let functions = any().rewind().ignore_then(function).repeated().collect::<Vec<_>>();
    let functions: Vec<_> = stream
        .parse(functions, |failure| advise(failure, edition))?
        .into_iter()
        .flatten()
        .collect();
    let span = functions.iter().map(|function| function.span).reduce(Span::to).unwrap_or_default();
    Ok(Program { edition, functions, span, id: stream.fresh_id() })
}

/// An entry of a REPL, from offset `from`: functions and statements, then an expression.
pub fn parse_entry(
    source: &Source,
    from: usize,
    edition: Edition,
    first_id: PhraseId,
) -> Result<Items, Vec<Diagnostic>> {
    let s = &TokenStream::new(source, from, lexicon(edition), first_id);
    let item = function(s, edition)
        .map(|d| (Some(d), None))
        .or(statement(s, edition).map(|s| (None, Some(s))));
    let entry = item.repeated().collect::<Vec<_>>().then(expression(s, edition).or_not());
    let (items, e) = s.parse(entry, |failure| advise(failure, edition))?;
    let (functions, statements): (Vec<_>, Vec<_>) = items.into_iter().unzip();
    let (functions, statements) =
        (functions.into_iter().flatten().collect(), statements.into_iter().flatten().collect());
    Ok(Items { functions, statements, e, last_id: s.fresh_id() })
}

fn function<'a>(s: &'a TokenStream, edition: Edition) -> impl Parse<'a, Function> {
    let parameters = s.comma_separated("(", typ(s).then(variable(s)), ")");
    (typ(s).then(s.name()).then(parameters).then(braced(s, statement(s, edition))))
        .map_with(|(((t, name), parameters), body), at| {
            s.phrase(Definition { t, name, parameters, body, slots: 0 }, at.span())
        })
        .boxed()
}

fn braced<'a>(s: &'a TokenStream, statement: impl Parse<'a, Stm>) -> impl Parse<'a, Vec<Stm>> {
    let is_inside = any()
        .filter(|&kind| kind != s.lexicon.kind("}"))
        .rewind()
        .labelled(ExpectedPhrase::Statement);
    (is_inside
        .ignore_then(s.recovering(statement, ListTerminator::Closed))
        .repeated()
        .collect::<Vec<_>>())
    .delimited_by(s.word("{"), s.word("}"))
    .map(|ss| ss.into_iter().flatten().collect())
}

fn typ<'a>(s: &'a TokenStream) -> impl Parse<'a, Type> {
    s.one_of(&TYPES).labelled(ExpectedPhrase::Type)
}

fn variable<'a>(s: &'a TokenStream) -> impl Parse<'a, Variable> {
    s.name().map(|name| Variable { name, id: s.fresh_id(), slot: None })
}

fn statement<'a>(s: &'a TokenStream, edition: Edition) -> impl Parse<'a, Stm> {
    let exp = expression(s, edition);
    recursive(move |statement| {
        let init = variable(s).then_ignore(s.word("=")).then(exp.clone());
        let declaration = choice((
            typ(s).then(init).map(|(t, init)| Statement::Init(t, Box::new(init))),
            typ(s)
                .then(variable(s).separated_by(s.word(",")).at_least(1).collect())
                .map(|(t, xs)| Statement::Decls(t, xs)),
        ));
        let terminated = choice((
            declaration,
            s.word("return").ignore_then(exp.clone()).map(|e| Statement::Return(Box::new(e))),
            only(edition == Edition::Book, s.word("return").to(Statement::ReturnVoid)),
            exp.clone().map(|e| Statement::Exp(Box::new(e))),
        ));
        let condition = exp.delimited_by(s.word("("), s.word(")")).map(Box::new);
        // A declaration that is a whole body has a scope of its own.
        let body = statement.clone().map(|body: Stm| match (body.kind.declared(), body.span) {
            ([], _) => body,
            (_, span) => s.phrase_at(Statement::Block(vec![body]), span),
        });
        let kind = choice((
            terminated.then_ignore(s.word(";")).boxed(),
            s.word("while")
                .ignore_then(condition.clone())
                .then(body.clone())
                .map(|(e, body)| Statement::While(e, Box::new(body))),
            (s.word("if")
                .ignore_then(condition)
                .then(body.clone().then_ignore(s.word("else")).then(body)))
            .map(|(e, branches)| Statement::If(e, Box::new(branches.into()))),
            braced(s, statement).map(Statement::Block),
        ));
        s.nested(kind.map_with(|kind, at| s.phrase(kind, at.span())))
            .labelled(ExpectedPhrase::Statement)
            .boxed()
    })
}

/// `parser`, in the edition that has it.
fn only<'a, O: 'a>(has_it: bool, parser: impl Parse<'a, O>) -> impl Parse<'a, O> {
    choice(Vec::from_iter(has_it.then_some(parser)))
}

type Level<'a> = Boxed<'a, 'a, Tokens<'a>, Exp, Extra>;

/// Up to `most` operators between operands of the level above, from left to right.
fn level<'a, T: Copy + 'a>(
    s: &'a TokenStream,
    operand: Level<'a>,
    operators: &[(&str, T)],
    most: usize,
    make: fn(T, Box<[Exp; 2]>) -> Expression,
) -> Level<'a> {
    let rest = s
        .one_of(operators)
        .labelled(ExpectedPhrase::Operator)
        .then(operand.clone())
        .repeated()
        .at_most(most);
    operand
        .foldl_with(rest, move |a, (operator, b), at| {
            s.phrase(make(operator, Box::new([a, b])), at.span())
        })
        .boxed()
}

fn expression<'a>(s: &'a TokenStream, edition: Edition) -> impl Parse<'a, Exp> {
    const ANY: usize = u32::MAX as usize;
    recursive(move |exp| {
        let binary = |operand, operators: &[(&str, Operator)], most| {
            level(s, operand, operators, most, Expression::Binary)
        };
        let factor =
            unary(s, edition, primary(s, exp.clone())).labelled(ExpectedPhrase::Expression).boxed();
        let sum = binary(binary(factor, &OPERATORS[2..4], ANY), &OPERATORS[..2], ANY);
        let comparison = match edition {
            Edition::Course => binary(sum, &OPERATORS[4..], 1),
            Edition::Book => binary(binary(sum, &OPERATORS[4..8], ANY), &OPERATORS[8..], ANY),
        };
        let conjunction =
            level(s, comparison, &[("&&", Connective::And)], ANY, Expression::Logical);
        let disjunction =
            level(s, conjunction, &[("||", Connective::Or)], ANY, Expression::Logical);
        let value = s.word("=").labelled(ExpectedPhrase::Operator).ignore_then(exp);
        let assigned =
            move |target, e, tokens| s.phrase(Expression::Assign(Box::new([target, e])), tokens);
        s.nested(match edition {
            Edition::Course => {
                let is_assignment = just(TokenKind::NAME)
                    .then(s.word("=").labelled(ExpectedPhrase::Operator))
                    .rewind();
                let assignment = is_assignment.ignore_then(identifier(s)).then(value);
                assignment
                    .map_with(move |(x, e), at| assigned(x, e, at.span()))
                    .or(disjunction)
                    .boxed()
            }
            Edition::Book => disjunction
                .foldl_with(value.repeated().at_most(1), move |target, e, at| {
                    assigned(target, e, at.span())
                })
                .boxed(),
        })
        .labelled(ExpectedPhrase::Expression)
        .boxed()
    })
}

fn unary<'a>(s: &'a TokenStream, edition: Edition, primary: Level<'a>) -> Level<'a> {
    let increment =
        move |increment, e, tokens| s.phrase(Expression::Increment(increment, Box::new(e)), tokens);
    let before = s.one_of(&[("++", Increment::PreIncr), ("--", Increment::PreDecr)]);
    let after = s
        .one_of(&[("++", Increment::PostIncr), ("--", Increment::PostDecr)])
        .labelled(ExpectedPhrase::Operator);
    match edition {
        Edition::Course => choice((
            before.then(identifier(s)).map_with(move |(kind, x), at| increment(kind, x, at.span())),
            (just(TokenKind::NAME)
                .then(after.clone())
                .rewind()
                .ignore_then(identifier(s))
                .then(after))
            .map_with(move |(x, kind), at| increment(kind, x, at.span())),
            primary,
        ))
        .boxed(),
        Edition::Book => {
            let postfix = primary
                .foldl_with(after.repeated(), move |e, kind, at| increment(kind, e, at.span()));
            choice((
                before
                    .then(postfix.clone())
                    .map_with(move |(kind, e), at| increment(kind, e, at.span())),
                s.word("-")
                    .ignore_then(postfix.clone())
                    .map_with(|e, at| s.phrase(Expression::Negate(Box::new(e)), at.span())),
                postfix,
            ))
            .boxed()
        }
    }
}

fn primary<'a>(s: &'a TokenStream, exp: impl Parse<'a, Exp>) -> Level<'a> {
    let literal = choice((
        s.digits().map(|digits| Value::integer(digits).unwrap_or_default()),
        s.token(TokenKind::DOUBLE).map(|(text, _)| Value::double(text.parse().unwrap_or_default())),
        s.token(TokenKind::STRING).map(|(text, _)| unquote(text).into()),
        s.one_of(&[("true", true), ("false", false)]).map(Value::bool),
    ));
    let named = s
        .name()
        .then(s.comma_separated("(", exp.clone(), ")").labelled(ExpectedPhrase::Operator).or_not())
        .map(|(name, arguments)| match arguments {
            Some(arguments) => Expression::Call(Box::new(Call { name, arguments, callee: None })),
            None => Expression::Variable(Variable { name, id: s.fresh_id(), slot: None }),
        });
    (named.or(literal.map(Expression::Literal)).map_with(|kind, at| s.phrase(kind, at.span())))
        .or(exp.delimited_by(s.word("("), s.word(")")))
        .boxed()
}

fn identifier<'a>(s: &'a TokenStream) -> impl Parse<'a, Exp> {
    variable(s).map_with(|x, at| s.phrase(Expression::Variable(x), at.span()))
}
