//! `entail grammar trace`

use clap::Args;

use super::{Input, Subject, blame};
use crate::cli::flags::{Listing, one_of};
use crate::console::{Console, Outcome};
use crate::grammar::Grammar;
use crate::grammar::attributes::classes::demand_one_pass;
use crate::grammar::attributes::interpreter::{Held, Interpreter};
use crate::grammar::parsing::Method;
use crate::grammar::parsing::conflict::demand_none;
use crate::grammar::parsing::ll::Predictions;
use crate::grammar::parsing::lr::Automaton;
use crate::grammar::parsing::scanner::{Scanner, Sentence};
use crate::grammar::parsing::sets::Sets;
use crate::grammar::show::trace::Reductions;
use crate::grammar::show::{self, tables};
use crate::grammar::translation::markers::{Policy, with_markers};
use crate::grammar::translation::{bottom_up, predictive};
use crate::source::Diagnostic;

/// Show each step of a parser that computes the attributes as it goes
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar trace calculator.grammar -e '9-5+2'
  entail grammar trace postfix.grammar -e '9-5+2' --method ll1
  entail grammar trace binary.grammar -e 1.01 --syntax-only")]
pub struct Trace {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    input: Input,
    /// The parser. An LR method adds the markers that it needs
    #[arg(long, default_value = "lalr", ignore_case = true, value_parser = one_of(Method::ALL))]
    method: Method,
    /// Leave out the attributes, conditions and actions
    #[arg(long)]
    syntax_only: bool,
    #[command(flatten)]
    listing: Listing,
}

impl Trace {
    pub fn execute(self, console: &Console) -> Outcome {
        let grammar = match self.syntax_only {
            true => self.subject.load(console)?.without_attributes(),
            false => self.subject.load_complete(console)?,
        };
        let (blame, fuel) = (blame(console, &grammar), self.subject.fuel);
        demand_one_pass(&grammar)
            .map_err(|error| blame(error.with_note("`--syntax-only` traces the parser alone")))?;
        if self.method == Method::Ll1 {
            let sets = Sets::new(&grammar);
            let table = Predictions::new(&sets, fuel).map_err(&blame)?;
            demand_none(&sets, table.conflicts(&sets)).map_err(&blame)?;
            return self.show(console, &grammar, false, |sentence, interpreter, trace| {
                predictive::translate(&table, sentence, interpreter, trace)
            });
        }
        let marked =
            with_markers(&grammar, Policy::WhereNeeded, self.method, fuel).map_err(&blame)?;
        let sets = Sets::new(&marked.grammar);
        let automaton = Automaton::new(&sets, self.method, fuel).map_err(&blame)?;
        demand_none(&sets, automaton.conflicts()).map_err(&blame)?;
        self.show(console, &marked.grammar, marked.markers > 0, |sentence, interpreter, trace| {
            bottom_up::translate(&automaton, &marked.homes, sentence, interpreter, trace)
        })
    }

    fn show(
        &self,
        console: &Console,
        grammar: &Grammar,
        is_rewritten: bool,
        translate: impl for<'g> FnOnce(
            &'g Sentence<'g>,
            &mut Interpreter<'g>,
            &mut show::trace::Trace,
        ) -> Result<Vec<Held>, Diagnostic>,
    ) -> Outcome {
        let (source, page) =
            (self.input.read(console, &self.subject)?, self.listing.spelling.page());
        let sentence =
            Scanner::new(grammar).scan(&source).map_err(|error| console.fail(&source, &[error]))?;
        let mut interpreter =
            Interpreter::new(grammar, self.subject.fuel).map_err(blame(console, grammar))?;
        let mut trace = show::trace::Trace::new(&sentence, page, Reductions::Numbered);
        let root = translate(&sentence, &mut interpreter, &mut trace);
        let verdict = interpreter.finish(root);
        console.print(|out| {
            if is_rewritten {
                writeln!(out, "With its markers, the grammar is:")?;
                tables::productions(grammar, page, out)?;
                writeln!(out)?;
            }
            trace.write(self.listing.most_lines(), out)?;
            write!(out, "{}{}", if verdict.text.is_empty() { "" } else { "\n" }, verdict.text)
        })?;
        console.report(&source, &verdict.diagnostics)
    }
}
