//! Rules such as coercion, which are tried on an answer only after its asker has failed with it.

use std::cell::RefCell;
use std::rc::Rc;

use super::attempt::{Answer, Attempt, State};
use super::failure::Reason;
use super::frame::{Alternative, Call, Context, Control, Conversions, Frame, StoredAnswer};
use super::pattern::Terms;
use super::rule::Rule;
use super::solver::Search;
use crate::term::Term;

/// A conversion such as `t` to `option t` never comes to an end, so the chains are cut off here.
const MOST_CONVERTED: usize = 1000;
const MOST_GROWTH: u32 = 100;

/// Which results a conversion is told to give.
#[derive(Clone, Copy)]
enum Target {
    Any,
    /// Those that the asking attempt with this position wants.
    Asker(usize),
}

impl<'r> Search<'r, '_> {
    pub fn offer_conversions(&mut self, call: &Rc<Call<'r>>, answer: &Answer) {
        let first = StoredAnswer {
            answer: answer.clone(),
            assignments: Rc::default(),
            progress: self.progress,
        };
        let conversions =
            Conversions { answers: Rc::new(RefCell::new(vec![first])), marks: self.marks() };
        self.push_choice(Alternative::Conversions(call.clone(), conversions, 0));
    }

    /// Lets later conversions start from `answer`, which one has made.
    pub fn add_converted(&mut self, Conversions { answers, marks }: &Conversions, answer: &Answer) {
        // A failure after a conversion has got no further than one without it.
        self.progress = marks.progress;
        let width =
            |answer: &Answer| answer.results.iter().map(Term::width).fold(0, u32::saturating_add);
        let mut answers = answers.borrow_mut();
        let widest = width(&answers[0].answer).saturating_mul(2).saturating_add(MOST_GROWTH);
        if answers.len() < MOST_CONVERTED && self.matcher.delayed.len() == marks.delayed {
            answers.extend(
                self.stored(answer, marks.trail, true).filter(|it| width(&it.answer) <= widest),
            );
        }
    }

    /// Tries the conversion with the number `next`. They are counted answer by answer.
    pub fn convert(
        &mut self,
        call: Rc<Call<'r>>,
        conversions: Conversions,
        next: usize,
    ) -> Control<'r> {
        let askers = call.asker.as_ref().map_or(1, |asker| asker.attempts.len());
        let targets = |rule: &'r Rule| {
            let told = (0..if rule.has_open_result { askers } else { 0 }).map(Target::Asker);
            told.chain([Target::Any]).map(move |target| (rule, target))
        };
        let tasks = Vec::from_iter(call.goal.judgment.conversions.iter().flat_map(targets));
        let Some(source) = conversions.answers.borrow().get(next / tasks.len()).cloned() else {
            return Control::Backtrack;
        };
        self.push_choice(Alternative::Conversions(call.clone(), conversions.clone(), next + 1));
        self.matcher.unknowns.assign(&source.assignments);
        let (rule, target) = tasks[next % tasks.len()];
        let wanted = match target {
            _ if !self.is_within_bound(rule, call.context) => return Control::Backtrack,
            Target::Any => None,
            Target::Asker(at) if let Some(wanted) = self.wanted_by(&call, at) => Some(wanted),
            Target::Asker(_) => return Control::Backtrack,
        };
        let attempt = Attempt {
            state: State::Starting(wanted),
            converted: Some(source.answer.into()),
            ..Attempt::new(rule)
        };
        let context = Context { is_converting: true, ..call.context };
        let frame = Frame {
            attempts: vec![attempt],
            context,
            conversions: Some(conversions),
            ..call.frame()
        };
        match self.count_goal(&frame) {
            Ok(()) => Control::Resume(frame),
            Err(limit) => self.stop(frame, Reason::Halted(limit)),
        }
    }

    /// The results that the asking attempt at `position` has in its premise.
    fn wanted_by(&mut self, call: &Call, position: usize) -> Option<Terms> {
        let Some(asker) = &call.asker else { return Some(self.wanted.clone()) };
        let attempt = &asker.attempts[position];
        let wanted =
            self.matcher.build_all(attempt.premise()?.results(), &mut attempt.bindings.clone());
        wanted.ok()
    }
}
