//! Program text that is being put together.

/// Indents the lines of a generated body.
pub fn indented(lines: &str) -> String {
    lines
        .lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("  {line}\n") })
        .collect()
}

/// The text of an expression, and the level of its loosest operator.
pub struct PrintedExp(pub String, pub u8);

impl PrintedExp {
    pub fn atom(text: impl ToString) -> Self {
        Self(text.to_string(), u8::MAX)
    }

    /// The text, in parentheses if it binds less tightly than `level`.
    pub fn at(self, level: u8) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0 }
    }

    /// `self ⊙ right`, where `⊙` is at `level`.
    pub fn infix(self, operator: &str, level: u8, chains: bool, right: Self) -> Self {
        Self(
            format!("{} {operator} {}", self.at(level + u8::from(!chains)), right.at(level + 1)),
            level,
        )
    }
}
