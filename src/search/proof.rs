//! The steps that a search records, and the derivation that some of them make.

use super::unknowns::{Unknowns, naming};
use crate::book::RuleId;
use crate::derivation::{FoundSteps, Status};
use crate::source::Span;
use crate::term::{Notation, Term};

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
        let size =
            step.premises.iter().fold(1, |size: usize, &it| size.saturating_add(self.size(it)));
        self.steps.push((step, size));
        StepId(self.steps.len() as u32 - 1)
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn size(&self, step: StepId) -> usize {
        self.steps[step.0 as usize].1
    }

    /// Adds the tree of `root` to `found`, with the values that the unknowns have now.
    pub fn write(
        &self,
        root: StepId,
        unknowns: &Unknowns,
        notation: &Notation,
        found: &mut FoundSteps,
    ) {
        let (mut resolver, mut waiting) = (naming(notation), vec![root]);
        while let Some(id) = waiting.pop() {
            let (step, size) = &self.steps[id.0 as usize];
            found.push(
                step.rule,
                step.status,
                resolver.resolve(unknowns, &step.conclusion),
                step.span,
                *size,
            );
            waiting.extend(step.premises.iter().rev());
        }
    }
}
