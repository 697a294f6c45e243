//! The levels of forms, as binding powers for the reader and as parentheses for the printer.

use super::forms::Associativity::{self, Left, Neither, Right};
use crate::term::template::Piece;
use crate::term::{Fixity, Form};

/// The ranks above these are for functions and arithmetic.
pub const MOST_LEVELS: usize = 50;

const fn above_all_levels(by: u8, associativity: Associativity) -> Rank {
    Rank(MOST_LEVELS as u8 + by, associativity)
}

/// That of a file's own function, if it has an operand.
pub const FUNCTION: Rank = above_all_levels(1, Left);
pub const OR: Rank = above_all_levels(2, Left);
pub const AND: Rank = above_all_levels(3, Left);
pub const NOT: Rank = above_all_levels(4, Right);
pub const COMPARISON: Rank = above_all_levels(5, Neither);
pub const SUM: Rank = above_all_levels(6, Left);
pub const PRODUCT: Rank = above_all_levels(7, Left);
pub const SIGN: Rank = above_all_levels(8, Right);
pub const POSTFIX: Rank = above_all_levels(9, Left);

/// A level as its position among all levels. A form without one has rank 0.
#[derive(Clone, Copy)]
pub struct Rank(pub u8, pub Associativity);

impl Rank {
    /// Each rank has four binding powers, so that associativity can break a tie.
    pub fn left_power(self) -> u8 {
        4 * self.0 + 2
    }

    fn right_power(self) -> u8 {
        match self.1 {
            Associativity::Right => self.left_power() - 1,
            Associativity::Neither => self.left_power(),
            Associativity::Left => self.left_power() + 1,
        }
    }

    /// For a form that has an operand at its left end, its right end, both or neither.
    pub fn fixity(self, (left, right): (bool, bool)) -> Fixity {
        let (left, right) = (left.then(|| self.left_power()), right.then(|| self.right_power()));
        Fixity { left, right, ..Fixity::default() }
    }

    /// The form of `pieces`, which the printer puts in parentheses wherever `fixity` needs them.
    pub fn form(
        self,
        fixity: Fixity,
        mut pieces: Vec<Piece>,
        make: impl FnOnce(Vec<Piece>) -> Form,
    ) -> Form {
        if let (Some(power), Some(Piece::Slot(first))) = (fixity.left, pieces.first_mut()) {
            first.level = power + 1;
        }
        if let (Some(power), Some(Piece::Slot(last))) = (fixity.right, pieces.last_mut()) {
            last.level = if self.1 == Associativity::Right { power } else { self.left_power() + 2 };
        }
        let has_operand = fixity.right.is_some() || fixity.left.is_some();
        make(pieces).with_level(if has_operand { self.right_power() } else { u8::MAX })
    }
}
