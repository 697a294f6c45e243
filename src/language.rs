//! All that the tools see of a language: one trait for each stage of a program.

use crate::proof::derivation::Judgments;
use crate::proof::derivation::prover::Prover;
use crate::proof::derivation::recorder::{Log, Recording};
use crate::proof::{Kind, Logic, Term};
use crate::runtime::{Halt, Ints, Machine};
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source};

pub trait Semantics: Sync {
    /// What `--lang` calls it.
    fn name(&self) -> &'static str;

    /// The file endings that mean this language, the usual one first.
    fn endings(&self) -> &'static [&'static str];

    fn lexicon(&self) -> &'static Lexicon;

    fn logic(&self, kind: Kind) -> &'static Logic;

    fn parse(&self, source: &Source) -> Result<Box<dyn Syntax>, Vec<Diagnostic>>;
}

/// A program that parses.
pub trait Syntax {
    /// As `entail parse` shows it.
    fn abstract_syntax(&self) -> Term;

    /// The program as the root of its typing shows it.
    fn subject(&self) -> Term;

    /// Applies the static rules. Their steps and errors go to `prover`.
    fn check(&self, ints: Ints, prover: &mut Prover) -> Box<dyn Elaborated>;
}

/// A program with its names resolved, as far as the static rules could.
pub trait Elaborated {
    fn symbols(&self) -> Vec<SymbolTable>;

    /// The table that all steps of a derivation share, if the language has one.
    fn global(&self, _: Kind) -> Option<Term> {
        None
    }

    /// The program as the root of its evaluation shows it.
    fn subject(&self) -> Term;

    fn run(&self, machine: Machine) -> Result<(), Halt>;

    fn record(&self, machine: Machine, recording: &mut Recording) -> Result<(), Halt>;

    /// What the nodes of a recorded run say.
    fn judgments(&self, log: Log) -> Box<dyn Judgments>;
}

pub struct SymbolTable {
    pub heading: String,
    pub lines: Vec<Term>,
}
