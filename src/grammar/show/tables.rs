//! Parsing tables and item sets, as textbooks print them.

use std::io::{self, Write};

use super::{Page, grid};
use crate::grammar::model::Grammar;
use crate::grammar::parsing::Method;
use crate::grammar::parsing::conflict::Conflict;
use crate::grammar::parsing::ll::Predictions;
use crate::grammar::parsing::lr::{Action, Automaton, Item};
use crate::grammar::parsing::scanner::Scanner;
use crate::grammar::parsing::sets::{Sets, Terminals};
use crate::source::wording::{clip, count};

/// So many conflicts of one table are spelled out.
pub const MOST_CONFLICTS: usize = 10;

pub fn productions(grammar: &Grammar, page: Page, out: &mut dyn Write) -> io::Result<()> {
    let rows = (0..grammar.productions.len())
        .map(|p| vec![format!("({})", p + 1), page.production(grammar, p)]);
    grid::wrapping(out, &Vec::from_iter(rows), page.width)
}

pub fn terminals(grammar: &Grammar, set: &Terminals) -> String {
    Vec::from_iter(set.iter().map(|terminal| grammar.name(terminal))).join(" ")
}

pub fn predictive(
    sets: &Sets,
    table: &Predictions,
    page: Page,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (grammar, columns) = (sets.grammar, 0..=sets.grammar.end);
    let mut rows = vec![
        [String::new()]
            .into_iter()
            .chain(columns.clone().map(|terminal| grammar.name(terminal)))
            .collect(),
    ];
    for nonterminal in grammar.nonterminals() {
        let cell = |terminal| {
            Vec::from_iter(
                table.cell(nonterminal, terminal).iter().map(|&p| page.production(grammar, p)),
            )
            .join("  /  ")
        };
        rows.push(
            [grammar.name(nonterminal)].into_iter().chain(columns.clone().map(cell)).collect(),
        );
    }
    productions(grammar, page, out)?;
    grid::in_parts(out, &rows, page.width)?;
    summary(sets, table.conflicts(sets), page, out)
}

pub fn shift_reduce(automaton: &Automaton, page: Page, out: &mut dyn Write) -> io::Result<()> {
    let (sets, grammar) = (automaton.sets, automaton.sets.grammar);
    productions(grammar, page, out)?;
    let mut rows = vec![
        ["State".to_owned()]
            .into_iter()
            .chain((0..grammar.symbols.len()).map(|symbol| grammar.name(symbol)))
            .collect(),
    ];
    for (number, state) in automaton.states.iter().enumerate() {
        let line = |(item, lookaheads): &(Item, Terminals)| {
            let left = item.production.map_or_else(
                || grammar.name(grammar.start) + page.glyph("′", "'"),
                |p| grammar.name(grammar.productions[p].left),
            );
            let lookaheads = (automaton.method != Method::Slr)
                .then(|| format!("[{}]", terminals(grammar, lookaheads)));
            [String::new(), page.item(grammar, &left, automaton.right(*item), Some(item.dot))]
                .into_iter()
                .chain(lookaheads)
                .collect()
        };
        writeln!(out, "\nI{number}")?;
        grid::wrapping(out, &Vec::from_iter(state.items.iter().map(line)), page.width)?;
        let action = |action| match action {
            Action::Shift(next) => format!("s{next}"),
            Action::Reduce(p) => format!("r{}", p + 1),
            Action::Accept => "acc".into(),
        };
        let actions = (0..=grammar.end)
            .map(|terminal| Vec::from_iter(automaton.cell(number, terminal).map(action)).join("/"));
        let gotos = grammar
            .nonterminals()
            .map(|symbol| state.moves.get(&symbol).map(usize::to_string).unwrap_or_default());
        rows.push([number.to_string()].into_iter().chain(actions).chain(gotos).collect());
    }
    grid::in_parts(out, &rows, page.width)?;
    summary(sets, automaton.conflicts(), page, out)
}

fn summary(
    sets: &Sets,
    all: impl Iterator<Item = Conflict>,
    page: Page,
    out: &mut dyn Write,
) -> io::Result<()> {
    let all: Vec<_> = all.take(1000).collect();
    if !all.is_empty() {
        writeln!(out, "\n{}", count(all.len(), "conflict"))?;
    }
    conflicts(sets, &all, page, out)
}

pub fn conflicts(sets: &Sets, all: &[Conflict], page: Page, out: &mut dyn Write) -> io::Result<()> {
    let scanner = Scanner::new(sets.grammar);
    for conflict in all.iter().take(MOST_CONFLICTS) {
        let (before, next) = conflict.example(sets, &scanner);
        let input = clip(&format!("{before} {} {next}", page.glyph("•", ".")), 400);
        let choice = |(verb, p): (&str, Option<usize>)| {
            vec![
                format!("    {verb}"),
                p.map(|p| format!("({}) {}", p + 1, page.production(sets.grammar, p)))
                    .unwrap_or_default(),
            ]
        };
        let rows = [vec!["    input".into(), input]]
            .into_iter()
            .chain(conflict.alternatives().map(choice));
        writeln!(out, "  {}", conflict.heading(sets))?;
        grid::wrapping(out, &Vec::from_iter(rows), page.width)?;
    }
    if all.len() > MOST_CONFLICTS { writeln!(out, "  ... and more") } else { Ok(()) }
}
