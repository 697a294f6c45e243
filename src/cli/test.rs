//! `entail test`

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::Ordering;

use clap::Args;

use super::against::{self, Against};
use super::flags::{Bounds, Dialect};
use crate::api::Options;
use crate::console::{Console, Exit, Outcome, signals};
use crate::source::wording::escape_controls;
use crate::source::{ReadError, Source};
use crate::testing::external::ExternalInterpreter;
use crate::testing::grading::Grade;
use crate::testing::process::CANCELLED;
use crate::testing::suite::{self, Suite};
use crate::testing::verdict::{self, Ending};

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
pub struct Test {
    /// The folders of the suites
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    dialect: Dialect,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    against: Against,
}

impl Test {
    pub fn execute(self, console: &Console) -> Outcome {
        let cases = self.find(console)?;
        let external = self.against.external(console)?;
        if external.is_some() {
            against::cancel_tests_on_interrupt();
        }
        let (mut passed, mut failed, mut has_run_well) = (0, 0, false);
        for case in &cases {
            let grade = self.grade(case, external.as_ref()).unwrap_or_else(|error| {
                Ok(Grade::Failed(escape_controls(&error.to_string()).into_owned()))
            });
            if CANCELLED.load(Ordering::Relaxed) {
                break;
            }
            let grade = grade.map_err(|error| console.usage(error))?;
            if let Grade::Failed(fault) = &grade {
                failed += 1;
                if external.is_none() {
                    // Ctrl-C ends the process at once here, and must not hide the fault.
                    signals::on_interrupt(|| std::process::exit(Exit::Fault as i32));
                }
                report(console, "FAILED", &case.path, fault)?;
            } else {
                passed += 1;
                has_run_well |= case.ending == Ending::Good;
            }
            if let Grade::Warned(warning) = &grade {
                report(console, "WARNING", &case.path, warning)?;
            }
            // With nobody reading, the first fault settles the exit code.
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
        against::conclude(console, failed)
    }

    /// The tests of all the suites. Files that seem meant for a test but are part of none are named.
    fn find(&self, console: &Console) -> Outcome<Vec<suite::Test>> {
        let mut cases = Vec::new();
        for folder in &self.folders {
            let found = Suite::find(folder, self.dialect.lang)
                .map_err(|error| console.unreadable(error))?;
            for program in &found.unplaced {
                report(console, "SKIPPED", program, &format!("it is not under {FOLDERS}"))?;
            }
            if found.tests.is_empty() {
                let folder = suite::shown(folder);
                return Err(console.usage(format!("{folder} holds no programs under {FOLDERS}")));
            }
            for file in &found.unused {
                let why = "no program uses it; those of p.cc are p.cc.input and p.cc.output";
                report(console, "SKIPPED", file, why)?;
            }
            cases.extend(found.tests);
        }
        Ok(cases)
    }

    /// The inner error means that the rival's command cannot be run at all.
    fn grade(
        &self,
        case: &suite::Test,
        external: Option<&ExternalInterpreter>,
    ) -> Result<Result<Grade, String>, ReadError> {
        let (input, expected) = (case.input()?, case.expected()?);
        if let Some(external) = external {
            let (_, protocol) = external.protocol_for(case.language);
            return Ok(external
                .run(&case.path, &input)
                .map(|run| expected.grade_run(&run, protocol)));
        }
        let options =
            Options { fuel: self.bounds.fuel.or(Some(FUEL)), ..self.dialect.options(self.bounds) };
        let source = Rc::new(Source::read(&case.path)?);
        Ok(Ok(expected.grade(&verdict::reference(case.language, &source, options, &input))))
    }
}

fn report(console: &Console, label: &str, file: &Path, text: &str) -> Outcome {
    let (file, text) = (suite::shown(file), text.replace('\n', "\n    "));
    console.print(|out| writeln!(out, "{label} {file}: {text}\n"))
}
