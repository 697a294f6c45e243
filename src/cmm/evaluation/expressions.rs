//! `γ ⊢ e ⇓ ⟨v, γ′⟩`

use super::rule_file::{Premise, Rule};
use super::{Conclusion, Evaluation};
use crate::cmm::syntax::{Connective, Exp, Expression, Increment, Variable};
use crate::derivation::recorder::{Recorder, by};
use crate::runtime::arithmetic::unit_for;
use crate::runtime::stop::{not_a, unassigned};
use crate::runtime::{Halt, Operator, Stop, Value};

impl<R: Recorder> Evaluation<'_, '_, R> {
    /// ```text
    /// ────────────── Integer
    /// γ ⊢ k ⇓ ⟨k, γ⟩
    ///
    /// ────────────── Double
    /// γ ⊢ z ⇓ ⟨z, γ⟩
    ///
    /// ────────────── Boolean
    /// γ ⊢ p ⇓ ⟨p, γ⟩
    ///
    /// ────────────── String  [only cmm-book]
    /// γ ⊢ w ⇓ ⟨w, γ⟩
    /// ```
    #[inline(always)]
    pub(super) fn literal(&mut self, v: &Value) -> Conclusion<Value> {
        match v {
            Value::Double(_) => by(Rule::Double, v.copy()),
            Value::Bool(_) => by(Rule::Boolean, v.copy()),
            Value::String(_) => by(Rule::String, v.copy()),
            _ => by(Rule::Integer, v.copy()),
        }
    }

    /// ```text
    /// γ(x) = v  [else "this variable has no value yet"]
    /// ────────────── Variable
    /// γ ⊢ x ⇓ ⟨v, γ⟩
    /// ```
    #[inline(always)]
    pub(super) fn variable(&mut self, x: &Variable) -> Conclusion<Value> {
        by(Rule::Variable, self.lookup(x, Rule::Variable)?)
    }

    /// ```text
    /// γ ⊢ e ⇓ ⟨v, γ′⟩
    /// v can replace γ′(x)  [quiet] [cannot fail: the program is well typed and has its casts]
    /// ─────────────────────────── Assign
    /// γ ⊢ x = e ⇓ ⟨v, γ′(x := v)⟩
    /// ```
    #[inline(always)]
    pub(super) fn assign(&mut self, [x, e]: &[Exp; 2]) -> Conclusion<Value> {
        let x = target(x)?;
        let v = self.evaluate_inlined(e)?;
        self.update(x, v.copy())?;
        by(Rule::Assign, v)
    }

    /// ```text
    /// γ(x) = v  [else "this variable has no value yet"]
    /// ──────────────────────────────── PreIncr
    /// γ ⊢ ++x ⇓ ⟨v + 1, γ(x := v + 1)⟩
    ///
    /// γ(x) = v  [else "this variable has no value yet"]
    /// ──────────────────────────────── PreDecr
    /// γ ⊢ --x ⇓ ⟨v - 1, γ(x := v - 1)⟩
    ///
    /// γ(x) = v  [else "this variable has no value yet"]
    /// ──────────────────────────── PostIncr
    /// γ ⊢ x++ ⇓ ⟨v, γ(x := v + 1)⟩
    ///
    /// γ(x) = v  [else "this variable has no value yet"]
    /// ──────────────────────────── PostDecr
    /// γ ⊢ x-- ⇓ ⟨v, γ(x := v - 1)⟩
    /// ```
    #[inline(always)]
    pub(super) fn increment(&mut self, increment: Increment, x: &Exp) -> Conclusion<Value> {
        let rule =
            [Rule::PreIncr, Rule::PreDecr, Rule::PostIncr, Rule::PostDecr][increment as usize];
        let x = target(x)?;
        let v = self.lookup(x, rule)?;
        let new = self
            .machine
            .apply(increment.operator(), v.copy(), unit_for(&v), || Premise::HasValue.of(rule))?;
        self.update(x, new.copy())?;
        match increment {
            Increment::PreIncr | Increment::PreDecr => by(rule, new),
            Increment::PostIncr | Increment::PostDecr => by(rule, v),
        }
    }

    /// ```text
    /// γ ⊢ e ⇓ ⟨v, γ′⟩
    /// ───────────────── Negate  [only cmm-book]
    /// γ ⊢ -e ⇓ ⟨-v, γ′⟩
    /// ```
    pub(super) fn negate(&mut self, e: &Exp) -> Conclusion<Value> {
        let v = self.evaluate(e)?;
        by(Rule::Negate, self.machine.negate(&v)?)
    }

