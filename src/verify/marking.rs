//! Marking a written derivation as a tutor would: one slip is one error, although it makes both
//! its own step and the step below it fail.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::conditions;
use super::deadline::Deadline;
use super::layout::words::TAB;
use super::mistake::{self, Mistake, StepTerms};
use super::proof::{By, Condition, Line, ParsedProof, Style};
use super::verification::Verification;
use crate::book::Schema;
use crate::book::matcher::{Effect, Matcher, Mismatch};
use crate::source::{Diagnostic, Severity, Span};
use crate::term::Term;
use crate::term::print::brief_with;

pub struct StepChecker<'a> {
    pub written: &'a ParsedProof<'a>,
    pub matcher: Matcher<'a>,
    pub deadline: Deadline,
}

/// A step that is wrong by a fault of its own.
pub struct WrongStep<'a> {
    /// The rule that it names, or comes closest to.
    pub rule: &'a str,
    pub code: &'static str,
    /// The place of its error.
    pub span: Option<Span>,
}

impl<'a> StepChecker<'a> {
    /// Checks every step, and lists the holes. Also gives the wrong steps, by their indices.
    pub fn mark(&self) -> (Verification, BTreeMap<usize, WrongStep<'a>>) {
        let steps = (0..self.written.lines.len()).take_while(|_| !self.deadline.has_passed());
        let as_written = |index| Some((index, self.check(index, &self.as_written(index))?));
        let suspects: BTreeMap<usize, Mistake> = steps.clone().filter_map(as_written).collect();
        let mut wrong = suspects.clone();
        for (&index, mistake) in suspects.iter().take_while(|_| !self.deadline.has_passed()) {
            let excused = self.consequential_step(index, mistake, &suspects);
            // However the blame is shared out, the last wrong step is never excused.
            if let Some(excused) = excused.filter(|_| wrong.contains_key(&index) && wrong.len() > 1)
            {
                wrong.remove(&excused);
            }
        }
        let in_time = wrong.iter().take_while(|_| !self.deadline.has_passed());
        let mut errors =
            Vec::from_iter(in_time.map(|(&step, it)| (Some(step), self.explain(step, it))));
        if let Some(((_, first), line)) = errors.first_mut().zip(self.written.stray_tab) {
            let note = format!(
                "line {line} is indented with a tab, which counts as {TAB} spaces, and other lines with spaces"
            );
            *first = first.clone().with_note(note);
        }
        let is_on_a_right_step =
            |it: &&Condition| it.step.is_none_or(|step| !suspects.contains_key(&step));
        let conditions = self.written.conditions.iter().take_while(|_| !self.deadline.has_passed());
        let mut reported = HashSet::new();
        let false_one = |it: &Condition| {
            Some((it.step, self.false_condition(it).filter(|_| reported.insert(it.span))?))
        };
        errors.extend(conditions.filter(is_on_a_right_step).filter_map(false_one));
        let blame = |(step, error): &(Option<usize>, Diagnostic)| {
            Some((
                (*step)?,
                WrongStep {
                    rule: self.step((*step)?).rule,
                    code: error.0.code,
                    span: error.span(),
                },
            ))
        };
        let wrong_steps = errors.iter().filter_map(blame).collect();
        let mut mistakes = Vec::from_iter(errors.into_iter().map(|(_, error)| error));
        mistakes.extend(self.cycles());
        mistakes.extend(self.written.roots.iter().filter_map(|&root| self.broken_invariant(root)));
        let open_goals: BTreeMap<_, _> = steps.flat_map(|index| self.open_goals(index)).collect();
        let verification = Verification {
            kinds: vec![self.matcher.rule_set.rule_file.kind],
            steps: self.written.lines.iter().filter(|line| line.by != By::Remark).count(),
            mistakes,
            open_goals: open_goals.into_values().collect(),
        };
        (verification, wrong_steps)
    }

    /// What each step reads and writes, for the steps that do either.
    pub fn effects(&self) -> HashMap<usize, Vec<Effect>> {
        let effects = |index| (index, self.step(index).effects(&self.matcher));
        (0..self.written.lines.len()).map(effects).filter(|(_, own)| !own.is_empty()).collect()
    }

    fn above(&self, index: usize) -> Vec<usize> {
        self.written.above(index)
    }

