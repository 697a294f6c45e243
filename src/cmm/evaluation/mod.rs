//! The big-step rules of the C-like subset, and the dispatcher that applies them.
//!
//! γ is the part of one vector from `base` on, and a variable is an offset into it. Blocks exist
//! only in the log, from which the γ of the rules is rebuilt.

mod calls;
mod expressions;
mod replay;
mod rule_file;
mod statements;

use super::notation::SequenceKind;
use super::syntax::{Call, Exp, Expression, Function, Items, Program, Statement, Stm, Variable};
use crate::derivation::recorder::{self, Dispatcher, Recorder, step};
use crate::derivation::{ChangeId, JudgmentId, ids};
use crate::runtime::machine::Evaluator;
use crate::runtime::stop::no_such;
use crate::runtime::{Halt, Machine, Operator, Value};
use crate::source::PhraseId;
use crate::source::phrase::max_height;
pub use replay::Replay;
pub use rule_file::RULE_FILES;
use rule_file::Rule;

ids! {
    /// The first three are about a sequence of statements, one for each [`SequenceKind`].
    enum Judgment: JudgmentId { Empty, Alone, Onward, Expression, Function, Program }

    /// A logged change to γ.
    enum Change: ChangeId {
        /// Its operand is the variable.
        Update,
        /// Its operand is the declaration.
        Declare,
        Push,
        Pop,
        Call,
        /// Its operand is the parameter.
        Bind,
        Return,
    }
}

impl Judgment {
    #[inline(always)]
    fn about(sequence_kind: SequenceKind) -> Self {
        match sequence_kind {
            SequenceKind::Empty => Self::Empty,
            SequenceKind::Alone => Self::Alone,
            SequenceKind::Onward => Self::Onward,
        }
    }
}

type Conclusion<T> = recorder::Conclusion<Rule, T>;

/// How a rule for statements concludes. A returned value waits in [`Evaluation::returned`].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// `γ′`
    Normal,
    /// `⟨return v, γ′⟩`
    Return,
    /// Whatever its last premise gives, which is about the rest of the sequence.
    AsTheRest,
    /// Whatever its last premise gives, which is about the same loop again.
    AsTheLoop,
}

struct Evaluation<'p, 'a, R> {
    store: Vec<Value>,
    base: usize,
    returned: Value,
    machine: Machine<'a>,
    recorder: &'p mut R,
    functions: &'p [Function],
}

pub fn run(program: &Program, machine: Machine, recorder: &mut impl Recorder) -> Result<(), Halt> {
    let mut evaluation = Evaluation::new(&program.functions, Vec::new(), machine, recorder);
    evaluation.step(Judgment::Program, (program.id, &program.span), Evaluation::program).map(drop)
}

/// Runs the function `d`, which is one of `functions`, on `arguments`.
pub fn run_function(
    functions: &[Function],
    d: &Function,
    arguments: Vec<Value>,
    machine: Machine,
    recorder: &mut impl Recorder,
) -> Result<Value, Halt> {
    Evaluation::new(functions, arguments, machine, recorder).invoke(d)
}

/// Runs function number `main`, then the statements of `items` on `store`, then its expression.
pub fn run_entry(
    functions: &[Function],
    main: Option<usize>,
    items: &Items,
    store: &mut Vec<Value>,
    machine: Machine,
    recorder: &mut impl Recorder,
) -> Result<Option<Value>, Halt> {
    let mut evaluation = Evaluation::new(functions, std::mem::take(store), machine, recorder);
    let result = evaluation.entry(main, items);
    *store = evaluation.store;
    result
}

impl<'p, 'a, R: Recorder> Evaluation<'p, 'a, R> {
    fn new(
        functions: &'p [Function],
        store: Vec<Value>,
        machine: Machine<'a>,
        recorder: &'p mut R,
    ) -> Self {
        Self { store, base: 0, returned: Value::Null, machine, recorder, functions }
    }

    fn entry(&mut self, main: Option<usize>, items: &Items) -> Result<Option<Value>, Halt> {
        if let Some(main) = main {
            self.call(&self.functions[main], &[])?;
        }
        self.within_call(max_height(&items.statements) + max_height(&items.e), |this| {
            if let Some(first) = items.statements.first()
                && this.execute_all(&items.statements, first.id)? == Outcome::Return
            {
                return Ok(None);
            }
            items.e.as_ref().map(|e| this.evaluate(e)).transpose()
        })
    }

