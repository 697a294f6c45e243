//! The judgments of a recorded run, with ρ and σ rebuilt from its log.

use super::{Change, Judgment};
use crate::derivation::history::{EnvironmentStack, History};
use crate::derivation::phrase_terms::PhraseTerms;
use crate::derivation::recorder::Log;
use crate::derivation::{Node, NodeDecoder};
use crate::pl0::notation::evaluation::{
    CELLS, CUT, EVALUATES, EXECUTES, FREE, OVERRIDE, RUNS, STACK, content, frame, locations, nulls,
    over_predefined, predefined,
};
use crate::pl0::notation::{Stage, TermBuilder};
use crate::pl0::syntax::Block;
use crate::runtime::Value;
use crate::source::Span;
use crate::term::Term;

#[derive(Clone)]
struct State {
    rho: Term,
    sigma: Term,
    /// ρ as it was before each block and call that has not ended.
    saved: EnvironmentStack,
}

pub struct Replay {
    subjects: PhraseTerms,
    history: History<State>,
    /// Whether the run is that of a REPL entry, where no step enters the outermost block.
    is_entry: bool,
}

impl Replay {
    pub fn of_program(program: &Block, log: Log) -> Self {
        let mut terms = TermBuilder::new(Stage::Elaborated);
        terms.block(program);
        Self { is_entry: false, ..Self::new(terms, &[], &[], log) }
    }

    /// For a run that starts inside `blocks`, whose variables hold `store`.
    pub fn new(terms: TermBuilder, blocks: &[Term], store: &[Value], log: Log) -> Self {
        let (mut rho, mut sigma) = (predefined(), CELLS.map_of([]));
        for entries in blocks.iter().filter_map(|block| block.parts().first()) {
            (rho, sigma) = entered(&rho, &sigma, entries);
        }
        let rho = over_predefined(rho);
        let sigma = CELLS.map_of((0..).zip(store).map(|(l, v)| (Term::int(l), content(v.clone()))));
        Self {
            subjects: terms.subjects,
            history: History::new(State { rho, sigma, saved: EnvironmentStack::default() }, log),
            is_entry: true,
        }
    }

    fn state(&self, version: u32) -> State {
        self.history
            .at(version, |state, kind, operand, v| self.after(state, kind.into(), operand, v))
    }

    fn after(
        &self,
        State { rho, sigma, saved }: &State,
        kind: Change,
        operand: u32,
        v: Value,
    ) -> State {
        let first_part =
            || self.subjects.term(operand).parts().first().cloned().unwrap_or_else(Term::hole);
        let ((rho, saved), sigma) = match kind {
            Change::Store => {
                let cell = CELLS.map_of([(Term::int(operand.into()), content(v))]);
                ((rho.clone(), saved.clone()), OVERRIDE.update(sigma, &[cell]))
            }
            Change::Enter => {
                let (inner, sigma) = entered(rho, sigma, &first_part());
                let is_unshown = self.is_entry && saved.is_empty();
                let inner = if is_unshown { over_predefined(inner) } else { inner };
                ((inner, saved.with(rho)), sigma)
            }
            Change::Leave => (saved.pop(), FREE.update(sigma, &[locations(rho.split_stack().1)])),
            Change::Call => ((CUT.update(rho, &[first_part()]), saved.with(rho)), sigma.clone()),
            Change::Return => (saved.pop(), sigma.clone()),
        };
        State { rho, sigma, saved }
    }
}

/// ρ and σ inside a block with `entries`.
fn entered(rho: &Term, sigma: &Term, entries: &Term) -> (Term, Term) {
    let frame = frame(entries, sigma);
    let sigma = OVERRIDE.update(sigma, &[nulls(&frame)]);
    (rho.pushed(*STACK, frame), sigma)
}

impl NodeDecoder for Replay {
    fn conclusion(&self, node: &Node) -> Term {
        let (subject, State { rho, sigma, .. }) =
            (self.subjects.term(node.subject), self.state(node.before));
        let store = || node.outcome(|| self.state(node.after).sigma);
        match node.judgment.into() {
            Judgment::Expression => EVALUATES.apply([
                rho,
                sigma,
                subject,
                node.outcome(|| Term::value(self.history.value(node.result))),
            ]),
            Judgment::Program => RUNS.apply([subject, store()]),
            Judgment::Statement => EXECUTES.apply([rho, sigma, subject, store()]),
        }
    }

    fn span(&self, node: &Node) -> Span {
        self.subjects.span(node.subject)
    }
}
