//! The sections of a language together with those of its base: what it adds, replaces and removes.

use super::errors::{Result, ensure_at_most, malformed, mistake};
use super::header::Header;
use super::layout::{Heading, Layer, Scope, Section, part};
use super::lines::after_keyword;
use crate::book::{Kind, Tags, is_bar};
use crate::source::wording::{clip, did_you_mean, quote};
use crate::source::{Diagnostic, Source, Span};

pub const MOST_BASES: usize = 20;

#[derive(Default)]
pub struct Layout {
    /// That of the language itself, with its base's endings if it names none.
    pub header: Header,
    /// The text of the language itself.
    pub own: Span,
    /// Those of a base come first.
    sections: Vec<Section>,
    parts: Vec<Kind>,
    /// Each part that was removed, with the offset from which on the text had it.
    removed: Vec<(Kind, usize)>,
}

impl Layout {
    pub fn read(source: &Source) -> Result<Self> {
        let layers = Layer::read_all(source)?;
        ensure_at_most(layers.len() - 1, MOST_BASES, "bases", layers[0].header.line)?;
        let mut layout = Self::default();
        for Layer { mut header, span, sections, parts } in layers.into_iter().rev() {
            if header.extensions.is_empty() {
                header.extensions = std::mem::take(&mut layout.header.extensions);
            }
            (layout.header, layout.own) = (header, span);
            sections.into_iter().try_for_each(|section| layout.add(source, section))?;
            layout.parts.extend(parts);
        }
        Ok(layout)
    }

    /// The sections with `heading` that `scope` sees.
    pub fn sections(&self, heading: Heading, scope: Scope) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(move |it| it.heading == heading && scope.sees(it.part))
    }

    pub fn all_sections(&self) -> &[Section] {
        &self.sections
    }

    /// Whether it has a line with the word `typing`, or with `evaluation`.
    pub fn has_part(&self, kind: Kind) -> bool {
        self.parts.contains(&kind)
    }

    /// Whether the text at `place` was written for a part that has been removed since.
    pub fn is_removed(&self, kind: Kind, place: Span) -> bool {
        self.removed.iter().any(|&(own, from)| own == kind && place.start() >= from)
    }

    fn add(&mut self, source: &Source, section: Section) -> Result<()> {
        if section.heading == Heading::Remove {
            let names = source.slice(after_keyword(source, section.first)).split(',');
            return names.into_iter().try_for_each(|it| self.remove(source, it.trim(), &section));
        }
        let is_foreign = |bar: Span| {
            let tags = Tags::split(source, bar, &self.header.editions);
            tags.is_ok_and(|(_, tags)| tags.other_edition.is_some())
        };
        let name = rule_name(source, &section).filter(|&(_, bar)| !is_foreign(bar));
        let replaced = name
            .and_then(|(name, _)| self.inherited_rules(source, &section).find(|it| it.1 == name));
        match replaced {
            Some((at, _)) => {
                self.sections[at] =
                    Section { part: self.sections[at].part.or(section.part), ..section }
            }
            None => self.sections.push(section),
        }
        Ok(())
    }

    /// The position and the name of each rule of a base that `section` can refer to.
    fn inherited_rules<'s>(
        &self,
        source: &'s Source,
        section: &Section,
    ) -> impl Iterator<Item = (usize, &'s str)> {
        let scope = section.part.map_or(Scope::WholeFile, Scope::Part);
        let is_inherited =
            move |it: &Section| it.language != section.language && scope.sees(it.part);
        let inherited = self.sections.iter().enumerate().filter(move |(_, it)| is_inherited(it));
        inherited.filter_map(move |(at, rule)| Some((at, rule_name(source, rule)?.0)))
    }

    fn remove(&mut self, source: &Source, name: &str, section: &Section) -> Result<()> {
        let (line, language) = (section.first, section.language);
        if language.end() == source.text().len() {
            let message = "only a language that extends another can remove something";
            return Err(malformed(line, message, "delete what you do not want from this file"));
        }
        if let Some(kind) = part(name) {
            self.sections.retain(|it| it.part != Some(kind) || it.language == language);
            self.parts.retain(|&own| own != kind);
            self.removed.push((kind, language.end()));
            return Ok(());
        }
        let rules = Vec::from_iter(self.inherited_rules(source, section));
        let named = Vec::from_iter(rules.iter().filter(|rule| rule.1 == name).map(|rule| rule.0));
        if named.is_empty() {
            let kind = section.part.map_or(String::new(), |kind| format!("{} ", kind.name()));
            let fix = did_you_mean(name, rules.iter().map(|rule| rule.1))
                .unwrap_or("write a rule's name, or `typing`, or `evaluation`".into());
            let message = format!("the base has no {kind}rule {}", quote(name));
            return Err(mistake("rules::undeclared", line, message, fix));
        }
        named.into_iter().rev().for_each(|at| _ = self.sections.remove(at));
        Ok(())
    }
}

/// The name of a rule, and the line that has it.
fn rule_name<'s>(source: &'s Source, section: &Section) -> Option<(&'s str, Span)> {
    let mut lines = section.lines.iter().filter(|_| section.heading == Heading::Rule);
    let bar = *lines.find(|&&line| is_bar(source.slice(line)))?;
    let name = source.slice(bar).trim_start_matches(['─', '-']).split_whitespace().next()?;
    Some((name.trim_matches(['[', ']', '(', ')']), bar))
}

/// `message` for someone who sees only the first `length` bytes of `source`. What it points to after
/// those lies in a base, and is quoted.
pub fn within_own_text(mut message: Diagnostic, source: &Source, length: usize) -> Diagnostic {
    let labels = std::mem::take(&mut message.0.labels);
    let (own, inherited): (Vec<_>, Vec<_>) =
        labels.into_iter().partition(|it| it.span.end() <= length);
    message.0.labels = own;
    for label in inherited {
        let line = source.line(source.position(label.span.start()).line).unwrap_or(label.span);
        message =
            message.with_note(format!("the base has  {}", clip(source.slice(line).trim(), 100)));
    }
    match super::lines::lines(source).first() {
        Some(&header) if message.span().is_none() => message.at(header, ""),
        _ => message,
    }
}
