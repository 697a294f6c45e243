//! The C-like subset of *Implementing Programming Languages*, in two editions.

mod advice;
mod evaluation;
mod generate;
mod notation;
mod parser;
mod session;
mod syntax;
mod testable;
mod typing;
mod visit;

use std::rc::Rc;

use crate::book::{Kind, RuleFile};
use crate::derivation::NodeDecoder;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::{Log, NoRecorder, Recording};
use crate::language::{Elaborated, Semantics, Session, SymbolTable, Syntax};
use crate::runtime::rng::Rng;
use crate::runtime::{Halt, Ints, Machine};
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source, Span};
use crate::term::Term;
use notation::TermBuilder;
pub use syntax::Edition;
use syntax::Program;

impl Semantics for Edition {
    fn name(&self) -> &'static str {
        Edition::name(*self)
    }

    fn endings(&self) -> &'static [&'static str] {
        &["cc", "cmm", "c", "cpp"]
    }

    fn lexicon(&self) -> &'static Lexicon {
        parser::lexicon(*self)
    }

    fn grammar(&self) -> &'static str {
        match self {
            Self::Course => include_str!("../../rules/cmm.grammar"),
            Self::Book => include_str!("../../rules/cmm-book.grammar"),
        }
    }

    fn rule_file(&self, kind: Kind) -> &'static RuleFile {
        match kind {
            Kind::Typing => &typing::RULE_FILE,
            Kind::Evaluation => &evaluation::RULE_FILE,
        }
    }

    fn predefined(&self) -> Vec<&'static str> {
        self.built_ins().iter().map(|&(f, _)| f).collect()
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::new(session::State::new(*self))
    }

    fn parse(&self, source: &Source) -> Result<Rc<dyn Syntax>, Vec<Diagnostic>> {
        Ok(Rc::new(parser::parse(source, *self)?))
    }
}

impl Syntax for Program {
    fn abstract_syntax(&self) -> Term {
        notation::constructors::program(self)
    }

    fn questions(&self) -> Vec<Term> {
        notation::typing::questions(&TermBuilder::default().program(self))
    }

    fn phrases(&self) -> Vec<Span> {
        let mut terms = TermBuilder::default();
        terms.program(self);
        terms.subjects.spans()
    }

    fn unparse(&self, rng: Option<&mut Rng>) -> String {
        testable::unparse(self, rng)
    }

    fn check(&self, ints: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        let mut program = self.clone();
        typing::check(&mut program, ints, builder);
        Box::new(program)
    }
}

impl Elaborated for Program {
    fn symbols(&self) -> Vec<SymbolTable> {
        vec![SymbolTable {
            heading: "functions".into(),
            lines: self.functions.iter().map(notation::typing::symbol).collect(),
        }]
    }

    fn function_table(&self, kind: Kind) -> Option<Term> {
        Some(match kind {
            Kind::Typing => notation::typing::signatures(&self.functions),
            Kind::Evaluation => notation::evaluation::definitions(&self.functions),
        })
    }

    fn questions(&self) -> Vec<Term> {
        notation::evaluation::questions(&TermBuilder::default().program(self))
    }

    fn is_defined_by_course(&self) -> bool {
        testable::is_defined_by_course(self)
    }

    fn run(&self, machine: Machine) -> Result<(), Halt> {
        evaluation::run(self, machine, &mut NoRecorder)
    }

    fn record(&self, machine: Machine, recording: &mut Recording) -> Result<(), Halt> {
        evaluation::run(self, machine, recording)
    }

    fn judgments(&self, log: Log) -> Box<dyn NodeDecoder> {
        Box::new(evaluation::Replay::of_program(self, log))
    }
}
