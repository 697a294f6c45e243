//! Checking derivations against the rule book. Nothing here knows any rule by name, or calls the
//! functions that implement them.

mod definitions;
mod marking;
mod mistake;
pub mod outline;
mod steps;

use super::book::trial::Court;
use super::derivation::step::Steps;
use super::derivation::{Derivation, Status};
use super::notation::print::{InFull, brief};
use super::{Calculus, Kind, Term};
use crate::source::{Diagnostic, Severity, Source};
use outline::Part;

/// What the verifier found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// The kind of each derivation, in order.
    pub kinds: Vec<Kind>,
    /// How many steps there are.
    pub steps: usize,
    /// The lines that cannot be read, and then the steps that are wrong.
    pub mistakes: Vec<Diagnostic>,
    /// The steps that have a hole.
    pub open_goals: Vec<Diagnostic>,
}

impl Verification {
    /// Whether every step is there and is right.
    pub fn is_valid(&self) -> bool {
        self.mistakes.is_empty() && self.open_goals.is_empty()
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        self.kinds.extend(other.kinds);
        self.steps += other.steps;
        self.mistakes.extend(other.mistakes);
        self.mistakes
            .sort_by_key(|mistake| (mistake.severity() == Severity::Proof, mistake.span()));
        self.open_goals.extend(other.open_goals);
    }
}

/// What a derivation must be about.
pub(crate) struct Subject {
    pub name: String,
    pub root: Root,
    pub global: Option<Term>,
}

pub(crate) enum Root {
    /// Any judgment about this whole program.
    Program(Term),
    /// This judgment, with its holes filled.
    Question(Term),
}

impl Subject {
    /// What one `language` section of an exercise asks for, or why that cannot be read.
    pub fn of_exercise(
        source: &Source,
        part: &Part,
        calculus: &Calculus,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut written = steps::read(source, part, calculus, &calculus.book());
        match written.errors.is_empty() {
            true => Ok(Self {
                name: source.name().into(),
                root: Root::Question(written.lines.swap_remove(0).conclusion),
                global: written.global,
            }),
            false => Err(written.errors),
        }
    }
}

/// Checks one `language` section of an outline.
pub(crate) fn section(
    source: &Source,
    part: &Part,
    calculus: &Calculus,
    subject: Option<&Subject>,
) -> Verification {
    let book = calculus.book();
    let mut written = steps::read(source, part, calculus, &book);
    let global = written.global.take().or_else(|| subject?.global.clone());
    let mut verification =
        marking::mark(&written, Court { calculus, book: &book, global }, subject);
    if !written.errors.is_empty() {
        // What cannot be read counts as a hole, but is none that the writer left.
        verification.open_goals.clear();
    }
    verification.mistakes.append(&mut written.errors);
    verification
}

impl Derivation {
    /// Checks each step against the rule book, in time linear in their number. If the program
    /// failed, the step where it did is an open goal.
    pub fn verify(&self) -> Verification {
        let book = self.calculus.book();
        let steps = Steps::new(self, &book);
        let mut verification = Verification { kinds: vec![self.kind()], ..Verification::default() };
        for (index, node) in self.nodes.iter().enumerate() {
            verification.steps += usize::from(node.status != Status::Cites);
            match node.status {
                Status::Cites | Status::Unfinished => {}
                Status::Holds => {
                    let name = self
                        .calculus
                        .logic
                        .implemented
                        .get(usize::from(node.rule))
                        .copied()
                        .unwrap_or_default();
                    let step = mistake::Step {
                        rule: name,
                        conclusion: self.conclusion(index),
                        premises: steps.premises(index),
                    };
                    if let Some(mistake) = step.check(&steps.court) {
                        verification.mistakes.push(step.explain(
                            &mistake,
                            &steps.court,
                            &InFull,
                            self.span(index),
                            &[],
                        ));
                    }
                }
                _ => verification.open_goals.push(mistake::open_goal(
                    self.span(index),
                    brief(&self.conclusion(index), 160),
                )),
            }
        }
        verification
    }
}
