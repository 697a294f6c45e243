//! The grammar files of yacc and bison.

mod tokens;

use chumsky::prelude::*;

use super::parser_spec::{self, RulePart, SpecItem, SpecSymbol, TokenDeclaration};
use crate::grammar::front::ast::{ParsedGrammar, ParsedSymbol};
use crate::grammar::origin::GrammarFormat;
use crate::grammar::precedence::Associativity;
use crate::source::lexer::{TokenKind, unescape_as_c};
use crate::source::parsing::{ExpectedPhrase, Parse, TokenStream};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Name, Source, Span};
use tokens::{CHARACTER, CODE, DIRECTIVE, LEXICON, TAG};

pub fn parse(source: &Source) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    let s = &TokenStream::of_tokens(source, &LEXICON, tokens::scan(source.text())?);
    let separators = s.word(";").or(s.word("%%")).labelled(ExpectedPhrase::Nothing).repeated();
    let item = declaration(s).or(rule(s)).labelled(ExpectedPhrase::Declaration);
    let items = separators.clone().ignore_then(item.then_ignore(separators).repeated().collect());
    let items: Vec<_> = s.parse(items, |_| None)?;
    Ok(parser_spec::lower(GrammarFormat::Yacc, &items))
}

/// A name that does not begin the next rule.
fn name<'a>(s: &'a TokenStream) -> impl Parse<'a, Name> {
    s.name().then_ignore(s.word(":").not())
}

fn quotation<'a>(s: &'a TokenStream, kind: TokenKind) -> impl Parse<'a, Name> {
    s.token(kind).map(|(text, span)| {
        let quoted = text.trim_start_matches(['_', '(', ' ']).trim_end_matches([')', ' ']);
        Name { text: unescape_as_c(&quoted[1..quoted.len() - 1]).into(), span }
    })
}

fn plain_symbol<'a>(s: &'a TokenStream) -> impl Parse<'a, ParsedSymbol> {
    let character = quotation(s, LEXICON.kind(CHARACTER)).labelled(ExpectedPhrase::Nothing);
    name(s).map(ParsedSymbol::named).or(character.map(ParsedSymbol::literal))
}

fn symbol<'a>(s: &'a TokenStream) -> impl Parse<'a, SpecSymbol> {
    plain_symbol(s)
        .map(SpecSymbol::Plain)
        .or(quotation(s, TokenKind::STRING).map(SpecSymbol::Alias))
}

/// The members of a declaration, among which types and commas may stand.
fn members<'a, O: 'a>(s: &'a TokenStream, member: impl Parse<'a, O>) -> impl Parse<'a, Vec<O>> {
    let between = s.word(TAG).or(s.word(",")).labelled(ExpectedPhrase::Nothing).repeated();
    between.clone().ignore_then(member.then_ignore(between).repeated().collect())
}

fn declaration<'a>(s: &'a TokenStream) -> impl Parse<'a, SpecItem> {
    let number = s.token(TokenKind::INTEGER).labelled(ExpectedPhrase::Nothing).or_not();
    let string = quotation(s, TokenKind::STRING);
    let token = (plain_symbol(s).or(string.clone().map(ParsedSymbol::literal)))
        .then(number.clone())
        .then(string.or_not())
        .map(|((symbol, number), alias)| TokenDeclaration {
            symbol,
            alias,
            is_end: number.is_some_and(|(digits, _)| digits == "0"),
        });
    let associativity =
        s.one_of(&Associativity::ALL).or(s.word("%binary").to(Associativity::Nonassoc));
    let others = [TAG, CODE, ",", "="].map(|word| LEXICON.kind(word));
    let argument = symbol(s).ignored().or(one_of(others).or(just(TokenKind::INTEGER)).ignored());
    let ignored = s.token(LEXICON.kind(DIRECTIVE)).or(rule_directive(s));
    choice((
        s.word("%token").or(s.word("%term")).ignore_then(members(s, token)).map(SpecItem::Tokens),
        s.word("%nterm").ignore_then(members(s, name(s))).map(SpecItem::Nonterminals),
        (associativity.then(members(s, symbol(s).then_ignore(number))))
            .map(|(associativity, members)| SpecItem::Precedence(associativity, members)),
        s.word("%start").ignore_then(s.name()).then_ignore(name(s).repeated()).map(SpecItem::Start),
        (ignored.then_ignore(argument.labelled(ExpectedPhrase::Nothing).repeated()))
            .map(|(directive, _)| SpecItem::Ignored(quote(directive))),
        s.word(CODE).map(|_| SpecItem::Ignored("the code around the rules".into())),
    ))
    .boxed()
}

/// One that may stand within a rule, and changes nothing of its table.
fn rule_directive<'a>(s: &'a TokenStream) -> impl Parse<'a, (&'a str, Span)> {
    choice(["%dprec", "%merge", "%expect", "%expect-rr"].map(|word| s.token(LEXICON.kind(word))))
}

fn rule<'a>(s: &'a TokenStream) -> impl Parse<'a, SpecItem> {
    let unlabelled = choice((
        s.token(LEXICON.kind(CODE)).map(|(_, span)| RulePart::Action(span)),
        s.word("%prec").ignore_then(symbol(s)).map(RulePart::Precedence),
        (rule_directive(s).then_ignore(just(TokenKind::INTEGER).or_not()))
            .map(|(directive, _)| RulePart::Ignored(quote(directive))),
        choice(["%empty", TAG, "="].map(|word| s.word(word))).to(RulePart::Nothing),
    ));
    let part = symbol(s).map(RulePart::Symbol).or(unlabelled.labelled(ExpectedPhrase::Nothing));
    let parts = part.repeated().collect::<Vec<_>>().then_ignore(s.word(";").repeated()).boxed();
    parser_spec::rule(s, ":", parts)
}
