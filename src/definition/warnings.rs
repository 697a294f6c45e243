//! Rules that load, but probably do not say what was meant.

use super::errors::warning;
use super::modes::place_of;
use crate::book::{Kind, RuleParser, Schema};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Span};
use crate::term::print::brief;
use crate::term::{Form, FormKind, Meta, Notation, Operation, Shape, Sort, Term, paired_parts};

/// A warning for each rule that applies only where an earlier one does.
pub fn hidden_rules(rules: &[Schema], notation: &Notation, kind: Kind) -> Vec<Diagnostic> {
    let plain = Vec::from_iter(rules.iter().filter(|rule| rule.converted_premise().is_none()));
    let hidden = |(at, later): (usize, &&Schema)| {
        let earlier = plain[..at].iter().find(|earlier| hides(earlier, later, notation, kind))?;
        let (name, other) = (quote(&later.name), quote(&earlier.name));
        let message =
            format!("{name} is hidden: wherever it applies, {other} does and comes first");
        let fix = format!("put {name} first, or give {other} a premise that tells the two apart");
        Some(
            warning("warning::hidden-rule", later.name_span, message, fix)
                .at(earlier.name_span, "this one"),
        )
    };
    plain.iter().enumerate().filter_map(hidden).collect()
}

/// A phrase may well have several types, so in typing the results must agree too.
fn hides(earlier: &Schema, later: &Schema, notation: &Notation, kind: Kind) -> bool {
    let (general, special) = (earlier.conclusion.parts(), later.conclusion.parts());
    let inputs = earlier.conclusion.form().map_or(0, Form::inputs);
    let compared = if kind == Kind::Typing { general.len() } else { inputs };
    let mut instance = Instance { notation, values: Vec::new() };
    earlier.conclusion.form() == later.conclusion.form()
        && general.iter().zip(special).take(compared).all(|(a, b)| instance.matches(a, b))
        && earlier.premises.iter().all(|premise| {
            later.premises.iter().any(|own| {
                let known = instance.values.len();
                let is_implied = own.for_all == premise.for_all
                    && instance.matches(&premise.formula, &own.formula);
                instance.values.truncate(if is_implied { usize::MAX } else { known });
                is_implied
            })
        })
}

/// Values for one rule's metavariables that make it read like another rule.
struct Instance<'a> {
    notation: &'a Notation,
    values: Vec<(Term, Term)>,
}

impl Instance<'_> {
    fn matches(&mut self, general: &Term, special: &Term) -> bool {
        let Shape::Meta(meta) = general.shape() else {
            return paired_parts(general, special).map_or(general == special, |pairs| {
                pairs.into_iter().all(|(a, b)| self.matches(a, b))
            });
        };
        if let Some((_, known)) = self.values.iter().find(|(own, _)| own == general) {
            return known == special;
        }
        self.values.push((general.clone(), special.clone()));
        !matches!(special.shape(), Shape::Repeat(_)) && self.notation.admits(meta.sort, special)
    }
}

/// A warning if `rule` substitutes `e[x := …]` for the `x` and `e` of a form that binds nothing.
pub fn missing_binder(parser: &RuleParser, rule: &Schema) -> Option<Diagnostic> {
    let all = || {
        rule.formulas()
            .flat_map(|(formula, line)| formula.subterms(Term::is_open).map(move |it| (it, line)))
    };
    let is_substitution =
        |term: &Term| term.form().is_some_and(|it| it.operation == Some(Operation::Substitute));
    all().filter(|it| is_substitution(it.0)).find_map(|(substitution, _)| {
        let [body, pairs] = substitution.parts() else { return None };
        let variable = pairs.parts().first()?.parts().first()?;
        let is_unbound = |term: &Term| {
            // A closure holds its environment, and needs no binder.
            let has_map = term.parts().iter().any(|it| it.sort().is_some_and(|it| parser.notation.takes_environment(it)));
            term.form().is_some_and(|form| form.kind == FormKind::Constructor && !form.binds())
                && [variable, body].iter().all(|part| term.parts().contains(part))
                && !has_map
        };
        let (form, line) = all().find(|it| is_unbound(it.0))?;
        let [form, x, e] = [form, variable, body].map(|term| brief(term, 40));
        let message = format!("{} substitutes for {x} in {e}, but `{form}` does not bind it", quote(&rule.name));
        let fix = "add a tag such as `[binds x in e]` to that form, or an inner variable of the same name is replaced too";
        Some(warning("warning::no-binder", place_of(parser, line, variable.as_meta()?), message, fix))
    })
}

/// One place at which a metavariable stands.
struct Occurrence<'r> {
    meta: &'r Meta,
    line: Span,
    /// Whether the rule gets its value here, or else needs it.
    is_source: bool,
    is_given: bool,
}

/// A warning for a metavariable that stands only once, where a similar one would make sense.
pub fn slip(parser: &RuleParser, rule: &Schema, kind: Kind) -> Option<Diagnostic> {
    let all = occurrences(rule);
    let is_same = |a: &Meta, b: &Meta| {
        a.family == b.family && (a.index == b.index || a.is_member() || b.is_member())
    };
    let last_judgment =
        rule.premises.iter().rfind(|premise| premise.is_judgment()).map(|it| it.span);
    let is_map = |sort: Sort| parser.notation.takes_environment(sort);
    all.iter().find_map(|own @ &Occurrence { meta, line, .. }| {
        if own.is_given || all.iter().filter(|other| is_same(other.meta, meta)).count() > 1 {
            return None;
        }
        let similar = all.iter().map(|other| other.meta).rfind(|other| {
            other.base == meta.base && !is_same(other, meta) && !rule.lists.contains(&other.family)
        })?;
        // A result may be ignored, and a type may be left open. A store seldom is.
        let is_suspect = match own.is_source {
            true => is_map(meta.sort) || similar.index == meta.index && Some(line) == last_judgment,
            false => kind == Kind::Evaluation || is_map(meta.sort) || similar.index == meta.index,
        };
        let (name, other) = (quote(&meta.spelling(false)), quote(&similar.spelling(false)));
        let effect =
            if own.is_source { "nothing uses its value" } else { "nothing gives it a value" };
        let message = format!("{name} stands only once in {}, so {effect}", quote(&rule.name));
        let fix = format!("check whether {name} and {other} are meant to be the same somewhere");
        is_suspect
            .then(|| warning("warning::used-once", place_of(parser, line, meta), message, fix))
    })
}

fn occurrences(rule: &Schema) -> Vec<Occurrence<'_>> {
    let mut all = Vec::new();
    let is_conversion = rule.converted_premise().is_some();
    for (at, (formula, line)) in rule.formulas().enumerate() {
        let (is_conclusion, inputs) =
            (at == rule.premises.len(), formula.form().map_or(0, Form::inputs));
        for (argument, part) in formula.parts().iter().enumerate() {
            let is_given = is_conclusion && (argument < inputs || is_conversion);
            let is_source = is_given || !is_conclusion && argument >= inputs;
            let mut waiting = vec![part];
            while let Some(term) = waiting.pop() {
                waiting.extend(term.parts());
                if let Shape::Meta(meta) = term.shape() {
                    all.push(Occurrence { meta, line, is_source, is_given });
                }
            }
        }
    }
    all
}
