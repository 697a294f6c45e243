//! Checking the side conditions that a derivation writes out.

use super::mistake::{StepTerms, describe_difference};
use super::steps::Condition;
use crate::book::Substitution;
use crate::book::matcher::Matcher;
use crate::source::{Diagnostic, Severity};
use crate::term::{FormKind, Shape, Term};

/// The error for a `condition` that is false. `step` is the one that it belongs to, if that is known
/// and right. What the step's rule needs is true, and only that can say what is read or written.
pub fn check(
    condition: &Condition,
    step: Option<&StepTerms>,
    matcher: &Matcher,
) -> Option<Diagnostic> {
    let table = matcher.book.function_table.zip(matcher.function_table.clone());
    let mut substitution =
        Substitution::new(matcher.rule_set.notation(), matcher.rule_set.ints, table);
    let needed = step.and_then(|step| Some((step, step.schema(matcher)?)));
    let needed =
        needed.map(|(step, schema)| matcher.conditions(schema, &step.conclusion, &step.premises));
    let is_open = step.is_some_and(|it| it.conclusion.has_hole())
        || step.is_none() && condition.step.is_some();
    let mut holds = |formula: &Term| {
        let value = substitution.expected(formula);
        let is_effect = formula.form().is_some_and(|form| matches!(form.kind, FormKind::Effect(_)));
        let is_needed = needed.iter().flatten().any(|own| own.agrees(&value));
        let truth = if is_effect { None } else { substitution.holds(formula) };
        is_needed || truth.unwrap_or(is_open || value.has_hole())
    };
    let mut is_true = |reading: &Term| match reading.shape() {
        Shape::List(all) => all.iter().all(&mut holds),
        _ => holds(reading),
    };
    if condition.readings.iter().any(&mut is_true) {
        return None;
    }
    let formula = substitution.expected(condition.readings.first()?);
    let is_effect = formula.form().is_some_and(|form| matches!(form.kind, FormKind::Effect(_)));
    let message = match is_effect {
        true => "wrong side condition: the step does not read or write this",
        false => "wrong side condition: this is false",
    };
    let difference = match (formula.form().map(|form| form.kind), formula.parts()) {
        (Some(FormKind::Equation), [left, right]) if !formula.is_open() => {
            Some(describe_difference(left, right))
        }
        _ => needed
            .iter()
            .flatten()
            .find(|own| own.form() == formula.form())
            .map(|own| describe_difference(own, &formula)),
    };
    let error =
        Diagnostic::new(Severity::Proof, "proof::side-condition", message).at(condition.span, "");
    Some(difference.into_iter().fold(error, Diagnostic::with_note))
}
