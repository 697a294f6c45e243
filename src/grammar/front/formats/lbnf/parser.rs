//! The scanner and parser of LBNF.

use std::cell::Cell;
use std::rc::Rc;

use chumsky::prelude::*;

use super::macros::{self, ListShape};
use super::regex::{self, CHARACTER};
use super::syntax::{Definition, Expression, Function, Label, Rule};
use crate::grammar::front::ast::ParsedSymbol;
use crate::grammar::front::formats::scanning::{self, Comments, Scanned, length_while};
use crate::grammar::front::resolve_symbols::MAX_PARTS;
use crate::source::lexer::{self, Lexicon, TokenKind};
use crate::source::parsing::{ExpectedPhrase, Parse, TokenStream};
use crate::source::syntax_error::{Advice, ParseFailure};
use crate::source::{Diagnostic, Name, Source};

/// Macros copy names many times, so a longer word is read as several.
const MAX_NAME: usize = 400;
const COMMENTS: Comments = Comments { line: &["--"], block: &[("{-", "-}")] };

static LEXICON: Lexicon = Lexicon {
    keywords: &[
        "coercions",
        "comment",
        "define",
        "entrypoints",
        "internal",
        "layout",
        "nonempty",
        "position",
        "rules",
        "separator",
        "terminator",
        "token",
        CHARACTER,
    ],
    symbols: &[
        "::=", ".", ";", ":", "|", "_", "(", ")", "[", "]", "{", "}", ",", "=", "*", "+", "?", "-",
    ],
    ..Lexicon::BARE
};

pub fn parse(source: &Source) -> Result<Vec<Definition>, Vec<Diagnostic>> {
    let s =
        &TokenStream::of_tokens(source, &LEXICON, scanning::scan(source.text(), &COMMENTS, token)?);
    let definition = definition(s).labelled(ExpectedPhrase::Declaration).or_not();
    let definitions: Vec<_> = s.parse(definition.separated_by(s.word(";")).collect(), advise)?;
    Ok(definitions.into_iter().flatten().collect())
}

fn token(rest: &str) -> Scanned<TokenKind> {
    match rest.chars().next().unwrap_or_default() {
        '"' => scanning::quotation(rest, TokenKind::STRING),
        '\'' => scanning::quotation(rest, LEXICON.kind(CHARACTER)),
        '0'..='9' => match lexer::double_length(rest) {
            Some(length) => Scanned::Token(TokenKind::DOUBLE, length),
            None => Scanned::Token(TokenKind::INTEGER, lexer::digits(rest)),
        },
        c if c.is_alphabetic() => {
            let start = &rest[..rest.floor_char_boundary(MAX_NAME)];
            let length = length_while(start, |c| c.is_alphanumeric() || matches!(c, '_' | '\''));
            scanning::keyword(&LEXICON, &rest[..length], TokenKind::NAME)
        }
        _ => scanning::symbol(&LEXICON, rest),
    }
}

fn category<'a>(s: &'a TokenStream) -> impl Parse<'a, Name> {
    recursive(|category| {
        let list = s.nested(category).delimited_by(s.word("["), s.word("]"));
        s.name().or(list
            .map_with(|member, at| Name { span: s.span(at.span()), ..macros::list_of(&member) }))
    })
}

fn items<'a>(s: &'a TokenStream) -> impl Parse<'a, Vec<ParsedSymbol>> {
    let terminal = regex::quotation(s, TokenKind::STRING).map(ParsedSymbol::literal);
    terminal.or(category(s).map(ParsedSymbol::named)).repeated().collect().boxed()
}

fn rule<'a>(s: &'a TokenStream) -> impl Parse<'a, Rule> {
    let nil = s.word("[").then(s.word("]"));
    let cons =
        s.word("(").then(s.word(":")).ignore_then(nil.clone().or_not()).then_ignore(s.word(")"));
    let label = choice((
        s.name().map(Label::Named),
        s.word("_").to(Label::Coercion),
        nil.to(Label::Nil),
        cons.map(|nil| if nil.is_some() { Label::Singleton } else { Label::Cons }),
    ));
    (label
        .then_ignore(s.word("."))
        .then(category(s))
        .then_ignore(s.word("::="))
        .then(items(s).map(macros::with_words_apart)))
    .map_with(|((label, category), items), at| Rule {
        label,
        category,
        items,
        span: s.span(at.span()),
    })
    .boxed()
}

