//! The error of a property test.

/// A property that does not hold of a program.
#[derive(Debug)]
pub struct Violation {
    pub property: &'static str,
    pub details: String,
}
