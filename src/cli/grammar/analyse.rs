//! `entail grammar check`, `table` and `sample`

use clap::Args;
use quickcheck::Gen;

use super::args::{GrammarArgs, grammar_error_reporter};
use crate::cli::flags::{TextFlags, one_of, parse_positive};
use crate::console::{CommandResult, Console, Exit};
use crate::grammar::parsing::ll::LlTable;
use crate::grammar::parsing::lr::LrAutomaton;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::parsing::{ParsingMethod, sample};
use crate::grammar::show::report::GrammarReport;
use crate::grammar::show::tables;
use crate::runtime::rng::Rng;
use crate::source::wording::escape_controls_in_lines;

/// Tell which classes a grammar is in, and whether its attributes are well defined
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar check binary.grammar
  entail grammar check pa.aladin --format json")]
pub struct Check {
    #[command(flatten)]
    grammar_args: GrammarArgs,
    /// The format
    #[arg(long = "format", value_name = "FORMAT", default_value = "text", value_parser = one_of([("text", false), ("json", true)]), action = clap::ArgAction::Set, help_heading = "Output")]
    is_json: bool,
    #[command(flatten)]
    text_flags: TextFlags,
}

impl Check {
    pub fn execute(self, console: &Console) -> CommandResult {
        let grammar = self.grammar_args.load(console)?;
        let sets = FirstFollowSets::new(&grammar);
        let report = GrammarReport::new(&sets, self.grammar_args.fuel);
        console.print(|out| match self.is_json {
            true => writeln!(out, "{:#}", report.to_json()),
            false => report.write(self.text_flags.text_layout(), out),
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
    grammar_args: GrammarArgs,
    /// The construction
    #[arg(long, default_value = "lalr", ignore_case = true, value_parser = one_of(ParsingMethod::ALL))]
    method: ParsingMethod,
    #[command(flatten)]
    text_flags: TextFlags,
}

impl Table {
    pub fn execute(self, console: &Console) -> CommandResult {
        let grammar = self.grammar_args.load(console)?;
        let sets = FirstFollowSets::new(&grammar);
        sets.shortest
            .require_nonempty_language()
            .map_err(grammar_error_reporter(console, &grammar))?;
        let layout = self.text_flags.text_layout();
        let fuel = self.grammar_args.fuel;
        if self.method == ParsingMethod::Ll1 {
            let table = LlTable::new(&sets);
            return console.print(|out| tables::write_ll_table(&sets, &table, layout, out));
        }
        let automaton = LrAutomaton::new(&sets, self.method, fuel)
            .map_err(grammar_error_reporter(console, &grammar))?;
        console.print(|out| tables::write_lr_table(&automaton, layout, out))
    }
}

/// Print random sentences of the context-free grammar, one a line
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar sample calculator.grammar
  entail grammar sample wren.grammar --count 3 --size 60 --seed 7")]
pub struct Sample {
    #[command(flatten)]
    grammar_args: GrammarArgs,
    /// How many
    #[arg(long, value_name = "N", default_value = "10", value_parser = parse_positive)]
    count: usize,
    /// The most tokens in one, unless the shortest sentence has more
    #[arg(long, value_name = "N", default_value = "30", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    size: u32,
    /// Another seed gives other sentences
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
}

impl Sample {
    pub fn execute(self, console: &Console) -> CommandResult {
        let grammar = self.grammar_args.load(console)?;
        let sets = FirstFollowSets::new(&grammar);
        let scanner = InputScanner::new(&grammar);
        sets.shortest
            .require_nonempty_language()
            .map_err(grammar_error_reporter(console, &grammar))?;
        let mut random = Gen::from_size_and_seed(1, self.seed);
        let mut next =
            || sample::sentence(&sets, &scanner, self.size as usize, &mut Rng(&mut random));
        let first = next().ok_or_else(|| {
            console.error(Exit::Fault, "the grammar has no sentence of under a million tokens")
        })?;
        let all = std::iter::successors(Some(first), |_| next());
        let mut shown = all.take(self.count).map(|sentence| escape_controls_in_lines(&sentence));
        console.print(|out| shown.try_for_each(|sentence| writeln!(out, "{sentence}")))
    }
}
