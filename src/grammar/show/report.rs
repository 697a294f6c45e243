//! All that `grammar check` finds out, as text or JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::grid;
use super::layout::TextLayout;
use super::tables;
use crate::grammar::attributes::circularity::{self, CircularityWitness, DependencyCycle};
use crate::grammar::attributes::classes;
use crate::grammar::front::print::production_lines;
use crate::grammar::model::SymbolId;
use crate::grammar::origin::GrammarFormat;
use crate::grammar::parsing::ParsingMethod;
use crate::grammar::parsing::conflict::cycle_warning;
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::grammar::parsing::summary::{ParserClasses, TableSummary};
use crate::grammar::parsing::terminal_set::TerminalSet;
use crate::source::Diagnostic;
use crate::source::wording::{clip, count, join_list};

/// The result of an analysis. `Err` means that it ran out of fuel.
type AnalysisResult<T> = Result<T, Diagnostic>;

const UNDECIDED: &str = "not decided within the work limit";
/// The width of the column of questions.
const QUESTION_WIDTH: usize = 24;

pub struct GrammarReport<'s> {
    sets: &'s FirstFollowSets<'s>,
    /// `Err` if the language is empty, so that no class says anything.
    classes: Result<ParserClasses, Diagnostic>,
    s_attributed: Result<(), Diagnostic>,
    l_attributed: Result<(), Diagnostic>,
    merged_cycle: AnalysisResult<Option<DependencyCycle>>,
    witness: AnalysisResult<Option<CircularityWitness>>,
}

