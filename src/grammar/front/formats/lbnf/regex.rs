//! The regular expressions of LBNF's `token`, and those of its built-in tokens.

use chumsky::prelude::*;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Dot, Hir, HirKind, Repetition};

use crate::source::Name;
use crate::source::lexer::{TokenKind, unescape_as_c};
use crate::source::parsing::{ExpectedPhrase, Parse, TokenStream};

/// The kind of a literal in single quotes.
pub const CHARACTER: &str = "'c'";

/// The letters are those of Latin-1.
pub const BUILT_IN_TOKENS: [(&str, &str); 5] = [
    ("Ident", "[A-Za-zÀ-ÖØ-öø-ÿ][A-Za-zÀ-ÖØ-öø-ÿ0-9_']*"),
    ("Integer", "[0-9]+"),
    ("Double", r"[0-9]+\.[0-9]+(e-?[0-9]+)?"),
    ("Char", r"'([^'\\]|\\['\\ntrf])'"),
    ("String", r#""([^"\\\n]|\\["'\\ntrf])*""#),
];

pub fn quotation<'a>(s: &'a TokenStream, kind: TokenKind) -> impl Parse<'a, Name> {
    s.token(kind)
        .map(|(text, span)| Name { text: unescape_as_c(&text[1..text.len() - 1]).into(), span })
}

pub fn regex<'a>(s: &'a TokenStream) -> impl Parse<'a, Hir> {
    recursive(|regex| {
        let string = quotation(s, TokenKind::STRING);
        let exactly = |text: Name| Hir::literal(text.text.as_bytes());
        let atom = choice((
            quotation(s, s.lexicon.kind(CHARACTER)).map(exactly),
            string.clone().delimited_by(s.word("{"), s.word("}")).map(exactly),
            string
                .delimited_by(s.word("["), s.word("]"))
                .map(|it| class(it.text.chars().map(|c| (c, c)))),
            s.name().filter_map(|name| predefined(&name.text)),
            s.nested(regex).delimited_by(s.word("("), s.word(")")),
        ));
        let bounds = s.one_of(&[("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))]);
        let repeated =
            atom.foldl(bounds.labelled(ExpectedPhrase::Nothing).repeated(), |sub, (min, max)| {
                Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(sub) })
            });
        let sequence = repeated.repeated().at_least(1).collect().map(Hir::concat).boxed();
        let subtracted = s.word("-").ignore_then(sequence.clone().filter_map(|it| as_class(&it)));
        let difference =
            sequence.then(subtracted.repeated().collect::<Vec<_>>()).filter_map(difference);
        difference.separated_by(s.word("|")).at_least(1).collect().map(Hir::alternation)
    })
}

fn class(ranges: impl IntoIterator<Item = (char, char)>) -> Hir {
    let ranges = ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last));
    Hir::class(Class::Unicode(ClassUnicode::new(ranges)))
}

fn predefined(name: &str) -> Option<Hir> {
    const UPPER: [(char, char); 3] = [('A', 'Z'), ('À', 'Ö'), ('Ø', 'Þ')];
    const LOWER: [(char, char); 3] = [('a', 'z'), ('ß', 'ö'), ('ø', 'ÿ')];
    Some(match name {
        "eps" => Hir::empty(),
        "char" => Hir::dot(Dot::AnyChar),
        "digit" => class([('0', '9')]),
        "upper" => class(UPPER),
        "lower" => class(LOWER),
        "letter" => class(UPPER.into_iter().chain(LOWER)),
        _ => return None,
    })
}

/// The characters that `syntax` matches, if it matches single characters only.
fn as_class(syntax: &Hir) -> Option<ClassUnicode> {
    match syntax.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class.clone()),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            let c: char = str::from_utf8(&literal.0).ok()?.parse().ok()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(c, c)]))
        }
        HirKind::Alternation(choices) => {
            choices.iter().try_fold(ClassUnicode::empty(), |mut all, it| {
                all.union(&as_class(it)?);
                Some(all)
            })
        }
        _ => None,
    }
}

/// As in the scanner generators that BNFC writes for, only sets of characters have a difference.
fn difference((first, subtracted): (Hir, Vec<ClassUnicode>)) -> Option<Hir> {
    if subtracted.is_empty() {
        return Some(first);
    }
    let mut rest = as_class(&first)?;
    subtracted.iter().for_each(|class| rest.difference(class));
    Some(Hir::class(Class::Unicode(rest)))
}
