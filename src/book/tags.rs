//! The tags in square brackets at the end of a line of a rule.

use crate::runtime::Ints;
use crate::source::wording::{did_you_mean, join_list, quote};
use crate::source::{Diagnostic, Severity, Source, Span};

const FORMS: &str = "the tags are `[only EDITION]`, `[also NAME]`, `[quiet]`, `[shows TERM]`, `[cannot fail: REASON]` and `[else \"TEXT\"]`";

#[derive(Default)]
pub struct Tags {
    /// The kind of integers that alone has the line.
    pub only: Vec<String>,
    /// The edition that alone has the line, if that is not the one that is read.
    pub other_edition: Option<String>,
    /// All that `only` has named.
    named: Vec<String>,
    pub working: Option<Span>,
    pub aliases: Vec<String>,
    pub is_quiet: bool,
    pub cannot_fail: Option<String>,
    pub failure: Option<String>,
}

impl Tags {
    /// Splits `line` into its text and its tags. `editions` are those that `only` may name, and the
    /// first is the one that is read.
    pub fn split(
        source: &Source,
        mut line: Span,
        editions: &[&str],
    ) -> Result<(Span, Self), Diagnostic> {
        let mut tags = Self::default();
        while let Some(brackets) = last_brackets(source, line)
            && tags.add(source, brackets, editions)?
        {
            line = source.trim(Span::new(line.start(), brackets.start()));
        }
        Ok((line, tags))
    }

    /// Gives whether `brackets` hold a tag. If not, they may be part of a formula.
    fn add(
        &mut self,
        source: &Source,
        brackets: Span,
        editions: &[&str],
    ) -> Result<bool, Diagnostic> {
        let text = source.slice(brackets).trim_matches(['[', ']']).trim();
        if text == "quiet" {
            self.is_quiet = true;
        } else if let Some(name) = text.strip_prefix("only ") {
            self.add_only(name.trim(), brackets, editions)?;
        } else if let Some(alias) = text.strip_prefix("also ") {
            self.aliases.push(alias.trim().to_owned());
        } else if let Some(term) = source.slice(brackets).strip_prefix("[shows ") {
            self.working = Some(Span::new(brackets.end() - term.len(), brackets.end() - 1));
        } else if let Some(reason) = text.strip_prefix("cannot fail:") {
            self.cannot_fail = Some(reason.trim().to_owned());
        } else if let Some(failure) = text.strip_prefix("else \"").and_then(|t| t.strip_suffix('"'))
        {
            self.failure = Some(failure.to_owned());
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn add_only(&mut self, name: &str, place: Span, editions: &[&str]) -> Result<(), Diagnostic> {
        let ints = Ints::ALL.map(Ints::name);
        let Some(group) = [editions, &ints].into_iter().find(|group| group.contains(&name)) else {
            let known = [editions, &ints].concat();
            let help = did_you_mean(name, known.iter().copied())
                .unwrap_or_else(|| format!("write {}", join_list(&known, "or")));
            let message = format!("there is no edition or kind of integers {}", quote(name));
            return Err(error(place, message).with_help(help));
        };
        if let Some(other) =
            self.named.iter().find(|it| *it != name && group.contains(&it.as_str()))
        {
            return Err(error(
                place,
                format!("nothing is both {} and {}", quote(name), quote(other)),
            )
            .with_help("keep one of the two tags, or write the line once for each"));
        }
        self.named.push(name.to_owned());
        if ints.contains(&name) {
            self.only.push(name.to_owned());
        } else if editions.first() != Some(&name) {
            self.other_edition = Some(name.to_owned());
        }
        Ok(())
    }

    /// Whether there are any that cannot stand after a rule's name.
    pub fn are_for_a_premise(&self) -> bool {
        let has_text = self.cannot_fail.is_some() || self.failure.is_some();
        self.is_quiet || has_text || self.working.is_some()
    }
}

/// The error for a `line` that cannot be read and ends in something like a tag.
pub fn unknown(source: &Source, line: Span) -> Option<Diagnostic> {
    let brackets = last_brackets(source, line)?;
    let before = source.slice(Span::new(line.start(), brackets.start()));
    let message = format!("there is no tag {}", quote(source.slice(brackets)));
    (before.is_empty() || before.ends_with(char::is_whitespace))
        .then(|| error(brackets, message).with_help(FORMS))
}

/// The last pair of square brackets, if `line` ends in one.
fn last_brackets(source: &Source, line: Span) -> Option<Span> {
    let text = source.slice(line).strip_suffix(']')?;
    // The text of an `else` may hold brackets.
    let open =
        text.rfind("[else \"").filter(|_| text.ends_with('"')).or_else(|| text.rfind('['))?;
    Some(Span::new(line.start() + open, line.end()))
}

pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, "rules::syntax", message).at(span, "")
}
