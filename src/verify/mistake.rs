//! What can be wrong with one step, and how to say so.

use unicode_width::UnicodeWidthStr;

use crate::book::matcher::{Effect, Matcher, Mismatch};
use crate::book::{RuleSet, Schema, Substitution};
use crate::source::wording::{count, did_you_mean, join_list, quote};
use crate::source::{Diagnostic, Severity, Span};
use crate::term::print::{Abbreviations, brief, brief_with};
use crate::term::{FormKind, Map, Sort, Term};

#[derive(Clone)]
pub enum Mistake {
    UnknownRule,
    /// The step names no rule, and none is about its construct.
    NoRule,
    Mismatch(Mismatch),
    Citation {
        expected: Term,
    },
    CitationWithPremises,
}

#[derive(Clone)]
pub struct StepTerms<'a> {
    pub rule: &'a str,
    pub conclusion: Term,
    pub premises: Vec<Term>,
}

pub fn open_goal(span: Span, what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(Severity::Proof, "proof::open-goal", format!("open goal: {what}")).at(span, "")
}

impl StepTerms<'_> {
    pub fn schema<'b>(&self, matcher: &Matcher<'b>) -> Option<&'b Schema> {
        matcher.book.rule(self.rule).filter(|schema| matcher.rule_set.has(&schema.only))
    }

    pub fn check(&self, matcher: &Matcher) -> Option<Mistake> {
        match self.schema(matcher) {
            Some(schema) => matcher
                .match_step(schema, &self.conclusion, &self.premises)
                .mismatch
                .map(Mistake::Mismatch),
            None => Some(Mistake::UnknownRule),
        }
    }

    /// Of the rules about its construct, the one that it follows, or else comes closest to following.
    pub fn closest_rule<'b>(&self, matcher: &Matcher<'b>) -> Option<&'b Schema> {
        let mut closest = None;
        for schema in matcher
            .rule_set
            .rules(matcher.book)
            .filter(|it| self.conclusion.form() == it.conclusion.form())
        {
            let distance =
                match matcher.match_step(schema, &self.conclusion, &self.premises).mismatch {
                    None => return Some(schema),
                    Some(Mismatch::Construct) => continue,
                    Some(Mismatch::Conclusion { .. }) => 0,
                    Some(Mismatch::Undecided { .. }) => 1,
                    Some(Mismatch::Condition { .. }) => 2,
                    Some(Mismatch::Premise { .. }) => 3,
                    Some(Mismatch::Count { .. }) => 4,
                };
            // A conversion is about every construct, so it is meant only if it comes very close.
            let rank = (distance > 0 && schema.converted_premise().is_some(), distance);
            closest = closest.filter(|&(known, _)| known <= rank).or(Some((rank, schema)));
        }
        closest.map(|(_, schema)| schema)
    }

    pub fn effects(&self, matcher: &Matcher) -> Vec<Effect> {
        let effects = |schema| matcher.effects(schema, &self.conclusion, &self.premises);
        self.schema(matcher).map(effects).unwrap_or_default()
    }

    /// `premises` are the places of its premises, if they have any.
    pub fn explain(
        &self,
        mistake: &Mistake,
        matcher: &Matcher,
        names: &dyn Abbreviations,
        span: Span,
        premises: &[Span],
    ) -> Diagnostic {
        let names = &WithTableName { matcher, names };
        let (rule, show) = (self.rule, |term: &Term| brief_with(term, 90, names));
        let new =
            |code, message: String| Diagnostic::new(Severity::Proof, code, message).at(span, "");
        let compared = |error: Diagnostic, expected: &Term, found: &Term| {
            error
                .with_note(format!("expected  {}", show(expected)))
                .with_note(format!("   found  {}", show(found)))
        };
        let at_premise = |error: Diagnostic, position: usize, label| {
            premises.get(position).into_iter().fold(error, |e, &span| e.at(span, label))
        };
        let mismatch = match mistake {
            Mistake::Mismatch(mismatch) => mismatch,
            Mistake::UnknownRule => {
                let foreign = matcher.book.foreign_rules.iter().find(|it| it.name == rule);
                let only = matcher.book.rule(rule).and_then(|schema| schema.only.first());
                let owner = foreign.map(|rule| &rule.edition).or(only);
                let other_edition = owner.map(|owner| format!("only {owner} has it"));
                let known = matcher.rule_set.rules(matcher.book).map(|schema| schema.name.as_str());
                let message = format!(
                    "unknown rule: there is no {} rule or section {}",
                    matcher.rule_set.rule_file.kind.name(),
                    quote(rule)
                );
                let help = other_edition
                    .or_else(|| self.alternatives(matcher, false))
                    .or_else(|| did_you_mean(rule, known))
                    .or_else(|| self.alternatives(matcher, true));
                return new("proof::unknown-rule", message).with_optional_help(help);
            }
            Mistake::NoRule => {
                return new(
                    "proof::wrong-rule",
                    "wrong step: no rule is about this construct".into(),
                );
            }
            Mistake::CitationWithPremises => {
                return new(
                    "proof::citation",
                    "wrong citation: a step that cites a section has no premises".into(),
                );
            }
            Mistake::Citation { expected } => {
                let error = new(
                    "proof::citation",
                    format!("wrong citation: {}", describe_difference(expected, &self.conclusion)),
                );
                return at_premise(
                    compared(error, expected, &self.conclusion),
                    0,
                    "the section shows this",
                );
            }
        };
        let error = match mismatch {
            Mismatch::Construct => {
                new("proof::wrong-rule", format!("wrong rule: {rule} is not about this construct"))
            }
            Mismatch::Count { expected } => {
                let message = format!(
                    "wrong number of premises: {rule} has {} here, found {}",
                    count(*expected, "premise"),
                    self.premises.len()
                );
                new("proof::premise-count", message)
            }
            Mismatch::Premise { position, expected } => {
                let found = &self.premises[*position];
                let error = new(
                    "proof::premise",
                    format!(
                        "wrong premise {} of {rule}: {}",
                        position + 1,
                        describe_difference(expected, found)
                    ),
                );
                at_premise(compared(error, expected, found), *position, "this premise")
            }
            Mismatch::Condition { index, written } => {
                let error = new(
                    "proof::side-condition",
                    format!("false side condition: {rule} needs {}", show(written)),
                );
                let values =
                    written.parts().iter().filter(|part| part.is_open()).filter_map(|part| {
                        Some(format!(
                            "{} is {}",
                            show(part),
                            matcher
                                .rule_set
                                .notation()
                                .value_or_undefined(part, matcher.rule_set.ints)?
                                .map_or("undefined".into(), |v| brief(&v, 60))
                        ))
                    });
                let premise = self.schema(matcher).map(|it| it.premise(*index));
                let help = premise.and_then(|premise| {
                    let reason = premise.cannot_fail.as_ref();
                    premise
                        .failure
                        .clone()
                        .or_else(|| Some(format!("this always holds: {}", reason?)))
                });
                values.fold(error, Diagnostic::with_note).with_optional_help(help)
            }
            Mismatch::Conclusion { expected } => {
                let error = new(
                    "proof::conclusion",
                    format!(
                        "wrong conclusion of {rule}: {}",
                        describe_difference(expected, &self.conclusion)
                    ),
                );
                compared(error, expected, &self.conclusion)
                    .with_optional_help(self.missing_step(matcher, expected))
            }
            Mismatch::Undecided { part } => {
                let lacks_table =
                    matcher.function_table.is_none() && matcher.book.function_table.is_some();
                new(
                    "proof::side-condition",
                    format!("{rule} needs {}, which this derivation does not settle", show(part)),
                )
                .with_optional_help(
                    lacks_table.then_some("list the functions in a `functions` section"),
                )
            }
        };
        let is_construct = matches!(mismatch, Mismatch::Construct);
        self.drawing(matcher, &show)
            .into_iter()
            .fold(error, Diagnostic::with_note)
            .with_optional_help(self.alternatives(matcher, is_construct))
    }

    /// Why the rule gives `expected` and not the conclusion, if a coercion is what is missing.
    fn missing_step(&self, matcher: &Matcher, expected: &Term) -> Option<String> {
        if let Some(undefined) = first_undefined(expected, matcher) {
            let undefined = brief(undefined, 60);
            return Some(format!(
                "{undefined} has no value; evaluation is about the checked program, with its coercions written out"
            ));
        }
        let mut rules = matcher.rule_set.rules(matcher.book).filter(|_| !expected.is_open());
        let bridge = rules.find(|schema| {
            matcher
                .match_step(schema, &self.conclusion, std::slice::from_ref(expected))
                .mismatch
                .is_none()
        })?;
        Some(format!(
            "your judgment follows from the expected one by {}, which is a step of its own",
            bridge.name
        ))
    }

    /// The rule, with all that the step fixes filled in.
    fn drawing(&self, matcher: &Matcher, show: &dyn Fn(&Term) -> String) -> Vec<String> {
        let Some(schema) = self.schema(matcher) else { return Vec::new() };
        let mut rule_match = matcher.match_step(schema, &self.conclusion, &self.premises);
        if matches!(rule_match.mismatch, Some(Mismatch::Construct)) {
            return vec![format!("{} concludes  {}", self.rule, brief(&schema.conclusion, 200))];
        }
        let mut lines = Vec::new();
        for (_, premise) in
            matcher.rule_set.premises(schema).filter(|(_, premise)| !premise.is_quiet)
        {
            let term = if premise.is_judgment() {
                rule_match.substitution.expected(&premise.formula)
            } else {
                rule_match.substitution.written(&premise.formula)
            };
            lines.push(format!("{}{}", premise.quantifier(), show(&term)));
        }
        let conclusion = show(&rule_match.substitution.expected(&schema.conclusion));
        let width =
            lines.iter().chain([&conclusion]).map(|line| line.width()).max().unwrap_or(0).min(60);
        lines.extend([format!("{} {}", "─".repeat(width), self.rule), conclusion]);
        std::iter::once("the rule, as it applies here:".into())
            .chain(lines.iter().map(|line| format!("  {line}")))
            .collect()
    }

    /// The other rules that make this step right; failing that, those about its construct.
    fn alternatives(&self, matcher: &Matcher, by_construct: bool) -> Option<String> {
        let others = matcher.rule_set.rules(matcher.book).filter(|schema| schema.name != self.rule);
        let trials: Vec<_> = others
            .map(|schema| {
                (
                    &schema.name,
                    matcher.match_step(schema, &self.conclusion, &self.premises).mismatch,
                )
            })
            .collect();
        let such_that = |fits: &dyn Fn(&Option<Mismatch>) -> bool| {
            let names: Vec<_> = trials
                .iter()
                .filter(|(_, mismatch)| fits(mismatch))
                .map(|(name, _)| name)
                .collect();
            (!names.is_empty()).then(|| join_list(&names, "or"))
        };
        let right =
            such_that(&Option::is_none).map(|names| format!("this step is right by {names}"));
        right.or_else(|| {
            such_that(&|mismatch| by_construct && !matches!(mismatch, Some(Mismatch::Construct)))
                .map(|names| format!("try {names}"))
        })
    }
}

