//! Reading a `.rules` file. Its paragraphs are declarations of metavariables, invariants or rules.

use super::schema::{Book, Premise, Schema};
use super::tags::{self, Tags, error};
use crate::source::typography::stray_in_notation;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Source, Span};
use crate::term::literal::{continues_word, word};
use crate::term::read::{NameResolver, Reader, is_comment};
use crate::term::{Meta, Notation, Sort, Term, glyph, meta};

/// A schema fits on a page, so this spares the matcher from deep terms.
const LONGEST_LINE: usize = 2000;
const MOST_PREMISES: usize = 200;

const INVARIANT: &str = "invariant";

struct Metavariables<'a> {
    notation: &'a Notation,
    /// Each base, its ASCII spelling and its sort.
    declared: Vec<(String, String, Sort)>,
}

/// The primes that tell the metavariables of one base apart.
const PRIMES: usize = 4;

impl NameResolver for Metavariables<'_> {
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)> {
        self.declared.iter().enumerate().find_map(|(number, (base, ascii, own))| {
            let rest = text.strip_prefix(base).or_else(|| text.strip_prefix(ascii))?;
            let (index, primes, rest) = meta::decoration(rest);
            if rest.starts_with(continues_word) || primes >= PRIMES {
                return None;
            }
            let family = number * PRIMES + primes;
            let term =
                Term::meta(Meta { base: base.as_str().into(), primes, index, sort: *own, family });
            self.notation.admits(sort, &term).then_some((term, text.len() - rest.len()))
        })
    }
}

struct Parser<'a> {
    source: &'a Source,
    metavariables: Metavariables<'a>,
}

impl Book {
    pub fn parse(source: &Source, notation: &Notation) -> Result<Book, Diagnostic> {
        let mut parser =
            Parser { source, metavariables: Metavariables { notation, declared: Vec::new() } };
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
                _ => {
                    let rule = parser.rule(paragraph)?;
                    let is_taken =
                        |name: &&str| rules.iter().any(|earlier| earlier.is_called(name));
                    if let Some(name) = rule.names().find(is_taken) {
                        let message = format!("there are two rules called {}", quote(name));
                        return Err(error(paragraph[0], message));
                    }
                    rules.push(rule);
                }
            }
        }
        if rules.is_empty() {
            return Err(error(Span::default(), "this file holds no rule"));
        }
        let function_table = notation.function_table.as_ref().and_then(|function_table| {
            let is_table =
                |(_, ascii, _): &(_, String, _)| *ascii == glyph::spell(function_table.name, true);
            parser.metavariables.declared.iter().position(is_table)
        });
        Ok(Book { rules, invariants, function_table: function_table.map(|number| number * PRIMES) })
    }
}

