//! What LaTeX and Typst share: the size of an A4 page, and the parts of a line.

use super::layout::Metrics;
use crate::term::glyph;
use crate::term::text::{Class, Text};

/// A4 with margins of 15 mm holds 108 typewriter characters of 9 points. A tree may plan for more,
/// since its spaces and labels are narrower; at worst it is scaled to 8 points.
pub fn a4(measure: fn(char) -> usize) -> Metrics {
    Metrics { width: 120, line: 104, height: 28, page: Some(60), gap: 3, measure }
}

/// A longer word may be broken, so that it fits a narrow column.
pub const LONGEST_WORD: usize = 24;

/// Symbols are wider than letters, but subscripts and brackets are not.
pub fn columns(c: char) -> usize {
    if c <= 'ÿ' && c != '×' && c != '¬' || glyph::digit(c).is_some() || "⟨⟩′ᵢₙᵉ⁺γρσε".contains(c)
    {
        1
    } else {
        2
    }
}

pub enum TextPart<'a> {
    /// The indentation of a line, in columns.
    Indent(usize),
    Code(&'a str),
    /// A string literal, whose spaces count.
    Quoted(&'a str),
    Name {
        letter: &'a str,
        subscript: String,
        primes: usize,
    },
    Prose(&'a str),
}

pub fn parts(text: &Text) -> Vec<TextPart<'_>> {
    let mut parts = Vec::new();
    for (class, mut run) in text.runs() {
        if parts.is_empty() && class == Class::Notation && run.starts_with(' ') {
            parts.push(TextPart::Indent(run.len() - run.trim_start().len()));
            run = run.trim_start();
        }
        parts.push(match class {
            _ if run.is_empty() => continue,
            Class::Notation | Class::Program => TextPart::Code(run),
            Class::Quoted => TextPart::Quoted(run),
            Class::Remark => TextPart::Prose(run),
            // A negative number such as `~3` is no name.
            Class::Name if run.starts_with('~') => TextPart::Code(run),
            Class::Name => name(run),
        });
    }
    parts
}

fn name(text: &str) -> TextPart<'_> {
    let plain = |c: char| match c {
        'ᵢ' => Some('i'),
        'ₙ' => Some('n'),
        '₋' => Some('-'),
        _ => char::from_digit(glyph::digit(c)?, 10),
    };
    let (letter, rest) =
        text.split_at(text.find(|c| plain(c).is_some() || "′″".contains(c)).unwrap_or(text.len()));
    let primes = rest.matches('′').count() + 2 * rest.matches('″').count();
    TextPart::Name { letter, subscript: rest.chars().filter_map(plain).collect(), primes }
}
