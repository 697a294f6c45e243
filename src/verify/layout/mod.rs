//! Where the formulas of a written derivation stand, in whichever style it is typed.
//!
//! Nothing here knows a language or judges a step. [`parts`] gives each formula as plain text, with
//! its label and its premises. `markdown.rs` and `latex/` take off the markup. `lines.rs` then goes
//! through the lines, and hands trees that are drawn in text to `picture.rs` and definitions to
//! `legend.rs`.

mod excerpt;
pub mod header;
mod latex;
mod legend;
mod lines;
mod markdown;
mod picture;
mod prose;
mod stack;
pub mod words;

use smallvec::SmallVec;

use crate::source::{Diagnostic, Severity, Source, Span};
pub use excerpt::{Excerpt, offset_in};
use header::{DefaultHeader, Header};
pub use legend::FUNCTIONS;

/// All from one `language` line to the next.
#[derive(Clone)]
pub struct Part<'a> {
    pub header: Header,
    /// Whether no line says its kind, so that only its judgments can tell.
    pub is_kind_guessed: bool,
    /// Whether its definitions also serve a derivation of the other kind.
    pub shares_definitions: bool,
    /// The `language` line, or the first line if there is none.
    pub span: Span,
    pub entries: Vec<Entry<'a>>,
    /// The entries that are premises of no other, by the layout.
    pub tops: Vec<usize>,
    /// The name of each sub-derivation, and its entry, if one follows.
    pub sections: Vec<(Excerpt<'a>, Option<usize>)>,
    pub definitions: Vec<Excerpt<'a>>,
    /// Each list that stands after a word such as `functions` or `Σ:`, with that word.
    pub lists: Vec<(Excerpt<'a>, Vec<Excerpt<'a>>)>,
    /// A line that is indented with a tab, if others are indented with spaces.
    pub stray_tab: Option<Span>,
}

/// A step, a side condition or a remark.
#[derive(Clone, Default)]
pub struct Entry<'a> {
    /// The formula, and perhaps its justification.
    pub text: Excerpt<'a>,
    /// What stands beside its bar, if it has one.
    pub label: Option<Box<Excerpt<'a>>>,
    pub premises: SmallVec<[usize; 2]>,
    /// The number by which other lines cite it.
    pub number: Option<u32>,
    /// Whether it stands in running text, and so may be no part of the derivation.
    pub is_in_prose: bool,
}

/// A piece of a file without its markup.
enum Item<'a> {
    /// It has its indentation.
    Line {
        text: Excerpt<'a>,
        is_in_prose: bool,
    },
    /// A definition that a sentence gives.
    Definition(Excerpt<'a>),
    Trees(Forest<'a>),
}

/// Trees whose entries name their premises by their positions here.
#[derive(Default)]
struct Forest<'a> {
    entries: Vec<Entry<'a>>,
    roots: Vec<usize>,
}

impl<'a> Forest<'a> {
    fn add(&mut self, entry: Entry<'a>) -> usize {
        self.entries.push(entry);
        self.entries.len() - 1
    }

    fn add_inference(
        &mut self,
        premises: &[usize],
        label: Excerpt<'a>,
        text: Excerpt<'a>,
    ) -> usize {
        let (label, premises) = (Some(Box::new(label.trimmed())), premises.into());
        self.add(Entry { text, label, premises, ..Entry::default() })
    }
}

pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, "proof::syntax", message).at(span, "")
}

/// The error for a text that has two readings, which `readings` describe.
pub fn ambiguity(span: Span, [first, second]: [String; 2], help: &str) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, "proof::ambiguous", "this can be read in two ways")
        .at(span, "")
        .with_note(format!("either  {first}"))
        .with_note(format!("    or  {second}"))
        .with_help(help)
}

fn past_limit(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Limit, "limit::nesting", message).at(span, "")
}

fn plain_lines(source: &Source, span: Span) -> impl Iterator<Item = Item<'_>> {
    source.slice(span).split('\n').map(move |line| {
        let start = offset_in(source.text(), line);
        let text = Excerpt::of(source, Span::new(start, start + line.len()));
        Item::Line { text, is_in_prose: false }
    })
}

fn items(source: &Source) -> Result<Vec<Item<'_>>, Diagnostic> {
    let text = source.text();
    if latex::is_document(text) || !markdown::is_markdown(text) && latex::is_fragment(text) {
        latex::Reader::new(source).read(source.whole(), latex::Host::Latex)
    } else if markdown::is_markdown(text) {
        markdown::items(source)
    } else {
        Ok(plain_lines(source, source.whole()).collect())
    }
}

pub fn parts<'a>(source: &'a Source, default: &DefaultHeader) -> Result<Vec<Part<'a>>, Diagnostic> {
    lines::parts(items(source)?, default)
}

/// Whether `source` has a `language` line before its first judgment.
pub fn has_header(source: &Source) -> bool {
    items(source).is_ok_and(|items| lines::first_header(&items).is_some())
}
