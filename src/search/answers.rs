//! What happens to the answer of a goal: it is passed on once, and kept if it may be asked again.

use std::rc::Rc;

use super::attempt::{Answer, Goal};
use super::failure::Reason;
use super::frame::{Alternative, Call, Control, Conversions, StoredAnswer};
use super::matching::Obstacle;
use super::pattern::Terms;
use super::solver::{Search, answer_all};
use super::unknowns::Resolver;
use crate::term::{Fingerprint, Term};

const MOST_TABLED: usize = 200_000;
/// A goal that takes fewer goals than this to derive is not worth a place in the table.
const CHEAP: u64 = 4;
const MOST_ASSIGNMENTS: usize = 1000;

fn key(goal: &Goal) -> Fingerprint {
    let first = Fingerprint::of(goal.judgment.number.into());
    // A derivation has the places of its phrases, so it serves no equal phrase elsewhere.
    goal.givens.iter().fold(first, |key, given| key.then(given.fingerprint_with_place()))
}

impl<'r> Search<'r, '_> {
    /// Hands `answer` to the rules that asked for it, unless they have had the same before.
    pub fn deliver(
        &mut self,
        mut call: Rc<Call<'r>>,
        answer: Answer,
        conversions: Option<Conversions>,
    ) -> Control<'r> {
        let is_first = !call.has_answered.replace(true);
        if is_first {
            // A rule that failed within the goal did no harm.
            self.failure.take_if(|failure| failure.goals > call.goals);
        }
        let is_only = conversions.is_none() && self.close_if_last(&call, &answer) && is_first;
        let converts = !call.goal.judgment.conversions.is_empty();
        if (converts || !is_only) && !self.is_new(&call, &answer) {
            return Control::Backtrack;
        }
        match conversions {
            Some(conversions) => self.add_converted(&conversions, &answer),
            None if converts => self.offer_conversions(&call, &answer),
            None => {}
        }
        let own = Rc::get_mut(&mut call).and_then(|call| call.asker.take());
        let Some(mut asker) = own.or_else(|| call.asker.clone()) else {
            return self.finish(&call, answer);
        };
        answer_all(&mut asker, &answer);
        Control::Resume(asker)
    }

    /// Gives whether the goal of `call` can have no answer after this one.
    fn close_if_last(&mut self, call: &Call<'r>, answer: &Answer) -> bool {
        let own = call.choices + usize::from(call.is_watched.get());
        let is_unchanged =
            call.goal.is_closed() || self.matcher.unknowns.mark() == call.marks.trail;
        if (answer.results.is_empty() || call.goal.judgment.form.is_shared())
            && is_unchanged
            && self.matcher.delayed.len() == call.marks.delayed
        {
            // Another derivation could give nothing different, or is not wanted.
            self.choices.truncate(own);
        }
        let is_last = self.choices.len() == own;
        if call.is_watched.get() {
            self.store(call, answer);
        }
        if is_last && call.is_watched.replace(false) {
            self.choices.pop();
            self.add_to_table(call);
        }
        is_last
    }

    fn is_new(&self, call: &Call, answer: &Answer) -> bool {
        let unknowns = &self.matcher.unknowns;
        // The unknowns that the derivation has made are alike if they stand in the same places.
        let mut count = 0;
        let mut resolver = Resolver::new(|number| {
            count += 1;
            (number >= call.unknowns).then(|| Term::variable(u32::MAX - count))
        });
        let changed = if call.goal.is_closed() { unknowns.mark() } else { call.marks.trail };
        let older = unknowns.assigned(changed, unknowns.mark()).filter(|it| it.0 < call.unknowns);
        let older = older.flat_map(|(number, value)| [Term::int(number.into()), value]);
        let delayed = self.matcher.delayed[call.marks.delayed..].iter();
        let delayed = delayed.map(|it| Term::apply(it.form, it.arguments.clone()));
        let key = (answer.results.iter().cloned().chain(older).chain(delayed))
            .fold(Fingerprint::default(), |key, term| {
                key.then(resolver.resolve(unknowns, &term).fingerprint())
            });
        call.answers.borrow_mut().get_or_insert_default().delivered.insert(key)
    }

    /// `answer` in a form that can be used again after the unknowns have gone back to `trail`.
    pub fn stored(
        &self,
        answer: &Answer,
        trail: usize,
        keeps_assignments: bool,
    ) -> Option<StoredAnswer> {
        let unknowns = &self.matcher.unknowns;
        let results: Terms = answer.results.iter().map(|result| unknowns.resolve(result)).collect();
        let from = if keeps_assignments { trail } else { unknowns.mark() };
        let is_storable =
            !results.iter().any(Term::is_open) && unknowns.mark() - from <= MOST_ASSIGNMENTS;
        is_storable.then(|| StoredAnswer {
            answer: Answer { results, step: answer.step },
            assignments: unknowns.assigned(from, unknowns.mark()).collect(),
            progress: self.progress,
        })
    }

    fn store(&self, call: &Call, answer: &Answer) {
        let is_plain = call.goal.is_closed() && self.matcher.delayed.len() == call.marks.delayed;
        let mut answers = call.answers.borrow_mut();
        let answers = answers.get_or_insert_default();
        // The steps of a recorded answer may hold unknowns, whose values must come back with it.
        match is_plain
            .then(|| self.stored(answer, call.marks.trail, self.matcher.is_recording))
            .flatten()
        {
            Some(new)
                if answers.stored.iter().any(|it| it.answer.results == new.answer.results) => {}
            Some(new) => answers.stored.push(StoredAnswer {
                progress: new.progress.saturating_sub(call.marks.progress),
                ..new
            }),
            None => answers.cannot_be_stored = true,
        }
    }

    /// Keeps the answers of a call that has given them all.
    pub fn add_to_table(&mut self, call: &Call) {
        let mut answers = call.answers.borrow_mut();
        let answers = answers.get_or_insert_default();
        let is_repeatable = (self.effects, self.cutoffs) == (call.marks.effects, call.cutoffs);
        if is_repeatable
            && call.goal.is_closed()
            && !answers.cannot_be_stored
            && (self.goals >= call.goals + CHEAP || call.goal.judgment.form.is_shared())
        {
            if self.table.len() >= MOST_TABLED {
                self.table.clear();
            }
            self.table.insert(key(&call.goal), std::mem::take(&mut answers.stored).into());
        }
    }

    pub fn tabled(&self, goal: &Goal) -> Option<Rc<[StoredAnswer]>> {
        // A failure is worked out again if none is on record, so that it can be explained.
        let answers = (!self.table.is_empty()).then(|| self.table.get(&key(goal))).flatten();
        answers.filter(|answers| !answers.is_empty() || self.failure.is_some()).cloned()
    }

    /// Gives the answer at `position` of a table, and leaves the later ones as a choice.
    pub fn replay(
        &mut self,
        call: Rc<Call<'r>>,
        answers: Rc<[StoredAnswer]>,
        position: usize,
    ) -> Control<'r> {
        let Some(StoredAnswer { answer, assignments, progress }) = answers.get(position).cloned()
        else {
            return Control::Backtrack;
        };
        if position + 1 < answers.len() {
            self.push_choice(Alternative::Answers(call.clone(), answers, position + 1));
        }
        self.matcher.unknowns.assign(&assignments);
        self.progress += progress;
        Control::Deliver(call, answer, None)
    }

    /// Compares an answer of the root with what was asked for.
    fn finish(&mut self, root: &Rc<Call<'r>>, answer: Answer) -> Control<'r> {
        let wanted = self.wanted.clone();
        if wanted
            .iter()
            .zip(&answer.results)
            .any(|(own, result)| self.matcher.unify(own, result).is_err())
        {
            self.progress += 1;
            self.fail(root.frame(), Reason::Unwanted(answer));
            return Control::Backtrack;
        }
        self.matcher.unknowns.choose_literals(&root.goal.givens);
        match self.matcher.settle() {
            Ok(()) if let Some(retraction) = self.retraction => {
                self.stop(root.frame(), Reason::Retraction(retraction))
            }
            Ok(()) => Control::Succeed(answer),
            Err((_, Obstacle::Halts(halt))) => self.stop(root.frame(), Reason::Halted(halt)),
            Err((delayed, _)) => {
                self.fail(root.frame(), Reason::Delayed(delayed));
                Control::Backtrack
            }
        }
    }
}
