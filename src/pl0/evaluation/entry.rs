//! The evaluation of one entry of a REPL, at a cost that does not grow with the entries before it.

use std::rc::Rc;

use super::{Change, Evaluation, Memory, Procedures};
use crate::book::RuleId;
use crate::derivation::recorder::Recorder;
use crate::derivation::{ChangeId, JudgmentId};
use crate::pl0::syntax::{Block, Declared, Entry, Exp, Identifier, Statement};
use crate::runtime::machine::Evaluator;
use crate::runtime::{Halt, Machine, PersistentMap, Value};
use crate::source::PhraseId;

/// The block of each procedure that an entry has declared at its top level, by its number.
#[derive(Clone, Default)]
pub struct Bodies(PersistentMap<usize, Rc<Block>>);

impl Bodies {
    pub fn add(&mut self, entry: &Block) {
        for (number, block) in entry.kind.procedures().filter_map(numbered) {
            self.0.insert(number, Rc::new(block.clone()));
        }
    }

    /// The procedures that the statement of `entry` may call, directly or not.
    fn reached_from<'p>(&'p self, entry: &'p Block) -> Procedures<'p> {
        let mut procedures = Procedures::default();
        let (mut blocks, mut ss) = (vec![entry], Vec::new());
        while let Some(block) = blocks.pop() {
            for (number, inner) in block.kind.procedures().filter_map(numbered) {
                procedures.sparse.insert(number, Some(inner));
                blocks.push(inner);
            }
            ss.push(&block.kind.s);
            while let Some(s) = ss.pop() {
                match &s.kind {
                    Statement::Call(Identifier { entry: Entry::Proc(callee), .. }) => {
                        let number = callee.number as usize;
                        if let Some(body) = self.0.get(&number)
                            && procedures.sparse.insert(number, Some(body)).is_none()
                        {
                            blocks.push(body);
                        }
                    }
                    Statement::If(_, branches) => ss.extend(branches.iter()),
                    Statement::While(_, body) => ss.push(body),
                    Statement::List(inner) => ss.extend(inner),
                    _ => {}
                }
            }
        }
        procedures
    }
}

fn numbered<'p>((declared, block): (&Declared, &'p Block)) -> Option<(usize, &'p Block)> {
    let Entry::Proc(procedure) = declared.entry else { return None };
    Some((procedure.number as usize, block))
}

/// Enters `block` for good, runs its statement, and evaluates `e`.
pub fn run_entry(
    earlier: &Bodies,
    block: &Block,
    e: Option<&Exp>,
    memory: &mut Memory,
    machine: Machine,
    recorder: &mut impl Recorder,
) -> Result<Option<Value>, Halt> {
    let procedures = match block.kind.has_no_statement() {
        true => Procedures::default(),
        false => earlier.reached_from(block),
    };
    let mut evaluation =
        Evaluation { memory: std::mem::take(memory), machine, recorder, procedures };
    if !block.kind.ds.is_empty() {
        evaluation.enter(block);
    }
    let result = evaluation.within_call(block.height + e.map_or(0, |e| e.height), |evaluation| {
        if !block.kind.has_no_statement() {
            evaluation.execute(&block.kind.s)?;
        }
        e.map(|e| evaluation.evaluate(e)).transpose()
    });
    *memory = evaluation.memory;
    result
}

/// Runs `block`, which calls only its own procedures, as a statement.
pub fn run_block(
    block: &Block,
    memory: &mut Memory,
    machine: Machine,
    recorder: &mut impl Recorder,
) -> Result<(), Halt> {
    let procedures = Procedures::of_program(block);
    let mut evaluation =
        Evaluation { memory: std::mem::take(memory), machine, recorder, procedures };
    let result = evaluation.execute_block(block);
    *memory = evaluation.memory;
    result
}

/// A recorder that notes only which locations are written.
pub struct WrittenLocations {
    locations: Vec<usize>,
    bound: usize,
}

impl WrittenLocations {
    pub fn below(bound: usize) -> Self {
        Self { locations: Vec::new(), bound }
    }

    /// After as many writes as there are locations, it is as cheap to name them all.
    pub fn locations(self) -> Vec<usize> {
        if self.locations.len() < self.bound { self.locations } else { (0..self.bound).collect() }
    }
}

impl Recorder for WrittenLocations {
    type Open = ();

    #[inline(always)]
    fn open(&mut self, _: impl Into<JudgmentId>, _: PhraseId) -> Result<(), Halt> {
        Ok(())
    }

    #[inline(always)]
    fn open_last_premise(
        &mut self,
        (): (),
        _: impl Into<RuleId>,
        _: impl Into<JudgmentId>,
        _: PhraseId,
    ) -> Result<(), Halt> {
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, (): (), _: impl Into<RuleId>, _: &Value) {}

    #[inline(always)]
    fn log(&mut self, kind: impl Into<ChangeId>, l: u32, _: &Value) {
        if kind.into() == Change::Store.into()
            && self.locations.len() < self.bound
            && (l as usize) < self.bound
        {
            self.locations.push(l as usize);
        }
    }
}
