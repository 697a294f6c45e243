//! A program in any language, from its text to its derivations.

use std::fmt;
use std::io::{BufRead, Write};
use std::rc::Rc;

use super::compilation_unit::{CompilationUnit, Evaluation};
use super::options::Options;
use super::phrase::is_only_a_phrase;
use super::registry::Language;
use crate::book::Kind;
use crate::derivation::Derivation;
use crate::language::{SymbolTable, WholeProgram};
use crate::runtime::input::WordReader;
use crate::source::static_error::ONLY_A_PHRASE;
use crate::source::{Diagnostic, Severity, Source};
use crate::term::Term;

/// Why a text is not a program.
///
/// ```
/// use entail::{Language, Options, Program, Source};
///
/// let source = Source::new("typo.pl0", "begin write 1 + end");
/// let error = Program::parse(Language::PL0, source, Options::default()).unwrap_err();
/// assert_eq!(error.to_string(), "typo.pl0:1:17: syntax error: expected an expression, found `end`");
/// println!("{}", error.diagnostics[0].report(&error.text));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ParseError {
    /// The text.
    pub text: Box<Source>,
    /// The syntax errors in the order of the text, or the limit that the text passes.
    pub diagnostics: Vec<Diagnostic>,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics.iter().take(1).try_for_each(|first| {
            let (line, column) =
                self.text.line_and_column(first.span().unwrap_or_default().start());
            write!(f, "{}:{line}:{column}: {first}", self.text.name())
        })
    }
}

impl std::error::Error for ParseError {}

/// A program that parses. It shares its parts through `Rc`, so each thread parses its own.
///
/// ```
/// use entail::{Language, Options, Program, Source};
///
/// let source = Source::new("twice.cc", "int main() { printInt(2 * readInt()); }");
/// let program = Program::parse(Language::CMM, source, Options::default())?;
/// let mut output = Vec::new();
/// program.run(&mut "21".as_bytes(), &mut output)?;
/// assert_eq!(output, b"42\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Program {
    syntax: Rc<dyn WholeProgram>,
    unit: CompilationUnit,
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("language", &self.language())
            .field("name", &self.source().name())
            .finish_non_exhaustive()
    }
}

impl Program {
    /// Parses `source`, or gives its syntax errors.
    pub fn parse(
        language: Language,
        source: impl Into<Rc<Source>>,
        options: Options,
    ) -> Result<Self, ParseError> {
        let source = source.into();
        let syntax = language.parse(&source).map_err(|mut diagnostics| {
            if let Some(first) = diagnostics.first()
                && first.severity() == Severity::Syntax
                && is_only_a_phrase(language, &source)
            {
                // The later errors have the same cause.
                diagnostics = vec![first.clone().with_note(ONLY_A_PHRASE)];
            }
            ParseError { text: Box::new(Source::clone(&source)), diagnostics }
        })?;
        let unit = CompilationUnit::new(language, source, options, syntax.clone());
        Ok(Self { syntax, unit })
    }

    /// The language that it is in.
    pub fn language(&self) -> Language {
        self.unit.language
    }

    /// The text that it was parsed from.
    pub fn source(&self) -> &Source {
        self.unit.source()
    }

    /// Every independent static error, and the warnings, in the order of the text.
    pub fn check(&self) -> &[Diagnostic] {
        self.unit.check()
    }

    /// The typing derivation. If the program is rejected, the premises that fail are marked.
    pub fn typing(&self) -> Derivation {
        self.unit.typing()
    }

    /// Evaluates it. The error is the first static error, or what ended the run.
    pub fn run(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Diagnostic> {
        self.ensure_runnable()?;
        self.unit.run(input, output)
    }

    /// Evaluates it and records each step. The error is the first static error.
    pub fn evaluation(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<Evaluation, Diagnostic> {
        self.ensure_runnable()?;
        Ok(self.record(input, output))
    }

    /// Like [`Self::evaluation`], but also for a program with static errors.
    pub(crate) fn record(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Evaluation {
        self.unit.record(&mut WordReader::new(input), output, usize::MAX)
    }

    pub(crate) fn into_unit(self) -> CompilationUnit {
        self.unit
    }

    pub(crate) fn first_error(&self) -> Option<&Diagnostic> {
        self.unit.first_error()
    }

    pub(crate) fn abstract_syntax(&self) -> Term {
        self.syntax.abstract_syntax()
    }

    /// The judgments that can be the root of its derivation of `kind`.
    pub(crate) fn goals(&self, kind: Kind) -> Vec<Term> {
        match kind {
            Kind::Typing => self.syntax.typing_goals(),
            Kind::Evaluation => self.syntax.evaluation_goals(self.unit.options.ints),
        }
    }

    pub(crate) fn function_table(&self, kind: Kind) -> Option<Term> {
        self.unit.elaborated().function_table(kind)
    }

    pub(crate) fn symbol_tables(&self) -> Vec<SymbolTable> {
        self.syntax.symbol_tables(self.unit.options.ints)
    }

    fn ensure_runnable(&self) -> Result<(), Diagnostic> {
        match self.first_error() {
            Some(error) if !self.unit.options.unchecked => Err(error.clone()),
            _ => Ok(()),
        }
    }
}
