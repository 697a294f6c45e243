//! `entail derive`

use std::io::{self, Write};
use std::path::Path;

use clap::Args;

use super::flags::{self, LanguageFlags, LimitFlags, RenderFlags};
use super::subject::SubjectFlags;
use super::verify;
use crate::api::{CompilationUnit, Options};
use crate::console::{CommandResult, Console, progress, stop_runs_on_interrupt};
use crate::derivation::Derivation;
use crate::render::{self, Format, Style};
use crate::runtime::input::WordReader;
use crate::runtime::stop::Limit;
use crate::source::{Diagnostic, Severity, file};
use crate::verify::Verification;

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
    /// Show only this many levels
    #[arg(long, value_name = "N", value_parser = flags::parse_positive, help_heading = "Output")]
    depth: Option<usize>,
    /// Flatten sequences and loops and leave out trivial steps, as in an exam
    #[arg(long, help_heading = "Output")]
    compact: bool,
    /// Show PL0 phrases as a program writes them, such as `n := n - 1`
    #[arg(long, help_heading = "Output")]
    concrete: bool,
    /// Fold nothing, however large
    #[arg(long, help_heading = "Output")]
    all: bool,
    /// Print only how often each rule is used
    #[arg(long, help_heading = "Output")]
    stats: bool,
    /// Also check every step against the rule book
    #[arg(long, help_heading = "Output")]
    verify: bool,
    #[command(flatten)]
    render_flags: RenderFlags,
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
    pub fn derive(&self, console: &Console) -> CommandResult<ProgramDerivations> {
        let options = self.language_flags.options(self.limit_flags);
        let options = Options {
            unchecked: self.unchecked,
            max_nodes: self.max_nodes.unwrap_or(options.max_nodes),
            ..options
        };
        let subject = self.subject_flags.load(console, self.language_flags, options)?;
        if let Some(reason) = subject.cannot_run.filter(|_| self.evaluation) {
            return Err(console.usage_error(reason));
        }
        let evaluates = (self.evaluation || !self.typing) && subject.cannot_run.is_none();
        let mut diagnostics =
            if self.unchecked && evaluates { Vec::new() } else { subject.check() };
        let program = subject.unit;
        let mut derivations =
            Vec::from_iter((self.typing || !self.evaluation).then(|| program.typing()));
        stop_runs_on_interrupt();
        if evaluates && (self.unchecked || program.first_error().is_none()) {
            let mut input = WordReader::new(io::stdin().lock());
            let evaluation = program.record(&mut input, &mut io::sink(), usize::MAX);
            derivations.push(evaluation.derivation);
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
        let (style, output) =
            (self.render_flags.style(console, Format::Tree)?, self.render_flags.output.as_deref());
        self.derivation_flags.subject_flags.ensure_is_not(console, output)?;
        let ProgramDerivations { program, derivations, diagnostics } =
            self.derivation_flags.derive(console)?;
        let failure =
            diagnostics.iter().find(|diagnostic| diagnostic.is_error()).map(Diagnostic::severity);
        let fold = !self.all
            && (self.render_flags.is_on_terminal()
                && matches!(style.format, Format::Tree | Format::Outline)
                || failure == Some(Severity::Limit));
        let Self { depth, compact, concrete, .. } = self;
        let style = Style { fold, depth, compact, concrete, at: self.derivation_flags.at, ..style };
        // An interrupted run writes no file, so that it cannot replace an older, complete one.
        let is_abandoned = output.is_some_and(|file| file != Path::new("-"))
            && diagnostics.iter().any(|diagnostic| diagnostic.code() == Limit::INTERRUPTED);
        if !derivations.is_empty() && !is_abandoned {
            console.write(output, |out| match self.stats {
                true => write_rule_counts(&derivations, out),
                false => write(&derivations, failure, &style, output, out),
            })?;
        }
        if self.verify {
            let mut all = Verification::default();
            derivations.iter().for_each(|derivation| all.merge(derivation.verify()));
            console.report(program.source(), &all.mistakes)?;
            if all.is_valid() && !console.is_json() {
                console.print_stderr(verify::summary(&all));
            }
        }
        console.report(program.source(), &diagnostics)
    }
}

/// Renders `derivations` to `out`, which leads to `output`. If they are large, progress is shown.
fn write(
    derivations: &[Derivation],
    failure: Option<Severity>,
    style: &Style,
    output: Option<&Path>,
    out: &mut dyn Write,
) -> io::Result<()> {
    const LARGE: usize = 200_000;
    let all = Vec::from_iter(derivations);
    if style.fold || derivations.iter().all(|derivation| derivation.nodes.len() < LARGE) {
        return render::derivations(&all, failure, None, style, out);
    }
    let bar = progress::bytes_written(output);
    let written = file::buffered(bar.wrap_write(out), |out| {
        render::derivations(&all, failure, None, style, out)
    });
    bar.finish_and_clear();
    written
}

/// A name that both kinds of derivation use is counted once, for both.
fn write_rule_counts(derivations: &[Derivation], out: &mut dyn Write) -> io::Result<()> {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for (rule, count) in derivations.iter().flat_map(Derivation::rule_counts) {
        match counts.iter_mut().find(|(known, _)| *known == rule) {
            Some((_, sum)) => *sum += count,
            None => counts.push((rule, count)),
        }
    }
    counts.iter().try_for_each(|(rule, count)| writeln!(out, "{rule} {count}"))?;
    writeln!(out, "total {}", counts.iter().map(|(_, count)| count).sum::<usize>())
}
