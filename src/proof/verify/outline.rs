//! The layout of a `.proof` file: its sections, and which line is what.

use std::fmt;

use crate::proof::Kind;
use crate::proof::notation::read::{continues_word, is_comment, word};
use crate::runtime::Ints;
use crate::source::{Diagnostic, Severity, Source, Span};

const HEADER: &str = "begin with a line such as `language cmm evaluation` or `language pl0 typing`";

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
}

/// All from one `language` line to the next.
pub struct Part {
    pub header: Header,
    /// The `language` line, or the first line if there is none.
    pub span: Span,
    /// Each step, after its indentation.
    pub steps: Vec<(usize, Span)>,
    /// The name of each sub-derivation, and the index of its first step.
    pub sections: Vec<(Span, usize)>,
    pub definitions: Vec<Span>,
    pub functions: Option<Vec<Span>>,
    /// The premises that are no judgments and name no rule, and so are taken for side conditions.
    pub conditions: Vec<Span>,
}

#[derive(Clone, Copy)]
enum Block {
    Steps,
    Definitions,
    Functions,
}

pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, "proof::syntax", message).at(span, "")
}

/// Whether the first line of `source` that is no comment is a `language` line.
pub fn has_header(source: &Source) -> bool {
    let mut lines = source.text().lines().map(str::trim);
    lines.find(|line| !line.is_empty() && !is_comment(line)).and_then(header_words).is_some()
}

/// What follows the word `language`, if `line` is a header.
fn header_words(line: &str) -> Option<&str> {
    let after = line[word(line).len()..].trim_start();
    let is_header = word(line).eq_ignore_ascii_case("language")
        && (after.is_empty() || after.starts_with(char::is_alphabetic));
    is_header.then_some(after)
}

pub fn parts(source: &Source, default: &DefaultHeader) -> Result<Vec<Part>, Diagnostic> {
    let (mut parts, mut block) = (Vec::<Part>::new(), Block::Steps);
    for whole in source.lines() {
        let line = source.trim(whole);
        let text = source.slice(line);
        let first = word(text);
        let rest = source.trim(Span::new(line.start() + first.len(), line.end()));
        let ends = |rest: &str| rest.trim_start().is_empty() || is_comment(rest.trim_start());
        let after = source.slice(rest);
        let is_bare = ends(after.strip_prefix(':').unwrap_or(after));
        if ends(text) {
            continue;
        } else if let Some(words) = header_words(text) {
            parts.push(Part::new(header(line, words)?, line));
            block = Block::Steps;
            continue;
        } else if parts.is_empty() {
            parts.extend(default.for_text(source).map(|header| Part::new(header, line)));
        }
        let part = parts.last_mut().ok_or_else(|| {
            error(line, "this derivation does not say what it is about")
                .advising(format!("{HEADER}, or give `--lang`"))
        })?;
        match (first, block) {
            ("where", _) if is_bare || after.starts_with(char::is_alphabetic) => {
                part.definitions.extend((!is_bare).then_some(rest));
                block = Block::Definitions;
            }
            ("functions", _) if is_bare => {
                part.functions.get_or_insert_default();
                block = Block::Functions;
            }
            _ if is_bare && !first.is_empty() && after.starts_with(':') => {
                part.sections
                    .push((Span::new(line.start(), line.start() + first.len()), part.steps.len()));
                block = Block::Steps;
            }
            (_, Block::Definitions) => part.definitions.push(line),
            (_, Block::Functions) => part.functions.get_or_insert_default().push(line),
            (_, Block::Steps) if !part.steps.is_empty() && is_condition(text) => {
                part.conditions.push(line)
            }
            (_, Block::Steps) => {
                let margin = source.slice(Span::new(whole.start(), line.start())).chars();
                part.steps.push((
                    margin.fold(
                        0,
                        |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 },
                    ),
                    line,
                ));
            }
        }
    }
    match parts.iter().find(|part| part.steps.is_empty()) {
        Some(part) => Err(error(part.span, "no step follows this line")),
        None if parts.is_empty() => {
            Err(error(Span::default(), "this file holds no derivation").advising(HEADER))
        }
        None => Ok(parts),
    }
}

pub fn names_a_rule(text: &str) -> bool {
    text.match_indices("by")
        .any(|(at, _)| !text[..at].ends_with(continues_word) && word(&text[at..]) == "by")
}

/// Whether `text` holds the arrow of an evaluation.
pub fn evaluates(text: &str) -> bool {
    text.contains('⇓') || text.contains("==>")
}

fn is_condition(text: &str) -> bool {
    !text.contains(['⊢', '?']) && !text.contains("|-") && !names_a_rule(text)
}

fn header(line: Span, words: &str) -> Result<Header, Diagnostic> {
    let words = words.to_lowercase();
    let words: Vec<_> = words.split_whitespace().take_while(|word| !is_comment(word)).collect();
    let kind = Kind::ALL.into_iter().find(|kind| words.get(1) == Some(&kind.name()));
    let ints = Ints::ALL.into_iter().find(|ints| *words.get(2).unwrap_or(&"exact") == ints.name());
    let Some((kind, ints)) = kind.zip(ints).filter(|_| words.len() <= 3) else {
        return Err(error(
            line,
            "expected a language, then `typing` or `evaluation`, and perhaps `wrap32`",
        )
        .advising(HEADER));
    };
    Ok(Header { language: words[0].to_owned(), kind, ints })
}

impl DefaultHeader {
    /// If the kind is not given, the steps tell it.
    fn for_text(&self, source: &Source) -> Option<Header> {
        let kind = self.kind.unwrap_or_else(|| {
            let mut lines = source.text().lines().filter(|line| !is_comment(line.trim_start()));
            if lines.any(evaluates) { Kind::Evaluation } else { Kind::Typing }
        });
        Some(Header { language: self.language.clone()?, kind, ints: self.ints })
    }
}

impl Part {
    fn new(header: Header, span: Span) -> Self {
        Self {
            header,
            span,
            steps: Vec::new(),
            sections: Vec::new(),
            definitions: Vec::new(),
            functions: None,
            conditions: Vec::new(),
        }
    }
}
