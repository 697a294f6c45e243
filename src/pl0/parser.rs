//! The concrete syntax of PL0.

use chumsky::prelude::*;

use super::advice::advise;
use super::syntax::{
    Blk, Block, Declaration, Declared, Entry, Exp, Expression, Identifier, OPERATORS, Statement,
    Stm, TypeExp,
};
use crate::runtime::{Operator, Value};
use crate::source::lexer::{Lexicon, TokenKind};
use crate::source::parsing::{ExpectedPhrase, ListTerminator, Parse, TokenStream};
use crate::source::{Diagnostic, Name, PhraseId, Source, Span};

pub static LEXICON: Lexicon = Lexicon {
    keywords: &[
        "begin",
        "call",
        "const",
        "do",
        "else",
        "end",
        "if",
        "procedure",
        "read",
        "then",
        "type",
        "var",
        "while",
        "write",
    ],
    symbols: &[
        ":=", ":", ";", "..", "(", ")", "[", "]", "+", "-", "*", "/", "<=", ">=", "!=", "<", ">",
        "=",
    ],
    line_comments: &["//"],
    block_comments: false,
    underscores: false,
    latin_letters: false,
    doubles: false,
    strings: false,
    braces: ("begin", "end"),
};

pub fn parse(source: &Source) -> Result<Block, Vec<Diagnostic>> {
    let stream = TokenStream::new(source, 0, &LEXICON, 0);
    stream.parse(block(&stream), advise)
}

/// An entry of a REPL, from offset `from`: a block without its `begin` and `end`, then an expression.
pub fn parse_entry(
    source: &Source,
    from: usize,
    first_id: PhraseId,
) -> Result<(Block, Option<Exp>), Vec<Diagnostic>> {
    let s = &TokenStream::new(source, from, &LEXICON, first_id);
    let statements = statement(s).then_ignore(terminator(s)).repeated().collect::<Vec<_>>();
    let e = condition(s).then_ignore(terminator(s)).or_not();
    let ((ds, mut ss), e) = s.parse(declarations(s, block(s)).then(statements).then(e), advise)?;
    let span = source.trim(Span::new(from, source.text().len()));
    let body = if ss.len() == 1 { ss.remove(0) } else { s.phrase_at(Statement::List(ss), span) };
    Ok((s.phrase_at(Blk { ds, s: body, ..Blk::default() }, span), e))
}

/// The `;` after a declaration. At the end of an entry it can be left out; a program that ends
/// there is refused all the same, because its `begin` is missing.
fn terminator<'a>(s: &'a TokenStream) -> impl Parse<'a, ()> {
    s.word(";").ignored().or(end().labelled(ExpectedPhrase::Nothing))
}

fn block<'a>(s: &'a TokenStream) -> impl Parse<'a, Block> {
    let compound = compound(s, statement(s));
    recursive(move |block| {
        let block = declarations(s, block).then(compound);
        s.nested(
            block.map_with(|(ds, body), at| {
                s.phrase(Blk { ds, s: body, ..Blk::default() }, at.span())
            }),
        )
        .boxed()
    })
}

fn declarations<'a>(
    s: &'a TokenStream,
    block: impl Parse<'a, Block>,
) -> impl Parse<'a, Vec<Declared>> {
    let declared =
        move |(id, d), tokens| Declared { id, d, span: s.span(tokens), entry: Entry::Unknown };
    // In an entry, a statement or an expression can follow a section directly.
    let after_a_use = [":=", "+", "-", "*", "/", "<", ">", "<=", ">=", "!="].map(|word| (word, ()));
    let is_next = just(TokenKind::NAME).then(s.one_of(&after_a_use).or(end()).not()).rewind();
    let section = |keyword: &str, sign: &str, d: Boxed<'a, 'a, _, Declaration, _>| {
        let one = s
            .name()
            .then_ignore(s.word(sign))
            .then(d)
            .map_with(move |pair, at| declared(pair, at.span()));
        let one = s.recovering(one.then_ignore(terminator(s)), ListTerminator::Terminated);
        let all = one.clone().map(|first| vec![first]).foldl(
            is_next.clone().ignore_then(one).repeated(),
            |mut all, next| {
                all.push(next);
                all
            },
        );
        s.word(keyword).ignore_then(all)
    };
    let heading =
        s.name().then_ignore(s.word("(")).then_ignore(s.word(")")).then_ignore(s.word("="));
    let procedure = (s.word("procedure").ignore_then(heading))
        .then(block.map(|block| Declaration::Proc(Box::new(block))))
        .map_with(move |pair, at| vec![Some(declared(pair, at.span()))])
        .then_ignore(terminator(s));
    choice((
        section("const", "=", constant(s).map(Declaration::Const).boxed()),
        section("type", "=", type_exp(s).map(Declaration::Type).boxed()),
        section("var", ":", type_exp(s).map(Declaration::Var).boxed()),
        procedure,
    ))
    .repeated()
    .collect::<Vec<_>>()
    .map(|sections| sections.into_iter().flatten().flatten().collect())
    .boxed()
}

