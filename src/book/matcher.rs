//! One step of a derivation, tried against one rule of the book.

use smallvec::SmallVec;

use super::ids::PremiseId;
use super::rule_set::RuleSet;
use super::schema::{Book, Premise, Schema};
use super::substitution::Substitution;
use crate::term::{Direction, Term};

/// The first way in which a step is not an instance of a rule. `position` counts the
/// step's premises from 0.
#[derive(Clone)]
pub enum Mismatch {
    /// The rule is not about this construct.
    Construct,
    Count {
        expected: usize,
    },
    Premise {
        position: usize,
        expected: Term,
    },
    Condition {
        index: PremiseId,
        written: Term,
    },
    Conclusion {
        expected: Term,
    },
    /// The step does not fix the metavariables of this part of the rule.
    Undecided {
        part: Term,
    },
}

/// A value that a step reads or writes.
pub struct Effect {
    pub direction: Direction,
    pub value: Term,
    /// How many of the step's premises come before it.
    pub position: usize,
}

/// What every step of one derivation is tried against.
pub struct Matcher<'a> {
    pub rule_set: &'a RuleSet,
    pub book: &'a Book,
    pub function_table: Option<Term>,
}

pub struct RuleMatch<'a> {
    pub schema: &'a Schema,
    pub substitution: Substitution<'a>,
    pub mismatch: Option<Mismatch>,
    /// What each premise that is a hole must show, after its position.
    pub goals: Vec<(usize, Term)>,
    waiting: SmallVec<[(PremiseId, &'a Premise); 4]>,
    /// Matches that passed over something, to be made again when more is known.
    postponed: Vec<(&'a Term, Option<usize>, Term, Option<usize>)>,
}

impl<'a> Matcher<'a> {
    /// Tries a finished step.
    pub fn match_step(
        &self,
        schema: &'a Schema,
        conclusion: &Term,
        premises: &[Term],
    ) -> RuleMatch<'a> {
        self.match_premises(schema, conclusion, premises, true)
    }

    /// Tries a step that may lack its last premises, and whose side conditions may be false.
    pub fn match_partial_step(
        &self,
        schema: &'a Schema,
        conclusion: &Term,
        premises: &[Term],
    ) -> RuleMatch<'a> {
        self.match_premises(schema, conclusion, premises, false)
    }

    /// What a step that is an instance of `schema` reads and writes, in order.
    pub fn effects(&self, schema: &'a Schema, conclusion: &Term, premises: &[Term]) -> Vec<Effect> {
        if schema.premises.iter().all(|premise| premise.effect().is_none()) {
            return Vec::new();
        }
        let mut substitution = self.match_step(schema, conclusion, premises).substitution;
        let (mut effects, mut position) = (Vec::new(), 0);
        for (_, premise) in self.rule_set.premises(schema) {
            for i in 1..=if premise.for_all { substitution.length.unwrap_or(0) } else { 1 } {
                substitution.position = premise.for_all.then_some(i);
                position += usize::from(premise.is_judgment());
                if let Some(direction) = premise.effect() {
                    let value = substitution.expected(&premise.formula.parts()[0]);
                    effects.push(Effect { direction, value, position });
                }
            }
        }
        effects
    }

    /// The side conditions of a step that is an instance of `schema`, with their arguments worked out,
    /// and the intermediate results that the rule shows.
    pub fn conditions(
        &self,
        schema: &'a Schema,
        conclusion: &Term,
        premises: &[Term],
    ) -> Vec<Term> {
        let mut substitution = self.match_step(schema, conclusion, premises).substitution;
        let mut conditions = Vec::new();
        for (_, premise) in self.rule_set.premises(schema).filter(|(_, it)| !it.is_judgment()) {
            for i in 1..=if premise.for_all { substitution.length.unwrap_or(0) } else { 1 } {
                substitution.position = premise.for_all.then_some(i);
                conditions.push(substitution.expected(&premise.formula));
                let working = premise.working.as_ref().map(|it| substitution.value(it));
                conditions.extend(working.iter().flatten().flat_map(Term::members));
            }
        }
        conditions
    }

    /// A step need not say which `i` its rule picks by `i ∈ 1..n`, so each is tried.
    fn match_premises(
        &self,
        schema: &'a Schema,
        conclusion: &Term,
        premises: &[Term],
        is_finished: bool,
    ) -> RuleMatch<'a> {
        let with = |i| self.match_with(schema, conclusion, premises, is_finished, i);
        let plain = with(None);
        let is_open = matches!(plain.mismatch, Some(Mismatch::Undecided { .. }));
        let length = plain.substitution.length.filter(|_| is_open && schema.picks_a_member());
        let mut picks = (1..=length.unwrap_or(0)).map(|i| with(Some(i)));
        let Some(first) = picks.next() else { return plain };
        if first.mismatch.is_none() {
            first
        } else {
            picks.find(|it| it.mismatch.is_none()).unwrap_or(first)
        }
    }

    fn match_with(
        &self,
        schema: &'a Schema,
        conclusion: &Term,
        premises: &[Term],
        is_finished: bool,
        i: Option<usize>,
    ) -> RuleMatch<'a> {
        let function_table = self.book.function_table.zip(self.function_table.clone());
        let mut substitution =
            Substitution::new(self.rule_set.notation(), self.rule_set.ints, function_table);
        substitution.lists = &schema.lists;
        i.into_iter().for_each(|i| substitution.set_i(i));
        let conditions =
            self.rule_set.premises(schema).filter(|(_, premise)| !premise.is_judgment());
        let mut rule_match = RuleMatch {
            schema,
            substitution,
            mismatch: None,
            goals: Vec::new(),
            waiting: conditions.collect(),
            postponed: Vec::new(),
        };
        let judgments =
            || self.rule_set.premises(schema).filter(|(_, premise)| premise.is_judgment());
        let inputs = conclusion.form().map_or(0, |form| form.inputs());
        let mut parts = schema.conclusion.parts().iter().zip(conclusion.parts());

        if schema.conclusion.form() != conclusion.form()
            || !parts
                .by_ref()
                .take(inputs)
                .all(|(pattern, part)| rule_match.fits(pattern, part, None))
        {
            rule_match.mismatch = Some(Mismatch::Construct);
            return rule_match;
        }
        rule_match.decide_conditions();

        let plain = judgments().filter(|(_, premise)| !premise.for_all).count();
        let quantified = judgments().count() - plain;
        if quantified > 0 && rule_match.substitution.length.is_none() {
            rule_match.substitution.length =
                Some(premises.len().saturating_sub(plain) / quantified);
        }
        let length = rule_match.substitution.length.unwrap_or(0);
        let expected = plain + quantified * length;
        if premises.len() > expected || is_finished && premises.len() < expected {
            rule_match.note(Mismatch::Count { expected });
        }

        let mut given = premises.iter().enumerate();
        for (_, premise) in judgments() {
            for (i, (position, found)) in
                (1..=if premise.for_all { length } else { 1 }).zip(given.by_ref())
            {
                rule_match.substitution.position = premise.for_all.then_some(i);
                rule_match.premise(&premise.formula, found, position);
            }
            rule_match.substitution.position = None;
            rule_match.decide_conditions();
        }

        if is_finished && rule_match.mismatch.is_some() {
            return rule_match;
        }
        let before = rule_match.substitution.clone();
        if !parts.all(|(pattern, part)| rule_match.fits(pattern, part, None)) {
            rule_match.substitution = before;
            rule_match.wrong_conclusion();
        }
        rule_match.decide_conditions();
        rule_match.choose_what_is_left();
        rule_match.finish(conclusion.has_hole() || premises.iter().any(Term::has_hole));
        rule_match
    }
}