impl Parser<'_> {
    /// `u, v : Value`
    fn declaration(&mut self, line: Span) -> Result<(), Diagnostic> {
        let parts = self.source.slice(line).rsplit_once(':');
        let (bases, sort) = parts.ok_or_else(|| {
            error(line, "expected metavariables and their sort, as in `u, v : Value`")
        })?;
        let sort = (self.metavariables.notation.sort_named(sort.trim()))
            .ok_or_else(|| error(line, format!("this language has no sort {}", quote(sort))))?;
        for base in bases.split(',').map(str::trim) {
            if base.is_empty()
                || self.metavariables.declared.iter().any(|(known, ..)| known == base)
            {
                return Err(error(line, "each metavariable needs a name of its own"));
            }
            self.metavariables.declared.push((
                base.to_owned(),
                glyph::spell(base, true).into(),
                sort,
            ));
        }
        Ok(())
    }

    /// `invariant JUDGMENT`, and then its side conditions.
    fn invariant(&mut self, heading: Span, lines: &[Span]) -> Result<Schema, Diagnostic> {
        if lines.is_empty() || lines.len() > MOST_PREMISES {
            return Err(error(heading, "a few side conditions must follow this line"));
        }
        let judgment = Span::new(heading.start() + INVARIANT.len(), heading.end());
        let conditions = lines.iter().map(|&line| self.premise(line, &[Sort::CONDITION]));
        Ok(Schema {
            name: "the root".into(),
            premises: conditions.collect::<Result<_, _>>()?,
            conclusion: self.formula(judgment, &[Sort::JUDGMENT])?,
            meaning: String::new(),
            aliases: Vec::new(),
            only: Vec::new(),
        })
    }

    fn rule(&mut self, lines: &[Span]) -> Result<Schema, Diagnostic> {
        let at = lines.iter().position(|&line| self.is_bar(line)).filter(|&at| at < MOST_PREMISES);
        let at = at.ok_or_else(|| {
            error(lines[0], "a rule needs a line with its name, as in `--- Name`")
        })?;
        let (bar, tags) = self.tags(lines[at])?;
        let name = self.source.slice(bar).trim_start_matches(['─', '-']).trim();
        if name.is_empty() || word(name) != name {
            return Err(tags::unknown(self.source, bar).unwrap_or_else(|| {
                error(bar, "expected the rule's name, one word, after the line")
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
        let sorts = [Sort::JUDGMENT, Sort::CONDITION];
        let premises = lines[..at].iter().map(|&line| self.premise(line, &sorts));
        Ok(Schema {
            name: name.to_owned(),
            premises: premises.collect::<Result<_, _>>()?,
            conclusion: self.formula(conclusion, &[Sort::JUDGMENT])?,
            meaning: self.meaning(&lines[at + 2..])?,
            aliases: tags.aliases,
            only: tags.only,
        })
    }

    fn is_bar(&self, line: Span) -> bool {
        ["───", "---"].iter().any(|bar| self.source.slice(line).starts_with(bar))
    }

    /// The sentences below a rule. A tag or a second rule among them would be lost.
    fn meaning(&self, lines: &[Span]) -> Result<String, Diagnostic> {
        for &line in lines {
            self.refuse_tags(line)?;
            if self.is_bar(line) {
                return Err(error(line, "this rule runs into the one before it")
                    .with_help("put an empty line between two rules"));
            }
        }
        Ok(Vec::from_iter(lines.iter().map(|&line| self.source.slice(line))).join(" "))
    }

    fn premise(&mut self, line: Span, sorts: &[Sort]) -> Result<Premise, Diagnostic> {
        let (formula, Tags { only, aliases, is_quiet, cannot_fail, failure }) = self.tags(line)?;
        if !aliases.is_empty() {
            return Err(error(line, "`[also NAME]` stands after the rule's name"));
        }
        let text = self.source.slice(formula);
        let tokens = ["∀", "i", "∈", "1", "..", "n", "•"];
        let body = tokens.into_iter().try_fold(text, |rest, token| {
            glyph::spellings(token)
                .into_iter()
                .find_map(|spelling| rest.trim_start().strip_prefix(spelling))
        });
        let formula = Span::new(formula.end() - body.unwrap_or(text).len(), formula.end());
        let formula = self.formula(formula, sorts)?;
        let written = text.to_owned();
        Ok(Premise {
            formula,
            written,
            for_all: body.is_some(),
            is_quiet,
            cannot_fail,
            failure,
            only,
        })
    }

    fn tags(&self, line: Span) -> Result<(Span, Tags), Diagnostic> {
        Tags::split(self.source, line, &self.metavariables.notation.editions)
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

    fn formula(&mut self, line: Span, sorts: &[Sort]) -> Result<Term, Diagnostic> {
        if line.len() > LONGEST_LINE {
            return Err(error(line, "this line is too long for a rule"));
        }
        let mut reader = Reader::new(
            self.metavariables.notation,
            None,
            self.source.slice(line),
            &mut self.metavariables,
        );
        let formula = sorts.iter().find_map(|&sort| reader.whole(sort)).ok_or_else(|| {
            let failure = reader.failure();
            let place = Span::new(line.start() + failure.at, line.end());
            let stray = stray_in_notation(self.source.slice(line), line.start());
            stray
                .or_else(|| tags::unknown(self.source, line))
                .unwrap_or_else(|| error(place, failure.message))
        })?;
        if formula.has_hole() { Err(error(line, "a rule cannot hold a hole")) } else { Ok(formula) }
    }
}
