//! The parser of BNF and EBNF, on tokens whose roles are known.

use std::cell::RefCell;

use chumsky::prelude::*;

use super::dialect::Dialect;
use super::lexemes::{Shape, contents};
use super::lowering::{Choices, Lowering, Repeat};
use super::marks::MarkReader;
use super::roles::{BARE, CLASS, EMPTY, LEFT, LEXICON, RANGE, Role, TOKEN, role};
use super::rules::{RuleText, WrittenRule, numbering_length};
use super::words::WordReader;
use crate::grammar::front::ast::{ParsedGrammar, ParsedSymbol};
use crate::source::lexer::TokenKind;
use crate::source::parsing::{ExpectedPhrase, Parse, TokenStream};
use crate::source::syntax_error::{Advice, ParseFailure};
use crate::source::{Diagnostic, Name, Source, Span};

pub fn parse(
    source: &Source,
    text: &RuleText,
    dialect: &Dialect,
) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    let words = WordReader::new(&text.rules, dialect);
    let tokens = text.rules.iter().flat_map(|rule| roles(rule, dialect, &words));
    let s = &TokenStream::of_tokens(source, &LEXICON, tokens);
    let lowering = RefCell::new(Lowering::new(dialect));
    if text.has_prose {
        lowering.borrow_mut().ignored.add("the text around the rules");
    }
    let left = s
        .token(LEXICON.kind(LEFT))
        .map(|(text, span)| lowering.borrow_mut().begin_rule(text, span));
    let rule =
        left.then(choices(s, &lowering)).map(|((), right)| lowering.borrow_mut().end_rule(right));
    s.parse(rule.repeated().collect::<Vec<()>>(), advise)?;
    lowering.into_inner().finish()
}

fn roles(rule: &WrittenRule, dialect: &Dialect, words: &WordReader) -> Vec<Role> {
    let marks = MarkReader::new(rule, dialect);
    let mut roles = vec![role(LEFT, rule.left[0].span.to(rule.left[rule.left.len() - 1].span))];
    let mut at = 0;
    while let Some(lexeme) = rule.right.get(at) {
        if let Some(length) = numbering_length(&rule.right[at..]) {
            roles.push(role("|", rule.right[at + length].span));
            at += length + 1;
        } else if words.is_empty(rule.right, at) {
            roles.push(role(EMPTY, lexeme.span));
            at += 1;
        } else if lexeme.shape == Shape::Mark {
            let (role, length) = marks.read(at);
            roles.extend(role);
            at += length;
        } else {
            at += words.read(&rule.right[at..], &mut roles);
        }
    }
    roles
}

fn only(symbol: ParsedSymbol) -> Choices {
    vec![vec![symbol]]
}

/// No part of it is ever tried twice, so each can add its helpers to `lowering` as it is read.
fn choices<'a>(s: &'a TokenStream, lowering: &'a RefCell<Lowering>) -> impl Parse<'a, Choices> {
    recursive(move |choices| {
        let token = |word| s.token(LEXICON.kind(word));
        let within =
            |open, close| s.nested(choices.clone()).delimited_by(s.word(open), s.word(close));
        let repeat =
            move |repeat, choices, span: Span| lowering.borrow_mut().repeat(repeat, choices, span);
        let quoted = s
            .token(TokenKind::STRING)
            .map(|(text, span)| Name { text: contents(text).into(), span });
        let literal = quoted.or(token(BARE).map(|(text, span)| Name { text: text.into(), span }));
        let atom = choice((
            s.token(TokenKind::NAME)
                .map(move |(text, span)| only(lowering.borrow_mut().nonterminal(text, span))),
            token(TOKEN).map(move |(text, span)| only(lowering.borrow_mut().token(text, span))),
            token(CLASS).map(move |(text, span)| lowering.borrow_mut().class(text, span)),
            token(EMPTY).to(vec![Vec::new()]),
            literal.clone().then(s.word(RANGE).ignore_then(literal).or_not()).map(
                move |(first, last)| match last {
                    Some(last) => lowering.borrow_mut().range(&first, &last),
                    None => only(ParsedSymbol::literal(first)),
                },
            ),
            within("(", ")"),
            within("[", "]")
                .map_with(move |it, at| repeat(Repeat::Optional, it, s.span(at.span()))),
            within("{", "}").map_with(move |it, at| repeat(Repeat::Any, it, s.span(at.span()))),
        ))
        .boxed();
        let repeater =
            s.one_of(&[("?", Repeat::Optional), ("*", Repeat::Any), ("+", Repeat::AtLeastOnce)]);
        // A second mark, as in `x*?`, only says how a regular expression would match.
        let repeater = repeater.clone().then_ignore(repeater.repeated());
        let count = s.digits().map(|digits| Repeat::Times(digits.parse().unwrap_or(1)));
        let exception = (s.word("-").then(atom.clone().ignored()))
            .map(move |_| lowering.borrow_mut().ignored.add("the exceptions after `-`"));
        let factor = (count
            .or_not()
            .then(atom)
            .then(repeater.or_not().labelled(ExpectedPhrase::Nothing)))
        .map_with(move |((count, atom), repeater), at| {
            let span = s.span(at.span());
            (repeater.into_iter().chain(count).fold(atom, |it, how| repeat(how, it, span)), span)
        })
        .then(exception.labelled(ExpectedPhrase::Nothing).repeated().collect::<Vec<()>>())
        .map(|(factor, _)| factor)
        .labelled(ExpectedPhrase::Nothing);
        let sequence =
            factor.repeated().collect().map(move |factors| lowering.borrow_mut().sequence(factors));
        sequence
            .separated_by(s.word("|"))
            .collect::<Vec<Choices>>()
            .map(|all| all.into_iter().flatten().collect())
    })
}

fn advise(failure: &ParseFailure) -> Option<Advice> {
    let closer = [")", "]", "}"].into_iter().find(|closer| failure.expects(closer));
    match (failure.word(0), closer) {
        (found @ (")" | "]" | "}"), None) => failure.advice(
            0,
            format!("this `{found}` closes nothing"),
            format!("for a terminal, write `\"{found}\"`"),
        ),
        (";", None) => failure.advice(
            1,
            "expected a rule after `;`",
            "a rule begins with a name, and `=` or `::=`",
        ),
        (_, Some(closer)) => failure.advice(
            -1,
            format!("expected `{closer}` after this"),
            "a bracket that is a terminal needs quotes",
        ),
        _ => None,
    }
}
