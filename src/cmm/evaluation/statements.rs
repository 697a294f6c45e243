//! `γ ⊢ s₁ … sₙ ⇓ o`

use std::slice;

use super::rule_file::Rule;
use super::{Conclusion, Evaluation, Outcome};
use crate::cmm::syntax::{Exp, Stm, Variable};
use crate::derivation::recorder::{Recorder, by};
use crate::runtime::Value;
use crate::source::PhraseId;

impl<R: Recorder> Evaluation<'_, '_, R> {
    /// ```text
    /// ───────── Empty
    /// γ ⊢ ε ⇓ γ
    /// ```
    #[inline(always)]
    pub(super) fn empty(&mut self) -> Conclusion<Outcome> {
        by(Rule::Empty, Outcome::Normal)
    }

    /// ```text
    /// γ ⊢ s ⇓ γ′
    /// γ′ ⊢ r ⇓ o
    /// ─────────── Statements
    /// γ ⊢ s r ⇓ o
    ///
    /// γ ⊢ s ⇓ ⟨return v, γ′⟩
    /// ──────────────────────── StatementsReturn
    /// γ ⊢ s r ⇓ ⟨return v, γ′⟩
    /// ```
    #[inline(always)]
    pub(super) fn statements(&mut self, s: &Stm) -> Conclusion<Outcome> {
        match self.execute(s)? {
            Outcome::Return => by(Rule::StatementsReturn, Outcome::Return),
            _ => by(Rule::Statements, Outcome::AsTheRest),
        }
    }

    /// ```text
    /// γ[x₁ := null, …, xₙ := null] ⊢ r ⇓ o
    /// ∀ i ∈ 1..n • final(o, xᵢ) : t  [quiet] [cannot fail: the program is well typed and has its casts]
    /// ──────────────────────────────────── Decls
    /// γ ⊢ t x₁, …, xₙ; r ⇓ o
    /// ```
    #[inline(always)]
    pub(super) fn decls(&mut self, declaration: PhraseId, xs: &[Variable]) -> Conclusion<Outcome> {
        self.declare(declaration, xs)?;
        by(Rule::Decls, Outcome::AsTheRest)
    }

    /// ```text
    /// γ[x := null] ⊢ e ⇓ ⟨v, γ′⟩
    /// γ′(x := v) ⊢ r ⇓ o
    /// v : t  [quiet] [cannot fail: the program is well typed and has its casts]
    /// ────────────────────────── Init
    /// γ ⊢ t x = e; r ⇓ o
    /// ```
    #[inline(always)]
    pub(super) fn init(
        &mut self,
        declaration: PhraseId,
        x: &Variable,
        e: &Exp,
    ) -> Conclusion<Outcome> {
        self.declare(declaration, slice::from_ref(x))?;
        let v = self.evaluate_inlined(e)?;
        self.update(x, v)?;
        by(Rule::Init, Outcome::AsTheRest)
    }

    /// ```text
    /// γ.{} ⊢ r₁ ⇓ γ′.B
    /// γ′ ⊢ r₂ ⇓ o
    /// ───────────────── Block
    /// γ ⊢ { r₁ } r₂ ⇓ o
    ///
    /// γ.{} ⊢ r₁ ⇓ ⟨return v, γ′.B⟩
    /// ────────────────────────────── BlockReturn
    /// γ ⊢ { r₁ } r₂ ⇓ ⟨return v, γ′⟩
    /// ```
    #[inline(always)]
    pub(super) fn block(&mut self, ss: &[Stm], block: PhraseId) -> Conclusion<Outcome> {
        match self.execute_in_new_block(ss, block)? {
            Outcome::Return => by(Rule::BlockReturn, Outcome::Return),
            _ => by(Rule::Block, Outcome::AsTheRest),
        }
    }

    /// ```text
    /// γ ⊢ e ⇓ ⟨v, γ′⟩
    /// ─────────────── Exp
    /// γ ⊢ e; ⇓ γ′
    /// ```
    #[inline(always)]
    pub(super) fn exp(&mut self, e: &Exp) -> Conclusion<Outcome> {
        self.evaluate(e)?.discard();
        by(Rule::Exp, Outcome::Normal)
    }

    /// ```text
    /// γ ⊢ e ⇓ ⟨v, γ′⟩
    /// ────────────────────────────── Return
    /// γ ⊢ return e; ⇓ ⟨return v, γ′⟩
    /// ```
    #[inline(always)]
    pub(super) fn return_value(&mut self, e: &Exp) -> Conclusion<Outcome> {
        let v = self.evaluate_inlined(e)?;
        self.returned.set(v);
        by(Rule::Return, Outcome::Return)
    }

    /// ```text
    /// ────────────────────────────── ReturnVoid  [only cmm-book]
    /// γ ⊢ return; ⇓ ⟨return void, γ⟩
    /// ```
    #[inline(always)]
    pub(super) fn return_void(&mut self) -> Conclusion<Outcome> {
        self.returned = Value::Void;
        by(Rule::ReturnVoid, Outcome::Return)
    }

    /// ```text
    /// γ ⊢ e ⇓ ⟨true, γ′⟩
    /// γ′ ⊢ body ⇓ γ″
    /// γ″ ⊢ while (e) body ⇓ o
    /// ─────────────────────── WhileTrue
    /// γ ⊢ while (e) body ⇓ o
    ///
    /// γ ⊢ e ⇓ ⟨true, γ′⟩
    /// γ′ ⊢ body ⇓ ⟨return v, γ″⟩
    /// ─────────────────────────────────── WhileReturn
    /// γ ⊢ while (e) body ⇓ ⟨return v, γ″⟩
    ///
    /// γ ⊢ e ⇓ ⟨false, γ′⟩
    /// ─────────────────────── WhileFalse
    /// γ ⊢ while (e) body ⇓ γ′
    /// ```
    #[inline(always)]
    pub(super) fn iteration(&mut self, e: &Exp, s: &Stm) -> Conclusion<Outcome> {
        if !self.evaluate_inlined(e)?.truth()? {
            return by(Rule::WhileFalse, Outcome::Normal);
        }
        match self.execute(s)? {
            Outcome::Return => by(Rule::WhileReturn, Outcome::Return),
            _ => by(Rule::WhileTrue, Outcome::AsTheLoop),
        }
    }

    /// ```text
    /// γ ⊢ e ⇓ ⟨true, γ′⟩
    /// γ′ ⊢ body₁ ⇓ o
    /// ─────────────────────────────── IfTrue
    /// γ ⊢ if (e) body₁ else body₂ ⇓ o
    ///
    /// γ ⊢ e ⇓ ⟨false, γ′⟩
    /// γ′ ⊢ body₂ ⇓ o
    /// ─────────────────────────────── IfFalse
    /// γ ⊢ if (e) body₁ else body₂ ⇓ o
    /// ```
    #[inline(always)]
    pub(super) fn conditional(&mut self, e: &Exp, [s1, s2]: &[Stm; 2]) -> Conclusion<Outcome> {
        match self.evaluate_inlined(e)?.truth()? {
            true => by(Rule::IfTrue, self.execute(s1)?),
            false => by(Rule::IfFalse, self.execute(s2)?),
        }
    }
}
