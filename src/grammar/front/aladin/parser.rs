//! The scanner and parser of ALADIN.

use chumsky::prelude::*;

use super::lower;
use super::syntax::{AladinDeclaration, AladinRule, AladinType, Clause};
use crate::grammar::expression::{Expr, ExprOp};
use crate::grammar::front::ast::{ParsedGrammar, ParsedSymbol};
use crate::grammar::front::operators;
use crate::grammar::front::tokens::{is_in_name, literal_contents, punctuation};
use crate::source::lexer::{Lexicon, TokenKind};
use crate::source::parsing::{ExpectedPhrase, Parse, TokenStream};
use crate::source::{Diagnostic, Name, Source, Span};

static LEXICON: Lexicon = Lexicon {
    keywords: &[
        "TYPE",
        "LISTOF",
        "KEY",
        "STRUCT",
        "CONST",
        "NONTERM",
        "INH",
        "SYNT",
        "FUNCTION",
        "RULE",
        "SUBSET",
        "STATIC",
        "CONDITION",
        "MESSAGE",
        "DYNAMIC",
        "END",
        "IF",
        "THEN",
        "ELSE",
        "FI",
        "AND",
        "OR",
        "NOT",
        "TRUE",
        "FALSE",
    ],
    symbols: &[
        "::=", ":=", "!=", "<=", ">=", "(", ")", "[", "]", ",", ";", ":", ".", "=", "<", ">", "+",
        "-", "*", "/",
    ],
    ..Lexicon::BARE
};

pub fn parse(source: &Source) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    let s = &TokenStream::of_tokens(source, &LEXICON, scan(source.text()));
    let one = declaration(s)
        .or(rule(s))
        .labelled(ExpectedPhrase::Declaration)
        .then_ignore(s.word(";").or_not());
    lower::lower(source, s.parse(one.repeated().collect::<Vec<_>>(), |_| None)?)
}

fn scan(text: &str) -> Vec<(TokenKind, Span)> {
    let mut rest = text.trim_start();
    let mut tokens = Vec::new();
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let word = rest.split(|c| !is_in_name(c)).next().unwrap_or_default();
        let (kind, length) = match LEXICON.kind(word) {
            _ if rest.starts_with('%') => {
                (TokenKind::ABSENT, rest.find('\n').unwrap_or(rest.len()))
            }
            _ if !word.starts_with(char::is_alphabetic) => punctuation(&LEXICON, rest),
            TokenKind::ABSENT => (TokenKind::NAME, word.len()),
            keyword => (keyword, word.len()),
        };
        tokens
            .extend((kind != TokenKind::ABSENT).then(|| (kind, Span::new(start, start + length))));
        rest = rest[length..].trim_start();
        if word == "DYNAMIC" {
            // The prose runs up to an END that begins a line or ends the rule with its `;`.
            let is_end = |&at: &usize| {
                rest[at + 3..].trim_start().starts_with(';')
                    || rest[..at].trim_end_matches([' ', '\t']).ends_with('\n')
                        && !rest[at + 3..].starts_with(is_in_name)
                    || at == 0
            };
            rest = &rest
                [rest.match_indices("END").map(|(at, _)| at).find(is_end).unwrap_or(rest.len())..];
        }
    }
    tokens
}

fn declaration<'a>(s: &'a TokenStream) -> impl Parse<'a, AladinDeclaration> {
    let heading = |keyword| s.word(keyword).ignore_then(s.name()).then_ignore(s.word(":"));
    let typed = s.name().then_ignore(s.word(":")).then(s.name());
    let a_type = choice((
        (s.word("LISTOF").ignore_then(s.name()).then(s.word("KEY").ignore_then(s.name()).or_not()))
            .map(|(member, key)| AladinType::List(member, key)),
        s.word("STRUCT")
            .ignore_then(s.comma_separated("(", typed.clone(), ")"))
            .map(AladinType::Struct),
        s.comma_separated("(", s.name(), ")").map(AladinType::Enumeration),
        s.name().map(AladinType::Alias),
    ));
    let direction =
        s.one_of(&[("INH", true), ("SYNT", false)]).or_not().map(Option::unwrap_or_default);
    let attributes = typed.clone().then(direction).separated_by(s.word(",")).collect();
    let symbols = s.name().separated_by(s.word(",")).at_least(1).collect();
    choice((
        heading("TYPE").then(a_type).map(|(name, t)| AladinDeclaration::Type(name, t)),
        heading("CONST").then(expression(s)).map(|(name, e)| AladinDeclaration::Const(name, e)),
        (s.word("NONTERM").ignore_then(symbols).then_ignore(s.word(":")).then(attributes))
            .map(|(symbols, attributes)| AladinDeclaration::Nonterm(symbols, attributes)),
        (s.word("FUNCTION").ignore_then(s.name()).then(s.comma_separated("(", typed, ")")))
            .then(s.name().then_ignore(s.word(":")).then(expression(s)))
            .map(|((name, parameters), (t, body))| {
                AladinDeclaration::Function(name, parameters, t, body)
            }),
    ))
    .boxed()
}

fn rule<'a>(s: &'a TokenStream) -> impl Parse<'a, AladinDeclaration> {
    let e = expression(s).boxed();
    let item = (s.name().map(|name| ParsedSymbol { name, is_literal: false })).or(s
        .token(TokenKind::STRING)
        .map(|(text, span)| ParsedSymbol {
            name: Name { text: literal_contents(text).into(), span },
            is_literal: true,
        }));
    let clause = choice((
        (s.word("CONDITION")
            .ignore_then(e.clone())
            .then(s.word("MESSAGE").ignore_then(e.clone()).or_not()))
        .map(|(test, message)| Clause::Condition(test, message)),
        e.clone()
            .then_ignore(s.word(":="))
            .then(e)
            .map(|(target, e)| Clause::Assignment(target, e)),
    ));
    let clauses = clause.then_ignore(s.word(";").or_not()).repeated().collect::<Vec<_>>().boxed();
    let part = move |keyword| {
        s.word(keyword).ignore_then(clauses.clone()).or_not().map(Option::unwrap_or_default)
    };
    let label = s.name().then(s.word(":")).or_not();
    (s.word("RULE").then(label).ignore_then(s.name()).then_ignore(s.word("::=")))
        .then(item.repeated().collect::<Vec<_>>())
        .then(part("SUBSET").then(part("STATIC")))
        .then_ignore(s.word("DYNAMIC").or_not().then(s.word("END")))
        .map(|((left, right), (subset, statics))| {
            AladinDeclaration::Rule(AladinRule { left, right, subset, statics })
        })
        .boxed()
}

fn expression<'a>(s: &'a TokenStream) -> impl Parse<'a, Expr> {
    operators::expression(s, move |e| {
        let after = |word| s.word(word).ignore_then(e.clone());
        (after("IF").then(after("THEN")).then(after("ELSE")).then_ignore(s.word("FI")))
            .map(|((test, yes), no)| (ExprOp::If, vec![test, yes, no]))
    })
}
