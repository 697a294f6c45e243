//! Builds a typing derivation from the steps that a type checker reports, and collects its errors.
//!
//! A checker goes on after a failure, to report every independent error. So a step is finished
//! even if it fails, and inherits the failure of its premises.

use std::iter::Take;
use std::rc::Rc;

use super::found::{Conclusions, FoundSteps};
use super::node::{JudgmentId, Node, Status};
use super::packed::Packed;
use super::tree::Derivation;
use super::undeclared::UndeclaredNames;
use crate::book::{RuleFile, RuleId, RuleSet};
use crate::source::diagnostic::PremiseRef;
use crate::source::{Diagnostic, Name, Source, Span};
use crate::term::Term;

/// A shared derivation about a phrase, up to this size, is repeated, which reads better than a citation.
const SMALL: u32 = 8;

/// The search for a similar name is slow, so only this many errors get one.
const MAX_SUGGESTIONS: usize = 50;

/// A finished step, which can serve as a premise more than once.
#[derive(Clone, Copy, Default)]
pub struct StepId(u32);

struct FinishedStep {
    rule: Option<RuleId>,
    status: Status,
    /// The side condition that is false. Its number is looked up only for a derivation.
    failed: Option<PremiseRef>,
    premises: Box<[StepId]>,
    size: u32,
}

#[derive(Default)]
pub struct DerivationBuilder {
    is_recording: bool,
    steps: Vec<FinishedStep>,
    conclusions: Conclusions,
    /// Finished steps that wait for their conclusion.
    waiting: Vec<StepId>,
    /// For each open step: where its premises begin, and the side condition that failed.
    open: Vec<(usize, Option<PremiseRef>)>,
    pub diagnostics: Vec<Diagnostic>,
    undeclared: UndeclaredNames,
    /// The whole derivation, if a search has found it and no steps are reported.
    pub found: Option<FoundSteps>,
    /// The rule applications that such a search may take, if fewer than usual.
    pub fuel: Option<u64>,
}

impl DerivationBuilder {
    pub fn new(is_recording: bool) -> Self {
        Self { is_recording, ..Self::default() }
    }

    pub fn is_recording(&self) -> bool {
        self.is_recording
    }

    pub fn open(&mut self) {
        if self.is_recording {
            self.open.push((self.waiting.len(), None));
        }
    }

