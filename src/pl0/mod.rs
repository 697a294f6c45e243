//! PL0: Wirth's PL/0 with types and subranges.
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
use notation::{Stage, TermBuilder};
use syntax::Block;

pub const PARTS: LanguageParts = LanguageParts {
    semantics: &Pl0,
    frontend: &Pl0,
    repl: &Pl0,
    fuzzing: Some(&fuzzing::Pl0Fuzzing),
    declared: None,
};

struct Pl0;

impl Semantics for Pl0 {
    fn name(&self) -> &'static str {
        "pl0"
    }

    fn text(&self) -> &'static LanguageText {
        &notation::TEXT
    }

    fn rule_file(&self, kind: Kind) -> &'static RuleFile {
        match kind {
            Kind::Typing => &typing::RULE_FILES[0],
            Kind::Evaluation => &evaluation::RULE_FILES[0],
        }
    }

    fn predefined_names(&self) -> Vec<&'static str> {
        syntax::PREDEFINED.iter().map(|&(id, _)| id).collect()
    }
}

impl ReplSupport for Pl0 {
    fn new_session(&self) -> Rc<dyn Session> {
        Rc::new(session::Pl0Session::default())
    }

    fn session_in(&self, environment: &Environment) -> Result<Rc<dyn Session>, Vec<Diagnostic>> {
        Ok(Rc::new(session::Pl0Session::given(environment)?))
    }

    fn phrase_symbols(&self) -> &'static [&'static str] {
        phrase::SYMBOLS
    }
}

impl Frontend for Pl0 {
    fn extensions(&self) -> &'static [&'static str] {
        &["pl0"]
    }

    fn lexicon(&self) -> &'static Lexicon {
        &parser::LEXICON
    }

    fn parse(&self, source: &Source) -> Result<Rc<dyn WholeProgram>, Vec<Diagnostic>> {
        Ok(Rc::new(parser::parse(source)?))
    }
}

impl Syntax for Block {
    fn abstract_syntax(&self) -> Term {
        TermBuilder::new(Stage::Parsed).block(self)
    }

    fn check(&self, _: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        Box::new(elaborate(self, builder))
    }
}

fn elaborate(program: &Block, builder: &mut DerivationBuilder) -> Block {
    let mut program = program.clone();
    typing::check(&mut program, builder);
    program
}

impl WholeProgram for Block {
    fn typing_goals(&self) -> Vec<Term> {
        vec![notation::typing::WF_PROGRAM.apply([self.abstract_syntax()])]
    }

    fn evaluation_goals(&self, _: Ints) -> Vec<Term> {
        let program = elaborate(self, &mut DerivationBuilder::new(false));
        let program = TermBuilder::new(Stage::Elaborated).block(&program);
        vec![notation::evaluation::RUNS.apply([program, Term::hole()])]
    }

    fn symbol_tables(&self, _: Ints) -> Vec<SymbolTable> {
        notation::symbol_tables(&elaborate(self, &mut DerivationBuilder::new(false)))
    }
}

impl Elaborated for Block {
    fn function_table(&self, _: Kind) -> Option<Term> {
        None
    }
}

impl Evaluate for Block {
    fn evaluate(&self, machine: Machine, recorder: &mut impl Recorder) -> Result<(), Halt> {
        evaluation::run(self, machine, recorder)
    }

    fn node_decoder(&self, log: Log) -> Box<dyn NodeDecoder> {
        Box::new(evaluation::Replay::of_program(self, log))
    }
}
