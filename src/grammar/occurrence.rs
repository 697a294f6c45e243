//! How a semantic rule refers to an attribute.

/// `Xᵢ.a`: an attribute of one of the symbols of a production `X₀ → X₁ … Xₙ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeOccurrence {
    /// The symbol's position. The left side is 0.
    pub i: usize,
    /// An index into the symbol's attributes.
    pub a: usize,
}
