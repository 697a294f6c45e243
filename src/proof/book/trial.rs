//! One step of a derivation, tried against one rule of the book.

use super::instance::Instance;
use super::{Book, Calculus, Premise, Schema};
use crate::proof::Term;
use crate::proof::notation::Direction;

/// The first way in which a step is not an instance of a rule. `index` numbers the rule's
/// premises, and `position` the step's, from 0.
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
        index: u8,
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
pub struct Court<'a> {
    pub calculus: &'a Calculus,
    pub book: &'a Book,
    pub global: Option<Term>,
}

pub struct Trial<'a> {
    pub schema: &'a Schema,
    pub instance: Instance,
    pub mismatch: Option<Mismatch>,
    /// What each premise that is a hole must show, after its position.
    pub goals: Vec<(usize, Term)>,
    waiting: Vec<(u8, &'a Premise)>,
    /// Matches that passed over something, to be made again when more is known.
    postponed: Vec<(&'a Term, Option<usize>, Term, Option<usize>)>,
}

impl<'a> Court<'a> {
    /// Tries a finished step.
    pub fn try_step(&self, schema: &'a Schema, conclusion: &Term, premises: &[Term]) -> Trial<'a> {
        self.try_premises(schema, conclusion, premises, true)
    }

    /// Tries a step that may lack its last premises, and whose side conditions may be false.
    pub fn try_attempt(
        &self,
        schema: &'a Schema,
        conclusion: &Term,
        premises: &[Term],
    ) -> Trial<'a> {
        self.try_premises(schema, conclusion, premises, false)
    }

    /// What a step that is an instance of `schema` reads and writes, in order.
    pub fn effects(&self, schema: &'a Schema, conclusion: &Term, premises: &[Term]) -> Vec<Effect> {
        if schema.premises.iter().all(|premise| premise.effect().is_none()) {
            return Vec::new();
        }
        let mut instance = self.try_step(schema, conclusion, premises).instance;
        let (mut effects, mut position) = (Vec::new(), 0);
        for (_, premise) in self.calculus.premises(schema) {
            for i in 1..=if premise.for_all { instance.length.unwrap_or(0) } else { 1 } {
                instance.position = premise.for_all.then_some(i);
                position += usize::from(premise.is_judgment());
                if let Some(direction) = premise.effect() {
                    let value = instance.expected(&premise.formula.parts()[0]);
                    effects.push(Effect { direction, value, position });
                }
            }
        }
        effects
    }

    /// The side conditions of a step that is an instance of `schema`, with their arguments worked out.
    pub fn conditions(
        &self,
        schema: &'a Schema,
        conclusion: &Term,
        premises: &[Term],
    ) -> Vec<Term> {
        let mut instance = self.try_step(schema, conclusion, premises).instance;
        let mut conditions = Vec::new();
        for (_, premise) in self.calculus.premises(schema).filter(|(_, it)| !it.is_judgment()) {
            for i in 1..=if premise.for_all { instance.length.unwrap_or(0) } else { 1 } {
                instance.position = premise.for_all.then_some(i);
                conditions.push(instance.expected(&premise.formula));
            }
        }
        conditions
    }

    fn try_premises(
        &self,
        schema: &'a Schema,
        conclusion: &Term,
        premises: &[Term],
        is_finished: bool,
    ) -> Trial<'a> {
        let global = self.book.global.zip(self.global.clone());
        let instance = Instance::new(self.calculus.notation(), self.calculus.ints, global);
        let conditions =
            self.calculus.premises(schema).filter(|(_, premise)| !premise.is_judgment());
        let mut trial = Trial {
            schema,
            instance,
            mismatch: None,
            goals: Vec::new(),
            waiting: conditions.collect(),
            postponed: Vec::new(),
        };
        let judgments =
            || self.calculus.premises(schema).filter(|(_, premise)| premise.is_judgment());
        let inputs = conclusion.form().map_or(0, |form| form.inputs());
        let mut parts = schema.conclusion.parts().iter().zip(conclusion.parts());

        if schema.conclusion.form() != conclusion.form()
            || !parts.by_ref().take(inputs).all(|(pattern, part)| trial.fits(pattern, part, None))
        {
            trial.mismatch = Some(Mismatch::Construct);
            return trial;
        }
        trial.settle();

        let plain = judgments().filter(|(_, premise)| !premise.for_all).count();
        let quantified = judgments().count() - plain;
        if quantified > 0 && trial.instance.length.is_none() {
            trial.instance.length = Some(premises.len().saturating_sub(plain) / quantified);
        }
        let length = trial.instance.length.unwrap_or(0);
        let expected = plain + quantified * length;
        if premises.len() > expected || is_finished && premises.len() < expected {
            trial.note(Mismatch::Count { expected });
        }

        let mut given = premises.iter().enumerate();
        for (_, premise) in judgments() {
            for (i, (position, found)) in
                (1..=if premise.for_all { length } else { 1 }).zip(given.by_ref())
            {
                trial.instance.position = premise.for_all.then_some(i);
                trial.premise(&premise.formula, found, position);
            }
            trial.instance.position = None;
            trial.settle();
        }

        if is_finished && trial.mismatch.is_some() {
            return trial;
        }
        let before = trial.instance.clone();
        if !parts.all(|(pattern, part)| trial.fits(pattern, part, None)) {
            trial.instance = before;
            trial.wrong_conclusion();
        }
        trial.settle();
        trial.finish(conclusion.has_hole() || premises.iter().any(Term::has_hole));
        trial
    }
}

