//! The search for a derivation: depth first, in the order of the book, on stacks of its own.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;

use smallvec::smallvec;

use super::attempt::{Answer, Attempt, Goal, Request, State};
use super::failure::{Failure, Reason, Retraction};
use super::frame::{Alternative, Call, Choice, Context, Control, Frame, Marks, StoredAnswer};
use super::matching::{Cause, Matcher, Mode, Obstacle};
use super::pattern::Terms;
use super::proof::{Proof, Step, StepId};
use super::rule::{Rule, Tail};
use crate::book::Kind;
use crate::derivation::Status;
use crate::runtime::machine::Evaluator;
use crate::runtime::stop::Limit;
use crate::runtime::{FastMap, Halt, Stop};
use crate::term::print::as_output;
use crate::term::{Fingerprint, Sort, Symbol, Term, live_terms};

/// A search stops before its terms, or the choices that it has left, take some gigabytes.
const MOST_TERMS: usize = 16_000_000;
const MOST_CHOICES: usize = 1_000_000;
const RECENT_RULES: usize = 64;
/// How many waiting rules are looked through for one that filters the results in the same way.
const TAIL_FILTERS: usize = 4;

/// Which rules a deepening search counts, and how many of them may stand within one another.
#[derive(Clone, Copy)]
pub struct Bound {
    pub counts_all: bool,
    pub most: u32,
}

impl Bound {
    pub fn counts(self, rule: &Rule) -> bool {
        self.counts_all || rule.is_unguided
    }
}

pub struct Search<'r, 'm> {
    pub matcher: Matcher<'r, 'm>,
    pub choices: Vec<Choice<'r>>,
    pub proof: Proof,
    /// All the answers of goals without unknowns that were asked while a choice was left.
    pub table: FastMap<Fingerprint, Rc<[StoredAnswer]>>,
    /// The one that got furthest.
    pub failure: Option<Box<Failure<'r>>>,
    /// What the root's results must be.
    pub wanted: Terms,
    pub may_guess_programs: bool,
    pub retraction: Option<Retraction>,
    /// Whether it is looking for a second result, and so may take back what it has written.
    pub is_exploring: bool,
    pub bound: Bound,
    /// The rules that the bound has kept from being tried, and how often it has done so.
    pub cut_off: Vec<Symbol>,
    pub cutoffs: u64,
    /// The rules that last asked for a premise.
    pub recent: VecDeque<Symbol>,
    pub goals: u64,
    pub most_goals: u64,
    /// The steps that earlier searches have recorded for the same run.
    pub recorded: usize,
    pub effects: u64,
    pub progress: usize,
}

impl<'r, 'm> Search<'r, 'm> {
    pub fn new(matcher: Matcher<'r, 'm>) -> Self {
        Self {
            matcher,
            choices: Vec::new(),
            proof: Proof::default(),
            table: FastMap::default(),
            failure: None,
            wanted: Terms::new(),
            may_guess_programs: false,
            retraction: None,
            is_exploring: false,
            bound: Bound { counts_all: false, most: 0 },
            cut_off: Vec::new(),
            cutoffs: 0,
            recent: VecDeque::new(),
            goals: 0,
            most_goals: u64::MAX,
            recorded: 0,
            effects: 0,
            progress: 0,
        }
    }

    /// Goes on from `control` to the next answer of the root. If there is none, `failure` says why.
    pub fn run(&mut self, mut control: Control<'r>) -> Option<Answer> {
        loop {
            control = match control {
                Control::Resume(frame) => self.resume(frame),
                Control::Deliver(call, answer, conversions) => {
                    self.deliver(call, answer, conversions)
                }
                Control::Backtrack => self.backtrack(),
                Control::Succeed(answer) => return Some(answer),
                Control::Fail => return None,
            };
        }
    }

    pub fn marks(&self) -> Marks {
        let (trail, delayed) = (self.matcher.unknowns.mark(), self.matcher.delayed.len());
        Marks { trail, delayed, effects: self.effects, progress: self.progress }
    }

    pub fn push_choice(&mut self, alternative: Alternative<'r>) {
        self.choices.push(Choice { alternative, marks: self.marks() });
    }

