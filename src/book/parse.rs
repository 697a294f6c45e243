//! Reading a rule.

use super::metavariables::Metavariables;
use super::schema::{ForeignRule, Premise, Schema};
use super::tags::{self, Tags, error};
use super::unreadable;
use crate::runtime::Value;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Source, Span};
use crate::term::literal::{hyphenated_word, word};
use crate::term::read::{NameResolver, ReadFailure, Reader};
use crate::term::{Notation, Sort, Term, TextKind, glyph};

/// A schema fits on a page, so this spares the matcher from deep terms.
const LONGEST_LINE: usize = 2000;
const MOST_PREMISES: usize = 200;

const ELABORATES: &str = "elaborates to ";

pub struct RuleParser<'a> {
    pub source: &'a Source,
    pub notation: &'a Notation,
    pub metavariables: Metavariables,
}

/// The metavariables of one line. A reader asks about each place once for each sort.
struct LineNames<'a> {
    parser: &'a RuleParser<'a>,
    /// The last place, as the length of the text from there on, and what stands there.
    last: Option<(usize, Option<(Term, usize)>)>,
}

impl NameResolver for LineNames<'_> {
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)> {
        self.last.take_if(|(place, _)| *place != text.len());
        let (_, found) = self.last.get_or_insert_with(|| {
            let found = self.parser.metavariables.read(text);
            (text.len(), found.map(|(meta, length)| (Term::meta(meta), length)))
        });
        let fits = |(meta, _): &&(Term, usize)| {
            meta.sort().is_some_and(|own| self.parser.notation.includes(sort, own))
        };
        found.as_ref().filter(fits).cloned()
    }
}

pub fn is_bar(line: &str) -> bool {
    ["───", "---"].iter().any(|bar| line.starts_with(bar))
}

/// Adds `rule` to `rules`, unless one of its names is taken.
pub fn add_rule(rules: &mut Vec<Schema>, rule: Schema) -> Result<(), Diagnostic> {
    let taken = |name| Some((name, rules.iter().find(|earlier| earlier.is_called(name))?));
    if let Some((name, earlier)) = rule.names().find_map(taken) {
        return Err(error(rule.name_span, format!("there are two rules called {}", quote(name)))
            .at(earlier.name_span, "the other one")
            .with_help("give one of them another name"));
    }
    rules.push(rule);
    Ok(())
}