fn type_exp<'a>(s: &'a TokenStream) -> impl Parse<'a, TypeExp> {
    let subrange = (constant(s).then_ignore(s.word("..")).then(constant(s)))
        .delimited_by(s.word("["), s.word("]"))
        .map_with(|bounds, at| TypeExp::Subrange(Box::new(bounds.into()), s.span(at.span())));
    s.name().map(TypeExp::Identifier).or(subrange).labelled(ExpectedPhrase::Type)
}

fn constant<'a>(s: &'a TokenStream) -> impl Parse<'a, Exp> {
    recursive(|constant| {
        s.nested(leaf(s).or(negated(s, constant))).labelled(ExpectedPhrase::Constant).boxed()
    })
}

fn compound<'a>(s: &'a TokenStream, statement: impl Parse<'a, Stm>) -> impl Parse<'a, Stm> {
    let whole = statement.then_ignore(s.word(";").or(s.word("end")).rewind());
    (s.recovering(whole, ListTerminator::Separated).separated_by(s.word(";")).collect::<Vec<_>>())
        .delimited_by(s.word("begin"), s.word("end"))
        .map_with(|ss, at| s.phrase(Statement::List(ss.into_iter().flatten().collect()), at.span()))
        .boxed()
}

fn statement<'a>(s: &'a TokenStream) -> impl Parse<'a, Stm> {
    let condition = condition(s);
    recursive(move |statement| {
        let after = |keyword| s.word(keyword).ignore_then(statement.clone());
        let on = |keyword| s.word(keyword).ignore_then(condition.clone()).map(Box::new);
        let simple = choice((
            (variable(s).then_ignore(s.word(":=")).then(condition.clone()))
                .map(|sides| Statement::Assign(Box::new(sides.into()))),
            (s.word("call")
                .ignore_then(s.name())
                .then_ignore(s.word("("))
                .then_ignore(s.word(")")))
            .map(|name| Statement::Call(identifier(name))),
            s.word("read").ignore_then(variable(s)).map(|lv| Statement::Read(Box::new(lv))),
            on("write").map(Statement::Write),
            on("if")
                .then(after("then").then(after("else")))
                .map(|(e, branches)| Statement::If(e, Box::new(branches.into()))),
            on("while").then(after("do")).map(|(e, body)| Statement::While(e, Box::new(body))),
        ));
        let simple = simple.map_with(|kind, at| s.phrase(kind, at.span())).boxed();
        s.nested(simple.or(compound(s, statement.clone())))
            .labelled(ExpectedPhrase::Statement)
            .boxed()
    })
}

fn condition<'a>(s: &'a TokenStream) -> impl Parse<'a, Exp> {
    let binary = move |e1, (operator, e2): (Operator, Exp), tokens| {
        s.phrase(Expression::Binary(operator, Box::new([e1, e2])), tokens)
    };
    let operator = |operators| s.one_of(operators).labelled(ExpectedPhrase::Operator);
    recursive(move |condition| {
        let factor = leaf(s)
            .or(condition.delimited_by(s.word("("), s.word(")")))
            .labelled(ExpectedPhrase::Expression)
            .boxed();
        let term = (factor.clone())
            .foldl_with(operator(&OPERATORS[2..4]).then(factor).repeated(), move |e1, rest, at| {
                binary(e1, rest, at.span())
            })
            .boxed();
        let first =
            choice((term.clone(), negated(s, term.clone()), s.word("+").ignore_then(term.clone())));
        let exp = (first.labelled(ExpectedPhrase::Expression))
            .foldl_with(operator(&OPERATORS[..2]).then(term).repeated(), move |e1, rest, at| {
                binary(e1, rest, at.span())
            })
            .boxed();
        let comparison = exp.clone().then(operator(&OPERATORS[4..]).then(exp).or_not());
        s.nested(comparison.map_with(move |(e1, rest), at| match rest {
            Some(rest) => binary(e1, rest, at.span()),
            None => e1,
        }))
        .boxed()
    })
}

fn negated<'a>(s: &'a TokenStream, operand: impl Parse<'a, Exp>) -> impl Parse<'a, Exp> {
    s.word("-")
        .ignore_then(operand)
        .map_with(|e, at| s.phrase(Expression::Negate(Box::new(e)), at.span()))
}

fn leaf<'a>(s: &'a TokenStream) -> impl Parse<'a, Exp> {
    let number =
        s.digits().map(|digits| Expression::Number(Value::integer(digits).unwrap_or_default()));
    variable(s).or(number.map_with(|kind, at| s.phrase(kind, at.span())))
}

fn variable<'a>(s: &'a TokenStream) -> impl Parse<'a, Exp> {
    s.name().map_with(|name, at| s.phrase(Expression::Identifier(identifier(name)), at.span()))
}

fn identifier(name: Name) -> Identifier {
    Identifier { name, entry: Entry::Unknown }
}
