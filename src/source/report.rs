//! Diagnostics as people and programs read them.

use std::fmt;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents,
    SourceCode, SourceSpan, SpanContents, ThemeCharacters, ThemeStyles,
};
use serde_json::{Value, json};

use super::diagnostic::{Diagnostic, Severity};
use super::text::{Source, Span};
use super::wording::{escape_controls, escape_controls_in_lines, is_control};

/// How a report is drawn.
#[derive(Clone, Copy, Debug)]
pub struct ReportStyle {
    pub colour: bool,
    pub width: usize,
    /// Whether the frame and the marks keep to ASCII. The texts are drawn as they are.
    pub ascii: bool,
}

impl Default for ReportStyle {
    fn default() -> Self {
        Self { colour: false, width: 100, ascii: false }
    }
}

impl Diagnostic {
    /// The report that the command line prints, with an excerpt of `source`, without colour.
    pub fn report(&self, source: &Source) -> String {
        self.draw(source, ReportStyle::default())
    }

    pub(crate) fn draw(&self, source: &Source, style: ReportStyle) -> String {
        let styles = if style.colour { ThemeStyles::ansi() } else { ThemeStyles::none() };
        let characters =
            if style.ascii { ThemeCharacters::ascii() } else { ThemeCharacters::unicode() };
        let theme = GraphicalTheme { characters, styles };
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_width(style.width.max(40))
            .with_links(false)
            .with_context_lines(0)
            .with_break_words(false);
        let report = Report { diagnostic: self, excerpt: Excerpt::new(self, source, style) };
        let mut text = String::new();
        if handler.render_report(&mut text, &report).is_err() {
            text = self.to_string();
        }
        text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    pub(crate) fn to_json(&self, source: &Source) -> Value {
        let label = |l: &super::diagnostic::Label| json!({"span": JsonSpan::new(l.span, source), "text": l.text});
        json!({
            "severity": if self.is_error() { "error" } else { "warning" },
            "code": self.code(),
            "message": self.message(),
            "file": source.name(),
            "span": self.span().map(|span| JsonSpan::new(span, source)),
            "labels": self.0.labels.iter().map(label).collect::<Vec<_>>(),
            "rule": self.rule(),
            "premise": self.premise(),
            "notes": self.0.notes,
            "help": self.help(),
        })
    }
}

#[derive(serde::Serialize)]
pub struct JsonSpan {
    start: usize,
    end: usize,
    line: usize,
    column: usize,
}

impl JsonSpan {
    pub fn new(span: Span, source: &Source) -> Self {
        let (line, column) = source.line_and_column(span.start());
        Self { start: span.start(), end: span.end(), line, column }
    }
}

/// The lines that the labels point at, each clipped to the width: miette cannot draw a label
/// far to the right, and nobody could read it.
struct Excerpt {
    name: String,
    text: String,
    lines: Vec<ExcerptLine>,
    labels: Vec<LabeledSpan>,
    ellipsis: &'static str,
}

struct ExcerptLine {
    number: usize,
    /// The characters that were clipped on the left, less the ellipsis that replaces them.
    clipped: usize,
    shown: Span,
    /// Where `shown` starts in the excerpt.
    at: usize,
    start: usize,
    end: usize,
}

impl Excerpt {
    fn new(diagnostic: &Diagnostic, source: &Source, style: ReportStyle) -> Self {
        let name = source.name().to_owned();
        let ellipsis = if style.ascii { "..." } else { "…" };
        let mut excerpt =
            Self { name, text: String::new(), lines: Vec::new(), labels: Vec::new(), ellipsis };
        let mut labels: Vec<_> = diagnostic.0.labels.iter().enumerate().collect();
        labels.sort_by_key(|(_, label)| label.span);
        for (index, label) in labels {
            let start = label.span.start().min(source.text().len());
            let is_shown =
                |line: &ExcerptLine| (line.shown.start()..=line.shown.end()).contains(&start);
            if !excerpt.lines.last().is_some_and(is_shown) {
                excerpt.add_line(source, start, style.width.clamp(60, 400) - 12);
            }
            let Some(line) = excerpt.lines.last() else { continue };
            let length = label.span.end().min(line.shown.end()).saturating_sub(start);
            let span = SourceSpan::from((line.at + start - line.shown.start(), length));
            let text =
                Some(escape_controls(&label.text).into_owned()).filter(|text| !text.is_empty());
            excerpt.labels.push(match index {
                0 => LabeledSpan::new_primary_with_span(text, span),
                _ => LabeledSpan::new_with_span(text, span),
            });
        }
        excerpt
    }

