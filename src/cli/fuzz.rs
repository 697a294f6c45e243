//! `entail fuzz`

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::against::{self, ExternalFlags};
use super::flags;
use crate::api::{Language, Options};
use crate::console::{CommandResult, Console};
use crate::runtime::Ints;
use crate::source::code_text::indented;
use crate::source::wording::count;
use crate::testing::fuzz_run::{FuzzRun, ShrunkFailure};
use crate::testing::suite;

/// Test entail, or another implementation, on generated programs
#[derive(Args)]
#[command(after_help = "Examples:
  entail fuzz pl0 --cases 100000
  entail fuzz cmm --against ./lab2
  entail fuzz pl0 --against 'java -jar pl0.jar' --keep-going --save found")]
pub struct FuzzArgs {
    /// The language
    #[arg(value_parser = flags::built_in_language(), ignore_case = true)]
    lang: Language,
    /// Repeats an earlier run [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many programs to try [default: 5000, or 500 with --against]
    #[arg(long, value_name = "N", value_parser = flags::parse_positive)]
    cases: Option<usize>,
    /// Go on after the first failure, up to 20
    #[arg(long)]
    keep_going: bool,
    /// Add the failing programs to the suite in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Unbounded integers, or the 32-bit wrap-around of Java
    #[arg(long, default_value = "exact", value_parser = flags::ints())]
    ints: Ints,
    #[command(flatten)]
    against: ExternalFlags,
}

impl FuzzArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let external = self.against.external(console)?;
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000);
        let cases = self.cases.unwrap_or(if external.is_some() { 500 } else { 5000 });
        let fuzz_run = FuzzRun {
            language: self.lang,
            ints: self.ints,
            seed,
            cases,
            external,
            keeps_going: self.keep_going,
        };
        against::cancel_tests_on_interrupt();
        let style =
            ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} cases, {eta} left");
        let bar = ProgressBar::new(cases as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let results = fuzz_run.run(&|| bar.inc(1));
        bar.finish_and_clear();
        let results = results.map_err(|error| console.usage_error(error))?;

        for failure in &results.failures {
            let input = failure.case.input.split_whitespace().collect::<Vec<_>>().join(" ");
            let input = if input.is_empty() { input } else { format!("input: {input}\n") };
            console.print(|out| {
                writeln!(
                    out,
                    "Case {} fails. Shrunk, it is:\n\n{}\n{input}{}",
                    failure.number + 1,
                    indented(&failure.case.text),
                    console.spell(&failure.report)
                )
            })?;
            self.save.iter().try_for_each(|folder| self.save(console, folder, seed, failure))?;
        }
        let mut lines = Vec::new();
        if results.failures.is_empty() {
            lines.extend(results.coverage.shares());
            lines.extend(results.coverage.of_rules(self.lang, self.ints));
        }
        lines.push(format!(
            "{}, {} failed (--seed {seed})",
            count(results.tried, "case"),
            results.failures.len()
        ));
        console.print(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?;
        against::exit_status(console, results.failures.len())
    }

    fn save(
        &self,
        console: &Console,
        folder: &Path,
        seed: u64,
        ShrunkFailure { number, case, .. }: &ShrunkFailure,
    ) -> CommandResult {
        let options = Options { ints: self.ints, fuel: Some(1_000_000), ..Options::default() };
        let file = suite::add_case(folder, &format!("fuzz-{seed}-{}", number + 1), case, options)
            .map_err(|cause| console.write_error(suite::display_path(folder), &cause))?;
        console.print(|out| writeln!(out, "Saved as {}\n", suite::display_path(&file)))
    }
}