    /// `γ ⊢ e ⇓ ⟨v, γ′⟩`. The commonest cases are inlined here, for speed.
    #[inline(always)]
    fn evaluate(&mut self, e: &Exp) -> Result<Value, Halt> {
        match &e.kind {
            Expression::Literal(v) => step!(self, Judgment::Expression, e, literal(v)),
            Expression::Variable(x) => step!(self, Judgment::Expression, e, variable(x)),
            Expression::Binary(operator, operands) => self.evaluate_binary(e, *operator, operands),
            _ => self.evaluate_effect(e),
        }
    }

    /// The same judgment as `evaluate`, for premises that so often hold an operator that it is
    /// inlined too.
    #[inline(always)]
    fn evaluate_inlined(&mut self, e: &Exp) -> Result<Value, Halt> {
        match &e.kind {
            Expression::Variable(x) => step!(self, Judgment::Expression, e, variable(x)),
            Expression::Binary(operator, operands) => {
                step!(self, Judgment::Expression, e, binary(*operator, operands))
            }
            Expression::Call(call) => self.evaluate_call(e, call),
            Expression::Literal(v) => step!(self, Judgment::Expression, e, literal(v)),
            _ => self.evaluate_effect(e),
        }
    }

    /// The next commonest cases. A longer `match` would become a jump table, which is slower.
    #[inline(never)]
    fn evaluate_effect(&mut self, e: &Exp) -> Result<Value, Halt> {
        match &e.kind {
            Expression::Assign(sides) => step!(self, Judgment::Expression, e, assign(sides)),
            Expression::Increment(increment, x) => {
                step!(self, Judgment::Expression, e, increment(*increment, x))
            }
            Expression::Call(call) => self.evaluate_call(e, call),
            Expression::Logical(connective, operands) => {
                step!(self, Judgment::Expression, e, logical(*connective, operands))
            }
            _ => self.evaluate_any(e),
        }
    }

    #[inline(never)]
    fn evaluate_any(&mut self, e: &Exp) -> Result<Value, Halt> {
        self.step(Judgment::Expression, e.place(), |this| match &e.kind {
            Expression::Literal(v) => this.literal(v),
            Expression::Variable(x) => this.variable(x),
            Expression::Assign(sides) => this.assign(sides),
            Expression::Increment(increment, x) => this.increment(*increment, x),
            Expression::Negate(operand) => this.negate(operand),
            Expression::Binary(operator, operands) => this.binary(*operator, operands),
            Expression::Logical(connective, operands) => this.logical(*connective, operands),
            Expression::Call(call) => this.application(call),
            Expression::Cast(operand) => this.cast(operand),
        })
    }

    #[inline(never)]
    fn evaluate_binary(
        &mut self,
        e: &Exp,
        operator: Operator,
        operands: &[Exp; 2],
    ) -> Result<Value, Halt> {
        step!(self, Judgment::Expression, e, binary(operator, operands))
    }

    #[inline(never)]
    fn evaluate_call(&mut self, e: &Exp, call: &Call) -> Result<Value, Halt> {
        step!(self, Judgment::Expression, e, application(call))
    }

    /// `γ ⊢ s ⇓ o`. The statements that hold no others are inlined here, because most are those.
    #[inline(always)]
    fn execute(&mut self, s: &Stm) -> Result<Outcome, Halt> {
        match &s.kind {
            Statement::Exp(e) => self.simple_step(
                s,
                #[inline(always)]
                |this| this.exp(e),
            ),
            Statement::Return(e) => self.simple_step(
                s,
                #[inline(always)]
                |this| this.return_value(e),
            ),
            _ => self.execute_all(std::slice::from_ref(s), s.id),
        }
    }

