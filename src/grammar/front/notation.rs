//! The parser of the `.grammar` notation.

use chumsky::prelude::*;

use super::ast::{
    ParsedAttribute, ParsedFunction, ParsedGrammar, ParsedProduction, ParsedStatement,
    ParsedStatementKind, ParsedSymbol,
};
use super::operators;
use super::tokens::{DECLARATIONS, LEXICON, REGEX, literal_contents, scan};
use crate::grammar::expression::{Expr, ExprOp};
use crate::grammar::model::ConditionKind;
use crate::grammar::precedence::Associativity;
use crate::source::lexer::TokenKind;
use crate::source::parsing::{ExpectedPhrase, Parse, TokenStream};
use crate::source::syntax_error::{Advice, ParseFailure};
use crate::source::{Diagnostic, Name, Source, Span};

enum GrammarDeclaration {
    Start(Name),
    Token(Name, Name),
    Skip(Name),
    Caseless,
    Precedence(Associativity, Vec<ParsedSymbol>),
    Lowest,
    Enum(Vec<Name>),
    Term(Vec<Name>),
    Const(ParsedFunction),
    Fun(ParsedFunction),
    Attributes(Vec<ParsedAttribute>),
    Productions(Vec<ParsedProduction>),
}

enum RhsElement {
    Symbol(ParsedSymbol),
    Block(Vec<ParsedStatement>),
    Precedence(ParsedSymbol),
}

pub fn parse(source: &Source) -> Result<ParsedGrammar, Vec<Diagnostic>> {
    let s = &TokenStream::of_tokens(source, &LEXICON, scan(source, ""));
    let one = declaration(s).or(productions(s)).labelled(ExpectedPhrase::Declaration);
    let all = one.then_ignore(s.word(";").labelled(ExpectedPhrase::Nothing).or_not()).repeated();
    let mut ast = ParsedGrammar::default();
    for declaration in s.parse(all.collect::<Vec<_>>(), advise)? {
        match declaration {
            GrammarDeclaration::Start(name) => ast.starts.push(name),
            GrammarDeclaration::Token(name, regex) => ast.tokens.push((name, regex)),
            GrammarDeclaration::Skip(regex) => ast.skips.push(regex),
            GrammarDeclaration::Caseless => ast.is_caseless = true,
            GrammarDeclaration::Precedence(kind, members) => {
                ast.precedence_levels.push((kind, members))
            }
            GrammarDeclaration::Lowest => ast.has_lowest_precedence = true,
            GrammarDeclaration::Enum(names) => ast.enums.extend(names),
            GrammarDeclaration::Term(names) => ast.terms.extend(names),
            GrammarDeclaration::Const(constant) => ast.constants.push(constant),
            GrammarDeclaration::Fun(function) => ast.functions.push(function),
            GrammarDeclaration::Attributes(attributes) => ast.attributes.extend(attributes),
            GrammarDeclaration::Productions(productions) => ast.productions.extend(productions),
        }
    }
    Ok(ast)
}

pub fn parse_expression(source: &Source) -> Result<Expr, Vec<Diagnostic>> {
    let s = &TokenStream::of_tokens(source, &LEXICON, scan(source, "const"));
    s.parse(expression(s), advise)
}

