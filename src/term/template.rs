//! The way in which a form is written.
//!
//! One template serves for printing and for reading. In it, `$Exp` is an argument of sort `Exp`;
//! `$Exp:12` one that needs parentheses below level 12; `$Exp*` a list with commas, and `$Exp**`
//! one that is not empty; `$Stm^` a list with semicolons; `$Def~` a list without separators; and
//! `$Stms?` an argument that is left out when it is the empty sequence.

use super::glyph;
use super::sort::Sort;
use super::symbol::Symbol;

#[derive(Clone, PartialEq, Eq)]
pub enum Piece {
    Literal(Literal),
    Slot(Slot),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Literal {
    pub unicode: Symbol,
    pub ascii: String,
    /// The ways to write each of its tokens. Any white space may stand between tokens.
    pub tokens: Vec<Vec<Symbol>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub sort: Sort,
    pub level: u8,
    pub count: Count,
    /// Which argument fills it. Those of a judgment need not be in the order of its text.
    pub argument: u8,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    NonEmptyCommas,
    /// A list, with this text between its members.
    Separated(Symbol),
}

/// What the identifiers in a slot are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Uses of variables.
    Use,
    /// Names that no form binds, such as those of fields.
    Label,
    /// Variables that are bound in the arguments whose bits are set.
    Binder { scope: u32 },
}

impl Piece {
    pub fn slot(&self) -> Option<Slot> {
        if let Self::Slot(slot) = self { Some(*slot) } else { None }
    }
}

impl Slot {
    pub const fn of(sort: Sort) -> Self {
        Self { sort, level: 0, count: Count::One, argument: 0, role: Role::Use }
    }

    pub fn is_list(self) -> bool {
        matches!(self.count, Count::NonEmptyCommas | Count::Separated(_))
    }

    /// What is printed between the members of a list.
    pub fn separator(self) -> Symbol {
        if let Count::Separated(separator) = self.count { separator } else { ", " }
    }

    /// Whether the variables in this slot are bound in `argument`.
    pub fn binds_in(self, argument: usize) -> bool {
        matches!(self.role, Role::Binder { scope } if scope >> argument & 1 == 1)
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
            Some(rest) => slot(rest, pieces.iter().filter_map(Piece::slot).count() as u8),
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

fn slot(template: Symbol, argument: u8) -> (Piece, Symbol) {
    let (name, rest) = split(template, |c| c.is_ascii_alphabetic());
    let (level, rest) =
        rest.strip_prefix(':').map_or(("", rest), |rest| split(rest, |c| c.is_ascii_digit()));
    let marks = [
        ("**", Count::NonEmptyCommas),
        ("^", Count::Separated("; ")),
        ("*", Count::Separated(", ")),
        ("~", Count::Separated(" ")),
        ("?", Count::Optional),
    ];
    let marked =
        marks.into_iter().find_map(|(mark, count)| Some((count, rest.strip_prefix(mark)?)));
    let (count, rest) = marked.unwrap_or((Count::One, rest));
    let level = level.parse().unwrap_or(0);
    (Piece::Slot(Slot { level, count, argument, ..Slot::of(Sort::new(name)) }), rest)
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
