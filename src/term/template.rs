//! The way in which a form is written: literals, and slots for its arguments.

use super::glyph;
use super::sort::Sort;
use super::symbol::{Symbol, intern};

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
    /// It is left out when it is the empty sequence.
    Optional,
    List {
        separator: Symbol,
        may_be_empty: bool,
    },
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

    /// For any number of terms with commas between them.
    pub const fn list_of(sort: Sort) -> Self {
        Self { count: Count::List { separator: ", ", may_be_empty: true }, ..Self::of(sort) }
    }

    pub fn is_list(self) -> bool {
        matches!(self.count, Count::List { .. })
    }

    /// What is printed between the members of a list.
    pub fn separator(self) -> Symbol {
        if let Count::List { separator, .. } = self.count { separator } else { ", " }
    }

    /// Whether the variables in this slot are bound in `argument`.
    pub fn binds_in(self, argument: usize) -> bool {
        matches!(self.role, Role::Binder { scope } if scope >> argument & 1 == 1)
    }
}

/// The pieces of a form that is never read. Each `$` in `template` is a slot.
pub fn printed(template: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (at, text) in template.split('$').enumerate() {
        let slot = |argument| Piece::Slot(Slot { argument: argument as u8, ..Slot::of(Sort::ANY) });
        pieces.extend(at.checked_sub(1).map(slot));
        if !text.is_empty() {
            let (unicode, ascii) = (intern(text), glyph::spell(text, true).into_owned());
            pieces.push(Piece::Literal(Literal { unicode, ascii, tokens: Vec::new() }));
        }
    }
    pieces
}
