//! The layout of a `.proof` file: its sections, and which line is what.

use std::fmt;

use crate::book::Kind;
use crate::runtime::Ints;
use crate::source::typography::stray_in_notation;
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::literal::{continues_word, word};
use crate::term::read::is_comment;

const HEADER: &str = "begin with a line such as `language cmm evaluation` or `language pl0 typing`";

/// The words with which `derive` marks an outline that is no proof, and why it is none.
const ONLY_FOR_READING: [(&str, &str); 2] = [
    ("compact", "it leaves out premises that the rules demand"),
    ("concrete", "the rules are about abstract syntax"),
];

/// The word before a rule's name.
pub const BY: [&str; 3] = ["by", "By", "BY"];
/// The columns from one tab stop to the next.
pub const TAB: usize = 8;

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
    /// Each step and each side condition, after its indentation.
    pub steps: Vec<(usize, Span)>,
    /// The name of each sub-derivation, and the index of its first step.
    pub sections: Vec<(Span, usize)>,
    pub definitions: Vec<Span>,
    pub functions: Option<Vec<Span>>,
    /// A line that is indented with a tab, if others are indented with spaces.
    pub stray_tab: Option<Span>,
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

/// The first `language` line, if no judgment stands before it. What does stand there is a title.
pub fn first_header(source: &Source) -> Option<Span> {
    let lines = source.lines().map(|line| source.trim(line));
    let mut lines = lines.filter(|&line| !is_comment(source.slice(line)));
    let is_header = |line: Span| {
        header_words(source.slice(line)).is_some_and(|words| header(line, words).is_ok())
    };
    lines
        .find(|&line| is_header(line) || has_turnstile(source.slice(line)))
        .filter(|&line| is_header(line))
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
    let start = first_header(source).map_or(0, Span::start);
    for whole in source.lines().filter(|line| line.end() >= start) {
        let line = source.trim(whole);
        let text = source.slice(line);
        if let Some(error) = stray_in_notation(text, line.start()) {
            return Err(error);
        }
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
                .with_help(format!("{HEADER}, or give `--lang`"))
        })?;
        match block {
            _ if first.eq_ignore_ascii_case("where")
                && (is_bare || after.starts_with(char::is_alphabetic)) =>
            {
                part.definitions.extend((!is_bare).then_some(rest));
                block = Block::Definitions;
            }
            _ if first.eq_ignore_ascii_case("functions") && is_bare => {
                part.functions.get_or_insert_default();
                block = Block::Functions;
            }
            _ if is_bare && !first.is_empty() && after.starts_with(':') => {
                part.sections
                    .push((Span::new(line.start(), line.start() + first.len()), part.steps.len()));
                block = Block::Steps;
            }
            Block::Definitions => part.definitions.push(line),
            Block::Functions => part.functions.get_or_insert_default().push(line),
            Block::Steps => {
                let margin = source.slice(Span::new(whole.start(), line.start()));
                let advance =
                    |column, c| if c == '\t' { column / TAB * TAB + TAB } else { column + 1 };
                part.steps.push((margin.chars().fold(0, advance), line));
            }
        }
    }
    parts.iter_mut().for_each(|part| part.stray_tab = stray_tab(source, part));
    match parts.iter().find(|part| part.steps.is_empty()) {
        Some(part) => Err(error(part.span, "no step follows this line")),
        None if parts.is_empty() => {
            Err(error(Span::default(), "this file holds no derivation").with_help(HEADER))
        }
        None => Ok(parts),
    }
}

fn stray_tab(source: &Source, part: &Part) -> Option<Span> {
    let indented_with = |c: char| {
        let margin = |line: &Span| {
            source.text()[..line.start()].chars().rev().take_while(|c| matches!(c, ' ' | '\t'))
        };
        part.steps.iter().map(|&(_, line)| line).find(|line| margin(line).any(|own| own == c))
    };
    indented_with('\t').filter(|_| indented_with(' ').is_some())
}

pub fn names_a_rule(text: &str) -> bool {
    let is_word =
        |(at, by): (usize, &str)| !text[..at].ends_with(continues_word) && word(&text[at..]) == by;
    BY.iter().any(|by| text.match_indices(by).any(is_word))
}

pub fn has_turnstile(text: &str) -> bool {
    text.contains('⊢') || text.contains("|-")
}

/// Whether `text` holds the arrow of an evaluation.
pub fn evaluates(text: &str) -> bool {
    text.contains('⇓') || text.contains("==>")
}

fn header(line: Span, words: &str) -> Result<Header, Diagnostic> {
    let words = words.to_lowercase();
    let words: Vec<_> = words.split_whitespace().take_while(|word| !is_comment(word)).collect();
    if let Some((flag, reason)) = ONLY_FOR_READING.iter().find(|(flag, _)| words.contains(flag)) {
        return Err(error(
            line,
            format!("a {flag} derivation cannot be checked, because {reason}"),
        )
        .with_help(format!("it is meant for reading; derive it again without `--{flag}`")));
    }
    let kind = Kind::ALL.into_iter().find(|kind| words.get(1) == Some(&kind.name()));
    let ints = Ints::ALL.into_iter().find(|ints| *words.get(2).unwrap_or(&"exact") == ints.name());
    let Some((kind, ints)) = kind.zip(ints).filter(|_| words.len() <= 3) else {
        return Err(error(
            line,
            "expected a language, then `typing` or `evaluation`, and perhaps `wrap32`",
        )
        .with_help(HEADER));
    };
    Ok(Header { language: words[0].to_owned(), kind, ints })
}

impl DefaultHeader {
    /// If the kind is not given, the steps tell it.
    fn for_text(&self, source: &Source) -> Option<Header> {
        let kind = self.kind.unwrap_or_else(|| {
            let mut lines = source.text().lines().filter(|line| !is_comment(line.trim_start()));
            if lines.any(evaluates)
                || !has_turnstile(source.text()) && source.text().contains(['→', '>'])
            {
                Kind::Evaluation
            } else {
                Kind::Typing
            }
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
            stray_tab: None,
        }
    }
}