impl<'a> RuleMatch<'a> {
    fn note(&mut self, mismatch: Mismatch) {
        self.mismatch.get_or_insert(mismatch);
    }

    fn fits(&mut self, pattern: &'a Term, term: &Term, place: Option<usize>) -> bool {
        let fits = self.substitution.matches(pattern, term);
        if std::mem::take(&mut self.substitution.has_skipped) && fits {
            self.postponed.push((pattern, self.substitution.position, term.clone(), place));
        }
        fits
    }

    fn premise(&mut self, pattern: &'a Term, found: &Term, position: usize) {
        if found.is_hole() {
            let goal = self.expected(pattern);
            self.goals.push((position, goal));
        }
        if !self.fits(pattern, found, Some(position)) && self.mismatch.is_none() {
            self.mismatch = Some(Mismatch::Premise { position, expected: self.expected(pattern) });
        }
    }

    /// What a premise should be. Where the rule leaves a choice, it is made as a run makes it.
    fn expected(&mut self, pattern: &Term) -> Term {
        self.waiting
            .iter()
            .for_each(|(_, condition)| _ = self.substitution.choose(&condition.formula));
        self.substitution.expected(pattern)
    }

    /// A location that no judgment of the step shows is the one that a run would take.
    fn choose_what_is_left(&mut self) {
        while self.waiting.iter().any(|(_, it)| self.substitution.choose(&it.formula).is_some()) {
            let before = self.waiting.len();
            self.decide_conditions();
            if self.waiting.len() == before {
                return;
            }
        }
    }

