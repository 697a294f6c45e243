//! The dynamic rules of PL0, and the dispatcher that applies them.
//!
//! σ is one vector, and a location is an index into it. Of ρ only the display is left at run
//! time: where the locations of each enclosing block begin.

mod entry;
mod expressions;
mod replay;
mod rule_file;
mod statements;

use std::collections::BTreeMap;

use super::syntax::{Block, Entry, Exp, Expression, Identifier, Slot, Statement, Stm};
use crate::derivation::recorder::{self, Dispatcher, Recorder, step};
use crate::derivation::{ChangeId, JudgmentId, ids};
use crate::runtime::machine::Evaluator;
use crate::runtime::{Halt, Machine, Value, value};
pub use entry::{Bodies, WrittenLocations, run_block, run_entry};
pub use replay::Replay;
pub use rule_file::RULE_FILES;
use rule_file::Rule;

ids! {
    enum Judgment: JudgmentId { Expression, Statement, Program }

    /// A logged change to ρ or σ.
    enum Change: ChangeId {
        /// Its operand is the location.
        Store,
        /// Its operand is the block.
        Enter,
        Leave,
        /// Its operand is the call statement.
        Call,
        Return,
    }
}

/// [`Evaluation::statement_step`] with a rule function, which is inlined as [`step`] does it.
macro_rules! statement_step {
    ($this:ident, $s:expr, $rule:ident($($argument:expr),*)) => {
        $this.statement_step($s, #[inline(always)] |this| this.$rule($($argument),*))
    };
}

type Conclusion<T> = recorder::Conclusion<Rule, T>;

/// How a rule for statements concludes.
#[derive(Clone, Copy)]
enum Outcome {
    /// With the store as it is now.
    Done,
    /// With whatever its last premise gives, which is about the same statement again.
    Again,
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
    evaluation
        .step(Judgment::Program, program.place(), |evaluation| evaluation.program(program))
        .map(drop)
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
    /// `ρ, σ ⊢ e ⇓ v`. The commonest cases are inlined here, for speed.
    #[inline(always)]
    fn evaluate(&mut self, e: &Exp) -> Result<Value, Halt> {
        match &e.kind {
            Expression::Number(n) => step!(self, Judgment::Expression, e, number(n)),
            Expression::Identifier(id) => step!(self, Judgment::Expression, e, identifier(id)),
            _ => self.evaluate_any(e),
        }
    }

    #[inline(never)]
    fn evaluate_any(&mut self, e: &Exp) -> Result<Value, Halt> {
        self.step(
            Judgment::Expression,
            e.place(),
            #[inline(always)]
            |this| match &e.kind {
                Expression::Number(n) => this.number(n),
                Expression::Identifier(id) => this.identifier(id),
                Expression::Negate(operand) => this.negate(operand),
                Expression::Binary(operator, operands) => this.binary(*operator, operands),
            },
        )
    }

    /// `ρ, σ ⊢ s ⇓ σ′`. The commonest cases are inlined here, for speed.
    #[inline(always)]
    fn execute(&mut self, s: &Stm) -> Result<(), Halt> {
        match &s.kind {
            Statement::Assign(sides) => statement_step!(self, s, assign(sides)),
            Statement::Call(id) => self.execute_call(s, id),
            _ => self.execute_any(s),
        }
    }

    #[inline(never)]
    fn execute_any(&mut self, s: &Stm) -> Result<(), Halt> {
        match &s.kind {
            Statement::Assign(sides) => statement_step!(self, s, assign(sides)),
            Statement::Call(id) => self.execute_call(s, id),
            Statement::Read(lv) => statement_step!(self, s, read(lv)),
            Statement::Write(e) => statement_step!(self, s, write(e)),
            Statement::If(e, branches) => statement_step!(self, s, conditional(e, branches)),
            Statement::While(e, body) => statement_step!(self, s, iteration(e, body)),
            Statement::List(ss) => statement_step!(self, s, list(ss)),
        }
    }

    /// A function of its own keeps the stack frame of a recursive program small.
    #[inline(never)]
    fn execute_call(&mut self, s: &Stm, id: &Identifier) -> Result<(), Halt> {
        statement_step!(self, s, call(s, id))
    }

    /// Applies a rule function to `s`, and again for as long as its last premise is about `s`.
    #[inline(always)]
    fn statement_step(
        &mut self,
        s: &Stm,
        rule: impl Fn(&mut Self) -> Conclusion<Outcome>,
    ) -> Result<(), Halt> {
        let here = |stop: Halt| stop.within(s.span);
        let mut step = self.recorder.open(Judgment::Statement, s.id).map_err(here)?;
        loop {
            self.tick().map_err(here)?;
            match rule(self).map_err(here)? {
                (rule, Outcome::Done) => {
                    self.recorder.close(step, rule, &Value::Null);
                    return Ok(());
                }
                (rule, Outcome::Again) => {
                    let next =
                        self.recorder.open_last_premise(step, rule, Judgment::Statement, s.id);
                    step = next.map_err(here)?;
                }
            }
        }
    }

    /// `ρ ↾ id, σ ⊢ b ⇓ σ′`. Cutting ρ back takes no work, because `b` sees only the part of the
    /// display below its level.
    #[inline(always)]
    fn execute_body(&mut self, call: &Stm, b: &Block) -> Result<(), Halt> {
        self.recorder.log(Change::Call, call.id, &Value::Null);
        self.execute_block(b)?;
        self.recorder.log(Change::Return, call.id, &Value::Null);
        Ok(())
    }

    /// `ρ, σ ⊢ blk(es, s) ⇓ σ′`
    #[inline(always)]
    fn execute_block(&mut self, block: &Block) -> Result<(), Halt> {
        self.within_call(
            block.kind.s.height,
            #[inline(always)]
            |this| {
                let step = this.recorder.open(Judgment::Statement, block.id)?;
                let (rule, ()) = this.block(block)?;
                this.recorder.close(step, rule, &Value::Null);
                Ok(())
            },
        )
    }

    /// `σ ⊕ {l ↦ v}`
    #[inline(always)]
    fn store_at(&mut self, l: usize, v: Value) {
        self.recorder.log(Change::Store, l as u32, &v);
        self.memory.store[l].set(v);
    }

    /// Pushes the frame of `block`, and gives the entry of the display that it hides.
    #[inline(always)]
    fn enter(&mut self, block: &Block) -> usize {
        self.recorder.log(Change::Enter, block.id, &Value::Null);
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
        self.recorder.log(Change::Leave, block.id, &Value::Null);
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
