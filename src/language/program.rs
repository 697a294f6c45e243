//! Whole programs, as the commands read them from files.

use std::rc::Rc;

use super::semantics::Syntax;
use crate::runtime::Ints;
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source};
use crate::term::Term;

/// A language's scanner and parser.
pub trait Frontend: Sync {
    /// The file extensions that mean this language, the usual one first.
    fn extensions(&'static self) -> &'static [&'static str];

    fn lexicon(&'static self) -> &'static Lexicon;

    fn parse(&'static self, source: &Source) -> Result<Rc<dyn WholeProgram>, Vec<Diagnostic>>;
}

/// What `verify --against` and `check --symbols` ask of a program.
pub trait WholeProgram: Syntax {
    /// The judgments that can be the root of its typing derivation.
    fn typing_goals(&self) -> Vec<Term>;

    /// The judgments that can be the root of its evaluation, with a hole for the result.
    fn evaluation_goals(&self, ints: Ints) -> Vec<Term>;

    fn symbol_tables(&self, ints: Ints) -> Vec<SymbolTable>;
}

pub struct SymbolTable {
    pub heading: String,
    pub lines: Vec<Term>,
}
