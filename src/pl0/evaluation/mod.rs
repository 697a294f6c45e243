//! The dynamic rules of PL0, and the dispatcher that applies them.
//!
//! σ is one vector, and a location is an index into it. Of ρ only the display is left at run
//! time: where the locations of each enclosing block begin.

mod expressions;
mod replay;
mod statements;

pub use replay::Replay;

use super::syntax::{Block, Entry, Exp, Expression, Slot, Statement, Stm};
use crate::proof::book::rules;
use crate::proof::derivation::recorder::{self, Dispatcher, Recorder};
use crate::runtime::machine::Evaluator;
use crate::runtime::{Halt, Machine, Operator, Value};

rules! {
    Number, Constant, Variable, Negate, Binary,
    Assign, Read, Write, IfTrue, IfFalse, WhileTrue, WhileFalse, List, Call, Block, Program,
}

type Conclusion<T> = recorder::Conclusion<Rule, T>;

/// The judgments that a recorded node can be.
const EXPRESSION: u8 = 0;
const STATEMENT: u8 = 1;
const PROGRAM: u8 = 2;

/// The changes to ρ and σ that are logged, each with its operand.
mod event {
    /// The location.
    pub const STORE: u8 = 0;
    /// The block.
    pub const ENTER: u8 = 1;
    pub const LEAVE: u8 = 2;
    /// The call statement.
    pub const CALL: u8 = 3;
    pub const RETURN: u8 = 4;
}

#[derive(Clone, Default)]
pub struct Memory {
    pub store: Vec<Value>,
    display: Vec<usize>,
}

struct Evaluation<'p, 'a, R> {
    memory: Memory,
    machine: Machine<'a>,
    recorder: &'p mut R,
    /// The block of each procedure, by its number.
    procedures: Vec<Option<&'p Block>>,
}

pub fn run(program: &Block, machine: Machine, recorder: &mut impl Recorder) -> Result<(), Halt> {
    let mut evaluation = Evaluation::new([program], Memory::default(), machine, recorder);
    evaluation.step(PROGRAM, program.place(), |evaluation| evaluation.program(program)).map(drop)
}

/// Enters `block` for good, runs its statement, and evaluates `e`. Procedures may lie in `earlier`.
pub fn run_entry<'p>(
    earlier: impl Iterator<Item = &'p Block>,
    block: &'p Block,
    e: Option<&Exp>,
    memory: Memory,
    machine: Machine,
    recorder: &'p mut impl Recorder,
) -> Result<(Memory, Option<Value>), Halt> {
    let mut evaluation = Evaluation::new(earlier.chain([block]), memory, machine, recorder);
    if !block.kind.ds.is_empty() {
        evaluation.enter(block);
    }
    let v = evaluation.within_call(block.height + e.map_or(0, |e| e.height), |evaluation| {
        if !block.kind.has_no_statement() {
            evaluation.execute(&block.kind.s)?;
        }
        e.map(|e| evaluation.evaluate(e)).transpose()
    })?;
    Ok((evaluation.memory, v))
}

impl Memory {
    #[inline(always)]
    pub fn at(&self, slot: Slot) -> &Value {
        &self.store[self.location(slot)]
    }

    #[inline(always)]
    fn location(&self, slot: Slot) -> usize {
        self.display[slot.level as usize] + slot.offset as usize
    }
}

impl<'p, 'a, R: Recorder> Evaluation<'p, 'a, R> {
    fn new(
        blocks: impl IntoIterator<Item = &'p Block>,
        memory: Memory,
        machine: Machine<'a>,
        recorder: &'p mut R,
    ) -> Self {
        let mut procedures = Vec::new();
        for (declared, block) in blocks.into_iter().flat_map(|block| block.kind.all_procedures()) {
            if let Entry::Proc(procedure) = declared.entry {
                procedures.resize(procedures.len().max(procedure.number as usize + 1), None);
                procedures[procedure.number as usize] = Some(block);
            }
        }
        Self { memory, machine, recorder, procedures }
    }