/// The error for a `term` that is an abbreviation whose condition is false.
pub fn false_abbreviation(term: &Term, rule_set: &RuleSet) -> Option<Diagnostic> {
    let (book, notation) = (rule_set.borrowed_book(), rule_set.notation());
    let form = term.form().filter(|form| form.kind == FormKind::Abbreviation)?;
    let schema = &book.equations.get(&form)?.first()?.schema;
    let parts = term.parts().iter().map(|part| notation.reduce(part, rule_set.ints).ok());
    let mut substitution = Substitution::new(notation, rule_set.ints, None);
    substitution
        .matches_all(schema.conclusion.parts(), &parts.collect::<Option<Vec<_>>>()?)
        .then_some(())?;
    let condition = schema.premises.iter().find(|it| substitution.decide(it) == Some(false))?;
    let message = format!("wrong judgment: {} needs {}", schema.name, condition.written);
    let sides = substitution.arguments(&condition.formula).ok();
    let difference = match sides.as_deref() {
        Some([found, expected]) => Some(describe_difference(expected, found)),
        _ => None,
    };
    let error = Diagnostic::new(Severity::Proof, "proof::conclusion", message);
    Some(difference.into_iter().fold(error, Diagnostic::with_note))
}

/// `names`, and the book's name for the table of functions.
struct WithTableName<'a> {
    matcher: &'a Matcher<'a>,
    names: &'a dyn Abbreviations,
}

