//! Text that was taken from a file, with the place that each part of it has there.

use std::borrow::Cow;
use std::ops::Range;

use crate::source::{Source, Span};

/// A formula may be wrapped over several lines or spelt in LaTeX. An excerpt holds it as one plain
/// line, and still lets a message point into the file.
#[derive(Clone, Default)]
pub struct Excerpt<'a> {
    text: Cow<'a, str>,
    /// Where it begins, if it is one slice of the file.
    start: u32,
    /// Its parts, if it was put together.
    runs: Vec<Run>,
}

#[derive(Clone, Copy)]
struct Run {
    /// Where it begins in the excerpt.
    offset: usize,
    origin: Span,
    /// Whether it has the very bytes of its origin.
    is_copy: bool,
}

impl<'a> Excerpt<'a> {
    pub fn of(source: &'a Source, span: Span) -> Self {
        Self { text: source.slice(span).into(), start: span.start() as u32, runs: Vec::new() }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }

    pub fn span(&self) -> Span {
        self.span_of(0..self.len())
    }

    /// Where the bytes in `range` stand in the file.
    pub fn span_of(&self, range: Range<usize>) -> Span {
        let mut origins = self.runs_in(range.clone()).map(|run| run.origin);
        match (origins.next(), self.runs.last()) {
            (Some(first), _) => origins.last().map_or(first, |last| first.to(last)),
            (None, Some(last)) => last.origin.end_point(),
            (None, None) => Span::new(self.start as usize, self.start as usize),
        }
    }

    /// The runs that `range` touches, cut to it. An empty range touches the run that it lies in.
    fn runs_in(&self, range: Range<usize>) -> impl Iterator<Item = Run> {
        let start = self.start as usize;
        let origin = Span::new(start, start + self.len());
        let whole = self.runs.is_empty().then_some(Run { offset: 0, origin, is_copy: true });
        let first = self.runs.partition_point(|run| run.offset <= range.start).saturating_sub(1);
        let end = range.end.max(range.start + 1);
        let own = self.runs[first..].iter().copied().take_while(move |run| run.offset < end);
        whole.into_iter().chain(own).map(move |run| {
            let offset = run.offset.max(range.start);
            let place = |at: usize| (run.origin.start() + at - run.offset).min(run.origin.end());
            let copied = Span::new(place(offset), place(range.end.max(offset)));
            Run { offset, origin: if run.is_copy { copied } else { run.origin }, ..run }
        })
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        if let (Cow::Borrowed(text), true) = (&self.text, self.runs.is_empty()) {
            let start = self.start + range.start as u32;
            return Self { text: text[range].into(), start, runs: Vec::new() };
        }
        let moved = |run: Run| Run { offset: run.offset - range.start, ..run };
        let runs = self.runs_in(range.clone()).map(moved).collect();
        Self { text: self.text[range].to_owned().into(), start: 0, runs }
    }

    /// The excerpt for `part`, which is a slice of this one's text.
    pub fn part(&self, part: &str) -> Self {
        let start = offset_in(&self.text, part);
        self.slice(start..start + part.len())
    }

    pub fn trimmed(&self) -> Self {
        self.part(self.text.trim())
    }

    /// Appends `text`, which the file has at `origin`, or spells in some way there.
    pub fn push(&mut self, text: &str, origin: Span, is_copy: bool) {
        if text.is_empty() {
            return;
        } else if self.runs.is_empty() && !self.text.is_empty() {
            self.runs = self.runs_in(0..self.len()).collect();
        }
        let offset = self.len();
        match self.runs.last_mut() {
            Some(last) if is_copy && last.is_copy && last.origin.end() == origin.start() => {
                last.origin = last.origin.to(origin);
            }
            _ => self.runs.push(Run { offset, origin, is_copy }),
        }
        self.text.to_mut().push_str(text);
    }

    /// Appends `other`, after `separator`.
    pub fn join(&mut self, separator: &str, other: &Excerpt) {
        let end = self.span_of(self.len()..self.len()).end_point();
        self.push(if self.text.is_empty() { "" } else { separator }, end, false);
        let runs = Vec::from_iter(other.runs_in(0..other.len()));
        let ends = runs.iter().skip(1).map(|run| run.offset).chain([other.len()]);
        for (run, end) in runs.iter().zip(ends) {
            self.push(&other.text[run.offset..end], run.origin, run.is_copy);
        }
    }
}

/// Where `part`, which is a slice of `text`, begins in it.
pub fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_keeps_its_place() {
        let source = Source::new("a", r"ab \vdash cd");
        let mut excerpt = Excerpt::of(&source, Span::new(0, 3));
        excerpt.push("⊢", Span::new(3, 9), false);
        excerpt.join(" ", &Excerpt::of(&source, Span::new(10, 12)));
        assert_eq!(excerpt.as_str(), "ab ⊢ cd");
        let origin = |excerpt: &Excerpt, range| source.slice(excerpt.span_of(range));
        assert_eq!(origin(&excerpt, 1..6), r"b \vdash");
        assert_eq!(origin(&excerpt.slice(3..9), 5..6), "d");
        assert_eq!(source.slice(excerpt.span()), source.text());
    }
}
