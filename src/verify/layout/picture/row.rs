//! One line of a drawn tree, cut into bars and runs of text.

use std::ops::Range;

use crate::term::read::is_comment;
use crate::verify::layout::excerpt::Excerpt;
use crate::verify::layout::words::advance;

/// Each stroke, and how many of it make a bar. Fewer may be an operator.
const STROKES: [(char, usize); 13] = [
    ('-', 3),
    ('_', 3),
    ('=', 4),
    ('.', 5),
    ('─', 1),
    ('━', 1),
    ('╌', 1),
    ('═', 1),
    ('‾', 2),
    ('¯', 2),
    ('—', 2),
    ('–', 3),
    ('―', 2),
];

#[derive(Clone)]
pub struct Piece<'a> {
    pub text: Excerpt<'a>,
    pub columns: Range<usize>,
    pub kind: PieceKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PieceKind {
    Text,
    Bar,
    /// A bar with a corner, from which a bracket goes up beside several rows of premises.
    BracketedBar,
}

/// The length and the kind of the bar that begins `text`.
fn bar(text: &str) -> Option<(usize, PieceKind)> {
    let cornered = text.strip_prefix(['└', '+']);
    let strokes = cornered.unwrap_or(text);
    let &(stroke, least) = STROKES.iter().find(|(stroke, _)| strokes.starts_with(*stroke))?;
    let rest = strokes.trim_start_matches(stroke);
    let count = (strokes.len() - rest.len()) / stroke.len_utf8();
    let is_bar = match rest.chars().next() {
        Some(next) if !next.is_whitespace() => {
            count > least && (next.is_alphanumeric() || "([".contains(next))
        }
        _ => count >= least,
    };
    let kind = if cornered.is_some() { PieceKind::BracketedBar } else { PieceKind::Bar };
    is_bar.then_some((text.len() - rest.len(), kind))
}

/// A quick test that every line with a bar passes.
pub fn may_have_bar(line: &str) -> bool {
    let line = line.trim_start();
    let begins_bar =
        |at: usize| ["---", "___", "====", "....."].iter().any(|it| line[at..].starts_with(it));
    line.char_indices().any(|(at, c)| match c {
        '-' | '_' | '=' | '.' => begins_bar(at),
        _ => matches!(c, '─' | '━' | '╌' | '═' | '‾' | '¯' | '—' | '–' | '―'),
    })
}

/// The length of the string literal that begins `text`, or else of its first character.
fn token_length(text: &str) -> usize {
    let mut is_escaped = false;
    let mut closes = |c| {
        let closes = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    };
    let string = text.strip_prefix('"').and_then(|rest| rest.find(&mut closes));
    string.map_or(text.chars().next().map_or(0, char::len_utf8), |length| length + 2)
}

/// The pieces of `line`, and those of the `brackets` that go on through it. The brackets are given
/// by their columns, in order. Two spaces end a run of text.
pub fn pieces<'a>(line: &Excerpt<'a>, brackets: &[usize]) -> (Vec<Piece<'a>>, Vec<usize>) {
    let text = line.as_str();
    let (mut found, mut sides) =
        (Vec::<(Range<usize>, Range<usize>, PieceKind)>::new(), Vec::new());
    let (mut at, mut column, mut begins_word) = (0, 0, true);
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let is_side =
            c == '│' || c == '|' && brackets.binary_search(&column).is_ok() && begins_word;
        let is_side =
            is_side && rest[c.len_utf8()..].chars().next().is_none_or(char::is_whitespace);
        let is_apart = found.last().is_none_or(|(_, columns, _)| columns.end + 2 <= column);
        if is_comment(rest) && is_apart {
            break;
        }
        let bar = bar(rest).filter(|_| begins_word);
        let (length, kind) = bar.unwrap_or((token_length(rest), PieceKind::Text));
        let end = rest[..length].chars().fold(column, advance);
        match found.last_mut() {
            _ if is_side => sides.push(column),
            _ if c.is_whitespace() => {}
            Some((bytes, columns, PieceKind::Text)) if kind == PieceKind::Text && !is_apart => {
                (bytes.end, columns.end) = (at + length, end);
            }
            _ => found.push((at..at + length, column..end, kind)),
        }
        begins_word = c.is_whitespace() || ")]".contains(c);
        (at, column) = (at + length, end);
    }
    let piece = |(bytes, columns, kind)| Piece { text: line.slice(bytes), columns, kind };
    (found.into_iter().map(piece).collect(), sides)
}

impl<'a> Piece<'a> {
    /// The text on each side of the space that is nearest to `column`.
    pub fn split_near(&self, column: usize) -> Option<[Piece<'a>; 2]> {
        let places = self.text.as_str().char_indices().scan(self.columns.start, |own, (at, c)| {
            Some((at, c, std::mem::replace(own, advance(*own, c))))
        });
        let spaces = places.filter(|&(_, c, own)| c == ' ' && own.abs_diff(column) <= 4);
        let (at, _, space) = spaces.min_by_key(|&(.., own)| own.abs_diff(column))?;
        let part =
            |bytes, columns| Piece { text: self.text.slice(bytes), columns, kind: self.kind };
        Some([
            part(0..at, self.columns.start..space),
            part(at + 1..self.text.len(), space + 1..self.columns.end),
        ])
    }
}
