//! A form as one sort has it, and how it binds its operands.

use super::form::{Form, FormKind};
use super::sort::Sort;
use super::template::{Piece, Slot};

/// One way to write a term of one sort. A constructor has one for each sort that lists it.
#[derive(Clone)]
pub struct Declaration {
    pub sort: Sort,
    pub form: Form,
    /// The form's pieces, with the sorts that its slots have here.
    pub pieces: Vec<Piece>,
    pub fixity: Fixity,
    /// Of two readings of one text, the one with the lower sum of these counts.
    pub penalty: u32,
    /// The sorts in which its text means a constructor, if it is arithmetic.
    pub shadowed_in: Vec<Sort>,
    /// Whether a message asks for its first token. Almost any operator could follow a term, so one
    /// that does not is not worth a message.
    pub is_expected: bool,
}

/// How a form competes with its neighbours for an operand. The greater binding power takes it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Fixity {
    /// Its power at its left end, if it begins with an operand or may not follow just any.
    pub left: Option<u8>,
    /// Its power at its left end, if productions give its text. They allow no `1 + x = 2`.
    pub in_productions: Option<u8>,
    /// Its power over its last slot, if it ends with an operand.
    pub right: Option<u8>,
    /// Whether a longer form begins with the whole of it, as with an `if` without `else`.
    pub dangles: bool,
    /// In such a longer form, the piece where the shorter one ends. No dangling form may end it.
    pub guarded: Option<usize>,
}

impl Fixity {
    /// The power on both sides of an operator that has no level.
    pub const UNORDERED: u8 = 2;

    /// What the forms in an operand must exceed, where its own form has `power`. Operators without
    /// a level admit each other, so that a chain of them has two readings and is reported.
    pub fn bound(power: u8) -> u8 {
        if power == Self::UNORDERED { power - 1 } else { power }
    }
}

impl Declaration {
    /// One that has no operands and no penalty.
    pub fn new(sort: Sort, form: Form, pieces: Vec<Piece>) -> Self {
        let (fixity, penalty, shadowed_in) = Default::default();
        let is_expected = sort == Sort::JUDGMENT;
        Self { sort, form, pieces, fixity, penalty, shadowed_in, is_expected }
    }

    /// The slot of each argument.
    pub fn slots(&self) -> Vec<Slot> {
        let mut slots = Vec::from_iter(self.pieces.iter().filter_map(Piece::slot));
        slots.sort_by_key(|slot| slot.argument);
        slots
    }

    pub fn is_constructor(&self) -> bool {
        self.form.kind == FormKind::Constructor
    }

    /// Whether it is `(e₁, …, eₙ)`, which with one member would read as parentheses.
    pub fn is_tuple(&self) -> bool {
        let [Piece::Literal(open), Piece::Slot(slot), Piece::Literal(close)] = &self.pieces[..]
        else {
            return false;
        };
        slot.is_list() && (open.unicode.trim(), close.unicode.trim()) == ("(", ")")
    }
}
