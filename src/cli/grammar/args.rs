//! The arguments that the subcommands share: the grammar, and an input to parse with it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::Args;

use crate::cli::flags;
use crate::console::{CommandResult, Console, Exit};
use crate::grammar::parsing::shortest::ShortestDerivations;
use crate::grammar::{DEFAULT_FUEL, Grammar};
use crate::source::{Diagnostic, Source, decode};

#[derive(Args)]
pub struct GrammarArgs {
    /// A .grammar, .aladin, .y, .cup, .cf, .ebnf or .bnf file, productions as a slide has them, or `-` for standard input
    pub grammar: PathBuf,
    /// Give a constant another value
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_setting)]
    set: Vec<(String, String)>,
    /// The most work to do in one analysis or evaluation
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL, value_parser = flags::parse_count, help_heading = "Limits")]
    pub fuel: u64,
}

fn parse_setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in `--set most=3`")?;
    Ok((name.trim().into(), value.trim().into()))
}

impl GrammarArgs {
    /// The grammar, even if its attributes are not well defined.
    pub fn load(&self, console: &Console) -> CommandResult<Grammar> {
        let source = flags::read(console, &self.grammar, decode::SOURCE_LIMIT)?;
        let mut grammar = Grammar::load(source.clone())
            .map_err(|errors| console.report_errors(&source, &errors))?;
        console.report(&source, &grammar.warnings)?;
        self.set
            .iter()
            .try_for_each(|(name, value)| grammar.set_constant(name, value))
            .map_err(|error| console.usage_error(error))?;
        Ok(grammar)
    }

    /// The grammar, if it has a sentence and each of its attributes has exactly one rule.
    pub fn load_complete(&self, console: &Console) -> CommandResult<Grammar> {
        let grammar = self.load(console)?;
        console.report(&grammar.source, &grammar.faults)?;
        ShortestDerivations::new(&grammar)
            .require_nonempty_language()
            .map_err(grammar_error_reporter(console, &grammar))?;
        Ok(grammar)
    }
}

/// Reports what stands in the way in a grammar's own text.
pub fn grammar_error_reporter(console: &Console, grammar: &Grammar) -> impl Fn(Diagnostic) -> Exit {
    |error| console.report_errors(&grammar.source, &[error])
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct InputArgs {
    /// The input, or `-` for standard input
    pub file: Option<PathBuf>,
    /// The input itself, in place of a file
    #[arg(short = 'e', long = "text", value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
}

impl InputArgs {
    pub fn read(&self, console: &Console, grammar_args: &GrammarArgs) -> CommandResult<Rc<Source>> {
        match &self.file {
            Some(file) if *file == grammar_args.grammar && file == Path::new("-") => Err(console
                .usage_error("the grammar and its input cannot both come from standard input")),
            Some(file)
                if file != Path::new("-") && !file.exists() && file.extension().is_none() =>
            {
                Err(console.usage_error(format!(
                    "cannot read {}: there is no such file; for a text, write `-e` before it",
                    file.display()
                )))
            }
            Some(file) => flags::read(console, file, decode::SOURCE_LIMIT),
            None => Ok(Rc::new(Source::new("<text>", self.text.clone().unwrap_or_default()))),
        }
    }
}
