//! The sections of a rule file, and the part that each belongs to.

use super::errors::{Result, malformed};
use super::header::Header;
use super::lines::{is_indented, languages, lines};
use crate::book::{Kind, Tags, is_bar};
use crate::source::wording::{did_you_mean, quote};
use crate::source::{Source, Span};
use crate::term::Symbol;
use crate::term::literal::word;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    Metavariables,
    Syntax,
    Grammar,
    Judgments,
    Functions,
    Abbreviations,
    Concrete,
    Names,
    Program,
    Table,
    Invariant,
    Example,
    Remove,
    /// A rule has no heading, but a line above its conclusion.
    Rule,
}

/// These stand alone on their line.
const HEADINGS: [(&str, Heading); 9] = [
    ("metavariables", Heading::Metavariables),
    ("syntax", Heading::Syntax),
    ("grammar", Heading::Grammar),
    ("judgments", Heading::Judgments),
    ("judgements", Heading::Judgments),
    ("functions", Heading::Functions),
    ("abbreviations", Heading::Abbreviations),
    ("concrete", Heading::Concrete),
    ("names", Heading::Names),
];

/// More text follows these, so a premise could begin with one too.
const KEYWORDS: [(&str, Heading); 5] = [
    ("program", Heading::Program),
    ("table", Heading::Table),
    ("invariant", Heading::Invariant),
    ("example", Heading::Example),
    ("remove", Heading::Remove),
];

/// Who looks at a declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Programs see only what stands before both parts.
    Programs,
    Part(Kind),
    WholeFile,
}

impl Scope {
    /// That of a line in `part`.
    pub fn of(part: Option<Kind>) -> Self {
        part.map_or(Self::Programs, Self::Part)
    }

    pub fn sees(self, part: Option<Kind>) -> bool {
        part.is_none() || self == Self::WholeFile || self == Self::of(part)
    }
}

pub struct Section {
    pub heading: Heading,
    /// `None` stands before both parts.
    pub part: Option<Kind>,
    /// The line with its heading, or the first line of a rule.
    pub first: Span,
    /// The lines after its heading, without their indentation and comments.
    pub lines: Vec<Span>,
    /// The text of its own language. Those that extend it stand before that.
    pub language: Span,
}

/// The sections of one language, without those of its base.
pub struct Layer {
    pub header: Header,
    pub span: Span,
    pub sections: Vec<Section>,
    /// The parts that it begins, in order.
    pub parts: Vec<Kind>,
}

impl Layer {
    /// The languages in `source`, each before the one that it extends.
    pub fn read_all(source: &Source) -> Result<Vec<Self>> {
        let (lines, mut layers) = (lines(source), Vec::new());
        let languages = Some(languages(source, &lines)).filter(|all| !all.is_empty());
        let languages = languages.unwrap_or(vec![&[]]);
        let headers = languages.iter().map(|lines| Header::read(source, lines));
        let headers = headers.collect::<Result<Vec<_>>>()?;
        let mut editions = headers.iter().map(|(header, _)| header.editions.clone());
        let editions = editions.find(|own| !own.is_empty()).unwrap_or_default();
        let starts = Vec::from_iter(headers.iter().map(|(header, _)| header.line.start()));
        for (at, (mut header, lines)) in headers.into_iter().enumerate() {
            let end = starts.get(at + 1).copied().unwrap_or(source.text().len());
            header.editions.clone_from(&editions);
            let (span, sections, parts) = (Span::new(starts[at], end), Vec::new(), Vec::new());
            let mut layer = Self { header, span, sections, parts };
            for paragraph in lines.split(|line| line.len() == 0) {
                layer.add_paragraph(source, paragraph)?;
            }
            layers.push(layer);
        }
        Ok(layers)
    }