impl RuleParser<'_> {
    /// `invariant JUDGMENT`, and then its side conditions.
    pub fn invariant(&self, heading: Span, lines: &[Span]) -> Result<Schema, Diagnostic> {
        if lines.is_empty() || lines.len() > MOST_PREMISES {
            return Err(error(heading, "a few side conditions must follow this line"));
        }
        let judgment =
            Span::new(heading.start() + word(self.source.slice(heading)).len(), heading.end());
        let conditions = self.premises(lines, &[Sort::CONDITION])?;
        let conclusion = self.formula(judgment, &[Sort::JUDGMENT])?;
        Ok(Schema::unnamed("the root", conditions, conclusion, judgment))
    }

    /// The rule of `lines`, if only another edition has it. Its forms may be unknown here.
    pub fn foreign_rule(&self, lines: &[Span]) -> Result<Option<ForeignRule>, Diagnostic> {
        let (_, name, tags) = self.bar(lines)?;
        let name = self.source.slice(name).to_owned();
        Ok(tags.other_edition.map(|edition| ForeignRule { name, edition }))
    }

    /// The position of a rule's line among `lines`, and the name and the tags after that line.
    fn bar(&self, lines: &[Span]) -> Result<(usize, Span, Tags), Diagnostic> {
        let at = lines.iter().take(MOST_PREMISES).position(|&line| is_bar(self.source.slice(line)));
        let at = at.ok_or_else(|| {
            error(lines[0], "a rule needs a line with its name, as in `--- Name`")
        })?;
        let (bar, tags) = self.tags(lines[at])?;
        let name = self.source.slice(bar).trim_start_matches(['─', '-']).trim();
        let bracketed = name.strip_prefix(['[', '(']).and_then(|it| it.strip_suffix([']', ')']));
        let (name, end) = bracketed
            .filter(|it| hyphenated_word(it) == *it)
            .map_or((name, bar.end()), |it| (it, bar.end() - 1));
        if name.is_empty() || hyphenated_word(name) != name {
            return Err(tags::unknown(self.source, bar).unwrap_or_else(|| {
                error(bar, "expected the rule's name, one word, after the line").with_help(
                    "write it as in `--- If-True`; a side condition stands above the line",
                )
            }));
        }
        if tags.are_for_a_premise() {
            return Err(error(
                lines[at],
                "the tags of a rule are `[only EDITION]` and `[also NAME]`",
            ));
        }
        Ok((at, Span::new(end - name.len(), end), tags))
    }

    pub fn rule(&self, lines: &[Span]) -> Result<Schema, Diagnostic> {
        let (at, name_span, tags) = self.bar(lines)?;
        let (&conclusion, below) = (lines[at + 1..].split_first())
            .ok_or_else(|| error(lines[at], "this rule has no conclusion"))?;
        self.refuse_tags(conclusion)?;
        let elaboration =
            below.first().filter(|it| self.source.slice(**it).starts_with(ELABORATES));
        let sorts = [Sort::JUDGMENT, Sort::CONDITION, Sort::BOOL];
        Ok(Schema {
            name: self.source.slice(name_span).to_owned(),
            premises: self.premises(&lines[..at], &sorts)?,
            conclusion: self.formula(conclusion, &[Sort::JUDGMENT])?,
            name_span,
            conclusion_span: conclusion,
            elaboration: elaboration.map(|it| Span::new(it.start() + ELABORATES.len(), it.end())),
            lists: Vec::new(),
            meaning: self.meaning(&below[usize::from(elaboration.is_some())..])?,
            aliases: tags.aliases,
            only: tags.only,
        })
    }

    /// Those of `lines` that this edition has.
    fn premises(&self, lines: &[Span], sorts: &[Sort]) -> Result<Vec<Premise>, Diagnostic> {
        let mut premises = Vec::new();
        for &line in lines {
            if self.tags(line)?.1.other_edition.is_none() {
                premises.push(self.premise(line, sorts)?);
            }
        }
        Ok(premises)
    }

    /// Whether `line` is a judgment or a side condition, perhaps after a word such as `if`.
    fn is_formula(&self, line: Span) -> bool {
        let first = word(self.source.slice(line));
        let skipped =
            if ["if", "where", "when", "provided"].contains(&first) { first.len() } else { 0 };
        let rest = self.source.trim(Span::new(line.start() + skipped, line.end()));
        let is_sentence = self.source.slice(line).ends_with('.');
        let sorts = [Sort::JUDGMENT, Sort::CONDITION];
        !is_sentence && rest.len() <= LONGEST_LINE && self.readings(rest, &sorts).is_ok()
    }

    /// The sentences below a rule. A tag or a second rule among them would be lost.
    fn meaning(&self, lines: &[Span]) -> Result<String, Diagnostic> {
        for &line in lines {
            self.refuse_tags(line)?;
            if self.is_formula(line) {
                return Err(error(
                    line,
                    "this stands below the conclusion, where it would be only a remark",
                )
                .with_help("put each premise and each side condition above the rule's line"));
            }
            if is_bar(self.source.slice(line)) {
                return Err(error(line, "this rule runs into the one before it")
                    .with_help("put an empty line between two rules"));
            }
        }
        Ok(Vec::from_iter(lines.iter().map(|&line| self.source.slice(line))).join(" "))
    }

    pub fn premise(&self, line: Span, sorts: &[Sort]) -> Result<Premise, Diagnostic> {
        let (formula, tags) = self.tags(line)?;
        let Tags { only, aliases, is_quiet, cannot_fail, failure, working, .. } = tags;
        if !aliases.is_empty() {
            return Err(error(line, "`[also NAME]` stands after the rule's name"));
        }
        let text = self.source.slice(formula);
        let tokens = ["∀", "i", "∈", "1", "..", "n", "•"];
        let body = tokens.into_iter().try_fold(text, |rest, token| {
            let mut spellings = glyph::spellings(token);
            spellings.extend(if token == "•" { &[".", ":", ","][..] } else { &[] });
            spellings.into_iter().find_map(|spelling| rest.trim_start().strip_prefix(spelling))
        });
        let span =
            Span::new(formula.end() - body.unwrap_or(text).trim_start().len(), formula.end());
        let formula = self.formula(span, sorts)?;
        // A term of the sort `Bool` says that this is `true`.
        let formula = match formula.sort() {
            Some(sort) if sort == Sort::JUDGMENT || sort == Sort::CONDITION => formula,
            _ => self.notation.equation(formula, Term::value(Value::TRUE)),
        };
        let written = text.to_owned();
        Ok(Premise {
            formula,
            written,
            span,
            for_all: body.is_some(),
            is_quiet,
            cannot_fail,
            failure,
            working: working.map(|term| self.formula(term, &[Sort::ANY])).transpose()?,
            only,
        })
    }

    fn tags(&self, line: Span) -> Result<(Span, Tags), Diagnostic> {
        Tags::split(self.source, line, &self.notation.editions)
    }

    fn refuse_tags(&self, line: Span) -> Result<(), Diagnostic> {
        let (text, _) = self.tags(line)?;
        if text == line {
            return Ok(());
        }
        let tags = self.source.trim(Span::new(text.end(), line.end()));
        Err(error(tags, "a tag cannot stand here")
            .with_help("put it after a premise, or after the rule's name"))
    }

    /// The term at `line`, of the first of `sorts` at which it can be read.
    pub fn formula(&self, line: Span, sorts: &[Sort]) -> Result<Term, Diagnostic> {
        if line.len() > LONGEST_LINE {
            return Err(error(line, "this line is too long for a rule"));
        }
        let readings = self.readings(line, sorts).map_err(|failure| {
            unreadable::explain(self.source, line, failure, self.notation, &self.metavariables)
        })?;
        match &readings[..] {
            [first, second, ..] => Err(unreadable::ambiguity(line, first, second)),
            [formula] if !formula.has_hole() => Ok(formula.clone()),
            _ => Err(error(line, "a rule cannot hold a hole")
                .with_help("write a metavariable that stands nowhere else")),
        }
    }

    /// Each way to read `line` at the first of `sorts` at which it can be read.
    pub fn readings(&self, line: Span, sorts: &[Sort]) -> Result<Vec<Term>, ReadFailure> {
        let (mut names, text) = (LineNames { parser: self, last: None }, self.source.slice(line));
        let mut reader = Reader::new(self.notation, TextKind::Rule, text, &mut names);
        let mut readings = sorts.iter().map(|&sort| reader.whole_readings(sort));
        readings.find(|readings| !readings.is_empty()).ok_or_else(|| reader.failure())
    }
}
