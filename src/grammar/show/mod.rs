//! Reports, tables, traces and trees, as people read them.

mod grid;
pub mod picture;
pub mod report;
pub mod tables;
pub mod trace;
pub mod tree;

use super::model::{Grammar, Symbol};
use crate::source::wording::clip;

/// The terminal that something is laid out for.
#[derive(Clone, Copy)]
pub struct Page {
    pub width: usize,
    pub ascii: bool,
}

impl Page {
    pub fn glyph(self, unicode: &'static str, ascii: &'static str) -> &'static str {
        if self.ascii { ascii } else { unicode }
    }

    /// A message of the engine's, in the page's alphabet.
    pub fn spelled(self, text: &str) -> String {
        if self.ascii {
            text.replace('→', "->").replace('ε', "epsilon").replace('…', "...")
        } else {
            text.into()
        }
    }

    /// `A → α β`, with a dot after `dot` symbols if that is given.
    pub fn item(
        self,
        grammar: &Grammar,
        left: &str,
        right: &[Symbol],
        dot: Option<usize>,
    ) -> String {
        let mut words: Vec<_> =
            right.iter().map(|&symbol| clip(&grammar.name(symbol), 200)).collect();
        match dot {
            Some(dot) => words.insert(dot, self.glyph("•", ".").into()),
            None => words.extend(right.is_empty().then(|| self.glyph("ε", "epsilon").into())),
        }
        format!("{left} {} {}", self.glyph("→", "->"), words.join(" "))
    }

    pub fn production(self, grammar: &Grammar, p: usize) -> String {
        let production = &grammar.productions[p];
        self.item(grammar, &grammar.name(production.left), &production.right, None)
    }
}
