//! The layout of a `.proof` file: its sections, and which line is what.

use crate::proof::Kind;
use crate::proof::notation::read::{continues_word, is_comment, word};
use crate::runtime::Ints;
use crate::source::{Diagnostic, Severity, Source, Span};

const HEADER: &str = "begin with a line such as `language cmm evaluation` or `language pl0 typing`";

/// All from one `language` line to the next.
pub struct Part {
    pub header: Span,
    pub language: String,
    pub kind: Kind,
    pub ints: Ints,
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

pub fn parts(source: &Source) -> Result<Vec<Part>, Diagnostic> {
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
        } else if first.eq_ignore_ascii_case("language")
            && (after.is_empty() || after.starts_with(char::is_alphabetic))
        {
            parts.push(header(line, after)?);
            block = Block::Steps;
            continue;
        }
        let part = parts.last_mut().ok_or_else(|| {
            error(line, "this derivation does not say what it is about").advising(HEADER)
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
        Some(part) => Err(error(part.header, "no step follows this line")),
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

fn is_condition(text: &str) -> bool {
    !text.contains(['⊢', '?']) && !text.contains("|-") && !names_a_rule(text)
}

fn header(line: Span, words: &str) -> Result<Part, Diagnostic> {
    let words = words.to_lowercase();
    let words: Vec<_> = words.split_whitespace().take_while(|word| !is_comment(word)).collect();
    let kind = Kind::ALL.into_iter().find(|kind| words.get(1) == Some(&kind.name()));
    let ints = [Ints::Exact, Ints::Wrap32]
        .into_iter()
        .find(|ints| *words.get(2).unwrap_or(&"exact") == ints.name());
    let Some((kind, ints)) = kind.zip(ints).filter(|_| words.len() <= 3) else {
        return Err(error(
            line,
            "expected a language, then `typing` or `evaluation`, and perhaps `wrap32`",
        )
        .advising(HEADER));
    };
    let language = words[0].to_owned();
    Ok(Part {
        header: line,
        language,
        kind,
        ints,
        steps: Vec::new(),
        sections: Vec::new(),
        definitions: Vec::new(),
        functions: None,
        conditions: Vec::new(),
    })
}
