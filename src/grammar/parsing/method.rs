//! The table-driven parsing methods.

/// A way to parse from a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParsingMethod {
    Ll1,
    Lr0,
    Slr,
    Lalr,
    Lr1,
}

impl ParsingMethod {
    /// Each method, with its name for `--method`.
    pub const ALL: [(&str, Self); 5] = [
        ("ll1", Self::Ll1),
        ("lr0", Self::Lr0),
        ("slr", Self::Slr),
        ("lalr", Self::Lalr),
        ("lr1", Self::Lr1),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub fn title(self) -> &'static str {
        ["LL(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }
}
