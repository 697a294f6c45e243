//! All that `grammar check` finds out, as text or JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::tables::{self, MOST_CONFLICTS};
use super::{Page, grid};
use crate::grammar::attributes::circularity::{self, Cycle, Witness};
use crate::grammar::attributes::classes;
use crate::grammar::model::Symbol;
use crate::grammar::parsing::Method;
use crate::grammar::parsing::conflict::Conflict;
use crate::grammar::parsing::ll::Predictions;
use crate::grammar::parsing::lr::Automaton;
use crate::grammar::parsing::scanner::Scanner;
use crate::grammar::parsing::sets::{Sets, Terminals};
use crate::source::Diagnostic;
use crate::source::wording::{clip, count, join_list};

/// `Err` is a limit that left the question open.
type Answer<T> = Result<T, Diagnostic>;

struct Class {
    /// `None` for LL(1).
    states: Option<usize>,
    /// The first few.
    conflicts: Vec<Conflict>,
}

pub struct Report<'s> {
    sets: &'s Sets<'s>,
    /// In the order of [`Method::ALL`].
    classes: [Answer<Class>; 4],
    s_attributed: Result<(), Diagnostic>,
    l_attributed: Result<(), Diagnostic>,
    merged_cycle: Answer<Option<Cycle>>,
    witness: Answer<Option<Witness>>,
}

