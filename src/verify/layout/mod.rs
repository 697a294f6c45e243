//! Where the formulas of a written derivation stand, in whichever style it is typed.
//!
//! Nothing here knows a language or judges a step. [`parts`] gives each formula as plain text, with
//! its label and its premises. `markdown.rs` and `latex/` take off the markup. `lines.rs` then goes
//! through the lines, and hands trees that are drawn in text to `picture.rs` and definitions to
//! `legend.rs`.

mod entry;
mod errors;
mod excerpt;
pub mod header;
mod labels;
mod latex;
mod legend;
mod lines;
mod listing;
mod markdown;
mod picture;
mod prose;
mod scopes;
mod stack;
pub mod words;

use crate::source::{Diagnostic, Source};
pub use entry::{Entry, Part};
use entry::{Item, plain_lines};
pub use errors::{ambiguity, error};
pub use excerpt::{Excerpt, offset_in};
use header::DefaultHeader;
pub use labels::number_length;
pub use legend::FUNCTIONS;

fn items(source: &Source) -> Result<Vec<Item<'_>>, Diagnostic> {
    let text = source.text();
    if latex::is_document(text) || !markdown::is_markdown(text) && latex::is_fragment(text) {
        latex::Reader::new(source).read(source.whole(), latex::Host::Latex)
    } else if markdown::is_markdown(text) {
        markdown::items(source)
    } else {
        let mut items = Vec::with_capacity(source.line_and_column(text.len()).0);
        items.extend(plain_lines(source, source.whole()));
        Ok(items)
    }
}

pub fn parts<'a>(source: &'a Source, default: &DefaultHeader) -> Result<Vec<Part<'a>>, Diagnostic> {
    Ok(lines::parts(items(source)?, default)?.into_iter().flat_map(scopes::split).collect())
}

/// Whether `source` has a `language` line before its first judgment.
pub fn has_header(source: &Source) -> bool {
    items(source).is_ok_and(|items| lines::first_header(&items).is_some())
}