    fn wrong_conclusion(&mut self) {
        let expected = self.substitution.expected(&self.schema.conclusion);
        self.note(Mismatch::Conclusion { expected });
    }

    /// Decides each side condition that can be decided.
    fn decide_conditions(&mut self) {
        let mut at = 0;
        while let Some(&(index, condition)) = self.waiting.get(at) {
            let verdict = self.substitution.decide(condition);
            if verdict == Some(false) && self.mismatch.is_none() {
                self.mismatch = Some(Mismatch::Condition {
                    index,
                    written: self.substitution.written(&condition.formula),
                });
            }
            self.substitution.position = None;
            at += 1;
            if verdict.is_some() {
                self.waiting.remove(at - 1);
                // It may have given a value that an earlier one waits for.
                at = 0;
            }
        }
    }

    fn finish(&mut self, has_hole: bool) {
        for (pattern, i, term, place) in std::mem::take(&mut self.postponed) {
            self.substitution.position = i;
            match place {
                Some(position) => self.premise(pattern, &term, position),
                None if self.fits(pattern, &term, None) => {}
                None => self.wrong_conclusion(),
            }
        }
        self.substitution.position = None;
        let waiting = self.waiting.first().map(|(_, condition)| &condition.formula);
        if let Some(part) =
            waiting.or(self.postponed.first().map(|postponed| postponed.0)).filter(|_| !has_hole)
        {
            self.note(Mismatch::Undecided { part: part.clone() });
        }
    }

    /// Whether side condition `index` was found to hold.
    pub fn has_decided(&self, index: PremiseId) -> bool {
        self.waiting.iter().all(|waiting| waiting.0 != index)
            && !matches!(self.mismatch, Some(Mismatch::Condition { index: failed, .. }) if failed <= index)
    }

    /// The instances of a side condition, as a derivation shows them.
    pub fn shown(&mut self, condition: &Premise) -> Vec<Term> {
        let mut shown = Vec::new();
        for i in 1..=if condition.for_all { self.substitution.length.unwrap_or(0) } else { 1 } {
            self.substitution.position = condition.for_all.then_some(i);
            let working = condition.working.as_ref().map(|it| self.substitution.value(it));
            shown.extend(working.iter().flatten().flat_map(Term::members));
            shown.push(self.substitution.written(&condition.formula));
        }
        self.substitution.position = None;
        shown
    }
}
