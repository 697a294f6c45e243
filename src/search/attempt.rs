//! One rule, as far as it has got with one goal.

use super::bindings::Bindings;
use super::matching::{Matcher, Obstacle, Outcome};
use super::pattern::{Register, Terms};
use super::proof::StepId;
use super::rule::{Judgment, Premise, PremiseKind, Rule};
use crate::source::Span;
use crate::term::{Operation, Sort, Term};

/// A judgment whose results are asked for.
#[derive(Clone)]
pub struct Goal<'r> {
    pub judgment: &'r Judgment,
    pub givens: Terms,
}

#[derive(Clone)]
pub struct Answer {
    pub results: Terms,
    pub step: StepId,
}

/// What an attempt needs before it can go on. Those that need the same get it together.
#[derive(Clone, PartialEq)]
pub enum Request<'r> {
    Derive(Goal<'r>),
    Read(Sort),
    Write(Term),
    /// One of these for an unknown, as `t ∈ {int, bool}` asks.
    Choose(Term),
}

#[derive(Clone)]
pub enum State<'r> {
    /// The conclusion is yet to be matched. A conversion may be told what results to give.
    Starting(Option<Terms>),
    Running,
    Waiting(Request<'r>),
    Answered(Answer),
}

#[derive(Clone)]
pub struct Attempt<'r> {
    pub rule: &'r Rule,
    /// The premise that it is at. Under `∀`, the bindings say for which `i`.
    pub next: usize,
    pub bindings: Bindings,
    /// The derivations of the premises so far, if they are recorded.
    pub steps: Vec<StepId>,
    pub state: State<'r>,
    /// What it converts, if it is a conversion.
    pub converted: Option<Box<Answer>>,
}

impl PartialEq for Goal<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.judgment.number == other.judgment.number && self.givens == other.givens
    }
}

impl Goal<'_> {
    pub fn with_results(&self, results: &[Term]) -> Term {
        Term::apply(self.judgment.form, [&self.givens[..], results].concat())
    }

    /// The judgment, with holes for its results.
    pub fn question(&self) -> Term {
        let results = self.judgment.form.slots().count() - self.givens.len();
        self.with_results(&vec![Term::hole(); results])
    }

    /// The place of its subject in the program. A term that a rule has built is where its parts are.
    pub fn span(&self) -> Option<Span> {
        let subject = self.givens.last()?;
        subject.span().or_else(|| subject.parts().iter().filter_map(Term::span).reduce(Span::to))
    }

    pub fn is_closed(&self) -> bool {
        !self.givens.iter().any(Term::is_open)
    }
}

impl<'r> Attempt<'r> {
    pub fn new(rule: &'r Rule) -> Self {
        let (bindings, state) = (Bindings::new(rule), State::Starting(None));
        Self { rule, next: 0, bindings, steps: Vec::new(), state, converted: None }
    }

