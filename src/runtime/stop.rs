//! The ways in which an evaluation ends without a result, and their wording.

use std::io;

use super::arithmetic::MAX_STRING_BYTES;
use super::value::Value;
use crate::source::diagnostic::PremiseRef;
use crate::source::wording::{clip, group_digits, quote};
use crate::source::{Diagnostic, Name, Severity, Span, decode};

/// A run-time error that the language defines.
#[derive(Debug)]
pub enum Error {
    DivisionByZero,
    Unassigned { variable: String },
    OutOfRange { value: Value, variable: String, range: String },
    BadInput { wanted: &'static str, found: Option<String> },
    MissingReturn { function: String },
}

#[derive(Debug)]
pub enum Limit {
    Fuel(u64),
    Calls(usize),
    Stack,
    Memory,
    Integer,
    String,
    Steps(usize),
    /// These five end a search by a language's rules.
    OpenPremises(usize),
    FunctionCalls(usize),
    Choices(usize),
    Terms(usize),
    Search,
    Interrupt,
    /// The program's output cannot be written.
    Output(io::Error),
}

#[derive(Debug)]
pub enum Cause {
    Error(Error, PremiseRef),
    Limit(Limit),
    /// No rule applies, for the reason given.
    Stuck(String),
    /// A search has failed, and has worded that itself.
    Explained(Diagnostic),
}

#[derive(Debug)]
pub struct Stop {
    pub cause: Cause,
    /// The innermost phrase that was being evaluated.
    pub span: Option<Span>,
}

/// Boxed, so that the result of a rule fits in registers.
pub type Halt = Box<Stop>;

impl Stop {
    #[cold]
    pub fn error(error: Error, premise: PremiseRef) -> Halt {
        Box::new(Self { cause: Cause::Error(error, premise), span: None })
    }

    #[cold]
    pub fn limit(limit: Limit) -> Halt {
        Box::new(Self { cause: Cause::Limit(limit), span: None })
    }

    #[cold]
    pub fn stuck(reason: impl Into<String>) -> Halt {
        Box::new(Self { cause: Cause::Stuck(reason.into()), span: None })
    }

    pub fn explained(diagnostic: Diagnostic) -> Halt {
        Box::new(Self { cause: Cause::Explained(diagnostic), span: None })
    }

    /// Places the stop at `span`, unless it has a place further in.
    #[cold]
    pub fn within(mut self: Box<Self>, span: Span) -> Halt {
        self.span.get_or_insert(span);
        self
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let (diagnostic, label) = match &self.cause {
            Cause::Error(error, premise) => (error.diagnostic().with_premise(*premise), ""),
            Cause::Explained(diagnostic) => (diagnostic.clone(), ""),
            Cause::Limit(limit) => (limit.diagnostic(), "stopped here"),
            Cause::Stuck(reason) => {
                let message = format!("no rule applies: {reason}");
                (Diagnostic::new(Severity::Stuck, "stuck::no-rule", message), "stuck here")
            }
        };
        match self.span {
            Some(span) => diagnostic.at(span, label),
            None => diagnostic,
        }
    }
}

#[cold]
pub fn unassigned(variable: &Name, premise: PremiseRef) -> Halt {
    Stop::error(Error::Unassigned { variable: variable.text.to_string() }, premise)
}

#[cold]
pub fn no_such(kind: &str, name: &Name) -> Halt {
    Stop::stuck(format!("there is no {kind} {}", quote(&name.text)))
}

#[cold]
pub fn not_a(kind: &str, value: &Value) -> Halt {
    Stop::stuck(format!("{} is not {kind}", shown(value)))
}

/// The checks of tags that let an evaluator run ill-typed programs.
impl Value {
    #[inline(always)]
    pub fn truth(self) -> Result<bool, Halt> {
        #[cold]
        fn no_truth(value: Value) -> Halt {
            not_a("a boolean", &value)
        }
        let Self::Bool(b) = self else { return Err(no_truth(self)) };
        std::mem::forget(self);
        Ok(b.holds())
    }