impl Abbreviations for WithTableName<'_> {
    fn name(&self, term: &Term, sort: Sort, depth: usize) -> Option<String> {
        match self.matcher.rule_set.notation().table.get() {
            Some(function_table) if self.matcher.function_table.as_ref() == Some(term) => {
                Some(function_table.name.into())
            }
            _ => self.names.name(term, sort, depth),
        }
    }
}

fn first_undefined<'t>(term: &'t Term, matcher: &Matcher) -> Option<&'t Term> {
    let inside = || {
        term.parts()
            .iter()
            .filter(|part| part.is_open())
            .find_map(|part| first_undefined(part, matcher))
    };
    matches!(
        matcher.rule_set.notation().value_or_undefined(term, matcher.rule_set.ints),
        Some(None)
    )
    .then_some(term)
    .or_else(inside)
}

/// `expected …, found …`, for the smallest parts in which two terms differ.
pub fn describe_difference(expected: &Term, found: &Term) -> String {
    let (mut expected, mut found) = (expected.clone(), found.clone());
    while expected.form() == found.form() && expected.parts().len() == found.parts().len() {
        if let Some((form, (a, b))) = expected.form().zip(expected.as_map().zip(found.as_map())) {
            let only = |a: &Map, b: &Map| {
                form.map_of(
                    a.pairs()
                        .into_iter()
                        .filter(|(key, value)| b.get(key) != Some(value))
                        .map(|(k, v)| (k.clone(), v.clone())),
                )
            };
            return format!(
                "expected {}, found {}, where they differ",
                brief(&only(a, b), 40),
                brief(&only(b, a), 40)
            );
        }
        match expected.parts().iter().zip(found.parts()).find(|(a, b)| !may_match(a, b)) {
            Some((a, b)) => (expected, found) = (a.clone(), b.clone()),
            None => break,
        }
    }
    format!("expected {}, found {}", brief(&expected, 40), brief(&found, 40))
}

/// Whether `pattern`, whose metavariables are unknown, could stand for `term`.
fn may_match(pattern: &Term, term: &Term) -> bool {
    match pattern.form() {
        _ if !pattern.is_open() => pattern.agrees(term),
        Some(form) if !form.is_function() => {
            Some(form) == term.form()
                && pattern.parts().iter().zip(term.parts()).all(|(a, b)| may_match(a, b))
        }
        _ => true,
    }
}
