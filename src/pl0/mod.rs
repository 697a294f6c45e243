//! PL0: Wirth's PL/0 with types and subranges.

mod advice;
mod evaluation;
mod generate;
mod notation;
mod parser;
mod session;
mod syntax;
mod testable;
mod typing;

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
use notation::{Stage, TermBuilder};
use syntax::Block;

pub struct Pl0;

impl Semantics for Pl0 {
    fn name(&self) -> &'static str {
        "pl0"
    }

    fn endings(&self) -> &'static [&'static str] {
        &["pl0"]
    }

    fn lexicon(&self) -> &'static Lexicon {
        &parser::LEXICON
    }

    fn grammar(&self) -> &'static str {
        include_str!("../../rules/pl0.grammar")
    }

    fn rule_file(&self, kind: Kind) -> &'static RuleFile {
        match kind {
            Kind::Typing => &typing::RULE_FILE,
            Kind::Evaluation => &evaluation::RULE_FILE,
        }
    }

    fn predefined(&self) -> Vec<&'static str> {
        syntax::PREDEFINED.iter().map(|&(id, _)| id).collect()
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::new(session::State::default())
    }

    fn parse(&self, source: &Source) -> Result<Rc<dyn Syntax>, Vec<Diagnostic>> {
        Ok(Rc::new(parser::parse(source)?))
    }
}

impl Syntax for Block {
    fn abstract_syntax(&self) -> Term {
        TermBuilder::new(Stage::Parsed).block(self)
    }

    fn questions(&self) -> Vec<Term> {
        vec![notation::typing::WF_PROGRAM.apply([self.abstract_syntax()])]
    }

    fn phrases(&self) -> Vec<Span> {
        let mut terms = TermBuilder::new(Stage::Parsed);
        terms.block(self);
        terms.subjects.spans()
    }

    fn unparse(&self, rng: Option<&mut Rng>) -> String {
        testable::unparse(self, rng)
    }

    fn check(&self, _: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        let mut program = self.clone();
        typing::check(&mut program, builder);
        Box::new(program)
    }
}

impl Elaborated for Block {
    fn symbols(&self) -> Vec<SymbolTable> {
        notation::symbol_tables(self)
    }

    fn questions(&self) -> Vec<Term> {
        let program = TermBuilder::new(Stage::Elaborated).block(self);
        vec![notation::evaluation::RUNS.apply([program, Term::hole()])]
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
