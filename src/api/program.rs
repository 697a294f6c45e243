//! A program in any language, from its text to its derivations.

use std::cell::OnceCell;
use std::fmt;
use std::io::{self, BufRead, Write};
use std::rc::Rc;

use super::registry::Language;
use crate::book::Kind;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::Recording;
use crate::derivation::{Derivation, Transcript};
use crate::language::{Elaborated, Syntax};
use crate::runtime::input::{Input, LoggedInput, Words};
use crate::runtime::output::Hashed;
use crate::runtime::stop::Limit;
use crate::runtime::{Ints, Limits, Machine, Stop};
use crate::source::{Diagnostic, Severity, Source};

/// How a program is checked and run.
///
/// ```
/// use entail::{Language, Options, Program, Severity, Source};
///
/// let mut options = Options::default();
/// options.fuel = Some(1000);
/// let source = Source::new("loop.cc", "int main() { while (true) {} }");
/// let program = Program::parse(Language::CMM, source, options)?;
/// let error = program.run(&mut std::io::empty(), &mut std::io::sink()).unwrap_err();
/// assert_eq!(error.severity(), Severity::Limit);
/// # Ok::<(), entail::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What its integers are.
    pub ints: Ints,
    /// The most statements that a run executes. Work on large values counts too.
    pub fuel: Option<u64>,
    /// The most calls that are open at once.
    pub max_depth: usize,
    /// The most nodes that an evaluation records.
    pub max_nodes: usize,
    /// Evaluate in spite of static errors.
    pub unchecked: bool,
}

impl Default for Options {
    fn default() -> Self {
        let Limits { fuel, calls, steps } = Limits::default();
        Self { ints: Ints::Exact, fuel, max_depth: calls, max_nodes: steps, unchecked: false }
    }
}

impl Options {
    pub(crate) fn machine<'a>(
        &self,
        input: &'a mut dyn Input,
        output: &'a mut dyn Write,
    ) -> Machine<'a> {
        Machine::new(
            self.ints,
            Limits { fuel: self.fuel, calls: self.max_depth, steps: self.max_nodes },
            input,
            output,
        )
    }
}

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
    language: Language,
    source: Rc<Source>,
    options: Options,
    pub(crate) syntax: Rc<dyn Syntax>,
    checked: OnceCell<(Box<dyn Elaborated>, Vec<Diagnostic>)>,
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("language", &self.language)
            .field("name", &self.source.name())
            .finish_non_exhaustive()
    }
}

/// A recorded run.
///
/// ```
/// use entail::{Language, Options, Program, Source};
///
/// let source = Source::new("zero.pl0", "begin write 1 / 0 end");
/// let program = Program::parse(Language::PL0, source, Options::default())?;
/// let evaluation = program.evaluation(&mut std::io::empty(), &mut std::io::sink())?;
/// assert_eq!(evaluation.error.unwrap().code(), "runtime::division-by-zero");
/// assert!(!evaluation.derivation.is_complete());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// As much of the derivation as exists.
    pub derivation: Derivation,
    /// Why the run did not reach its end, if it did not.
    pub error: Option<Diagnostic>,
}

impl Program {
    /// Parses `source`, or gives its syntax errors.
    pub fn parse(
        language: Language,
        source: impl Into<Rc<Source>>,
        options: Options,
    ) -> Result<Self, ParseError> {
        let source = source.into();
        let syntax = language.0.parse(&source).map_err(|diagnostics| ParseError {
            text: Box::new(Source::clone(&source)),
            diagnostics,
        })?;
        Ok(Self::of(language, source, options, syntax))
    }

    pub(crate) fn of(
        language: Language,
        source: Rc<Source>,
        options: Options,
        syntax: Rc<dyn Syntax>,
    ) -> Self {
        Self { language, source, options, syntax, checked: OnceCell::new() }
    }

    /// The language that it is in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The text that it was parsed from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Every independent static error, and the warnings, in the order of the text.
    pub fn check(&self) -> &[Diagnostic] {
        &self.checked().1
    }

    /// The typing derivation. If the program is rejected, the premises that fail are marked.
    pub fn typing(&self) -> Derivation {
        let rule_set = self.language.rule_set(Kind::Typing, self.options.ints);
        let mut builder = DerivationBuilder::new(true);
        let elaborated = self.syntax.check(self.options.ints, &mut builder);
        builder.finish(rule_set, self.source.clone(), elaborated.function_table(Kind::Typing))
    }

    /// Evaluates it. The error is the first static error, or what ended the run.
    pub fn run(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Diagnostic> {
        let program = self.runnable()?;
        // Only an ill-typed program can get stuck, and showing where takes a second run.
        let mut input = LoggedInput::new(Words::new(input), self.first_error().is_some());
        let stop = program.run(self.options.machine(&mut input, output)).err();
        match self.ended(stop.as_deref(), output) {
            Some(error) if error.severity() == Severity::Stuck => Err(self
                .record(&mut input.into_words(), &mut io::sink(), usize::MAX)
                .error
                .filter(|again| again.code() == error.code())
                .unwrap_or(error)),
            error => error.map_or(Ok(()), Err),
        }
    }

    /// Evaluates it and records each step. The error is the first static error.
    pub fn evaluation(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<Evaluation, Diagnostic> {
        self.runnable().map(|_| self.record(&mut Words::new(input), output, usize::MAX))
    }

    pub(crate) fn record(
        &self,
        input: &mut dyn Input,
        output: &mut dyn Write,
        most_nodes: usize,
    ) -> Evaluation {
        let program = self.elaborated();
        let mut recording = Recording::new(self.options.max_nodes.min(most_nodes));
        let (mut input, mut output) = (LoggedInput::new(input, true), Hashed::new(output));
        let machine = self.options.machine(&mut input, &mut output);
        let stop = program.record(machine, &mut recording).err();
        let transcript =
            Transcript { words_read: input.into_words().into(), output_hash: output.hash() };
        let rule_set = self.language.rule_set(Kind::Evaluation, self.options.ints);
        let (nodes, log) = recording.finish(stop.as_deref(), rule_set.rule_file);
        let (judgments, function_table) =
            (program.judgments(log), program.function_table(Kind::Evaluation));
        let (source, transcript) = (self.source.clone(), Some(transcript));
        let derivation =
            Derivation { rule_set, source, nodes, judgments, function_table, transcript };
        let error = self
            .ended(stop.as_deref(), &mut output)
            .map(|error| derivation.stuck_judgments().fold(error, Diagnostic::with_note));
        Evaluation { derivation, error }
    }

    pub(crate) fn elaborated(&self) -> &dyn Elaborated {
        &*self.checked().0
    }

    pub(crate) fn first_error(&self) -> Option<&Diagnostic> {
        self.check().iter().find(|diagnostic| diagnostic.is_error())
    }

    fn checked(&self) -> &(Box<dyn Elaborated>, Vec<Diagnostic>) {
        self.checked.get_or_init(|| {
            let mut builder = DerivationBuilder::new(false);
            let elaborated = self.syntax.check(self.options.ints, &mut builder);
            (elaborated, builder.report())
        })
    }

    fn runnable(&self) -> Result<&dyn Elaborated, Diagnostic> {
        match self.first_error() {
            Some(error) if !self.options.unchecked => Err(error.clone()),
            _ => Ok(self.elaborated()),
        }
    }

    fn ended(&self, stop: Option<&Stop>, output: &mut dyn Write) -> Option<Diagnostic> {
        let unwritten = output.flush().err().map(|cause| Stop::limit(Limit::Output(cause)));
        stop.or(unwritten.as_deref()).map(Stop::diagnostic)
    }
}
