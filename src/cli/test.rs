//! `entail test`

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use clap::Args;

use super::against::{self, Against};
use super::flags::{Bounds, Dialect};
use crate::console::{Console, Exit, Outcome};
use crate::testing::rival::{CANCELLED, Rival, same_line};
use crate::testing::suite;
use crate::testing::verdict;
use crate::{Options, ReadError, Source};

/// Enough for any test, and a few seconds of an endless loop.
const FUEL: u64 = 200_000_000;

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
        let mut cases = Vec::new();
        for folder in &self.folders {
            let found = suite::find(folder, self.dialect.lang)
                .map_err(|error| console.unreadable(error))?;
            if found.is_empty() {
                let folder = folder.display();
                return Err(console.usage(format!(
                    "{folder} holds no programs under good/, bad/, bad-syntax/ or bad-runtime/"
                )));
            }
            cases.extend(found);
        }
        let rival = self.against.rival(console)?;
        if rival.is_some() {
            against::cancel_tests_on_interrupt();
        }
        let (mut passed, mut failed) = (0, 0);
        for case in &cases {
            let fault = self
                .fault(case, rival.as_ref())
                .unwrap_or_else(|error| Ok(Some(error.to_string())));
            match fault.map_err(|error| console.usage(error))? {
                _ if CANCELLED.load(Ordering::Relaxed) => break,
                Some(fault) => {
                    failed += 1;
                    console.print(|out| {
                        writeln!(
                            out,
                            "FAILED {}: {}\n",
                            case.path.display(),
                            fault.replace('\n', "\n    ")
                        )
                    })?;
                }
                None => passed += 1,
            }
            if console.is_output_closed() {
                break;
            }
        }
        let doubted =
            rival.zip(cases.first()).filter(|_| failed > 1 && !CANCELLED.load(Ordering::Relaxed));
        if let Some(advice) = doubted.and_then(|(rival, case)| rival.setup_advice(case.language)) {
            console.print(|out| writeln!(out, "{advice}"))?;
        }
        console.print(|out| writeln!(out, "{passed} passed, {failed} failed"))?;
        if failed == 0 { against::unless_cancelled(console) } else { Err(Exit::Fault) }
    }

    /// The inner error means that the rival's command cannot be run at all.
    fn fault(
        &self,
        case: &suite::Test,
        rival: Option<&Rival>,
    ) -> Result<Result<Option<String>, String>, ReadError> {
        let input = case.input()?;
        if let Some(rival) = rival {
            return rival.judge(case.language, &case.path, &input).map_or_else(
                |error| Ok(Err(error)),
                |verdict| case.fault(&verdict, same_line).map(Ok),
            );
        }
        let options =
            Options { fuel: self.bounds.fuel.or(Some(FUEL)), ..self.dialect.options(self.bounds) };
        let verdict =
            verdict::reference(case.language, &Rc::new(Source::read(&case.path)?), options, &input);
        case.fault(&verdict, |expected, found| expected == found).map(Ok)
    }
}
