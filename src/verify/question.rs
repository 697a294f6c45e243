//! What a derivation must answer: a question about a program, or one of an exercise.

use std::collections::HashSet;

use super::layout::error;
use super::mistake::describe_difference;
use super::proof::{By, Line, ParsedProof};
use crate::book::RuleSet;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::{Form, Term};

pub struct Question<'a> {
    /// The program or the exercise.
    pub source: &'a Source,
    /// The answer's root is one of these judgments, with its holes filled.
    pub judgments: Vec<Term>,
    /// The functions that the answer may call.
    pub function_table: Option<Term>,
    /// Whether it asks for all the small steps from this one on.
    pub is_whole_run: bool,
    /// The steps of the exercise, and the one among them that asks this.
    pub given: Option<(&'a ParsedProof<'a>, usize)>,
}

/// How an answer departs from a step that its exercise gives.
pub enum Change {
    /// It leaves out the name of a rule that the exercise asks for.
    Unnamed,
    Other(String),
}

pub fn wrong_subject(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Proof, "proof::subject", message).at(span, "")
}

impl<'a> Question<'a> {
    /// One for each root of one part of an exercise. The error is a root that does not say what
    /// it starts from, so that an answer could choose that.
    pub fn of_exercise(
        source: &'a Source,
        exercise: &'a ParsedProof<'a>,
        rule_set: &RuleSet,
    ) -> Result<Vec<Self>, Diagnostic> {
        // In a run in small steps, a `?` after the only step stands for the rest of the run.
        let is_whole_run = rule_set.borrowed_book().steps().is_some()
            && matches!(exercise.roots[..], [_, rest] if exercise.lines[rest].is_missing());
        let question = |&root: &usize| {
            let Line { conclusion, span, .. } = &exercise.lines[root];
            let inputs = &conclusion.parts()[..conclusion.form().map_or(0, Form::inputs)];
            let mut holes = inputs.iter().flat_map(|input| input.subterms(Term::has_hole));
            if holes.any(|part| *part == Term::unknown()) {
                return Err(error(*span, "this question starts from an environment that is not given")
                    .with_help("define its name under `where`, or write it out with `?` for each value that is asked"));
            }
            let function_table = exercise.functions.as_ref().map(|(table, _)| table.clone());
            Ok(Self {
                source,
                judgments: vec![conclusion.clone()],
                function_table,
                is_whole_run,
                given: Some((exercise, root)),
            })
        };
        exercise
            .roots
            .iter()
            .take(if is_whole_run { 1 } else { usize::MAX })
            .map(question)
            .collect()
    }

    /// How many steps the exercise gives in full.
    pub fn given_steps(&self) -> usize {
        let Some((exercise, root)) = self.given else { return 0 };
        let (mut waiting, mut seen, mut count) = (vec![root], HashSet::new(), 0);
        while let Some(step) = waiting.pop() {
            let line = &exercise.lines[step];
            count += usize::from(
                matches!(line.by, By::Rule(_) | By::AnyRule) && !line.conclusion.has_hole(),
            );
            waiting.extend(line.above().filter(|&above| seen.insert(above)));
        }
        count
    }

    /// The trees of `answer` that conclude what is asked.
    pub fn candidates(&self, answer: &ParsedProof) -> Vec<usize> {
        let concludes_it = |&index: &usize| {
            let line = &answer.lines[index];
            line.is_top && self.judgments.iter().any(|asked| asked.agrees(&line.conclusion))
        };
        (0..answer.lines.len()).filter(concludes_it).collect()
    }

    /// Where it stands, for a message.
    pub fn place(&self) -> String {
        match self.given {
            Some((exercise, root)) => {
                let line = self.source.position(exercise.lines[root].span.start()).line;
                format!("the question on line {line} of {}", self.source.name())
            }
            None => self.source.name().to_owned(),
        }
    }

    /// The error for an answer with the root `found` at `span`, which is about something else.
    pub fn wrong_subject_error(&self, found: &Term, span: Span) -> Diagnostic {
        let alike = self.judgments.iter().find(|asked| asked.form() == found.form());
        let error = wrong_subject(span, format!("this derivation is not about {}", self.place()));
        let differences =
            alike.or(self.judgments.first()).map(|asked| describe_difference(asked, found));
        differences.into_iter().fold(error, Diagnostic::with_note)
    }

