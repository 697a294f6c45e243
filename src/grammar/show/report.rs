//! All that `grammar check` finds out, as text or JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::grid;
use super::layout::TextLayout;
use super::tables::{self, MAX_CONFLICTS};
use crate::grammar::attributes::circularity::{self, CircularityWitness, DependencyCycle};
use crate::grammar::attributes::classes;
use crate::grammar::model::SymbolId;
use crate::grammar::parsing::ParsingMethod;
use crate::grammar::parsing::conflict::Conflict;
use crate::grammar::parsing::ll::LlTable;
use crate::grammar::parsing::lr::LrAutomaton;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::{FirstFollowSets, TerminalSet};
use crate::source::Diagnostic;
use crate::source::wording::{clip, count, join_list};

/// The result of an analysis. `Err` means that it ran out of fuel.
type AnalysisResult<T> = Result<T, Diagnostic>;

/// The size and the conflicts of the table of one parsing method.
struct TableSummary {
    /// `None` for LL(1).
    states: Option<usize>,
    /// The first few.
    conflicts: Vec<Conflict>,
}

pub struct GrammarReport<'s> {
    sets: &'s FirstFollowSets<'s>,
    /// In the order of [`ParsingMethod::ALL`].
    classes: [AnalysisResult<TableSummary>; 4],
    s_attributed: Result<(), Diagnostic>,
    l_attributed: Result<(), Diagnostic>,
    merged_cycle: AnalysisResult<Option<DependencyCycle>>,
    witness: AnalysisResult<Option<CircularityWitness>>,
}

impl<'s> GrammarReport<'s> {
    pub fn new(sets: &'s FirstFollowSets<'s>, fuel: u64) -> Self {
        let class = |(_, method)| match method {
            ParsingMethod::Ll1 => LlTable::new(sets, fuel).map(|table| TableSummary {
                states: None,
                conflicts: table.conflicts(sets).take(MAX_CONFLICTS + 1).collect(),
            }),
            _ => LrAutomaton::new(sets, method, fuel).map(|automaton| TableSummary {
                states: Some(automaton.states.len()),
                conflicts: automaton.conflicts().take(MAX_CONFLICTS + 1).collect(),
            }),
        };
        let merged_cycle = circularity::find_merged_cycle(sets, fuel);
        Self {
            sets,
            classes: ParsingMethod::ALL.map(class),
            s_attributed: classes::s_attributed(sets.grammar),
            l_attributed: classes::l_attributed(sets.grammar),
            witness: if matches!(merged_cycle, Ok(None)) {
                Ok(None)
            } else {
                circularity::find_witness(sets, fuel)
            },
            merged_cycle,
        }
    }