    /// `ρ, σ ⊢ e ⇓ v`. Leaves are inlined here, because most operands are leaves.
    #[inline(always)]
    fn evaluate(&mut self, e: &Exp) -> Result<Value, Halt> {
        match &e.kind {
            Expression::Number(n) => self.step(EXPRESSION, e.place(), |this| this.number(n)),
            Expression::Identifier(id) => {
                self.step(EXPRESSION, e.place(), |this| this.identifier(id))
            }
            Expression::Negate(operand) => self.evaluate_negation(e, operand),
            Expression::Binary(operator, operands) => self.evaluate_binary(e, *operator, operands),
        }
    }

    #[inline(never)]
    fn evaluate_negation(&mut self, e: &Exp, operand: &Exp) -> Result<Value, Halt> {
        self.step(EXPRESSION, e.place(), |this| this.negate(operand))
    }

    #[inline(never)]
    fn evaluate_binary(
        &mut self,
        e: &Exp,
        operator: Operator,
        [e1, e2]: &[Exp; 2],
    ) -> Result<Value, Halt> {
        self.step(EXPRESSION, e.place(), |this| this.binary(operator, e1, e2))
    }

    /// `ρ, σ ⊢ s ⇓ σ′`
    fn execute(&mut self, s: &Stm) -> Result<(), Halt> {
        self.execute_rounds(s).map_err(|stop| stop.within(s.span))
    }

    #[inline(always)]
    fn execute_rounds(&mut self, s: &Stm) -> Result<(), Halt> {
        let mut step = self.recorder.open(STATEMENT, s.id)?;
        loop {
            self.tick()?;
            let (rule, ()) = match &s.kind {
                Statement::Assign(sides) => self.assign(&sides[0], &sides[1]),
                Statement::Call(id) => self.call(s, id),
                Statement::Read(lv) => self.read(lv),
                Statement::Write(e) => self.write(e),
                Statement::If(e, branches) => self.conditional(e, &branches[0], &branches[1]),
                Statement::While(e, body) => self.iteration(e, body),
                Statement::List(ss) => self.list(ss),
            }?;
            if rule != Rule::WhileTrue {
                self.recorder.close(step, rule, &Value::Null);
                return Ok(());
            }
            step = self.recorder.pass_on(step, rule, STATEMENT, s.id)?;
        }
    }

    /// `ρ, σ ⊢ blk(es, s) ⇓ σ′`
    fn execute_block(&mut self, block: &Block) -> Result<(), Halt> {
        self.within_call(block.kind.s.height, |this| {
            let step = this.recorder.open(STATEMENT, block.id)?;
            let (rule, ()) = this.block(block)?;
            this.recorder.close(step, rule, &Value::Null);
            Ok(())
        })
    }

    /// `σ ⊕ {l ↦ v}`
    #[inline(always)]
    fn store_at(&mut self, l: usize, v: Value) {
        self.recorder.log(event::STORE, l as u32, &v);
        self.memory.store[l] = v;
    }

    /// Pushes the frame of `block`, and gives the entry of the display that it hides.
    #[inline(always)]
    fn enter(&mut self, block: &Block) -> usize {
        self.recorder.log(event::ENTER, block.id, &Value::Null);
        let (Memory { store, display }, level) = (&mut self.memory, block.kind.level as usize);
        if display.len() <= level {
            display.resize(level + 1, 0);
        }
        let hidden = std::mem::replace(&mut display[level], store.len());
        store.extend((0..block.kind.variables).map(|_| Value::Null));
        hidden
    }

    #[inline(always)]
    fn leave(&mut self, block: &Block, hidden: usize) {
        self.recorder.log(event::LEAVE, block.id, &Value::Null);
        let first = std::mem::replace(&mut self.memory.display[block.kind.level as usize], hidden);
        self.memory.store.truncate(first);
    }
}

impl<R: Recorder> Dispatcher for Evaluation<'_, '_, R> {
    type Recorder = R;

    #[inline(always)]
    fn recorder(&mut self) -> &mut R {
        self.recorder
    }
}

impl<'a, R> Evaluator<'a> for Evaluation<'_, 'a, R> {
    #[inline(always)]
    fn machine(&mut self) -> &mut Machine<'a> {
        &mut self.machine
    }

    #[inline(always)]
    fn store(&self) -> &[Value] {
        &self.memory.store
    }
}
