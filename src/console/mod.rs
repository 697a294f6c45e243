//! The terminal, as the commands and the REPL share it: messages, output and exit codes.
//!
//! Start with [`Console`], which prints diagnostics to standard error. `output.rs` adds standard
//! output and files, `ascii.rs` respells messages, and `signals.rs` decides what Ctrl-C does.

mod ascii;
mod output;
pub mod progress;
pub mod signals;

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering;

use clap::{Args, ColorChoice, ValueEnum};
use serde_json::json;

use crate::api::rule_files::LoadError;
use crate::runtime::machine::INTERRUPTED;
use crate::runtime::stop::Limit;
use crate::source::report::ReportStyle;
use crate::source::wording::{count, escape_controls, escape_controls_in_lines};
use crate::source::{Diagnostic, ReadError, Severity, Source, decode};
use ascii::Spelling;
pub use output::format_from_extension;
pub use signals::{never_end_on_interrupt, stop_runs_on_interrupt};

/// People read the first few; `--message-format json` gives all.
const MAX_REPORTED: usize = 20;
const MAX_LISTED: usize = 200;
const DEFAULT_WIDTH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    Fault = 1,
    Usage = 2,
    Syntax = 3,
    Static = 4,
    Runtime = 5,
    Limit = 6,
    Stuck = 7,
}

/// `Err` ends the command. The error has already been printed.
pub type CommandResult<T = ()> = Result<T, Exit>;

impl Exit {
    pub fn of(diagnostic: &Diagnostic) -> Self {
        match diagnostic.severity() {
            _ if diagnostic.code() == Limit::UNWRITABLE => Self::Usage,
            Severity::Warning => Self::Success,
            Severity::Proof | Severity::Grammar => Self::Fault,
            Severity::Syntax => Self::Syntax,
            Severity::Static => Self::Static,
            Severity::Runtime => Self::Runtime,
            Severity::Limit => Self::Limit,
            Severity::Stuck => Self::Stuck,
        }
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Messages")]
pub struct MessageFlags {
    /// When to use colour; `auto` follows the terminal and NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", alias = "colour")]
    color: ColorChoice,
    /// `json` gives one diagnostic a line
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
    /// Spell every symbol in ASCII, in messages and in the output
    #[arg(long, global = true)]
    ascii: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum MessageFormat {
    Human,
    Json,
}

pub struct Console {
    message_flags: MessageFlags,
    spelling: Spelling,
    is_output_closed: Cell<bool>,
    was_interrupted: Cell<bool>,
}

impl Console {
    pub fn new(message_flags: MessageFlags) -> Self {
        Self {
            message_flags,
            spelling: Spelling::Rules,
            is_output_closed: Cell::new(false),
            was_interrupted: Cell::new(false),
        }
    }

    /// The same console, with the ASCII spellings that grammar files use.
    pub fn for_grammars(self) -> Self {
        Self { spelling: Spelling::Grammars, ..self }
    }

    pub fn is_ascii(&self) -> bool {
        self.message_flags.ascii
    }

    /// `text`, with the symbols outside its quotations in ASCII if that is asked for.
    pub fn spell(&self, text: &str) -> String {
        if self.is_ascii() { self.spelling.message(text) } else { text.to_owned() }
    }

    fn spell_diagnostic<'d>(
        &self,
        diagnostic: &'d Diagnostic,
        source: &Source,
    ) -> Cow<'d, Diagnostic> {
        match self.is_ascii() {
            true => Cow::Owned(self.spelling.diagnostic(diagnostic, source)),
            false => Cow::Borrowed(diagnostic),
        }
    }

    /// The report of `diagnostic` without colour, for a command to print as its output.
    pub fn plain_report(&self, source: &Source, diagnostic: &Diagnostic) -> String {
        let style = ReportStyle { ascii: self.is_ascii(), ..ReportStyle::default() };
        self.spell_diagnostic(diagnostic, source).draw(source, style)
    }

    /// Whether the reader of standard output has gone. A command then writes no more, but still
    /// comes to its verdict.
    pub fn is_output_closed(&self) -> bool {
        self.is_output_closed.get()
    }

    /// Whether Ctrl-C has stopped a run or an output since the last call.
    pub fn take_interruption(&self) -> bool {
        let is_pending = INTERRUPTED.swap(false, Ordering::Relaxed);
        self.was_interrupted.take() || is_pending
    }

    pub fn has_colour(&self, is_terminal: bool) -> bool {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        match self.message_flags.color {
            ColorChoice::Auto => {
                is_terminal
                    && !is_set("NO_COLOR")
                    && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
            }
            choice => choice == ColorChoice::Always,
        }
    }

    pub fn report_style(&self) -> ReportStyle {
        ReportStyle {
            colour: self.has_colour(io::stderr().is_terminal()),
            width: width(terminal_size::terminal_size_of(io::stderr())),
            ascii: self.is_ascii(),
        }
    }

    pub fn is_json(&self) -> bool {
        self.message_flags.message_format == MessageFormat::Json
    }

    /// Prints a line to standard error. A failure is ignored, because it could not be reported.
    pub fn print_stderr(&self, text: impl Display) {
        _ = writeln!(io::stderr(), "{text}");
    }

    fn print_diagnostic(&self, source: &Source, diagnostic: &Diagnostic) {
        let diagnostic = self.spell_diagnostic(diagnostic, source);
        match self.is_json() {
            true => self.print_stderr(diagnostic.to_json(source)),
            false => self.print_stderr(diagnostic.draw(source, self.report_style())),
        }
    }

    /// Prints `diagnostics`, and fails as the first error among them. A warning is left out if the
    /// run-time error that it warns of is there too.
    pub fn report<'d>(
        &self,
        source: &Source,
        diagnostics: impl IntoIterator<Item = &'d Diagnostic>,
    ) -> CommandResult {
        let (closed, mut all): (Vec<_>, Vec<_>) =
            diagnostics.into_iter().partition(|diagnostic| diagnostic.code() == Limit::CLOSED_PIPE);
        self.is_output_closed.set(self.is_output_closed() || !closed.is_empty());
        if let Some(error) = all.iter().copied().find(|it| it.severity() == Severity::Runtime) {
            all.retain(|diagnostic| !diagnostic.warns_of(error));
        }
        if all.iter().any(|diagnostic| diagnostic.code() == Limit::INTERRUPTED) {
            self.was_interrupted.set(true);
            if io::stderr().is_terminal() {
                // The terminal has echoed `^C` without ending its line.
                self.print_stderr("");
            }
        }
        let first_error = all.iter().find(|diagnostic| diagnostic.is_error());
        if self.is_json() {
            all.iter().for_each(|diagnostic| self.print_diagnostic(source, diagnostic));
        } else {
            let is_crowded = all.len() > MAX_REPORTED && first_error.is_some();
            let shown: Vec<_> =
                all.iter().filter(|d| d.is_error() || !is_crowded).take(MAX_REPORTED).collect();
            shown.iter().for_each(|diagnostic| self.print_diagnostic(source, diagnostic));
            if all.iter().all(|diagnostic| diagnostic.severity() == Severity::Proof) {
                self.report_briefly(source, all.iter().copied().skip(shown.len()));
            } else if shown.len() < all.len() {
                self.print_omission(&count(all.len() - shown.len(), "more message"));
            }
        }
        first_error.map_or(Ok(()), |error| Err(Exit::of(error)))
    }

