//! The judgments of a recorded run, with γ rebuilt from its log.

use super::{Change, Judgment};
use crate::cmm::notation::evaluation::{
    BINDING, BLOCK, DECLARE, EVALUATES, EXECUTES, INVOKES, POP, PUSH, RESULT, RETURNS, RUNS,
    UPDATE, content,
};
use crate::cmm::notation::{SequenceKind, TermBuilder, declared_by};
use crate::cmm::syntax::Program;
use crate::derivation::history::{EnvironmentStack, History};
use crate::derivation::recorder::Log;
use crate::derivation::{Node, NodeDecoder};
use crate::runtime::Value;
use crate::source::Span;
use crate::term::Term;

#[derive(Clone)]
struct State {
    gamma: Term,
    /// The γ of each caller.
    saved: EnvironmentStack,
}

pub struct Replay {
    terms: TermBuilder,
    history: History<State>,
}

impl Replay {
    pub fn of_program(program: &Program, log: Log) -> Self {
        let mut terms = TermBuilder::new(program.edition);
        terms.program(program);
        Self::new(terms, BLOCK.map_of([]), log)
    }

    pub fn new(terms: TermBuilder, gamma: Term, log: Log) -> Self {
        Self {
            terms,
            history: History::new(State { gamma, saved: EnvironmentStack::default() }, log),
        }
    }

    fn gamma(&self, version: u32) -> Term {
        self.history
            .at(version, |state, kind, operand, v| self.after(state, kind.into(), operand, v))
            .gamma
    }

    fn after(&self, State { gamma, saved }: &State, kind: Change, operand: u32, v: Value) -> State {
        let phrase = || self.terms.subjects.term(operand);
        let within = |gamma| (gamma, saved.clone());
        let (gamma, saved) = match kind {
            Change::Update => within(UPDATE.update(gamma, &[phrase(), content(v)])),
            Change::Declare => {
                let null = |x: &Term| BINDING.apply([x.clone(), content(Value::Null)]);
                within(
                    DECLARE.update(gamma, &[Term::list(declared_by(&phrase()).iter().map(null))]),
                )
            }
            Change::Push => within(gamma.pushed(*PUSH, BLOCK.map_of([]))),
            Change::Pop => within(POP.update(gamma, &[])),
            Change::Call => (BLOCK.map_of([]), saved.with(gamma)),
            Change::Bind => within(
                gamma
                    .changed(|block| block.insert(phrase(), content(v)))
                    .unwrap_or_else(Term::hole),
            ),
            Change::Return => saved.pop(),
        };
        State { gamma, saved }
    }
}

fn sequence_kind(node: &Node) -> Option<SequenceKind> {
    [SequenceKind::Empty, SequenceKind::Alone, SequenceKind::Onward]
        .into_iter()
        .find(|&kind| Judgment::about(kind) == node.judgment.into())
}

impl NodeDecoder for Replay {
    fn conclusion(&self, node: &Node) -> Term {
        let (gamma, v) = (self.gamma(node.before), self.history.value(node.result));
        if let Some(sequence_kind) = sequence_kind(node) {
            let outcome = node.outcome(|| match v {
                Value::Null => self.gamma(node.after),
                v => RETURNS.apply([content(v), self.gamma(node.after)]),
            });
            return EXECUTES.apply([
                gamma,
                self.terms.sequence_term(sequence_kind, node.subject),
                outcome,
            ]);
        }
        let subject = self.terms.subjects.term(node.subject);
        let result = node.outcome(|| RESULT.apply([content(v), self.gamma(node.after)]));
        match node.judgment.into() {
            Judgment::Expression => EVALUATES.apply([gamma, subject, result]),
            Judgment::Function => INVOKES.apply([gamma, subject, result]),
            _ => RUNS.apply([subject, result]),
        }
    }

    fn span(&self, node: &Node) -> Span {
        sequence_kind(node).map_or_else(
            || self.terms.subjects.span(node.subject),
            |sequence_kind| self.terms.sequence_span(sequence_kind, node.subject),
        )
    }
}
