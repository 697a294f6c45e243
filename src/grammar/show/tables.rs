//! Parsing tables and item sets, as textbooks print them.

use std::io::{self, Write};

use super::grid;
use super::layout::TextLayout;
use crate::grammar::model::Grammar;
use crate::grammar::parsing::item_sets::LrItem;
use crate::grammar::parsing::ll::LlTable;
use crate::grammar::parsing::lr::{LrAction, LrAutomaton};
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::parsing::summary::TableSummary;
use crate::grammar::parsing::terminal_set::TerminalSet;
use crate::source::wording::{clip, count};

/// At most this many conflicts of one table are explained.
const MAX_CONFLICTS: usize = 10;

pub fn write_productions(
    grammar: &Grammar,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let rows = (0..grammar.productions.len())
        .map(|p| vec![format!("({})", p + 1), layout.production(grammar, p)]);
    grid::write_wrapped_table(out, &Vec::from_iter(rows), layout.width)
}

pub fn terminals_text(grammar: &Grammar, set: &TerminalSet) -> String {
    Vec::from_iter(set.iter().map(|terminal| grammar.name(terminal))).join(" ")
}

/// The heading, which is row 0, and the cells that are not empty.
fn column(heading: String, cells: impl Iterator<Item = String>) -> Vec<(usize, String)> {
    let all = [heading].into_iter().chain(cells).enumerate();
    all.filter(|(_, cell)| !cell.is_empty()).collect()
}

pub fn write_ll_table(
    sets: &FirstFollowSets,
    table: &LlTable,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let grammar = sets.grammar;
    let cell = |nonterminal, terminal| {
        let productions = table.cell(nonterminal, terminal).map(|p| layout.production(grammar, p));
        Vec::from_iter(productions).join("  /  ")
    };
    let columns = (0..=grammar.end).map(|terminal| {
        column(grammar.name(terminal), grammar.nonterminals().map(|row| cell(row, terminal)))
    });
    let labels = [String::new()].into_iter().chain(grammar.nonterminals().map(|x| grammar.name(x)));
    write_productions(grammar, layout, out)?;
    grid::write_split_table(out, &Vec::from_iter(labels), columns, layout.width)?;
    conflict_summary(sets, &TableSummary::of_ll(sets, table), layout, out)
}

pub fn write_lr_table(
    automaton: &LrAutomaton,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let grammar = automaton.sets.grammar;
    let states = 0..automaton.state_count();
    write_productions(grammar, layout, out)?;
    states.clone().try_for_each(|state| write_item_set(automaton, state, layout, out))?;
    let action = |action| match action {
        LrAction::Shift(next) => format!("s{next}"),
        LrAction::Reduce(p) => format!("r{}", p + 1),
        LrAction::Accept => "acc".into(),
    };
    let cell = |state, symbol| match grammar.is_terminal(symbol) {
        true => Vec::from_iter(automaton.cell(state, symbol).into_iter().map(action)).join("/"),
        false => automaton.goto(state, symbol).map(|next| next.to_string()).unwrap_or_default(),
    };
    let columns = (0..grammar.symbols.len()).map(|symbol| {
        column(grammar.name(symbol), states.clone().map(|state| cell(state, symbol)))
    });
    let labels = ["State".into()].into_iter().chain(states.clone().map(|it| it.to_string()));
    grid::write_split_table(out, &Vec::from_iter(labels), columns, layout.width)?;
    conflict_summary(automaton.sets, &TableSummary::of_lr(automaton), layout, out)
}

fn write_item_set(
    automaton: &LrAutomaton,
    state: usize,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let grammar = automaton.sets.grammar;
    let line = |(item, lookaheads): (LrItem, Option<&TerminalSet>)| {
        let left = item.production.map_or_else(
            || grammar.name(grammar.start) + layout.glyph("′", "'"),
            |p| grammar.name(grammar.productions[p].left),
        );
        let item = layout.item(grammar, &left, item.right(grammar), Some(item.dot));
        let lookaheads = lookaheads.map(|set| format!("[{}]", terminals_text(grammar, set)));
        [String::new(), item].into_iter().chain(lookaheads).collect()
    };
    writeln!(out, "\nI{state}")?;
    grid::write_wrapped_table(out, &Vec::from_iter(automaton.items(state).map(line)), layout.width)
}

fn conflict_summary(
    sets: &FirstFollowSets,
    summary: &TableSummary,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    if summary.resolved > 0 {
        writeln!(out, "\nprecedence settles {}", count(summary.resolved, "conflict"))?;
    }
    if !summary.conflicts.is_empty() {
        writeln!(out, "\n{}", summary.counts_in_words())?;
    }
    write_conflicts(sets, summary, layout, out)
}

pub fn write_conflicts(
    sets: &FirstFollowSets,
    summary: &TableSummary,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let all = &summary.conflicts;
    let scanner = InputScanner::new(sets.grammar);
    for conflict in all.iter().take(MAX_CONFLICTS) {
        let (before, next) = conflict.example(sets, &scanner);
        let input = clip(&format!("{before} {} {next}", layout.glyph("•", ".")), 400);
        let choice = |(verb, p): (&str, Option<usize>)| {
            vec![
                format!("    {verb}"),
                p.map(|p| format!("({}) {}", p + 1, layout.production(sets.grammar, p)))
                    .unwrap_or_default(),
            ]
        };
        let rows = [vec!["    input".into(), input]]
            .into_iter()
            .chain(conflict.labelled_choices().map(choice));
        writeln!(out, "  {}", conflict.heading(sets))?;
        grid::write_wrapped_table(out, &Vec::from_iter(rows), layout.width)?;
    }
    if all.len() > MAX_CONFLICTS { writeln!(out, "  ... and more") } else { Ok(()) }
}
