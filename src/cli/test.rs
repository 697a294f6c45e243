//! `entail test`

use std::path::PathBuf;
use std::rc::Rc;

use clap::Args;

use super::flags::{Bounds, Dialect};
use crate::console::{Console, Exit, Outcome};
use crate::testing::suite::{self, Case};
use crate::testing::verdict;
use crate::{Options, ReadError, Source};

/// Enough for any test, and a few seconds of an endless loop.
const FUEL: u64 = 200_000_000;

/// Run a suite: the programs under good/, bad/, bad-syntax/ and bad-runtime/
#[derive(Args)]
#[command(after_help = "Beside p.pl0 may stand p.pl0.input and p.pl0.output.

Examples:
  entail test programs/pl0")]
pub struct Test {
    /// The folders of the suites
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    dialect: Dialect,
    #[command(flatten)]
    bounds: Bounds,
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
        let mut failed = 0;
        for case in &cases {
            if let Some(fault) = self.fault(case).unwrap_or_else(|error| Some(error.to_string())) {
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
        }
        console.print(|out| writeln!(out, "{} passed, {failed} failed", cases.len() - failed))?;
        if failed == 0 { Ok(()) } else { Err(Exit::Fault) }
    }

    fn fault(&self, case: &Case) -> Result<Option<String>, ReadError> {
        let options =
            Options { fuel: self.bounds.fuel.or(Some(FUEL)), ..self.dialect.options(self.bounds) };
        let verdict = verdict::reference(
            case.language,
            &Rc::new(Source::read(&case.path)?),
            options,
            &case.input()?,
        );
        case.fault(&verdict, |expected, found| expected == found)
    }
}
