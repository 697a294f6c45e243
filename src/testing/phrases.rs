//! The reader of proofs and the parser of programs agree on every C phrase: both refuse it, or both
//! give the same term.

use super::case::{Case, gen_for};
use crate::api::Language;
use crate::book::Kind;
use crate::language::Profile;
use crate::runtime::Ints;
use crate::runtime::rng::Rng;
use crate::source::Source;
use crate::term::print::in_full;
use crate::term::read::NoNames;
use crate::term::read::Reader;
use crate::term::{Sort, Term};

const OPERANDS: &[&str] = &[
    "x", "y", "1", "2.5", "1.0e3", "true", "\"s\"", "(x)", "f()", "f(x,)", "f(,)", "f(x, 1)",
    "string", "valid", "null", "by", "x_1", "Infinity",
];
const OPERATORS: &[&str] =
    &["+", "-", "++", "--", "*", "/", "<", ">", "<=", ">=", "==", "!=", "=", "&&", "||", "/* */"];
const OTHERS: &[&str] = &[
    "(",
    ")",
    ";",
    ",",
    "{",
    "}",
    "int",
    "double",
    "(double)",
    "string",
    "return",
    "else",
    "if (x)",
    "while (y)",
    "!",
    "e",
    ".",
];

/// Gives whether `text` is a program.
#[track_caller]
fn compare(language: Language, text: &str) -> bool {
    let syntax = language.parse(&Source::new("", text)).ok();
    let parsed = syntax.map(|syntax| syntax.typing_goals()[0].parts()[0].clone());
    let (rule_set, mut names) = (language.rule_set(Kind::Typing, Ints::Exact), NoNames);
    let mut reader = Reader::new(rule_set.notation(), rule_set.text_kind, text, &mut names);
    let read = reader
        .whole(Sort::new("Program"))
        .and_then(|term| rule_set.notation().reduce(&term, Ints::Exact).ok());
    let shown = |term: &Option<Term>| term.as_ref().map(|it| in_full(it, true).as_str().to_owned());
    assert!(parsed == read, "{language}: {text}\n{:?}\n{:?}", shown(&parsed), shown(&read));
    parsed.is_some()
}

/// Tokens in a likely order, with or without spaces between them.
fn tokens(rng: &mut Rng) -> String {
    let mut text = String::new();
    for position in 0..1 + 2 * rng.below(4) {
        let usual = if position % 2 == 0 { OPERANDS } else { OPERATORS };
        if rng.percent(25) {
            text += rng.word(&OPERATORS[..4]);
        }
        let words = if rng.percent(12) { OTHERS } else { usual };
        text += rng.word(words);
        text += if rng.percent(40) { " " } else { "" };
    }
    text
}

#[test]
fn on_random_tokens() {
    for language in [Language::CMM, Language::CMM_BOOK] {
        let is_phrase = |&number: &usize| {
            let body = tokens(&mut Rng(&mut gen_for(3, number)));
            compare(language, &format!("int main() {{ {body}; }}"))
        };
        let phrases = (0..6000).filter(is_phrase).count();
        assert!((1000..5000).contains(&phrases), "{phrases} phrases test too little");
    }
}

#[test]
fn on_generated_programs_with_a_token_dropped() {
    for (number, language) in (0..600).zip([Language::CMM, Language::CMM_BOOK].into_iter().cycle())
    {
        let mut g = gen_for(3, number);
        let mut rng = Rng(&mut g);
        let case = Case::generate(language, Profile::Full, &mut rng);
        assert!(compare(language, &case.text));
        let (_, token) = rng.one_of(&case.tokens()).expect("a program has tokens");
        compare(language, &case.source().spliced(case.source().whole(), vec![(token, "")]));
    }
}