impl<'a> Trial<'a> {
    fn note(&mut self, mismatch: Mismatch) {
        self.mismatch.get_or_insert(mismatch);
    }

    fn fits(&mut self, pattern: &'a Term, term: &Term, place: Option<usize>) -> bool {
        let fits = self.instance.matches(pattern, term);
        if std::mem::take(&mut self.instance.has_skipped) && fits {
            self.postponed.push((pattern, self.instance.position, term.clone(), place));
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
        self.waiting.iter().for_each(|(_, condition)| _ = self.instance.choose(&condition.formula));
        self.instance.expected(pattern)
    }

    fn wrong_conclusion(&mut self) {
        let expected = self.instance.expected(&self.schema.conclusion);
        self.note(Mismatch::Conclusion { expected });
    }

    /// Decides each side condition that can be decided.
    fn settle(&mut self) {
        let mut at = 0;
        while let Some(&(index, condition)) = self.waiting.get(at) {
            let verdict = self.decide(condition);
            if verdict == Some(false) && self.mismatch.is_none() {
                self.mismatch = Some(Mismatch::Condition {
                    index,
                    written: self.instance.written(&condition.formula),
                });
            }
            self.instance.position = None;
            at += 1;
            if verdict.is_some() {
                self.waiting.remove(at - 1);
                // It may have given a value that an earlier one waits for.
                at = 0;
            }
        }
    }

    fn decide(&mut self, condition: &Premise) -> Option<bool> {
        if !condition.for_all {
            return self.instance.holds(&condition.formula);
        }
        for i in 1..=self.instance.length? {
            self.instance.position = Some(i);
            if !self.instance.holds(&condition.formula)? {
                return Some(false);
            }
        }
        Some(true)
    }

    fn finish(&mut self, has_hole: bool) {
        for (pattern, i, term, place) in std::mem::take(&mut self.postponed) {
            self.instance.position = i;
            match place {
                Some(position) => self.premise(pattern, &term, position),
                None if self.fits(pattern, &term, None) => {}
                None => self.wrong_conclusion(),
            }
        }
        self.instance.position = None;
        let waiting = self.waiting.first().map(|(_, condition)| &condition.formula);
        if let Some(part) =
            waiting.or(self.postponed.first().map(|postponed| postponed.0)).filter(|_| !has_hole)
        {
            self.note(Mismatch::Undecided { part: part.clone() });
        }
    }

    /// Whether side condition `index` was found to hold.
    pub fn has_decided(&self, index: u8) -> bool {
        self.waiting.iter().all(|waiting| waiting.0 != index)
            && !matches!(self.mismatch, Some(Mismatch::Condition { index: failed, .. }) if failed <= index)
    }

    /// The instances of a side condition, as a derivation shows them.
    pub fn shown(&mut self, condition: &Premise) -> Vec<Term> {
        let mut shown = Vec::new();
        for i in 1..=if condition.for_all { self.instance.length.unwrap_or(0) } else { 1 } {
            self.instance.position = condition.for_all.then_some(i);
            if let Some(working) = condition.formula.form().and_then(|form| form.working) {
                shown.extend(
                    self.instance
                        .arguments(&condition.formula)
                        .map(|known| working(&known))
                        .unwrap_or_default(),
                );
            }
            shown.push(self.instance.written(&condition.formula));
        }
        self.instance.position = None;
        shown
    }
}
