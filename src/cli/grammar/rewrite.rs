//! `entail grammar convert`, `rewrite` and `generate`

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::args::{GrammarArgs, grammar_error_reporter};
use crate::cli::flags;
use crate::console::{CommandResult, Console};
use crate::grammar::attributes::classes::require_one_pass;
use crate::grammar::parsing::ParsingMethod;
use crate::grammar::parsing::conflict::require_no_conflicts;
use crate::grammar::parsing::ll::LlTable;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::translation::markers::{MarkerPolicy, with_markers};
use crate::grammar::translation::{left_recursion, python};
use crate::grammar::{Grammar, GrammarFormat, print_grammar};
use crate::source::Diagnostic;

/// Print a grammar of any format in the .grammar notation, to add attributes to
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar convert calculator.y -o calculator.grammar
  echo 'S -> aSb | eps' | entail grammar convert -")]
pub struct Convert {
    #[command(flatten)]
    grammar_args: GrammarArgs,
    #[command(flatten)]
    target: OutputArgs,
}

/// Print an equivalent grammar that suits a top-down or a bottom-up parser
#[derive(Args)]
#[command(group = ArgGroup::new("how").required(true).multiple(true), after_help = "Examples:
  entail grammar rewrite calculator.grammar --left-recursion -o top-down.grammar
  entail grammar rewrite postfix.grammar --markers")]
pub struct Rewrite {
    #[command(flatten)]
    grammar_args: GrammarArgs,
    /// Remove left recursion, and carry the semantic rules over
    #[arg(long, group = "how")]
    left_recursion: bool,
    /// Add the markers that embedded actions and inherited attributes need
    #[arg(long, group = "how")]
    markers: bool,
    /// Add a marker before every symbol that inherits, needed or not
    #[arg(long, group = "how")]
    all_markers: bool,
    #[command(flatten)]
    target: OutputArgs,
}

/// Write a recursive-descent translator in Python, for an L-attributed LL(1) grammar
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar generate postfix.grammar -o postfix.py
  echo 9-5+2 | python3 postfix.py")]
pub struct Generate {
    #[command(flatten)]
    grammar_args: GrammarArgs,
    #[command(flatten)]
    target: OutputArgs,
}

#[derive(Args)]
struct OutputArgs {
    /// Write to this file, which is replaced only when the new one is whole
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    /// A file with the ending of another format would be read as that format.
    fn require_grammar_ending(&self, console: &Console) -> CommandResult {
        let ending = self.output.as_ref().and_then(|file| file.extension()).unwrap_or_default();
        match GrammarFormat::of_ending(&ending.to_string_lossy().to_lowercase()) {
            None | Some(GrammarFormat::Native) => Ok(()),
            Some(_) => Err(console.usage_error(
                "the result is in the .grammar notation, so give the file that ending",
            )),
        }
    }

    fn write(
        &self,
        console: &Console,
        grammar_args: &GrammarArgs,
        text: impl FnOnce(&Grammar) -> Result<String, Diagnostic>,
    ) -> CommandResult {
        flags::ensure_output_is_not_input(console, &grammar_args.grammar, self.output.as_deref())?;
        let grammar = grammar_args.load_complete(console)?.with_plain_names();
        let text = text(&grammar).map_err(grammar_error_reporter(console, &grammar))?;
        console.write(self.output.as_deref(), |out| out.write_all(text.as_bytes()))
    }
}

impl Convert {
    pub fn execute(self, console: &Console) -> CommandResult {
        self.target.require_grammar_ending(console)?;
        self.target.write(console, &self.grammar_args, |grammar| {
            Ok(print_grammar(grammar, console.is_ascii()))
        })
    }
}

impl Rewrite {
    pub fn execute(self, console: &Console) -> CommandResult {
        self.target.require_grammar_ending(console)?;
        self.target.write(console, &self.grammar_args, |original| {
            if self.left_recursion {
                _ = console.report(&original.source, &left_recursion::ambiguity_warnings(original));
            }
            let grammar = if self.left_recursion {
                left_recursion::remove(original)?
            } else {
                original.clone()
            };
            if !self.markers && !self.all_markers {
                return Ok(print_grammar(&grammar, console.is_ascii()));
            }
            require_one_pass(&grammar)?;
            let policy =
                if self.all_markers { MarkerPolicy::Everywhere } else { MarkerPolicy::WhereNeeded };
            let marked =
                with_markers(&grammar, policy, ParsingMethod::Lr1, self.grammar_args.fuel)?;
            let remark = if marked.markers == 0 { "# This grammar needs no marker.\n" } else { "" };
            Ok(remark.to_owned() + &print_grammar(&marked.grammar, console.is_ascii()))
        })
    }
}

impl Generate {
    pub fn execute(self, console: &Console) -> CommandResult {
        self.target.write(console, &self.grammar_args, |grammar| {
            require_one_pass(grammar)?;
            let sets = FirstFollowSets::new(grammar);
            let table = LlTable::new(&sets);
            require_no_conflicts(&sets, table.conflicts(&sets))?;
            Ok(python::generate(grammar, &table))
        })
    }
}
