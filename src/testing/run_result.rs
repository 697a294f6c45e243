//! The result of one program under one implementation: how it ended, and what it printed.

use std::io::{self, Write};
use std::rc::Rc;

use crate::api::{Language, Options, ParseError, Program};
use crate::source::{Diagnostic, Severity, Source};

/// The most output that is kept of one run.
pub const OUTPUT_CAP: usize = 16 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Termination {
    Success,
    SyntaxError,
    StaticError,
    RuntimeError,
    /// No answer that a language defines: a limit, a stuck run or a crash.
    Other(String),
}

impl Termination {
    pub fn describe(&self) -> &str {
        match self {
            Self::Success => "a good run",
            Self::SyntaxError => "a syntax error",
            Self::StaticError => "a static error",
            Self::RuntimeError => "a run-time error",
            Self::Other(what) => what,
        }
    }

    pub fn of(error: Option<&Diagnostic>) -> Self {
        let Some(error) = error else { return Self::Success };
        match error.severity() {
            Severity::Syntax => Self::SyntaxError,
            Severity::Static => Self::StaticError,
            Severity::Runtime => Self::RuntimeError,
            other => Self::Other(format!("no result ({})", other.name())),
        }
    }
}

#[derive(Clone, Debug)]
pub struct RunResult {
    pub termination: Termination,
    pub output: String,
    /// What the implementation said about its error.
    pub explanation: String,
}

/// Collects output, and refuses it past [`OUTPUT_CAP`].
#[derive(Default)]
pub struct CappedOutput(Vec<u8>);

impl CappedOutput {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.0).into_owned()
    }
}

impl Write for CappedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() > OUTPUT_CAP {
            return Err(io::Error::other(format!(
                "it is past the limit of {} MiB",
                OUTPUT_CAP >> 20
            )));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The result of `source` by the rules.
pub fn run_reference(
    language: Language,
    source: &Rc<Source>,
    options: Options,
    input: &str,
) -> RunResult {
    let mut output = CappedOutput::default();
    let error = match Program::parse(language, source.clone(), options) {
        Ok(program) => program.run(&mut input.as_bytes(), &mut output).err(),
        Err(ParseError { diagnostics: errors, .. }) => errors.into_iter().next(),
    };
    let explanation = error.as_ref().map(|error| error.report(source)).unwrap_or_default();
    RunResult { termination: Termination::of(error.as_ref()), output: output.text(), explanation }
}
