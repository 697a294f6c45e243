//! The line that says what a derivation is about, and what stands in for it.

use std::fmt;

use super::errors::error;
use crate::book::Kind;
use crate::runtime::Ints;
use crate::source::{Diagnostic, Span};
use crate::term::literal::word;
use crate::term::read::is_comment;

pub const HELP: &str =
    "begin with a line such as `language cmm evaluation` or `language pl0 typing`";

/// What a `language` line says.
#[derive(Clone, PartialEq, Eq)]
pub struct Header {
    pub language: String,
    pub kind: Kind,
    pub ints: Ints,
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "language {} {}", self.language, self.kind.name())?;
        if self.ints == Ints::Exact { Ok(()) } else { write!(f, " {}", self.ints.name()) }
    }
}

/// What stands in for a missing `language` line.
#[derive(Default)]
pub struct DefaultHeader {
    pub language: Option<String>,
    pub kind: Option<Kind>,
    pub ints: Ints,
    /// Gives the language of the program that a title names.
    pub language_of_file: Option<fn(&str) -> Option<String>>,
}

/// Reads `line`, which stands at `span`, if it begins with the word `language`.
pub fn read(line: &str, span: Span) -> Option<Result<Header, Diagnostic>> {
    let after = &line[word(line).len()..];
    let words = after.strip_prefix(':').unwrap_or(after).trim_start();
    let is_header = word(line).eq_ignore_ascii_case("language")
        && (after.trim_start().is_empty() || words.starts_with(char::is_alphabetic));
    is_header.then(|| header(words, span))
}

fn header(words: &str, line: Span) -> Result<Header, Diagnostic> {
    let words = words.to_lowercase();
    let words = words.split_whitespace().take_while(|word| !is_comment(word));
    let words = Vec::from_iter(words.filter(|word| *word != "concrete"));
    if words.contains(&"compact") {
        return Err(compact(line));
    }
    let kind = Kind::ALL.into_iter().find(|kind| words.get(1) == Some(&kind.name()));
    let ints = Ints::ALL.into_iter().find(|ints| *words.get(2).unwrap_or(&"exact") == ints.name());
    let Some((kind, ints)) = kind.zip(ints).filter(|_| words.len() <= 3) else {
        let message = "expected a language, then `typing` or `evaluation`, and perhaps `wrap32`";
        return Err(error(line, message).with_help(HELP));
    };
    Ok(Header { language: words[0].to_owned(), kind, ints })
}

/// The kind and the program in a title such as `Typing of gcd.pl0`, which `derive` puts over a tree.
pub fn title(line: &str) -> Option<(Kind, &str)> {
    let (kind, file) = [(Kind::Typing, "Typing of"), (Kind::Evaluation, "Evaluation of")]
        .into_iter()
        .find_map(|(kind, lead)| Some((kind, line.strip_prefix(lead)?.trim())))?;
    let ending = file.rsplit_once('.').map_or("", |(_, ending)| ending);
    let has_ending = !ending.is_empty() && ending.chars().all(char::is_alphanumeric);
    (has_ending || !file.contains(' ')).then_some((kind, file))
}

/// The remark with which `derive --compact` ends a tree.
pub const COMPACT_REMARK: &str = "Compact: the side conditions";

pub fn compact(line: Span) -> Diagnostic {
    let reason = "it leaves out premises that the rules demand";
    error(line, format!("a compact derivation cannot be checked, because {reason}"))
        .with_help("it is meant for reading; derive it again without `--compact`")
}
