//! Checking, running and deriving, which are the same for a program and for a REPL entry.

use super::text::LanguageText;
use crate::book::{Kind, RuleFile};
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::{Node, NodeDecoder};
use crate::runtime::{Halt, Ints, Machine};
use crate::term::Term;

/// A language's name and rules.
pub trait Semantics: Sync {
    /// What `--lang` calls it.
    fn name(&self) -> &'static str;

    /// Its syntax and its rules, as they are written.
    fn text(&self) -> &'static LanguageText;

    fn rule_file(&'static self, kind: Kind) -> &'static RuleFile;

    /// The names that a program can use without declaring them.
    fn predefined_names(&self) -> Vec<&'static str>;
}

/// The syntax tree of a program or of a REPL entry.
pub trait Syntax {
    /// The tree as `entail parse` shows it.
    fn abstract_syntax(&self) -> Term;

    /// Applies the static rules. Their steps and errors go to `builder`.
    fn check(&self, ints: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated>;
}

/// A syntax tree with its names resolved, as far as the static rules could.
pub trait Elaborated: Runnable {
    /// The table that all steps of a derivation share, if the language has one.
    fn function_table(&self, kind: Kind) -> Option<Term>;
}

/// Evaluation, with and without a record of its steps.
pub trait Runnable {
    fn run(&self, machine: Machine) -> Result<(), Halt>;

    /// The rules are those of `rule_file`, and the machine's limits say how many steps it keeps.
    fn record(&self, machine: Machine, rule_file: &RuleFile) -> RecordedRun;
}

pub struct RecordedRun {
    pub(crate) nodes: Vec<Node>,
    pub(crate) decoder: Box<dyn NodeDecoder>,
    /// What ended it early.
    pub stop: Option<Halt>,
}
