//! `entail derive`

use std::io;
use std::path::Path;

use clap::Args;

use super::flags::{self, LanguageFlags, LimitFlags};
use super::language_name::nothing_derived;
use super::printout::PrintoutFlags;
use super::subject::SubjectFlags;
use crate::api::{CompilationUnit, Options};
use crate::book::Kind;
use crate::console::{CommandResult, Console, stop_runs_on_interrupt};
use crate::derivation::Derivation;
use crate::render::Style;
use crate::runtime::input::WordReader;
use crate::source::Diagnostic;

/// Print the typing derivation, then the evaluation derivation
#[derive(Args)]
#[command(after_help = "Examples:
  entail derive --typing scopes.pl0
  entail derive --lang cmm --env 'n := 3' -e 'n * n++'
  entail derive --evaluation --at 7 gcd.pl0    only the statement on line 7
  entail derive exam.cc -o exam.tex            the ending picks the format; then run pdflatex
  entail derive exam.cc -o exam.html           a page to explore in a browser")]
pub struct DeriveArgs {
    #[command(flatten)]
    derivation_flags: DerivationFlags,
    #[command(flatten)]
    printout_flags: PrintoutFlags,
}

/// Which derivations of which program or phrase.
#[derive(Args)]
pub struct DerivationFlags {
    #[command(flatten)]
    pub subject_flags: SubjectFlags,
    /// Only the typing derivation
    #[arg(long)]
    typing: bool,
    /// Only the evaluation derivation
    #[arg(long)]
    evaluation: bool,
    /// Only the judgment about the phrase at this place
    #[arg(long, value_name = "LINE[:COLUMN]", value_parser = flags::line_and_column)]
    pub at: Option<(usize, Option<usize>)>,
    /// Evaluate in spite of static errors
    #[arg(long)]
    unchecked: bool,
    #[command(flatten)]
    language_flags: LanguageFlags,
    #[command(flatten)]
    limit_flags: LimitFlags,
    /// Stop when this many nodes are recorded [default: 25000000]
    #[arg(long, value_name = "N", value_parser = flags::parse_positive, help_heading = "Limits")]
    max_nodes: Option<usize>,
}

pub struct ProgramDerivations {
    pub program: CompilationUnit,
    pub derivations: Vec<Derivation>,
    /// The warnings, and whatever makes a derivation incomplete.
    pub diagnostics: Vec<Diagnostic>,
}

impl DerivationFlags {
    /// Refuses an `output` that is the program or the language's rule file.
    pub fn ensure_no_input_is(&self, console: &Console, output: Option<&Path>) -> CommandResult {
        self.subject_flags.ensure_is_not(console, output)?;
        self.language_flags.ensure_is_not(console, output)
    }

    pub fn options(&self) -> Options {
        let options = self.language_flags.options(self.limit_flags);
        let max_nodes = self.max_nodes.unwrap_or(options.max_nodes);
        Options { unchecked: self.unchecked, max_nodes, ..options }
    }

    pub fn derive(&self, console: &Console) -> CommandResult<ProgramDerivations> {
        let subject = self.subject_flags.load(console, self.language_flags, self.options())?;
        if let Some(reason) = subject.cannot_run.filter(|_| self.evaluation) {
            return Err(console.usage_error(reason));
        }
        let language = subject.unit.language;
        let mut asked = Kind::ALL.into_iter().zip([self.typing, self.evaluation]);
        if let Some((kind, _)) = asked.find(|&(kind, is_asked)| is_asked && !language.derives(kind))
        {
            return Err(console.usage_error(nothing_derived(language, kind)));
        }
        let types = (self.typing || !self.evaluation) && language.derives(Kind::Typing);
        let evaluates = (self.evaluation || !self.typing)
            && subject.cannot_run.is_none()
            && language.derives(Kind::Evaluation);
        let mut diagnostics =
            if self.unchecked && evaluates { Vec::new() } else { subject.check() };
        let program = subject.unit;
        let mut derivations = Vec::from_iter(types.then(|| program.typing()));
        stop_runs_on_interrupt();
        if evaluates && (self.unchecked || program.first_error().is_none()) {
            let mut input = WordReader::new(io::stdin().lock());
            let evaluation = program.record(&mut input, &mut io::sink(), usize::MAX);
            if evaluation.derivation.nodes.is_empty()
                && evaluation.error.is_none()
                && !console.is_json()
            {
                console.print_stderr("The program is a final term already, so it takes no step.");
            }
            derivations.extend(Some(evaluation.derivation).filter(|it| !it.nodes.is_empty()));
            diagnostics.extend(evaluation.error);
        }
        if let Some(at @ (line, column)) = self.at.filter(|_| !derivations.is_empty())
            && !derivations.iter().any(|derivation| derivation.has_step_at(at))
        {
            _ = console.report(program.source(), &diagnostics);
            let place = column.map_or(format!("that begins on line {line}"), |column| {
                format!("at {line}:{column}")
            });
            return Err(console.usage_error(format!(
                "no step is about a phrase {place} of {}",
                program.source().name()
            )));
        }
        Ok(ProgramDerivations { program, derivations, diagnostics })
    }
}

impl DeriveArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let style = Style { at: self.derivation_flags.at, ..self.printout_flags.style(console)? };
        self.derivation_flags.ensure_no_input_is(console, self.printout_flags.output())?;
        let ProgramDerivations { program, derivations, diagnostics } =
            self.derivation_flags.derive(console)?;
        self.printout_flags.write(console, style, &derivations, &diagnostics)?;
        // The process is about to end, and freeing millions of terms would take a while.
        std::mem::forget(derivations);
        console.report(program.source(), &diagnostics)
    }
}