impl<'s> Report<'s> {
    pub fn new(sets: &'s Sets<'s>, fuel: u64) -> Self {
        let class = |(_, method)| match method {
            Method::Ll1 => Predictions::new(sets, fuel).map(|table| Class {
                states: None,
                conflicts: table.conflicts(sets).take(MOST_CONFLICTS + 1).collect(),
            }),
            _ => Automaton::new(sets, method, fuel).map(|automaton| Class {
                states: Some(automaton.states.len()),
                conflicts: automaton.conflicts().take(MOST_CONFLICTS + 1).collect(),
            }),
        };
        let merged_cycle = circularity::merged_cycle(sets, fuel);
        Self {
            sets,
            classes: Method::ALL.map(class),
            s_attributed: classes::s_attributed(sets.grammar),
            l_attributed: classes::l_attributed(sets.grammar),
            witness: if matches!(merged_cycle, Ok(None)) {
                Ok(None)
            } else {
                circularity::witness(sets, fuel)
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
        self.names(|symbol| self.sets.shortest.length[symbol].is_none())
    }

    fn unreachable(&self) -> Vec<String> {
        let shortest = &self.sets.shortest;
        self.names(|symbol| {
            symbol != self.sets.grammar.end
                && shortest.length[symbol].is_some()
                && shortest.around(symbol).is_none()
        })
    }

    fn names(&self, test: impl Fn(Symbol) -> bool) -> Vec<String> {
        (0..self.sets.grammar.symbols.len())
            .filter(|&symbol| test(symbol))
            .map(|symbol| self.sets.grammar.name(symbol))
            .collect()
    }

    pub fn write(&self, page: Page, out: &mut dyn Write) -> io::Result<()> {
        let (sets, grammar) = (self.sets, self.sets.grammar);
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
        let row = |symbol: Symbol| {
            let [first, follow] =
                [&sets.first, &sets.follow].map(|sets| tables::terminals(grammar, &sets[symbol]));
            vec![
                grammar.name(symbol),
                (if sets.is_nullable(symbol) { "yes" } else { "no" }).into(),
                first,
                follow,
            ]
        };
        let headings = ["", "Nullable", "FIRST", "FOLLOW"].map(String::from).to_vec();
        grid::wrapping(
            out,
            &Vec::from_iter([headings].into_iter().chain(grammar.nonterminals().map(row))),
            page.width,
        )?;
        writeln!(out)?;
        let line = |out: &mut dyn Write, question: &str, answer: &str| {
            let lines = grid::wrapped(&page.spelled(answer), page.width.saturating_sub(24));
            lines.iter().enumerate().try_for_each(|(at, text)| {
                writeln!(out, "{:24}{text}", if at == 0 { question } else { "" })
            })
        };
        let recursive = sets.left_recursive().concat();
        let recursive = self.names(|symbol| recursive.contains(&symbol));
        for (question, names) in [
            ("derives no sentence", self.unproductive()),
            ("unreachable", self.unreachable()),
            ("left-recursive", recursive),
        ] {
            if !names.is_empty() {
                line(out, question, &join_list(&names, "and"))?;
            }
        }
        const OPEN: &str = "not decided within the work limit";
        for ((_, method), class) in Method::ALL.iter().zip(&self.classes) {
            let answer = class.as_ref().map_or(OPEN.into(), |class| {
                let states = class
                    .states
                    .map(|states| format!(", {}", count(states, "state")))
                    .unwrap_or_default();
                format!("{}{states}", if class.conflicts.is_empty() { "yes" } else { "no" })
            });
            line(out, method.title(), &answer)?;
            class
                .iter()
                .try_for_each(|class| tables::conflicts(sets, &class.conflicts, page, out))?;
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
            self.is_well_defined().map_or(OPEN, |is| if is { "yes" } else { "no" }),
        )?;
        for (question, class) in
            [("S-attributed", &self.s_attributed), ("L-attributed", &self.l_attributed)]
        {
            line(
                out,
                question,
                &class.as_ref().map_or_else(
                    |obstacle| format!("no: {}", obstacle.message()),
                    |()| "yes".into(),
                ),
            )?;
        }
        let through = |cycle: &Cycle| {
            format!(
                "{}, in {}",
                clip(&cycle.path, 400),
                grammar.cited(&grammar.productions[cycle.production])
            )
        };
        let strong = |cycle: &Option<Cycle>| {
            cycle.as_ref().map_or("yes".into(), |cycle| {
                format!("no: merged dependencies give {}", through(cycle))
            })
        };
        line(
            out,
            "strongly non-circular",
            &self.merged_cycle.as_ref().map_or(OPEN.into(), strong),
        )?;
        let exact = |witness: &Option<Witness>| {
            witness.as_ref().map_or("no".into(), |witness| {
                format!(
                    "yes: the tree of `{}` has {}",
                    clip(&witness.input, 400),
                    through(&witness.cycle)
                )
            })
        };
        line(out, "circular", &self.witness.as_ref().map_or(OPEN.into(), exact))
    }

    /// What a limit left open is `null`.
    pub fn to_json(&self) -> Value {
        let (sets, grammar, scanner) =
            (self.sets, self.sets.grammar, Scanner::new(self.sets.grammar));
        let of_each = |sets: &[Terminals]| -> Value {
            let names = |symbol: Symbol| {
                Value::from_iter(sets[symbol].iter().map(|terminal| grammar.name(terminal)))
            };
            grammar.nonterminals().map(|symbol| (grammar.name(symbol), names(symbol))).collect()
        };
        let conflicts = Method::ALL.iter().zip(&self.classes).flat_map(|((method, _), class)| {
            class
                .iter()
                .flat_map(|class| &class.conflicts)
                .take(MOST_CONFLICTS)
                .map(move |conflict| (method, conflict))
        });
        let conflicts = conflicts.map(|(method, conflict)| {
            let (before, next) = conflict.example(sets, &scanner);
            let productions = Vec::from_iter(conflict.alternatives().filter_map(|(_, p)| Some(p? + 1)));
            json!({"method": method, "kind": conflict.kind(sets), "input": before, "lookahead": next, "productions": productions})
        });
        let holds =
            |at: usize| self.classes[at].as_ref().ok().map(|class| class.conflicts.is_empty());
        let states = |at: usize| self.classes[at].as_ref().ok().and_then(|class| class.states);
        json!({
            "format": 1,
            "start": grammar.name(grammar.start),
            "nullable": self.names(|symbol| sets.is_nullable(symbol)),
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
