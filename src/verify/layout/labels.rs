//! The names of sub-derivations and the numbers of lines.

use super::excerpt::offset_in;
use super::words::{self, has_judgment_sign, has_turnstile, names_a_rule};
use crate::term::literal::word;

/// The name in a line such as `D₁:`, `D₇ (line 5):`, `D₁ =` or `where D₁ is`.
pub fn caption(line: &str) -> Option<&str> {
    if has_judgment_sign(line) || names_a_rule(line) {
        return None;
    }
    let line = words::without_comment(line).trim_end();
    let is_lead = ["where", "let", "and"].iter().any(|it| word(line).eq_ignore_ascii_case(it));
    let named = if is_lead { line[word(line).len()..].trim_start() } else { line };
    let (name, rest) = named.split_at(word(named).len());
    let rest = rest.trim_start();
    let place = rest.strip_prefix("(line").and_then(|rest| rest.split_once(')'));
    let ends: &[&str] = if is_lead { &[":", "=", "is", "is:", "be", "be:"] } else { &[":", "="] };
    let is_caption = ends.contains(&place.map_or(rest, |(_, after)| after.trim_start()));
    // Any other name before `=` begins a definition that is wrapped.
    let may_be_defined = words::is_derivation_name(name);
    (is_caption && !name.is_empty() && (rest != "=" || may_be_defined)).then_some(name)
}

/// The number of a line such as `2. …`, `2) …`, `(2) …` or `(b) …`, and the rest of the line.
pub fn split_number(line: &str) -> (Option<&str>, &str) {
    let lead = ["Step ", "step ", "(", "["].iter().find_map(|lead| line.strip_prefix(lead));
    let text = lead.unwrap_or(line);
    let (number, after) = text.split_at(number_length(text));
    let after_marks = after.trim_start_matches(['.', ')', ']', ':']);
    let (marks, rest) = (offset_in(after, after_marks), after_marks.trim_start());
    let is_spaced = rest.len() < after_marks.len();
    // A judgment may itself begin with a number, as `(2) + 1 ⇓ 3` and `2: int` do.
    let opens_pair = rest.strip_prefix('<').is_some_and(|it| !it.starts_with([' ', '=']));
    let is_operand = rest.starts_with(words::is_operator)
        && !["⊢", "|-", "++", "--"].iter().any(|start| rest.starts_with(start))
        && !opens_pair;
    let is_whole = number.bytes().all(|byte| byte.is_ascii_digit());
    let is_number = match (marks, lead) {
        _ if number.is_empty() || rest.is_empty() || is_operand => false,
        _ if line.starts_with(['(', '[']) && !after.starts_with([')', ']']) => false,
        _ if !(is_whole || is_spaced && has_turnstile(rest)) => false,
        (0, None) => {
            is_spaced && has_turnstile(rest) && number.starts_with(|c: char| c.is_ascii_digit())
        }
        _ if after.starts_with(':') => is_whole && has_judgment_sign(rest),
        _ => is_spaced || !rest.starts_with(|c: char| c.is_ascii_digit()),
    };
    if is_number { (Some(number), rest) } else { (None, line) }
}

/// The length of what could number a line at the start of `text`: `12`, `1.2`, `3a`, `b` or `iv`.
pub fn number_length(text: &str) -> usize {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut rest = text.trim_start_matches(is_digit);
    while let Some(next) =
        rest.strip_prefix('.').filter(|it| rest.len() < text.len() && it.starts_with(is_digit))
    {
        rest = next.trim_start_matches(is_digit);
    }
    let letters = word(rest);
    let is_roman = rest.len() == text.len() && letters.chars().all(|c| "ivx".contains(c));
    let is_letter = letters.len() == 1 && letters.starts_with(|c: char| c.is_ascii_lowercase());
    offset_in(text, rest) + if is_roman || is_letter { letters.len() } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_told_from_a_numeral() {
        for line in ["2. a ⊢ b", "2) a ⊢ b", "(2) a ⊢ b", "[2] a ⊢ b", "2:a ⊢ b", "2 a ⊢ b"]
        {
            assert_eq!(split_number(line), (Some("2"), "a ⊢ b"));
        }
        for line in ["2.5 ⇓ 2.5", "(2) + 1 ⇓ 3", "2: int", "0 ↦ 2 ⊢ a", "(2, σ) → 2", "2 ⇓ 2"]
        {
            assert_eq!(split_number(line), (None, line));
        }
    }
}
