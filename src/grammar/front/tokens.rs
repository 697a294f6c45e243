//! The scanner of the `.grammar` notation.
//!
//! No word is reserved, because `term`, `start` and `in` are good names for symbols and
//! attributes. So the scanner tells from its place whether a word is a keyword.

use crate::source::lexer::{self, Lexicon, TokenKind};
use crate::source::{Source, Span};

pub const DECLARATIONS: [&str; 10] =
    ["start", "token", "skip", "caseless", "const", "enum", "term", "fun", "syn", "inh"];
const IN_EXPRESSIONS: [&str; 10] =
    ["if", "then", "else", "let", "in", "and", "or", "not", "true", "false"];
pub const EMPTY_SPELLINGS: [&str; 4] = ["ε", "ϵ", "λ", "epsilon"];
pub const REGEX: &str = "/regex/";

pub static LEXICON: Lexicon = Lexicon {
    keywords: &[],
    symbols: &[
        "->",
        "==",
        "!=",
        "<=",
        ">=",
        "++",
        "|",
        "{",
        "}",
        "(",
        ")",
        "[",
        "]",
        ",",
        ";",
        ":",
        ".",
        "=",
        "<",
        ">",
        "+",
        "-",
        "*",
        "/",
        "%",
        "^",
        "∈",
        "ε",
        REGEX,
        "start",
        "token",
        "skip",
        "caseless",
        "const",
        "enum",
        "term",
        "fun",
        "syn",
        "inh",
        "copy",
        "check",
        "when",
        "print",
        "subset",
        "limit",
        "if",
        "then",
        "else",
        "let",
        "in",
        "and",
        "or",
        "not",
        "true",
        "false",
        "%left",
        "%right",
        "%nonassoc",
        "%precedence",
        "%lowest",
        "%prec",
    ],
    braces: ("{", "}"),
    ..Lexicon::BARE
};

/// Other spellings, from textbooks and slides.
const ALIASES: &[(&str, &str)] = &[
    ("::=", "->"),
    ("→", "->"),
    ("−>", "->"),
    (":=", "="),
    ("←", "="),
    ("<>", "!="),
    ("=/", "!="),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("−", "-"),
    ("×", "*"),
];

pub fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether `word` is one of `%left`, `%prec` and the like.
pub fn is_directive(word: &str) -> bool {
    word.len() > 1 && word.starts_with('%') && LEXICON.kind(word) != TokenKind::ABSENT
}

/// The kind and length of a token that is no word, in either notation. `rest` is not empty.
pub fn punctuation(lexicon: &Lexicon, rest: &str) -> (TokenKind, usize) {
    let first = rest.chars().next().unwrap_or_default();
    let alias = ALIASES.iter().map(|&(alias, word)| (lexicon.kind(word), alias));
    let own = lexicon.words().filter(|&(_, word)| word != REGEX && !is_directive(word));
    let spelled = alias
        .chain(own)
        .filter(|&(kind, word)| kind != TokenKind::ABSENT && rest.starts_with(word));
    match first {
        '0'..='9' => match rest[lexer::digits(rest)..].strip_prefix('.').map(lexer::digits) {
            Some(places @ 1..) => (TokenKind::INTEGER, lexer::digits(rest) + 1 + places),
            _ => (TokenKind::INTEGER, lexer::digits(rest)),
        },
        '"' => lexer::string_with_unicode_escapes(rest),
        '\'' => match rest[1..].split_once(['\'', '\n']) {
            Some((inside, _)) if rest[1 + inside.len()..].starts_with('\'') => {
                (TokenKind::STRING, inside.len() + 2)
            }
            _ => (TokenKind::OPEN_STRING, 1),
        },
        _ => (spelled.max_by_key(|(_, word)| word.len()))
            .map_or((TokenKind::STRAY, first.len_utf8()), |(kind, word)| (kind, word.len())),
    }
}

/// The text that a literal in either kind of quotes stands for.
pub fn literal_contents(literal: &str) -> String {
    literal
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
        .map_or_else(|| lexer::unquote(literal), str::to_owned)
}

fn skip_trivia(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start();
        if !rest.starts_with('#') && !rest.starts_with("//") {
            return rest;
        }
        rest = rest.split_once('\n').map_or("", |(_, after)| after);
    }
}

/// The length of the `/…/` that begins `rest`. A `/` in it is escaped, or stands in a class.
fn regex_length(rest: &str) -> Option<usize> {
    let mut characters = rest.strip_prefix('/')?.char_indices();
    let mut in_class = false;
    loop {
        match characters.next()? {
            (at, '/') if !in_class => return Some(at + 2),
            (_, '\n') => return None,
            (_, '\\') => _ = characters.next(),
            (_, c @ ('[' | ']')) => in_class = c == '[',
            _ => {}
        }
    }
}

