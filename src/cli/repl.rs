//! `entail repl`

use std::path::PathBuf;

use clap::Args;

use super::flags::{Bounds, Dialect};
use crate::api::Language;
use crate::console::{Console, Outcome};

/// Evaluate phrases one at a time; `entail` alone does this too
#[derive(Args, Default)]
#[command(after_help = "Examples:
  entail repl --lang cmm
  entail repl primes.pl0          run the program, and keep its declarations
  entail repl < session.txt       no prompts, so the output can be compared")]
pub struct Repl {
    /// A program to load first
    file: Option<PathBuf>,
    #[command(flatten)]
    dialect: Dialect,
    #[command(flatten)]
    bounds: Bounds,
}

impl Repl {
    pub fn execute(self, console: &Console) -> Outcome {
        let language = self
            .dialect
            .lang
            .or_else(|| Language::of_file(self.file.as_ref()?))
            .unwrap_or(Language::PL0);
        crate::repl::Repl::new(console, language, self.dialect.options(self.bounds))
            .run(self.file.as_deref())
    }
}
