//! A decoded file, and places in it.

use std::path::Path;

use super::decode::{self, ReadError};
use super::wording::escape_controls;

/// A range of bytes in the decoded text of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        let offset = |at: usize| u32::try_from(at).unwrap_or(u32::MAX);
        Self { start: offset(start), end: offset(end.max(start)) }
    }

    /// The offset of the first byte.
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset just past the last byte.
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// The offsets, to index [`Source::text`] with.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start()..self.end()
    }

    pub(crate) fn len(self) -> usize {
        self.end() - self.start()
    }

    pub(crate) fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub(crate) fn end_point(self) -> Self {
        Self { start: self.end, end: self.end }
    }

    pub(crate) fn last_byte(self) -> Self {
        Self { start: self.end.saturating_sub(1).max(self.start), end: self.end }
    }
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

/// Characters are counted once for each block of this many bytes, so that finding a column
/// does not cost the length of its line.
const BLOCK: usize = 256;

/// A named text, with its line ends and spaces made uniform.
///
/// ```
/// use entail::{ReadError, Source};
///
/// assert_eq!(Source::new("a.pl0", "begin\r\nend").text(), "begin\nend");
/// assert!(matches!(Source::read("no-such.pl0"), Err(ReadError::Unreadable { .. })));
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    characters_before_block: Vec<u32>,
}

impl Source {
    /// Takes a text as it is. `name` stands in messages.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut source = Self {
            name: escape_controls(&name.into()).into_owned(),
            text: decode::normalise(text.into()),
            line_starts: vec![0],
            characters_before_block: vec![0],
        };
        source.index_from(0);
        source
    }

    /// Puts `tail`, which is normalised, in the place of the text from offset `from` on, and gives that.
    pub(crate) fn replace_tail(&mut self, from: usize, tail: &str) -> String {
        let old = self.text.split_off(from);
        self.text += tail;
        self.index_from(from);
        old
    }

    /// Counts the lines and characters from offset `from` on.
    fn index_from(&mut self, from: usize) {
        let kept = self.line_starts.partition_point(|&start| start as usize <= from);
        self.line_starts.truncate(kept);
        let breaks = self.text[from..].match_indices('\n');
        self.line_starts.extend(breaks.map(|(at, _)| (from + at + 1) as u32));
        let first = from / BLOCK;
        self.characters_before_block.truncate(first + 1);
        let mut total = self.characters_before_block[first];
        for block in self.text.as_bytes()[first * BLOCK..].chunks(BLOCK) {
            total += characters(block) as u32;
            self.characters_before_block.push(total);
        }
    }

    /// Reads a file in UTF-8, UTF-16 or Windows-1252, of at most 16 MiB.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::read_at_most(path.as_ref(), decode::SOURCE_LIMIT)
    }

    pub(crate) fn read_at_most(path: &Path, limit: usize) -> Result<Self, ReadError> {
        Ok(Self::new(path.display().to_string(), decode::read_file(path, limit)?))
    }

    /// The name that stands in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn file_name(&self) -> &str {
        self.name.rsplit(std::path::is_separator).next().unwrap_or(&self.name)
    }

    /// The decoded text, which a [`Span`] indexes.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and the column of a byte offset, both from 1. Columns count characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let Position { line, column } = self.position(offset);
        (line, column)
    }

    pub(crate) fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        let line = self.line_starts.partition_point(|&start| start as usize <= offset);
        let start = self.line_starts[line - 1] as usize;
        Position {
            line,
            column: self.characters_before(offset) - self.characters_before(start) + 1,
        }
    }

    pub(crate) fn characters_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        self.characters_before_block[block] as usize
            + characters(&self.text.as_bytes()[block * BLOCK..offset])
    }

    /// Line `number`, without its line end.
    pub(crate) fn line(&self, number: usize) -> Option<Span> {
        let start = *self.line_starts.get(number.checked_sub(1)?)? as usize;
        let end = self.line_starts.get(number).map_or(self.text.len(), |&next| next as usize - 1);
        Some(Span::new(start, end))
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = Span> {
        (1..).map_while(|number| self.line(number))
    }

    /// The text at `span`, with some of its parts replaced. They do not overlap.
    pub(crate) fn spliced(&self, span: Span, mut changes: Vec<(Span, impl AsRef<str>)>) -> String {
        changes.sort_by_key(|(part, _)| *part);
        let (mut text, mut at) = (String::new(), span.start());
        for (part, replacement) in changes {
            text.extend([self.slice(Span::new(at, part.start())), replacement.as_ref()]);
            at = part.end();
        }
        text + self.slice(Span::new(at, span.end()))
    }

    /// `span` without the white space at its ends.
    pub(crate) fn trim(&self, span: Span) -> Span {
        let text = self.slice(span);
        let start = span.end() - text.trim_start().len();
        Span::new(start, start + text.trim().len())
    }
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
