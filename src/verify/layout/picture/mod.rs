//! Trees that are drawn in text: premises side by side over a bar, and the conclusion under it.
//!
//! This file finds the lines of each tree. `row.rs` cuts a line into pieces, `shapes.rs` gives each
//! bar its label and its conclusion, and `premises.rs` decides which bar each formula stands on.

mod premises;
mod row;
mod shapes;

use super::entry::Item;
use super::errors::past_limit;
use super::excerpt::Excerpt;
use super::labels::{caption, split_number};
use super::words::is_sentence;
use super::{header, legend, words};
use crate::source::{Diagnostic, Span};
use row::PieceKind;

const WIDEST: usize = 40_000;

/// `items`, with trees in the place of the lines that draw them.
pub(super) fn with_trees(items: Vec<Item<'_>>) -> Result<Vec<Item<'_>>, Diagnostic> {
    let has_bar = |item: &Item| line_of(item).is_some_and(|it| row::may_have_bar(it.as_str()));
    if !items.iter().any(has_bar) {
        return Ok(items);
    }
    let (mut result, mut paragraph) = (Vec::new(), Vec::new());
    for item in items {
        let is_inside = line_of(&item).is_some_and(|line| !ends_picture(line.as_str().trim()));
        if is_inside {
            paragraph.push(item);
        } else {
            add_paragraph(std::mem::take(&mut paragraph), &mut result)?;
            result.push(item);
        }
    }
    add_paragraph(paragraph, &mut result)?;
    Ok(result)
}

fn line_of<'i, 'a>(item: &'i Item<'a>) -> Option<&'i Excerpt<'a>> {
    if let Item::Line { text, .. } = item { Some(text) } else { None }
}

fn ends_picture(line: &str) -> bool {
    line.is_empty()
        || matches!(header::read(line, Span::default()), Some(Ok(_)))
        || header::title(line).is_some()
        || caption(line).is_some_and(|name| words::is_decorated(name) || words::is_prose(line))
        || legend::begins_legend(line) && !row::may_have_bar(line)
}

fn has_bar(line: &Excerpt) -> bool {
    row::may_have_bar(line.as_str())
        && row::pieces(line, &[]).0.iter().any(|piece| piece.kind != PieceKind::Text)
}

fn add_paragraph<'a>(
    mut items: Vec<Item<'a>>,
    result: &mut Vec<Item<'a>>,
) -> Result<(), Diagnostic> {
    let lines = Vec::from_iter(items.iter().filter_map(line_of));
    if let Some(wide) = lines.iter().find(|it| it.len() > WIDEST && row::may_have_bar(it.as_str()))
    {
        let message = format!("this tree is wider than the limit of {WIDEST} bytes");
        return Err(past_limit(wide.span(), message));
    }
    let Some(rows) = rows_of_picture(&lines) else {
        result.append(&mut items);
        return Ok(());
    };
    let trees = premises::forest(shapes::Shapes::read(&lines[rows.clone()]))?;
    items.splice(rows, [Item::Trees(trees)]);
    result.append(&mut items);
    Ok(())
}

/// Those of the `lines` of a paragraph that draw trees. Sentences and definitions may stand around them.
fn rows_of_picture(lines: &[&Excerpt]) -> Option<std::ops::Range<usize>> {
    let text = |at: usize| lines[at].as_str().trim();
    let is_bar =
        |&at: &usize| has_bar(lines[at]) && lines.get(at + 1).is_none_or(|it| !has_bar(it));
    // A line under a heading, or between two outlines, has no conclusion below it.
    let concludes = |&at: &usize| {
        let is_bare = !text(at).contains(char::is_alphanumeric);
        let Some(next) = lines.get(at + 1).map(|_| text(at + 1)) else { return !is_bare };
        let is_bare = is_bare && !text(at).contains(' ') || text(at).ends_with('|');
        let is_under_heading = at == 1 && is_sentence(text(0));
        let is_outline = words::names_a_rule(next) || split_number(next).0.is_some();
        !is_bare
            || !is_under_heading
                && !text(at).ends_with('|')
                && !is_outline
                && !is_sentence(next)
                && !words::defines_environment(next)
    };
    let mut bars = (0..lines.len()).filter(is_bar).filter(concludes);
    let first = bars.next()?;
    let last = bars.next_back().unwrap_or(first);
    let is_aside = |&at: &usize| is_sentence(text(at)) || has_bar(lines[at]) && at < first;
    let start = (0..first).rev().find(is_aside).map_or(0, |at| at + 1);
    let is_after = |&at: &usize| is_sentence(text(at)) || words::defines_environment(text(at));
    Some(start..(last + 2..lines.len()).find(is_after).unwrap_or(lines.len()))
}
