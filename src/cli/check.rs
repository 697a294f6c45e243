//! `entail check`

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::{LanguageFlags, LimitFlags};
use crate::console::{CommandResult, Console};
use crate::term::print::in_full;

/// Apply the static rules, and report every independent error
#[derive(Args)]
#[command(after_help = "Examples:
  entail check *.pl0
  entail check --symbols scopes.pl0")]
pub struct CheckArgs {
    /// The programs, or `-` for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Print each block's symbol table, or the signatures of the functions
    #[arg(long)]
    symbols: bool,
    #[arg(from_global)]
    ascii: bool,
    #[command(flatten)]
    language_flags: LanguageFlags,
}

impl CheckArgs {
    /// Checks every file, and fails as the first that does.
    pub fn execute(self, console: &Console) -> CommandResult {
        let outcomes: Vec<_> = self.files.iter().map(|file| self.check(console, file)).collect();
        outcomes.into_iter().collect()
    }

    fn check(&self, console: &Console, file: &Path) -> CommandResult {
        let program = self.language_flags.load(
            console,
            file,
            self.language_flags.options(LimitFlags::default()),
        )?;
        if self.symbols {
            let prefix = if self.files.len() > 1 {
                format!("{}, ", program.source().name())
            } else {
                String::new()
            };
            console.print(|out| {
                for (number, table) in program.symbol_tables().iter().enumerate() {
                    writeln!(
                        out,
                        "{}{prefix}{}:",
                        if number > 0 { "\n" } else { "" },
                        table.heading
                    )?;
                    table.lines.iter().try_for_each(|line| {
                        writeln!(out, "  {}", in_full(line, self.ascii).as_str())
                    })?;
                }
                Ok(())
            })?;
        }
        console.report(program.source(), program.check())
    }
}
