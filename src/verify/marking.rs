//! Marking a written derivation as a tutor would: one slip is one error, although it makes both
//! its own step and the step below it fail.

use std::collections::{BTreeMap, HashMap};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::mistake::{self, Mistake, StepTerms};
use super::outline::TAB;
use super::steps::{Condition, Justification, Line, ParsedProof};
use super::verification::Verification;
use crate::book::matcher::{Effect, Matcher, Mismatch};
use crate::source::{Diagnostic, Severity};
use crate::term::Term;
use crate::term::print::brief_with;

pub struct StepChecker<'a> {
    pub written: &'a ParsedProof<'a>,
    pub matcher: Matcher<'a>,
}

impl<'a> StepChecker<'a> {
    /// Checks every step, and lists the holes.
    pub fn mark(&self) -> Verification {
        let steps = 0..self.written.lines.len();
        let as_written = |index| Some((index, self.check(index, &self.step(index))?));
        let suspects: BTreeMap<usize, Mistake> = steps.clone().filter_map(as_written).collect();
        let mut wrong = suspects.clone();
        for (&index, mistake) in &suspects {
            let excused = self.consequential_step(index, mistake, &suspects);
            // However the blame is shared out, the last wrong step is never excused.
            if let Some(excused) = excused.filter(|_| wrong.contains_key(&index) && wrong.len() > 1)
            {
                wrong.remove(&excused);
            }
        }
        let mut mistakes: Vec<_> =
            wrong.iter().map(|(&index, mistake)| self.explain(index, mistake)).collect();
        if let Some((first, line)) = mistakes.first_mut().zip(self.written.stray_tab) {
            let note = format!(
                "line {line} is indented with a tab, which counts as {TAB} spaces, and other lines with spaces"
            );
            *first = first.clone().with_note(note);
        }
        let on_a_right_step = |condition: &&Condition| !suspects.contains_key(&condition.step);
        let conditions = self.written.conditions.iter().filter(on_a_right_step);
        mistakes.extend(conditions.filter_map(|condition| self.foreign_condition(condition)));
        mistakes.extend(self.cycles());
        mistakes.extend(self.written.roots.iter().filter_map(|&root| self.broken_invariant(root)));
        let open_goals: BTreeMap<_, _> = steps.flat_map(|index| self.open_goals(index)).collect();
        Verification {
            kinds: vec![self.matcher.rule_set.rule_file.kind],
            steps: self.written.lines.len(),
            mistakes,
            open_goals: open_goals.into_values().collect(),
        }
    }

    /// What each step reads and writes, for the steps that do either.
    pub fn effects(&self) -> HashMap<usize, Vec<Effect>> {
        let effects = |index| (index, self.step(index).effects(&self.matcher));
        (0..self.written.lines.len()).map(effects).filter(|(_, own)| !own.is_empty()).collect()
    }

    fn above(&self, index: usize) -> Vec<usize> {
        self.written.above(index)
    }

    fn step(&self, index: usize) -> StepTerms<'a> {
        let lines = &self.written.lines;
        let rule = if let Justification::Rule(name) = lines[index].by { name } else { "" };
        let premises = self
            .above(index)
            .into_iter()
            .map(|premise| lines[premise].conclusion.clone())
            .collect();
        StepTerms { rule, conclusion: lines[index].conclusion.clone(), premises }
    }

    fn check(&self, index: usize, step: &StepTerms) -> Option<Mistake> {
        match (self.written.lines[index].by, step.premises.as_slice()) {
            (Justification::Rule(_), _) => step.check(&self.matcher),
            (Justification::Citation(_), [cited]) if cited.agrees(&step.conclusion) => None,
            (Justification::Citation(_), [cited]) => {
                Some(Mistake::Citation { expected: cited.clone() })
            }
            (Justification::Citation(_), _) => Some(Mistake::CitationWithPremises),
            (Justification::Hole | Justification::Unreadable, _) => None,
        }
    }

    /// The error for a written side condition that is not one of those that its step needs.
    fn foreign_condition(
        &self,
        &Condition { step, ref formula, span }: &Condition,
    ) -> Option<Diagnostic> {
        let is_open =
            matches!(self.written.lines[step].by, Justification::Hole | Justification::Unreadable);
        let step = self.step(step);
        let needed = match step.schema(&self.matcher) {
            Some(schema) => self.matcher.conditions(schema, &step.conclusion, &step.premises),
            None => Vec::new(),
        };
        if is_open || step.conclusion.has_hole() || needed.iter().any(|own| own.agrees(formula)) {
            return None;
        }
        let message = "wrong side condition: the step does not need this, or it is false";
        let error = Diagnostic::new(Severity::Proof, "proof::side-condition", message).at(span, "");
        let alike = needed.iter().find(|own| own.form() == formula.form());
        Some(
            alike
                .map(|own| mistake::describe_difference(own, formula))
                .into_iter()
                .fold(error, Diagnostic::with_note),
        )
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
        self.step(index).explain(
            mistake,
            &self.matcher,
            &self.written.names,
            self.written.lines[index].span,
            &spans,
        )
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
            Justification::Hole if line.conclusion.is_hole() => None,
            Justification::Hole if line.conclusion.has_hole() => {
                Some(goal(index, "the rule and the result of", &line.conclusion))
            }
            Justification::Hole => Some(goal(index, "the rule for", &line.conclusion)),
            Justification::Rule(_) | Justification::Citation(_) if line.conclusion.has_hole() => {
                Some(goal(index, "the result of", &line.conclusion))
            }
            _ => None,
        };
        let is_missing = |index: &usize| {
            lines[*index].by == Justification::Hole && lines[*index].conclusion.is_hole()
        };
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
        if is_missing(&index) && line.is_root {
            goals.push(goal(index, "a derivation", &Term::hole()));
        }
        goals
    }

    fn cycles(&self) -> Vec<Diagnostic> {
        let lines = &self.written.lines;
        let trees: Vec<_> = (0..lines.len()).filter(|&index| lines[index].is_root).collect();
        let tree = |step: usize| trees.partition_point(|&first| first <= step) as u32;
        let citation =
            |(index, line): (usize, &Line)| Some((tree(index), tree(line.cited()?), index));
        let graph = DiGraph::<(), usize>::from_edges(lines.iter().enumerate().filter_map(citation));
        let circular = kosaraju_scc(&graph).into_iter().filter_map(|mut component| {
            component.sort_unstable();
            let mut onward =
                graph.neighbors(component[0]).filter(|next| component.binary_search(next).is_ok());
            graph.find_edge(component[0], onward.next()?)
        });
        let error = |index: usize| {
            let message = "circular citation: this sub-derivation is needed to derive itself";
            Diagnostic::new(Severity::Proof, "proof::cycle", message).at(lines[index].span, "")
        };
        circular.map(|edge| error(graph[edge])).collect()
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
