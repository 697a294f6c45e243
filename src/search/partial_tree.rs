//! As much of a derivation as a failed search had found.

use super::attempt::{Attempt, State};
use super::failure::{Failure, Reason};
use super::frame::Frame;
use super::matching::written;
use super::proof::{Proof, Step, StepId};
use crate::derivation::Status;
use crate::runtime::stop::Cause;
use crate::term::Term;

/// The premise that `attempt` is at, with the values that it has.
pub fn instance(attempt: &Attempt) -> Option<Term> {
    let premise = attempt.premise()?;
    Some(Term::apply(premise.form, written(&premise.parts, &mut attempt.bindings.clone())))
}

impl Proof {
    /// Adds the steps that `failure` has left open, and gives their root.
    pub fn add_partial_tree(&mut self, failure: &Failure) -> StepId {
        let innermost = self.add_failing_step(failure);
        let askers = failure.frame.and_askers().skip(1);
        askers.fold(innermost, |inner, frame| {
            self.add_open_step(frame, Status::Unfinished, Some(inner))
        })
    }

    fn add_open_step(&mut self, frame: &Frame, status: Status, last: Option<StepId>) -> StepId {
        let attempt = frame.attempts.first().filter(|attempt| attempt.progress() > 0);
        self.add(Step {
            rule: attempt.map(|attempt| attempt.rule.id),
            status,
            conclusion: frame.goal.question(),
            span: frame.context.span,
            premises: attempt
                .into_iter()
                .flat_map(|it| it.steps.iter().copied())
                .chain(last)
                .collect(),
        })
    }

    fn add_underivable(
        &mut self,
        conclusion: Term,
        frame: &Frame,
        given: Option<StepId>,
    ) -> StepId {
        let (span, premises) = (frame.context.span, Vec::from_iter(given));
        self.add(Step { rule: None, status: Status::Underivable, conclusion, span, premises })
    }

    fn add_failing_step(&mut self, Failure { frame, reason, .. }: &Failure) -> StepId {
        let attempt = frame.attempts.first();
        let condition = attempt.and_then(Attempt::premise).filter(|premise| !premise.is_judgment());
        let (status, last) = match (reason, condition, attempt) {
            (Reason::Halted(stop), ..) if matches!(stop.cause, Cause::Limit(_)) => {
                (Status::Stopped, None)
            }
            (Reason::False(_) | Reason::Halted(_), Some(condition), _) => {
                (Status::Fails(condition.id), None)
            }
            (
                Reason::False(_),
                _,
                Some(attempt @ Attempt { state: State::Answered(answer), .. }),
            ) => {
                let wanted = instance(attempt).unwrap_or_else(Term::hole);
                (Status::Unfinished, Some(self.add_underivable(wanted, frame, Some(answer.step))))
            }
            (Reason::Underivable(goal), ..) => {
                (Status::Unfinished, Some(self.add_underivable(goal.question(), frame, None)))
            }
            (Reason::Unwanted(answer), ..) => (Status::Underivable, Some(answer.step)),
            _ => (Status::Underivable, None),
        };
        self.add_open_step(frame, status, last)
    }
}
