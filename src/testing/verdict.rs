//! How an implementation deals with one program.

use std::io::{self, Write};
use std::rc::Rc;

use crate::api::{Language, Options, ParseError, Program};
use crate::source::{Diagnostic, Severity, Source};

/// The most output that is kept of one run.
pub const OUTPUT_CAP: usize = 16 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Good,
    SyntaxError,
    StaticError,
    RuntimeError,
    /// No answer that a language defines: a limit, a stuck run or a crash.
    Other(String),
}

impl Ending {
    pub fn describe(&self) -> &str {
        match self {
            Self::Good => "a good run",
            Self::SyntaxError => "a syntax error",
            Self::StaticError => "a static error",
            Self::RuntimeError => "a run-time error",
            Self::Other(what) => what,
        }
    }

    pub fn of(error: Option<&Diagnostic>) -> Self {
        let Some(error) = error else { return Self::Good };
        match error.severity() {
            Severity::Syntax => Self::SyntaxError,
            Severity::Static => Self::StaticError,
            Severity::Runtime => Self::RuntimeError,
            other => Self::Other(format!("no result ({})", other.name())),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Verdict {
    pub ending: Ending,
    pub output: String,
    /// What the implementation said about its error.
    pub explanation: String,
}

/// Collects output, and refuses it past [`OUTPUT_CAP`].
#[derive(Default)]
pub struct Capped(Vec<u8>);

impl Capped {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.0).into_owned()
    }
}

impl Write for Capped {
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

/// What the rules make of `source`.
pub fn reference(
    language: Language,
    source: &Rc<Source>,
    options: Options,
    input: &str,
) -> Verdict {
    let mut output = Capped::default();
    let error = match Program::parse(language, source.clone(), options) {
        Ok(program) => program.run(&mut input.as_bytes(), &mut output).err(),
        Err(ParseError { diagnostics: errors, .. }) => errors.into_iter().next(),
    };
    let explanation = error.as_ref().map(|error| error.report(source)).unwrap_or_default();
    Verdict { ending: Ending::of(error.as_ref()), output: output.text(), explanation }
}
