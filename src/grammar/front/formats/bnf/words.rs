//! Tells the words of a right side that are nonterminals from the rest, and splits those that run
//! symbols together, as `aSb` does.

use super::dialect::{Dialect, plain_name};
use super::lexemes::{Lexeme, PRIMES, Shape, contents};
use super::roles::{BARE, CLASS, EMPTY, Role, TOKEN, role};
use super::rules::{MAX_WORDS, WrittenRule};
use crate::grammar::front::formats::scanning::length_while;
use crate::grammar::front::resolve_symbols::base_symbol;
use crate::source::Span;
use crate::source::lexer::TokenKind;

/// In lower case. Each is the empty string only as a whole alternative, and if it has no rule.
const EMPTY_SPELLINGS: [&str; 22] = [
    "ε",
    "ϵ",
    "ɛ",
    "𝜀",
    "𝜖",
    "𝛆",
    "є",
    "∊",
    "∈",
    "€",
    "λ",
    "𝜆",
    "eps",
    "epsilon",
    "lambda",
    "empty",
    "empty_string",
    "%empty",
    "\\epsilon",
    "\\varepsilon",
    "\\lambda",
    "nothing",
];
/// Terminals that stay whole among symbols that are run together, as `id` does in `F → (E) | id`.
const USUAL_TERMINALS: [&str; 24] = [
    "id", "ident", "num", "number", "int", "digit", "const", "var", "if", "then", "else", "while",
    "do", "begin", "end", "true", "false", "and", "or", "not", "op", "other", "print", "let",
];
/// A longer word is not split.
const MAX_RUN: usize = 100;

pub struct WordReader<'d> {
    dialect: &'d Dialect,
    /// Whether each letter of a word is a symbol of its own.
    runs_together: bool,
}

impl<'d> WordReader<'d> {
    pub fn new(rules: &[WrittenRule], dialect: &'d Dialect) -> Self {
        let mut this = Self { dialect, runs_together: false };
        let pairs = || rules.iter().flat_map(|rule| rule.right.windows(2));
        let has_spaces =
            pairs().any(|two| !two[1].is_attached() && !two.iter().any(Lexeme::is_bar));
        // Among symbols that stand apart, `E1` is an occurrence of `E` and `E-T` a difference.
        let is_run = |word: &Lexeme| {
            word.shape == Shape::Word
                && !dialect.defines(word.text)
                && !(has_spaces && this.is_occurrence(word.text))
                && this.difference(word).is_none()
                && this
                    .letters(word)
                    .is_some_and(|all| all.iter().any(|it| it.0 == TokenKind::NAME))
        };
        this.runs_together = dialect.has_letter_names
            && !dialect.is_quoted
            && rules.iter().flat_map(|it| it.right).any(is_run);
        this
    }

    /// Whether the lexeme at `at` is an alternative of its own that spells the empty string.
    pub fn is_empty(&self, right: &[Lexeme], at: usize) -> bool {
        let lexeme = &right[at];
        let is_edge = |it: &Lexeme| {
            it.begins_alternative() || self.dialect.is_quoted && it.shape == Shape::Mark
        };
        let is_alone =
            right[..at].last().is_none_or(is_edge) && right.get(at + 1).is_none_or(is_edge);
        let name = plain_name(lexeme.text).replace('-', "_").to_lowercase();
        (is_alone || lexeme.text == "ε")
            && EMPTY_SPELLINGS.contains(&name.as_str())
            && !self.dialect.defines(lexeme.text)
    }

