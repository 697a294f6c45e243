//! The steps that a search records, and the derivation that some of them make.

use super::unknowns::{Unknowns, naming};
use crate::book::RuleId;
use crate::derivation::{FoundSteps, Status};
use crate::runtime::FastMap;
use crate::source::Span;
use crate::term::{Form, Notation, Term};

#[derive(Clone, Copy, Default)]
pub struct StepId(u32);

pub struct Step {
    pub rule: Option<RuleId>,
    pub status: Status,
    pub conclusion: Term,
    pub span: Span,
    pub premises: Vec<StepId>,
}

/// It keeps the steps of attempts that failed too, since a table of answers may use them again.
#[derive(Default)]
pub struct Proof {
    /// Each step, with the size of its tree.
    steps: Vec<(Step, usize)>,
}

impl Proof {
    pub fn add(&mut self, step: Step) -> StepId {
        // A shared derivation is mostly cited, so its steps are not counted for each use.
        let own = |&id: &StepId| if self.is_shared(id) { 1 } else { self.size(id) };
        let size = step.premises.iter().map(own).fold(1, usize::saturating_add);
        self.steps.push((step, size));
        StepId(self.steps.len() as u32 - 1)
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn size(&self, step: StepId) -> usize {
        self.steps[step.0 as usize].1
    }

    fn is_shared(&self, step: StepId) -> bool {
        self.steps[step.0 as usize].0.conclusion.form().is_some_and(Form::is_shared)
    }

    /// Adds the tree of `root` to `found`, with the values that the unknowns have now.
    pub fn write(
        &self,
        root: StepId,
        unknowns: &Unknowns,
        notation: &Notation,
        found: &mut FoundSteps,
    ) {
        enum Task {
            Place(StepId),
            End(usize),
        }
        let (mut resolver, mut tasks) = (naming(notation), vec![Task::Place(root)]);
        let mut placed = FastMap::default();
        while let Some(task) = tasks.pop() {
            match task {
                Task::End(index) => found.end(index),
                Task::Place(id) if let Some(&earlier) = placed.get(&id.0) => found.cite(earlier),
                Task::Place(id) => {
                    let (step, index) = (&self.steps[id.0 as usize].0, found.len());
                    let conclusion = resolver.resolve(unknowns, &step.conclusion);
                    found.begin(step.rule, step.status, conclusion, step.span);
                    placed.extend(self.is_shared(id).then_some((id.0, index)));
                    tasks.push(Task::End(index));
                    tasks.extend(step.premises.iter().rev().copied().map(Task::Place));
                }
            }
        }
    }
}
