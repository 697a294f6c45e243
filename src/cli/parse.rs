//! `entail parse`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;

use super::flags::{Bounds, Dialect, Spelling};
use crate::console::{Console, Outcome};
use crate::proof::notation::pretty::pretty;
use crate::source::wording::count;

/// A terminal gets no more lines than this without `--all`.
const MOST_LINES: usize = 500;

/// Print a program's abstract syntax, in the notation of the lectures
#[derive(Args)]
#[command(after_help = "Examples:
  entail parse gcd.pl0
  entail parse --ascii --width 60 gcd.pl0")]
pub struct Parse {
    /// The program, or `-` for standard input
    file: PathBuf,
    #[command(flatten)]
    dialect: Dialect,
    #[command(flatten)]
    spelling: Spelling,
    /// Print everything, even on a terminal
    #[arg(long, help_heading = "Output")]
    all: bool,
}

impl Parse {
    pub fn execute(self, console: &Console) -> Outcome {
        let program =
            self.dialect.load(console, &self.file, self.dialect.options(Bounds::default()))?;
        let lines =
            pretty(&program.syntax.abstract_syntax(), self.spelling.ascii, self.spelling.width());
        let most = if self.all || !io::stdout().is_terminal() { usize::MAX } else { MOST_LINES };
        console.print(|out| {
            lines.iter().take(most).try_for_each(|line| writeln!(out, "{line}"))?;
            match lines.len().saturating_sub(most) {
                0 => Ok(()),
                rest => writeln!(out, "... and {}; see them with --all", count(rest, "more line")),
            }
        })
    }
}
