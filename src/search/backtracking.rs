//! Going back to the last choice.

use std::rc::Rc;

use super::attempt::Attempt;
use super::failure::{Reason, Retraction};
use super::frame::{Alternative, Call, Choice, Control, Marks};
use super::solver::Search;
use crate::book::Kind;

impl<'r> Search<'r, '_> {
    pub fn backtrack(&mut self) -> Control<'r> {
        let Some(Choice { alternative, marks }) = self.choices.pop() else { return Control::Fail };
        self.go_back_to(marks);
        if marks.effects < self.effects && !self.is_exploring {
            self.retraction = retraction(&alternative).or(self.retraction);
        }
        match alternative {
            Alternative::Rules(frame, _) => Control::Resume(frame),
            Alternative::Answers(call, answers, next) => self.replay(call, answers, next),
            Alternative::Conversions(call, conversions, next) => {
                self.convert(call, conversions, next)
            }
            Alternative::Exhausted(call) => self.exhausted(&call),
        }
    }

    pub fn go_back_to(&mut self, marks: Marks) {
        if let Some(failure) = &mut self.failure {
            failure.before_undo(&self.matcher.unknowns, marks.trail);
        }
        self.matcher.unknowns.undo(marks.trail);
        self.matcher.delayed.truncate(marks.delayed);
        self.progress = marks.progress;
    }

    /// The goal of `call` has no more answers. If it had none, an `[else …]` words that,
    /// unless a failure within it says more.
    fn exhausted(&mut self, call: &Rc<Call<'r>>) -> Control<'r> {
        self.add_to_table(call);
        let has_else =
            |attempt: &&Attempt| attempt.premise().is_some_and(|it| it.failure.is_some());
        let asker = call
            .asker
            .as_ref()
            .filter(|_| !call.has_answered.get() && self.cutoffs == call.cutoffs);
        let Some((asker, attempt)) =
            asker.and_then(|it| Some((it, it.attempts.iter().find(has_else)?)))
        else {
            return Control::Backtrack;
        };
        let (frame, reason) =
            (asker.with_attempts(vec![attempt.clone()]), Reason::Underivable(call.goal.clone()));
        if self.matcher.book.kind == Kind::Evaluation {
            return self.stop(frame, reason);
        }
        match self.failure.as_ref().filter(|inner| inner.goals > call.goals) {
            Some(inner) if inner.names_its_cause() => {}
            Some(inner) => self.set_failure(frame, reason, inner.progress, false),
            None => self.fail(frame, reason),
        }
        Control::Backtrack
    }
}

fn retraction(alternative: &Alternative) -> Option<Retraction> {
    let (failed, instead, frame) = match alternative {
        Alternative::Rules(frame, first) => (*first, frame.attempts.first()?.rule.name, frame),
        Alternative::Answers(call, ..) | Alternative::Conversions(call, ..) => {
            let (asker, judgment) = (call.asker.as_ref()?, call.goal.judgment);
            let other = judgment.conversions.first().or(judgment.rules.last())?;
            (asker.attempts.first()?.rule.name, other.name, asker)
        }
        Alternative::Exhausted(_) => return None,
    };
    Some(Retraction { failed, instead, span: frame.context.span })
}
