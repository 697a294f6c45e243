//! `ρ, σ ⊢ s ⇓ σ′`

use super::rule_file::{Premise, Rule};
use super::{Conclusion, Evaluation, Outcome};
use crate::derivation::recorder::{Recorder, by};
use crate::pl0::syntax::{Base, Block, Entry, Exp, Expression, Identifier, Scalar, Stm};
use crate::runtime::stop::{Error, no_such, not_a};
use crate::runtime::{Halt, Stop, Value};
use crate::source::Name;
use crate::source::diagnostic::PremiseRef;

impl<R: Recorder> Evaluation<'_, '_, R> {
    /// ```text
    /// ρ, σ ⊢ e ⇓ v
    /// ρ(id) = loc(l, T)
    /// v ∈ T  [else "this value lies outside the variable's type"]
    /// ────────────────────────────────── Assign
    /// ρ, σ ⊢ assign(id, e) ⇓ σ ⊕ {l ↦ v}
    /// ```
    #[inline(always)]
    pub(super) fn assign(&mut self, [lv, e]: &[Exp; 2]) -> Conclusion<Outcome> {
        let v = self.evaluate(e)?;
        let (id, l, t) = self.variable(lv)?;
        let v = lies_in(v, t, id, || Premise::ValueInRange.of(Rule::Assign))?;
        self.store_at(l, v);
        by(Rule::Assign, Outcome::Done)
    }

    /// ```text
    /// ρ(id) = loc(l, T)
    /// input(m)
    /// m ∈ T  [else "the input lies outside the variable's type"]
    /// σ′ = σ ⊕ {l ↦ m}  [quiet]
    /// σ′(l) = m  [quiet]
    /// ──────────────────── Read
    /// ρ, σ ⊢ read(id) ⇓ σ′
    /// ```
    #[inline(never)]
    pub(super) fn read(&mut self, lv: &Exp) -> Conclusion<Outcome> {
        let (id, l, t) = self.variable(lv)?;
        let n = self.machine.read_integer(Premise::Input.of(Rule::Read))?;
        let n = lies_in(n, t, id, || Premise::InputInRange.of(Rule::Read))?;
        self.store_at(l, n);
        by(Rule::Read, Outcome::Done)
    }

    /// ```text
    /// ρ, σ ⊢ e ⇓ m
    /// output(m)
    /// ─────────────────── Write
    /// ρ, σ ⊢ write(e) ⇓ σ
    /// ```
    #[inline(never)]
    pub(super) fn write(&mut self, e: &Exp) -> Conclusion<Outcome> {
        let n = self.evaluate(e)?.require(Value::is_integer, "an integer")?;
        self.machine.write(&n)?;
        by(Rule::Write, Outcome::Done)
    }

    /// ```text
    /// ρ, σ ⊢ e ⇓ true
    /// ρ, σ ⊢ s₁ ⇓ σ′
    /// ───────────────────────── IfTrue
    /// ρ, σ ⊢ if(e, s₁, s₂) ⇓ σ′
    ///
    /// ρ, σ ⊢ e ⇓ false
    /// ρ, σ ⊢ s₂ ⇓ σ′
    /// ───────────────────────── IfFalse
    /// ρ, σ ⊢ if(e, s₁, s₂) ⇓ σ′
    /// ```
    #[inline(always)]
    pub(super) fn conditional(&mut self, e: &Exp, [s1, s2]: &[Stm; 2]) -> Conclusion<Outcome> {
        if self.evaluate(e)?.truth()? {
            self.execute(s1)?;
            by(Rule::IfTrue, Outcome::Done)
        } else {
            self.execute(s2)?;
            by(Rule::IfFalse, Outcome::Done)
        }
    }

    /// ```text
    /// ρ, σ ⊢ e ⇓ true
    /// ρ, σ ⊢ s ⇓ σ′
    /// ρ, σ′ ⊢ while(e, s) ⇓ σ″
    /// ──────────────────────── WhileTrue
    /// ρ, σ ⊢ while(e, s) ⇓ σ″
    ///
    /// ρ, σ ⊢ e ⇓ false
    /// ────────────────────── WhileFalse
    /// ρ, σ ⊢ while(e, s) ⇓ σ
    /// ```
    ///
    /// The dispatcher derives the last premise of WhileTrue, so that a loop needs no stack.
    #[inline(always)]
    pub(super) fn iteration(&mut self, e: &Exp, s: &Stm) -> Conclusion<Outcome> {
        if self.evaluate(e)?.truth()? {
            self.execute(s)?;
            by(Rule::WhileTrue, Outcome::Again)
        } else {
            by(Rule::WhileFalse, Outcome::Done)
        }
    }

