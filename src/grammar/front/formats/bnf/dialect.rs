//! The habits of one text in BNF, which decide what its marks and words mean.

use std::collections::HashSet;

use super::lexemes::{ELLIPSES, Lexeme, PRIMES, Shape};
use super::rules::WrittenRule;

/// The marks that have a meaning in some EBNF.
const OPERATORS: [&str; 13] = ["(", ")", "[", "]", "{", "}", "*", "+", "?", "-", ",", ";", "."];

pub struct Dialect {
    /// Whether terminals are quoted, so that brackets and the like are operators.
    pub is_quoted: bool,
    /// Whether `{ }` repeats and `[ ]` is optional, even where terminals have no quotes.
    pub has_ebnf_brackets: bool,
    /// Whether all left sides are in angle brackets, so that no plain word is a nonterminal.
    pub is_angled: bool,
    /// Whether all left sides are one capital, perhaps with digits or primes.
    pub has_letter_names: bool,
    pub nonterminals: HashSet<String>,
}

impl Dialect {
    pub fn new(rules: &[WrittenRule], is_quoted: bool, is_ebnf: bool) -> Self {
        let words =
            |rule: &WrittenRule| Vec::from_iter(rule.left.iter().map(|it| it.text)).join(" ");
        let nonterminals: HashSet<_> = rules.iter().map(|rule| plain_name(&words(rule))).collect();
        let is_letter = |name: &String| {
            let rest = name.strip_prefix(char::is_uppercase);
            rest.is_some_and(|rest| rest.chars().all(|c| c.is_numeric() || c == '\'' || c == '_'))
        };
        let is_angled = rules.iter().all(|rule| rule.left[0].shape == Shape::Angled);
        Self {
            is_quoted,
            has_ebnf_brackets: is_quoted
                || is_ebnf
                || rules.iter().any(|it| has_ebnf_brackets(it.right)),
            is_angled,
            has_letter_names: !is_angled && nonterminals.iter().all(is_letter),
            nonterminals,
        }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.nonterminals.contains(&plain_name(name))
    }
}

/// A name without its angle brackets, with `_` between its words and with one kind of prime.
pub fn plain_name(text: &str) -> String {
    let words = text.trim_matches(['<', '>', '⟨', '⟩', '〈', '〉']).split_whitespace();
    Vec::from_iter(words).join("_").replace(PRIMES, "'")
}

pub fn has_angled_names(rules: &[WrittenRule]) -> bool {
    rules.iter().any(|rule| rule.left[0].shape == Shape::Angled)
}

/// Whether quoted terminals clearly outnumber the marks that can only be terminals without quotes.
pub fn quotes_terminals(rules: &[WrittenRule], is_ebnf: bool) -> bool {
    let lexemes = || rules.iter().flat_map(|rule| rule.right);
    let quotations = || lexemes().filter(|it| it.shape == Shape::Quoted && it.text.len() > 2);
    let is_stray = |it: &&Lexeme| {
        it.shape == Shape::Mark && !it.is_bar() && !it.is_any(&OPERATORS) && !it.is_any(&ELLIPSES)
    };
    // `E + T` is a sum, unless marks are in quotes. A bar needs them in any dialect.
    let quotes_marks =
        quotations().any(|it| !it.text.contains(|c: char| c.is_alphanumeric() || c == '|'));
    let is_infix = |three: &&[Lexeme]| {
        three[1].is_any(&["+", "*"])
            && three[0].is_name()
            && three[2].is_name()
            && three[1].is_attached() == three[2].is_attached()
    };
    let infixes = rules.iter().flat_map(|rule| rule.right.windows(3)).filter(is_infix);
    let unquoted =
        lexemes().filter(is_stray).count() + if quotes_marks { 0 } else { infixes.count() };
    let quoted = quotations().count();
    quoted > 2 * unquoted || unquoted == 0 && is_ebnf
}

/// A block or an index holds no bar, and never begins as `{ , item }` and `[ else S ]` do.
fn has_ebnf_brackets(right: &[Lexeme]) -> bool {
    let mut open = Vec::new();
    let mut last_bar = 0;
    right.iter().enumerate().any(|(at, lexeme)| {
        open.extend(lexeme.is_any(&["{", "["]).then_some(at));
        last_bar = if lexeme.is_bar() { at } else { last_bar };
        let Some(opener) = open.pop_if(|_| lexeme.is_any(&["}", "]"])) else { return false };
        match &right[opener + 1..at] {
            [first, .., last] if !first.is_bar() && !last.is_bar() => {
                last_bar > opener
                    || first.is_any(&[",", ";", "+", "-", "*", "/"])
                    || first.text == "else"
            }
            _ => false,
        }
    })
}