fn definition<'a>(s: &'a TokenStream) -> impl Parse<'a, Definition> {
    let string = regex::quotation(s, TokenKind::STRING);
    let token = (s
        .word("position")
        .or_not()
        .then_ignore(s.word("token"))
        .then(s.name())
        .then(regex::regex(s)))
    .map(|((position, name), pattern)| Definition::Token {
        name,
        pattern,
        has_position: position.is_some(),
    });
    let layout = s.word("layout").then(none_of([LEXICON.kind(";")]).repeated());
    choice((
        rule(s).map(|rule| Definition::Rules(vec![rule])),
        macro_rules(s).map(Definition::Rules),
        s.word("internal").then(rule(s)).map(|_| Definition::Ignored("the `internal` rules")),
        layout.map(|_| Definition::Ignored("`layout` (an input needs its braces and semicolons)")),
        token,
        (s.word("comment").ignore_then(string.clone()).then(string.or_not()))
            .map(|(opener, closer)| Definition::Comment(opener, closer)),
        (s.word("entrypoints")
            .ignore_then(category(s).separated_by(s.word(",")).at_least(1).collect()))
        .map(Definition::EntryPoints),
        (s.word("define").ignore_then(s.name()).then(s.name().repeated().collect()))
            .then(s.word("=").ignore_then(expression(s)))
            .map(|((name, parameters), body)| {
                Definition::Function(Function { name, parameters, body })
            }),
    ))
    .boxed()
}

fn macro_rules<'a>(s: &'a TokenStream) -> impl Parse<'a, Vec<Rule>> {
    let shape = (s
        .one_of(&[("separator", true), ("terminator", false)])
        .then(s.word("nonempty").or_not()))
    .map(|(is_separated, nonempty)| ListShape { is_separated, is_nonempty: nonempty.is_some() });
    // So many levels make the grammar too large to load, and more need not be expanded.
    let room = Rc::new(Cell::new(MAX_PARTS));
    let levels = s.digits().map(move |digits| {
        let levels = digits.parse().unwrap_or(usize::MAX).min(room.get());
        room.update(|room| room - levels);
        levels
    });
    choice((
        (shape.then(category(s)).then(regex::quotation(s, TokenKind::STRING))).map_with(
            |((shape, member), mark), at| macros::list(shape, &member, &mark, s.span(at.span())),
        ),
        (s.word("coercions").ignore_then(s.name()).then(levels)).map_with(
            |(category, levels), at| macros::coercions(&category, levels, s.span(at.span())),
        ),
        (s.word("rules").ignore_then(s.name()).then_ignore(s.word("::=")))
            .then(items(s).separated_by(s.word("|")).collect::<Vec<_>>())
            .map(|(category, alternatives)| macros::alternatives(&category, alternatives)),
    ))
    .boxed()
}

/// The body of a `define`.
fn expression<'a>(s: &'a TokenStream) -> impl Parse<'a, Expression> {
    recursive(|expression| {
        let expression = s.nested(expression);
        let value = |(kind, token)| {
            s.token(kind)
                .map(move |(text, span)| Expression::Value(token, Name { text: text.into(), span }))
        };
        let literals = [
            (TokenKind::INTEGER, "Integer"),
            (TokenKind::DOUBLE, "Double"),
            (TokenKind::STRING, "String"),
            (LEXICON.kind(CHARACTER), "Char"),
        ];
        let atom = choice((
            s.name().map(|name| Expression::Apply(name, Vec::new())),
            choice(literals.map(value)),
            s.comma_separated("[", expression.clone(), "]")
                .map(|members| Expression::List(members, None)),
            expression.clone().delimited_by(s.word("("), s.word(")")),
        ))
        .labelled(ExpectedPhrase::Expression)
        .boxed();
        let applied = s.name().then(atom.clone().repeated().collect());
        let first = applied.map(|(name, arguments)| Expression::Apply(name, arguments)).or(atom);
        first.then(s.word(":").ignore_then(expression).or_not()).map(|(first, rest)| match rest {
            Some(rest) => Expression::List(vec![first], Some(Box::new(rest))),
            None => first,
        })
    })
}

fn advise(failure: &ParseFailure) -> Option<Advice> {
    match failure.word(0) {
        "::=" if failure.expects(".") => failure.advice(
            -1,
            "a rule of LBNF begins with a label",
            "write one as in `EAdd. Exp ::= …`",
        ),
        "." if failure.expects(";") => {
            failure.advice(-1, "the definition before this label has no `;`", "end it with `;`")
        }
        "|" if failure.expects(";") => failure.advice(
            0,
            "a rule with a label has one right side",
            "give each its own label, or write `rules Type ::= \"int\" | \"bool\"`",
        ),
        _ if is_in_token(failure) => failure.advice(
            0,
            "this regular expression cannot be read from here on",
            "it has 'c', [\"set\"], {\"word\"}, digit, letter, upper, lower, char, eps, `|`, `*`, `+` and `?`; `-` stands between sets of characters",
        ),
        _ => None,
    }
}

fn is_in_token(failure: &ParseFailure) -> bool {
    let before = (0..failure.at).rev().map(|at| failure.stream.text(at));
    before.take_while(|&word| word != ";").skip(1).any(|word| word == "token")
}
