//! The steps of an outline, as terms in a tree.

use std::collections::HashMap;

use super::definitions::{Definitions, Named};
use super::outline::{Part, error, names_a_rule};
use crate::proof::derivation::siblings;
use crate::proof::notation::Sort;
use crate::proof::notation::read::{Reader, Unreadable, is_comment, word};
use crate::proof::{Book, Calculus, Kind, Term};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Source, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum By<'a> {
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
    pub by: By<'a>,
    /// Whether it is no premise of another step.
    pub is_root: bool,
    end: usize,
}

pub struct Written<'a> {
    pub lines: Vec<Line<'a>>,
    /// The first step of each sub-derivation, in order.
    pub sections: Vec<usize>,
    pub global: Option<Term>,
    pub names: Named<'a>,
    pub errors: Vec<Diagnostic>,
}

impl Written<'_> {
    /// The steps that are indented below step `index`.
    pub fn premises(&self, index: usize) -> impl Iterator<Item = usize> {
        siblings(index + 1, self.lines[index].end, |at| self.lines[at].end)
    }
}

pub fn read<'a>(source: &'a Source, part: &Part, calculus: &Calculus, book: &Book) -> Written<'a> {
    let mut definitions =
        Definitions::new(source, &part.definitions, calculus.notation(), calculus.ints);
    let help = "side conditions are computed, so leave them out; a step ends in `by` and its rule; a definition stands under `where`";
    definitions.errors.extend(
        part.conditions.iter().map(|&line| error(line, "this line is not a step").advising(help)),
    );
    let mut sections = HashMap::new();
    for (at, &(name, first)) in part.sections.iter().enumerate() {
        if first == part.sections.get(at + 1).map_or(part.steps.len(), |next| next.1) {
            definitions.errors.push(error(name, "no step follows this line"));
        } else if sections.insert(source.slice(name), first).is_some() {
            definitions.errors.push(error(
                name,
                format!("there are two sections called {}", quote(source.slice(name))),
            ));
        }
    }
    let mut firsts: Vec<_> = part.sections.iter().map(|&(_, first)| first).collect();
    firsts.dedup();

    let (mut lines, mut open) = (Vec::<Line>::with_capacity(part.steps.len()), Vec::<usize>::new());
    for (index, &(indent, span)) in part.steps.iter().enumerate() {
        let begins_section = firsts.binary_search(&index).is_ok();
        while let Some(finished) =
            open.pop_if(|step| begins_section || part.steps[*step].0 >= indent)
        {
            lines[finished].end = index;
        }
        open.push(index);
        let (conclusion, by) = step(source, span, &mut definitions, calculus, book);
        let by = if let By::Rule(name) = by {
            sections.get(name).map_or(by, |&first| By::Citation(first))
        } else {
            by
        };
        lines.push(Line { span, conclusion, by, is_root: open.len() == 1, end: part.steps.len() });
    }

    let global = part
        .functions
        .as_ref()
        .and_then(|lines| functions(source, lines, part.header, &mut definitions, calculus));
    let (names, errors) = definitions.finish();
    Written { lines, sections: firsts, global, names, errors }
}

/// `JUDGMENT  by NAME`, or `?`
fn step<'a>(
    source: &'a Source,
    span: Span,
    definitions: &mut Definitions,
    calculus: &Calculus,
    book: &Book,
) -> (Term, By<'a>) {
    let text = source.slice(span);
    if text
        .strip_prefix('?')
        .map(str::trim_start)
        .is_some_and(|rest| rest.is_empty() || is_comment(rest))
    {
        return (Term::hole(), By::Hole);
    }
    let mut reader = Reader::new(calculus.notation(), text, definitions);
    let mut readings = Vec::new();
    for reading in reader.readings(Sort::JUDGMENT, 0) {
        let Some(after) = reader.token(&["by"], reading.end) else { continue };
        let rest = text[after..].trim_start();
        let name = if rest.starts_with('?') { "?" } else { word(rest) };
        if name.is_empty() {
            reader.token(&["?"], after);
        } else if reader.is_end(text.len() - rest.len() + name.len()) {
            readings.push((reading.term, name));
        }
    }
    let Some(&(_, name)) = readings.first() else {
        let failure = reader.failure();
        match slip(text, &failure, calculus) {
            Some(help) => definitions.report_once(span, &failure, help.into()),
            None => definitions.blame(span, failure),
        }
        return (Term::hole(), By::Unreadable);
    };
    // A program of one function looks like that function. The rule's name tells which is meant.
    let is_meant = |(term, _): &&(Term, _)| {
        let form = term.reduce(calculus.ints).ok().and_then(|term| term.form());
        book.rule(name).is_some_and(|schema| schema.conclusion.form() == form)
    };
    let (term, _) =
        readings.iter().filter(|_| readings.len() > 1).find(is_meant).unwrap_or(&readings[0]);
    let reported = definitions.errors.len();
    let conclusion = definitions.reduce(term, span);
    match name {
        _ if definitions.errors.len() > reported => (conclusion, By::Unreadable),
        "?" => (conclusion, By::Hole),
        _ => (conclusion, By::Rule(name)),
    }
}

/// The fix for a step that cannot be read, if it is one of the usual ones.
fn slip(text: &str, failure: &Unreadable, calculus: &Calculus) -> Option<&'static str> {
    let evaluates = text.contains('⇓') || text.contains("==>");
    match calculus.logic.kind {
        _ if failure.is_too_deep => None,
        Kind::Typing if evaluates => {
            Some("this is a step of an evaluation, but the `language` line says `typing`")
        }
        Kind::Evaluation
            if !evaluates
                && (text.contains("=>") || text.contains("->") && !text.contains("|->")) =>
        {
            Some("write `==>` for `⇓`")
        }
        Kind::Evaluation if !evaluates => Some(
            "an evaluation has `⇓` or `==>` in each step; for typing, change the `language` line",
        ),
        _ if !names_a_rule(text) => Some("end each step with `by` and its rule, or with `by ?`"),
        _ if names_a_rule(&text[..failure.at]) => {
            Some("a rule's name is one word, such as `WhileTrue`")
        }
        _ => None,
    }
}

fn functions(
    source: &Source,
    lines: &[Span],
    header: Span,
    definitions: &mut Definitions,
    calculus: &Calculus,
) -> Option<Term> {
    let Some(global) = &calculus.notation().global else {
        definitions.errors.push(error(
            lines.first().copied().unwrap_or(header),
            "this language has no `functions` section",
        ));
        return None;
    };
    let mut terms = Vec::new();
    for &line in lines {
        let mut reader = Reader::new(calculus.notation(), source.slice(line), definitions);
        match reader.whole(global.line).ok_or_else(|| reader.failure()) {
            Ok(term) => terms.push(definitions.reduce(&term, line)),
            Err(failure) => definitions.blame(line, failure),
        }
    }
    let table = (global.from_lines)(&terms).filter(|table| !table.is_hole());
    if table.is_none() {
        definitions.errors.push(error(
            *lines.last()?,
            "each function stands once under `functions`, and without a hole",
        ));
    }
    table
}
