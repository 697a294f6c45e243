//! The operations that every language has: on numbers, maps, sets, stacks and binders.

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
    /// `double(m)`
    ToDouble,
    And,
    Or,
    Not,
    Equal,
    NotEqual,
    /// `a ∈ {x, y}`
    Member,
    NotMember,
    /// `distinct(x₁, …, xₙ)`
    Distinct,
    /// `Γ(x)`
    Lookup,
    /// `Γ[x ↦ t]`
    Update,
    /// `Γ ⊕ Γ′`, or `A ∪ B`
    Override,
    /// `⋃(A₁, …, Aₙ)`
    OverrideAll,
    /// `σ ∖ A`, or `A ∖ B`
    Without,
    Intersection,
    Subset,
    /// `x ∈ dom(Γ)`, or `x ∈ A`
    InDomain,
    NotInDomain,
    /// `dom(Γ)`
    Domain,
    Size,
    Fresh,
    /// `R⁺`
    Closure,
    Acyclic,
    /// `γ.B`, which is a constructor and computes nothing.
    Push,
    Pop,
    Top,
    /// `γ(x := v)`
    Replace,
    /// `ρ ↾ x`
    UpTo,
    /// `e[x := e′]`
    Substitute,
}

impl Operation {
    /// Whether it makes an environment from its first argument, by which that can be shown.
    pub fn is_update(self) -> bool {
        use Operation::*;
        matches!(self, Update | Override | Without | Pop | Replace | UpTo)
    }
}
