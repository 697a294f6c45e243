//! The message for a search that failed. The author of the rules need not write any of it.

use std::cell::RefCell;

use super::attempt::{Attempt, Request, State};
use super::failure::{Failure, Reason, Retraction};
use super::frame::Frame;
use super::matching::{Cause, Delayed};
use super::partial_tree::instance;
use super::solver::Search;
use super::unknowns::naming;
use crate::book::Kind;
use crate::source::diagnostic::PremiseRef;
use crate::source::wording::join_list;
use crate::source::{Diagnostic, Severity, Span};
use crate::term::print::{Abbreviations, brief_with};
use crate::term::{Notation, Sort, Symbol, Term};

/// A rule, and why it does not get what it needs.
struct Shortfall<'f, 'r> {
    frame: &'f Frame<'r>,
    /// A sentence, and the terms that go in place of each `{}` in it.
    sentence: (&'static str, Vec<Term>),
    /// The phrase that the premise is about.
    span: Span,
}

/// Shows an environment by its letter, where the whole of it would bury a message.
struct LongEnvironments<'a> {
    notation: &'a Notation,
    named: RefCell<Vec<(Symbol, Term)>>,
}

impl<'a> LongEnvironments<'a> {
    const WIDEST: u32 = 40;

    fn new(notation: &'a Notation) -> Self {
        Self { notation, named: RefCell::default() }
    }
}

impl Abbreviations for LongEnvironments<'_> {
    fn name(&self, term: &Term, sort: Sort, _: usize) -> Option<String> {
        let letter = self.notation.environment_letter(term, sort);
        let (letter, _) = letter.filter(|_| term.width() > Self::WIDEST)?;
        let (mut named, own) = (self.named.borrow_mut(), (letter, term.clone()));
        if !named.contains(&own) {
            named.push(own.clone());
        }
        let earlier = named.iter().take_while(|it| **it != own).filter(|it| it.0 == letter);
        Some(format!("{letter}{}", "′".repeat(earlier.count())))
    }
}

impl<'r> Search<'r, '_> {
    /// The unknowns must have the values that they had at `failure`.
    pub fn explain(&self, failure: &Failure<'r>) -> Diagnostic {
        let Failure { frame, reason, .. } = failure;
        let mut resolver = naming(&self.matcher.book.notation);
        let names = LongEnvironments::new(&self.matcher.book.notation);
        let mut show = |term: &Term| {
            let term = resolver.resolve(&self.matcher.unknowns, term);
            let letter = names.name(&term, Sort::ANY, 0);
            format!("`{}`", letter.unwrap_or_else(|| brief_with(&term, 100, &names)))
        };
        let span = frame.context.span;
        match reason {
            Reason::Halted(stop) => {
                let (error, rules) = (stop.diagnostic(), self.looping_rules());
                let label = if error.severity() == Severity::Limit { "stopped here" } else { "" };
                let note = format!("the search was looping through {}", join_list(&rules, "and"));
                let error = error.at(span, label);
                if self.has_looped() && !rules.is_empty() { error.with_note(note) } else { error }
            }
            &Reason::Retraction(Retraction { failed, instead, span }) => {
                let message = format!(
                    "{instead} would have to take back what was read or written under {failed}"
                );
                let fix = format!(
                    "let {failed} and {instead} begin with the same premises, or test before reading and writing"
                );
                Diagnostic::new(Severity::Stuck, "stuck::irreversible", message)
                    .at(span, "")
                    .with_help(fix)
            }
            Reason::Unwanted(answer) => {
                let (wanted, found) = (
                    frame.goal.with_results(&self.wanted),
                    frame.goal.with_results(&answer.results),
                );
                self.no_derivation(
                    format!("{} has no derivation; {} has one", show(&wanted), show(&found)),
                    span,
                )
            }
            Reason::Delayed(Delayed { form, arguments, site, .. }) => {
                let message = format!(
                    "{} turns out not to hold",
                    show(&Term::apply(*form, arguments.clone()))
                );
                let error = self.no_derivation(message, site.map_or(span, |(_, own)| own));
                site.iter().fold(error, |error, &(premise, _)| error.with_premise(premise))
            }
            Reason::NoRule | Reason::False(_) | Reason::Underivable(_) => {
                match shortfall(failure) {
                    Some(shortfall) => self.explain_shortfall(failure, shortfall, &mut show),
                    None => self.no_derivation(
                        format!("no rule applies to {}", show(&frame.goal.question())),
                        span,
                    ),
                }
            }
        }
    }

    fn no_derivation(&self, message: String, span: Span) -> Diagnostic {
        match self.matcher.book.kind {
            Kind::Typing => {
                Diagnostic::new(Severity::Static, "static::no-derivation", message).at(span, "")
            }
            Kind::Evaluation => {
                Diagnostic::new(Severity::Stuck, "stuck::no-rule", message).at(span, "stuck here")
            }
        }
    }

    fn explain_shortfall(
        &self,
        failure: &Failure,
        Shortfall { frame, sentence: (template, terms), span }: Shortfall,
        show: &mut dyn FnMut(&Term) -> String,
    ) -> Diagnostic {
        let (attempt, goal) = (&frame.attempts[0], show(&frame.goal.question()));
        let mut shown = terms.iter().map(show);
        let sentence: String = template
            .split("{}")
            .flat_map(|text| [text.into(), shown.next().unwrap_or_default()])
            .collect();
        let own = attempt.premise().and_then(|premise| premise.failure);
        let is_division = matches!(failure.reason, Reason::False(Cause::DivisionByZero));
        let headline = own.or(is_division.then_some("division by zero"));
        let message = headline.map_or_else(|| sentence.clone(), str::to_owned);
        let mut error = match (failure.is_final, own) {
            (true, Some(_)) => {
                Diagnostic::new(Severity::Runtime, "runtime::premise", message).at(span, "")
            }
            (true, None) => {
                Diagnostic::new(Severity::Runtime, "runtime::division-by-zero", message)
                    .at(span, "")
            }
            (false, _) => self.no_derivation(message, span),
        };
        if own.is_some() {
            error = error.with_note(sentence);
        }
        let is_stuck = error.severity() == Severity::Stuck;
        error = error.with_note(format!(
            "{} {goal}",
            if is_stuck { "no rule gets further with" } else { "the goal is" }
        ));
        let result = PremiseRef { rule: attempt.rule.name, formula: "a value for its result" };
        error.with_premise(attempt.premise().map_or(result, |premise| premise.reference))
    }
}

