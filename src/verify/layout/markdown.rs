//! Derivations within Markdown: in code blocks, in lists and tables, or in LaTeX between dollars.

use super::entry::{Item, plain_lines};
use super::excerpt::offset_in;
use super::latex::{self, Host};
use super::listing::belongs_to_a_derivation;
use super::words::{self, has_judgment_sign};
use crate::source::{Diagnostic, Source, Span};

/// The marks of the fence that `line` is, and the word after them.
fn fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start_matches([' ', '\t', '>']);
    let mark = ['`', '~'].into_iter().find(|&mark| line.starts_with(mark))?;
    let (marks, rest) = line.split_at(line.len() - line.trim_start_matches(mark).len());
    (marks.len() >= 3 && !rest.contains(mark)).then_some((marks, rest.trim()))
}

pub fn is_markdown(text: &str) -> bool {
    let is_marked_up = |line: &str| {
        let line = words::without_comment(line).trim();
        let is_listed = ["- ", "* ", "+ ", "> ", "| "].iter().any(|mark| line.starts_with(mark));
        let mut code = line.split('`').skip(1).step_by(2);
        line.ends_with('`') && code.clone().any(has_judgment_sign)
            || line.matches('`').count() >= 2 && code.any(words::has_turnstile)
            || is_listed && words::has_turnstile(line) && !is_drawn(text)
    };
    let may_be = |line: &&str| {
        line.contains('`') || line.trim_start().starts_with(['~', '-', '*', '+', '>', '|'])
    };
    let has_dollars = text.contains("$$") || text.contains("<!--");
    has_dollars && !text.contains("\n%") && !text.starts_with('%')
        || text
            .lines()
            .filter(may_be)
            .take(10_000)
            .any(|it| fence(it).is_some() || is_marked_up(it))
}

/// Whether `|` at the start of a line is the bracket of a tree in ASCII, and begins no table.
fn is_drawn(text: &str) -> bool {
    text.lines().any(|line| line.contains("+---") && !line.trim_end().ends_with('+'))
}

pub(super) fn items(source: &Source) -> Result<Vec<Item<'_>>, Diagnostic> {
    let (text, mut reader) = (source.text(), latex::Reader::new(source));
    let (mut items, mut start, mut open) = (Vec::new(), 0, None::<&str>);
    let mut add = |span: Span, is_code: bool| {
        let block = source.slice(span);
        if !is_code {
            items.append(&mut reader.read(span, Host::Markdown)?);
        } else if latex::is_fragment(block) {
            items.append(&mut reader.read(span, Host::Latex)?);
        } else if belongs_to_a_derivation(block) {
            items.extend(plain_lines(source, span));
        }
        Ok::<_, Diagnostic>(())
    };
    for line in text.split('\n') {
        let closes = |&(marks, rest): &(&str, &str)| {
            open.is_none_or(|it| marks.starts_with(it) && rest.is_empty())
        };
        if let Some((marks, _)) = fence(line).filter(closes) {
            let at = offset_in(text, line);
            add(Span::new(start, at), open.is_some())?;
            (start, open) = (at + line.len(), open.xor(Some(marks)));
        }
    }
    add(Span::new(start, text.len()), open.is_some())?;
    Ok(items)
}
