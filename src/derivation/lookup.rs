//! A node of a derivation, spelt out with the help of the rule book.

use super::node::Status;
use super::tree::Derivation;
use crate::book::matcher::{Matcher, Mismatch};
use crate::book::{Book, Schema};
use crate::term::Term;

pub struct Condition {
    pub formula: Term,
    pub fails: bool,
    /// How many of the step's premises stand before it in the rule.
    pub place: usize,
}

pub struct RuleLookup<'a> {
    pub derivation: &'a Derivation,
    pub matcher: Matcher<'a>,
    /// The schema of each rule that has a function, by its number.
    schemas: Vec<Option<&'a Schema>>,
}

impl<'a> RuleLookup<'a> {
    pub fn new(derivation: &'a Derivation, book: &'a Book) -> Self {
        let rule_set = &derivation.rule_set;
        let schemas = rule_set.rule_file.implemented.iter().map(|name| book.rule(name)).collect();
        Self {
            derivation,
            matcher: Matcher { rule_set, book, function_table: derivation.function_table.clone() },
            schemas,
        }
    }

    pub fn premises(&self, index: usize) -> Vec<Term> {
        self.derivation.premises(index).map(|premise| self.derivation.conclusion(premise)).collect()
    }

    /// The rule of a node. An evaluator names it only when it concludes, so for a run that
    /// failed it is the first rule that fits what there is.
    pub fn rule(&self, index: usize) -> Option<&'a Schema> {
        let node = &self.derivation.nodes[index];
        if let Some(rule) = node.rule {
            return self.schemas[rule.position()];
        }
        if node.status == Status::Underivable {
            return None;
        }
        let (conclusion, premises) = (self.derivation.conclusion(index), self.premises(index));
        let fits = |schema: &&'a Schema| {
            let mismatch = self.matcher.match_partial_step(schema, &conclusion, &premises).mismatch;
            matches!(mismatch, None | Some(Mismatch::Undecided { .. }))
        };
        self.matcher.rule_set.rules(self.matcher.book).find(fits)
    }

    /// The side conditions of a node, up to the one that fails.
    pub fn conditions(
        &self,
        index: usize,
        schema: &'a Schema,
        conclusion: &Term,
    ) -> Vec<Condition> {
        let status = self.derivation.nodes[index].status;
        let failing = if let Status::Fails(number) = status { Some(number) } else { None };
        let mut written = (self.matcher.rule_set.premises(schema))
            .filter(|&(number, premise)| {
                !premise.is_judgment() && (!premise.is_quiet || Some(number) == failing)
            })
            .filter(|&(number, _)| failing.is_none_or(|failing| number <= failing))
            .peekable();
        if written.peek().is_none() {
            return Vec::new();
        }
        let mut rule_match =
            self.matcher.match_partial_step(schema, conclusion, &self.premises(index));
        let mut conditions = Vec::new();
        for (number, premise) in written {
            let fails = Some(number) == failing;
            let mut shown = rule_match.shown(premise);
            match &rule_match.mismatch {
                Some(Mismatch::Condition { written, .. }) if fails && premise.for_all => {
                    shown = vec![written.clone()]
                }
                // A step that did not get as far as this condition has no values for it.
                _ if status != Status::Holds && !fails && !rule_match.has_decided(number) => {
                    continue;
                }
                _ => {}
            }
            let last = shown.len();
            let length = rule_match.substitution.length.unwrap_or(0);
            let place = (self.matcher.rule_set.premises(schema))
                .filter(|&(earlier, premise)| earlier < number && premise.is_judgment())
                .map(|(_, premise)| if premise.for_all { length } else { 1 })
                .sum();
            conditions.extend((1..).zip(shown).map(|(at, formula)| Condition {
                formula,
                fails: fails && at == last,
                place,
            }));
        }
        conditions
    }
}