    /// Prints `errors`, and gives the exit code of the first.
    pub fn report_errors(&self, source: &Source, errors: &[Diagnostic]) -> Exit {
        self.report(source, errors).err().unwrap_or(Exit::Syntax)
    }

    /// Prints one line for each of `diagnostics`.
    pub fn report_briefly<'d>(
        &self,
        source: &Source,
        diagnostics: impl IntoIterator<Item = &'d Diagnostic>,
    ) {
        for (number, diagnostic) in diagnostics.into_iter().enumerate() {
            let line = source.position(diagnostic.span().unwrap_or_default().start()).line;
            match self.is_json() {
                true => self.print_diagnostic(source, diagnostic),
                false if number == MAX_LISTED => return self.print_omission("more"),
                false => self.print_stderr(format!(
                    "{}:{line}: {}",
                    source.name(),
                    escape_controls(self.spell_diagnostic(diagnostic, source).message())
                )),
            }
        }
    }

    fn print_omission(&self, what: &str) {
        self.print_stderr(
            self.spell(&format!("… and {what}; `--message-format json` lists them all")),
        );
    }

    /// Prints an error that has no source location, and gives `exit` back.
    pub fn error(&self, exit: Exit, message: impl Display) -> Exit {
        let code = if exit == Exit::Limit { "limit::size" } else { "usage" };
        // File names stand here without quotes, so only the mark of a cut quotation is respelled.
        let message =
            message.to_string().replace("…`", if self.is_ascii() { "...`" } else { "…`" });
        match self.is_json() {
            true => {
                self.print_stderr(json!({"severity": "error", "code": code, "message": message}))
            }
            false => self.print_stderr(escape_controls_in_lines(&format!("error: {message}"))),
        }
        exit
    }

    pub fn usage_error(&self, message: impl Display) -> Exit {
        self.error(Exit::Usage, message)
    }

    pub fn read_error(&self, error: ReadError) -> Exit {
        self.error(
            if matches!(error, ReadError::TooLarge { .. }) { Exit::Limit } else { Exit::Usage },
            error,
        )
    }

    pub fn load_error(&self, error: LoadError) -> Exit {
        match error {
            LoadError::Unreadable(error) => self.read_error(error),
            LoadError::Mistakes(source, errors) => self.report_errors(&source, &errors),
        }
    }

    pub fn write_error(&self, name: impl Display, cause: &io::Error) -> Exit {
        self.usage_error(format!("cannot write {name}: {}", decode::reason(cause)))
    }
}

pub fn stdout_width() -> usize {
    width(terminal_size::terminal_size_of(io::stdout()))
}

fn width(size: Option<(terminal_size::Width, terminal_size::Height)>) -> usize {
    size.map_or(DEFAULT_WIDTH, |(width, _)| width.0.into())
}
