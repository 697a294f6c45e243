//! The scanner of yacc files. A piece of code is one token.

use crate::grammar::front::formats::scanning::{self, C_COMMENTS, Scanned, length_while};
use crate::source::lexer::{Lexicon, TokenKind};
use crate::source::{Diagnostic, Span};

pub const CHARACTER: &str = "'c'";
pub const CODE: &str = "{ code }";
pub const TAG: &str = "<type>";
/// Any directive that is no keyword here.
pub const DIRECTIVE: &str = "%directive";

pub static LEXICON: Lexicon = Lexicon {
    keywords: &[
        "%token",
        "%term",
        "%nterm",
        "%left",
        "%right",
        "%nonassoc",
        "%binary",
        "%precedence",
        "%start",
        "%prec",
        "%empty",
        "%dprec",
        "%merge",
        "%expect",
        "%expect-rr",
        CHARACTER,
        CODE,
        TAG,
        DIRECTIVE,
    ],
    symbols: &["%%", ":", "|", ";", ",", "="],
    ..Lexicon::BARE
};

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '-')
}

pub fn scan(text: &str) -> Result<Vec<(TokenKind, Span)>, Vec<Diagnostic>> {
    let mut is_among_rules = false;
    scanning::scan(text, &C_COMMENTS, |rest| {
        if rest.starts_with("%%") && is_among_rules {
            return Scanned::End;
        }
        is_among_rules |=
            rest.starts_with("%%") || rest.starts_with(':') && !rest.starts_with("::");
        token(rest)
    })
}

fn token(rest: &str) -> Scanned<TokenKind> {
    let code = |opener: &str, closer| match code_length(&rest[opener.len()..], closer) {
        Some(length) => Scanned::Token(LEXICON.kind(CODE), opener.len() + length),
        None => Scanned::Unclosed("code", closer),
    };
    if let Some(length) = translated_string_length(rest) {
        return Scanned::Token(TokenKind::STRING, length);
    }
    match rest.chars().next().unwrap_or_default() {
        '{' => code("{", "}"),
        '%' if rest.starts_with("%{") => code("%{", "%}"),
        // A predicate counts as an action.
        '%' if rest.starts_with("%?") => Scanned::Skipped(2),
        '%' if rest[1..].starts_with(char::is_alphabetic) => {
            let word = &rest[..1 + length_while(&rest[1..], is_in_name)];
            scanning::keyword(&LEXICON, word, LEXICON.kind(DIRECTIVE))
        }
        '"' => scanning::quotation(rest, TokenKind::STRING),
        '\'' => scanning::quotation(rest, LEXICON.kind(CHARACTER)),
        '<' => tag_length(rest)
            .map_or(Scanned::Unclosed("type", ">"), |it| Scanned::Token(LEXICON.kind(TAG), it)),
        // Only code refers to the name in `exp[left]`.
        '[' => scanning::delimited_length(rest, "[", "]")
            .map_or(Scanned::Unclosed("name", "]"), Scanned::Skipped),
        '0'..='9' => Scanned::Token(TokenKind::INTEGER, length_while(rest, char::is_alphanumeric)),
        c if c != '-' && is_in_name(c) => {
            Scanned::Token(TokenKind::NAME, length_while(rest, is_in_name))
        }
        _ => scanning::symbol(&LEXICON, rest),
    }
}

/// `_("number")`
fn translated_string_length(rest: &str) -> Option<usize> {
    let quoted = rest.strip_prefix("_(")?.trim_start_matches(' ');
    let length = scanning::quotation_length(quoted).filter(|_| quoted.starts_with('"'))?;
    Some(rest.len() - quoted[length..].trim_start_matches(' ').strip_prefix(')')?.len())
}

/// `<std::vector<int>>`
fn tag_length(rest: &str) -> Option<usize> {
    let mut depth = 0;
    let is_last = |&(at, c): &(usize, char)| {
        depth += i64::from(c == '<') - i64::from(c == '>' && !rest[..at].ends_with('-'));
        depth == 0
    };
    rest.char_indices().find(is_last).map(|(at, _)| at + 1)
}

/// The length of `code` up to the `closer` that is in no comment, literal or inner pair of braces.
fn code_length(code: &str, closer: &str) -> Option<usize> {
    let mut depth = 0usize;
    let mut rest = code;
    loop {
        if rest.starts_with(closer) && (depth == 0 || closer != "}") {
            return Some(code.len() - rest.len() + closer.len());
        }
        let c = rest.chars().next()?;
        depth = (depth + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
        let length = match C_COMMENTS.at::<()>(rest) {
            Some(Scanned::Skipped(length)) => length,
            Some(_) => return None,
            None if rest.starts_with("R\"")
                && let Some(closer) = raw_string_closer(rest) =>
            {
                rest.find(&closer)? + closer.len()
            }
            None => literal_length(rest).unwrap_or(c.len_utf8()),
        };
        rest = &rest[length..];
    }
}

/// What ends the raw string `R"x(…)x"` of C++ that begins `rest`.
fn raw_string_closer(rest: &str) -> Option<String> {
    let after = &rest[2..];
    let (delimiter, _) = after[..after.floor_char_boundary(17)].split_once('(')?;
    (!delimiter.contains([' ', '"', '\n', '\\'])).then(|| format!("){delimiter}\""))
}

/// A quote that closes no literal, such as a prime or a mark between digits, is an ordinary character.
fn literal_length(rest: &str) -> Option<usize> {
    const LONGEST_CHARACTER: usize = "'\\U0010FFFF'".len();
    match rest.chars().next()? {
        '"' => scanning::quotation_length(rest),
        '`' => scanning::delimited_length(rest, "`", "`"),
        '\'' => {
            let length =
                scanning::quotation_length(&rest[..rest.floor_char_boundary(LONGEST_CHARACTER)])?;
            let inside = &rest[1..length - 1];
            (inside.starts_with('\\') || inside.chars().count() == 1).then_some(length)
        }
        _ => None,
    }
}
