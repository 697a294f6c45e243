//! Derivations in LaTeX, with ebproof, bussproofs, proof.sty, mathpartir or `\frac`.
//!
//! `tokens.rs` cuts the text up and `macros.rs` expands the writer's own commands. `document.rs`
//! then goes through the tokens. It hands trees to `trees.rs`, and formulas to `formula.rs`, which
//! gives them as plain text.

mod document;
mod formula;
mod macros;
mod tokens;
mod trees;

use super::entry::Item;
use crate::source::{Diagnostic, Source, Span};
use macros::Macros;
pub use tokens::Host;

/// Reads the stretches of one file. A macro that one defines holds in the later ones.
pub struct Reader<'a> {
    source: &'a Source,
    macros: Macros<'a>,
}

/// Each begins a tree, or shows that glyphs are set in mathematics.
const SIGNS: [&str; 13] = [
    r"\begin{",
    r"\infer[",
    r"\infer{",
    r"\infer0",
    r"\infer*",
    r"\inferrule",
    r"\inference",
    r"\AxiomC",
    r"\AXC",
    r"\hypo",
    r"\frac{",
    r"\dfrac{",
    r"\[",
];

/// The lines of `text` that hold a command outside their strings and comments.
fn lines_with_commands(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.contains('\\').then(|| text.lines()).into_iter().flatten();
    lines.filter(|line| line.contains('\\')).map(super::words::without_comment)
}

pub fn is_document(text: &str) -> bool {
    let begins = |line: &str| line.trim_start().starts_with(r"\documentclass");
    lines_with_commands(text).any(begins) && !text.contains("```")
}

pub fn is_fragment(text: &str) -> bool {
    lines_with_commands(text).any(|line| {
        let mut commands = super::words::outside_strings(line).filter(|&(_, c)| c == '\\');
        let is_sign = |at: usize| {
            let rest = &line[at..];
            SIGNS.iter().any(|sign| rest.starts_with(sign))
                || line.contains('$')
                    && [r"\vdash", r"\Downarrow", r"\to", r"\rightarrow"]
                        .iter()
                        .any(|it| rest.starts_with(it))
        };
        commands.any(|(at, _)| is_sign(at))
    })
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, macros: Macros::default() }
    }

    pub(super) fn read(&mut self, span: Span, host: Host) -> Result<Vec<Item<'a>>, Diagnostic> {
        let tokens = self.macros.expand(tokens::tokenise(self.source, span, host))?;
        document::items(self.source, &tokens::with_groups(tokens)?, host)
    }
}
