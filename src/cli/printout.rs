//! How `derive` and `prove` show the derivations that they have found.

use std::io::{self, Write};
use std::path::Path;

use clap::Args;

use super::flags::{self, RenderFlags};
use super::verify;
use crate::console::{CommandResult, Console, progress};
use crate::derivation::Derivation;
use crate::render::{self, Format, Style};
use crate::runtime::stop::Limit;
use crate::source::{Diagnostic, Severity, file};
use crate::verify::Verification;

#[derive(Args)]
pub struct PrintoutFlags {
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

impl PrintoutFlags {
    pub fn output(&self) -> Option<&Path> {
        self.render_flags.output.as_deref()
    }

    pub fn style(&self, console: &Console) -> CommandResult<Style> {
        let Self { depth, compact, concrete, .. } = *self;
        Ok(Style { depth, compact, concrete, ..self.render_flags.style(console, Format::Tree)? })
    }

    /// `diagnostics` say what has made `derivations` incomplete. They are not reported here.
    pub fn write(
        &self,
        console: &Console,
        style: Style,
        derivations: &[Derivation],
        diagnostics: &[Diagnostic],
    ) -> CommandResult {
        let failure =
            diagnostics.iter().find(|diagnostic| diagnostic.is_error()).map(Diagnostic::severity);
        let fold = !self.all
            && (self.render_flags.is_on_terminal()
                && matches!(style.format, Format::Tree | Format::Outline)
                || failure == Some(Severity::Limit));
        let (style, output) = (Style { fold, ..style }, self.output());
        // An interrupted run writes no file, so that it cannot replace an older, complete one.
        let is_abandoned = output.is_some_and(|file| file != Path::new("-"))
            && diagnostics.iter().any(|diagnostic| diagnostic.code() == Limit::INTERRUPTED);
        if !derivations.is_empty() && !is_abandoned {
            console.write(output, |out| match self.stats {
                true => write_rule_counts(derivations, out),
                false => write(derivations, failure, &style, output, out),
            })?;
        }
        if let Some(first) = derivations.first().filter(|_| self.verify) {
            let mut all = Verification::default();
            derivations.iter().for_each(|derivation| all.merge(derivation.verify()));
            console.report(&first.source, &all.mistakes)?;
            if all.is_valid() && !console.is_json() {
                console.print_stderr(verify::summary(&all));
            }
        }
        Ok(())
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