    fn add_line(&mut self, source: &Source, around: usize, room: usize) {
        let (text, position) = (source.text(), source.position(around));
        let line = source.line(position.line).unwrap_or_default();
        let from = match position.column > room * 3 / 4 && line.len() > room {
            true => text.floor_char_boundary(around.saturating_sub(room / 3)).max(line.start()),
            false => line.start(),
        };
        let rest = &text[from..line.end()];
        let to = from + rest.char_indices().nth(room).map_or(rest.len(), |(at, _)| at);
        let start = self.text.len();
        if from > line.start() {
            self.text += self.ellipsis;
        }
        let at = self.text.len();
        // Control characters would act on the terminal; the stand-ins keep every offset.
        for c in text[from..to].chars() {
            match is_control(c) && c != '\t' {
                true if c.is_whitespace() => {
                    self.text.extend(std::iter::repeat_n(' ', c.len_utf8()))
                }
                true => self.text.extend(std::iter::repeat_n('?', c.len_utf8())),
                false => self.text.push(c),
            }
        }
        self.text.extend([if to < line.end() { self.ellipsis } else { " " }, "\n"]);
        self.lines.push(ExcerptLine {
            number: position.line,
            clipped: source.position(from).column.saturating_sub(1 + self.ellipsis.chars().count()),
            shown: Span::new(from, to),
            at,
            start,
            end: self.text.len(),
        });
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let find = |offset| self.lines.iter().position(|line| offset < line.end);
        let (first, last) = find(span.offset())
            .zip(find(span.offset() + span.len()))
            .ok_or(MietteError::OutOfBounds)?;
        let (from, to) = (&self.lines[first], &self.lines[last]);
        // miette numbers the lines of one snippet consecutively.
        if !self.lines[first..=last].windows(2).all(|pair| pair[0].number + 1 == pair[1].number) {
            return Err(MietteError::OutOfBounds);
        }
        let before = self.text.get(from.start..span.offset()).unwrap_or_default();
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            &self.text.as_bytes()[from.start..to.end],
            (from.start, to.end - from.start).into(),
            from.number - 1,
            from.clipped + before.chars().count(),
            last - first + 1,
        )))
    }
}

struct Report<'a> {
    diagnostic: &'a Diagnostic,
    excerpt: Excerpt,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let diagnostic = self.diagnostic;
        f.write_str(&escape_controls_in_lines(diagnostic.message()))?;
        if let Some((rule, premise)) = diagnostic.rule().zip(diagnostic.premise()) {
            write!(f, "\nrule {rule} needs  {premise}")?;
        }
        diagnostic
            .0
            .notes
            .iter()
            .try_for_each(|note| write!(f, "\n{}", escape_controls_in_lines(note)))
    }
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for Report<'_> {}

impl miette::Diagnostic for Report<'_> {
    fn code(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.diagnostic.code()))
    }

    fn severity(&self) -> Option<miette::Severity> {
        (self.diagnostic.severity() == Severity::Warning).then_some(miette::Severity::Warning)
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(escape_controls_in_lines(self.diagnostic.help()?)))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.excerpt)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.excerpt.labels.iter().cloned()))
    }
}
