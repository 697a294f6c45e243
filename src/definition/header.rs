//! The `language` line and the indented lines below it.

use super::errors::{Result, malformed};
use crate::source::wording::quote;
use crate::source::{Source, Span};
use crate::term::literal::{hyphenated_word, word};
use crate::term::{Symbol, intern};

#[derive(Default)]
pub struct Header {
    pub line: Span,
    pub name: Span,
    /// What follows `extends`.
    pub base: Option<Span>,
    /// The endings of its programs, without their dots.
    pub extensions: Vec<String>,
    /// Those that `[only …]` may name. The first is this language's own.
    pub editions: Vec<Symbol>,
    editions_line: Option<Span>,
}

impl Header {
    /// Reads the header that begins `lines`, and gives the lines that are left.
    pub fn read<'l>(source: &Source, lines: &'l [Span]) -> Result<(Self, &'l [Span])> {
        let line = lines.first().copied().unwrap_or_default();
        let mut header = Self::of_line(source, line).ok_or_else(|| {
            let message = "a rule file begins with `language` and a name of one word";
            let fix = "write a line such as `language tiny` or `language mine extends pl0`";
            malformed(line, message, fix)
        })?;
        let mut rest = &lines[1..];
        while let Some((&line, after)) = rest.split_first() {
            let items = source.slice(line).split([' ', '\t', ',']).skip(1);
            let items = items.filter(|item| !item.is_empty());
            match word(source.slice(line)) {
                "files" => {
                    for item in items {
                        header.extensions.push(ending(item, line)?);
                    }
                }
                "editions" => {
                    header.editions.extend(items.map(intern));
                    header.editions_line = Some(line);
                }
                _ => break,
            }
            rest = after;
        }
        Ok((header, rest))
    }

    /// `language NAME`, perhaps with `extends BASE`.
    pub fn of_line(source: &Source, line: Span) -> Option<Self> {
        let after = |keyword: &str, span: Span| {
            let rest = source.slice(span).strip_prefix(keyword)?;
            let rest = Span::new(span.end() - rest.len(), span.end());
            Some(source.trim(rest)).filter(|trimmed| trimmed.start() > rest.start())
        };
        let rest = after("language", line)?;
        let name =
            Span::new(rest.start(), rest.start() + hyphenated_word(source.slice(rest)).len());
        let base = match name.end() == line.end() {
            true => None,
            false => Some(after("extends", source.trim(Span::new(name.end(), line.end())))?),
        };
        (name.len() > 0).then(|| Self { line, name, base, ..Self::default() })
    }

    /// The text of `source`, which begins with this header, as that of another of its editions.
    pub fn with_edition(&self, source: &Source, edition: &str) -> String {
        let others = self.editions.iter().copied().filter(|other| *other != edition);
        let editions = Vec::from_iter([edition].into_iter().chain(others)).join(", ");
        let changes = self.editions_line.map(|line| (line, format!("editions {editions}")));
        let changes = [(self.name, edition.to_owned())].into_iter().chain(changes);
        source.spliced(source.whole(), changes.collect())
    }
}

fn ending(written: &str, line: Span) -> Result<String> {
    match written.trim_start_matches('*').strip_prefix('.') {
        Some(ending) if !ending.is_empty() && !ending.contains(['.', '/']) => {
            Ok(ending.to_lowercase())
        }
        _ => {
            let message = format!("{} is no file ending", quote(written));
            Err(malformed(line, message, "write it as in `files .tiny .tn`"))
        }
    }
}
