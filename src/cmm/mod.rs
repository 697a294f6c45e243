//! The C-like subset of *Implementing Programming Languages*, in two editions.
//!
//! A program goes through `parser.rs`, `typing/` and `evaluation/`; start with the tree in
//! `syntax.rs`. This file, `session.rs` and `fuzzing.rs` implement the traits of `language/`.

mod advice;
mod evaluation;
mod fuzzing;
mod generate;
mod notation;
mod parser;
mod phrase;
mod session;
mod syntax;
mod typing;
mod visit;

use std::rc::Rc;

use crate::book::{Kind, RuleFile};
use crate::derivation::NodeDecoder;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::{Log, Recorder};
use crate::language::environment::Environment;
use crate::language::{
    Elaborated, Evaluate, Frontend, LanguageParts, LanguageText, ReplSupport, Semantics, Session,
    SymbolTable, Syntax, WholeProgram,
};
use crate::runtime::{Halt, Ints, Machine};
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source};
use crate::term::Term;
use notation::TermBuilder;
use syntax::{Edition, Program};

pub const COURSE_PARTS: LanguageParts = parts(&Edition::Course);
pub const BOOK_PARTS: LanguageParts = parts(&Edition::Book);

const fn parts(edition: &'static Edition) -> LanguageParts {
    LanguageParts {
        semantics: edition,
        frontend: edition,
        repl: edition,
        fuzzing: Some(edition),
        declared: None,
    }
}

impl Semantics for Edition {
    fn name(&self) -> &'static str {
        Edition::name(*self)
    }

    fn text(&self) -> &'static LanguageText {
        &notation::TEXTS[*self as usize]
    }

    fn rule_file(&self, kind: Kind) -> &'static RuleFile {
        match kind {
            Kind::Typing => &typing::RULE_FILES[*self as usize],
            Kind::Evaluation => &evaluation::RULE_FILES[*self as usize],
        }
    }

    fn predefined_names(&self) -> Vec<&'static str> {
        self.built_ins().iter().map(|&(f, _)| f).collect()
    }
}

impl ReplSupport for Edition {
    fn new_session(&self) -> Rc<dyn Session> {
        Rc::new(session::CmmSession::new(*self))
    }

    fn session_in(&self, environment: &Environment) -> Result<Rc<dyn Session>, Vec<Diagnostic>> {
        let (context, store) = phrase::context_and_store(environment, *self)?;
        Ok(Rc::new(session::CmmSession::given(*self, context, store)))
    }

    fn phrase_symbols(&self) -> &'static [&'static str] {
        phrase::SYMBOLS
    }
}

impl Frontend for Edition {
    fn extensions(&self) -> &'static [&'static str] {
        &["cc", "cmm", "c", "cpp"]
    }

    fn lexicon(&self) -> &'static Lexicon {
        parser::lexicon(*self)
    }

    fn parse(&self, source: &Source) -> Result<Rc<dyn WholeProgram>, Vec<Diagnostic>> {
        Ok(Rc::new(parser::parse(source, *self)?))
    }
}

impl Syntax for Program {
    fn abstract_syntax(&self) -> Term {
        notation::constructors::program(self)
    }

    fn check(&self, ints: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        Box::new(elaborate(self, ints, builder))
    }
}

fn elaborate(program: &Program, ints: Ints, builder: &mut DerivationBuilder) -> Program {
    let mut program = program.clone();
    typing::check(&mut program, ints, builder);
    program
}

impl WholeProgram for Program {
    fn typing_goals(&self) -> Vec<Term> {
        notation::typing::questions(&TermBuilder::new(self.edition).program(self))
    }

    fn evaluation_goals(&self, ints: Ints) -> Vec<Term> {
        let program = elaborate(self, ints, &mut DerivationBuilder::new(false));
        notation::evaluation::questions(&TermBuilder::new(self.edition).program(&program))
    }

    fn symbol_tables(&self, ints: Ints) -> Vec<SymbolTable> {
        let program = elaborate(self, ints, &mut DerivationBuilder::new(false));
        let lines = program.functions.iter().map(notation::typing::symbol).collect();
        vec![SymbolTable { heading: "functions".into(), lines }]
    }
}

impl Elaborated for Program {
    fn function_table(&self, kind: Kind) -> Option<Term> {
        Some(match kind {
            Kind::Typing => notation::typing::signatures(&self.functions),
            Kind::Evaluation => notation::evaluation::definitions(self.edition, &self.functions),
        })
    }
}

impl Evaluate for Program {
    fn evaluate(&self, machine: Machine, recorder: &mut impl Recorder) -> Result<(), Halt> {
        evaluation::run(self, machine, recorder)
    }

    fn node_decoder(&self, log: Log) -> Box<dyn NodeDecoder> {
        Box::new(evaluation::Replay::of_program(self, log))
    }
}