    /// The first place in which the tree at `root` changes a step that the exercise gives.
    pub fn first_change(&self, answer: &ParsedProof, root: usize) -> Option<Diagnostic> {
        let ((given, found), change) = self.changes(answer, root).into_iter().next()?;
        let number = self.source.position(self.given?.0.lines[given].span.start()).line;
        let (span, place) =
            (answer.lines[found].span, format!("line {number} of {}", self.source.name()));
        Some(match change {
            Change::Unnamed => {
                wrong_subject(span, format!("{place} asks for the name of this step's rule"))
            }
            Change::Other(note) => {
                wrong_subject(span, format!("this step changes {place}")).with_note(note)
            }
        })
    }

    /// Each step of the exercise that the tree at `root` changes, with its own step there. Either
    /// file may cite a section where the other writes it out.
    pub fn changes(&self, answer: &ParsedProof, root: usize) -> Vec<((usize, usize), Change)> {
        let Some((exercise, asked)) = self.given else { return Vec::new() };
        let (mut waiting, mut seen, mut changes) =
            (vec![(asked, root)], HashSet::new(), Vec::new());
        while let Some(pair @ (given, found)) = waiting.pop() {
            if !seen.insert(pair) {
                continue;
            }
            let (given_line, line) = (&exercise.lines[given], &answer.lines[found]);
            // A root with nothing else given asks for a derivation, in which no rule need be named.
            let is_only_root = given == asked
                && exercise.premises(given).all(|it| exercise.lines[it].is_missing());
            if (given_line.by, line.by) == (By::Hole, By::AnyRule)
                && !given_line.is_missing()
                && !is_only_root
            {
                changes.push((pair, Change::Unnamed));
            }
            if !given_line.conclusion.agrees(&line.conclusion) {
                changes.push((
                    pair,
                    Change::Other(describe_difference(&given_line.conclusion, &line.conclusion)),
                ));
            }
            let next = match (given_line.cited(), line.cited()) {
                (None, None) => same_step(exercise, given, answer, found),
                cited => Ok(vec![(cited.0.unwrap_or(given), cited.1.unwrap_or(found))]),
            };
            match next {
                Ok(pairs) => waiting.extend(pairs.into_iter().rev()),
                Err(change) => changes.push((pair, Change::Other(change))),
            }
        }
        changes
    }
}

/// The pairs of steps to compare next if the answer's step keeps the exercise's, or else what it changes.
fn same_step(
    exercise: &ParsedProof,
    given: usize,
    answer: &ParsedProof,
    found: usize,
) -> Result<Vec<(usize, usize)>, String> {
    let direct = match (exercise.lines[given].by, answer.lines[found].by) {
        (By::Rule(asked), By::Rule(used)) if asked != used => {
            Err(format!("expected the rule {}, found {}", quote(asked), quote(used)))
        }
        (_, By::Rule(_) | By::AnyRule) => paired_premises(exercise, given, answer, found)
            .ok_or_else(|| "a premise that the exercise gives is missing".to_owned()),
        _ => Ok(Vec::new()),
    };
    direct.or_else(|change| {
        let in_answer = restating_premise(answer, found).map(|inner| (given, inner));
        let in_exercise = restating_premise(exercise, given).map(|inner| (inner, found));
        in_answer.or(in_exercise).map(|pair| vec![pair]).ok_or(change)
    })
}

/// The first premise of step `index`, if it says the same. That happens when a statement is derived
/// as a sequence of one, which either file may leave out.
fn restating_premise(written: &ParsedProof, index: usize) -> Option<usize> {
    let conclusion = &written.lines[index].conclusion;
    let says_the_same = |&premise: &usize| {
        !conclusion.has_hole() && written.lines[premise].conclusion == *conclusion
    };
    written.premises(index).next().filter(says_the_same)
}

/// Each premise of the exercise's step with the answer's. Where the exercise lists only some, they
/// are looked for in order.
fn paired_premises(
    exercise: &ParsedProof,
    given: usize,
    answer: &ParsedProof,
    found: usize,
) -> Option<Vec<(usize, usize)>> {
    let mut premises = answer.premises(found);
    if exercise.premises(given).count() == answer.premises(found).count() {
        return Some(exercise.premises(given).zip(premises).collect());
    }
    let conclusion = |premise: usize| &exercise.lines[premise].conclusion;
    let pair = |premise: usize| {
        let is_it = |own: &usize| conclusion(premise).agrees(&answer.lines[*own].conclusion);
        Some((premise, premises.find(is_it)?))
    };
    exercise.premises(given).filter(|&premise| !conclusion(premise).is_hole()).map(pair).collect()
}