    /// Adds the roles of the symbol that begins `rest`, and gives the number of its lexemes.
    pub fn read(&self, rest: &[Lexeme], roles: &mut Vec<Role>) -> usize {
        let Lexeme { shape, text, span, .. } = rest[0];
        if let Some(words) = self.longest_name(rest) {
            roles.push((TokenKind::NAME, span.to(rest[words - 1].span)));
            return words;
        }
        let is_count = text.len() <= 2 && text.bytes().all(|it| it.is_ascii_digit());
        if self.dialect.is_quoted && is_count && matches!(rest, [_, star, _, ..] if star.is("*")) {
            roles.push((TokenKind::INTEGER, span));
            return 2;
        }
        let is_token = self.dialect.is_quoted
            && !self.dialect.is_angled
            && !text.starts_with(char::is_numeric);
        let run = || {
            self.letters(&rest[0]).filter(|_| self.runs_together && !text.ends_with(is_subscript))
        };
        match shape {
            Shape::Quoted if contents(text).is_empty() => roles.push(role(EMPTY, span)),
            Shape::Quoted => roles.push((TokenKind::STRING, span)),
            Shape::Class => roles.push(role(CLASS, span)),
            Shape::Word if self.dialect.is_angled => roles.push(role(BARE, span)),
            Shape::Word if !is_token => match self.difference(&rest[0]).or_else(run) {
                Some(parts) => roles.extend(parts),
                None if self.is_occurrence(text) => roles.push((TokenKind::NAME, span)),
                None => roles.push(role(BARE, span)),
            },
            _ => roles.push(role(TOKEN, span)),
        }
        1
    }

    /// The number of words in the longest nonterminal that begins `rest`.
    fn longest_name(&self, rest: &[Lexeme]) -> Option<usize> {
        let is_word = |it: &&Lexeme| {
            it.shape == Shape::Word && (self.dialect.is_quoted || !self.dialect.is_angled)
        };
        let words =
            Vec::from_iter(rest.iter().take(MAX_WORDS).take_while(is_word).map(|it| it.text));
        match rest[0].shape {
            Shape::Angled => self.dialect.defines(rest[0].text).then_some(1),
            _ => {
                (1..=words.len()).rfind(|&length| self.dialect.defines(&words[..length].join(" ")))
            }
        }
    }

    fn is_occurrence(&self, word: &str) -> bool {
        word.len() <= MAX_RUN
            && base_symbol(&plain_name(word), |name| self.dialect.defines(name)).is_some()
    }

    /// The parts of a word such as `Exp-Term`, whose hyphens stand between nonterminals.
    fn difference(&self, word: &Lexeme) -> Option<Vec<Role>> {
        let mut roles = Vec::new();
        let mut start = word.span.start();
        for part in word.text.split('-') {
            let end = start + part.len();
            roles.extend((!roles.is_empty()).then(|| role(BARE, Span::new(start - 1, start))));
            roles.push((
                self.dialect.defines(part).then_some(TokenKind::NAME)?,
                Span::new(start, end),
            ));
            start = end + 1;
        }
        Some(roles)
    }

    /// The symbols of a word that runs them together. It does not if it has a capital without a rule.
    fn letters(&self, word: &Lexeme) -> Option<Vec<Role>> {
        let mut roles = Vec::new();
        let mut rest = Some(word.text).filter(|it| it.len() <= MAX_RUN)?;
        while let Some(first) = rest.chars().next() {
            let start = word.span.end() - rest.len();
            let span = |length| Span::new(start, start + length);
            let lower_case = &rest[..length_while(rest, char::is_lowercase)];
            let (kind, own) = if first.is_uppercase() {
                let defines =
                    |&end: &usize| rest.is_char_boundary(end) && self.dialect.defines(&rest[..end]);
                (TokenKind::NAME, span((1..=rest.len()).rfind(defines)?))
            } else if PRIMES.contains(&first) || first == '_' {
                return None;
            } else if USUAL_TERMINALS.contains(&lower_case) && !self.follows_letter(word, start) {
                role(BARE, span(lower_case.len()))
            } else {
                role(BARE, span(first.len_utf8()))
            };
            rest = &rest[own.len()..];
            roles.push((kind, own));
        }
        Some(roles)
    }

    fn follows_letter(&self, word: &Lexeme, offset: usize) -> bool {
        word.text[..offset - word.span.start()].ends_with(char::is_lowercase)
    }
}

fn is_subscript(c: char) -> bool {
    ('₀'..='₉').contains(&c)
}