fn shortfall<'f, 'r>(Failure { frame, reason, .. }: &'f Failure<'r>) -> Option<Shortfall<'f, 'r>> {
    let span = frame.context.span;
    if let Reason::NoRule = reason {
        let is_for_it = |asker: &&Frame| {
            asker.attempts[0].request() == Some(&Request::Derive(frame.goal.clone()))
        };
        let asker = frame.call.asker.as_ref().filter(is_for_it)?;
        let sentence = ("no rule applies to {}", vec![instance(&asker.attempts[0])?]);
        return Some(Shortfall { frame: asker, sentence, span });
    }
    let (attempt, needs) = (frame.attempts.first()?, instance(frame.attempts.first()?));
    let sentence = match (reason, needs.clone(), derived(attempt, needs.as_ref())) {
        (Reason::False(cause), ..) if let Some(lookup) = cause.missing_key() => {
            ("{} has no entry for {}", lookup.to_vec())
        }
        (Reason::False(Cause::Undefined(call)), ..) => ("{} has no value", vec![call.clone()]),
        (_, None, _) => ("the result has no value", Vec::new()),
        (Reason::False(Cause::Circular), Some(needs), Some(derived)) => {
            ("cannot derive {} from {}, since no term contains itself", vec![needs, derived])
        }
        (Reason::False(Cause::Circular), Some(needs), _) => {
            ("{} is false, since no term contains itself", vec![needs])
        }
        (_, Some(needs), Some(derived)) => ("cannot derive {}, only {}", vec![needs, derived]),
        (Reason::False(Cause::DivisionByZero), Some(needs), _) => {
            ("{} divides by zero", vec![needs])
        }
        (Reason::False(_), Some(needs), _) => ("{} is false", vec![needs]),
        (_, Some(needs), _) => ("cannot derive {}", vec![needs]),
    };
    let judgment = needs.as_ref().filter(|_| attempt.premise().is_some_and(|it| it.is_judgment()));
    let subject = judgment.and_then(|judgment| judgment.givens_and_results().0.last()?.span());
    Some(Shortfall { frame, sentence, span: subject.unwrap_or(span) })
}

/// The judgment that was derived for the premise `needs`, if it has other results.
fn derived(attempt: &Attempt, needs: Option<&Term>) -> Option<Term> {
    let State::Answered(answer) = &attempt.state else { return None };
    let needs = needs.filter(|_| attempt.premise().is_some_and(|premise| premise.is_judgment()))?;
    Some(needs.with_parts([needs.givens_and_results().0, &answer.results].concat()))
}
