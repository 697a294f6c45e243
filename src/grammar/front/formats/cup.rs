//! The grammar files of CUP.

use chumsky::prelude::*;

use super::parser_spec::{self, RulePart, SpecItem, SpecSymbol, TokenDeclaration};
use super::scanning::{self, C_COMMENTS, Scanned, length_while};
use crate::grammar::front::ast::{ParsedGrammar, ParsedSymbol};
use crate::grammar::origin::GrammarFormat;
use crate::grammar::precedence::Associativity;
use crate::source::lexer::{Lexicon, TokenKind};
use crate::source::parsing::{ExpectedPhrase, Parse, TokenStream};
use crate::source::{Diagnostic, Name, Source};

const CODE: &str = "{: code :}";

static LEXICON: Lexicon = Lexicon {
    keywords: &[CODE],
    symbols: &["::=", "%prec", "|", ";", ",", ":", ".", "*", "?", "<", ">", "[", "]"],
    ..Lexicon::BARE
};

pub fn parse(source: &Source) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    let tokens = scanning::scan(source.text(), &C_COMMENTS, token)?;
    let s = &TokenStream::of_tokens(source, &LEXICON, tokens);
    let separators = s.word(";").labelled(ExpectedPhrase::Nothing).repeated();
    let item = rule(s).or(declaration(s)).labelled(ExpectedPhrase::Declaration);
    let items: Vec<_> = s.parse(item.then_ignore(separators).repeated().collect(), |_| None)?;
    Ok(parser_spec::lower(GrammarFormat::Cup, &items))
}

fn token(rest: &str) -> Scanned<TokenKind> {
    // CUP does not look into code, so the first `:}` ends it.
    if rest.starts_with("{:") {
        let length = scanning::delimited_length(rest, "{:", ":}");
        return length
            .map_or(Scanned::Unclosed("code", ":}"), |it| Scanned::Token(LEXICON.kind(CODE), it));
    }
    match length_while(rest, |c| c.is_alphanumeric() || matches!(c, '_' | '$')) {
        0 => scanning::symbol(&LEXICON, rest),
        length => Scanned::Token(TokenKind::NAME, length),
    }
}

/// No word is reserved, because a symbol may be called `start` or `left`.
fn keyword<'a>(s: &'a TokenStream, words: &'static [&'static str]) -> impl Parse<'a, Name> {
    s.name().filter(|name| words.contains(&&*name.text))
}

fn symbol<'a>(s: &'a TokenStream) -> impl Parse<'a, SpecSymbol> {
    s.name().map(|name| SpecSymbol::Plain(ParsedSymbol::named(name)))
}

/// `java.util.List<String>[]`, or a name
fn java_type<'a>(s: &'a TokenStream) -> impl Parse<'a, ()> {
    let arguments = recursive(|arguments| {
        let others = none_of(["<", ">", ";"].map(|word| LEXICON.kind(word))).ignored();
        others.or(s.nested(arguments)).repeated().delimited_by(s.word("<"), s.word(">"))
    });
    let suffix = choice((
        s.word(".").then(just(TokenKind::NAME).or(s.word("*"))).ignored(),
        s.word("[").then(s.word("]")).ignored(),
        arguments,
    ));
    s.name().ignore_then(suffix.labelled(ExpectedPhrase::Nothing).repeated())
}

fn declaration<'a>(s: &'a TokenStream) -> impl Parse<'a, SpecItem> {
    let word = |words| keyword(s, words);
    let names =
        s.name().separated_by(s.word(",")).at_least(1).collect::<Vec<_>>().then_ignore(s.word(";"));
    let typed_names = names.clone().or(java_type(s).ignore_then(names.clone())).boxed();
    let token =
        |name| TokenDeclaration { symbol: ParsedSymbol::named(name), alias: None, is_end: false };
    let associativity = choice((
        word(&["left"]).to(Associativity::Left),
        word(&["right"]).to(Associativity::Right),
        word(&["nonassoc"]).to(Associativity::Nonassoc),
    ));
    let java = choice((
        word(&["package", "import", "class"]).ignore_then(java_type(s).repeated()),
        word(&["parser", "action", "init", "scan"])
            .then(word(&["code", "with"]))
            .then(s.word(CODE))
            .ignored(),
    ));
    choice((
        (word(&["terminal"]).ignore_then(typed_names.clone()))
            .map(move |names| SpecItem::Tokens(names.into_iter().map(token).collect())),
        (word(&["non"]).ignore_then(word(&["terminal"])).or(word(&["nonterminal"])))
            .ignore_then(typed_names)
            .map(SpecItem::Nonterminals),
        (word(&["precedence"]).ignore_then(associativity))
            .then(symbol(s).separated_by(s.word(",")).at_least(1).collect())
            .map(|(associativity, members)| SpecItem::Precedence(associativity, members)),
        word(&["start"]).then(word(&["with"])).ignore_then(s.name()).map(SpecItem::Start),
        java.map(|()| SpecItem::Ignored("the code around the rules".into())),
    ))
    .boxed()
}

fn rule<'a>(s: &'a TokenStream) -> impl Parse<'a, SpecItem> {
    let label = s.word(":").labelled(ExpectedPhrase::Nothing).then(s.name()).or_not();
    // CUP joins the actions that follow each other.
    let action = s.token(LEXICON.kind(CODE)).then_ignore(s.word(CODE).repeated());
    let part = choice((
        symbol(s).then_ignore(label).map(RulePart::Symbol),
        action.map(|(_, span)| RulePart::Action(span)).labelled(ExpectedPhrase::Nothing),
        s.word("%prec")
            .labelled(ExpectedPhrase::Nothing)
            .ignore_then(symbol(s))
            .map(RulePart::Precedence),
    ));
    let parts = part.repeated().collect::<Vec<_>>().boxed();
    parser_spec::rule(s, "::=", parts).then_ignore(s.word(";")).boxed()
}
