//! The steps of an outline, as terms in a tree.

use std::collections::{HashMap, HashSet};

use super::definitions::{DefinedNames, Definitions, Undefined};
use super::outline::{BY, Part, error, evaluates, has_turnstile, names_a_rule};
use crate::book::matcher::{Matcher, Mismatch};
use crate::book::{Book, Kind, RuleSet};
use crate::derivation::siblings;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::literal::{hyphenated_word, word};
use crate::term::read::{ReadFailure, Reader, is_comment};
use crate::term::{Sort, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Justification<'a> {
    Rule(&'a str),
    /// The sub-derivation whose first step has this index.
    Citation(usize),
    Hole,
    /// The line is reported already.
    Unreadable,
}

pub struct Line<'a> {
    pub span: Span,
    pub conclusion: Term,
    pub by: Justification<'a>,
    /// The position in the book of the rule that it names, under whichever name.
    pub rule: Option<usize>,
    /// Whether it is no premise of another step.
    pub is_root: bool,
    end: usize,
}

/// A side condition that is written among the premises of a step.
pub struct Condition {
    pub step: usize,
    pub formula: Term,
    pub span: Span,
}

pub struct ParsedProof<'a> {
    pub lines: Vec<Line<'a>>,
    /// The steps that are no premises, and that no step cites.
    pub roots: Vec<usize>,
    /// The first step of each sub-derivation, in order.
    pub sections: Vec<usize>,
    pub conditions: Vec<Condition>,
    /// The number of a line that is indented with a tab, if others are indented with spaces.
    pub stray_tab: Option<usize>,
    /// The table that the `functions` section gives, and the place of its first line.
    pub functions: Option<(Term, Span)>,
    pub names: DefinedNames<'a>,
    pub errors: Vec<Diagnostic>,
}

impl ParsedProof<'_> {
    /// The steps that are indented below step `index`.
    pub fn premises(&self, index: usize) -> impl Iterator<Item = usize> {
        siblings(index + 1, self.lines[index].end, |at| self.lines[at].end)
    }

    /// The steps that step `index` rests on: the one that it cites, and its premises.
    pub fn above(&self, index: usize) -> Vec<usize> {
        self.lines[index].cited().into_iter().chain(self.premises(index)).collect()
    }
}

impl Line<'_> {
    pub fn cited(&self) -> Option<usize> {
        if let Justification::Citation(first) = self.by { Some(first) } else { None }
    }
}

/// `others` are the other editions of the language, for a message about a phrase of theirs.
pub fn read<'a>(
    source: &'a Source,
    part: &'a Part,
    rule_set: &'a RuleSet,
    others: &dyn Fn() -> Vec<RuleSet>,
    undefined: Undefined,
) -> ParsedProof<'a> {
    let mut definitions = Definitions::new(source, &part.definitions, rule_set, undefined);
    let book = rule_set.book();
    let mut sections = HashMap::new();
    for (at, &(name, first)) in part.sections.iter().enumerate() {
        if first == part.sections.get(at + 1).map_or(part.steps.len(), |next| next.1) {
            definitions.errors.push(error(name, "no step follows this line"));
        } else if sections.insert(source.slice(name), first).is_some() {
            let message = format!("there are two sections called {}", quote(source.slice(name)));
            definitions.errors.push(error(name, message));
        }
    }
    let mut firsts: Vec<_> = part.sections.iter().map(|&(_, first)| first).collect();
    firsts.dedup();

    let mut lines = Vec::<Line>::with_capacity(part.steps.len());
    // The steps whose premises may follow, each after its indentation.
    let mut open = Vec::<(usize, usize)>::new();
    let (mut ambiguous, mut conditions, mut heads) = (Vec::new(), Vec::new(), Vec::new());
    for (position, &(indent, span)) in part.steps.iter().enumerate() {
        let (index, begins_section) = (lines.len(), firsts.binary_search(&position).is_ok());
        while let Some((_, finished)) = open.pop_if(|(own, _)| begins_section || *own >= indent) {
            lines[finished].end = index;
        }
        if let Some(&(_, step)) = open.last()
            && let Some(formula) = condition(source, span, &mut definitions)
        {
            conditions.push(Condition { step, formula, span });
            continue;
        }
        let text = source.slice(span);
        if !open.is_empty() && !has_turnstile(text) && !names_a_rule(text) && !text.contains('?') {
            let help = "side conditions need not be written; a step ends in `by` and its rule; a definition stands under `where`";
            definitions
                .errors
                .push(error(span, "this line is no step or side condition").with_help(help));
            continue;
        }
        heads.extend(begins_section.then_some(index));
        open.push((indent, index));
        let (readings, by) = step(source, span, &mut definitions, rule_set, others);
        let conclusion = readings.first().cloned().unwrap_or_else(Term::hole);
        lines.push(Line { span, conclusion, by, rule: None, is_root: open.len() == 1, end: 0 });
        ambiguous.extend((readings.len() > 1).then_some((index, readings)));
    }
    let count = lines.len();
    open.into_iter().for_each(|(_, unfinished)| lines[unfinished].end = count);
    for line in &mut lines {
        let Justification::Rule(name) = line.by else { continue };
        match sections.get(name).and_then(|first| heads.get(firsts.binary_search(first).ok()?)) {
            Some(&head) => line.by = Justification::Citation(head),
            None => line.rule = book.rules.iter().position(|schema| schema.is_called(name)),
        }
    }
    let cited: HashSet<_> = lines.iter().filter_map(Line::cited).collect();
    let is_root = |index: &usize| lines[*index].is_root && !cited.contains(index);
    let roots: Vec<_> = (0..lines.len()).filter(is_root).collect();
    disambiguate(&mut lines, &roots, ambiguous, rule_set, &book);

    let functions = part.functions.as_ref().and_then(|lines| {
        let place = lines.first().copied().unwrap_or(part.span);
        Some((functions(source, lines, place, &mut definitions, rule_set)?, place))
    });
    let (names, errors) = definitions.finish();
    let stray_tab = part.stray_tab.map(|line| source.position(line.start()).line);
    ParsedProof { lines, roots, sections: heads, conditions, functions, names, stray_tab, errors }
}

