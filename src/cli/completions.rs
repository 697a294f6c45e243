//! `entail completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::console::{Console, Outcome};

/// Print a script that completes commands and flags in your shell
#[derive(Args)]
#[command(after_help = "Examples:
  source <(entail completions bash)
  entail completions fish > ~/.config/fish/completions/entail.fish")]
pub struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub fn execute(self, console: &Console) -> Outcome {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut super::Arguments::command(),
            "entail",
            &mut script,
        );
        console.print(|out| out.write_all(&script))
    }
}
