//! The characters that come along when text is pasted from a slide, a PDF or a word processor.

use super::diagnostic::{Diagnostic, Severity};
use super::text::Span;
use super::wording::quote;

/// Each with its name and its ASCII spelling, which is empty if it cannot be seen.
const PASTED: &[(char, &str, &str)] = &[
    ('−', "a minus sign", "-"),
    ('–', "an en dash", "-"),
    ('—', "an em dash", "--"),
    ('‐', "a typographic hyphen", "-"),
    ('\u{2011}', "a non-breaking hyphen", "-"),
    ('≤', "a less-than-or-equal sign", "<="),
    ('≥', "a greater-than-or-equal sign", ">="),
    ('≠', "a not-equal sign", "!="),
    ('×', "a multiplication sign", "*"),
    ('∗', "an asterisk operator", "*"),
    ('÷', "a division sign", "/"),
    ('≔', "a colon-equals sign", ":="),
    ('…', "an ellipsis", ".."),
    ('“', "a curly quote", "\""),
    ('”', "a curly quote", "\""),
    ('„', "a curly quote", "\""),
    ('‘', "a curly quote", "'"),
    ('’', "a curly quote", "'"),
    ('\u{ad}', "a soft hyphen", ""),
    ('\u{200b}', "a zero-width space", ""),
    ('\u{200c}', "a zero-width non-joiner", ""),
    ('\u{200d}', "a zero-width joiner", ""),
    ('\u{200e}', "a left-to-right mark", ""),
    ('\u{200f}', "a right-to-left mark", ""),
    ('\u{2060}', "a word joiner", ""),
    ('\u{feff}', "a byte-order mark", ""),
];

/// Those that are part of the notation of proofs and rules.
const NOTATION: &str = "−≤≥≠×…“”’";

/// The name and the ASCII spelling of a pasted character.
pub fn ascii_replacement(c: char) -> Option<(&'static str, &'static str)> {
    PASTED.iter().find(|known| known.0 == c).map(|&(_, name, ascii)| (name, ascii))
}

/// The error for a character that begins no token.
pub fn stray_character(span: Span, c: char) -> Diagnostic {
    let point = format!("U+{:04X}", u32::from(c));
    let (message, help) = match ascii_replacement(c) {
        Some((name, "")) => {
            (format!("{name} ({point}) stands here, unseen"), Some("remove it".to_owned()))
        }
        Some((name, ascii)) => {
            (format!("`{c}` is {name} ({point}), not ASCII"), Some(format!("write `{ascii}`")))
        }
        None => {
            (format!("the character {} ({point}) cannot stand here", quote(&c.to_string())), None)
        }
    };
    Diagnostic::new(Severity::Syntax, "syntax::character", message)
        .at(span, "")
        .with_optional_help(help)
}

/// The error for the first pasted character that a line of a proof or a rule holds outside its
/// strings and its comment. The line begins at offset `start`.
pub fn stray_in_notation(line: &str, start: usize) -> Option<Diagnostic> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    for (at, c) in line.char_indices() {
        is_quoted ^= matches!(c, '"' | '“' | '”') && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        if is_quoted {
            continue;
        } else if c == '#' || c == '/' && line[at..].starts_with("//") {
            return None;
        } else if !c.is_ascii() && ascii_replacement(c).is_some() && !NOTATION.contains(c) {
            return Some(stray_character(Span::new(start + at, start + at + c.len_utf8()), c));
        }
    }
    None
}
