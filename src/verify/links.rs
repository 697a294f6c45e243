//! Which steps each step rests on, by its layout, by the numbers that it cites, or by a name.

use std::borrow::Cow;
use std::collections::HashMap;

use smallvec::SmallVec;

use super::completion;
use super::definitions::{Definitions, Fragment};
use super::formulas::{Step, WrittenCondition};
use super::justification::Name;
use super::layout::Part;
use super::proof::{By, Condition, Line, Style};
use crate::book::RuleSet;
use crate::source::{Diagnostic, Severity};
use crate::term::Term;

/// The steps that have been read. They still name each other by their entries and their numbers.
pub struct Draft<'a> {
    part: &'a Part<'a>,
    lines: Vec<Line<'a>>,
    /// For each step, its entry and the name that it gives.
    origins: Vec<(usize, Option<Name<'a>>)>,
    /// The steps that can be read in several ways.
    ambiguous: Vec<(usize, Vec<Term>)>,
    conditions: Vec<Condition>,
    /// The steps that stand in sentences.
    quoted: Vec<usize>,
    /// The step that each entry has become.
    steps: Vec<Option<usize>>,
    /// Each place among a step's premises that only holds a name, with the entry that has the name.
    named_premises: Vec<(usize, usize, usize)>,
    /// The numbered lines. A new list begins where a number comes again.
    lists: Vec<HashMap<&'a str, Numbered<'a>>>,
    /// The steps that cite numbers, each with its list.
    citing: Vec<(usize, usize, Citations<'a>)>,
}

type Citations<'a> = Vec<(Cow<'a, str>, Fragment<'a>)>;

enum Numbered<'a> {
    Step(usize),
    /// Side conditions, and whether a step cites them.
    Conditions(Vec<WrittenCondition<'a>>, bool),
}

pub struct Linked<'a> {
    pub lines: Vec<Line<'a>>,
    pub roots: Vec<usize>,
    pub sections: Vec<usize>,
    pub conditions: Vec<Condition>,
}

impl<'a> Draft<'a> {
    pub fn new(part: &'a Part) -> Self {
        let (ambiguous, conditions, named_premises, citing) = Default::default();
        let (lines, origins) =
            (Vec::with_capacity(part.entries.len()), Vec::with_capacity(part.entries.len()));
        let (steps, lists) = (vec![None; part.entries.len()], vec![HashMap::new()]);
        Self {
            part,
            lines,
            origins,
            ambiguous,
            conditions,
            quoted: Vec::new(),
            steps,
            named_premises,
            lists,
            citing,
        }
    }

    fn add_number(&mut self, number: &'a str, line: Numbered<'a>) {
        if self.lists.last().is_some_and(|list| list.contains_key(number)) {
            self.lists.push(HashMap::new());
        }
        let last = self.lists.len() - 1;
        self.lists[last].insert(number, line);
    }

    /// Adds the step that the entry at `position` is, as a premise of the step `below`.
    pub fn add_step(&mut self, position: usize, below: Option<usize>, step: Step<'a>) -> usize {
        let (entry, index) = (&self.part.entries[position], self.lines.len());
        let style = match (&entry.label, &entry.number) {
            (Some(_), _) => Style::Drawn,
            (None, Some(_)) => Style::Numbered,
            (None, None) => below.map_or(Style::Indented, |below| self.lines[below].style),
        };
        self.lines.push(Line {
            span: entry.text.span(),
            conclusion: step.readings.first().cloned().unwrap_or_else(Term::hole),
            by: if step.is_unreadable { By::Unreadable } else { By::AnyRule },
            premises: SmallVec::new(),
            is_top: below.is_none(),
            style,
        });
        below.into_iter().for_each(|below| self.lines[below].premises.push(index));
        entry
            .number
            .as_deref()
            .into_iter()
            .for_each(|number| self.add_number(number, Numbered::Step(index)));
        self.steps[position] = Some(index);
        self.quoted
            .extend((step.is_quoted && entry.number.is_none() && below.is_none()).then_some(index));
        self.origins.push((position, step.name));
        self.ambiguous.extend((step.readings.len() > 1).then_some((index, step.readings)));
        self.conditions.extend(step.conditions.iter().map(|it| condition(Some(index), it)));
        self.citing
            .extend((!step.cited.is_empty()).then(|| (index, self.lists.len() - 1, step.cited)));
        index
    }

    /// Adds to the step `below` the justification that stands on its next line.
    pub fn add_justification(&mut self, below: Option<usize>, step: Step<'a>) -> Option<usize> {
        let index = below?;
        let name = &mut self.origins[index].1;
        match (&name, step.name) {
            // A step with two names has not said which rule it uses.
            (Some(_), Some(_)) => self.lines[index].by = By::Hole,
            (_, own) => *name = name.take().or(own),
        }
        self.conditions.extend(step.conditions.iter().map(|it| condition(below, it)));
        self.citing
            .extend((!step.cited.is_empty()).then(|| (index, self.lists.len() - 1, step.cited)));
        None
    }

