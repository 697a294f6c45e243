//! The two parts of a rule book.

/// Which rules a derivation uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The static rules.
    Typing,
    /// The big-step rules.
    Evaluation,
}

impl Kind {
    pub(crate) const ALL: [Self; 2] = [Self::Typing, Self::Evaluation];

    /// `typing` or `evaluation`, as the `language` line of an outline has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Typing => "typing",
            Self::Evaluation => "evaluation",
        }
    }
}
