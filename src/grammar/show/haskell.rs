//! Values as Haskell's `show` writes them.

use crate::source::lexer::unescape_as_c;

const CONTROL_NAMES: [&str; 32] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "a", "b", "t", "n", "v", "f", "r", "SO", "SI",
    "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS",
    "RS", "US",
];

/// The value of `text`, which is an `Integer`, a `Double`, a `Char` or a `String` as `token` says.
pub fn literal(token: &str, text: &str) -> String {
    let contents = || unescape_as_c(text.get(1..text.len().saturating_sub(1)).unwrap_or_default());
    match token {
        "Integer" => text[text.find(|c| c != '0').unwrap_or(text.len() - 1)..].into(),
        "Double" => double(text.parse().unwrap_or(f64::NAN)),
        "Char" => quoted(&contents(), '\''),
        _ => string(&contents()),
    }
}

pub fn string(text: &str) -> String {
    quoted(text, '"')
}

fn quoted(text: &str, quote: char) -> String {
    let mut shown = String::from(quote);
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            _ if c == quote || c == '\\' => shown.extend(['\\', c]),
            ' '..='~' => shown.push(c),
            '\0'..' ' => shown.extend(["\\", CONTROL_NAMES[c as usize]]),
            '\x7f' => shown += "\\DEL",
            _ => shown += &format!("\\{}", u32::from(c)),
        }
        // `\&` keeps the next character from being read as a part of the escape.
        let would_join =
            |&next: &char| !c.is_ascii() && next.is_ascii_digit() || (c, next) == ('\x0e', 'H');
        if characters.peek().is_some_and(would_join) {
            shown += "\\&";
        }
    }
    shown.push(quote);
    shown
}

fn double(number: f64) -> String {
    let with_point =
        |digits: &str| if digits.contains('.') { digits.into() } else { format!("{digits}.0") };
    if number == 0.0 || (0.1..1e7).contains(&number) {
        return with_point(&number.to_string());
    }
    match format!("{number:e}").split_once('e') {
        Some((digits, exponent)) => format!("{}e{exponent}", with_point(digits)),
        None => "Infinity".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::literal;

    #[test]
    fn values_are_written_as_in_haskell() {
        for (token, text, shown) in [
            ("Integer", "007", "7"),
            ("Integer", "00", "0"),
            ("Double", "2.50", "2.5"),
            ("Double", "3.0e2", "300.0"),
            ("Double", "0.05", "5.0e-2"),
            ("Double", "12345678.0", "1.2345678e7"),
            ("Double", "1.0e999", "Infinity"),
            ("Char", r"'\''", r"'\''"),
            ("Char", "'\"'", "'\"'"),
            ("String", r#""it's \"å1\"\n""#, r#""it's \"\229\&1\"\n""#),
        ] {
            assert_eq!(literal(token, text), shown);
        }
    }
}