    /// ```text
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ─────────────────────── Plus
    /// γ ⊢ a + b ⇓ ⟨u + v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ─────────────────────── Minus
    /// γ ⊢ a - b ⇓ ⟨u - v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ─────────────────────── Times
    /// γ ⊢ a * b ⇓ ⟨u * v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// v ≠ 0  [quiet] [else "division by zero"]
    /// ─────────────────────── Divide
    /// γ ⊢ a / b ⇓ ⟨u / v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ─────────────────────── Less
    /// γ ⊢ a < b ⇓ ⟨u < v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ─────────────────────── Greater
    /// γ ⊢ a > b ⇓ ⟨u > v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ───────────────────────── LessEq
    /// γ ⊢ a <= b ⇓ ⟨u <= v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ───────────────────────── GreaterEq
    /// γ ⊢ a >= b ⇓ ⟨u >= v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ───────────────────────── Equal
    /// γ ⊢ a == b ⇓ ⟨u == v, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨u, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨v, γ″⟩
    /// ───────────────────────── NotEqual
    /// γ ⊢ a != b ⇓ ⟨u != v, γ″⟩
    /// ```
    #[inline(always)]
    pub(super) fn binary(&mut self, operator: Operator, [a, b]: &[Exp; 2]) -> Conclusion<Value> {
        let u = self.evaluate(a)?;
        let v = self.evaluate(b)?;
        by(
            rule_of(operator),
            self.machine.apply(operator, u, v, || Premise::NotZero.of(Rule::Divide))?,
        )
    }

    /// ```text
    /// γ ⊢ a ⇓ ⟨true, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨p, γ″⟩
    /// ──────────────────── AndTrue
    /// γ ⊢ a && b ⇓ ⟨p, γ″⟩
    ///
    /// γ ⊢ a ⇓ ⟨false, γ′⟩
    /// ──────────────────────── AndFalse
    /// γ ⊢ a && b ⇓ ⟨false, γ′⟩
    ///
    /// γ ⊢ a ⇓ ⟨true, γ′⟩
    /// ─────────────────────── OrTrue
    /// γ ⊢ a || b ⇓ ⟨true, γ′⟩
    ///
    /// γ ⊢ a ⇓ ⟨false, γ′⟩
    /// γ′ ⊢ b ⇓ ⟨p, γ″⟩
    /// ──────────────────── OrFalse
    /// γ ⊢ a || b ⇓ ⟨p, γ″⟩
    /// ```
    #[inline(never)]
    pub(super) fn logical(
        &mut self,
        connective: Connective,
        [a, b]: &[Exp; 2],
    ) -> Conclusion<Value> {
        let (rule, p) = match (connective, self.evaluate_inlined(a)?.truth()?) {
            (Connective::And, true) => (Rule::AndTrue, self.evaluate_inlined(b)?.truth()?),
            (Connective::And, false) => (Rule::AndFalse, false),
            (Connective::Or, true) => (Rule::OrTrue, true),
            (Connective::Or, false) => (Rule::OrFalse, self.evaluate_inlined(b)?.truth()?),
        };
        by(rule, Value::bool(p))
    }

    /// ```text
    /// γ ⊢ e ⇓ ⟨m, γ′⟩
    /// ──────────────────────────────── Cast  [only cmm]
    /// γ ⊢ (double) e ⇓ ⟨double(m), γ′⟩
    /// ```
    pub(super) fn cast(&mut self, e: &Exp) -> Conclusion<Value> {
        let m = self.evaluate(e)?;
        by(Rule::Cast, Value::double(m.to_double().ok_or_else(|| not_a("an integer", &m))?))
    }

    /// `γ(x) = v`, a premise of `rule`.
    #[inline(always)]
    fn lookup(&mut self, x: &Variable, rule: Rule) -> Result<Value, Halt> {
        match self.cell(x)? {
            Value::Null => Err(unassigned(&x.name, Premise::HasValue.of(rule))),
            v => Ok(v.copy()),
        }
    }
}

#[inline(always)]
fn target(e: &Exp) -> Result<&Variable, Halt> {
    if let Expression::Variable(x) = &e.kind {
        Ok(x)
    } else {
        Err(Stop::stuck("only a variable can be changed"))
    }
}

#[inline(always)]
fn rule_of(operator: Operator) -> Rule {
    use Rule::*;
    [Plus, Minus, Times, Divide, Less, Greater, LessEq, GreaterEq, Equal, NotEqual]
        [operator as usize]
}