impl<'s> GrammarReport<'s> {
    pub fn new(sets: &'s FirstFollowSets<'s>, fuel: u64) -> Self {
        let merged_cycle = circularity::find_merged_cycle(sets, fuel);
        Self {
            sets,
            classes: sets
                .shortest
                .require_nonempty_language()
                .map(|()| ParserClasses::new(sets, fuel)),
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

    /// What is wrong with the grammar, then the limits that were reached.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let cycle = self.witness.iter().flatten().map(|witness| witness.diagnostic(self.sets));
        let tables = self.classes.as_ref().map_or_else(Some, ParserClasses::limit);
        let limits = self.witness.as_ref().err().into_iter().chain(tables).cloned();
        let faults = self.sets.grammar.faults.iter().cloned();
        cycle_warning(self.sets).into_iter().chain(faults).chain(cycle).chain(limits).collect()
    }

    fn table(&self, method: ParsingMethod) -> Option<&TableSummary> {
        self.classes.as_ref().ok()?.table(method)
    }

    fn verdict(&self, method: ParsingMethod) -> Option<bool> {
        self.classes.as_ref().ok()?.verdict(method)
    }

    fn answer(&self, method: ParsingMethod) -> String {
        let Some(table) = self.table(method) else {
            return match self.verdict(method) {
                Some(_) => "yes, because it is LALR(1); the table is past the work limit".into(),
                None => UNDECIDED.into(),
            };
        };
        let mut parts = vec![if table.conflicts.is_empty() { "yes" } else { "no" }.to_owned()];
        parts.extend(table.states.map(|states| count(states, "state")));
        parts.extend((!table.conflicts.is_empty()).then(|| table.counts_in_words()));
        let settled = format!("; precedence settles {}", count(table.resolved, "conflict"));
        parts.join(", ") + if table.resolved > 0 { &settled } else { "" }
    }

    fn cyclic(&self) -> Vec<String> {
        self.symbol_names_among(self.sets.cyclic_nonterminals())
    }

    fn symbol_names_among(&self, mut symbols: Vec<SymbolId>) -> Vec<String> {
        symbols.sort_unstable();
        symbols.into_iter().map(|symbol| self.sets.grammar.name(symbol)).collect()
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
        if let Some(productions) = self.reading(layout.ascii) {
            writeln!(out, "The text is read as:\n")?;
            productions.iter().try_for_each(|production| writeln!(out, "  {production}"))?;
            writeln!(out)?;
        }
        self.write_sets(layout, out)?;
        self.write_classes(layout, out)?;
        self.write_attributes(layout, out)
    }

    /// The productions with their terminals quoted, if the format leaves room for doubt.
    fn reading(&self, ascii: bool) -> Option<Vec<String>> {
        let grammar = self.sets.grammar;
        (grammar.origin.format == GrammarFormat::Bnf).then(|| production_lines(grammar, ascii))
    }

    fn write_sets(&self, layout: TextLayout, out: &mut dyn Write) -> io::Result<()> {
        let sets = self.sets;
        let grammar = self.sets.grammar;
        let helpers = grammar.origin.helpers.len();
        let mut nonterminals = count(grammar.nonterminals().len() - helpers, "nonterminal");
        if helpers > 0 {
            nonterminals += &format!(" and {}", count(helpers, "helper"));
        }
        let sizes = [
            nonterminals,
            count(grammar.end, "terminal"),
            count(grammar.productions.len(), "production"),
        ];
        writeln!(
            out,
            "{}; the start symbol is {}\n",
            sizes.join(", "),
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
        writeln!(out)
    }

    fn write_classes(&self, layout: TextLayout, out: &mut dyn Write) -> io::Result<()> {
        for (question, names) in [
            ("derives no sentence", self.unproductive()),
            ("unreachable", self.unreachable()),
            ("derives itself", self.cyclic()),
            ("left-recursive", self.symbol_names_among(self.sets.left_recursive_groups().concat())),
        ] {
            if !names.is_empty() {
                write_answer(out, layout, question, &join_list(&names, "and"))?;
            }
        }
        for (_, method) in ParsingMethod::ALL.into_iter().filter(|_| self.classes.is_ok()) {
            write_answer(out, layout, method.title(), &self.answer(method))?;
            if let Some(table) = self.table(method).filter(|_| is_explained(method)) {
                tables::write_conflicts(self.sets, table, layout, out)?;
            }
        }
        Ok(())
    }

    fn write_attributes(&self, layout: TextLayout, out: &mut dyn Write) -> io::Result<()> {
        let grammar = self.sets.grammar;
        let line = |out: &mut dyn Write, question: &str, answer: &str| {
            write_answer(out, layout, question, answer)
        };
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
        let tables =
            || ParsingMethod::ALL.into_iter().filter_map(|(_, it)| Some((it, self.table(it)?)));
        let explained = || tables().filter(|(method, _)| is_explained(*method));
        let conflicts = explained().flat_map(|(_, table)| &table.conflicts).map(|conflict| {
            let productions = conflict.labelled_choices().filter_map(|(_, p)| Some(p? + 1));
            let (input, lookahead_text) = conflict.example(sets, &scanner);
            json!({
                "method": conflict.method.name(),
                "kind": conflict.kind(sets),
                "input": input,
                "lookahead": grammar.name(conflict.lookahead),
                "lookahead_text": lookahead_text,
                "productions": Value::from_iter(productions),
            })
        });
        let counts = ParsingMethod::ALL.map(|(name, method)| {
            let key =
                |(kind, number): (&str, usize)| (kind.to_lowercase().replace('/', "_"), number);
            (name, self.table(method).map(|table| Value::from_iter(table.counts.map(key))))
        });
        let states = |method| self.table(method).and_then(|table| table.states);
        json!({
            "format": 1,
            "notation": grammar.origin.format.name(),
            "read_as": self.reading(false).map(|productions| productions.join("\n")),
            "start": grammar.name(grammar.start),
            "nonterminals": grammar.nonterminals().len() - grammar.origin.helpers.len(),
            "helpers": Value::from_iter(grammar.origin.helpers.iter().map(|name| &**name)),
            "terminals": grammar.end,
            "productions": grammar.productions.len(),
            "nullable": self.symbol_names_where(|symbol| sets.is_nullable(symbol)),
            "first": of_each(&sets.first),
            "follow": of_each(&sets.follow),
            "unproductive": self.unproductive(),
            "unreachable": self.unreachable(),
            "cyclic": self.cyclic(),
            "ll1": self.verdict(ParsingMethod::Ll1),
            "lr0": self.verdict(ParsingMethod::Lr0),
            "slr": self.verdict(ParsingMethod::Slr),
            "lalr": self.verdict(ParsingMethod::Lalr),
            "lr1": self.verdict(ParsingMethod::Lr1),
            "lalr_states": states(ParsingMethod::Lalr),
            "lr1_states": states(ParsingMethod::Lr1),
            "conflict_counts": Value::from_iter(counts),
            "conflicts": Value::from_iter(conflicts),
            "conflicts_truncated": explained().any(|(_, table)| table.has_more),
            "well_defined": self.is_well_defined(),
            "s_attributed": self.s_attributed.is_ok(),
            "l_attributed": self.l_attributed.is_ok(),
            "strongly_non_circular": self.merged_cycle.as_ref().ok().map(Option::is_none),
            "circular": self.witness.as_ref().ok().map(Option::is_some),
            "witness": self.witness.iter().flatten().next().map(|witness| &witness.input),
        })
    }
}

/// Nearly every grammar has LR(0) conflicts, so they are only counted. `grammar table` explains them.
fn is_explained(method: ParsingMethod) -> bool {
    method != ParsingMethod::Lr0
}

fn write_answer(
    out: &mut dyn Write,
    layout: TextLayout,
    question: &str,
    answer: &str,
) -> io::Result<()> {
    let room = layout.width.saturating_sub(QUESTION_WIDTH);
    let lines = grid::wrap_text(&layout.transliterate(answer), room);
    lines.iter().enumerate().try_for_each(|(at, text)| {
        writeln!(out, "{:QUESTION_WIDTH$}{text}", if at == 0 { question } else { "" })
    })
}
