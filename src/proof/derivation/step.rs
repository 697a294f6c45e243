//! A node of a derivation, spelt out with the help of the rule book.

use super::{Derivation, Status};
use crate::proof::Term;
use crate::proof::book::trial::{Court, Mismatch};
use crate::proof::book::{Book, Schema};

pub struct Condition {
    pub formula: Term,
    pub fails: bool,
}

pub struct Steps<'a> {
    pub derivation: &'a Derivation,
    pub court: Court<'a>,
    /// The schema of each rule that has a function, by its number.
    schemas: Vec<Option<&'a Schema>>,
}

impl<'a> Steps<'a> {
    pub fn new(derivation: &'a Derivation, book: &'a Book) -> Self {
        let calculus = &derivation.calculus;
        let schemas = calculus.logic.implemented.iter().map(|name| book.rule(name)).collect();
        Self {
            derivation,
            court: Court { calculus, book, global: derivation.global.clone() },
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
        if let Some(schema) = self.schemas.get(usize::from(node.rule)) {
            return *schema;
        }
        if node.status == Status::Underivable {
            return None;
        }
        let (conclusion, premises) = (self.derivation.conclusion(index), self.premises(index));
        let fits = |schema: &&'a Schema| {
            let mismatch = self.court.try_attempt(schema, &conclusion, &premises).mismatch;
            matches!(mismatch, None | Some(Mismatch::Undecided { .. }))
        };
        self.court.calculus.rules(self.court.book).find(fits)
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
        let mut written = (self.court.calculus.premises(schema))
            .filter(|&(number, premise)| {
                !premise.is_judgment() && (!premise.is_quiet || Some(number) == failing)
            })
            .filter(|&(number, _)| failing.is_none_or(|failing| number <= failing))
            .peekable();
        if written.peek().is_none() {
            return Vec::new();
        }
        let mut trial = self.court.try_attempt(schema, conclusion, &self.premises(index));
        let mut conditions = Vec::new();
        for (number, premise) in written {
            let fails = Some(number) == failing;
            let mut shown = trial.shown(premise);
            match &trial.mismatch {
                Some(Mismatch::Condition { written, .. }) if fails && premise.for_all => {
                    shown = vec![written.clone()]
                }
                // A step that did not get as far as this condition has no values for it.
                _ if status != Status::Holds && !fails && !trial.has_decided(number) => continue,
                _ => {}
            }
            let last = shown.len();
            conditions.extend(
                (1..)
                    .zip(shown)
                    .map(|(at, formula)| Condition { formula, fails: fails && at == last }),
            );
        }
        conditions
    }
}
