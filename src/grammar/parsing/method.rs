//! The table-driven parsing methods.

/// A way to parse from a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParsingMethod {
    Ll1,
    Slr,
    Lalr,
    Lr1,
}

impl ParsingMethod {
    /// Each method, with its name for `--method`.
    pub const ALL: [(&str, Self); 4] =
        [("ll1", Self::Ll1), ("slr", Self::Slr), ("lalr", Self::Lalr), ("lr1", Self::Lr1)];

    pub fn title(self) -> &'static str {
        ["LL(1)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }
}
