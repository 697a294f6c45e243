//! `entail run`

use std::io::{self, BufWriter};
use std::path::PathBuf;

use clap::Args;

use super::flags::{LanguageFlags, LimitFlags};
use super::language_name::nothing_derived;
use crate::api::{Options, Program};
use crate::book::Kind;
use crate::console::{CommandResult, Console, Exit, stop_runs_on_interrupt};
use crate::runtime::stop::Limit;
use crate::source::Diagnostic;

/// Check a program, then evaluate it
#[derive(Args)]
#[command(after_help = "Examples:
  entail run primes.pl0
  echo 12 18 | entail run gcd.pl0
  entail run --unchecked wrong.pl0      see where an ill-typed program gets stuck
  entail run --lang mine.rules a.txt    run a language of your own")]
pub struct RunArgs {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Evaluate in spite of static errors
    #[arg(long)]
    unchecked: bool,
    /// In a language that runs in small steps, print each term
    #[arg(long, conflicts_with = "lab2")]
    trace: bool,
    /// Report as the lab 2 program of Programming Language Technology does
    #[arg(long, conflicts_with = "unchecked")]
    lab2: bool,
    #[command(flatten)]
    language_flags: LanguageFlags,
    #[command(flatten)]
    limit_flags: LimitFlags,
}

impl RunArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let options = Options {
            unchecked: self.unchecked,
            trace: self.trace,
            ..self.language_flags.options(self.limit_flags)
        };
        if self.lab2 {
            return self.as_lab2(console, options);
        }
        let program = self.language_flags.load(console, &self.file, options)?;
        let language = program.language();
        if !language.derives(Kind::Evaluation) {
            return Err(console.usage_error(nothing_derived(language, Kind::Evaluation)));
        }
        if self.trace && language.rule_file(Kind::Evaluation).book().steps().is_none() {
            return Err(console.usage_error(format!(
                "{language} does not run in small steps; try `entail derive --evaluation`"
            )));
        }
        let checked = if self.unchecked { &[] } else { program.check() };
        // Warnings wait for the end of the run, where one that has come true is left out.
        let error = if checked.iter().any(Diagnostic::is_error) { None } else { run(&program) };
        console.report(program.source(), checked.iter().chain(&error))
    }

    fn as_lab2(&self, console: &Console, options: Options) -> CommandResult {
        let (language, source) = self.language_flags.read(console, &self.file)?;
        let (verdict, error) = match Program::parse(language, source.clone(), options) {
            Err(error) => ("SYNTAX ERROR", error.diagnostics.into_iter().next()),
            Ok(program) if program.first_error().is_some() => {
                ("TYPE ERROR", program.first_error().cloned())
            }
            Ok(program) => ("INTERPRETER ERROR", run(&program)),
        };
        let Some(error) = error.filter(|error| error.code() != Limit::CLOSED_PIPE) else {
            return Ok(());
        };
        console.print(|out| write!(out, "{verdict}\n{}", console.plain_report(&source, &error)))?;
        Err(Exit::Fault)
    }
}

fn run(program: &Program) -> Option<Diagnostic> {
    stop_runs_on_interrupt();
    program.run(&mut io::stdin().lock(), &mut BufWriter::new(io::stdout().lock())).err()
}
