//! `entail fuzz`

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::ProgressBar;

use super::against::{self, ExternalFlags};
use super::flags;
use super::language_name::{LanguageName, LanguageParser};
use crate::api::{Language, Options};
use crate::console::{CommandResult, Console, progress};
use crate::runtime::Ints;
use crate::source::code_text::indented;
use crate::source::wording::{count, escape_controls_in_lines};
use crate::testing::fuzz_run::{FuzzReport, FuzzRun, Listener, ShrunkFailure};
use crate::testing::oracle::{Oracle, Reference};
use crate::testing::suite;

/// Test a language's rules, or another implementation, on generated programs
#[derive(Args)]
#[command(after_help = "Examples:
  entail fuzz mine.rules                                  is its typing sound?
  entail fuzz model.rules --against-rules student.rules
  entail fuzz pl0 --cases 100000
  entail fuzz cmm --against ./lab2
  entail fuzz pl0 --against 'java -jar pl0.jar' --keep-going --save found")]
pub struct FuzzArgs {
    /// The language, or its `.rules` file
    #[arg(value_parser = LanguageParser, ignore_case = true)]
    lang: LanguageName,
    /// Repeats an earlier run [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many programs to try [default: 5000, or 500 with --against]
    #[arg(long, value_name = "N", value_parser = flags::parse_positive)]
    cases: Option<usize>,
    /// Go on after the first fault, and report each different one, up to 20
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
    /// Judge these other rules for the same syntax
    #[arg(long, value_name = "OTHER", value_parser = LanguageParser, ignore_case = true)]
    #[arg(conflicts_with = "against", help_heading = "Another implementation")]
    against_rules: Option<LanguageName>,
}

/// Prints each fault as it is found.
struct Reporter<'a> {
    args: &'a FuzzArgs,
    console: &'a Console,
    bar: &'a ProgressBar,
    seed: u64,
    /// Whether the heading of the next report is there already.
    has_heading: bool,
    outcome: CommandResult,
}

impl FuzzArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let language = with_programs(self.lang, console)?;
        let reference = match (self.against.external(console)?, self.against_rules) {
            (Some(external), _) => Reference::Command(external),
            (None, Some(other)) => Reference::Rules(with_programs(other, console)?),
            (None, None) => Reference::Properties,
        };
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000);
        let usual = if matches!(reference, Reference::Command(_)) { 500 } else { 5000 };
        let (oracle, cases) =
            (Oracle::new(language, self.ints, seed, reference), self.cases.unwrap_or(usual));
        if !oracle.has_cases() {
            return Err(console.usage_error(format!(
                "no program of {language} was found that its typing rules accept and its grammar can write"
            )));
        }
        against::cancel_tests_on_interrupt();
        let bar = &progress::counted(cases, "cases");
        let mut reporter =
            Reporter { args: &self, console, bar, seed, has_heading: false, outcome: Ok(()) };
        let report = FuzzRun { oracle, cases, keeps_going: self.keep_going }
            .run(&|| bar.inc(1), &mut reporter);
        bar.finish_and_clear();
        reporter.outcome?;
        let report = report.map_err(|error| console.usage_error(error))?;
        let lines = self.summary(language, &report, seed);
        console.print(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?;
        against::exit_status(console, report.faults)
    }

    fn summary(&self, language: Language, report: &FuzzReport, seed: u64) -> Vec<String> {
        let mut lines = Vec::new();
        if report.faults == 0 {
            lines.extend(report.coverage.shares());
            lines.extend(report.coverage.of_rules(language, self.ints));
        }
        if report.repeats > 0 {
            lines.push(format!(
                "{} seemed to fail in the same ways",
                count(report.repeats, "more case")
            ));
        }
        lines.push(format!(
            "{}, {} failed (--seed {seed})",
            count(report.tried, "case"),
            report.faults
        ));
        lines
    }
}

fn with_programs(name: LanguageName, console: &Console) -> CommandResult<Language> {
    let language = name.load(console)?;
    flags::ensure_has_programs(console, language).map(|()| language)
}

impl Listener for Reporter<'_> {
    fn first_found(&mut self, number: usize) {
        self.has_heading = true;
        self.outcome = self
            .bar
            .suspend(|| self.console.print(|out| writeln!(out, "Case {} fails.", number + 1)));
    }

    fn shrunk(&mut self, failure: &ShrunkFailure) {
        let has_heading = std::mem::take(&mut self.has_heading);
        self.outcome =
            self.outcome.and_then(|()| self.bar.suspend(|| self.report(failure, has_heading)));
    }
}

impl Reporter<'_> {
    fn report(&self, failure: &ShrunkFailure, has_heading: bool) -> CommandResult {
        let ShrunkFailure { number, case, report } = failure;
        let heading =
            if has_heading { String::new() } else { format!("Case {} fails.\n", number + 1) };
        let input = case.input.split_whitespace().collect::<Vec<_>>().join(" ");
        let input = if input.is_empty() { input } else { format!("input: {input}\n") };
        let (program, report) =
            (indented(&escape_controls_in_lines(&case.text)), self.console.spell(report));
        self.console
            .print(|out| writeln!(out, "{heading}Shrunk, it is:\n\n{program}\n{input}{report}"))?;
        self.args.save.iter().try_for_each(|folder| self.save(folder, failure))
    }

    fn save(
        &self,
        folder: &Path,
        ShrunkFailure { number, case, .. }: &ShrunkFailure,
    ) -> CommandResult {
        let options = Options { ints: self.args.ints, fuel: Some(1_000_000), ..Options::default() };
        let file =
            suite::add_case(folder, &format!("fuzz-{}-{}", self.seed, number + 1), case, options)
                .map_err(|cause| self.console.write_error(suite::display_path(folder), &cause))?;
        self.console.print(|out| writeln!(out, "Saved as {}\n", suite::display_path(&file)))
    }
}