    /// Applies a rule function that has no premise about statements.
    #[inline(always)]
    fn simple_step(
        &mut self,
        s: &Stm,
        rule: impl FnOnce(&mut Self) -> Conclusion<Outcome>,
    ) -> Result<Outcome, Halt> {
        let (sequence_kind, subject) = SequenceKind::of(std::slice::from_ref(s), s.id);
        let here = |stop: Halt| stop.within(s.span);
        let step = self.recorder.open(Judgment::about(sequence_kind), subject).map_err(here)?;
        self.tick().map_err(here)?;
        let (rule, outcome) = rule(self).map_err(here)?;
        self.recorder.close(step, rule, &self.returned);
        Ok(outcome)
    }

    /// `γ ⊢ s₁ … sₙ ⇓ o`. This loop derives the last premise of each rule that concludes with
    /// what that premise gives, so that sequences and `while` need no stack.
    #[inline(never)]
    fn execute_all(&mut self, ss: &[Stm], before: PhraseId) -> Result<Outcome, Halt> {
        self.execute_all_inlined(ss, before)
    }

    /// The body of a function is run without a call of its own, which is much of a call's cost.
    #[inline(always)]
    fn execute_all_inlined(&mut self, mut ss: &[Stm], before: PhraseId) -> Result<Outcome, Halt> {
        let (sequence_kind, subject) = SequenceKind::of(ss, before);
        let mut step = self.recorder.open(Judgment::about(sequence_kind), subject)?;
        let (rule, outcome) = loop {
            let [s, rest @ ..] = ss else { break self.empty()? };
            let (rule, outcome) =
                self.first_statement(s, rest).map_err(|stop| stop.within(s.span))?;
            match outcome {
                Outcome::AsTheRest => ss = rest,
                Outcome::AsTheLoop => {}
                Outcome::Normal | Outcome::Return => break (rule, outcome),
            }
            let (sequence_kind, subject) = SequenceKind::of(ss, s.id);
            step = self
                .recorder
                .open_last_premise(step, rule, Judgment::about(sequence_kind), subject)
                .map_err(|stop| stop.within(s.span))?;
        };
        self.recorder.close(step, rule, &self.returned);
        Ok(outcome)
    }

    #[inline(always)]
    fn first_statement(&mut self, s: &Stm, rest: &[Stm]) -> Conclusion<Outcome> {
        let is_alone = rest.is_empty()
            || matches!(s.kind, Statement::Decls(..) | Statement::Init(..) | Statement::Block(_));
        if !is_alone {
            return self.statements(s);
        }
        self.tick()?;
        match &s.kind {
            Statement::Decls(_, xs) => self.decls(s.id, xs),
            Statement::Init(_, init) => self.init(s.id, &init.0, &init.1),
            Statement::Block(inner) => self.block(inner, s.id),
            Statement::Exp(e) => self.exp(e),
            Statement::Return(e) => self.return_value(e),
            Statement::ReturnVoid => self.return_void(),
            Statement::While(e, body) => self.iteration(e, body),
            Statement::If(e, branches) => self.conditional(e, branches),
        }
    }

    /// `γ.{} ⊢ s₁ … sₙ ⇓ o`, after which the top block is dropped.
    #[inline(always)]
    fn execute_in_new_block(&mut self, ss: &[Stm], block: PhraseId) -> Result<Outcome, Halt> {
        self.recorder.log(Change::Push, block, &Value::Null);
        let outcome = self.execute_all(ss, block)?;
        self.recorder.log(Change::Pop, block, &Value::Null);
        Ok(outcome)
    }

    #[inline(always)]
    fn cell(&mut self, x: &Variable) -> Result<&mut Value, Halt> {
        x.slot
            .and_then(|slot| self.store.get_mut(self.base + slot as usize))
            .ok_or_else(|| no_such("variable", &x.name))
    }

    /// `γ(x := v)`
    #[inline(always)]
    fn update(&mut self, x: &Variable, v: Value) -> Result<(), Halt> {
        self.recorder.log(Change::Update, x.id, &v);
        self.cell(x)?.set(v);
        Ok(())
    }

    /// `γ[x₁ := null, …, xₙ := null]`
    #[inline(always)]
    fn declare(&mut self, declaration: PhraseId, xs: &[Variable]) -> Result<(), Halt> {
        self.recorder.log(Change::Declare, declaration, &Value::Null);
        xs.iter().try_for_each(|x| self.cell(x).map(|cell| cell.set(Value::Null)))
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
        &self.store
    }
}
