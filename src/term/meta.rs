//! The metavariables of rule schemas.

use std::rc::Rc;

use super::glyph::{self, digit};
use super::sort::Sort;

/// A metavariable's subscript.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    None,
    At(usize),
    /// `i`, which a `∀` or an ellipsis runs through.
    Each,
    /// `i − 1`.
    Previous,
    /// `n`, the length of the rule's list.
    Last,
}

#[derive(Clone, Debug)]
pub struct Meta {
    pub base: Rc<str>,
    pub primes: usize,
    pub index: Index,
    pub sort: Sort,
    /// The same for all metavariables that differ only in their subscript.
    pub family: usize,
}

impl Meta {
    /// The family of `n` and of `i`, in a rule in which they are also subscripts.
    pub const LENGTH: usize = usize::MAX;
    pub const POSITION: usize = usize::MAX - 1;

    /// Whether its subscript shows that it belongs to a list.
    pub fn is_member(&self) -> bool {
        matches!(self.index, Index::Each | Index::Previous | Index::Last)
    }

    pub fn spelling(&self, ascii: bool) -> String {
        let subscript = match (self.index, ascii) {
            (Index::None, _) => String::new(),
            (Index::At(number), true) => number.to_string(),
            (Index::At(number), false) => subscript(number),
            (Index::Each, true) => "_i".into(),
            (Index::Each, false) => "ᵢ".into(),
            (Index::Previous, true) => "_{i-1}".into(),
            (Index::Previous, false) => "ᵢ₋₁".into(),
            (Index::Last, true) => "_n".into(),
            (Index::Last, false) => "ₙ".into(),
        };
        let primes = match (self.primes, ascii) {
            (2, false) => "″".into(),
            (count, false) => "′".repeat(count),
            (count, true) => "'".repeat(count),
        };
        format!("{}{subscript}{primes}", glyph::spell(&self.base, ascii))
    }
}

pub fn subscript(number: usize) -> String {
    let mut text = String::new();
    push_digits(&mut text, number, '₀');
    text
}

/// Appends `number`, in the digits that begin with `zero`.
pub fn push_digits(text: &mut String, number: usize, zero: char) {
    if number >= 10 {
        push_digits(text, number / 10, zero);
    }
    text.extend(char::from_u32(zero as u32 + (number % 10) as u32));
}

/// Reads the subscript and primes that begin `text`, and gives the rest.
pub fn decoration(text: &str) -> (Index, usize, &str) {
    fn primes(text: &str) -> (usize, &str) {
        let rest = text.trim_start_matches(['′', '″', '\'', '’']);
        let marks = text[..text.len() - rest.len()].chars();
        (marks.map(|mark| if mark == '″' { 2 } else { 1 }).sum(), rest)
    }
    const LETTERS: [(&str, Index); 6] = [
        ("ᵢ₋₁", Index::Previous),
        ("_{i-1}", Index::Previous),
        ("ᵢ", Index::Each),
        ("_i", Index::Each),
        ("ₙ", Index::Last),
        ("_n", Index::Last),
    ];
    let (before, text) = primes(text);
    let letter =
        LETTERS.iter().find_map(|(spelling, index)| Some((*index, text.strip_prefix(spelling)?)));
    let (index, text) = letter.unwrap_or_else(|| {
        let digits = text.strip_prefix('_').unwrap_or(text);
        let values: Vec<_> = digits.chars().take(2).map_while(digit).collect();
        let rest = digits.char_indices().nth(values.len()).map_or("", |(at, _)| &digits[at..]);
        let number = values.iter().fold(0, |number, digit| number * 10 + digit);
        if values.is_empty() { (Index::None, text) } else { (Index::At(number as usize), rest) }
    });
    let (after, text) = primes(text);
    (index, before + after, text)
}
