//! The code that is the same in each built-in language, generic over the parts that differ.

use super::repl::{EntryResult, PhrasePart, ReplEntry};
use super::semantics::{Elaborated, RecordedRun, Runnable, Syntax};
use crate::book::RuleFile;
use crate::derivation::NodeDecoder;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::{Log, NoRecorder, Recorder, Recording};
use crate::runtime::{Halt, Ints, Machine};
use crate::source::{Source, Span};
use crate::term::Term;

/// An evaluator that is generic in its recorder, so that a plain run pays nothing for recording.
pub trait Evaluate {
    fn evaluate(&self, machine: Machine, recorder: &mut impl Recorder) -> Result<(), Halt>;

    /// Turns the nodes of the run that wrote `log` into judgments.
    fn node_decoder(&self, log: Log) -> Box<dyn NodeDecoder>;
}

impl<T: Evaluate> Runnable for T {
    fn run(&self, machine: Machine) -> Result<(), Halt> {
        self.evaluate(machine, &mut NoRecorder)
    }

    fn record(&self, machine: Machine, rule_file: &RuleFile) -> RecordedRun {
        let mut recording = Recording::new(machine.limits.steps);
        let stop = self.evaluate(machine, &mut recording).err();
        let (nodes, log) = recording.finish(stop.as_deref(), rule_file);
        RecordedRun { nodes, decoder: self.node_decoder(log), stop }
    }
}

/// What differs between the REPL entries of two languages. An entry holds the session that it
/// was parsed in.
pub trait EntrySemantics: Elaborated + Sized + 'static {
    fn abstract_syntax(&self) -> Term;

    fn only_declares(&self) -> bool;

    fn has_main(&self, source: &Source) -> bool;

    fn parts(&self, source: &Source) -> Vec<PhrasePart>;

    /// A copy with its names resolved and its declarations in scope. The methods below, and those
    /// of [`Elaborated`], are called only on such a copy.
    fn elaborate(&self, ints: Ints, builder: &mut DerivationBuilder) -> Self;

    /// A line for each name that it declares, with the type.
    fn declared_types(&self) -> Vec<String>;

    /// The span and the type of its expression, if it has one.
    fn expression_type(&self) -> Option<(Span, String)>;

    /// Runs it, and builds the next session from the store that it leaves.
    fn run_and_commit(self, machine: Machine) -> Result<EntryResult, Halt>;
}

/// Makes a [`ReplEntry`] of a language's [`EntrySemantics`].
pub struct EntryAdapter<E>(pub E);

impl<E: EntrySemantics> EntryAdapter<E> {
    fn elaborated(&self, ints: Ints) -> E {
        self.0.elaborate(ints, &mut DerivationBuilder::new(false))
    }
}

impl<E: EntrySemantics> Syntax for EntryAdapter<E> {
    fn abstract_syntax(&self) -> Term {
        self.0.abstract_syntax()
    }

    fn check(&self, ints: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        Box::new(self.0.elaborate(ints, builder))
    }
}

impl<E: EntrySemantics> ReplEntry for EntryAdapter<E> {
    fn only_declares(&self) -> bool {
        self.0.only_declares()
    }

    fn has_main(&self, source: &Source) -> bool {
        self.0.has_main(source)
    }

    fn parts(&self, source: &Source) -> Vec<PhrasePart> {
        self.0.parts(source)
    }

    fn describe_types(&self, source: &Source, ints: Ints) -> Vec<String> {
        let entry = self.elaborated(ints);
        let mut lines = entry.declared_types();
        if let Some((span, t)) = entry.expression_type() {
            lines.push(format!("{} : {t}", source.slice(span)));
        }
        lines
    }

    fn execute(&self, machine: Machine) -> Result<EntryResult, Halt> {
        self.elaborated(machine.ints).run_and_commit(machine)
    }
}
