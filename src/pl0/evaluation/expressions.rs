//! `ρ, σ ⊢ e ⇓ v`

use super::rule_file::{Premise, Rule};
use super::{Conclusion, Evaluation};
use crate::derivation::recorder::{Recorder, by};
use crate::pl0::syntax::{Entry, Exp, Identifier};
use crate::runtime::stop::{no_such, unassigned};
use crate::runtime::{Operator, Value};

impl<R: Recorder> Evaluation<'_, '_, R> {
    /// ```text
    /// ──────────── Number
    /// ρ, σ ⊢ k ⇓ k
    /// ```
    #[inline(always)]
    pub(super) fn number(&mut self, n: &Value) -> Conclusion<Value> {
        by(Rule::Number, n.copy())
    }

    /// ```text
    /// ρ(id) = v
    /// ───────────── Constant
    /// ρ, σ ⊢ id ⇓ v
    ///
    /// ρ(id) = loc(l, T)
    /// σ(l) = v  [else "this variable has no value yet"]
    /// ───────────────── Variable
    /// ρ, σ ⊢ id ⇓ v
    /// ```
    #[inline(always)]
    pub(super) fn identifier(&mut self, id: &Identifier) -> Conclusion<Value> {
        match id.entry {
            Entry::Var(_, slot) => match self.memory.at(slot) {
                Value::Null => Err(unassigned(&id.name, Premise::HasValue.of(Rule::Variable))),
                v => by(Rule::Variable, v.copy()),
            },
            Entry::Const(base, v) => by(Rule::Constant, base.value(v)),
            _ => Err(no_such("constant or variable", &id.name)),
        }
    }

    /// ```text
    /// ρ, σ ⊢ e ⇓ m
    /// ───────────────────── Negate
    /// ρ, σ ⊢ op(-_, e) ⇓ −m
    /// ```
    pub(super) fn negate(&mut self, e: &Exp) -> Conclusion<Value> {
        let n = self.evaluate(e)?;
        by(Rule::Negate, self.machine.negate(&n)?)
    }

    /// ```text
    /// ρ, σ ⊢ e₁ ⇓ v₁
    /// ρ, σ ⊢ e₂ ⇓ v₂
    /// apply(⊙, v₁, v₂) = v  [quiet]
    /// ────────────────────────── Binary
    /// ρ, σ ⊢ op(⊙, (e₁, e₂)) ⇓ v
    /// ```
    #[inline(always)]
    pub(super) fn binary(&mut self, operator: Operator, [e1, e2]: &[Exp; 2]) -> Conclusion<Value> {
        let v1 = self.evaluate(e1)?;
        let v2 = self.evaluate(e2)?;
        let v = self.machine.apply(operator, v1, v2, || Premise::IsDefined.of(Rule::Binary))?;
        by(Rule::Binary, v)
    }
}