    /// Step `index`, with the closest rule if it names none.
    fn step(&self, index: usize) -> StepTerms<'a> {
        let step = self.as_written(index);
        let is_unnamed = self.written.lines[index].by == By::AnyRule;
        let closest = is_unnamed.then(|| step.closest_rule(&self.matcher)).flatten();
        StepTerms { rule: closest.map_or(step.rule, |schema| &schema.name), ..step }
    }

    fn as_written(&self, index: usize) -> StepTerms<'a> {
        let lines = &self.written.lines;
        let rule = if let By::Rule(name) = lines[index].by { name } else { "" };
        let premises = lines[index].above().map(|it| lines[it].conclusion.clone()).collect();
        StepTerms { rule, conclusion: lines[index].conclusion.clone(), premises }
    }

    fn check(&self, index: usize, step: &StepTerms) -> Option<Mistake> {
        match (self.written.lines[index].by, step.premises.as_slice()) {
            (By::Rule(_), _) => step.check(&self.matcher),
            (By::AnyRule, _) => match step.closest_rule(&self.matcher) {
                Some(Schema { name, .. }) => {
                    StepTerms { rule: name, ..step.clone() }.check(&self.matcher)
                }
                None => Some(Mistake::NoRule),
            },
            (By::Citation(_), [cited]) if cited.agrees(&step.conclusion) => None,
            (By::Citation(_), [cited]) => Some(Mistake::Citation { expected: cited.clone() }),
            (By::Citation(_), _) => Some(Mistake::CitationWithPremises),
            (By::Hole | By::Unreadable | By::Remark, _) => None,
        }
    }

    fn false_condition(&self, condition: &Condition) -> Option<Diagnostic> {
        let is_known =
            |&step: &usize| matches!(self.written.lines[step].by, By::Rule(_) | By::AnyRule);
        let step = condition.step.filter(is_known).map(|step| self.step(step));
        conditions::check(condition, step.as_ref(), &self.matcher)
    }

    fn broken_invariant(&self, root: usize) -> Option<Diagnostic> {
        let Line { conclusion, span, .. } = &self.written.lines[root];
        self.matcher.book.invariants.iter().find_map(|invariant| {
            let mismatch = self.matcher.match_step(invariant, conclusion, &[]).mismatch?;
            let Mismatch::Condition { index, written } = mismatch else { return None };
            let needed = format!("a root needs {}", brief_with(&written, 90, &self.written.names));
            let new = |message| Diagnostic::new(Severity::Proof, "proof::invariant", message);
            Some(match &invariant.premise(index).failure {
                Some(failure) => new(failure.clone()).at(*span, "").with_note(needed),
                None => new(needed).at(*span, ""),
            })
        })
    }

    /// The step that is wrong only because of another: this one, or a premise of it.
    fn consequential_step(
        &self,
        index: usize,
        mistake: &Mistake,
        suspects: &BTreeMap<usize, Mistake>,
    ) -> Option<usize> {
        let (mut step, above) = (self.step(index), self.above(index));
        let mut is_corrected = false;
        for (premise, written) in above.iter().zip(&mut step.premises) {
            if let Some(
                Mistake::Citation { expected }
                | Mistake::Mismatch(Mismatch::Conclusion { expected }),
            ) = suspects.get(premise)
            {
                (*written, is_corrected) = (merged(expected, written), true);
            }
        }
        let corrects = |premise: &usize| {
            self.check(
                *premise,
                &StepTerms { conclusion: step.conclusion.clone(), ..self.step(*premise) },
            )
            .is_none()
        };
        let cites_a_slip = matches!(mistake, Mistake::Citation { .. })
            && suspects.contains_key(&above[0])
            && corrects(&above[0]);
        if cites_a_slip || is_corrected && self.check(index, &step).is_none() {
            return Some(index);
        }
        let Mistake::Mismatch(Mismatch::Premise { position, expected }) = mistake else {
            return None;
        };
        let premise = self.step(above[*position]);
        let as_asked = StepTerms { conclusion: merged(expected, &premise.conclusion), ..premise };
        self.check(above[*position], &as_asked).is_none().then_some(above[*position])
    }

    fn explain(&self, index: usize, mistake: &Mistake) -> Diagnostic {
        let spans: Vec<_> =
            self.above(index).into_iter().map(|premise| self.written.lines[premise].span).collect();
        let (line, step) = (&self.written.lines[index], self.step(index));
        let error = step.explain(mistake, &self.matcher, &self.written.names, line.span, &spans);
        let hint = match (line.style, spans.len()) {
            (Style::Indented, 0) => {
                "premises stand below their conclusion, and further to the right"
            }
            (Style::Indented, _) => "the premises of one step are indented alike",
            (Style::Numbered, _) => "cite each premise by its number, as in `by Plus 1, 2`",
            (Style::Drawn, _) => "each premise stands directly over the line",
        };
        let is_count = matches!(mistake, Mistake::Mismatch(Mismatch::Count { .. }));
        let hint = Some(hint).filter(|_| is_count && error.help().is_none());
        error.with_optional_help(hint)
    }

    /// The holes of step `index`, and what its missing premises must show, by their lines.
    fn open_goals(&self, index: usize) -> Vec<(usize, Diagnostic)> {
        let (lines, line) = (&self.written.lines, &self.written.lines[index]);
        let goal = |index: usize, what: &str, term: &Term| {
            let judgment = if term.is_hole() {
                String::new()
            } else {
                format!(" {}", brief_with(term, 160, &self.written.names))
            };
            (index, mistake::open_goal(lines[index].span, format!("{what}{judgment}")))
        };
        let own = match line.by {
            // The step below lists it, with what it must show.
            By::Hole if line.conclusion.is_hole() => None,
            By::Hole if line.conclusion.has_hole() => {
                Some(goal(index, "the rule and the result of", &line.conclusion))
            }
            By::Hole => Some(goal(index, "the rule for", &line.conclusion)),
            By::Rule(_) | By::AnyRule | By::Citation(_) if line.conclusion.has_hole() => {
                Some(goal(index, "the result of", &line.conclusion))
            }
            _ => None,
        };
        let is_missing = |index: &usize| lines[*index].is_missing();
        let mut goals = Vec::from_iter(own);
        if self.written.premises(index).any(|premise| is_missing(&premise)) {
            let step = self.step(index);
            let asked = step.schema(&self.matcher).map(|schema| {
                self.matcher.match_step(schema, &step.conclusion, &step.premises).goals
            });
            for (position, premise) in
                self.above(index).into_iter().enumerate().filter(|(_, premise)| is_missing(premise))
            {
                let asked = asked.as_ref().and_then(|asked| {
                    asked.get(asked.binary_search_by_key(&position, |goal| goal.0).ok()?)
                });
                goals.push(asked.map_or_else(
                    || goal(premise, "a derivation", &Term::hole()),
                    |(_, term)| goal(premise, "a derivation of", term),
                ));
            }
        }
        if is_missing(&index) && line.is_top {
            goals.push(goal(index, "a derivation", &Term::hole()));
        }
        goals
    }

    /// One error for each group of steps that rest on each other.
    fn cycles(&self) -> Vec<Diagnostic> {
        let lines = &self.written.lines;
        // Only a step that others can cite can be its own premise.
        if !lines.iter().flat_map(Line::above).any(|step| lines[step].is_top) {
            return Vec::new();
        }
        let edges = lines
            .iter()
            .enumerate()
            .flat_map(|(step, line)| line.above().map(move |it| (step as u32, it as u32)));
        let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges));
        let citing = components.into_iter().filter_map(|component| {
            let steps = BTreeSet::from_iter(component.into_iter().map(|step| step.index()));
            let cites_one = |step: &usize| {
                lines[*step].above().any(|it| lines[it].is_top && steps.contains(&it))
            };
            steps.iter().copied().find(cites_one)
        });
        let error = |index: usize| {
            let message = "circular citation: this sub-derivation is needed to derive itself";
            Diagnostic::new(Severity::Proof, "proof::cycle", message).at(lines[index].span, "")
        };
        citing.map(error).collect()
    }
}

/// `expected`, with the parts that it leaves open taken from `written`.
fn merged(expected: &Term, written: &Term) -> Term {
    match (
        expected.is_open(),
        expected.form() == written.form() && expected.parts().len() == written.parts().len(),
    ) {
        (false, _) => expected.clone(),
        (true, true) if expected.form().is_some() => expected.with_parts(
            expected
                .parts()
                .iter()
                .zip(written.parts())
                .map(|(expected, written)| merged(expected, written))
                .collect(),
        ),
        _ => written.clone(),
    }
}