    /// Why the attributes are not well defined, then the limits that were reached.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let cycle = self.witness.iter().flatten().map(|witness| witness.diagnostic(self.sets));
        let tables = self.classes.iter().find_map(|class| class.as_ref().err());
        let limits = self.witness.as_ref().err().into_iter().chain(tables).cloned();
        self.sets.grammar.faults.iter().cloned().chain(cycle).chain(limits).collect()
    }

    fn is_well_defined(&self) -> Option<bool> {
        match self.sets.grammar.faults.is_empty() {
            true => self.witness.as_ref().ok().map(Option::is_none),
            false => Some(false),
        }
    }

    fn unproductive(&self) -> Vec<String> {
        self.symbol_names_where(|symbol| self.sets.shortest.length[symbol].is_none())
    }

    fn unreachable(&self) -> Vec<String> {
        let shortest = &self.sets.shortest;
        self.symbol_names_where(|symbol| {
            symbol != self.sets.grammar.end
                && shortest.length[symbol].is_some()
                && shortest.context_length(symbol).is_none()
        })
    }

    fn symbol_names_where(&self, test: impl Fn(SymbolId) -> bool) -> Vec<String> {
        (0..self.sets.grammar.symbols.len())
            .filter(|&symbol| test(symbol))
            .map(|symbol| self.sets.grammar.name(symbol))
            .collect()
    }

    pub fn write(&self, layout: TextLayout, out: &mut dyn Write) -> io::Result<()> {
        let sets = self.sets;
        let grammar = self.sets.grammar;
        let sizes = [
            (grammar.nonterminals().len(), "nonterminal"),
            (grammar.end, "terminal"),
            (grammar.productions.len(), "production"),
        ];
        writeln!(
            out,
            "{}; the start symbol is {}\n",
            sizes.map(|(size, noun)| count(size, noun)).join(", "),
            grammar.name(grammar.start)
        )?;
        let row = |symbol: SymbolId| {
            let [first, follow] = [&sets.first, &sets.follow]
                .map(|sets| tables::terminals_text(grammar, &sets[symbol]));
            vec![
                grammar.name(symbol),
                (if sets.is_nullable(symbol) { "yes" } else { "no" }).into(),
                first,
                follow,
            ]
        };
        let headings = ["", "Nullable", "FIRST", "FOLLOW"].map(String::from).to_vec();
        grid::write_wrapped_table(
            out,
            &Vec::from_iter([headings].into_iter().chain(grammar.nonterminals().map(row))),
            layout.width,
        )?;
        writeln!(out)?;
        let line = |out: &mut dyn Write, question: &str, answer: &str| {
            let lines =
                grid::wrap_text(&layout.transliterate(answer), layout.width.saturating_sub(24));
            lines.iter().enumerate().try_for_each(|(at, text)| {
                writeln!(out, "{:24}{text}", if at == 0 { question } else { "" })
            })
        };
        let recursive = sets.left_recursive_groups().concat();
        let recursive = self.symbol_names_where(|symbol| recursive.contains(&symbol));
        for (question, names) in [
            ("derives no sentence", self.unproductive()),
            ("unreachable", self.unreachable()),
            ("left-recursive", recursive),
        ] {
            if !names.is_empty() {
                line(out, question, &join_list(&names, "and"))?;
            }
        }
        const UNDECIDED: &str = "not decided within the work limit";
        for ((_, method), class) in ParsingMethod::ALL.iter().zip(&self.classes) {
            let answer = class.as_ref().map_or(UNDECIDED.into(), |class| {
                let states = class
                    .states
                    .map(|states| format!(", {}", count(states, "state")))
                    .unwrap_or_default();
                format!("{}{states}", if class.conflicts.is_empty() { "yes" } else { "no" })
            });
            line(out, method.title(), &answer)?;
            class.iter().try_for_each(|class| {
                tables::write_conflicts(sets, &class.conflicts, layout, out)
            })?;
        }
        if grammar.faults.is_empty()
            && grammar.symbols[grammar.nonterminals()]
                .iter()
                .all(|symbol| symbol.attributes.is_empty())
        {
            return Ok(());
        }
        writeln!(out)?;
        line(
            out,
            "well defined",
            self.is_well_defined().map_or(UNDECIDED, |is| if is { "yes" } else { "no" }),
        )?;
        for (question, class) in
            [("S-attributed", &self.s_attributed), ("L-attributed", &self.l_attributed)]
        {
            line(
                out,
                question,
                &class.as_ref().map_or_else(
                    |grammar_error| format!("no: {}", grammar_error.message()),
                    |()| "yes".into(),
                ),
            )?;
        }
        let through = |cycle: &DependencyCycle| {
            format!(
                "{}, in {}",
                clip(&cycle.path, 400),
                grammar.cite(&grammar.productions[cycle.production])
            )
        };
        let strong = |cycle: &Option<DependencyCycle>| {
            cycle.as_ref().map_or("yes".into(), |cycle| {
                format!("no: merged dependencies give {}", through(cycle))
            })
        };
        line(
            out,
            "strongly non-circular",
            &self.merged_cycle.as_ref().map_or(UNDECIDED.into(), strong),
        )?;
        let exact = |witness: &Option<CircularityWitness>| {
            witness.as_ref().map_or("no".into(), |witness| {
                format!(
                    "yes: the tree of `{}` has {}",
                    clip(&witness.input, 400),
                    through(&witness.cycle)
                )
            })
        };
        line(out, "circular", &self.witness.as_ref().map_or(UNDECIDED.into(), exact))
    }

    /// What a limit left open is `null`.
    pub fn to_json(&self) -> Value {
        let sets = self.sets;
        let grammar = self.sets.grammar;
        let scanner = InputScanner::new(self.sets.grammar);
        let of_each = |sets: &[TerminalSet]| -> Value {
            let names = |symbol: SymbolId| {
                Value::from_iter(sets[symbol].iter().map(|terminal| grammar.name(terminal)))
            };
            grammar.nonterminals().map(|symbol| (grammar.name(symbol), names(symbol))).collect()
        };
        let conflicts =
            ParsingMethod::ALL.iter().zip(&self.classes).flat_map(|((method, _), class)| {
                class
                    .iter()
                    .flat_map(|class| &class.conflicts)
                    .take(MAX_CONFLICTS)
                    .map(move |conflict| (method, conflict))
            });
        let conflicts = conflicts.map(|(method, conflict)| {
            let (before, next) = conflict.example(sets, &scanner);
            let productions = Vec::from_iter(conflict.labelled_choices().filter_map(|(_, p)| Some(p? + 1)));
            json!({"method": method, "kind": conflict.kind(sets), "input": before, "lookahead": next, "productions": productions})
        });
        let holds =
            |at: usize| self.classes[at].as_ref().ok().map(|class| class.conflicts.is_empty());
        let states = |at: usize| self.classes[at].as_ref().ok().and_then(|class| class.states);
        json!({
            "format": 1,
            "start": grammar.name(grammar.start),
            "nullable": self.symbol_names_where(|symbol| sets.is_nullable(symbol)),
            "first": of_each(&sets.first),
            "follow": of_each(&sets.follow),
            "unproductive": self.unproductive(),
            "unreachable": self.unreachable(),
            "ll1": holds(0),
            "slr": holds(1),
            "lalr": holds(2),
            "lr1": holds(3),
            "lalr_states": states(2),
            "lr1_states": states(3),
            "conflicts": Value::from_iter(conflicts),
            "well_defined": self.is_well_defined(),
            "s_attributed": self.s_attributed.is_ok(),
            "l_attributed": self.l_attributed.is_ok(),
            "strongly_non_circular": self.merged_cycle.as_ref().ok().map(Option::is_none),
            "circular": self.witness.as_ref().ok().map(Option::is_some),
            "witness": self.witness.iter().flatten().next().map(|witness| &witness.input),
        })
    }
}
