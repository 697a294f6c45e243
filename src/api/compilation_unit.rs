//! Checking, running and deriving a syntax tree, which is a whole program or a REPL entry.

use std::cell::OnceCell;
use std::io::{self, BufRead, Write};
use std::rc::Rc;

use super::options::Options;
use super::registry::Language;
use crate::book::Kind;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::{Derivation, Transcript};
use crate::language::{Elaborated, RecordedRun, Syntax};
use crate::runtime::Stop;
use crate::runtime::input::{Input, LoggedInput, WordReader};
use crate::runtime::output::HashingWriter;
use crate::runtime::stop::{Cause, Limit};
use crate::source::{Diagnostic, Severity, Source};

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

/// A syntax tree with its text and its options. It is checked once, on first use.
pub struct CompilationUnit {
    pub language: Language,
    pub(super) options: Options,
    source: Rc<Source>,
    syntax: Rc<dyn Syntax>,
    check_result: OnceCell<CheckResult>,
}

struct CheckResult {
    elaborated: Box<dyn Elaborated>,
    diagnostics: Vec<Diagnostic>,
}

impl CompilationUnit {
    pub fn new(
        language: Language,
        source: Rc<Source>,
        options: Options,
        syntax: Rc<dyn Syntax>,
    ) -> Self {
        Self { language, options, source, syntax, check_result: OnceCell::new() }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The static errors and the warnings.
    pub fn check(&self) -> &[Diagnostic] {
        &self.check_result().diagnostics
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.check().iter().find(|diagnostic| diagnostic.is_error())
    }

    pub fn typing(&self) -> Derivation {
        let rule_set = self.language.rule_set(Kind::Typing, self.options.ints);
        let mut builder = self.builder(true);
        let elaborated = self.syntax.check(self.options.ints, &mut builder);
        builder.finish(rule_set, self.source.clone(), elaborated.function_table(Kind::Typing))
    }

    /// Evaluates it, even if it has static errors.
    pub fn run(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Diagnostic> {
        // Only an ill-typed program can get stuck, and showing where takes a second, recorded run.
        let mut input = LoggedInput::new(WordReader::new(input), self.first_error().is_some());
        let stop = self.elaborated().run(self.options.machine(&mut input, output)).err();
        let Some(error) = self.flush_and_diagnose(stop.as_deref(), output) else { return Ok(()) };
        if error.severity() != Severity::Stuck || is_explained(stop.as_deref()) {
            return Err(error);
        }
        let recorded = self.record(&mut input.into_words(), &mut io::sink(), usize::MAX);
        Err(recorded.error.filter(|again| again.code() == error.code()).unwrap_or(error))
    }

    /// Evaluates it and records each step. `max_nodes` can lower the limit of its options.
    pub fn record(
        &self,
        input: &mut dyn Input,
        output: &mut dyn Write,
        max_nodes: usize,
    ) -> Evaluation {
        let program = self.elaborated();
        let options = Options { max_nodes: self.options.max_nodes.min(max_nodes), ..self.options };
        let rule_set = self.language.rule_set(Kind::Evaluation, options.ints);
        let mut input = LoggedInput::new(input, true);
        let mut output = HashingWriter::new(output);
        let machine = options.machine(&mut input, &mut output);
        let RecordedRun { nodes, decoder, stop } = program.record(machine, rule_set.rule_file);
        let transcript =
            Transcript { words_read: input.into_words().into(), output_hash: output.hash() };
        let derivation = Derivation {
            rule_set,
            source: self.source.clone(),
            nodes,
            judgments: decoder,
            function_table: program.function_table(Kind::Evaluation),
            transcript: Some(transcript),
        };
        let notes = derivation.stuck_judgments().filter(|_| !is_explained(stop.as_deref()));
        let error = self.flush_and_diagnose(stop.as_deref(), &mut output);
        let error = error.map(|error| notes.fold(error, Diagnostic::with_note));
        Evaluation { derivation, error }
    }

    pub(super) fn elaborated(&self) -> &dyn Elaborated {
        &*self.check_result().elaborated
    }

    fn builder(&self, is_recording: bool) -> DerivationBuilder {
        let mut builder = DerivationBuilder::new(is_recording);
        builder.fuel = self.options.typing_fuel;
        builder
    }

    fn check_result(&self) -> &CheckResult {
        self.check_result.get_or_init(|| {
            let mut builder = self.builder(false);
            let elaborated = self.syntax.check(self.options.ints, &mut builder);
            let diagnostics = builder.report();
            CheckResult { elaborated, diagnostics }
        })
    }

    /// The error of a run: what stopped it, or else a failure to flush `output`.
    fn flush_and_diagnose(
        &self,
        stop: Option<&Stop>,
        output: &mut dyn Write,
    ) -> Option<Diagnostic> {
        let unwritten = output.flush().err().map(|cause| Stop::limit(Limit::Output(cause)));
        let stop = stop.or(unwritten.as_deref())?;
        Some(stop.diagnostic())
    }
}

fn is_explained(stop: Option<&Stop>) -> bool {
    stop.is_some_and(|stop| matches!(stop.cause, Cause::Explained(_)))
}
