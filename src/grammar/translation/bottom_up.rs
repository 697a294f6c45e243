//! Shift/reduce parsing that computes attributes on its stack, for a grammar with its markers.

use std::collections::HashMap;
use std::rc::Rc;

use super::markers::{Homes, Location};
use crate::grammar::attributes::classes::schedule;
use crate::grammar::attributes::interpreter::{Held, Interpreter};
use crate::grammar::model::{Grammar, Occurrence, Symbol};
use crate::grammar::parsing::lr::{Action, Automaton};
use crate::grammar::parsing::scanner::Sentence;
use crate::grammar::show::trace::{Trace, entry};
use crate::grammar::value::Value;
use crate::source::Diagnostic;

struct Entry {
    symbol: Symbol,
    /// Its first token.
    start: usize,
    /// Its synthesized attributes.
    values: Vec<Held>,
    /// How many values the attribute stack shows below its own.
    shown_below: usize,
}

struct Stack<'p, 'g> {
    sentence: &'g Sentence<'g>,
    homes: &'p Homes,
    entries: Vec<Entry>,
    shown: Vec<String>,
    /// How the attribute stack names the values of each symbol.
    labels: Vec<Vec<String>>,
}

/// A marker's value goes by the name of the inherited attribute that it stands for.
fn labels(grammar: &Grammar) -> Vec<Vec<String>> {
    let label = |symbol: Symbol, a: usize| {
        format!("{}.{}", grammar.symbols[symbol].name, grammar.symbols[symbol].attributes[a].name)
    };
    let is_marker = |symbol| {
        !grammar.is_terminal(symbol)
            && grammar.alternatives(symbol).all(|(_, production)| production.right.is_empty())
    };
    let mut aliases = HashMap::new();
    for production in &grammar.productions {
        for (target, source) in
            production.rules().filter_map(|(target, rule)| Some((target, rule.copied()?)))
        {
            if source.i > 0 && target.i == source.i + 1 && is_marker(production.symbol(source.i)) {
                aliases.insert(
                    (production.symbol(source.i), source.a),
                    (production.symbol(target.i), target.a),
                );
            }
        }
    }
    let shown = |own| aliases.get(&own).copied().unwrap_or(own);
    let of = |symbol: Symbol| {
        grammar.symbols[symbol]
            .synthesized()
            .map(|a| shown((symbol, a)))
            .map(|(symbol, a)| label(symbol, a))
            .collect()
    };
    (0..grammar.symbols.len()).map(of).collect()
}

/// Gives the attributes of the root. The table has no conflict.
pub fn translate<'g>(
    automaton: &Automaton,
    homes: &Homes,
    sentence: &'g Sentence<'g>,
    interpreter: &mut Interpreter<'g>,
    trace: &mut Trace,
) -> Result<Vec<Held>, Diagnostic> {
    let grammar = sentence.grammar;
    let mut stack =
        Stack { sentence, homes, entries: Vec::new(), shown: Vec::new(), labels: labels(grammar) };
    let begin_row = |trace: &mut Trace, stack: &Stack, next, output: &str| {
        trace.begin_row(
            stack.entries.iter().map(|entry| grammar.name(entry.symbol)),
            next,
            stack.shown.iter(),
            output,
        )
    };
    let mut read = 0;
    let parsed = automaton.parse(sentence, |action, next| {
        if !trace.prolongs_chain(action) {
            begin_row(trace, &stack, next, &interpreter.output)?;
        }
        trace.end_row_with(action);
        match action {
            Action::Shift(_) => {
                let symbol = sentence.tokens[next].symbol;
                let text = grammar.symbols[symbol]
                    .attributes
                    .iter()
                    .map(|_| Ok(Value::string(sentence.text(next))));
                stack.push(symbol, next, text.collect());
                read += 1;
            }
            Action::Reduce(p) => stack.reduce(p, next, interpreter)?,
            Action::Accept => {}
        }
        Ok(())
    });
    if parsed.as_ref().is_err_and(|error| error.code().starts_with("syntax")) {
        begin_row(trace, &stack, read, &interpreter.output)?;
    }
    parsed.map(|()| stack.entries.pop().map(|root| root.values).unwrap_or_default())
}

impl Stack<'_, '_> {
    fn push(&mut self, symbol: Symbol, start: usize, values: Vec<Held>) {
        let shown_below = self.shown.len();
        self.shown.extend(
            self.labels[symbol].iter().zip(&values).map(|(label, value)| entry(label, value)),
        );
        self.entries.push(Entry { symbol, start, values, shown_below });
    }

    fn reduce(
        &mut self,
        p: usize,
        next: usize,
        interpreter: &mut Interpreter,
    ) -> Result<(), Diagnostic> {
        let (grammar, production) = (self.sentence.grammar, &self.sentence.grammar.productions[p]);
        let (left, first) =
            (&grammar.symbols[production.left], self.entries.len() - production.right.len());
        let (start, shown_below) = self
            .entries
            .get(first)
            .map_or((next, self.shown.len()), |entry| (entry.start, entry.shown_below));
        let mut own: Vec<Option<Held>> = vec![None; left.attributes.len()];
        for statement in schedule(production).pop().unwrap_or_default() {
            let on_stack = |at| {
                let Location { i, slot } = self.homes.locate(grammar, production, at)?;
                self.entries.get(first.checked_add_signed(i - 1)?)?.values.get(slot).cloned()
            };
            let read = |at: Occurrence| {
                let computed = own.get(at.a).filter(|_| at.i == 0).cloned().flatten();
                computed.or_else(|| on_stack(at)).unwrap_or_else(|| Err(Rc::default()))
            };
            let value = interpreter.perform(statement, &read, self.sentence.span(start, next))?;
            statement.target().into_iter().for_each(|target| own[target.a].clone_from(&value));
        }
        self.entries.truncate(first);
        self.shown.truncate(shown_below);
        self.push(production.left, start, own.into_iter().flatten().collect());
        Ok(())
    }
}
