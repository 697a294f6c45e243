//! `entail parse`

use std::path::PathBuf;
use std::rc::Rc;

use clap::Args;

use super::flags::{FoldingFlags, LanguageFlags, LimitFlags};
use crate::api::{Language, Program};
use crate::console::{CommandResult, Console};
use crate::grammar::attributes::interpreter::AttributeInterpreter;
use crate::grammar::attributes::tree::DecoratedTree;
use crate::grammar::parsing::ParsingMethod;
use crate::grammar::parsing::lr::LrAutomaton;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::show::trace::{ParserTrace, ReductionStyle};
use crate::grammar::show::tree;
use crate::grammar::translation::bottom_up;
use crate::grammar::translation::markers::InheritedLocations;
use crate::grammar::{DEFAULT_FUEL, Grammar};
use crate::source::wording::count;
use crate::source::{Diagnostic, Severity, Source};
use crate::term::pretty::pretty;

/// Print a program's abstract syntax, its concrete syntax tree or its shift/reduce steps
#[derive(Args)]
#[command(after_help = "Examples:
  entail parse gcd.pl0
  entail parse --tree gcd.pl0
  entail parse --trace --lang cmm-book exam.cc")]
pub struct ParseArgs {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Print the concrete syntax tree
    #[arg(long)]
    tree: bool,
    /// Print the steps of an LALR(1) parser
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    language_flags: LanguageFlags,
    #[command(flatten)]
    folding_flags: FoldingFlags,
}

impl ParseArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let (language, source) = self.language_flags.read(console, &self.file)?;
        let options = self.language_flags.options(LimitFlags::default());
        let program = Program::parse(language, source.clone(), options).map_err(|error| {
            let is_syntax = |error: &Diagnostic| error.severity() == Severity::Syntax;
            // The trace shows where the parser gets stuck, and the language's own message says why.
            if self.trace && error.diagnostics.iter().all(is_syntax) {
                _ = self.print_concrete(console, language, &source);
            }
            console.report_errors(&source, &error.diagnostics)
        })?;
        if self.tree || self.trace {
            let printed = self.print_concrete(console, language, &source);
            return printed.unwrap_or_else(|errors| Err(console.report_errors(&source, &errors)));
        }
        let (page, most) =
            (self.folding_flags.text_flags.text_layout(), self.folding_flags.max_lines());
        let lines = pretty(&program.abstract_syntax(), page.ascii, page.width);
        console.print(|out| {
            lines.iter().take(most).try_for_each(|line| writeln!(out, "{line}"))?;
            match lines.len().saturating_sub(most) {
                0 => Ok(()),
                rest => writeln!(out, "... and {}; see them with --all", count(rest, "more line")),
            }
        })
    }

    /// Parses `source` by the language's grammar in the rule book, and prints the trace or the tree.
    /// The outer error is the parser's and is not yet reported; the inner one is from printing.
    fn print_concrete(
        &self,
        console: &Console,
        language: Language,
        source: &Source,
    ) -> Result<CommandResult, Vec<Diagnostic>> {
        let text = Source::new(format!("{language}.grammar"), language.grammar());
        let grammar = Grammar::load(Rc::new(text))?.without_attributes();
        let one = |error| vec![error];
        let sets = FirstFollowSets::new(&grammar);
        let automaton = LrAutomaton::new(&sets, ParsingMethod::Lalr, DEFAULT_FUEL).map_err(one)?;
        let sentence = InputScanner::new(&grammar).scan(source).map_err(one)?;
        let (page, most, folds) = (
            self.folding_flags.text_flags.text_layout(),
            self.folding_flags.max_lines(),
            !self.folding_flags.all,
        );
        let mut trace = ParserTrace::new(
            &sentence,
            page,
            if folds { ReductionStyle::Folded } else { ReductionStyle::Spelled },
        );
        let mut interpreter = AttributeInterpreter::new(&grammar, DEFAULT_FUEL).map_err(one)?;
        let traced = self.trace.then(|| {
            bottom_up::translate(
                &automaton,
                &InheritedLocations::default(),
                &sentence,
                &mut interpreter,
                &mut trace,
            )
        });
        let concrete = self.tree.then(|| DecoratedTree::from_lr_parse(&automaton, &sentence));
        let printed = console.print(|out| {
            traced.iter().try_for_each(|_| trace.write(most, out))?;
            concrete.iter().flatten().try_for_each(|concrete| {
                write!(out, "{}", if self.trace { "\n" } else { "" })?;
                tree::write(concrete, page, folds, most, out)
            })
        });
        traced.transpose().and(concrete.transpose()).map(|_| printed).map_err(one)
    }
}
