//! What the readers of layouts give: parts, and the formulas in them.

use smallvec::SmallVec;

use super::excerpt::{Excerpt, offset_in};
use super::header::Header;
use crate::source::{Source, Span};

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
    /// The number or the letter by which other lines cite it.
    pub number: Option<Box<str>>,
    /// Whether it stands in running text, and so may be no part of the derivation.
    pub is_in_prose: bool,
}

/// A piece of a file without its markup.
pub enum Item<'a> {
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
pub struct Forest<'a> {
    pub entries: Vec<Entry<'a>>,
    pub roots: Vec<usize>,
}

impl<'a> Forest<'a> {
    pub fn add(&mut self, entry: Entry<'a>) -> usize {
        self.entries.push(entry);
        self.entries.len() - 1
    }

    pub fn add_inference(
        &mut self,
        premises: &[usize],
        label: Excerpt<'a>,
        text: Excerpt<'a>,
    ) -> usize {
        let (label, premises) = (Some(Box::new(label.trimmed())), premises.into());
        self.add(Entry { text, label, premises, ..Entry::default() })
    }
}

pub fn plain_lines(source: &Source, span: Span) -> impl Iterator<Item = Item<'_>> {
    source.slice(span).split('\n').map(move |line| {
        let start = offset_in(source.text(), line);
        let text = Excerpt::of(source, Span::new(start, start + line.len()));
        Item::Line { text, is_in_prose: false }
    })
}
