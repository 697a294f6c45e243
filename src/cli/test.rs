//! `entail test`

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::Ordering;

use clap::Args;

use super::against::{self, ExternalFlags};
use super::flags::{LanguageFlags, LimitFlags};
use crate::api::rule_files::rule_files_in;
use crate::api::{Language, Options};
use crate::console::{CommandResult, Console, Exit, signals};
use crate::source::wording::escape_controls;
use crate::source::{ReadError, Source};
use crate::testing::external::ExternalInterpreter;
use crate::testing::grading::Grade;
use crate::testing::process::CANCELLED;
use crate::testing::run_result::{self, Termination};
use crate::testing::suite::{self, Suite, SuiteTest};

/// Enough for any test, and a few seconds of an endless loop.
const FUEL: u64 = 200_000_000;

const FOLDERS: &str = "good/, bad/, bad-syntax/ or bad-runtime/";

/// Run a suite: the programs under good/, bad/, bad-syntax/ and bad-runtime/
#[derive(Args)]
#[command(after_help = "Beside p.pl0 may stand p.pl0.input and p.pl0.output.

Examples:
  entail test programs/pl0
  entail test --lang cmm-book programs/cmm-book
  entail test programs/cmm --against ./lab2")]
pub struct TestArgs {
    /// The folders of the suites
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    language_flags: LanguageFlags,
    #[command(flatten)]
    limit_flags: LimitFlags,
    #[command(flatten)]
    against: ExternalFlags,
}

enum GradingError {
    /// A file of the test cannot be read, which fails only that test.
    Unreadable(ReadError),
    /// The external command cannot be started, which ends the run.
    CannotRun(String),
}

impl From<ReadError> for GradingError {
    fn from(error: ReadError) -> Self {
        Self::Unreadable(error)
    }
}

impl TestArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let cases = self.find(console)?;
        let external = self.against.external(console)?;
        if external.is_some() {
            against::cancel_tests_on_interrupt();
        }
        let (mut passed, mut failed, mut has_run_well) = (0, 0, false);
        for case in &cases {
            let grade = self.grade(case, external.as_ref());
            if CANCELLED.load(Ordering::Relaxed) {
                break;
            }
            let grade = match grade {
                Ok(grade) => grade,
                Err(GradingError::Unreadable(error)) => {
                    Grade::Failed(escape_controls(&error.to_string()).into_owned())
                }
                Err(GradingError::CannotRun(message)) => return Err(console.usage_error(message)),
            };
            if let Grade::Failed(fault) = &grade {
                failed += 1;
                if external.is_none() {
                    // Ctrl-C ends the process at once here, and must not hide the fault.
                    signals::on_interrupt(|| std::process::exit(Exit::Fault as i32));
                }
                report(console, "FAILED", &case.path, fault)?;
            } else {
                passed += 1;
                has_run_well |= case.termination == Termination::Success;
            }
            if let Grade::Warned(warning) = &grade {
                report(console, "WARNING", &case.path, warning)?;
            }
            // If the output is closed, only the exit code matters, and one failure decides it.
            if console.is_output_closed() && failed > 0 {
                break;
            }
        }
        let doubted = external.zip(cases.first()).filter(|_| failed > 1 && !has_run_well);
        if let Some(advice) =
            doubted.and_then(|(external, case)| external.setup_advice(case.language))
        {
            console.print(|out| writeln!(out, "{advice}"))?;
        }
        console.print(|out| writeln!(out, "{passed} passed, {failed} failed"))?;
        against::exit_status(console, failed)
    }

    /// The tests of all the suites. Files that seem meant for a test but are part of none are named.
    fn find(&self, console: &Console) -> CommandResult<Vec<suite::SuiteTest>> {
        let mut cases = Vec::new();
        for folder in &self.folders {
            let found = Suite::find(folder, self.language(console, folder)?)
                .map_err(|error| console.read_error(error))?;
            for program in &found.unplaced {
                report(console, "SKIPPED", program, &format!("it is not under {FOLDERS}"))?;
            }
            if found.tests.is_empty() {
                let folder = suite::display_path(folder);
                return Err(
                    console.usage_error(format!("{folder} holds no programs under {FOLDERS}"))
                );
            }
            for file in &found.unused {
                let why = "no program uses it; those of p.cc are p.cc.input and p.cc.output";
                report(console, "SKIPPED", file, why)?;
            }
            let with_engine =
                |test: SuiteTest| test.in_language(|it| self.language_flags.with_engine(it));
            cases.extend(found.tests.into_iter().map(with_engine));
        }
        Ok(cases)
    }

    /// That of `--lang`, or else that of the one rule file in `folder`.
    fn language(&self, console: &Console, folder: &Path) -> CommandResult<Option<Language>> {
        match (self.language_flags.lang, &rule_files_in(folder)[..]) {
            (None, [only]) => {
                Language::read(only).map(Some).map_err(|error| console.load_error(error))
            }
            _ => self.language_flags.find(console, None),
        }
    }

    fn grade(
        &self,
        case: &suite::SuiteTest,
        external: Option<&ExternalInterpreter>,
    ) -> Result<Grade, GradingError> {
        let (input, expected) = (case.input()?, case.expected()?);
        if let Some(external) = external {
            let (_, protocol) = external.protocol_for(case.language);
            let run = external.run(&case.path, &input).map_err(GradingError::CannotRun)?;
            return Ok(expected.grade_run(&run, protocol));
        }
        let options = Options {
            fuel: self.limit_flags.fuel.or(Some(FUEL)),
            ..self.language_flags.options(self.limit_flags)
        };
        let source = Rc::new(Source::read(&case.path)?);
        Ok(expected.grade(&run_result::run_reference(case.language, &source, options, &input)))
    }
}

fn report(console: &Console, label: &str, file: &Path, text: &str) -> CommandResult {
    let (file, text) = (suite::display_path(file), console.spell(text).replace('\n', "\n    "));
    console.print(|out| writeln!(out, "{label} {file}: {text}\n"))
}
