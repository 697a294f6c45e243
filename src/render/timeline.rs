//! An evaluation as a sequence in time: each judgment is asked, and later answered.

use std::cell::RefCell;

use super::style::Style;
use crate::book::Book;
use crate::derivation::lookup::RuleLookup;
use crate::derivation::{Derivation, Status};
use crate::runtime::Ints;
use crate::term::print::{Abbreviations, brief_with};
use crate::term::text::{Class, Text, columns};
use crate::term::{Form, Notation, Sort, Term};

#[derive(Clone, Copy)]
struct TimelineEvent {
    node: usize,
    depth: usize,
    is_answer: bool,
}

pub struct Timeline<'a> {
    steps: RuleLookup<'a>,
    all: Vec<TimelineEvent>,
}

/// Names the environments of one judgment by their letters, and keeps them.
struct LetterNames<'a> {
    notation: &'a Notation,
    is_concrete: bool,
    named: RefCell<Vec<(String, Term)>>,
}

impl Abbreviations for LetterNames<'_> {
    fn name(&self, term: &Term, sort: Sort, _: usize) -> Option<String> {
        let ((letter, _), mut named) =
            (self.notation.environment_letter(term, sort)?, self.named.borrow_mut());
        if !named.iter().any(|(name, known)| known == term && name.starts_with(letter)) {
            let primes = named.iter().filter(|(name, _)| name.starts_with(letter)).count();
            named.push((format!("{letter}{}", "′".repeat(primes)), term.clone()));
        }
        named
            .iter()
            .find(|(name, known)| known == term && name.starts_with(letter))
            .map(|(name, _)| name.clone())
    }

    fn respelled(&self, term: &Term) -> Option<Term> {
        self.is_concrete.then(|| self.notation.concrete(term)).flatten()
    }
}

/// Names the constants of a notation, such as `predefined`.
struct ConstantNames<'a>(&'a Notation);

impl ConstantNames<'_> {
    fn of(&self, term: &Term) -> Option<String> {
        let is_value =
            |form: &Form| self.0.evaluate(*form, &[], Ints::Exact).as_ref() == Some(term);
        self.0.constants().find(is_value)?.word().map(str::to_owned)
    }
}

impl Abbreviations for ConstantNames<'_> {
    fn name(&self, term: &Term, sort: Sort, _: usize) -> Option<String> {
        self.0.environment_letter(term, sort).and_then(|_| self.of(term))
    }
}

impl<'a> Timeline<'a> {
    pub fn new(derivation: &'a Derivation, book: &'a Book) -> Self {
        let (mut all, mut open) = (Vec::new(), Vec::<usize>::new());
        for next in 0..=derivation.nodes.len() {
            while let Some(node) = open.pop_if(|node| derivation.nodes[*node].end as usize <= next)
            {
                // Below a failure nothing is answered.
                all.extend(
                    (derivation.nodes[node].status != Status::Unfinished)
                        .then_some(TimelineEvent { node, depth: open.len(), is_answer: true }),
                );
            }
            if next < derivation.nodes.len() {
                all.extend((derivation.size(next) > 1).then_some(TimelineEvent {
                    node: next,
                    depth: open.len(),
                    is_answer: false,
                }));
                open.push(next);
            }
        }
        Self { steps: RuleLookup::new(derivation, book), all }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The moment that answers the question at `at`, or else the next one.
    pub fn after_phrase(&self, at: usize) -> usize {
        let answer = self.all[at + 1..]
            .iter()
            .position(|moment| self.all[at].is_answer || moment.node == self.all[at].node);
        answer.map_or(self.all.len() - 1, |offset| at + 1 + offset)
    }

    pub fn describe(&self, at: usize, style: &Style) -> Vec<String> {
        let (TimelineEvent { node, depth, is_answer }, derivation) =
            (self.all[at], self.steps.derivation);
        let conclusion = derivation.conclusion(node);
        let rule = self.steps.rule(node).map_or("no rule", |schema| &schema.name);
        let (judgment, verdict) = match (is_answer, derivation.nodes[node].status) {
            (false, _) => (conclusion.question().unwrap_or(conclusion), String::new()),
            (true, Status::Holds) => (conclusion, format!("  by {rule}")),
            (true, _) => (conclusion, format!("  ✗ {rule}")),
        };
        let counter = format!("[{}/{}] {}", at + 1, self.len(), "· ".repeat(depth.min(8)));
        let (margin, width) = (counter.chars().count(), style.width);
        let notation = derivation.rule_set.notation();
        let letters =
            LetterNames { notation, is_concrete: style.concrete, named: RefCell::default() };
        let line = format!(
            "{counter}{}{verdict}",
            brief_with(&judgment, width.saturating_sub(margin + verdict.len()).max(40), &letters)
        );
        let constants = ConstantNames(notation);
        let environment = |(name, term): (String, Term)| {
            let value =
                constants.of(&term).unwrap_or_else(|| brief_with(&term, 4 * width, &constants));
            let text = Text::new(Class::Notation, &format!("{name} = {value}"));
            text.wrap(width.saturating_sub(margin + 2).max(20), columns)
                .into_iter()
                .map(|line| format!("{:margin$}  {}", "", line.as_str()))
        };
        std::iter::once(line)
            .chain(letters.named.take().into_iter().flat_map(environment))
            .collect()
    }
}
