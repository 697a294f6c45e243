//! `entail completions`

use clap::{Args, Command};
use clap_complete::Shell;

use crate::console::{CommandResult, Console};

/// Print a script that completes commands and flags in your shell
#[derive(Args)]
#[command(after_help = "Examples:
  source <(entail completions bash)
  entail completions fish > ~/.config/fish/completions/entail.fish")]
pub struct CompletionsArgs {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl CompletionsArgs {
    pub fn execute(self, console: &Console, mut cli: Command) -> CommandResult {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut cli, "entail", &mut script);
        console.print(|out| out.write_all(&script))
    }
}
