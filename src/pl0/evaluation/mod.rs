//! The dynamic rules of PL0, and the dispatcher that applies them.
//!
//! σ is one vector, and a location is an index into it. Of ρ only the display is left at run
//! time: where the locations of each enclosing block begin.

mod entry;
mod expressions;
mod replay;
mod statements;

use std::collections::BTreeMap;

use super::notation::evaluation::NOTATION;
use super::syntax::{Block, Entry, Exp, Expression, Identifier, Slot, Statement, Stm};
use crate::book::{Kind, RuleFile, rules};
use crate::derivation::recorder::{self, Dispatcher, Recorder, step};
use crate::runtime::machine::Evaluator;
use crate::runtime::{Halt, Machine, Value, value};
pub use entry::{Bodies, Writes, run_entry};
pub use replay::Replay;

pub static RULE_FILE: RuleFile = RuleFile {
    kind: Kind::Evaluation,
    file: "pl0-evaluation.rules",
    text: include_str!("../../../rules/pl0-evaluation.rules"),
    notation: &NOTATION,
    implemented: Rule::NAMES,
};

rules! {
    Number, Constant, Variable, Negate, Binary,
    Assign, Read, Write, IfTrue, IfFalse, WhileTrue, WhileFalse, List, Call, Block, Program,
}

/// [`Evaluation::rounds`] with a rule function, which is inlined as [`step`] does it.
macro_rules! rounds {
    ($this:ident, $s:expr, $rule:ident($($argument:expr),*)) => {
        $this.rounds($s, #[inline(always)] |this| this.$rule($($argument),*))
    };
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
    pub display: Vec<usize>,
}

struct Evaluation<'p, 'a, R> {
    memory: Memory,
    machine: Machine<'a>,
    recorder: &'p mut R,
    procedures: Procedures<'p>,
}

/// The block of each procedure, by its number.
#[derive(Default)]
struct Procedures<'p> {
    /// All those of a program.
    dense: Vec<Option<&'p Block>>,
    /// Those that an entry of a REPL can reach, which may be a few among many.
    sparse: BTreeMap<usize, Option<&'p Block>>,
}

impl<'p> Procedures<'p> {
    fn of_program(program: &'p Block) -> Self {
        let mut dense = Vec::new();
        for (declared, block) in program.kind.all_procedures() {
            if let Entry::Proc(procedure) = declared.entry {
                dense.resize(dense.len().max(procedure.number as usize + 1), None);
                dense[procedure.number as usize] = Some(block);
            }
        }
        Self { dense, ..Self::default() }
    }

    #[inline(always)]
    fn get(&self, number: usize) -> Option<&Option<&'p Block>> {
        self.dense.get(number).or_else(|| self.get_sparse(number))
    }

    #[cold]
    #[inline(never)]
    fn get_sparse(&self, number: usize) -> Option<&Option<&'p Block>> {
        self.sparse.get(&number)
    }
}

pub fn run(program: &Block, machine: Machine, recorder: &mut impl Recorder) -> Result<(), Halt> {
    let procedures = Procedures::of_program(program);
    let mut evaluation = Evaluation { memory: Memory::default(), machine, recorder, procedures };
    evaluation.step(PROGRAM, program.place(), |evaluation| evaluation.program(program)).map(drop)
}

impl Memory {
    #[inline(always)]
    pub fn at(&self, slot: Slot) -> &Value {
        &self.store[self.location(slot)]
    }

    #[inline(always)]
    fn location(&self, slot: Slot) -> usize {
        // The outermost frame comes first, and most variables are in it.
        if slot.level == 0 {
            return slot.offset as usize;
        }
        self.display[slot.level as usize] + slot.offset as usize
    }
}

impl<R: Recorder> Evaluation<'_, '_, R> {
    /// `ρ, σ ⊢ e ⇓ v`. Leaves are inlined here, because most operands are leaves.
    #[inline(always)]
    fn evaluate(&mut self, e: &Exp) -> Result<Value, Halt> {
        match &e.kind {
            Expression::Number(n) => step!(self, EXPRESSION, e, number(n)),
            Expression::Identifier(id) => {
                step!(self, EXPRESSION, e, identifier(id))
            }
            _ => self.evaluate_operation(e),
        }
    }

