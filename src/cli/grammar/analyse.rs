//! `entail grammar check` and `entail grammar table`

use clap::Args;

use super::{Subject, blame};
use crate::cli::flags::{Spelling, one_of};
use crate::console::{Console, Outcome};
use crate::grammar::parsing::Method;
use crate::grammar::parsing::ll::Predictions;
use crate::grammar::parsing::lr::Automaton;
use crate::grammar::parsing::sets::Sets;
use crate::grammar::show::report::Report;
use crate::grammar::show::tables;

/// Tell which classes a grammar is in, and whether its attributes are well defined
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar check binary.grammar
  entail grammar check pa.aladin --format json")]
pub struct Check {
    #[command(flatten)]
    subject: Subject,
    /// The format
    #[arg(long = "format", value_name = "FORMAT", default_value = "text", value_parser = one_of([("text", false), ("json", true)]), action = clap::ArgAction::Set, help_heading = "Output")]
    is_json: bool,
    #[command(flatten)]
    spelling: Spelling,
}

impl Check {
    pub fn execute(self, console: &Console) -> Outcome {
        let grammar = self.subject.load(console)?;
        let sets = Sets::new(&grammar);
        let report = Report::new(&sets, self.subject.fuel);
        console.print(|out| match self.is_json {
            true => writeln!(out, "{:#}", report.to_json()),
            false => report.write(self.spelling.page(), out),
        })?;
        console.report(&grammar.source, &report.diagnostics())
    }
}

/// Print a parsing table, and the item sets of an LR method
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar table postfix.grammar --method ll1
  entail grammar table calculator.grammar --method slr")]
pub struct Table {
    #[command(flatten)]
    subject: Subject,
    /// The construction
    #[arg(long, default_value = "lalr", ignore_case = true, value_parser = one_of(Method::ALL))]
    method: Method,
    #[command(flatten)]
    spelling: Spelling,
}

impl Table {
    pub fn execute(self, console: &Console) -> Outcome {
        let grammar = self.subject.load(console)?;
        let (sets, page, fuel) = (Sets::new(&grammar), self.spelling.page(), self.subject.fuel);
        if self.method == Method::Ll1 {
            let table = Predictions::new(&sets, fuel).map_err(blame(console, &grammar))?;
            return console.print(|out| tables::predictive(&sets, &table, page, out));
        }
        let automaton =
            Automaton::new(&sets, self.method, fuel).map_err(blame(console, &grammar))?;
        console.print(|out| tables::shift_reduce(&automaton, page, out))
    }
}
