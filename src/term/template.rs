//! The way in which a form is written.
//!
//! One template serves for printing and for reading. In it, `$Exp` is an argument of sort `Exp`;
//! `$Exp:12` one that needs parentheses below level 12; `$Exp*` a list with commas, and `$Exp**`
//! one that is not empty; `$Stm^` a list with semicolons; `$Def~` a list without separators; and
//! `$Stms?` an argument that is left out when it is the empty sequence.

use super::glyph;
use super::sort::Sort;
use super::symbol::Symbol;

pub enum Piece {
    Literal(Literal),
    Slot(Slot),
}

pub struct Literal {
    pub unicode: Symbol,
    pub ascii: String,
    /// The ways to write each of its tokens. Any white space may stand between tokens.
    pub tokens: Vec<Vec<Symbol>>,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub sort: Sort,
    pub level: u8,
    pub count: Count,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Commas,
    NonEmptyCommas,
    Semicolons,
    Spaces,
}

impl Slot {
    pub const fn of(sort: Sort) -> Self {
        Self { sort, level: 0, count: Count::One }
    }
}

fn split(text: Symbol, belongs: impl Fn(char) -> bool) -> (Symbol, Symbol) {
    text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()))
}

/// The pieces of `template`, in order.
pub fn parse(mut template: Symbol) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while !template.is_empty() {
        let (piece, rest) = match template.strip_prefix('$') {
            Some(rest) => slot(rest),
            None => {
                let (unicode, rest) = split(template, |c| c != '$');
                let ascii = glyph::spell(unicode, true).into_owned();
                (Piece::Literal(Literal { unicode, ascii, tokens: tokens(unicode) }), rest)
            }
        };
        pieces.push(piece);
        template = rest;
    }
    pieces
}

fn slot(template: Symbol) -> (Piece, Symbol) {
    let (name, rest) = split(template, |c| c.is_ascii_alphabetic());
    let (level, rest) =
        rest.strip_prefix(':').map_or(("", rest), |rest| split(rest, |c| c.is_ascii_digit()));
    let marks = [
        ("**", Count::NonEmptyCommas),
        ("^", Count::Semicolons),
        ("*", Count::Commas),
        ("~", Count::Spaces),
        ("?", Count::Optional),
    ];
    let marked =
        marks.into_iter().find_map(|(mark, count)| Some((count, rest.strip_prefix(mark)?)));
    let (count, rest) = marked.unwrap_or((Count::One, rest));
    (Piece::Slot(Slot { sort: Sort::new(name), level: level.parse().unwrap_or(0), count }), rest)
}

fn tokens(mut text: Symbol) -> Vec<Vec<Symbol>> {
    let is_operator = |c: char| "+-*/=<>!&|:.".contains(c);
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        let (token, rest) = match (glyph::starting(text), text.chars().next()) {
            (_, None) => return tokens,
            (Some(glyph), _) => text.split_at(glyph.unicode.len()),
            (_, Some(c)) if c.is_ascii_alphanumeric() => {
                split(text, |c| c.is_ascii_alphanumeric() || c == '_')
            }
            (_, Some(c)) if is_operator(c) => split(text, is_operator),
            (_, Some(c)) => text.split_at(c.len_utf8()),
        };
        tokens.push(glyph::spellings(token));
        text = rest;
    }
}