    /// The premise that it is at, once the conclusion has matched and unless all hold.
    pub fn premise(&self) -> Option<&'r Premise> {
        self.rule.premises.get(self.next).filter(|_| !matches!(self.state, State::Starting(_)))
    }

    pub fn request(&self) -> Option<&Request<'r>> {
        if let State::Waiting(request) = &self.state { Some(request) } else { None }
    }

    /// How far it has got. It is 0 if the rule is not about the goal.
    pub fn progress(&self) -> usize {
        match self.state {
            State::Starting(_) => 0,
            _ => 1 + self.next + self.bindings.position.map_or(0, |i| i - 1),
        }
    }

    /// Whether its first premise is `goal` itself, so that it could only add a step to a derivation
    /// that exists without it. That happens to `s r` where the rest `r` is empty.
    pub fn begs(&self, goal: &Goal<'r>) -> bool {
        self.next == 0
            && !self.rule.is_unguided
            && matches!(self.request(), Some(Request::Derive(own)) if own == goal)
    }

    /// Goes on until it has a request, or until all its premises hold. After an obstacle it stays
    /// where it was, and can be advanced again.
    pub fn advance(&mut self, goal: &Goal, span: Span, matcher: &mut Matcher<'r, '_>) -> Outcome {
        loop {
            let premise = self.premise();
            matcher.site = premise.map(|premise| (premise.reference, span));
            match (&self.state, premise) {
                (State::Starting(wanted), _) => {
                    if let Some((at, table)) = self.rule.table.zip(matcher.table.as_ref()) {
                        self.bindings.set(Register::Plain(at), table.clone());
                    }
                    matcher.match_all(&self.rule.givens, &goal.givens, &mut self.bindings)?;
                    if let Some(wanted) = wanted {
                        matcher.match_all(&self.rule.results, wanted, &mut self.bindings)?;
                    }
                    self.enter(0);
                }
                (State::Waiting(_), _) | (_, None) => return Ok(()),
                (State::Running, Some(premise)) => self.work_on(premise, matcher)?,
                (State::Answered(answer), Some(premise)) => {
                    if !matches!(premise.kind, PremiseKind::Output) {
                        matcher.match_all(
                            premise.results(),
                            &answer.results,
                            &mut self.bindings,
                        )?;
                    }
                    self.steps.extend(
                        (premise.is_judgment() && matcher.is_recording).then_some(answer.step),
                    );
                    self.pass();
                }
            }
        }
    }

    fn work_on(&mut self, premise: &'r Premise, matcher: &mut Matcher<'r, '_>) -> Outcome {
        let (bindings, book) = (&mut self.bindings, matcher.book);
        self.state = State::Waiting(match premise.kind {
            PremiseKind::Judgment { judgment, .. } => {
                let givens =
                    matcher.build_all(&premise.parts[..premise.form.inputs()], bindings)?;
                Request::Derive(Goal { judgment: &book.judgments[judgment], givens })
            }
            PremiseKind::Pick => Request::Choose(Term::list(
                (1..=bindings.length.unwrap_or(0) as i64).map(Term::int),
            )),
            PremiseKind::Input(sort) => Request::Read(sort),
            PremiseKind::Output => {
                let term = matcher.build(&premise.parts[0], bindings)?;
                Request::Write(matcher.unknowns.resolve(&term))
            }
            PremiseKind::Converted => {
                self.state = self
                    .converted
                    .as_deref()
                    .cloned()
                    .map(State::Answered)
                    .ok_or(Obstacle::NeedsTurn)?;
                return Ok(());
            }
            PremiseKind::Test if let Some(set) = open_membership(premise, bindings, matcher)? => {
                Request::Choose(set)
            }
            PremiseKind::Equation { .. } | PremiseKind::Test | PremiseKind::Giving { .. } => {
                matcher.decide(premise, bindings)?;
                self.pass();
                return Ok(());
            }
        });
        Ok(())
    }

    /// Moves past the premise that it is at.
    fn pass(&mut self) {
        match self.bindings.position {
            Some(i) if Some(i) < self.bindings.length => {
                self.bindings.position = Some(i + 1);
                self.state = State::Running;
            }
            _ => self.enter(self.next + 1),
        }
    }

    fn enter(&mut self, next: usize) {
        let is_empty = self.bindings.length.unwrap_or(0) == 0;
        let skipped =
            self.rule.premises[next..].iter().take_while(|it| it.for_all && is_empty).count();
        (self.next, self.state) = (next + skipped, State::Running);
        self.bindings.position = self.premise().and_then(|premise| premise.for_all.then_some(1));
    }
}

/// The set, if `premise` is `a ∈ {…}` and either side holds an unknown.
fn open_membership(
    premise: &Premise,
    bindings: &mut Bindings,
    matcher: &mut Matcher,
) -> Outcome<Option<Term>> {
    if premise.form.operation != Some(Operation::Member) {
        return Ok(None);
    }
    let mut sides = matcher.build_all(&premise.parts, bindings)?;
    let is_open = sides.iter().any(|side| matcher.unknowns.resolve(side).is_open());
    Ok(sides.pop().filter(|_| is_open))
}
