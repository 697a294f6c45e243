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

use crate::language::{Elaborated, Semantics, Session, SymbolTable, Syntax};
use crate::proof::derivation::Judgments;
use crate::proof::derivation::prover::Prover;
use crate::proof::derivation::recorder::{Log, Recording, Silent};
use crate::proof::{Kind, Logic, Term};
use crate::runtime::dice::Dice;
use crate::runtime::{Halt, Ints, Machine};
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source, Span};
use notation::{Stage, Terms};
use syntax::Block;

pub struct Pl0;

static TYPING: Logic = Logic {
    kind: Kind::Typing,
    file: "pl0-typing.rules",
    text: include_str!("../../rules/pl0-typing.rules"),
    notation: &notation::typing::NOTATION,
    implemented: typing::Rule::NAMES,
};

static EVALUATION: Logic = Logic {
    kind: Kind::Evaluation,
    file: "pl0-evaluation.rules",
    text: include_str!("../../rules/pl0-evaluation.rules"),
    notation: &notation::evaluation::NOTATION,
    implemented: evaluation::Rule::NAMES,
};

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

    fn logic(&self, kind: Kind) -> &'static Logic {
        match kind {
            Kind::Typing => &TYPING,
            Kind::Evaluation => &EVALUATION,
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
        Terms::new(Stage::Parsed).block(self)
    }

    fn questions(&self) -> Vec<Term> {
        vec![notation::typing::WF_PROGRAM.of([self.abstract_syntax()])]
    }

    fn phrases(&self) -> Vec<Span> {
        let mut terms = Terms::new(Stage::Parsed);
        terms.block(self);
        terms.subjects.spans()
    }

    fn unparse(&self, dice: Option<&mut Dice>) -> String {
        testable::unparse(self, dice)
    }

    fn check(&self, _: Ints, prover: &mut Prover) -> Box<dyn Elaborated> {
        let mut program = self.clone();
        typing::check(&mut program, prover);
        Box::new(program)
    }
}

impl Elaborated for Block {
    fn symbols(&self) -> Vec<SymbolTable> {
        notation::symbol_tables(self)
    }

    fn questions(&self) -> Vec<Term> {
        let program = Terms::new(Stage::Elaborated).block(self);
        vec![notation::evaluation::RUNS.of([program, Term::hole()])]
    }

    fn is_defined_by_course(&self) -> bool {
        testable::is_defined_by_course(self)
    }

    fn run(&self, machine: Machine) -> Result<(), Halt> {
        evaluation::run(self, machine, &mut Silent)
    }

    fn record(&self, machine: Machine, recording: &mut Recording) -> Result<(), Halt> {
        evaluation::run(self, machine, recording)
    }

    fn judgments(&self, log: Log) -> Box<dyn Judgments> {
        Box::new(evaluation::Replay::of_program(self, log))
    }
}
