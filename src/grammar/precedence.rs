//! Declarations of precedence, with which an LR parser settles shift/reduce conflicts.

use std::rc::Rc;

/// What a level says about two of its own operators in a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// They are a syntax error.
    Nonassoc,
    /// Nothing, so the conflict remains.
    Unspecified,
}

impl Associativity {
    /// Each kind, with the word that declares it in yacc and in a `.grammar` file.
    pub const ALL: [(&str, Self); 4] = [
        ("%left", Self::Left),
        ("%right", Self::Right),
        ("%nonassoc", Self::Nonassoc),
        ("%precedence", Self::Unspecified),
    ];

    pub fn keyword(self) -> &'static str {
        Self::ALL[self as usize].0
    }
}

#[derive(Clone)]
pub struct PrecedenceLevel {
    pub associativity: Associativity,
    /// Terminals as a grammar file writes them, and names that only `%prec` uses.
    pub members: Vec<Rc<str>>,
}

#[derive(Clone, Default)]
pub struct Precedences {
    /// From the loosest to the tightest.
    pub levels: Vec<PrecedenceLevel>,
    /// Whether what has no level is below all that have one, as in CUP. In yacc, its conflicts remain.
    pub has_lowest: bool,
}