    /// ```text
    /// ∀ i ∈ 1..n • ρ, σᵢ₋₁ ⊢ sᵢ ⇓ σᵢ
    /// ────────────────────────────── List
    /// ρ, σ₀ ⊢ list([s₁, …, sₙ]) ⇓ σₙ
    /// ```
    #[inline(always)]
    pub(super) fn list(&mut self, ss: &[Stm]) -> Conclusion<Outcome> {
        for s in ss {
            self.execute(s)?;
        }
        by(Rule::List, Outcome::Done)
    }

    /// ```text
    /// ρ(id) = proc(b)
    /// ρ ↾ id, σ ⊢ b ⇓ σ′
    /// ──────────────────── Call
    /// ρ, σ ⊢ call(id) ⇓ σ′
    /// ```
    #[inline(always)]
    pub(super) fn call(&mut self, call: &Stm, id: &Identifier) -> Conclusion<Outcome> {
        let b = self.procedure(id)?;
        self.execute_body(call, b)?;
        by(Rule::Call, Outcome::Done)
    }

    /// ```text
    /// F ∈ frames(es, σ)  [quiet] [cannot fail: each variable gets a location that is not in use]
    /// ρ.F, σ ⊕ nulls(F) ⊢ s ⇓ σ′
    /// ───────────────────────────────────── Block
    /// ρ, σ ⊢ blk(es, s) ⇓ σ′ ∖ locations(F)
    /// ```
    #[inline(always)]
    pub(super) fn block(&mut self, b: &Block) -> Conclusion<()> {
        let hidden = self.enter(b);
        self.execute(&b.kind.s)?;
        self.leave(b, hidden);
        by(Rule::Block, ())
    }

    /// ```text
    /// predefined, {} ⊢ b ⇓ σ
    /// ────────────────────── Program
    /// ⊢ b ⇓ σ
    /// ```
    pub(super) fn program(&mut self, b: &Block) -> Conclusion<Value> {
        self.execute_block(b)?;
        by(Rule::Program, Value::Null)
    }
}

impl<'p, R: Recorder> Evaluation<'p, '_, R> {
    /// `ρ(id) = loc(l, T)`
    #[inline(always)]
    fn variable<'e>(&self, lv: &'e Exp) -> Result<(&'e Name, usize, &'e Scalar), Halt> {
        match &lv.kind {
            Expression::Identifier(Identifier { name, entry: Entry::Var(t, slot) }) => {
                Ok((name, self.memory.location(*slot), t))
            }
            Expression::Identifier(id) => Err(no_such("variable", &id.name)),
            _ => Err(Stop::stuck("only a variable can be assigned")),
        }
    }

    /// `ρ(id) = proc(b)`
    #[inline(always)]
    fn procedure(&self, id: &Identifier) -> Result<&'p Block, Halt> {
        let block = match id.entry {
            Entry::Proc(procedure) => {
                self.procedures.get(procedure.number as usize).copied().flatten()
            }
            _ => None,
        };
        block.ok_or_else(|| no_such("procedure", &id.name))
    }
}

/// `v ∈ T`
#[inline(always)]
fn lies_in(
    v: Value,
    t: &Scalar,
    id: &Name,
    premise: impl FnOnce() -> PremiseRef,
) -> Result<Value, Halt> {
    match (&v, t) {
        (Value::Int(_), Scalar { base: Base::Int, bounds: None }) => Ok(v),
        _ => lies_in_range(v, t, id, premise()),
    }
}

#[inline(never)]
fn lies_in_range(v: Value, t: &Scalar, id: &Name, premise: PremiseRef) -> Result<Value, Halt> {
    match t.contains(&v) {
        Some(true) => Ok(v),
        Some(false) => {
            let (variable, range) = (id.text.to_string(), t.to_string());
            Err(Stop::error(Error::OutOfRange { value: v, variable, range }, premise))
        }
        None => Err(not_a(if t.base == Base::Int { "an integer" } else { "a boolean" }, &v)),
    }
}
