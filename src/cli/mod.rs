//! The command line. One module a command.

mod against;
mod check;
mod completions;
mod derive;
mod exercise;
mod flags;
mod fuzz;
mod grammar;
mod parse;
mod repl;
mod rules;
mod run;
mod test;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::console::{Console, Exit, Reporting, signals};

/// Runs PL0 and a C-like subset by their inference rules, and shows the proof trees.
#[derive(Parser)]
#[command(name = "entail", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    reporting: Reporting,
}

const AFTER_HELP: &str = "Examples:
  entail run gcd.pl0
  entail derive exam.cc -o exam.tex
  entail verify homework.proof
  entail fuzz cmm --against ./lab2

Exit codes:
  0 success   1 a fault was found   2 usage or unreadable file   3 syntax error
  4 static error   5 run-time error   6 limit reached   7 stuck";

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Check(check::Check),
    Derive(derive::Derive),
    Parse(parse::Parse),
    Rules(rules::Rules),
    Verify(verify::Verify),
    Exercise(exercise::Exercise),
    Test(test::Test),
    Fuzz(fuzz::Fuzz),
    Repl(repl::Repl),
    Grammar(grammar::GrammarCommand),
    Completions(completions::Completions),
}

/// Does what the arguments of this process ask, as the `entail` command.
pub fn command_line() -> ExitCode {
    let Arguments { command, reporting } = Arguments::parse();
    let console = Console::new(reporting);
    signals::install();
    let result = match command.unwrap_or_else(|| Command::Repl(repl::Repl::default())) {
        Command::Run(command) => command.execute(&console),
        Command::Check(command) => command.execute(&console),
        Command::Derive(command) => command.execute(&console),
        Command::Parse(command) => command.execute(&console),
        Command::Rules(command) => command.execute(&console),
        Command::Verify(command) => command.execute(&console),
        Command::Exercise(command) => command.execute(&console),
        Command::Repl(command) => command.execute(&console),
        Command::Fuzz(command) => command.execute(&console),
        Command::Grammar(command) => command.execute(&console),
        Command::Completions(command) => command.execute(&console),
        Command::Test(command) => command.execute(&console),
    };
    ExitCode::from(result.err().unwrap_or(Exit::Success) as u8)
}
