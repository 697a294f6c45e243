//! The parser that an LR table drives.
//!
//! In a conflict it does as yacc does: it shifts, or else reduces by the earlier production.

use super::lr::{LrAction, LrAutomaton};
use super::scanner::Sentence;
use crate::grammar::budget::WorkBudget;
use crate::grammar::errors::grammar_error;
use crate::grammar::model::SymbolId;
use crate::runtime::FastSet;
use crate::source::Diagnostic;

/// The fuel for one step. Empty productions can make exponentially many between two tokens.
const STEP_COST: usize = 8;

#[derive(Clone, Copy)]
pub struct LrStep {
    pub state: usize,
    /// The index of the token that is next.
    pub next: usize,
    pub action: LrAction,
    /// In a conflict, the first action that was not taken.
    pub rejected: Option<LrAction>,
}

/// Parses `sentence`, and shows `observe` each step before it is taken.
pub fn parse(
    automaton: &LrAutomaton,
    sentence: &Sentence,
    fuel: u64,
    mut observe: impl FnMut(LrStep) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let grammar = automaton.sets.grammar;
    let mut stack = vec![0];
    let mut next = 0;
    let mut gotos = GotosSinceShift::default();
    let mut budget = WorkBudget::new(fuel, "the parser");
    loop {
        budget.spend(STEP_COST)?;
        let state = stack[stack.len() - 1];
        let cell = automaton.cell(state, sentence.tokens[next].symbol);
        let Some(&action) = cell.first() else {
            let expected = (0..=grammar.end).filter(|&x| !automaton.cell(state, x).is_empty());
            return Err(sentence.unexpected(next, expected));
        };
        observe(LrStep { state, next, action, rejected: cell.get(1).copied() })?;
        match action {
            LrAction::Accept => return Ok(()),
            LrAction::Shift(state) => {
                stack.push(state);
                next += 1;
                gotos.forget_above(0);
            }
            LrAction::Reduce(p) => {
                let production = &grammar.productions[p];
                stack.truncate(stack.len() - production.right.len());
                let uncovered = stack[stack.len() - 1];
                if gotos.is_repeated(stack.len(), (uncovered, production.left)) {
                    let message = format!(
                        "the parser would reduce by {} for ever, without reading on",
                        grammar.cite(production)
                    );
                    let span = sentence.tokens[next].span;
                    return Err(grammar_error("grammar::conflict", message, span));
                }
                stack.extend(automaton.goto(uncovered, production.left));
            }
        }
    }
}

/// The gotos taken on the present lookahead, from states that are still on the stack.
///
/// What follows a goto depends only on that state and on what is pushed later. So if one is taken a
/// second time, the parser is in a loop.
#[derive(Default)]
struct GotosSinceShift {
    /// Each with the height of the stack when it was taken.
    in_order: Vec<(usize, (usize, SymbolId))>,
    taken: FastSet<(usize, SymbolId)>,
}

impl GotosSinceShift {
    fn forget_above(&mut self, height: usize) {
        while let Some((_, goto)) = self.in_order.pop_if(|(own, _)| *own > height) {
            self.taken.remove(&goto);
        }
    }

    fn is_repeated(&mut self, height: usize, goto: (usize, SymbolId)) -> bool {
        self.forget_above(height);
        self.in_order.push((height, goto));
        !self.taken.insert(goto)
    }
}
