//! The two engines of a built-in language agree: its parser and rule functions, and its rule file.
//!
//! The verifier shows that the functions make only steps of the book. This shows that they also make
//! the steps that the book would.

use super::run_result::{CappedOutput, Termination};
use crate::api::{Language, Options, Program};
use crate::derivation::Derivation;
use crate::runtime::FastSet;
use crate::source::{Diagnostic, Severity, Source};
use crate::term::print::brief;

/// The functions count statements, and the book counts the many rule applications in each.
const APPLICATIONS_PER_STATEMENT: u64 = 10_000;

/// How the engines differ on `source`, if they do.
pub fn difference(
    language: Language,
    source: &Source,
    input: &str,
    options: Options,
) -> Option<String> {
    let fuel = options.fuel.map(|statements| statements * APPLICATIONS_PER_STATEMENT);
    let by_functions = Program::parse(language, source.clone(), options);
    let by_rules =
        Program::parse(language.by_its_rules(), source.clone(), Options { fuel, ..options });
    let (by_functions, by_rules) = match (by_functions, by_rules) {
        (Ok(by_functions), Ok(by_rules)) => (by_functions, by_rules),
        (first, second) => {
            let errors =
                [&first, &second].map(|it| it.as_ref().err().and_then(|it| it.diagnostics.first()));
            return different_outcomes(errors, source);
        }
    };
    let errors = [by_functions.first_error(), by_rules.first_error()];
    if errors.iter().any(Option::is_some) {
        return different_outcomes(errors, source);
    }
    let typing = different_steps(&by_functions.typing(), &by_rules.typing());
    typing.or_else(|| different_runs(&by_functions, &by_rules, input))
}

fn different_runs(by_functions: &Program, by_rules: &Program, input: &str) -> Option<String> {
    let mut outputs = <[CappedOutput; 2]>::default();
    let first = by_functions.record(&mut input.as_bytes(), &mut outputs[0]);
    if first.error.as_ref().is_some_and(|error| error.severity() == Severity::Limit) {
        return None;
    }
    let second = by_rules.record(&mut input.as_bytes(), &mut outputs[1]);
    let errors = [first.error.as_ref(), second.error.as_ref()];
    let [own, other] = outputs.map(|output| output.text());
    let output =
        (own != other).then(|| format!("the functions write {own:?}, and the book {other:?}"));
    let outcome = different_outcomes(errors, by_functions.source()).or(output);
    outcome.or_else(|| different_steps(&first.derivation, &second.derivation))
}

fn different_outcomes(errors: [Option<&Diagnostic>; 2], source: &Source) -> Option<String> {
    let [own, other] =
        errors.map(|it| it.map_or("no error\n".into(), |error| error.report(source)));
    let differ = Termination::of(errors[0]) != Termination::of(errors[1]);
    differ.then(|| format!("by the functions: {own}by the book: {other}"))
}

/// A citation counts as the tree that it stands for. A step that has not ended may lack its rule.
fn different_steps(by_functions: &Derivation, by_rules: &Derivation) -> Option<String> {
    let (mut waiting, mut seen) = (vec![(0, 0)], FastSet::default());
    while let Some((own, other)) = waiting.pop() {
        let (own, other) = (by_functions.resolve(own), by_rules.resolve(other));
        if !seen.insert((own, other)) {
            continue;
        }
        let steps = [(by_functions, own), (by_rules, other)]
            .map(|(all, at)| (all.conclusion(at), all.premises(at).count(), all.rule_name(at)));
        let [(a, a_premises, a_rule), (b, b_premises, b_rule)] = &steps;
        if (a, a_premises) != (b, b_premises) || a_rule != b_rule && !a.has_hole() {
            let [own, other] = steps.map(|(conclusion, premises, rule)| {
                format!(
                    "{} by {} from {premises} premises",
                    brief(&conclusion, 200),
                    rule.unwrap_or("?")
                )
            });
            return Some(format!("the functions derive {own}\nthe book derives {other}"));
        }
        waiting.extend(by_functions.premises(own).zip(by_rules.premises(other)));
    }
    None
}