    /// Like [`Self::add_step`], but it makes no step.
    pub fn add_conditions(
        &mut self,
        number: Option<&'a str>,
        below: Option<usize>,
        all: Vec<WrittenCondition<'a>>,
    ) -> Option<usize> {
        let is_placed = below.is_some() || number.is_none();
        self.conditions.extend(all.iter().filter(|_| is_placed).map(|it| condition(below, it)));
        self.add_number(number?, Numbered::Conditions(all, is_placed));
        None
    }

    /// Adds the sub-derivation that begins at the entry `first` as a premise of the step `below`.
    pub fn add_section_name(&mut self, below: Option<usize>, first: usize) -> Option<usize> {
        let premises = &mut self.lines[below?].premises;
        self.named_premises.push((below?, premises.len(), first));
        premises.push(usize::MAX);
        None
    }

    pub fn link(mut self, definitions: &mut Definitions, rule_set: &'a RuleSet) -> Linked<'a> {
        for &(step, place, first) in &self.named_premises {
            self.lines[step].premises[place] = self.steps[first].unwrap_or(usize::MAX);
        }
        self.lines
            .iter_mut()
            .for_each(|line| line.premises.retain(|premise| *premise != usize::MAX));
        let unordered = Vec::from_iter(self.citing.iter().map(|&(step, ..)| step));
        self.follow_numbers(&mut definitions.errors);
        self.resolve_names(rule_set);

        let mut is_root = Vec::from_iter(self.lines.iter().map(|line| line.is_top));
        self.lines.iter().flat_map(Line::above).for_each(|step| is_root[step] = false);
        let mut roots = Vec::from_iter((0..self.lines.len()).filter(|&step| is_root[step]));
        completion::disambiguate(&mut self.lines, &roots, self.ambiguous, rule_set);
        completion::set_aside_restatements(&mut self.lines, &mut roots, &self.quoted);
        completion::fill_contexts(&mut self.lines, &roots, definitions, rule_set);
        completion::order_premises(&mut self.lines, &unordered, rule_set);
        completion::cite_named_premises(&mut self.lines, self.named_premises.iter().map(|it| it.0));
        let firsts = self.part.sections.iter().filter_map(|(_, first)| self.steps[(*first)?]);
        Linked { sections: firsts.collect(), lines: self.lines, roots, conditions: self.conditions }
    }

    fn follow_numbers(&mut self, errors: &mut Vec<Diagnostic>) {
        // Where lines are cited by their numbers, their indentation is only for the eye.
        if !self.citing.is_empty() {
            let entries = &self.part.entries;
            let has_number = |step: usize| entries[self.origins[step].0].number.is_some();
            for (step, line) in self.lines.iter_mut().enumerate() {
                line.premises.retain(|premise| !has_number(*premise));
                line.is_top |= has_number(step);
            }
        }
        for (step, list, cited) in std::mem::take(&mut self.citing) {
            for (number, place) in cited {
                let mut near = self.lists[..=list].iter_mut().rev().take(2);
                match near.find_map(|list| list.get_mut(&*number)) {
                    Some(Numbered::Step(premise)) => self.lines[step].premises.push(*premise),
                    Some(Numbered::Conditions(all, is_cited)) => {
                        self.conditions.extend(all.iter().map(|it| condition(Some(step), it)));
                        *is_cited = true;
                    }
                    None => {
                        let message = format!("wrong citation: there is no line {number}");
                        errors.push(
                            Diagnostic::new(Severity::Proof, "proof::citation", message)
                                .at(place.span(), ""),
                        );
                        self.lines[step].by = By::Unreadable;
                    }
                }
            }
        }
        for line in self.lists.iter().flat_map(HashMap::values) {
            if let Numbered::Conditions(all, false) = line {
                self.conditions.extend(all.iter().map(|it| condition(None, it)));
            }
        }
    }

    fn resolve_names(&mut self, rule_set: &'a RuleSet) {
        let rules = &rule_set.borrowed_book().rules;
        for (line, (_, name)) in self.lines.iter_mut().zip(&self.origins) {
            line.by = match name {
                _ if line.by != By::AnyRule => continue,
                None => By::AnyRule,
                Some(Name::Hole) => By::Hole,
                Some(Name::Unknown(name)) => By::Rule(name),
                Some(Name::Section(first)) => self.steps[*first].map_or(By::Hole, By::Citation),
                Some(Name::Rules(all)) => {
                    // `Arrow` may mean `T-Arrow` or `S-Arrow`, and the judgment tells which.
                    let fits =
                        |&&rule: &&usize| rules[rule].conclusion.form() == line.conclusion.form();
                    By::Rule(&rules[*all.iter().find(fits).unwrap_or(&all[0])].name)
                }
            };
        }
    }
}

fn condition(step: Option<usize>, written: &WrittenCondition) -> Condition {
    Condition { step, readings: written.readings.clone(), span: written.text.span() }
}
