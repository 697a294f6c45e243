//! Checking a derivation that entail has recorded, against the book and against the run.

use std::io;

use super::effects::{self, Effects};
use super::mistake::{self, StepTerms};
use super::verification::Verification;
use crate::derivation::lookup::RuleLookup;
use crate::derivation::{Derivation, Status, Transcript};
use crate::runtime::output::{self, HashingWriter};
use crate::source::{Diagnostic, Severity};
use crate::term::print::{InFull, as_output, brief};
use crate::term::{Direction, Term};

impl Derivation {
    /// Checks each step against the rule book, in time linear in their number. If the program
    /// failed, the step where it did is an open goal. An evaluation must also account for all that
    /// its run read and wrote.
    pub fn verify(&self) -> Verification {
        let book = self.rule_set.book();
        let steps = RuleLookup::new(self, &book);
        let mut verification = Verification { kinds: vec![self.kind()], ..Verification::default() };
        let mut effects = Effects::new();
        for (index, node) in self.nodes.iter().enumerate() {
            verification.steps += usize::from(node.status != Status::Cites);
            match node.status {
                Status::Cites | Status::Unfinished => {}
                Status::Holds => {
                    let step = self.step(&steps, index);
                    let explain = |mistake| {
                        step.explain(&mistake, &steps.matcher, &InFull, self.span(index), &[])
                    };
                    verification.mistakes.extend(step.check(&steps.matcher).map(explain));
                    let own = step.effects(&steps.matcher);
                    effects.extend((!own.is_empty()).then_some((index, own)));
                }
                Status::Fails(_) | Status::Underivable | Status::Stopped => {
                    let goal = brief(&self.conclusion(index), 160);
                    verification.open_goals.push(mistake::open_goal(self.span(index), goal));
                    verification.mistakes.extend(self.unfounded_failure(&steps, index));
                }
            }
        }
        if let Some(transcript) = self.transcript.as_ref().filter(|_| !self.nodes.is_empty()) {
            verification.mistakes.extend(self.wrong_input(transcript, &effects));
            verification.mistakes.extend(self.wrong_output(transcript, &effects));
        }
        verification
    }

    fn step(&self, steps: &RuleLookup, index: usize) -> StepTerms<'static> {
        let rule = self.rule_name(index).unwrap_or_default();
        StepTerms { rule, conclusion: self.conclusion(index), premises: steps.premises(index) }
    }

    /// A step that is said to fail at a side condition is wrong if the book has none there. In a
    /// run, the condition must not be true either; typing also marks those that it cannot judge.
    fn unfounded_failure(&self, steps: &RuleLookup, index: usize) -> Option<Diagnostic> {
        let Status::Fails(number) = self.nodes[index].status else { return None };
        let step = self.step(steps, index);
        let is_founded = step.schema(&steps.matcher).is_some_and(|schema| {
            let mut premises = self.rule_set.premises(schema);
            let rule_match =
                steps.matcher.match_partial_step(schema, &step.conclusion, &step.premises);
            premises.any(|(own, premise)| own == number && !premise.is_judgment())
                && !(self.transcript.is_some() && rule_match.has_decided(number))
        });
        let message = format!("{} has no side condition {number} that fails here", step.rule);
        let error = Diagnostic::new(Severity::Proof, "proof::side-condition", message);
        (!is_founded).then(|| error.at(self.span(index), ""))
    }

    fn effects_in_order<'e>(
        &'e self,
        direction: Direction,
        effects: &'e Effects,
    ) -> impl Iterator<Item = (usize, &'e Term)> {
        let above = |index| self.premises(index).collect();
        self.roots()
            .flat_map(move |root| effects::in_order(root, direction, effects, above, |_| true))
    }

    fn wrong_input(&self, transcript: &Transcript, effects: &Effects) -> Option<Diagnostic> {
        let (reads, mut words) =
            (self.effects_in_order(Direction::Input, effects), transcript.words_read.iter());
        if let Some((step, error)) = effects::first_wrong_read(reads, &mut words) {
            return Some(error.at(self.span(step), ""));
        }
        // A step that fails may have read one word.
        let message = "the run read more than its derivation says";
        (words.len() > usize::from(!self.is_complete()))
            .then(|| Diagnostic::new(Severity::Proof, "proof::input", message).at(self.span(0), ""))
    }

    fn wrong_output(&self, transcript: &Transcript, effects: &Effects) -> Option<Diagnostic> {
        let mut derived = HashingWriter::new(io::sink());
        for (_, term) in self.effects_in_order(Direction::Output, effects) {
            output::write_line(&mut derived, &as_output(term)?).ok()?;
        }
        // A limit can end a run in the middle of a line.
        let agrees =
            derived.hash() == transcript.output_hash || self.failure() == Some(Severity::Limit);
        let message = "the run did not write what its derivation says";
        (!agrees).then(|| {
            Diagnostic::new(Severity::Proof, "proof::output", message).at(self.span(0), "")
        })
    }
}
