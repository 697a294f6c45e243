//! Lines that stand one above the other with no bar between them: side conditions, a formula that
//! is wrapped, or a judgment under the name of its derivation.

use super::entry::{Entry, Forest};
use super::excerpt::Excerpt;
use super::words::{self, is_operator};
use crate::term::literal::word;

/// A line and its column.
pub type StackedLine<'a> = (usize, Excerpt<'a>);

/// How far the rest of a wrapped formula is indented, if no bracket is open.
const WRAP_INDENT: usize = 2;

/// Appends the `rest` of a line that was wrapped. Only a word or a string that fills its line is
/// cut in the middle.
pub fn join_wrapped(line: &mut Excerpt, rest: &Excerpt) {
    const LONG: usize = 12;
    let is_inside = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let last = line.as_str().rsplit(|c| !is_inside(c)).next().unwrap_or_default();
    let is_number = last.bytes().all(|byte| byte.is_ascii_digit());
    let goes_on = rest.as_str().starts_with(|c: char| c.is_ascii_digit());
    let is_in_string = words::outside_strings(line.as_str())
        .last()
        .is_some_and(|(at, c)| at + c.len_utf8() < line.len());
    let is_cut = is_in_string || last.len() >= LONG && is_number && goes_on;
    line.join(if is_cut { "" } else { " " }, rest);
}

pub fn joined<'a>(lines: &[StackedLine<'a>]) -> Excerpt<'a> {
    let mut text = lines.first().map(|(_, line)| line.clone()).unwrap_or_default();
    lines.iter().skip(1).for_each(|(_, line)| join_wrapped(&mut text, line));
    text
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && word(text) == text
}

pub fn is_dots(text: &str) -> bool {
    ["⋮", ":", ".", "...", "…"].contains(&text)
}

impl<'a> Forest<'a> {
    /// Adds the premises that `lines` hold, and gives their positions.
    pub(super) fn add_leaves(&mut self, lines: &[StackedLine<'a>]) -> Vec<usize> {
        let is_heading =
            |(_, line): &&StackedLine| is_name(line.as_str()) || is_dots(line.as_str());
        let (above, rest) = lines.split_at(lines.iter().take_while(is_heading).count());
        if !above.is_empty() && !rest.is_empty() {
            let mut label = Excerpt::default();
            match above.iter().find(|(_, line)| is_name(line.as_str())) {
                Some((_, name)) => label = name.clone(),
                None => label.push("?", above[0].1.span(), false),
            }
            return vec![self.add_inference(&[], label, joined(rest))];
        }
        let mut formulas = Vec::<(usize, Excerpt, isize)>::new();
        for (column, line) in lines {
            let brackets = words::open_brackets(line.as_str());
            match formulas.last_mut() {
                Some((first, text, open))
                    if goes_on(text, *open, column.saturating_sub(*first), line) =>
                {
                    join_wrapped(text, line);
                    *open += brackets;
                }
                _ => formulas.push((*column, line.clone(), brackets)),
            }
        }
        let add = |(_, text, _)| self.add(Entry { text, ..Entry::default() });
        formulas.into_iter().map(add).collect()
    }
}

/// Whether `line` is the rest of `text`, which has `open` brackets and stands `indent` to its left.
fn goes_on(text: &Excerpt, open: isize, indent: usize, line: &Excerpt) -> bool {
    let is_sign = |c: char| is_operator(c) && !"⊢|-+>".contains(c);
    open > 0
        || text.as_str().ends_with(is_sign) && !text.as_str().ends_with([',', '.'])
        || indent > 0 && line.as_str().starts_with(is_sign)
        || indent == WRAP_INDENT && !words::has_turnstile(line.as_str()) && !is_whole(text, line)
}

/// Whether both look like whole side conditions, of which the lower one is only centred.
fn is_whole(text: &Excerpt, line: &Excerpt) -> bool {
    let has_relation = |text: &Excerpt| {
        words::with_depths(text.as_str()).any(|(_, c, depth)| depth == 0 && "=∈∉≠≤≥".contains(c))
    };
    let widths = [text, line].map(|it| it.as_str().chars().count());
    let is_centred = widths[0].abs_diff(widths[1] + 2 * WRAP_INDENT) <= 1;
    is_centred && has_relation(text) && has_relation(line) && !words::has_turnstile(text.as_str())
}
