//! `entail grammar`

mod analyse;
mod eval;
mod rewrite;
mod trace;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{Args, Subcommand};

use super::flags;
use crate::console::{Console, Exit, Outcome};
use crate::grammar::parsing::shortest::Shortest;
use crate::grammar::{DEFAULT_FUEL, Grammar};
use crate::source::{Diagnostic, Source, decode};

/// Analyse, run and transform context-free and attribute grammars
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar check calculator.grammar
  entail grammar eval calculator.grammar -e '9-5+2' --tree
  entail grammar trace calculator.grammar -e '9-5+2' --method lalr")]
pub struct Workbench {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(analyse::Check),
    Eval(eval::Eval),
    Table(analyse::Table),
    Trace(trace::Trace),
    Rewrite(rewrite::Rewrite),
    Generate(rewrite::Generate),
    Sample(analyse::Sample),
}

impl Workbench {
    pub fn execute(self, console: &Console) -> Outcome {
        crate::console::stop_runs_on_interrupt();
        match self.command {
            Command::Check(command) => command.execute(console),
            Command::Eval(command) => command.execute(console),
            Command::Table(command) => command.execute(console),
            Command::Sample(command) => command.execute(console),
            Command::Trace(command) => command.execute(console),
            Command::Rewrite(command) => command.execute(console),
            Command::Generate(command) => command.execute(console),
        }
    }
}

#[derive(Args)]
struct Subject {
    /// A .grammar or .aladin file, or `-` for standard input
    grammar: PathBuf,
    /// Give a constant another value
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// The most work to do in one analysis or evaluation
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL, value_parser = flags::amount, help_heading = "Limits")]
    fuel: u64,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in `--set most=3`")?;
    Ok((name.trim().into(), value.trim().into()))
}

impl Subject {
    /// The grammar, even if its attributes are not well defined.
    fn load(&self, console: &Console) -> Outcome<Grammar> {
        let source = flags::read(console, &self.grammar, decode::SOURCE_LIMIT)?;
        let mut grammar =
            Grammar::load(source.clone()).map_err(|errors| console.fail(&source, &errors))?;
        self.set
            .iter()
            .try_for_each(|(name, value)| grammar.set(name, value))
            .map_err(|error| console.usage(error))?;
        Ok(grammar)
    }

    /// The grammar, if it has a sentence and each of its attributes has exactly one rule.
    fn load_complete(&self, console: &Console) -> Outcome<Grammar> {
        let grammar = self.load(console)?;
        console.report(&grammar.source, &grammar.faults)?;
        Shortest::new(&grammar).demand_sentence().map_err(blame(console, &grammar))?;
        Ok(grammar)
    }
}

/// Reports what stands in the way in a grammar's own text.
fn blame(console: &Console, grammar: &Grammar) -> impl Fn(Diagnostic) -> Exit {
    |error| console.fail(&grammar.source, &[error])
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Input {
    /// The input, or `-` for standard input
    file: Option<PathBuf>,
    /// The input itself, in place of a file
    #[arg(short = 'e', long = "text", value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
}

impl Input {
    fn read(&self, console: &Console, subject: &Subject) -> Outcome<Rc<Source>> {
        match &self.file {
            Some(file) if *file == subject.grammar && file == Path::new("-") => {
                Err(console.usage("the grammar and its input cannot both come from standard input"))
            }
            Some(file)
                if file != Path::new("-") && !file.exists() && file.extension().is_none() =>
            {
                Err(console.usage(format!(
                    "cannot read {}: there is no such file; for a text, write `-e` before it",
                    file.display()
                )))
            }
            Some(file) => flags::read(console, file, decode::SOURCE_LIMIT),
            None => Ok(Rc::new(Source::new("<text>", self.text.clone().unwrap_or_default()))),
        }
    }
}
