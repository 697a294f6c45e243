//! A token's regular expression, for Python's `re`.

use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::expressions::string_literal;
use crate::grammar::parsing::pattern::TokenPattern;

/// What the two dialects write differently.
const NOT_PORTABLE: [&str; 14] =
    ["\\p", "\\P", "[:", "[[", "&&", "--", "~~", "||", "(?", "\\x{", "\\u{", "\\z", "\\<", "\\>"];

/// The pattern, and whether its first match may not be its longest.
pub fn pattern_arguments(pattern: &TokenPattern) -> String {
    let text = &*pattern.text;
    let code = if NOT_PORTABLE.iter().any(|foreign| text.contains(foreign))
        || text.contains(['"', '$'])
        || text.contains(char::is_control)
    {
        string_literal(&to_python(&pattern.syntax))
    } else {
        format!("r\"{text}\"")
    };
    let has_choice = text.contains('|') || text.contains(")?") || text.contains(")*");
    format!("{code}, {}", if has_choice && !pattern.is_lazy() { "True" } else { "False" })
}

fn escape_char(c: char) -> String {
    match c {
        _ if c.is_ascii_alphanumeric() => c.into(),
        _ if c.is_ascii_graphic() => format!("\\{c}"),
        '\0'..='\u{ff}' => format!("\\x{:02x}", u32::from(c)),
        _ => format!("\\U{:08x}", u32::from(c)),
    }
}

fn to_python(syntax: &Hir) -> String {
    let range = |first: char, last: char| {
        if first == last {
            escape_char(first)
        } else {
            format!("{}-{}", escape_char(first), escape_char(last))
        }
    };
    match syntax.kind() {
        HirKind::Empty => String::new(),
        HirKind::Literal(literal) => {
            String::from_utf8_lossy(&literal.0).chars().map(escape_char).collect()
        }
        HirKind::Class(class) if class.is_empty() => "(?!)".into(),
        HirKind::Class(Class::Unicode(class)) => {
            format!("[{}]", String::from_iter(class.iter().map(|r| range(r.start(), r.end()))))
        }
        HirKind::Class(Class::Bytes(class)) => format!(
            "[{}]",
            String::from_iter(class.iter().map(|r| range(r.start().into(), r.end().into())))
        ),
        HirKind::Look(look) => String::from(match look {
            Look::Start => r"\A",
            Look::End => r"\Z",
            Look::StartLF | Look::StartCRLF => "(?m:^)",
            Look::EndLF | Look::EndCRLF => "(?m:$)",
            Look::WordAsciiNegate | Look::WordUnicodeNegate => r"\B",
            _ => r"\b",
        }),
        HirKind::Repetition(repetition) => {
            let max = repetition.max.map(|max| max.to_string()).unwrap_or_default();
            format!(
                "(?:{}){{{},{max}}}{}",
                to_python(&repetition.sub),
                repetition.min,
                if repetition.greedy { "" } else { "?" }
            )
        }
        HirKind::Capture(capture) => to_python(&capture.sub),
        HirKind::Concat(parts) => parts.iter().map(to_python).collect(),
        HirKind::Alternation(choices) => {
            format!("(?:{})", Vec::from_iter(choices.iter().map(to_python)).join("|"))
        }
    }
}