#[derive(Default)]
struct NotationLexer<'s> {
    /// The keyword of the declaration under way, or nothing in a production.
    declaration: &'s str,
    /// The column at which that declaration or production begins.
    column: usize,
    /// For each open bracket, how many `let`s in it wait for their `in`.
    brackets: Vec<usize>,
    lets: usize,
    previous: &'s str,
}

/// `within` is the declaration in which the text is taken to begin.
pub fn scan(source: &Source, within: &str) -> Vec<(TokenKind, Span)> {
    let mut scanner =
        NotationLexer { declaration: within, column: usize::MAX, ..NotationLexer::default() };
    let text = source.text();
    let mut end = 0;
    let mut tokens = Vec::new();
    loop {
        let rest = skip_trivia(&text[end..]);
        let start = text.len() - rest.len();
        if rest.is_empty() {
            return tokens;
        }
        let starts_line = end == 0 && within.is_empty() || text[end..start].contains('\n');
        let (kind, length) =
            scanner.token(rest, starts_line.then(|| source.position(start).column));
        end = start + length;
        scanner.previous = if kind == TokenKind::NAME { "" } else { &rest[..length] };
        tokens.push((kind, Span::new(start, end)));
    }
}

impl<'s> NotationLexer<'s> {
    /// `column` is given for the first token of a line.
    fn token(&mut self, rest: &'s str, column: Option<usize>) -> (TokenKind, usize) {
        if rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            let after = rest.trim_start_matches(|c| is_in_name(c) || matches!(c, '\'' | '′'));
            let word = &rest[..rest.len() - after.len()];
            let keyword = self.keyword(word, after, column);
            return (keyword.map_or(TokenKind::NAME, |keyword| LEXICON.kind(keyword)), word.len());
        }
        if let Some(word) = self.directive(rest, column) {
            return (LEXICON.kind(word), word.len());
        }
        if matches!(self.declaration, "token" | "skip")
            && let Some(length) = regex_length(rest)
        {
            return (LEXICON.kind(REGEX), length);
        }
        if self.declaration == "token" && rest.starts_with("=/") {
            return (LEXICON.kind("="), 1);
        }
        if rest.starts_with(['{', '(', '[']) {
            self.brackets.push(std::mem::take(&mut self.lets));
        } else if rest.starts_with(['}', ')', ']']) {
            self.lets = self.brackets.pop().unwrap_or(0);
        }
        punctuation(&LEXICON, rest)
    }

    /// Within an expression, `%` is the operator whatever follows it.
    fn directive(&mut self, rest: &'s str, column: Option<usize>) -> Option<&'s str> {
        let after = rest.strip_prefix('%')?.trim_start_matches(is_in_name);
        let word = &rest[..rest.len() - after.len()];
        if !is_directive(word) || !self.brackets.is_empty() {
            return None;
        }
        if word == "%prec" {
            return self.declaration.is_empty().then_some(word);
        }
        (self.declaration, self.column) = (word, column?);
        Some(word)
    }

    fn keyword(&mut self, word: &'s str, after: &str, column: Option<usize>) -> Option<&'s str> {
        let next = skip_trivia(after);
        let is_outside = self.brackets.is_empty();
        if is_outside && ["->", "::=", "→", "−>"].iter().any(|arrow| next.starts_with(arrow)) {
            (self.declaration, self.column) = ("", column.unwrap_or(self.column));
            return None;
        }
        if self.previous == "." || after.starts_with('.') {
            return None;
        }
        // A line that is indented below a production goes on with its right side.
        if let Some(column) = column.filter(|&at| at <= self.column || !self.declaration.is_empty())
            && is_outside
            && DECLARATIONS.contains(&word)
        {
            (self.declaration, self.column) = (word, column);
            return Some(word);
        }
        let is_in_block = !is_outside && self.declaration.is_empty();
        let is_in_expression = is_in_block || matches!(self.declaration, "const" | "fun");
        let begins_operand = |c: char| is_in_name(c) || "\"'([{".contains(c);
        match word {
            _ if EMPTY_SPELLINGS.contains(&word) && !is_in_expression => Some("ε"),
            "copy" if matches!(self.declaration, "syn" | "inh") => Some(word),
            "check" | "when" | "print" if is_in_block => Some(word),
            "subset" | "limit" if self.previous == "check" && next.starts_with(begins_operand) => {
                Some(word)
            }
            _ if !is_in_expression || !IN_EXPRESSIONS.contains(&word) => None,
            "in" if self.lets == 0 => Some("∈"),
            _ => {
                self.lets = self.lets + usize::from(word == "let") - usize::from(word == "in");
                Some(word)
            }
        }
    }
}
