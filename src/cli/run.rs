//! `entail run`

use std::io::{self, BufWriter};
use std::path::PathBuf;

use clap::Args;

use super::console::{Console, Outcome, stop_runs_on_interrupt};
use super::flags::{Bounds, Dialect};
use crate::Options;

/// Check a program, then evaluate it
#[derive(Args)]
#[command(after_help = "Examples:
  entail run primes.pl0
  echo 12 18 | entail run gcd.pl0
  entail run --unchecked wrong.pl0      see where an ill-typed program gets stuck")]
pub struct Run {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Evaluate in spite of static errors
    #[arg(long)]
    unchecked: bool,
    #[command(flatten)]
    dialect: Dialect,
    #[command(flatten)]
    bounds: Bounds,
}

impl Run {
    pub fn execute(self, console: &Console) -> Outcome {
        let options = Options { unchecked: self.unchecked, ..self.dialect.options(self.bounds) };
        let program = self.dialect.load(console, &self.file, options)?;
        if !self.unchecked {
            console.report(program.source(), program.check())?;
        }
        stop_runs_on_interrupt();
        let error =
            program.run(&mut io::stdin().lock(), &mut BufWriter::new(io::stdout().lock())).err();
        console.report(program.source(), &error)
    }
}