fn declaration<'a>(s: &'a TokenStream) -> impl Parse<'a, GrammarDeclaration> {
    let regex = s.token(LEXICON.kind(REGEX)).map(|(text, span)| Name {
        text: text[1..text.len() - 1].into(),
        span: Span::new(span.start() + 1, span.end() - 1),
    });
    let names = s.name().separated_by(s.word(",")).at_least(1).collect::<Vec<_>>();
    let body = s.word("=").ignore_then(expression(s)).boxed();
    let copy = s.word("copy").labelled(ExpectedPhrase::Nothing).or_not();
    let attributes = (s.one_of(&[("syn", false), ("inh", true)]).then(copy.clone()))
        .then(attribute(s).separated_by(s.word(",")).at_least(1).collect::<Vec<_>>())
        .then(copy)
        .map(|(((is_inherited, before), attributes), after)| {
            let is_copied = before.or(after).is_some();
            let each = |(symbol, name)| ParsedAttribute { symbol, name, is_inherited, is_copied };
            GrammarDeclaration::Attributes(attributes.into_iter().map(each).collect())
        });
    choice((
        s.word("start").ignore_then(s.name()).map(GrammarDeclaration::Start),
        (s.word("token").ignore_then(s.name()).then_ignore(s.word("=")).then(regex.clone()))
            .map(|(name, regex)| GrammarDeclaration::Token(name, regex)),
        s.word("skip").ignore_then(regex).map(GrammarDeclaration::Skip),
        s.word("caseless").map(|_| GrammarDeclaration::Caseless),
        (s.word("enum").then(s.name().then(s.word("=")).or_not()).ignore_then(names.clone()))
            .map(GrammarDeclaration::Enum),
        s.word("term").ignore_then(names).map(GrammarDeclaration::Term),
        (s.word("const").ignore_then(s.name()).then(body.clone())).map(|(name, body)| {
            GrammarDeclaration::Const(ParsedFunction { name, parameters: Vec::new(), body })
        }),
        (s.word("fun")
            .ignore_then(s.name())
            .then(s.comma_separated("(", s.name(), ")"))
            .then(body))
        .map(|((name, parameters), body)| {
            GrammarDeclaration::Fun(ParsedFunction { name, parameters, body })
        }),
        attributes,
        (s.one_of(&Associativity::ALL).then(symbol(s).repeated().at_least(1).collect()))
            .map(|(kind, members)| GrammarDeclaration::Precedence(kind, members)),
        s.word("%lowest").map(|_| GrammarDeclaration::Lowest),
    ))
    .boxed()
}

/// `E.val`
fn attribute<'a>(s: &'a TokenStream) -> impl Parse<'a, (Name, Name)> {
    s.name().then_ignore(s.word(".")).then(s.name())
}

fn symbol<'a>(s: &'a TokenStream) -> impl Parse<'a, ParsedSymbol> {
    let literal = s
        .token(TokenKind::STRING)
        .map(|(text, span)| Name { text: literal_contents(text).into(), span });
    let name = s.name().then_ignore(s.word("->").not());
    name.map(ParsedSymbol::named).or(literal.map(ParsedSymbol::literal))
}

fn productions<'a>(s: &'a TokenStream) -> impl Parse<'a, GrammarDeclaration> {
    let separators = s.word(";").labelled(ExpectedPhrase::Nothing).repeated();
    let block = (statement(s).then_ignore(separators).repeated().collect::<Vec<_>>())
        .delimited_by(s.word("{"), s.word("}"));
    let part = choice((
        symbol(s).map(RhsElement::Symbol),
        (s.word("%prec").labelled(ExpectedPhrase::Nothing).ignore_then(symbol(s)))
            .map(RhsElement::Precedence),
        s.word("ε").labelled(ExpectedPhrase::Nothing).map(|_| RhsElement::Block(Vec::new())),
        block.map(RhsElement::Block),
    ));
    let alternative = move |opening| {
        (s.token(LEXICON.kind(opening)).then(part.clone().repeated().collect::<Vec<_>>()))
            .map(|((_, opening), parts)| (opening, parts))
    };
    (s.name().then(alternative("->")).then(alternative("|").repeated().collect::<Vec<_>>()))
        .map(|((left, (_, first)), rest)| {
            let all = [(left.span, first)].into_iter().chain(rest);
            GrammarDeclaration::Productions(
                all.map(|(from, parts)| production(&left, from, parts)).collect(),
            )
        })
        .boxed()
}

fn production(left: &Name, mut span: Span, parts: Vec<RhsElement>) -> ParsedProduction {
    let mut right = Vec::new();
    let mut statements = Vec::new();
    let mut precedence = None;
    for part in parts {
        match part {
            RhsElement::Symbol(item) => {
                span = span.to(item.name.span);
                right.push(item);
            }
            RhsElement::Precedence(symbol) => precedence = Some(symbol),
            RhsElement::Block(block) => {
                statements.extend(block.into_iter().map(|s| (right.len(), s)))
            }
        }
    }
    ParsedProduction { left: left.clone(), right, statements, precedence, span }
}