    /// Asks for `goal`, on behalf of the attempts of `asker`.
    pub fn call(
        &mut self,
        goal: Goal<'r>,
        context: Context,
        asker: Option<Frame<'r>>,
    ) -> Control<'r> {
        let attempts = asker.iter().flat_map(|asker| &asker.attempts);
        let has_else =
            attempts.filter_map(Attempt::premise).any(|premise| premise.failure.is_some());
        // Without a choice to go back to, no goal is asked a second time after a failure.
        let is_tabled =
            (!self.choices.is_empty() || goal.judgment.form.is_shared()) && goal.is_closed();
        let call = Rc::new(Call {
            depth: asker.as_ref().map_or(0, |asker| asker.call.depth + 1),
            asker,
            goal,
            context,
            choices: self.choices.len(),
            unknowns: self.matcher.unknowns.count(),
            marks: self.marks(),
            goals: self.goals,
            cutoffs: self.cutoffs,
            is_watched: Cell::new(is_tabled || has_else),
            has_answered: Cell::new(false),
            answers: Default::default(),
        });
        if call.is_watched.get() {
            self.push_choice(Alternative::Exhausted(call.clone()));
        }
        match self.tabled(&call.goal) {
            Some(answers) => self.replay(call, answers, 0),
            None => self.enter(call.frame()),
        }
    }

    /// Starts all the rules that can be about the goal of `frame`.
    fn enter(&mut self, mut frame: Frame<'r>) -> Control<'r> {
        if let Err(limit) = self.count_goal(&frame) {
            return self.stop(frame, Reason::Halted(limit));
        }
        let givens = &frame.goal.givens;
        let is_unknown = |subject: &Term| self.matcher.unknowns.sort(subject).is_some();
        if !self.may_guess_programs
            && frame.goal.judgment.is_about_programs
            && givens.last().is_some_and(is_unknown)
        {
            return Control::Resume(frame);
        }
        for rule in frame.goal.judgment.rules_about(givens.last()) {
            let could_apply =
                rule.givens.iter().zip(givens).all(|(own, given)| own.could_match(given));
            if could_apply && self.is_within_bound(rule, frame.context) {
                // Most goals have one rule, and a million of them can be open.
                frame.attempts.reserve_exact(1);
                frame.attempts.push(Attempt::new(rule));
            }
        }
        Control::Resume(frame)
    }

    pub fn count_goal(&mut self, frame: &Frame) -> Result<(), Halt> {
        (self.goals, self.progress) = (self.goals + 1, self.progress + 1);
        let (limits, depth) = (self.matcher.machine.limits, frame.call.depth);
        let recorded =
            if self.matcher.is_recording { self.recorded + self.proof.len() + depth } else { 0 };
        Err(Stop::limit(match () {
            _ if depth > limits.calls => Limit::OpenPremises(limits.calls),
            _ if recorded > limits.steps => Limit::Steps(limits.steps),
            _ if self.goals > self.most_goals => Limit::Search,
            _ if self.choices.len() > MOST_CHOICES => Limit::Choices(MOST_CHOICES),
            _ if !self.matcher.is_recording && live_terms() > MOST_TERMS => {
                Limit::Terms(MOST_TERMS)
            }
            _ => return self.matcher.tick(),
        }))
    }

    pub fn is_within_bound(&mut self, rule: &Rule, context: Context) -> bool {
        let is_within = !self.bound.counts(rule) || context.bounded_rules < self.bound.most;
        if !is_within {
            self.cutoffs += 1;
            self.cut_off.extend((!self.cut_off.contains(&rule.name)).then_some(rule.name));
        }
        is_within
    }

    /// Advances each attempt of `frame` as far as it can go, and then serves the first.
    fn resume(&mut self, mut frame: Frame<'r>) -> Control<'r> {
        let is_alone = frame.attempts.len() == 1;
        let (mut at, mut furthest) = (0, None::<(Attempt, Cause)>);
        while let Some(attempt) = frame.attempts.get_mut(at) {
            self.matcher.mode = if is_alone { Mode::Binding } else { Mode::Waiting };
            let obstacle =
                attempt.advance(&frame.goal, frame.context.span, &mut self.matcher).err();
            self.matcher.mode = Mode::Binding;
            match obstacle {
                Some(Obstacle::Halts(halt)) => {
                    frame.attempts.swap(0, at);
                    return self.stop(frame, Reason::Halted(halt));
                }
                Some(Obstacle::Fails(cause)) if self.is_final(attempt, &cause) && is_alone => {
                    return self.stop(frame, Reason::False(cause));
                }
                Some(Obstacle::Fails(cause)) if !self.is_final(attempt, &cause) => {
                    let failed = frame.attempts.remove(at);
                    if furthest.as_ref().is_none_or(|(best, _)| failed.progress() > best.progress())
                    {
                        furthest = Some((failed, cause));
                    }
                }
                // A rule that only asks for its own goal again is a program that loops.
                None if attempt.begs(&frame.goal)
                    && (!is_alone || attempt.rule.premises.len() > 1) =>
                {
                    frame.attempts.remove(at);
                }
                // An error counts only when the rule's turn has come.
                _ => at += 1,
            }
        }
        if frame.attempts.is_empty() {
            self.fail_with(frame, furthest);
            return Control::Backtrack;
        }
        let request = frame.attempts[0].request().cloned();
        // A false side condition explains more than a rival rule whose first premise has no rule.
        if frame.attempts[0].progress() == 1
            && matches!(request, Some(Request::Derive(_)))
            && furthest.as_ref().is_some_and(|(failed, _)| failed.progress() > 0)
        {
            self.fail_with(frame.with_attempts(Vec::new()), furthest);
        }
        self.set_aside(&mut frame, request.as_ref());
        match request {
            Some(Request::Derive(goal)) => self.ask(frame, goal),
            Some(Request::Choose(set)) => self.choose(frame, set.parts()),
            Some(effect) => self.perform(frame, &effect),
            None if is_alone => self.conclude(frame),
            None => Control::Resume(frame),
        }
    }

    fn is_final(&self, attempt: &Attempt, cause: &Cause) -> bool {
        let has_else = attempt.premise().is_some_and(|premise| premise.failure.is_some());
        self.matcher.book.kind == Kind::Evaluation
            && (has_else || matches!(cause, Cause::DivisionByZero))
    }

    /// Leaves as a choice the attempts that do not share the `request` of the first.
    fn set_aside(&mut self, frame: &mut Frame<'r>, request: Option<&Request<'r>>) {
        let is_shared = |attempt: &Attempt<'r>| request.is_some() && attempt.request() == request;
        let others = Vec::from_iter(frame.attempts.extract_if(1.., |attempt| !is_shared(attempt)));
        if !others.is_empty() {
            self.push_choice(Alternative::Rules(
                frame.with_attempts(others),
                frame.attempts[0].rule.name,
            ));
        }
    }

    fn ask(&mut self, frame: Frame<'r>, goal: Goal<'r>) -> Control<'r> {
        let rule = frame.attempts[0].rule;
        self.recent.truncate(RECENT_RULES);
        self.recent.push_front(rule.name);
        let context = Context {
            span: goal.span().unwrap_or(frame.context.span),
            bounded_rules: frame.context.bounded_rules + u32::from(self.bound.counts(rule)),
            ..frame.context
        };
        if self.matcher.is_recording
            || !goal.judgment.conversions.is_empty()
            || !can_be_dropped(&frame)
        {
            return self.call(goal, context, Some(frame));
        }
        let Frame { mut attempts, call, .. } = frame;
        attempts.clear();
        self.enter(Frame { goal, attempts, context, call, conversions: None })
    }

    /// Goes on with the first of `members`, and leaves the others as choices.
    fn choose(&mut self, frame: Frame<'r>, members: &[Term]) -> Control<'r> {
        for member in members.iter().rev() {
            let mut own = frame.clone();
            answer_all(
                &mut own,
                &Answer { results: smallvec![member.clone()], step: StepId::default() },
            );
            self.push_choice(Alternative::Rules(own, frame.attempts[0].rule.name));
        }
        if members.is_empty() {
            self.fail(frame, Reason::False(Cause::Different));
        }
        Control::Backtrack
    }

    fn perform(&mut self, mut frame: Frame<'r>, effect: &Request) -> Control<'r> {
        if let Some(retraction) = self.retraction {
            return self.stop(frame, Reason::Retraction(retraction));
        }
        if self.is_exploring {
            let Request::Write(written) = effect else { return Control::Backtrack };
            let results = smallvec![written.clone()];
            answer_all(&mut frame, &Answer { results, step: StepId::default() });
            return Control::Resume(frame);
        }
        let (signature, machine) = (self.matcher.book.signature(), &mut self.matcher.machine);
        let Some(premise) = frame.attempts[0].premise().map(|it| it.reference) else {
            return Control::Backtrack;
        };
        let read = match *effect {
            Request::Read(sort) if signature.includes(sort, Sort::NUMERAL) => {
                machine.read_integer(premise)
            }
            Request::Read(sort) if signature.includes(sort, Sort::DECIMAL) => {
                machine.read_double(premise)
            }
            Request::Read(sort) if signature.includes(sort, Sort::BOOL) => {
                machine.read_bool(premise)
            }
            Request::Write(ref term) => {
                let value = as_output(term).ok_or_else(|| Stop::limit(Limit::String));
                value.and_then(|value| machine.write(&value).map(|()| value))
            }
            _ => machine.read_string(premise),
        };
        self.effects += 1;
        match read {
            Ok(value) => answer_all(
                &mut frame,
                &Answer { results: smallvec![Term::value(value)], step: StepId::default() },
            ),
            Err(halt) => return self.stop(frame, Reason::Halted(halt)),
        }
        Control::Resume(frame)
    }

    /// Builds the results of the one attempt of `frame`, all of whose premises hold.
    fn conclude(&mut self, mut frame: Frame<'r>) -> Control<'r> {
        let attempt = &mut frame.attempts[0];
        let results: Terms = match self
            .matcher
            .build_all(&attempt.rule.results, &mut attempt.bindings)
        {
            Ok(results) => with_place_of_subject(results, &frame.goal),
            Err(Obstacle::Halts(halt)) => return self.stop(frame, Reason::Halted(halt)),
            Err(Obstacle::Fails(cause)) if self.is_final(attempt, &cause) => {
                return self.stop(frame, Reason::False(cause));
            }
            Err(obstacle) => {
                let cause =
                    if let Obstacle::Fails(cause) = obstacle { cause } else { Cause::Different };
                self.fail(frame, Reason::False(cause));
                return Control::Backtrack;
            }
        };
        self.progress += attempt.progress();
        let mut step = StepId::default();
        if self.matcher.is_recording {
            let (conclusion, span) = (frame.goal.with_results(&results), frame.context.span);
            let (rule, premises) = (Some(attempt.rule.id), std::mem::take(&mut attempt.steps));
            step = self.proof.add(Step { rule, status: Status::Holds, conclusion, span, premises });
            let most = self.matcher.machine.limits.steps;
            if self.proof.size(step) > most {
                return self.stop(
                    frame.with_attempts(Vec::new()),
                    Reason::Halted(Stop::limit(Limit::Steps(most))),
                );
            }
        }
        Control::Deliver(frame.call, Answer { results, step }, frame.conversions)
    }

    fn fail_with(&mut self, mut frame: Frame<'r>, furthest: Option<(Attempt<'r>, Cause)>) {
        match furthest.filter(|(attempt, _)| attempt.progress() > 0) {
            Some((attempt, cause)) => {
                frame.attempts.push(attempt);
                self.fail(frame, Reason::False(cause))
            }
            None => self.fail(frame, Reason::NoRule),
        }
    }

    /// Notes a failure, unless another has got as far.
    pub fn fail(&mut self, frame: Frame<'r>, reason: Reason<'r>) {
        let progress = self.progress + frame.attempts.first().map_or(0, Attempt::progress);
        if !frame.context.is_converting
            && self.failure.as_ref().is_none_or(|it| it.progress < progress)
        {
            self.set_failure(frame, reason, progress, false);
        }
    }

    /// Ends the search.
    pub fn stop(&mut self, frame: Frame<'r>, reason: Reason<'r>) -> Control<'r> {
        let reason = self.retraction.map_or(reason, Reason::Retraction);
        self.set_failure(frame, reason, self.progress, true);
        Control::Fail
    }

    pub fn set_failure(
        &mut self,
        frame: Frame<'r>,
        reason: Reason<'r>,
        progress: usize,
        is_final: bool,
    ) {
        let (goals, trail, undone) = (self.goals, self.matcher.unknowns.mark(), Vec::new());
        self.failure =
            Some(Box::new(Failure { frame, reason, is_final, progress, goals, trail, undone }));
    }
}

pub fn answer_all(frame: &mut Frame, answer: &Answer) {
    frame.attempts.iter_mut().for_each(|attempt| attempt.state = State::Answered(answer.clone()));
}

/// Whether `frame` would only pass on the answer of its premise, so that it need not wait for it.
fn can_be_dropped(frame: &Frame) -> bool {
    let tail = |frame: &Frame| match &frame.attempts[..] {
        [only] => only.premise()?.tail(),
        _ => None,
    };
    match tail(frame) {
        None => false,
        Some(Tail::Unconditional) => true,
        // A filter can be left out if the answer goes straight through an equal one.
        filter => {
            let unwatched = frame.and_askers().take_while(|it| !it.call.is_watched.get());
            let askers = unwatched.map_while(|it| tail(it.call.asker.as_ref()?));
            askers.take(TAIL_FILTERS).any(|own| Some(own) == filter)
        }
    }
}

/// A step that rewrites a part of a phrase leaves the phrase where it is in the program.
fn with_place_of_subject(mut results: Terms, goal: &Goal) -> Terms {
    let Some((subject, span)) = goal.givens.last().and_then(|it| Some((it, it.span()?))) else {
        return results;
    };
    let is_rewritten =
        |it: &Term| it.span().is_none() && !it.parts().is_empty() && it.form() == subject.form();
    if let Some(at) = results.iter().position(is_rewritten) {
        let placed = results.remove(at).with_span(span);
        results.insert(at, placed);
    }
    results
}
