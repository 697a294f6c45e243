//! The judgments of a recorded run, with γ rebuilt from its log.

use super::{EXPRESSION, FUNCTION, event};
use crate::cmm::notation::evaluation::{
    BINDING, BLOCK, DECLARE, EVALUATES, EXECUTES, INVOKES, POP, PUSH, RESULT, RETURNS, RUNS, UPDATE,
};
use crate::cmm::notation::{Stretch, Terms, declared_by};
use crate::cmm::syntax::Program;
use crate::proof::Term;
use crate::proof::derivation::history::{History, Saved};
use crate::proof::derivation::recorder::Log;
use crate::proof::derivation::{Judgments, Node};
use crate::runtime::Value;
use crate::source::Span;

#[derive(Clone)]
struct State {
    gamma: Term,
    /// The γ of each caller.
    saved: Saved,
}

pub struct Replay {
    terms: Terms,
    history: History<State>,
}

impl Replay {
    pub fn of_program(program: &Program, log: Log) -> Self {
        let mut terms = Terms::default();
        terms.program(program);
        Self::new(terms, BLOCK.of_pairs([]), log)
    }

    pub fn new(terms: Terms, gamma: Term, log: Log) -> Self {
        Self { terms, history: History::new(State { gamma, saved: Saved::default() }, log) }
    }

    fn gamma(&self, version: u32) -> Term {
        self.history
            .at(version, |state, kind, operand, v| self.after(state, kind, operand, v))
            .gamma
    }

    fn after(&self, State { gamma, saved }: &State, kind: u8, operand: u32, v: Value) -> State {
        let phrase = || self.terms.subjects.term(operand);
        let within = |gamma| (gamma, saved.clone());
        let (gamma, saved) = match kind {
            event::UPDATE => within(Term::updated(&UPDATE, gamma, &[phrase(), Term::value(v)])),
            event::DECLARE => {
                let null = |x: &Term| BINDING.of([x.clone(), Term::value(Value::Null)]);
                within(Term::updated(
                    &DECLARE,
                    gamma,
                    &[Term::list(declared_by(&phrase()).iter().map(null))],
                ))
            }
            event::PUSH => within(Term::updated(&PUSH, gamma, &[BLOCK.of_pairs([])])),
            event::POP => within(Term::updated(&POP, gamma, &[])),
            event::CALL => (BLOCK.of_pairs([]), saved.with(gamma)),
            event::BIND => within(
                gamma
                    .changed(|block| block.insert(phrase(), Term::value(v)))
                    .unwrap_or_else(Term::hole),
            ),
            _ => saved.pop(),
        };
        State { gamma, saved }
    }
}

fn stretch(node: &Node) -> Option<Stretch> {
    [Stretch::Empty, Stretch::Alone, Stretch::Onward].get(usize::from(node.judgment)).copied()
}

impl Judgments for Replay {
    fn conclusion(&self, node: &Node) -> Term {
        let (gamma, v) = (self.gamma(node.before), self.history.value(node.result));
        if let Some(stretch) = stretch(node) {
            let outcome = node.outcome(|| match v {
                Value::Null => self.gamma(node.after),
                v => RETURNS.of([Term::value(v), self.gamma(node.after)]),
            });
            return EXECUTES.of([gamma, self.terms.stretch(stretch, node.subject), outcome]);
        }
        let subject = self.terms.subjects.term(node.subject);
        let result = node.outcome(|| RESULT.of([Term::value(v), self.gamma(node.after)]));
        match node.judgment {
            EXPRESSION => EVALUATES.of([gamma, subject, result]),
            FUNCTION => INVOKES.of([gamma, subject, result]),
            _ => RUNS.of([subject, result]),
        }
    }

    fn span(&self, node: &Node) -> Span {
        stretch(node).map_or_else(
            || self.terms.subjects.span(node.subject),
            |stretch| self.terms.stretch_span(stretch, node.subject),
        )
    }
}
