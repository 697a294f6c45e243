//! Context-free analysis, and the parsers that a grammar drives.

pub mod conflict;
mod earley;
pub mod forest;
pub mod ll;
pub mod lr;
pub mod pattern;
pub mod sample;
pub mod scanner;
pub mod sets;
pub mod shortest;

/// A way to parse from a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Ll1,
    Slr,
    Lalr,
    Lr1,
}

impl Method {
    /// Each after what `--method` calls it.
    pub const ALL: [(&str, Self); 4] =
        [("ll1", Self::Ll1), ("slr", Self::Slr), ("lalr", Self::Lalr), ("lr1", Self::Lr1)];

    pub fn title(self) -> &'static str {
        ["LL(1)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }
}
