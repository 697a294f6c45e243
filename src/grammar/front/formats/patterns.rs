//! Writes the regular expressions of tokens, in a form that a `.grammar` file can hold.

use regex_syntax::hir::Hir;

use crate::source::{Name, Span};

/// The pattern of a token that is written as any of `spellings`.
pub fn any_of<'a>(spellings: impl IntoIterator<Item = &'a str>, span: Span) -> Name {
    let escaped = Vec::from_iter(spellings.into_iter().map(regex_syntax::escape));
    of_text(&escaped.join("|"), span)
}

pub fn of_syntax(syntax: &Hir, span: Span) -> Name {
    of_text(&syntax.to_string(), span)
}

/// `pattern` with its slashes and invisible characters escaped. It has none that are escaped already.
pub fn of_text(pattern: &str, span: Span) -> Name {
    let mut text = String::new();
    for c in pattern.chars() {
        match c {
            '/' => text += r"\/",
            '\n' => text += r"\n",
            _ if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() => text.push(c),
            _ => text += &format!(r"\x{{{:X}}}", u32::from(c)),
        }
    }
    Name { text: text.into(), span }
}