/// Picks one of the readings of each line that has several. A program of one function, for
/// example, looks like that function.
fn disambiguate(
    lines: &mut [Line],
    roots: &[usize],
    mut ambiguous: Vec<(usize, Vec<Term>)>,
    rule_set: &RuleSet,
    book: &Book,
) {
    let matcher = Matcher { rule_set, book, function_table: None };
    let can_be_premise = |reading: &Term| {
        let mut premises = rule_set.rules(book).flat_map(|schema| &schema.premises);
        premises.any(|premise| premise.formula.form() == reading.form())
    };
    let can_be_concluded = |reading: &Term| {
        rule_set.rules(book).any(|schema| {
            let mismatch = matcher.match_partial_step(schema, reading, &[]).mismatch;
            matches!(mismatch, None | Some(Mismatch::Undecided { .. }))
        })
    };
    // A citation means what its section does, so it comes last.
    ambiguous.sort_by_key(|&(index, _)| lines[index].cited().is_some());
    for (index, readings) in ambiguous {
        let is_meant = |reading: &&Term| match lines[index].by {
            Justification::Rule(name) if let Some(schema) = book.rule(name) => {
                schema.conclusion.form() == reading.form()
            }
            _ if roots.binary_search(&index).is_err() => can_be_premise(reading),
            Justification::Citation(first) => lines[first].conclusion.form() == reading.form(),
            _ => can_be_concluded(reading),
        };
        if let Some(meant) = readings.iter().find(is_meant) {
            lines[index].conclusion = meant.clone();
        }
    }
}

/// The side condition at `span`, with its arguments worked out, if the line is one.
fn condition(source: &Source, span: Span, definitions: &mut Definitions) -> Option<Term> {
    let text = source.slice(span);
    if names_a_rule(text) || text.contains('?') {
        return None;
    }
    let formula = definitions.reader(text).whole(Sort::CONDITION)?;
    Some(definitions.reduce(&formula, span))
}

/// `JUDGMENT  by NAME`, or `?`. Gives each reading of the judgment.
fn step<'a>(
    source: &'a Source,
    span: Span,
    definitions: &mut Definitions,
    rule_set: &RuleSet,
    others: &dyn Fn() -> Vec<RuleSet>,
) -> (Vec<Term>, Justification<'a>) {
    let text = source.slice(span);
    let after_hole = text.strip_prefix('?').map(str::trim_start);
    if after_hole.is_some_and(|rest| rest.is_empty() || is_comment(rest)) {
        return (Vec::new(), Justification::Hole);
    }
    let mut reader = definitions.reader(text);
    let readings = readings_with_rule(&mut reader, text);
    let Some(&(_, name)) = readings.first() else {
        let failure = reader.failure();
        let has_it = |other: &RuleSet| {
            let mut definitions = definitions.in_edition(other);
            !readings_with_rule(&mut definitions.reader(text), text).is_empty()
        };
        // Reading the definitions again is costly, and one such hint is enough.
        let others = if definitions.errors.is_empty() { others() } else { Vec::new() };
        let foreign = others.into_iter().find(has_it).map(|other| {
            format!("{} has this phrase, but {} does not", other.language, rule_set.language)
        });
        match foreign.or_else(|| usual_fix(text, &failure, rule_set).map(str::to_owned)) {
            Some(help) => definitions.report_once(span, &failure, help),
            None => definitions.report_unreadable(span, failure),
        }
        return (Vec::new(), Justification::Unreadable);
    };
    let reported = definitions.errors.len();
    let readings = readings.iter().map(|(term, _)| definitions.reduce(term, span)).collect();
    match name {
        _ if definitions.errors.len() > reported => (readings, Justification::Unreadable),
        "?" => (readings, Justification::Hole),
        _ => (readings, Justification::Rule(name)),
    }
}

