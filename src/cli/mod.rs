//! The command line. Start with [`command_line`], which picks the command.
//!
//! Each command has a file with its arguments and an `execute` method. `flags.rs`, `subject.rs`
//! and `against.rs` hold the flags that several commands share.

mod against;
mod check;
mod completions;
mod concrete_syntax;
mod derive;
mod exercise;
mod flags;
mod fuzz;
mod grammar;
mod language_name;
mod languages;
mod mark;
mod parse;
mod printout;
mod prove;
mod repl;
mod rules;
mod run;
mod subject;
mod test;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::console::{Console, Exit, MessageFlags, signals};

/// Runs PL0, a C-like subset and languages of your own by their inference rules, and shows the proof trees.
#[derive(Parser)]
#[command(name = "entail", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Option<CliCommand>,
    #[command(flatten)]
    message_flags: MessageFlags,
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
enum CliCommand {
    Run(run::RunArgs),
    Check(check::CheckArgs),
    Derive(derive::DeriveArgs),
    Prove(prove::ProveArgs),
    Parse(parse::ParseArgs),
    Rules(rules::RulesArgs),
    Languages(languages::LanguagesArgs),
    Verify(verify::VerifyArgs),
    Exercise(exercise::ExerciseArgs),
    Mark(mark::MarkArgs),
    Test(test::TestArgs),
    Fuzz(fuzz::FuzzArgs),
    Repl(repl::ReplArgs),
    Grammar(grammar::GrammarCommand),
    Completions(completions::CompletionsArgs),
}

/// Does what the arguments of this process ask, as the `entail` command.
pub fn command_line() -> ExitCode {
    let Cli { command, message_flags } = Cli::parse();
    let console = Console::new(message_flags);
    signals::install();
    let result = match command.unwrap_or_else(|| CliCommand::Repl(repl::ReplArgs::default())) {
        CliCommand::Run(command) => command.execute(&console),
        CliCommand::Check(command) => command.execute(&console),
        CliCommand::Derive(command) => command.execute(&console),
        CliCommand::Prove(command) => command.execute(&console),
        CliCommand::Parse(command) => command.execute(&console),
        CliCommand::Rules(command) => command.execute(&console),
        CliCommand::Languages(command) => command.execute(&console),
        CliCommand::Verify(command) => command.execute(&console),
        CliCommand::Exercise(command) => command.execute(&console),
        CliCommand::Mark(command) => command.execute(&console),
        CliCommand::Repl(command) => command.execute(&console),
        CliCommand::Fuzz(command) => command.execute(&console),
        CliCommand::Grammar(command) => command.execute(&console.for_grammars()),
        CliCommand::Completions(command) => command.execute(&console, Cli::command()),
        CliCommand::Test(command) => command.execute(&console),
    };
    ExitCode::from(result.err().unwrap_or(Exit::Success) as u8)
}
