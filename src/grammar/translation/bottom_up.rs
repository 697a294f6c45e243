//! Shift/reduce parsing that computes attributes on its stack, for a grammar with its markers.

use std::collections::HashMap;
use std::rc::Rc;

use super::markers::{InheritedLocations, StackLocation};
use crate::grammar::attributes::classes::schedule;
use crate::grammar::attributes::interpreter::{AttributeInterpreter, AttributeValue};
use crate::grammar::model::{Grammar, SymbolId};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::parsing::lr::{LrAction, LrAutomaton};
use crate::grammar::parsing::scanner::Sentence;
use crate::grammar::parsing::shift_reduce::{self, LrStep};
use crate::grammar::show::trace::{ParserTrace, stack_entry_text};
use crate::grammar::value::Value;
use crate::source::Diagnostic;

struct StackEntry {
    symbol: SymbolId,
    /// Its first token.
    start: usize,
    /// Its synthesized attributes.
    values: Vec<AttributeValue>,
    /// How many values the attribute stack shows below its own.
    shown_below: usize,
}

struct ValueStack<'p, 'g> {
    sentence: &'g Sentence<'g>,
    locations: &'p InheritedLocations,
    entries: Vec<StackEntry>,
    shown: Vec<String>,
    /// How the attribute stack names the values of each symbol.
    labels: Vec<Vec<String>>,
}

/// A marker's value goes by the name of the inherited attribute that it stands for.
fn attribute_labels(grammar: &Grammar) -> Vec<Vec<String>> {
    let label = |symbol: SymbolId, a: usize| {
        format!("{}.{}", grammar.symbols[symbol].name, grammar.symbols[symbol].attributes[a].name)
    };
    let is_marker = |symbol| {
        !grammar.is_terminal(symbol)
            && grammar.alternatives(symbol).all(|(_, production)| production.right.is_empty())
    };
    let mut aliases = HashMap::new();
    for production in &grammar.productions {
        for (target, source) in
            production.rules().filter_map(|(target, rule)| Some((target, rule.copy_source()?)))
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
    let of = |symbol: SymbolId| {
        grammar.symbols[symbol]
            .synthesized()
            .map(|a| shown((symbol, a)))
            .map(|(symbol, a)| label(symbol, a))
            .collect()
    };
    (0..grammar.symbols.len()).map(of).collect()
}

/// Gives the attributes of the root.
pub fn translate<'g>(
    automaton: &LrAutomaton,
    locations: &InheritedLocations,
    sentence: &'g Sentence<'g>,
    interpreter: &mut AttributeInterpreter<'g>,
    trace: &mut ParserTrace,
) -> Result<Vec<AttributeValue>, Diagnostic> {
    let grammar = sentence.grammar;
    let mut stack = ValueStack {
        sentence,
        locations,
        entries: Vec::new(),
        shown: Vec::new(),
        labels: attribute_labels(grammar),
    };
    let begin_row = |trace: &mut ParserTrace, stack: &ValueStack, next, output: &str| {
        trace.begin_row(
            stack.entries.iter().map(|entry| grammar.name(entry.symbol)),
            next,
            stack.shown.iter(),
            output,
        )
    };
    let mut read = 0;
    let parsed = shift_reduce::parse(automaton, sentence, interpreter.budget.limit(), |step| {
        let LrStep { action, next, rejected, .. } = step;
        if !trace.continues_unit_chain(action) {
            begin_row(trace, &stack, next, &interpreter.output)?;
        }
        trace.end_row_with(action, rejected);
        match action {
            LrAction::Shift(_) => {
                let symbol = sentence.tokens[next].symbol;
                let text = grammar.symbols[symbol]
                    .attributes
                    .iter()
                    .map(|_| Ok(Value::string(sentence.text(next))));
                stack.push(symbol, next, text.collect());
                read += 1;
            }
            LrAction::Reduce(p) => stack.reduce(p, next, interpreter)?,
            LrAction::Accept => {}
        }
        Ok(())
    });
    if parsed.as_ref().is_err_and(|error| error.code().starts_with("syntax")) {
        begin_row(trace, &stack, read, &interpreter.output)?;
    }
    parsed.map(|()| stack.entries.pop().map(|root| root.values).unwrap_or_default())
}

impl ValueStack<'_, '_> {
    fn push(&mut self, symbol: SymbolId, start: usize, values: Vec<AttributeValue>) {
        let shown_below = self.shown.len();
        self.shown.extend(
            self.labels[symbol]
                .iter()
                .zip(&values)
                .map(|(label, value)| stack_entry_text(label, value)),
        );
        self.entries.push(StackEntry { symbol, start, values, shown_below });
    }

    fn reduce(
        &mut self,
        p: usize,
        next: usize,
        interpreter: &mut AttributeInterpreter,
    ) -> Result<(), Diagnostic> {
        let grammar = self.sentence.grammar;
        let production = &self.sentence.grammar.productions[p];
        let left = &grammar.symbols[production.left];
        let first = self.entries.len() - production.right.len();
        let (start, shown_below) = self
            .entries
            .get(first)
            .map_or((next, self.shown.len()), |entry| (entry.start, entry.shown_below));
        let mut own: Vec<Option<AttributeValue>> = vec![None; left.attributes.len()];
        for statement in schedule(production).pop().unwrap_or_default() {
            let on_stack = |at| {
                let StackLocation { i, slot } = self.locations.locate(grammar, production, at)?;
                self.entries.get(first.checked_add_signed(i - 1)?)?.values.get(slot).cloned()
            };
            let read = |at: AttributeOccurrence| {
                let computed = own.get(at.a).filter(|_| at.i == 0).cloned().flatten();
                computed.or_else(|| on_stack(at)).unwrap_or_else(|| Err(Rc::default()))
            };
            let value =
                interpreter.execute_statement(statement, &read, self.sentence.span(start, next))?;
            statement.target().into_iter().for_each(|target| own[target.a].clone_from(&value));
        }
        self.entries.truncate(first);
        self.shown.truncate(shown_below);
        self.push(production.left, start, own.into_iter().flatten().collect());
        Ok(())
    }
}
