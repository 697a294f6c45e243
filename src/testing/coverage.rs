//! What a run of tests has exercised: its outcomes, its rules, and the premises seen to fail.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use super::violation::Violation;
use crate::api::Language;
use crate::book::{Kind, PremiseId, RuleSet};
use crate::derivation::{Derivation, Status};
use crate::runtime::Ints;
use crate::source::Severity;
use crate::source::wording::group_digits;

const EXAMPLES: usize = 8;

/// The name of a kind of derivation, and that of a rule.
type RuleOfKind = (&'static str, &'static str);

/// Programs, each after a hash of its text. So the same ones are kept in whatever order cases end.
type Examples = BTreeSet<(u64, Arc<str>)>;

#[derive(Default)]
pub struct Coverage {
    outcomes: BTreeMap<(bool, &'static str), usize>,
    /// In how many derivations of each kind each rule is applied.
    applied: BTreeMap<RuleOfKind, usize>,
    /// Each typing rule, with the number of a premise of it.
    failed: BTreeSet<(&'static str, PremiseId)>,
    /// For each typing rule, how many of its programs have run out of fuel.
    endless: BTreeMap<&'static str, usize>,
    /// For each rule, a few well-typed programs that use it.
    examples: BTreeMap<RuleOfKind, Examples>,
}

impl Coverage {
    pub fn count(&mut self, is_intact: bool, is_rejected: bool, failure: Option<Severity>) {
        let outcome = match (is_rejected, failure) {
            (true, Some(Severity::Stuck)) => "rejected, and stuck when run",
            (true, _) => "rejected",
            (false, None) => "ran to the end",
            (false, Some(failure)) => failure.name(),
        };
        *self.outcomes.entry((!is_intact, outcome)).or_default() += 1;
    }

    pub fn add_rules(&mut self, derivation: &Derivation) {
        let rule_set = &derivation.rule_set;
        let holding = derivation
            .nodes
            .iter()
            .filter(|node| node.status == Status::Holds)
            .filter_map(|node| node.rule);
        for rule in holding.collect::<BTreeSet<_>>() {
            *self
                .applied
                .entry((derivation.kind().name(), rule_set.rule_file.rule_name(rule)))
                .or_default() += 1;
        }
    }

    /// Notes the rules of `derivation`, with the program `text` as an example of each.
    pub fn add_example(&mut self, derivation: &Derivation, text: &str) {
        self.add_rules(derivation);
        let example =
            (BuildHasherDefault::<DefaultHasher>::default().hash_one(text), Arc::from(text));
        for (rule, _) in derivation.rule_counts() {
            self.add_examples((derivation.kind().name(), rule), [example.clone()].into());
        }
    }

    fn add_examples(&mut self, rule: RuleOfKind, new: Examples) {
        let own = self.examples.entry(rule).or_default();
        own.extend(new);
        while own.len() > EXAMPLES {
            own.pop_last();
        }
    }

    /// Notes that the program with this `typing` has run out of fuel.
    pub fn add_endless(&mut self, typing: &Derivation) {
        typing
            .rule_counts()
            .into_iter()
            .for_each(|(rule, _)| *self.endless.entry(rule).or_default() += 1);
    }

    /// The typing rules whose programs are the likeliest not to end, if many do not.
    pub fn endless_rules(&self) -> Vec<&'static str> {
        let percent = |(&rule, &count): (_, &usize)| {
            (100 * count / self.uses(Kind::Typing, rule).max(1), rule)
        };
        let most = self.endless.iter().map(percent).max().map_or(0, |(percent, _)| percent);
        let shares = self.endless.iter().map(percent);
        shares
            .filter(|&(percent, _)| percent > 40 && percent + 3 >= most)
            .map(|(_, rule)| rule)
            .collect()
    }

    /// The examples of the rules that few programs have used.
    pub fn rare_programs(&self) -> Vec<String> {
        let most = self.applied.values().copied().max().unwrap_or(0);
        let is_rare = |rule| 12 * self.applied.get(rule).unwrap_or(&0) < most;
        let rare = self.examples.iter().filter(|(rule, _)| is_rare(*rule));
        rare.flat_map(|(_, examples)| examples).map(|(_, text)| text.to_string()).collect()
    }

    /// Also notes the premises that fail. The rule functions go on after one, and so mark them all.
    pub fn add(&mut self, derivation: &Derivation) -> Result<(), Violation> {
        self.add_rules(derivation);
        let (rule_set, book) = (&derivation.rule_set, derivation.rule_set.book());
        let is_failing =
            |node: usize| derivation.nodes[derivation.resolve(node)].status != Status::Holds;
        for node in (0..derivation.nodes.len())
            .filter(|&node| derivation.kind() == Kind::Typing && is_failing(node))
        {
            let Some(name) = derivation.rule_name(node) else {
                continue;
            };
            let Some(schema) = book.rule(name) else { continue };
            let judgments: Vec<_> =
                rule_set.premises(schema).filter(|(_, premise)| premise.is_judgment()).collect();
            let quantified = judgments.iter().filter(|(_, premise)| premise.for_all).count();
            let length = (derivation.premises(node).count() + quantified)
                .saturating_sub(judgments.len())
                / quantified.max(1);
            let numbers = judgments.iter().flat_map(|&(number, premise)| {
                std::iter::repeat_n(number, if premise.for_all { length } else { 1 })
            });
            let above = derivation
                .premises(node)
                .zip(numbers)
                .filter(|&(premise, _)| is_failing(premise))
                .map(|(_, number)| number);
            for number in
                above.chain(if let Status::Fails(number) = derivation.nodes[node].status {
                    Some(number)
                } else {
                    None
                })
            {
                if schema.premise(number).cannot_fail.is_some() {
                    return Err(Violation {
                        property: "a premise that is marked so cannot fail",
                        details: format!("premise {number} of {name}"),
                    });
                }
                self.failed.insert((name, number));
            }
        }
        Ok(())
    }

    pub fn merge(&mut self, other: Self) {
        other
            .outcomes
            .into_iter()
            .for_each(|(outcome, count)| *self.outcomes.entry(outcome).or_default() += count);
        other
            .applied
            .into_iter()
            .for_each(|(rule, count)| *self.applied.entry(rule).or_default() += count);
        self.failed.extend(other.failed);
        for (rule, count) in other.endless {
            *self.endless.entry(rule).or_default() += count;
        }
        other.examples.into_iter().for_each(|(rule, new)| self.add_examples(rule, new));
    }

    pub fn uses(&self, kind: Kind, rule: &'static str) -> usize {
        self.applied.get(&(kind.name(), rule)).copied().unwrap_or(0)
    }

    /// How many derivations of `kind` were added, judging by the rule that most of them use.
    pub fn derivations(&self, kind: Kind) -> usize {
        self.applied
            .iter()
            .filter(|(key, _)| key.0 == kind.name())
            .map(|(_, &count)| count)
            .max()
            .unwrap_or(0)
    }

    /// The share of each outcome, among the generated programs and among the near misses.
    pub fn shares(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (is_miss, heading) in [(false, "generated programs"), (true, "near misses")] {
            let mut outcomes: Vec<_> = self
                .outcomes
                .iter()
                .filter(|(key, _)| key.0 == is_miss)
                .map(|(key, &count)| (count, key.1))
                .collect();
            outcomes.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
            let total: usize = outcomes.iter().map(|(count, _)| count).sum();
            lines.extend((total > 0).then(|| format!("{} {heading}", group_digits(total))));
            lines.extend(outcomes.iter().map(|(count, outcome)| {
                format!("  {:5.1}%  {outcome}", 100.0 * *count as f64 / total as f64)
            }));
        }
        lines
    }

    pub fn of_rules(&self, language: Language, ints: Ints) -> Vec<String> {
        let line = |what: String, all: Vec<(String, bool)>| {
            let missing: Vec<_> =
                all.iter().filter(|(_, is_seen)| !is_seen).map(|(name, _)| name.as_str()).collect();
            let not = if missing.is_empty() {
                String::new()
            } else {
                format!("; not {}", missing.join(", "))
            };
            format!("{} of {} {what}{not}", all.len() - missing.len(), all.len())
        };
        let kinds = Kind::ALL.into_iter().filter(|&kind| language.derives(kind));
        let applied = kinds.map(|kind| {
            let (rule_set, book) = (language.rule_set(kind, ints), language.rule_file(kind).book());
            let is_applied =
                |name: &str| self.applied.keys().any(|&key| key == (kind.name(), name));
            line(
                format!("{} rules applied", kind.name()),
                rule_set
                    .rules(&book)
                    .map(|rule| (rule.name.clone(), is_applied(&rule.name)))
                    .collect(),
            )
        });
        let failed = line(
            "typing premises that can fail seen to fail".into(),
            self.premises(&language.rule_set(Kind::Typing, ints)),
        );
        applied.chain((!self.failed.is_empty()).then_some(failed)).collect()
    }

    fn premises(&self, rule_set: &RuleSet) -> Vec<(String, bool)> {
        let book = rule_set.book();
        let each = rule_set.rules(&book).flat_map(|rule| {
            rule_set
                .premises(rule)
                .map(move |(number, premise)| (rule.name.as_str(), number, premise))
        });
        let fallible = each.filter(|(_, _, premise)| premise.cannot_fail.is_none());
        fallible
            .map(|(name, number, _)| {
                (format!("{name} {number}"), self.failed.iter().any(|&key| key == (name, number)))
            })
            .collect()
    }
}
