//! The width and the character set of text output.

use crate::grammar::model::{Grammar, SymbolId};
use crate::source::wording::clip;

/// How wide text output may be, and whether it must keep to ASCII.
#[derive(Clone, Copy)]
pub struct TextLayout {
    pub width: usize,
    pub ascii: bool,
}

impl TextLayout {
    pub fn glyph(self, unicode: &'static str, ascii: &'static str) -> &'static str {
        if self.ascii { ascii } else { unicode }
    }

    /// `text`, with its arrows and Greek letters in ASCII if that is asked for.
    pub fn transliterate(self, text: &str) -> String {
        if self.ascii {
            text.replace('→', "->").replace('ε', "epsilon").replace('…', "...").replace('•', ".")
        } else {
            text.into()
        }
    }

    /// `A → α β`, with a dot after `dot` symbols if that is given.
    pub fn item(
        self,
        grammar: &Grammar,
        left: &str,
        right: &[SymbolId],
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
