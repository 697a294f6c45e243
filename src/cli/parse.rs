//! `entail parse`

use std::path::PathBuf;
use std::rc::Rc;

use clap::Args;

use super::flags::{Bounds, Dialect, Listing};
use crate::console::{Console, Outcome};
use crate::grammar::attributes::interpreter::Interpreter;
use crate::grammar::attributes::tree::Tree;
use crate::grammar::parsing::Method;
use crate::grammar::parsing::lr::Automaton;
use crate::grammar::parsing::scanner::Scanner;
use crate::grammar::parsing::sets::Sets;
use crate::grammar::show::trace::{Reductions, Trace};
use crate::grammar::show::tree;
use crate::grammar::translation::bottom_up;
use crate::grammar::translation::markers::Homes;
use crate::grammar::{DEFAULT_FUEL, Grammar};
use crate::proof::notation::pretty::pretty;
use crate::source::wording::count;
use crate::{Program, Source};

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
        let program =
            self.dialect.load(console, &self.file, self.dialect.options(Bounds::default()))?;
        if self.tree || self.trace {
            return self.concrete(console, &program);
        }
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

    /// Parses the program again, by the language's grammar in the rule book.
    fn concrete(&self, console: &Console, program: &Program) -> Outcome {
        let text = Rc::new(Source::new(
            format!("{}.grammar", program.language().name()),
            program.language().0.grammar(),
        ));
        let grammar = Grammar::load(text.clone())
            .map_err(|errors| console.fail(&text, &errors))?
            .without_attributes();
        let refuse = |error| console.fail(program.source(), &[error]);
        let sets = Sets::new(&grammar);
        let automaton = Automaton::new(&sets, Method::Lalr, DEFAULT_FUEL).map_err(refuse)?;
        let sentence = Scanner::new(&grammar).scan(program.source()).map_err(refuse)?;
        let (page, most, folds_chains) =
            (self.listing.spelling.page(), self.listing.most_lines(), !self.listing.all);
        if self.trace {
            let reductions = if folds_chains { Reductions::Folded } else { Reductions::Spelled };
            let mut trace = Trace::new(&sentence, page, reductions);
            let mut interpreter = Interpreter::new(&grammar, DEFAULT_FUEL).map_err(refuse)?;
            let parsed = bottom_up::translate(
                &automaton,
                &Homes::default(),
                &sentence,
                &mut interpreter,
                &mut trace,
            );
            console.print(|out| {
                trace
                    .write(most, out)
                    .and_then(|()| write!(out, "{}", if self.tree { "\n" } else { "" }))
            })?;
            parsed.map_err(refuse)?;
        }
        if self.tree {
            let concrete = Tree::bare(&automaton, &sentence).map_err(refuse)?;
            console.print(|out| tree::write(&concrete, page, folds_chains, most, out))?;
        }
        Ok(())
    }
}
