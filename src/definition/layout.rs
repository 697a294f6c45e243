//! The sections of a rule file, and the part that each belongs to.

use super::errors::{Result, malformed};
use crate::book::{Kind, is_bar};
use crate::source::wording::{did_you_mean, quote};
use crate::source::{Source, Span};
use crate::term::literal::{hyphenated_word, word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    Metavariables,
    Syntax,
    Grammar,
    Judgments,
    Functions,
    Program,
    /// A rule has no heading, but a line above its conclusion.
    Rule,
}

const HEADINGS: [(&str, Heading); 7] = [
    ("metavariables", Heading::Metavariables),
    ("syntax", Heading::Syntax),
    ("grammar", Heading::Grammar),
    ("judgments", Heading::Judgments),
    ("judgements", Heading::Judgments),
    ("functions", Heading::Functions),
    ("program", Heading::Program),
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
}

#[derive(Default)]
pub struct Layout {
    pub name: Span,
    /// The endings of its programs, without their dots.
    pub extensions: Vec<String>,
    pub sections: Vec<Section>,
    /// The parts that it begins, in order.
    pub parts: Vec<Kind>,
}

impl Layout {
    pub fn read(source: &Source) -> Result<Self> {
        let lines = lines(source);
        let mut paragraphs = lines.split(|line| line.len() == 0).filter(|it| !it.is_empty());
        let mut layout = Self::default();
        let rest = layout.header(source, paragraphs.next().unwrap_or_default())?;
        for paragraph in [rest].into_iter().chain(paragraphs) {
            let begins_section = |line: &Span| {
                let text = source.slice(*line);
                !is_indented(source, *line) && (heading(text).is_some() || part(text).is_some())
            };
            let sections = paragraph.chunk_by(|before, line| {
                !begins_section(line) && part(source.slice(*before)).is_none()
                    || is_bar(source.slice(*before))
            });
            sections.into_iter().try_for_each(|lines| layout.add(source, lines))?;
        }
        Ok(layout)
    }

    /// The sections with `heading` that `scope` sees.
    pub fn sections(&self, heading: Heading, scope: Scope) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(move |it| it.heading == heading && scope.sees(it.part))
    }

    /// Reads `language NAME` and `files`, and gives the lines of the paragraph that are left.
    fn header<'l>(&mut self, source: &Source, lines: &'l [Span]) -> Result<&'l [Span]> {
        let first = lines.first().copied().unwrap_or_default();
        let words = Vec::from_iter(source.slice(first).split_whitespace());
        let name = match words[..] {
            ["language", name] if hyphenated_word(name) == name => name,
            ["language", _, "extends", _] => {
                let fix = "copy the syntax and the rules that you need into this file";
                return Err(malformed(first, "a language cannot extend another one yet", fix));
            }
            _ => {
                let message = "a rule file begins with `language` and a name of one word";
                return Err(malformed(first, message, "write a line such as `language tiny`"));
            }
        };
        self.name = Span::new(first.end() - name.len(), first.end());
        let count = lines[1..].iter().take_while(|&&it| word(source.slice(it)) == "files").count();
        for &line in &lines[1..=count] {
            for ending in source.slice(line).split([' ', '\t', ',']).skip(1) {
                match ending.trim_start_matches('*').strip_prefix('.') {
                    _ if ending.is_empty() => {}
                    Some(ending) if !ending.is_empty() && !ending.contains(['.', '/']) => {
                        self.extensions.push(ending.to_lowercase())
                    }
                    _ => {
                        let message = format!("{} is no file ending", quote(ending));
                        return Err(malformed(line, message, "write it as in `files .tiny .tn`"));
                    }
                }
            }
        }
        Ok(&lines[1 + count..])
    }

    fn add(&mut self, source: &Source, lines: &[Span]) -> Result<()> {
        let (first, text) = (lines[0], source.slice(lines[0]));
        let bar = lines.iter().find(|&&line| is_bar(source.slice(line)));
        let part_so_far = self.parts.last().copied();
        let section = |heading, lines: &[Span]| Section {
            heading,
            part: part_so_far,
            first,
            lines: lines.to_vec(),
        };
        match (heading(text), bar, self.sections.last_mut()) {
            _ if let Some(kind) = part(text) => self.parts.push(kind),
            (Some(Heading::Program) | None, Some(_), _) => {
                self.sections.push(section(Heading::Rule, lines))
            }
            (Some(_), Some(&bar), _) => {
                let message = format!("this rule runs into the section {}", quote(text));
                return Err(malformed(bar, message, "put an empty line before the rule"));
            }
            (Some(heading), None, _) => self.sections.push(section(heading, &lines[1..])),
            // An indented paragraph carries on the section before it.
            (None, None, Some(last))
                if last.heading != Heading::Rule
                    && last.part == part_so_far
                    && is_indented(source, first) =>
            {
                last.lines.extend(lines)
            }
            (None, None, _) => {
                let words = HEADINGS.iter().map(|it| it.0).chain(Kind::ALL.map(Kind::name));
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

/// The endings that a rule file names for its programs, whatever else is wrong with it.
pub fn file_endings(source: &Source) -> Vec<String> {
    let (lines, mut layout) = (lines(source), Layout::default());
    let first = lines.iter().position(|line| line.len() > 0).unwrap_or_default();
    layout.header(source, &lines[first..]).map(|_| layout.extensions.clone()).unwrap_or_default()
}

/// Without their indentation and their comments.
fn lines(source: &Source) -> Vec<Span> {
    let mut previous = "";
    let lines = source.lines().map(|line| source.trim(line)).filter(|&line| {
        let text = source.slice(line);
        !is_comment(text, std::mem::replace(&mut previous, text))
    });
    lines.map(|line| without_comment(source, line)).collect()
}

/// `#1 p` directly under a rule's line is its conclusion.
fn is_comment(line: &str, previous: &str) -> bool {
    let is_formula = |rest: &str| is_bar(previous) && !rest.starts_with(char::is_whitespace);
    line.starts_with("//") || line.strip_prefix('#').is_some_and(|rest| !is_formula(rest))
}

/// One space before `#` is not enough, because it may be an operator.
fn without_comment(source: &Source, line: Span) -> Span {
    let length = source.slice(line).find("  # ").unwrap_or(line.len());
    source.trim(Span::new(line.start(), line.start() + length))
}

fn is_indented(source: &Source, line: Span) -> bool {
    source.text()[..line.start()].ends_with([' ', '\t'])
}

fn heading(line: &str) -> Option<Heading> {
    let &(name, heading) = HEADINGS.iter().find(|(name, _)| *name == word(line))?;
    (heading == Heading::Program || line.trim_end_matches(':') == name).then_some(heading)
}

fn part(line: &str) -> Option<Kind> {
    Kind::ALL.into_iter().find(|kind| line.trim_end_matches(':') == kind.name())
}
