//! Which blocks of code in a document are part of a derivation.

use super::header;
use super::words::{self, has_judgment_sign};
use crate::source::Span;

/// Whether a block of code holds steps or definitions, and not the program or its output.
pub fn belongs_to_a_derivation(block: &str) -> bool {
    block.lines().map(|line| words::without_comment(line).trim()).any(|line| {
        has_judgment_sign(line)
            || words::names_a_rule(line)
            || line.contains(['→', '⟶', '─'])
            || line.contains("---")
            || line.contains(" -> ")
            || line.contains("-->")
            || words::defines_environment(line)
            || super::legend::begins_legend(line)
            || matches!(header::read(line, Span::default()), Some(Ok(_)))
    })
}
