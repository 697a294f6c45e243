//! Predictive parsing, with action symbols on the parser's stack and a stack of attributes.

use std::rc::Rc;

use crate::grammar::attributes::classes::schedule;
use crate::grammar::attributes::interpreter::{AttributeInterpreter, AttributeValue};
use crate::grammar::model::{Production, Statement, StatementKind, SymbolId};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::parsing::ll::LlTable;
use crate::grammar::parsing::scanner::Sentence;
use crate::grammar::show::trace::{ParserTrace, stack_entry_text};
use crate::grammar::value::Value;
use crate::source::Diagnostic;

/// One use of a production.
struct ProductionInstance<'g> {
    production: &'g Production,
    /// For each of its symbols, the first of that symbol's slots.
    slots: Vec<usize>,
    start: usize,
}

enum StackSymbol<'g> {
    /// With its name in the production, and its first slot.
    Symbol(SymbolId, &'g str, usize),
    Action(&'g Statement, Rc<ProductionInstance<'g>>),
}

#[derive(Clone, Default)]
struct AttributeSlot {
    value: Option<AttributeValue>,
    /// The statements that have yet to read it, and one more if its symbol has yet to be expanded.
    uses: usize,
}

struct PredictiveParser<'p, 'g> {
    sentence: &'g Sentence<'g>,
    interpreter: &'p mut AttributeInterpreter<'g>,
    stack: Vec<StackSymbol<'g>>,
    slots: Vec<AttributeSlot>,
    /// The attribute stack: each slot that is still needed, as the trace shows it.
    attributes: Vec<(usize, String)>,
    next: usize,
}

/// Gives the attributes of the root. The table has no conflict.
pub fn translate<'g>(
    table: &LlTable,
    sentence: &'g Sentence<'g>,
    interpreter: &mut AttributeInterpreter<'g>,
    trace: &mut ParserTrace,
) -> Result<Vec<AttributeValue>, Diagnostic> {
    let grammar = sentence.grammar;
    let start = &grammar.symbols[grammar.start];
    let stack = vec![StackSymbol::Symbol(grammar.start, &start.name, 0)];
    let slots = vec![AttributeSlot { value: None, uses: 1 }; start.attributes.len()];
    let mut parser =
        PredictiveParser { sentence, interpreter, stack, slots, attributes: Vec::new(), next: 0 };
    loop {
        let next = parser.next;
        let lookahead = sentence.tokens[parser.next].symbol;
        let stack = parser.stack.iter().map(|goal| parser.stack_label(goal));
        let attributes = parser.attributes.iter().map(|(_, entry)| entry);
        trace.begin_row(stack, next, attributes, &parser.interpreter.output)?;
        match parser.stack.pop() {
            None if lookahead == grammar.end => break,
            None => return Err(sentence.unexpected(next, [grammar.end])),
            Some(StackSymbol::Symbol(terminal, name, slot)) if terminal == lookahead => {
                trace.end_row(format!("match {}", grammar.name(terminal)));
                if !grammar.symbols[terminal].attributes.is_empty() {
                    parser.store(
                        slot,
                        &format!("{name}.text"),
                        Ok(Value::string(sentence.text(next))),
                    );
                }
                parser.next += 1;
            }
            Some(StackSymbol::Symbol(terminal, ..)) if grammar.is_terminal(terminal) => {
                return Err(sentence.unexpected(next, [terminal]));
            }
            Some(StackSymbol::Symbol(nonterminal, _, slot)) => {
                let p = table.cell(nonterminal, lookahead).next();
                let p = p.ok_or_else(|| {
                    sentence.unexpected(next, table.lookaheads(nonterminal).iter())
                })?;
                trace.end_row(trace.layout.production(grammar, p));
                parser.expand(&grammar.productions[p], slot);
            }
            Some(StackSymbol::Action(statement, instance)) => {
                let verb = if statement.target().is_some() { "compute " } else { "" };
                trace.end_row(format!("{verb}{}", parser.action_label(statement, &instance)));
                parser.execute_statement(statement, &instance)?;
            }
        }
    }
    trace.end_row("accept".into());
    Ok(parser
        .slots
        .into_iter()
        .take(start.attributes.len())
        .filter_map(|slot| slot.value)
        .collect())
}

impl<'g> PredictiveParser<'_, 'g> {
    fn action_label(&self, statement: &Statement, instance: &ProductionInstance) -> String {
        match statement.kind {
            StatementKind::Define(target) => {
                self.sentence.grammar.label(instance.production, target)
            }
            StatementKind::Require(_) => "check".into(),
            StatementKind::Print => "print".into(),
        }
    }

    fn stack_label(&self, goal: &StackSymbol) -> String {
        match goal {
            StackSymbol::Symbol(symbol, ..)
                if self.sentence.grammar.symbols[*symbol].is_literal =>
            {
                self.sentence.grammar.name(*symbol)
            }
            StackSymbol::Symbol(_, name, _) => (*name).into(),
            StackSymbol::Action(statement, instance) => {
                format!("<{}>", self.action_label(statement, instance))
            }
        }
    }

    fn expand(&mut self, production: &'g Production, own: usize) {
        let symbols = &self.sentence.grammar.symbols;
        let mut slots = vec![own];
        for &symbol in &production.right {
            slots.push(self.slots.len());
            let each = symbols[symbol].attributes.iter();
            self.slots.extend(each.map(|attribute| AttributeSlot {
                value: None,
                uses: attribute.is_inherited.into(),
            }));
        }
        for read in production.statements.iter().flat_map(|statement| &statement.reads) {
            self.slots[slots[read.i] + read.a].uses += 1;
        }
        symbols[production.left].inherited().for_each(|a| self.release(own + a));
        let instance = Rc::new(ProductionInstance { production, slots, start: self.next });
        for (i, block) in schedule(production).into_iter().enumerate().rev() {
            self.stack.extend(
                block
                    .into_iter()
                    .rev()
                    .map(|statement| StackSymbol::Action(statement, instance.clone())),
            );
            self.stack.extend((i > 0).then(|| {
                StackSymbol::Symbol(production.symbol(i), &production.names[i], instance.slots[i])
            }));
        }
    }

    fn execute_statement(
        &mut self,
        statement: &Statement,
        instance: &ProductionInstance,
    ) -> Result<(), Diagnostic> {
        let slot = |at: AttributeOccurrence| instance.slots[at.i] + at.a;
        let read = |at| self.slots[slot(at)].value.clone().unwrap_or_else(|| Err(Rc::default()));
        let value = self.interpreter.execute_statement(
            statement,
            &read,
            self.sentence.span(instance.start, self.next),
        )?;
        statement.reads.iter().for_each(|&read| self.release(slot(read)));
        if let Some((target, value)) = statement.target().zip(value) {
            self.store(slot(target), &self.action_label(statement, instance), value);
        }
        Ok(())
    }

    fn store(&mut self, slot: usize, label: &str, value: AttributeValue) {
        if self.slots[slot].uses > 0 {
            self.attributes.push((slot, stack_entry_text(label, &value)));
            self.slots[slot].value = Some(value);
        }
    }

    /// A value leaves the attribute stack after its last use.
    fn release(&mut self, slot: usize) {
        self.slots[slot].uses -= 1;
        if self.slots[slot].uses == 0
            && let Some(at) = self.attributes.iter().rposition(|(value, _)| *value == slot)
        {
            self.attributes.remove(at);
            self.slots[slot].value = None;
        }
    }
}
