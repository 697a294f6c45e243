//! `entail grammar trace`

use clap::Args;

use super::args::{GrammarArgs, InputArgs, grammar_error_reporter};
use crate::cli::flags::{FoldingFlags, one_of};
use crate::console::{CommandResult, Console};
use crate::grammar::Grammar;
use crate::grammar::attributes::classes::require_one_pass;
use crate::grammar::attributes::interpreter::{AttributeInterpreter, AttributeValue};
use crate::grammar::parsing::ParsingMethod;
use crate::grammar::parsing::conflict::{cycle_warning, require_no_conflicts};
use crate::grammar::parsing::ll::LlTable;
use crate::grammar::parsing::lr::LrAutomaton;
use crate::grammar::parsing::scanner::{InputScanner, Sentence};
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::show::tables;
use crate::grammar::show::trace::{ParserTrace, ReductionStyle};
use crate::grammar::translation::markers::{MarkerPolicy, place_markers, with_markers};
use crate::grammar::translation::{bottom_up, predictive};
use crate::source::Diagnostic;

/// Show each step of a parser that computes the attributes as it goes
#[derive(Args)]
#[command(after_help = "Examples:
  entail grammar trace calculator.grammar -e '9-5+2'
  entail grammar trace postfix.grammar -e '9-5+2' --method ll1
  entail grammar trace dangling.y -e 'if if x else x' --prefer shift
  entail grammar trace binary.grammar -e 1.01 --syntax-only")]
pub struct Trace {
    #[command(flatten)]
    grammar_args: GrammarArgs,
    #[command(flatten)]
    input: InputArgs,
    /// The parser. An LR method adds the markers that it needs
    #[arg(long, default_value = "lalr", ignore_case = true, value_parser = one_of(ParsingMethod::ALL))]
    method: ParsingMethod,
    /// In an LR conflict, do as yacc does: shift, or else reduce by the earlier production
    #[arg(long, value_name = "ACTION", value_parser = ["shift"])]
    prefer: Option<String>,
    /// Leave out the attributes, conditions and actions
    #[arg(long)]
    syntax_only: bool,
    #[command(flatten)]
    folding_flags: FoldingFlags,
}

impl Trace {
    pub fn execute(self, console: &Console) -> CommandResult {
        if self.prefer.is_some() && self.method == ParsingMethod::Ll1 {
            return Err(console.usage_error(
                "`--prefer shift` needs an LR method, because an LL(1) parser never shifts",
            ));
        }
        let grammar = match self.syntax_only {
            true => self.grammar_args.load(console)?.without_attributes(),
            false => self.grammar_args.load_complete(console)?,
        };
        let report = grammar_error_reporter(console, &grammar);
        let fuel = self.grammar_args.fuel;
        let sets = FirstFollowSets::new(&grammar);
        sets.shortest.require_nonempty_language().map_err(&report)?;
        console.report(&grammar.source, &cycle_warning(&sets))?;
        require_one_pass(&grammar)
            .map_err(|error| report(error.with_note("`--syntax-only` traces the parser alone")))?;
        if self.method == ParsingMethod::Ll1 {
            let table = LlTable::new(&sets);
            require_no_conflicts(&sets, table.conflicts(&sets)).map_err(&report)?;
            return self.show(console, &grammar, false, |sentence, interpreter, trace| {
                predictive::translate(&table, sentence, interpreter, trace)
            });
        }
        let refuse =
            |error: Diagnostic| match error.code() {
                "grammar::conflict" => report(error.with_note(
                    "`--prefer shift` traces a parser that settles conflicts as yacc does",
                )),
                _ => report(error),
            };
        let policy = MarkerPolicy::WhereNeeded;
        let marked = match self.prefer {
            Some(_) => place_markers(&grammar, policy),
            None => with_markers(&grammar, policy, self.method, fuel).map_err(refuse)?,
        };
        let sets = FirstFollowSets::new(&marked.grammar);
        let automaton = LrAutomaton::new(&sets, self.method, fuel).map_err(&report)?;
        if self.prefer.is_none() {
            require_no_conflicts(&sets, automaton.conflicts()).map_err(refuse)?;
        }
        self.show(console, &marked.grammar, marked.markers > 0, |sentence, interpreter, trace| {
            bottom_up::translate(&automaton, &marked.locations, sentence, interpreter, trace)
        })
    }

    fn show(
        &self,
        console: &Console,
        grammar: &Grammar,
        is_rewritten: bool,
        translate: impl for<'g> FnOnce(
            &'g Sentence<'g>,
            &mut AttributeInterpreter<'g>,
            &mut ParserTrace,
        ) -> Result<Vec<AttributeValue>, Diagnostic>,
    ) -> CommandResult {
        let source = self.input.read(console, &self.grammar_args)?;
        let layout = self.folding_flags.text_flags.text_layout();
        let sentence = InputScanner::new(grammar)
            .with_fuel(self.grammar_args.fuel)
            .scan(&source)
            .map_err(|error| console.report_errors(&source, &[error]))?;
        let mut interpreter = AttributeInterpreter::new(grammar, self.grammar_args.fuel)
            .map_err(grammar_error_reporter(console, grammar))?;
        let mut trace = ParserTrace::new(&sentence, layout, ReductionStyle::Numbered);
        let root = translate(&sentence, &mut interpreter, &mut trace);
        let evaluation = interpreter.finish(root);
        console.print(|out| {
            if is_rewritten {
                writeln!(out, "With its markers, the grammar is:")?;
                tables::write_productions(grammar, layout, out)?;
                writeln!(out)?;
            }
            trace.write(self.folding_flags.max_lines(), out)?;
            write!(out, "{}{}", if evaluation.text.is_empty() { "" } else { "\n" }, evaluation.text)
        })?;
        console.report(&source, &evaluation.diagnostics)
    }
}
