//! `entail parse`

use std::path::PathBuf;
use std::rc::Rc;

use clap::Args;

use super::flags::{Bounds, Dialect, Listing};
use crate::api::{Language, Program};
use crate::console::{Console, Outcome};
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
pub struct Parse {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Print the concrete syntax tree
    #[arg(long)]
    tree: bool,
    /// Print the steps of an LALR(1) parser
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    dialect: Dialect,
    #[command(flatten)]
    listing: Listing,
}

impl Parse {
    pub fn execute(self, console: &Console) -> Outcome {
        let (language, source) = self.dialect.read(console, &self.file)?;
        let program =
            match Program::parse(language, source.clone(), self.dialect.options(Bounds::default()))
            {
                Ok(_) if self.tree || self.trace => {
                    return self
                        .concrete(console, language, &source)
                        .map_err(|errors| console.fail(&source, &errors))?;
                }
                Ok(program) => program,
                Err(error) => {
                    // The trace shows where the parser gets stuck, and the language's own message says why.
                    if self.trace
                        && error
                            .diagnostics
                            .iter()
                            .all(|error| error.severity() == Severity::Syntax)
                    {
                        _ = self.concrete(console, language, &source);
                    }
                    return Err(console.fail(&source, &error.diagnostics));
                }
            };
        let (page, most) = (self.listing.spelling.page(), self.listing.most_lines());
        let lines = pretty(&program.syntax.abstract_syntax(), page.ascii, page.width);
        console.print(|out| {
            lines.iter().take(most).try_for_each(|line| writeln!(out, "{line}"))?;
            match lines.len().saturating_sub(most) {
                0 => Ok(()),
                rest => writeln!(out, "... and {}; see them with --all", count(rest, "more line")),
            }
        })
    }

    /// Parses `source` by the language's grammar in the rule book.
    fn concrete(
        &self,
        console: &Console,
        language: Language,
        source: &Source,
    ) -> Result<Outcome, Vec<Diagnostic>> {
        let text = Source::new(format!("{language}.grammar"), language.0.grammar());
        let (grammar, one) =
            (Grammar::load(Rc::new(text))?.without_attributes(), |error| vec![error]);
        let sets = FirstFollowSets::new(&grammar);
        let automaton = LrAutomaton::new(&sets, ParsingMethod::Lalr, DEFAULT_FUEL).map_err(one)?;
        let sentence = InputScanner::new(&grammar).scan(source).map_err(one)?;
        let (page, most, folds) =
            (self.listing.spelling.page(), self.listing.most_lines(), !self.listing.all);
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