    /// Reports that a side condition of the open step is false.
    pub fn reject(&mut self, premise: PremiseRef, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic.with_premise(premise));
        self.fail(premise);
    }

    /// Reports that a side condition of the open step is false because `name` is not declared. All
    /// uses of one name share an error, which `describe` makes from the `known` names to suggest.
    pub fn reject_undeclared<I: Iterator>(
        &mut self,
        premise: PremiseRef,
        name: &Name,
        known: I,
        describe: impl FnOnce(Take<I>) -> Diagnostic,
    ) {
        let suggests = self.undeclared.errors_made() < MAX_SUGGESTIONS;
        let known = known.take(if suggests { usize::MAX } else { 0 });
        self.undeclared.add(name, || describe(known).with_premise(premise));
        self.fail(premise);
    }

    /// Marks a side condition as false for a reason that is reported already.
    pub fn fail(&mut self, premise: PremiseRef) {
        if let Some((_, failed)) = self.open.last_mut() {
            failed.get_or_insert(premise);
        }
    }

    pub fn close(
        &mut self,
        rule: impl Into<RuleId>,
        span: Span,
        conclusion: impl FnOnce() -> Term,
    ) -> StepId {
        let Some((first, failed)) = self.open.pop() else { return StepId::default() };
        self.conclude(Some(rule.into()), first, failed, span, conclusion())
    }

    /// Adds a step whose one premise is the step that was finished last.
    pub fn conclude_from_last(
        &mut self,
        rule: impl Into<RuleId>,
        span: Span,
        conclusion: impl FnOnce() -> Term,
    ) {
        if self.is_recording {
            self.conclude(Some(rule.into()), self.waiting.len() - 1, None, span, conclusion());
        }
    }

    /// Reports that `premise` asks for `wanted`, which does not follow from the last step.
    pub fn underivable(
        &mut self,
        premise: PremiseRef,
        diagnostic: Diagnostic,
        span: Span,
        wanted: impl FnOnce() -> Term,
    ) {
        self.diagnostics.push(diagnostic.with_premise(premise));
        if self.is_recording {
            self.conclude(None, self.waiting.len() - 1, None, span, wanted());
        }
    }

    /// Sets the last step aside, until [`DerivationBuilder::push_step`] brings it back.
    pub fn pop_step(&mut self) -> StepId {
        self.waiting.pop().unwrap_or_default()
    }

    /// Puts the first `count` premises of the last step in its place, unless its own side condition
    /// is false.
    pub fn keep_only_premises(&mut self, count: usize) {
        let last = self.waiting.last().map(|last| &self.steps[last.0 as usize]);
        if let Some(FinishedStep { premises, failed: None, .. }) = last {
            self.waiting.pop();
            self.waiting.extend(premises.iter().take(count));
        }
    }

    pub fn push_step(&mut self, step: StepId) {
        if self.is_recording {
            self.waiting.push(step);
        }
    }

    fn conclude(
        &mut self,
        rule: Option<RuleId>,
        first: usize,
        failed: Option<PremiseRef>,
        span: Span,
        conclusion: Term,
    ) -> StepId {
        let premises: Box<[StepId]> = self.waiting.drain(first..).collect();
        let above = || premises.iter().map(|premise| &self.steps[premise.0 as usize]);
        let holds = !conclusion.has_hole() && above().all(|step| step.status == Status::Holds);
        let status = match rule {
            None => Status::Underivable,
            Some(_) if holds && failed.is_none() => Status::Holds,
            Some(_) => Status::Unfinished,
        };
        let own = if conclusion.form().is_some_and(|form| form.is_statement_level()) {
            SMALL + 1
        } else {
            1
        };
        let size = above().fold(own, |size, step| size.saturating_add(step.size));
        let proved = StepId(self.steps.len() as u32);
        self.steps.push(FinishedStep { rule, status, failed, premises, size });
        self.conclusions.0.push((conclusion, span));
        self.waiting.push(proved);
        proved
    }

    /// The diagnostics, in the order of the text. A phrase that two rules look at is reported once.
    pub fn report(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.extend(std::mem::take(&mut self.undeclared).into_errors());
        // Of two at one place, the later is kept, since its rule knew more of the scope.
        diagnostics.reverse();
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span(), !diagnostic.is_error()));
        diagnostics.dedup_by_key(|diagnostic| diagnostic.span());
        diagnostics
    }

    pub fn finish(
        self,
        rule_set: RuleSet,
        source: Rc<Source>,
        function_table: Option<Term>,
    ) -> Derivation {
        let (nodes, judgments) = match self.found {
            Some(found) => found.into_nodes(),
            None => (self.nodes(rule_set.rule_file), Box::new(self.conclusions) as Box<_>),
        };
        Derivation { rule_set, source, nodes, judgments, function_table, transcript: None }
    }

    /// The steps that are no premises and all above them, each before its premises.
    fn nodes(&self, rule_file: &RuleFile) -> Vec<Node> {
        enum Task {
            Place(StepId),
            End(usize),
        }
        let mut tasks: Vec<_> = self.waiting.iter().rev().copied().map(Task::Place).collect();
        let mut placed = vec![None; self.steps.len()];
        let mut nodes: Vec<Node> = Vec::with_capacity(self.steps.len());
        while let Some(task) = tasks.pop() {
            let here = nodes.len();
            match task {
                Task::End(index) => nodes[index].end = here as u32,
                Task::Place(StepId(number)) => {
                    let step = &self.steps[number as usize];
                    let (rule, status, subject) = match placed[number as usize].replace(here as u32)
                    {
                        Some(earlier) if step.size > SMALL => {
                            placed[number as usize] = Some(earlier);
                            (None, Status::Cites, earlier)
                        }
                        _ => {
                            tasks.push(Task::End(here));
                            tasks.extend(
                                step.premises.iter().rev().map(|&premise| Task::Place(premise)),
                            );
                            let failed = step.failed.and_then(|premise| rule_file.locate(premise));
                            (
                                step.rule,
                                failed.map_or(step.status, |(_, id)| Status::Fails(id)),
                                number,
                            )
                        }
                    };
                    let (end, result) = (here as u32 + 1, Packed::default());
                    nodes.push(Node {
                        rule,
                        status,
                        judgment: JudgmentId::default(),
                        subject,
                        before: number,
                        after: number,
                        end,
                        result,
                    });
                }
            }
        }
        nodes
    }
}
