//! `entail repl`

use std::path::PathBuf;

use clap::Args;

use super::flags::{LanguageFlags, LimitFlags};
use crate::api::Language;
use crate::console::{CommandResult, Console};

/// Evaluate phrases one at a time; `entail` alone does this too
#[derive(Args, Default)]
#[command(after_help = "Examples:
  entail repl --lang cmm
  entail repl primes.pl0          run the program, and keep its declarations
  entail repl < session.txt       no prompts, so the output can be compared")]
pub struct ReplArgs {
    /// A program to load first
    file: Option<PathBuf>,
    #[command(flatten)]
    language_flags: LanguageFlags,
    #[command(flatten)]
    limit_flags: LimitFlags,
}

impl ReplArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let language = self.language_flags.find(console, self.file.as_deref())?;
        let language = language.unwrap_or_else(|| self.language_flags.with_engine(Language::PL0));
        crate::repl::Repl::new(console, language, self.language_flags.options(self.limit_flags))
            .run(self.file.as_deref())
    }
}