/// Each way to read `text` as a judgment, with the name after `by`.
fn readings_with_rule<'t>(reader: &mut Reader, text: &'t str) -> Vec<(Term, &'t str)> {
    let mut readings = Vec::new();
    for reading in reader.readings(Sort::JUDGMENT, 0) {
        let Some(after) = reader.token(&BY, reading.end) else { continue };
        let (name, rest) = rule_name(text[after..].trim_start());
        if name.is_empty() {
            reader.token(&["?"], after);
        } else if reader.is_end(text.len() - rest.len()) {
            readings.push((reading.term, name));
        }
    }
    readings
}

/// The name that begins `text`, and what follows it: a word, a hole, or a number as in `Rule 3.4`.
fn rule_name(text: &str) -> (&str, &str) {
    let is_prefixed = word(text).eq_ignore_ascii_case("rule");
    let number = if is_prefixed { text["rule".len()..].trim_start() } else { text };
    if number.starts_with(|c: char| c.is_ascii_digit()) {
        let rest = number.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        return number.split_at(number.len() - rest.len());
    }
    text.split_at(if text.starts_with('?') { 1 } else { hyphenated_word(text).len() })
}

const END_WITH_RULE: &str = "end each step with `by` and its rule, or with `by ?`";

/// The fix for a step that cannot be read, if it is one of the usual ones.
fn usual_fix(text: &str, failure: &ReadFailure, rule_set: &RuleSet) -> Option<&'static str> {
    let evaluates = evaluates(text);
    match rule_set.rule_file.kind {
        _ if failure.is_too_deep => None,
        // A rule file may write its judgments with any arrows.
        kind if rule_set
            .notation()
            .judgments
            .iter()
            .any(|it| self::evaluates(it) != (kind == Kind::Evaluation)) =>
        {
            (!names_a_rule(text)).then_some(END_WITH_RULE)
        }
        Kind::Typing if evaluates => {
            Some("this is a step of an evaluation, but the `language` line says `typing`")
        }
        Kind::Evaluation
            if !evaluates
                && (text.contains("=>") || text.contains("->") && !text.contains("|->")) =>
        {
            Some("the arrow of an evaluation is `⇓` (`==>`)")
        }
        Kind::Evaluation if !evaluates => Some(
            "an evaluation has `⇓` (`==>`) in each step; for typing, change the `language` line",
        ),
        _ if !names_a_rule(text) => Some(END_WITH_RULE),
        _ if names_a_rule(&text[..failure.at]) => {
            Some("a rule's name is one word, such as `WhileTrue`")
        }
        _ => None,
    }
}

/// The table that the `lines` of a `functions` section give.
fn functions(
    source: &Source,
    lines: &[Span],
    place: Span,
    definitions: &mut Definitions,
    rule_set: &RuleSet,
) -> Option<Term> {
    let Some(function_table) = rule_set.notation().function_table() else {
        definitions.errors.push(error(place, "this language has no `functions` section"));
        return None;
    };
    let (mut entries, mut keys) = (Vec::new(), HashSet::new());
    for &line in lines {
        let mut reader = definitions.reader(source.slice(line));
        let term =
            match reader.whole(function_table.definition.line).ok_or_else(|| reader.failure()) {
                Ok(term) => definitions.reduce(&term, line),
                Err(failure) => {
                    definitions.report_unreadable(line, failure);
                    continue;
                }
            };
        let fault = match function_table.entry_of_line(&term) {
            None => "a line of `functions` cannot hold a hole",
            Some((key, _)) if function_table.is_reserved(&key) => {
                "this function is built in, so `functions` cannot define it"
            }
            Some((key, _)) if !keys.insert(key.fingerprint()) => {
                definitions.errors.push(error(line, "this function is listed twice"));
                continue;
            }
            Some(entry) => {
                entries.push(entry);
                continue;
            }
        };
        definitions.errors.push(wrong_functions(line, fault));
    }
    Some(function_table.of_entries(entries))
}

pub fn wrong_functions(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Proof, "proof::functions", message).at(span, "")
}
