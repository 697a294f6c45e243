//! Parsing tables and item sets, as textbooks print them.

use std::io::{self, Write};

use super::grid;
use super::layout::TextLayout;
use crate::grammar::model::Grammar;
use crate::grammar::parsing::ParsingMethod;
use crate::grammar::parsing::conflict::Conflict;
use crate::grammar::parsing::ll::LlTable;
use crate::grammar::parsing::lr::{LrAction, LrAutomaton, LrItem};
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::{FirstFollowSets, TerminalSet};
use crate::source::wording::{clip, count};

/// At most this many conflicts of one table are explained.
pub const MAX_CONFLICTS: usize = 10;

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

pub fn write_ll_table(
    sets: &FirstFollowSets,
    table: &LlTable,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let grammar = sets.grammar;
    let columns = 0..=sets.grammar.end;
    let mut rows = vec![
        [String::new()]
            .into_iter()
            .chain(columns.clone().map(|terminal| grammar.name(terminal)))
            .collect(),
    ];
    for nonterminal in grammar.nonterminals() {
        let cell = |terminal| {
            Vec::from_iter(
                table.cell(nonterminal, terminal).iter().map(|&p| layout.production(grammar, p)),
            )
            .join("  /  ")
        };
        rows.push(
            [grammar.name(nonterminal)].into_iter().chain(columns.clone().map(cell)).collect(),
        );
    }
    write_productions(grammar, layout, out)?;
    grid::write_split_table(out, &rows, layout.width)?;
    conflict_summary(sets, table.conflicts(sets), layout, out)
}

pub fn write_lr_table(
    automaton: &LrAutomaton,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let sets = automaton.sets;
    let grammar = automaton.sets.grammar;
    write_productions(grammar, layout, out)?;
    let mut rows = vec![
        ["State".to_owned()]
            .into_iter()
            .chain((0..grammar.symbols.len()).map(|symbol| grammar.name(symbol)))
            .collect(),
    ];
    for (number, state) in automaton.states.iter().enumerate() {
        let line = |(item, lookaheads): &(LrItem, TerminalSet)| {
            let left = item.production.map_or_else(
                || grammar.name(grammar.start) + layout.glyph("′", "'"),
                |p| grammar.name(grammar.productions[p].left),
            );
            let lookaheads = (automaton.method != ParsingMethod::Slr)
                .then(|| format!("[{}]", terminals_text(grammar, lookaheads)));
            [String::new(), layout.item(grammar, &left, automaton.right(*item), Some(item.dot))]
                .into_iter()
                .chain(lookaheads)
                .collect()
        };
        writeln!(out, "\nI{number}")?;
        grid::write_wrapped_table(
            out,
            &Vec::from_iter(state.items.iter().map(line)),
            layout.width,
        )?;
        let action = |action| match action {
            LrAction::Shift(next) => format!("s{next}"),
            LrAction::Reduce(p) => format!("r{}", p + 1),
            LrAction::Accept => "acc".into(),
        };
        let actions = (0..=grammar.end)
            .map(|terminal| Vec::from_iter(automaton.cell(number, terminal).map(action)).join("/"));
        let gotos = grammar
            .nonterminals()
            .map(|symbol| state.transitions.get(&symbol).map(usize::to_string).unwrap_or_default());
        rows.push([number.to_string()].into_iter().chain(actions).chain(gotos).collect());
    }
    grid::write_split_table(out, &rows, layout.width)?;
    conflict_summary(sets, automaton.conflicts(), layout, out)
}

fn conflict_summary(
    sets: &FirstFollowSets,
    all: impl Iterator<Item = Conflict>,
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let all: Vec<_> = all.take(1000).collect();
    if !all.is_empty() {
        writeln!(out, "\n{}", count(all.len(), "conflict"))?;
    }
    write_conflicts(sets, &all, layout, out)
}

pub fn write_conflicts(
    sets: &FirstFollowSets,
    all: &[Conflict],
    layout: TextLayout,
    out: &mut dyn Write,
) -> io::Result<()> {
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
