//! Reading the terms that have no template: values and identifiers.

use super::sort::Sort;
use crate::runtime::Value;
use crate::source::lexer::{self, TokenKind};
use crate::source::parsing::DIGIT_LIMIT;

/// The values that are written as words.
pub const WORDS: [&str; 6] = ["true", "false", "null", "void", "Infinity", "NaN"];

#[inline]
pub fn continues_word(c: char) -> bool {
    is_alphanumeric(c) || matches!(c, '_' | '′' | '″' | '\'' | '’')
}

/// As [`char::is_alphanumeric`], but quick for the characters of formulas.
#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    match c {
        _ if c.is_ascii() => c.is_ascii_alphanumeric(),
        '₀'..='₉' => true,
        _ => is_letter(c) || !is_sign(c) && c.is_numeric(),
    }
}

/// Looking a character up in Unicode's tables is slow, so the usual ones are known here.
fn is_letter(c: char) -> bool {
    match c {
        _ if c.is_ascii() => c.is_ascii_alphabetic(),
        'α'..='ω' | 'Α'..='Ρ' | 'Σ'..='Ω' => true,
        _ => !is_sign(c) && c.is_alphabetic(),
    }
}

/// Arrows, mathematical operators and brackets, and the lines of trees.
fn is_sign(c: char) -> bool {
    matches!(c, '←'..='⋿' | '─'..='╿' | '⟀'..='⟿')
}

/// The word that begins `text`, with its subscripts and primes.
pub fn word(text: &str) -> &str {
    if !text.starts_with(is_letter) {
        return "";
    }
    &text[..text.find(|c| !continues_word(c)).unwrap_or(text.len())]
}

/// The word that begins `text`, with those that hyphens join to it, as in `T-App` or `E-If-2`.
pub fn hyphenated_word(text: &str) -> &str {
    let mut length = word(text).len();
    while let Some(rest) = text[length..].strip_prefix('-').filter(|_| length > 0)
        && rest.starts_with(continues_word)
    {
        length += 1 + rest.find(|c| !continues_word(c)).unwrap_or(rest.len());
    }
    &text[..length]
}

/// The value of one of `sorts` that begins `text`, and the rest of the text.
pub fn value<'t>(text: &'t str, sorts: &[Sort]) -> Option<(Value, &'t str)> {
    let unsigned = text.strip_prefix(['-', '−']).unwrap_or(text);
    let is_negative = unsigned.len() < text.len();
    let double = |d: f64, length: usize| {
        (Value::double(if is_negative { -d } else { d }), &unsigned[length..])
    };
    let is_signed = sorts.contains(&Sort::DOUBLE);
    let (value, rest) = match (word(unsigned), lexer::digits(unsigned)) {
        ("Infinity", _) if is_signed => double(f64::INFINITY, "Infinity".len()),
        ("NaN", _) if is_signed => double(f64::NAN, "NaN".len()),
        ("", 0) if unsigned.starts_with('∞') => double(f64::INFINITY, '∞'.len_utf8()),
        ("", 1..) if let Some(length) = lexer::double_length(unsigned) => {
            double(unsigned[..length].parse().ok()?, length)
        }
        ("", length @ 1..) if length <= 2 * DIGIT_LIMIT => {
            let sign = if is_negative { "-" } else { "" };
            (Value::integer(&[sign, &unsigned[..length]].concat())?, &unsigned[length..])
        }
        _ if is_negative => return None,
        (word @ ("true" | "false"), _) => (Value::bool(word == "true"), &text[word.len()..]),
        (word @ "null", _) => (Value::Null, &text[word.len()..]),
        (word @ "void", _) => (Value::Void, &text[word.len()..]),
        _ => string(text)?,
    };
    let has_sign = !is_negative || is_signed || sorts.contains(&Sort::INT);
    (has_sign && sorts.contains(&Sort::of(&value))).then_some((value, rest))
}

fn string(text: &str) -> Option<(Value, &str)> {
    if let Some((contents, rest)) = text.strip_prefix('“').and_then(|rest| rest.split_once('”'))
    {
        let straight = format!("\"{contents}\"");
        return string(&straight)
            .filter(|(_, after)| after.is_empty())
            .map(|(value, _)| (value, rest));
    }
    match text.starts_with('"').then(|| lexer::string_with_unicode_escapes(text))? {
        (TokenKind::STRING, length) => {
            Some((lexer::unquote(&text[..length]).into(), &text[length..]))
        }
        _ => None,
    }
}
