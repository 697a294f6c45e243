//! `entail grammar` and its subcommands.
//!
//! [`GrammarCommand`] dispatches to them, and `args` loads the grammar that each begins with.

mod analyse;
mod args;
mod eval;
mod rewrite;
mod trace;

use clap::{Args, Subcommand};

use crate::console::{CommandResult, Console};

/// Analyse, run and transform context-free and attribute grammars
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar check calculator.grammar
  entail grammar eval calculator.grammar -e '9-5+2' --tree
  entail grammar trace calculator.grammar -e '9-5+2' --method lalr")]
pub struct GrammarCommand {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(analyse::Check),
    Eval(eval::Eval),
    Table(analyse::Table),
    Trace(trace::Trace),
    Convert(rewrite::Convert),
    Rewrite(rewrite::Rewrite),
    Generate(rewrite::Generate),
    Sample(analyse::Sample),
}

impl GrammarCommand {
    pub fn execute(self, console: &Console) -> CommandResult {
        crate::console::stop_runs_on_interrupt();
        match self.command {
            Command::Check(command) => command.execute(console),
            Command::Eval(command) => command.execute(console),
            Command::Table(command) => command.execute(console),
            Command::Sample(command) => command.execute(console),
            Command::Trace(command) => command.execute(console),
            Command::Convert(command) => command.execute(console),
            Command::Rewrite(command) => command.execute(console),
            Command::Generate(command) => command.execute(console),
        }
    }
}
