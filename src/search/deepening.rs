//! The answers to one question, also where a plain search would never come back.
//!
//! A rule such as transitivity may at first not be used at all, then not within itself, and so on. If
//! a search for a given judgment passes a limit anyway, it is repeated with a bound on all rules.

use super::attempt::{Answer, Goal};
use super::failure::Reason;
use super::frame::{Context, Control, Marks};
use super::pattern::Terms;
use super::solver::{Bound, Search};
use crate::runtime::Stop;
use crate::runtime::stop::{Cause, Limit};
use crate::source::Span;
use crate::term::Symbol;

/// The goals that deepening may take, besides some times those of its first round.
const DEEPENING_GOALS: u64 = 1_000_000;
const ROUNDS_OF_GRACE: u64 = 30;
const GREATEST_BOUND: u32 = 500;

pub struct Question<'r> {
    goal: Goal<'r>,
    context: Context,
    /// The search's state when it was asked.
    marks: Marks,
    most_goals: u64,
    has_begun: bool,
    /// Whether it may be searched again with a bound on all rules.
    may_bound_all: bool,
    /// The rules that it was looping through before that.
    looping: Option<Vec<Symbol>>,
    goals_before: u64,
}

impl<'r> Search<'r, '_> {
    pub fn question(
        &mut self,
        goal: Goal<'r>,
        wanted: Terms,
        span: Span,
        may_bound_all: bool,
    ) -> Question<'r> {
        (self.wanted, self.bound) = (wanted, Bound { counts_all: false, most: 0 });
        self.matcher.delayed.clear();
        Question {
            context: Context {
                span: goal.span().unwrap_or(span),
                bounded_rules: 0,
                is_converting: false,
            },
            goal,
            marks: self.marks(),
            most_goals: self.most_goals,
            has_begun: false,
            may_bound_all,
            looping: None,
            goals_before: self.goals,
        }
    }

    /// The next answer, which after deepening may be an earlier one again. If there is none,
    /// `failure` says why.
    pub fn next_answer(&mut self, question: &mut Question<'r>) -> Option<Answer> {
        let mut control = match std::mem::replace(&mut question.has_begun, true) {
            true => Control::Backtrack,
            false => self.start(question),
        };
        loop {
            if let Some(answer) = self.run(control) {
                return Some(answer);
            }
            if !self.deepen(question) {
                self.blame_deepening(question);
                return None;
            }
            control = self.start(question);
        }
    }

    /// Lets the next question have as many goals as `question` had.
    pub fn close(&mut self, question: Question) {
        self.most_goals = question.most_goals;
    }

    fn start(&mut self, question: &Question<'r>) -> Control<'r> {
        self.choices.clear();
        (self.failure, self.retraction, self.cutoffs) = (None, None, 0);
        self.go_back_to(question.marks);
        if !self.table.is_empty() {
            self.table = Default::default();
        }
        self.proof = Default::default();
        self.call(question.goal.clone(), question.context, None)
    }

    /// Sets the bound for another round, if one could find more.
    fn deepen(&mut self, question: &mut Question<'r>) -> bool {
        let is_final = self.failure.as_ref().is_some_and(|failure| failure.is_final);
        if self.effects > question.marks.effects {
            return false;
        }
        if is_final
            && question.may_bound_all
            && !self.bound.counts_all
            && self.has_looped()
            && self.bound.most == 0
        {
            question.looping = Some(self.looping_rules());
            self.bound = Bound { counts_all: true, most: 1 };
            self.most_goals = self.goals + DEEPENING_GOALS;
            return true;
        }
        if is_final || self.cutoffs == 0 || self.bound.most == GREATEST_BOUND {
            return false;
        }
        if self.bound.most == 0 {
            let budget = DEEPENING_GOALS + ROUNDS_OF_GRACE * (self.goals - question.goals_before);
            self.most_goals = self.most_goals.min(self.goals + budget);
        }
        self.bound.most += 1;
        true
    }

    /// Whether the search has ended at a limit that only too long a search passes.
    pub fn has_looped(&self) -> bool {
        let Some(Reason::Halted(stop)) = self.failure.as_ref().map(|it| &it.reason) else {
            return false;
        };
        matches!(
            stop.cause,
            Cause::Limit(
                Limit::OpenPremises(_)
                    | Limit::Steps(_)
                    | Limit::Search
                    | Limit::Choices(_)
                    | Limit::Fuel(_)
            )
        )
    }

    /// If the bound may have hidden an answer, the failure is that the search does not end.
    fn blame_deepening(&mut self, question: &mut Question<'r>) {
        let is_final = self.failure.as_ref().is_some_and(|failure| failure.is_final);
        let gave_up =
            if is_final { self.has_looped() && self.bound.most > 0 } else { self.cutoffs > 0 };
        let Some(failure) = self.failure.as_ref().filter(|_| gave_up) else { return };
        let rules = question.looping.take().unwrap_or_else(|| self.cut_off.clone());
        let Some(root) = failure.frame.and_askers().last().map(|root| root.call.frame()) else {
            return;
        };
        self.recent = rules.into();
        self.set_failure(root, Reason::Halted(Stop::limit(Limit::Search)), 0, true);
    }

    /// The rules that the search was going through when it stopped, the most frequent first.
    pub fn looping_rules(&self) -> Vec<Symbol> {
        const LOOKED_AT: usize = 200;
        const MOST_NAMED: usize = 4;
        let frames = self.failure.iter().flat_map(|failure| failure.frame.and_askers());
        let open = Vec::from_iter(
            frames.filter_map(|it| Some(it.attempts.first()?.rule.name)).take(LOOKED_AT),
        );
        let all = if open.len() == LOOKED_AT { open } else { Vec::from(self.recent.clone()) };
        let mut rules = all.clone();
        rules.sort_by_key(|rule| {
            (std::cmp::Reverse(all.iter().filter(|it| *it == rule).count()), *rule)
        });
        rules.dedup();
        rules.truncate(MOST_NAMED);
        rules
    }
}
