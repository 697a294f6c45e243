//! A run in small steps: a tree for each, which starts from what the one before has given.

use super::mistake::describe_difference;
use super::proof::ParsedProof;
use super::question::wrong_subject;
use crate::book::{RuleSet, Steps, Substitution};
use crate::source::Diagnostic;
use crate::term::Term;
use crate::term::print::brief;

fn is_over(state: &[Term], steps: &Steps, rule_set: &RuleSet) -> bool {
    Substitution::new(rule_set.notation(), rule_set.ints, None).matches_all(&steps.until, state)
}

/// The step after `judgment`, with holes for its results, unless the run is over.
pub fn next_question(judgment: &Term, rule_set: &RuleSet) -> Option<Term> {
    let (steps, (givens, results)) =
        (rule_set.borrowed_book().steps()?, judgment.givens_and_results());
    let form =
        judgment.form().filter(|_| !judgment.has_hole() && results.len() == steps.feeds.len())?;
    let state = Some(steps.next(givens, results)).filter(|it| !is_over(it, steps, rule_set))?;
    Term::apply(form, [&state, results].concat()).question()
}

/// Why `roots`, of which the first starts from the program, are not the whole of its run.
pub fn first_gap(
    written: &ParsedProof,
    roots: &[usize],
    steps: &Steps,
    rule_set: &RuleSet,
) -> Option<Diagnostic> {
    let is_over = |state: &[Term]| is_over(state, steps, rule_set);
    let mut state = None::<Vec<Term>>;
    for line in roots.iter().map(|&root| &written.lines[root]) {
        // A line that cannot be read has been reported.
        line.conclusion.form()?;
        let (givens, results) = line.conclusion.givens_and_results();
        if let Some(state) = state {
            let expected =
                Term::apply(written.lines[roots[0]].conclusion.form()?, [&state, results].concat());
            if expected.form() != line.conclusion.form() {
                return Some(wrong_subject(line.span, "this is no step of the run"));
            }
            if !expected.agrees(&line.conclusion) {
                let error =
                    wrong_subject(line.span, "this step does not start where the one before ends");
                return Some(error.with_note(describe_difference(&expected, &line.conclusion)));
            }
        }
        if !givens.iter().any(Term::has_hole) && is_over(givens) {
            return Some(wrong_subject(line.span, "the run is over before this step"));
        }
        state = Some(steps.next(givens, results));
    }
    let (state, last) = (state.filter(|state| !is_over(state))?, &written.lines[*roots.last()?]);
    let message =
        format!("the run is not over: a step from {} is missing", brief(state.last()?, 80));
    Some(wrong_subject(last.span, message))
}
