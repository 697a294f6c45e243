//! The table of a program's functions, which all steps of a derivation share.

use super::sort::Sort;
use super::symbol::Symbol;
use super::tree::Term;

/// A table that is fixed for a whole derivation, and written once, as its `functions` section.
pub struct FunctionTable {
    /// The metavariable that stands for it in the rule book.
    pub name: Symbol,
    /// The sort of a line of the section.
    pub line: Sort,
    pub from_lines: fn(&[Term]) -> Option<Term>,
    pub to_lines: fn(&Term) -> Vec<Term>,
    /// The line for the function that a judgment is about, if it is about one.
    pub line_about: fn(&Term) -> Option<Term>,
    /// Whether a key has a meaning already in the edition with this name.
    pub is_built_in: fn(&Term, &str) -> bool,
}

impl FunctionTable {
    /// The key and the value that a line adds to the table, unless it holds a hole.
    pub fn entry(&self, line: &Term) -> Option<(Term, Term)> {
        let table = (self.from_lines)(std::slice::from_ref(line)).filter(|_| !line.has_hole())?;
        let (key, value) = *table.as_map()?.pairs().first()?;
        Some((key.clone(), value.clone()))
    }
}
