//! The operations on numbers, maps and binders that every declared language has.

use crate::runtime::Operator;

/// A test is an operation whose value is `true` or `false`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    /// Arithmetic, or a comparison of numbers.
    Binary(Operator),
    /// `a ≤ b < c`
    Between(Operator, Operator),
    Remainder,
    Negate,
    And,
    Or,
    Not,
    Equal,
    NotEqual,
    /// `a ∈ {x, y}`
    Member,
    NotMember,
    /// `Γ(x)`
    Lookup,
    /// `Γ[x ↦ t]`
    Update,
    /// `Γ ⊕ Γ′`
    Override,
    /// `x ∈ dom(Γ)`
    InDomain,
    NotInDomain,
    Fresh,
    /// `e[x := e′]`
    Substitute,
}
