//! Checking the side conditions that a derivation writes out.

use super::mistake::{StepTerms, describe_difference};
use super::proof::Condition;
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
    let context = step.and_then(|it| it.conclusion.givens_and_results().0.first().cloned());
    let mut holds = |formula: &Term| {
        // `x is new` is about the context of its own step.
        let filled = context
            .as_ref()
            .filter(|_| formula.has_hole())
            .map(|it| formula.replaced_in_place(&[(&Term::omitted(), it)]));
        let formula = filled.as_ref().unwrap_or(formula);
        let value = substitution.expected(formula);
        let mut alike = needed.iter().flatten().filter(|own| own.form() == value.form()).peekable();
        match formula.form().map(|form| form.kind) {
            _ if alike.clone().any(|own| own.agrees(&value)) => true,
            Some(FormKind::Effect(_)) => is_open,
            // It is the rule's own condition, but about something else.
            Some(kind) if kind != FormKind::Equation && alike.peek().is_some() => false,
            _ => substitution.holds(formula).unwrap_or(is_open || value.has_hole()),
        }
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
    let is_foreign = substitution.holds(&condition.readings[0]) == Some(true);
    let message = match is_effect {
        true => "wrong side condition: the step does not read or write this",
        false if is_foreign => "wrong side condition: this is not what the step needs",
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
