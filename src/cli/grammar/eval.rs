//! `entail grammar eval`

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::args::{GrammarArgs, InputArgs, grammar_error_reporter};
use crate::cli::flags::{self, FoldingFlags, one_of};
use crate::console::{CommandResult, Console};
use crate::grammar::attributes::classes::require_l_attributed;
use crate::grammar::attributes::decorate::{EvaluationOrder, decorate};
use crate::grammar::attributes::interpreter::AttributeInterpreter;
use crate::grammar::attributes::tree::DecoratedTree;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::parsing::{earley, lr_forest};
use crate::grammar::show::{abstract_syntax, picture, tree};
use crate::source::Diagnostic;

/// Parse an input, compute its attributes and check its conditions
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar eval binary.grammar -e 11.1101 --tree
  entail grammar eval lists.cf -e '[1, 2]'                     the abstract syntax tree
  entail grammar eval pa.grammar example.pa --set anzvar=2
  entail grammar eval binary.grammar -e 1.01 -o tree.html      the tree with its dependencies")]
pub struct Eval {
    #[command(flatten)]
    grammar_args: GrammarArgs,
    #[command(flatten)]
    input: InputArgs,
    /// On demand, or depth-first from left to right, which needs an L-attributed grammar
    #[arg(long, default_value = "demand", value_parser = one_of([("demand", EvaluationOrder::Demand), ("dfvisit", EvaluationOrder::DepthFirst)]))]
    order: EvaluationOrder,
    /// Show the decorated tree
    #[arg(long, help_heading = "Output")]
    tree: bool,
    /// Show the order of evaluation
    #[arg(long, help_heading = "Output")]
    steps: bool,
    /// `dot` and `html` draw the tree with its dependencies [default: text, or by the ending of `-o FILE`]
    #[arg(long, ignore_case = true, help_heading = "Output")]
    format: Option<Format>,
    /// Write to this file, which is replaced only when the new one is whole
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    folding_flags: FoldingFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    #[value(alias = "txt")]
    Text,
    #[value(alias = "gv")]
    Dot,
    #[value(alias = "htm")]
    Html,
}

impl Eval {
    fn format(&self, console: &Console) -> CommandResult<Format> {
        let ending = self
            .output
            .as_deref()
            .and_then(|file| file.extension())
            .map(|ending| ending.to_string_lossy());
        match (self.format, ending) {
            (None, Some(ending)) => Format::from_str(&ending, true).map_err(|_| {
                console.usage_error(format!("no format has the ending .{ending}; use .txt, .dot or .html, or give `--format`"))
            }),
            (format, _) => Ok(format.unwrap_or(Format::Text)),
        }
    }

    pub fn execute(self, console: &Console) -> CommandResult {
        let format = self.format(console)?;
        let output = self.output.as_deref();
        self.input
            .file
            .iter()
            .chain([&self.grammar_args.grammar])
            .try_for_each(|file| flags::ensure_output_is_not_input(console, file, output))?;
        let grammar = self.grammar_args.load_complete(console)?;
        if self.order == EvaluationOrder::DepthFirst {
            require_l_attributed(&grammar).map_err(grammar_error_reporter(console, &grammar))?;
        }
        let fuel = self.grammar_args.fuel;
        let mut interpreter = AttributeInterpreter::new(&grammar, fuel)
            .map_err(grammar_error_reporter(console, &grammar))?;
        let source = self.input.read(console, &self.grammar_args)?;
        let sets = FirstFollowSets::new(&grammar);
        let refuse = |error| console.report_errors(&source, &[error]);
        let sentence = InputScanner::new(&grammar).with_fuel(fuel).scan(&source).map_err(refuse)?;
        let (forest, warning) = match grammar.is_for_lr_parser() {
            true => lr_forest::parse(&sets, &sentence, fuel).map_err(refuse)?,
            false => (earley::parse(&sets, &sentence, fuel).map_err(refuse)?, None),
        };
        interpreter.diagnostics.extend(warning);
        let mut decorated = DecoratedTree::new(&sentence);
        let root = decorate(&mut decorated, forest, &mut interpreter, self.order);
        let mut evaluation = interpreter.finish(root);
        if let Some(syntax) = &grammar.origin.abstract_syntax
            && !evaluation.diagnostics.iter().any(Diagnostic::is_error)
        {
            evaluation.text = abstract_syntax::text(syntax, &decorated, fuel).map_err(refuse)?;
        }
        let layout = self.folding_flags.text_flags.text_layout();
        let most = if output.is_some() { usize::MAX } else { self.folding_flags.max_lines() };
        console.write(output, |out| match format {
            _ if decorated.nodes.is_empty() => Ok(()),
            Format::Dot => picture::write_dot(&decorated, out),
            Format::Html => picture::write_html(&decorated, &evaluation.text, out),
            Format::Text => {
                if self.tree {
                    tree::write(&decorated, layout, false, most, out)?;
                    writeln!(out)?;
                }
                if self.steps {
                    tree::write_steps(&decorated, layout, most, out)?;
                    writeln!(out)?;
                }
                write!(out, "{}", evaluation.text)
            }
        })?;
        console.report(&source, &evaluation.diagnostics)
    }
}
