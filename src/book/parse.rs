//! Reading rules, and the files of the built-in languages, which hold little else.

use super::metavariables::Metavariables;
use super::schema::{Book, Premise, Schema};
use super::tags::{self, Tags, error};
use super::unreadable;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Source, Span};
use crate::term::literal::{hyphenated_word, word};
use crate::term::read::{NameResolver, Reader, is_comment};
use crate::term::{Notation, Sort, Term, glyph};

/// A schema fits on a page, so this spares the matcher from deep terms.
const LONGEST_LINE: usize = 2000;
const MOST_PREMISES: usize = 200;

const INVARIANT: &str = "invariant";

pub struct RuleParser<'a> {
    pub source: &'a Source,
    pub notation: &'a Notation,
    pub metavariables: Metavariables,
}

impl NameResolver for &RuleParser<'_> {
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)> {
        let (meta, length) = self.metavariables.read(text)?;
        self.notation.includes(sort, meta.sort).then(|| (Term::meta(meta), length))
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

impl Book {
    pub fn parse(source: &Source, notation: &Notation) -> Result<Book, Diagnostic> {
        let mut parser = RuleParser { source, notation, metavariables: Metavariables::default() };
        let lines = source.lines().map(|line| source.trim(line));
        let lines: Vec<_> = lines.filter(|&line| !is_comment(source.slice(line))).collect();
        let (mut rules, mut invariants) = (Vec::<Schema>::new(), Vec::new());
        for paragraph in lines.split(|line| line.len() == 0) {
            match paragraph {
                [] => {}
                [heading, rest @ ..] if source.slice(*heading) == "metavariables" => {
                    rest.iter().try_for_each(|&line| parser.declaration(line))?;
                }
                [heading, conditions @ ..] if word(source.slice(*heading)) == INVARIANT => {
                    invariants.push(parser.invariant(*heading, conditions)?);
                }
                _ => add_rule(&mut rules, parser.rule(paragraph)?)?,
            }
        }
        if rules.is_empty() {
            return Err(error(Span::default(), "this file holds no rule"));
        }
        let table = notation.function_table.as_ref();
        let table = table.and_then(|table| {
            let spellings = [table.name.into(), glyph::spell(table.name, true)];
            spellings.iter().find_map(|name| parser.metavariables.read(name))
        });
        let function_table = table.map(|(meta, _)| meta.family);
        Ok(Book { rules, invariants, function_table, ..Book::default() })
    }
}

impl RuleParser<'_> {
    /// `u, v : Value`
    fn declaration(&mut self, line: Span) -> Result<(), Diagnostic> {
        let parts = self.source.slice(line).rsplit_once(':');
        let (bases, sort) = parts.ok_or_else(|| {
            error(line, "expected metavariables and their sort, as in `u, v : Value`")
        })?;
        let sort = (self.notation.sort_named(sort.trim()))
            .ok_or_else(|| error(line, format!("this language has no sort {}", quote(sort))))?;
        for base in bases.split(',').map(str::trim) {
            if base.is_empty() || !self.metavariables.declare(base, sort) {
                return Err(error(line, "each metavariable needs a name of its own"));
            }
        }
        Ok(())
    }

    /// `invariant JUDGMENT`, and then its side conditions.
    fn invariant(&self, heading: Span, lines: &[Span]) -> Result<Schema, Diagnostic> {
        if lines.is_empty() || lines.len() > MOST_PREMISES {
            return Err(error(heading, "a few side conditions must follow this line"));
        }
        let judgment = Span::new(heading.start() + INVARIANT.len(), heading.end());
        let conditions = lines.iter().map(|&line| self.premise(line, &[Sort::CONDITION]));
        let conditions = conditions.collect::<Result<_, _>>()?;
        let conclusion = self.formula(judgment, &[Sort::JUDGMENT])?;
        Ok(Schema::unnamed("the root", conditions, conclusion, judgment))
    }

    pub fn rule(&self, lines: &[Span]) -> Result<Schema, Diagnostic> {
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
        let conclusion =
            *lines.get(at + 1).ok_or_else(|| error(bar, "this rule has no conclusion"))?;
        self.refuse_tags(conclusion)?;
        let sorts = match self.notation.signature() {
            Some(_) => &[Sort::JUDGMENT, Sort::CONDITION, Sort::BOOL][..],
            None => &[Sort::JUDGMENT, Sort::CONDITION],
        };
        let premises = lines[..at].iter().map(|&line| self.premise(line, sorts));
        Ok(Schema {
            name: name.to_owned(),
            premises: premises.collect::<Result<_, _>>()?,
            conclusion: self.formula(conclusion, &[Sort::JUDGMENT])?,
            name_span: Span::new(end - name.len(), end),
            conclusion_span: conclusion,
            lists: Vec::new(),
            meaning: self.meaning(&lines[at + 2..])?,
            aliases: tags.aliases,
            only: tags.only,
        })
    }

    /// Whether `line` is a judgment or a side condition, perhaps after a word such as `if`.
    fn is_formula(&self, line: Span) -> bool {
        let first = word(self.source.slice(line));
        let skipped =
            if ["if", "where", "when", "provided"].contains(&first) { first.len() } else { 0 };
        let rest = self.source.trim(Span::new(line.start() + skipped, line.end()));
        self.notation.signature().is_some()
            && self.formula(rest, &[Sort::JUDGMENT, Sort::CONDITION]).is_ok()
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
        let (formula, Tags { only, aliases, is_quiet, cannot_fail, failure }) = self.tags(line)?;
        if !aliases.is_empty() {
            return Err(error(line, "`[also NAME]` stands after the rule's name"));
        }
        let text = self.source.slice(formula);
        let tokens = ["∀", "i", "∈", "1", "..", "n", "•"];
        let body = tokens.into_iter().try_fold(text, |rest, token| {
            let mut spellings = glyph::declared_spellings(token);
            spellings.extend(if token == "•" { &[".", ":", ","][..] } else { &[] });
            spellings.into_iter().find_map(|spelling| rest.trim_start().strip_prefix(spelling))
        });
        let span =
            Span::new(formula.end() - body.unwrap_or(text).trim_start().len(), formula.end());
        let formula = self.formula(span, sorts)?;
        let written = text.to_owned();
        Ok(Premise {
            formula,
            written,
            span,
            for_all: body.is_some(),
            is_quiet,
            cannot_fail,
            failure,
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
        let mut names = self;
        let mut reader = Reader::new(self.notation, None, self.source.slice(line), &mut names);
        let mut readings = sorts.iter().map(|&sort| reader.whole_readings(sort));
        match readings.find(|readings| !readings.is_empty()).as_deref() {
            Some([first, second, ..]) if self.notation.signature().is_some() => {
                Err(unreadable::ambiguity(line, first, second))
            }
            Some([formula, ..]) if formula.has_hole() => {
                Err(error(line, "a rule cannot hold a hole")
                    .with_help("write a metavariable that stands nowhere else"))
            }
            Some([formula, ..]) => Ok(formula.clone()),
            _ => {
                let (notation, metavariables) = (self.notation, &self.metavariables);
                Err(unreadable::explain(
                    self.source,
                    line,
                    reader.failure(),
                    notation,
                    metavariables,
                ))
            }
        }
    }
}