    #[inline(never)]
    fn evaluate_operation(&mut self, e: &Exp) -> Result<Value, Halt> {
        match &e.kind {
            Expression::Binary(operator, operands) => {
                step!(self, EXPRESSION, e, binary(*operator, &operands[0], &operands[1]))
            }
            _ => self.evaluate_other(e),
        }
    }

    #[inline(never)]
    fn evaluate_other(&mut self, e: &Exp) -> Result<Value, Halt> {
        match &e.kind {
            Expression::Negate(operand) => step!(self, EXPRESSION, e, negate(operand)),
            _ => self.evaluate(e),
        }
    }

    /// `ρ, σ ⊢ s ⇓ σ′`. Assignments are inlined here, because most statements are assignments.
    #[inline(always)]
    fn execute(&mut self, s: &Stm) -> Result<(), Halt> {
        match &s.kind {
            Statement::Assign(sides) => rounds!(self, s, assign(&sides[0], &sides[1])),
            Statement::Call(id) => self.execute_call(s, id),
            _ => self.execute_other(s),
        }
    }

    #[inline(never)]
    fn execute_call(&mut self, s: &Stm, id: &Identifier) -> Result<(), Halt> {
        rounds!(self, s, call(s, id))
    }

    #[inline(never)]
    fn execute_other(&mut self, s: &Stm) -> Result<(), Halt> {
        match &s.kind {
            Statement::List(ss) => rounds!(self, s, list(ss)),
            Statement::If(e, branches) => rounds!(self, s, conditional(e, branches)),
            Statement::While(e, body) => rounds!(self, s, iteration(e, body)),
            Statement::Read(lv) => rounds!(self, s, read(lv)),
            Statement::Write(e) => rounds!(self, s, write(e)),
            Statement::Assign(_) | Statement::Call(_) => self.execute(s),
        }
    }

    /// Applies a rule function to `s`, and again for as long as its last premise is about `s`.
    #[inline(always)]
    fn rounds(&mut self, s: &Stm, rule: impl Fn(&mut Self) -> Conclusion<()>) -> Result<(), Halt> {
        let here = |stop: Halt| stop.within(s.span);
        let mut step = self.recorder.open(STATEMENT, s.id).map_err(here)?;
        loop {
            self.tick().map_err(here)?;
            let (rule, ()) = rule(self).map_err(here)?;
            if rule != Rule::WhileTrue {
                self.recorder.close(step, rule, &Value::Null);
                return Ok(());
            }
            step = self.recorder.open_last_premise(step, rule, STATEMENT, s.id).map_err(here)?;
        }
    }

    /// `ρ, σ ⊢ blk(es, s) ⇓ σ′`
    #[inline(always)]
    fn execute_block(&mut self, block: &Block) -> Result<(), Halt> {
        self.within_call(
            block.kind.s.height,
            #[inline(always)]
            |this| {
                let step = this.recorder.open(STATEMENT, block.id)?;
                let (rule, ()) = this.block(block)?;
                this.recorder.close(step, rule, &Value::Null);
                Ok(())
            },
        )
    }

    /// `σ ⊕ {l ↦ v}`
    #[inline(always)]
    fn store_at(&mut self, l: usize, v: Value) {
        self.recorder.log(event::STORE, l as u32, &v);
        self.memory.store[l].set(v);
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
        (0..block.kind.variables).for_each(|_| store.push(Value::Null));
        hidden
    }

    #[inline(always)]
    fn leave(&mut self, block: &Block, hidden: usize) {
        self.recorder.log(event::LEAVE, block.id, &Value::Null);
        let first = std::mem::replace(&mut self.memory.display[block.kind.level as usize], hidden);
        value::truncate(&mut self.memory.store, first);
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