fn statement<'a>(s: &'a TokenStream) -> impl Parse<'a, ParsedStatement> {
    let e = expression(s).boxed();
    let tag = s.one_of(&[("subset", ConditionKind::Subset), ("limit", ConditionKind::Limit)]);
    let check = s.word("check").ignore_then(tag.labelled(ExpectedPhrase::Nothing).or_not());
    let condition = (check.map(|tag| tag.unwrap_or(ConditionKind::Check)))
        .or(s.word("when").to(ConditionKind::When))
        .then(e.clone())
        .then(s.word("else").ignore_then(e.clone()).or_not())
        .map(|((condition, test), message)| {
            let message = message.unwrap_or_else(|| default_message(s.source, &test));
            (ParsedStatementKind::Require(condition), vec![test, message])
        });
    let rule = (attribute(s).then_ignore(s.word("=")).then(e.clone()))
        .map(|((symbol, name), e)| (ParsedStatementKind::Define(symbol, name), vec![e]));
    let print = s
        .word("print")
        .ignore_then(s.comma_separated("(", e, ")"))
        .map(|es| (ParsedStatementKind::Print, es));
    choice((condition, rule, print))
        .map_with(|(kind, arguments), at| ParsedStatement {
            kind,
            arguments,
            span: s.span(at.span()),
        })
        .labelled(ExpectedPhrase::Statement)
        .boxed()
}

/// The message of a condition that has none of its own.
pub fn default_message(source: &Source, test: &Expr) -> Expr {
    let text = crate::source::wording::clip(source.slice(test.span), 200);
    Expr::string(&format!("`{text}` does not hold"), test.span)
}

fn expression<'a>(s: &'a TokenStream) -> impl Parse<'a, Expr> {
    operators::expression(s, move |e| {
        let after = |word| s.word(word).ignore_then(e.clone());
        let is_record = s.word("{").then(just(TokenKind::NAME)).then(s.word("=")).rewind();
        let is_map = is_record.clone().not();
        let record = s.comma_separated("{", s.name().then(after("=")), "}").map(|fields| {
            let (names, parts): (Vec<_>, _) =
                fields.into_iter().map(|(name, e)| (name.text, e)).unzip();
            (ExprOp::Record(names.into()), parts)
        });
        let map = s
            .comma_separated("{", e.clone().then(after(":")), "}")
            .map(|pairs| (ExprOp::Map, pairs.into_iter().flat_map(<[Expr; 2]>::from).collect()));
        choice((
            (after("if").then(after("then")).then(after("else")))
                .map(|((test, yes), no)| (ExprOp::If, vec![test, yes, no])),
            (s.word("let").ignore_then(s.name()).then(after("=")).then(after("in")))
                .map(|((name, bound), body)| (ExprOp::Let(name.text), vec![bound, body])),
            s.comma_separated("[", e.clone(), "]").map(|members| (ExprOp::List, members)),
            is_record.ignore_then(record),
            is_map.ignore_then(map),
        ))
        .boxed()
    })
}

fn advise(failure: &ParseFailure) -> Option<Advice> {
    let miscased = |offset| {
        let word = failure.word(offset);
        let keyword = DECLARATIONS
            .iter()
            .chain(&["check", "when", "print"])
            .find(|&&keyword| keyword != word && keyword.eq_ignore_ascii_case(word))?;
        failure.advice(
            offset,
            format!("`{word}` is not a keyword: case matters"),
            format!("write `{keyword}`"),
        )
    };
    let is_in_production = failure.expects("|") && failure.expects("{");
    match failure.word(0) {
        _ if failure.expects(REGEX) => failure.advice(
            0,
            "expected a regular expression, between slashes on one line",
            "write it as in `token NUM = /[0-9]+/`",
        ),
        ":" | "=" if failure.kind(-1) == TokenKind::NAME && failure.stream.starts_line(failure.at - 1) && (is_in_production || failure.expects("->")) => {
            failure.advice(0, "a production needs an arrow", "write `->`")
        }
        "&" | "!" if !is_in_production => failure.advice(0, "logic is written in words", "write `and`, `or` and `not`"),
        word @ ("*" | "+" | "?" | "(" | ")" | "[" | "-" | "/" | "," | "=" | "<" | ":") if is_in_production => failure.advice(
            0,
            format!("a right side holds names, quoted literals and blocks, not `{word}`"),
            format!("for a terminal write `\"{word}\"`; for a repetition or an option, add a nonterminal"),
        ),
        _ => miscased(-1).or_else(|| miscased(0)),
    }
}