    #[inline(always)]
    pub fn require(self, test: impl FnOnce(&Self) -> bool, kind: &str) -> Result<Self, Halt> {
        if test(&self) { Ok(self) } else { Err(not_a(kind, &self)) }
    }
}

/// A value, short enough to stand in a sentence.
pub fn shown(value: &Value) -> String {
    clip(&value.to_string(), 40)
}

impl Error {
    fn diagnostic(&self) -> Diagnostic {
        let new = |code, message: String| Diagnostic::new(Severity::Runtime, code, message);
        match self {
            Self::DivisionByZero => new("runtime::division-by-zero", "division by zero".into()),
            Self::Unassigned { variable } => new(
                "runtime::unassigned",
                format!("{} is read before it has a value", quote(variable)),
            )
            .with_help("assign to it first"),
            Self::OutOfRange { value, variable, range } => {
                let (value, variable) = (shown(value), quote(variable));
                new(
                    "runtime::range",
                    format!("{value} lies outside {range}, the type of {variable}"),
                )
            }
            Self::BadInput { wanted, found } => {
                let word = found.as_deref();
                let found = word.map_or("the end of the input".into(), quote);
                new("runtime::input", format!("expected {wanted} in the input, found {found}"))
                    .with_input(word)
            }
            Self::MissingReturn { function } => new(
                "runtime::missing-return",
                format!("{} ended without returning a value", quote(function)),
            )
            .with_help("end every path through it with `return`"),
        }
    }
}

impl Limit {
    pub const CLOSED_PIPE: &str = "limit::closed-pipe";
    pub const UNWRITABLE: &str = "limit::output";
    pub const INTERRUPTED: &str = "limit::interrupted";

    pub fn diagnostic(&self) -> Diagnostic {
        let new = |code, message: &str| Diagnostic::new(Severity::Limit, code, message);
        match self {
            Self::Fuel(fuel) => {
                new("limit::fuel", &format!("the fuel of {} ran out", group_digits(fuel)))
                    .with_help("if the program does end, raise the limit with `--fuel`")
            }
            Self::Calls(calls) => new(
                "limit::depth",
                &format!("the recursion passed the depth limit of {} calls", group_digits(calls)),
            )
            .with_help("if the recursion does end, raise the limit with `--max-depth`"),
            Self::Stack => {
                new("limit::depth", "the recursion passed the depth limit: its stack is too large")
                    .with_help("if the recursion does end, raise the limit with `--max-depth`")
            }
            Self::Memory => {
                new("limit::memory", "the program's values passed the memory limit of 512 MiB")
            }
            Self::Integer => {
                new("limit::integer", "an integer passed the size limit of about a million digits")
            }
            Self::String => new(
                "limit::string",
                &format!("a string passed the size limit of {} MiB", MAX_STRING_BYTES >> 20),
            ),
            Self::Steps(steps) => new(
                "limit::nodes",
                &format!(
                    "the derivation passed the limit of {} recorded nodes",
                    group_digits(steps)
                ),
            )
            .with_help("if the program does end, raise the limit with `--max-nodes`"),
            Self::OpenPremises(most) => new(
                "limit::depth",
                &format!(
                    "the search passed the depth limit of {} open premises",
                    group_digits(most)
                ),
            )
            .with_help("if the recursion does end, raise the limit with `--max-depth`"),
            Self::FunctionCalls(most) => new(
                "limit::depth",
                &format!(
                    "a function of the language passed the depth limit of {} calls",
                    group_digits(most)
                ),
            ),
            Self::Choices(most) => new(
                "limit::memory",
                &format!(
                    "the search passed the limit of {} rules that are left to try",
                    group_digits(most)
                ),
            )
            .with_help("give rules about one construct premises that exclude each other"),
            Self::Terms(most) => new(
                "limit::memory",
                &format!(
                    "the program's values passed the memory limit of {} terms",
                    group_digits(most)
                ),
            ),
            Self::Search => new(
                "limit::search",
                "the search does not end, and has found no derivation",
            )
            .with_help(
                "there may be none; a rule whose premises are about smaller terms always ends",
            ),
            Self::Interrupt => new(Self::INTERRUPTED, "interrupted"),
            Self::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe => {
                new(Self::CLOSED_PIPE, "nothing reads the program's output any more")
            }
            Self::Output(cause) => new(
                Self::UNWRITABLE,
                &format!("cannot write the program's output: {}", decode::reason(cause)),
            ),
        }
    }
}