    fn add_paragraph(&mut self, source: &Source, paragraph: &[Span]) -> Result<()> {
        let has_rule = paragraph.iter().any(|&line| is_bar(source.slice(line)));
        let begins_section = |line: &Span| {
            let text = source.slice(*line);
            !is_indented(source, *line)
                && (heading(text, has_rule).is_some() || part(text).is_some())
        };
        let is_one_line = |line: &Span| {
            let text = source.slice(*line);
            part(text).is_some() || heading(text, has_rule) == Some(Heading::Remove)
        };
        let sections = paragraph.chunk_by(|before, line| {
            !begins_section(line) && (!is_one_line(before) || is_indented(source, *before))
                || is_bar(source.slice(*before))
        });
        sections.into_iter().try_for_each(|lines| self.add(source, lines))
    }

    fn add(&mut self, source: &Source, lines: &[Span]) -> Result<()> {
        let (first, text) = (lines[0], source.slice(lines[0]));
        let bar = lines.iter().find(|&&line| is_bar(source.slice(line)));
        let (part_so_far, language) = (self.parts.last().copied(), self.span);
        let section =
            |heading, lines| Section { heading, part: part_so_far, first, lines, language };
        let own = |lines| in_edition(source, lines, &self.header.editions);
        match (heading(text, bar.is_some()), bar, self.sections.last_mut()) {
            _ if let Some(kind) = part(text) => self.parts.push(kind),
            (None, Some(_), _) => self.sections.push(section(Heading::Rule, lines.to_vec())),
            (Some(_), Some(&bar), _) => {
                let message = format!("this rule runs into the section {}", quote(text));
                return Err(malformed(bar, message, "put an empty line before the rule"));
            }
            // Its lines are premises, which have tags of their own.
            (Some(Heading::Invariant), ..) => {
                self.sections.push(section(Heading::Invariant, lines[1..].to_vec()))
            }
            (Some(heading), None, _) => self.sections.push(section(heading, own(&lines[1..])?)),
            // An indented paragraph carries on the section before it.
            (None, None, Some(last))
                if last.heading != Heading::Rule
                    && last.part == part_so_far
                    && is_indented(source, first) =>
            {
                last.lines.extend(own(lines)?)
            }
            (None, None, _) => {
                let words = HEADINGS.iter().chain(&KEYWORDS).map(|it| it.0);
                let words = words.chain(Kind::ALL.map(Kind::name));
                let fix = did_you_mean(word(text), words).unwrap_or_else(|| {
                    "a rule has a line such as `--- Name` above its conclusion, and no empty line \
                     within it; a comment begins with `#`"
                        .into()
                });
                return Err(malformed(first, "this paragraph is no section and no rule", fix));
            }
        }
        Ok(())
    }
}

/// Those of `lines` that the first of `editions` has, without their `[only …]`.
fn in_edition(source: &Source, lines: &[Span], editions: &[Symbol]) -> Result<Vec<Span>> {
    let mut own = Vec::new();
    for &line in lines {
        let is_tagged =
            source.slice(line).rsplit_once('[').is_some_and(|it| it.1.starts_with("only "));
        if !is_tagged {
            own.push(line);
            continue;
        }
        let (text, tags) = Tags::split(source, line, editions)?;
        if !tags.only.is_empty() {
            let message = "only a rule or a premise can depend on the kind of integers";
            return Err(malformed(line, message, "remove the tag"));
        }
        own.extend(tags.other_edition.is_none().then_some(text));
    }
    Ok(own)
}

fn heading(line: &str, is_near_a_rule: bool) -> Option<Heading> {
    let alone = HEADINGS.iter().find(|(name, _)| *name == line.trim_end_matches(':'));
    let keyword = KEYWORDS.iter().find(|(name, _)| *name == word(line) && !is_near_a_rule);
    alone.or(keyword).map(|&(_, heading)| heading)
}

pub fn part(line: &str) -> Option<Kind> {
    Kind::ALL.into_iter().find(|kind| line.trim_end_matches(':') == kind.name())
}
