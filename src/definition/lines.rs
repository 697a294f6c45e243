//! The lines of a rule file, and the languages among them.
//!
//! A file that extends another language is read with that one's text after its own. So a text may
//! hold several languages, of which each extends the next.

use super::header::Header;
use crate::book::is_bar;
use crate::source::{Source, Span};

/// Without their indentation and their comments.
pub fn lines(source: &Source) -> Vec<Span> {
    let mut previous = "";
    let lines = source.lines().map(|line| source.trim(line)).filter(|&line| {
        let text = source.slice(line);
        !is_comment(text, std::mem::replace(&mut previous, text))
    });
    let lines = lines.map(|line| without_comment(source, line));
    lines.skip_while(|line| line.len() == 0).collect()
}

/// The lines of each language in turn.
pub fn languages<'l>(source: &Source, lines: &'l [Span]) -> Vec<&'l [Span]> {
    let begins_language = |before: &Span, line: &Span| {
        before.len() == 0 && !is_indented(source, *line) && Header::of_line(source, *line).is_some()
    };
    lines.chunk_by(|before, line| !begins_language(before, line)).collect()
}

/// `#1 p` directly under a rule's line is its conclusion.
fn is_comment(line: &str, previous: &str) -> bool {
    let is_formula = |rest: &str| is_bar(previous) && !rest.starts_with(char::is_whitespace);
    line.starts_with("//") || line.strip_prefix('#').is_some_and(|rest| !is_formula(rest))
}

/// One space before `#` is not enough, because it may be an operator.
fn without_comment(source: &Source, line: Span) -> Span {
    let length = source.slice(line).find("  # ").unwrap_or(line.len());
    source.trim(Span::new(line.start(), line.start() + length))
}

pub fn is_indented(source: &Source, line: Span) -> bool {
    source.text()[..line.start()].ends_with([' ', '\t'])
}

/// The rest of `line` after its first word.
pub fn after_keyword(source: &Source, line: Span) -> Span {
    let keyword = crate::term::literal::word(source.slice(line));
    source.trim(Span::new(line.start() + keyword.len(), line.end()))
}

/// The text before and after the first `separator` in `span`.
pub fn split_once(source: &Source, span: Span, separator: &str) -> Option<(Span, Span)> {
    let at = span.start() + source.slice(span).find(separator)?;
    let (before, after) =
        (Span::new(span.start(), at), Span::new(at + separator.len(), span.end()));
    Some((source.trim(before), source.trim(after)))
}

fn first_header(source: &Source) -> Option<Header> {
    Some(Header::read(source, &lines(source)).ok()?.0)
}

/// The endings that a rule file names for its programs, whatever else is wrong with it.
pub fn file_endings(source: &Source) -> Vec<String> {
    first_header(source).map(|header| header.extensions).unwrap_or_default()
}

/// Whether `source` is one part of a language, as the files under `rules/` are.
pub fn is_one_part(source: &Source) -> bool {
    let first = lines(source).first().map(|&line| source.slice(line));
    crate::book::Kind::ALL.iter().any(|kind| first == Some(kind.name()))
}

/// The text of another edition of the language in `source`.
pub fn in_edition(source: &Source, edition: &str) -> String {
    match first_header(source) {
        Some(header) => header.with_edition(source, edition),
        None => source.text().to_owned(),
    }
}

/// The name of the language that `source` extends, unless its text is there already.
pub fn missing_base(source: &Source) -> Option<Span> {
    let lines = lines(source);
    Header::of_line(source, *languages(source, &lines).last()?.first()?)?.base
}
