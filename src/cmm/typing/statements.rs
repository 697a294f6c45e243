//! `Γ ⊢ s₁ … sₙ valid`

use std::slice;

use super::rule_file::{Premise, Rule};
use super::{Checker, Context, errors};
use crate::cmm::notation::SequenceKind;
use crate::cmm::notation::typing::VALID;
use crate::cmm::syntax::{Exp, Statement, Stm, Type, Variable};
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{PhraseId, Span};
use crate::term::Term;

impl Checker<'_> {
    /// Statements, Decls, Init and Block have the rest of the sequence as their last premise.
    /// This loop derives it for them, so that a long sequence needs no stack. It leaves the
    /// declarations of `ss` in `gamma`.
    pub(super) fn sequence(
        &mut self,
        gamma: &mut Context,
        mut ss: &mut [Stm],
        mut before: PhraseId,
    ) {
        let mut open = Vec::new();
        loop {
            self.builder.open();
            let subject = SequenceKind::of(ss, before);
            let context = self.builder.is_recording().then(|| gamma.term());
            let rule = ensure_sufficient_stack(|| self.first_statement(gamma, ss));
            open.extend(context.map(|context| (rule, context, subject)));
            match ss.split_first_mut() {
                Some((first, rest))
                    if matches!(
                        rule,
                        Rule::Statements | Rule::Decls | Rule::Init | Rule::Block
                    ) =>
                {
                    (before, ss) = (first.id, rest)
                }
                _ => break,
            }
        }
        for (rule, context, (sequence_kind, id)) in open.into_iter().rev() {
            let subject: Term = self.terms.sequence_term(sequence_kind, id);
            self.builder.close(rule, self.terms.sequence_span(sequence_kind, id), || {
                VALID.apply([context, subject])
            });
        }
    }

    fn first_statement(&mut self, gamma: &mut Context, ss: &mut [Stm]) -> Rule {
        let [s, rest @ ..] = ss else { return self.empty() };
        match &mut s.kind {
            Statement::Decls(t, xs) => self.decls(gamma, *t, xs),
            Statement::Init(t, init) => self.init(gamma, *t, &mut init.0, &mut init.1),
            Statement::Block(inner) => self.block(gamma, inner, s.id),
            _ if !rest.is_empty() => self.statements(gamma, s),
            Statement::Exp(e) => self.exp(gamma, e),
            Statement::Return(e) => self.return_value(gamma, e),
            Statement::ReturnVoid => self.return_void(gamma, s.span),
            Statement::While(e, body) => self.iteration(gamma, e, body),
            Statement::If(e, branches) => self.conditional(gamma, e, branches),
        }
    }

    /// `Γ ⊢ s valid`, where `s` is no declaration.
    fn statement(&mut self, gamma: &mut Context, s: &mut Stm) {
        let id = s.id;
        self.sequence(gamma, slice::from_mut(s), id);
    }

    /// ```text
    /// ─────────── Empty
    /// Γ ⊢ ε valid
    /// ```
    fn empty(&mut self) -> Rule {
        Rule::Empty
    }

    /// ```text
    /// Γ ⊢ s valid
    /// Γ ⊢ r valid
    /// ───────────── Statements
    /// Γ ⊢ s r valid
    /// ```
    fn statements(&mut self, gamma: &mut Context, s: &mut Stm) -> Rule {
        self.statement(gamma, s);
        Rule::Statements
    }

    /// ```text
    /// x₁, …, xₙ new in Γ
    /// t ≠ void  [quiet]
    /// Γ[x₁ : t, …, xₙ : t] ⊢ r valid
    /// ────────────────────────────── Decls
    /// Γ ⊢ t x₁, …, xₙ; r valid
    /// ```
    fn decls(&mut self, gamma: &mut Context, t: Type, xs: &mut [Variable]) -> Rule {
        let conditions = [Premise::NewVariables, Premise::NotVoid];
        self.declare(gamma, xs.iter_mut().map(|x| (t, x)), Rule::Decls, conditions);
        Rule::Decls
    }

    /// ```text
    /// x new in Γ
    /// t ≠ void  [quiet]
    /// Γ[x : t] ⊢ e : t
    /// Γ[x : t] ⊢ r valid
    /// ──────────────────── Init
    /// Γ ⊢ t x = e; r valid
    /// ```
    fn init(&mut self, gamma: &mut Context, t: Type, x: &mut Variable, e: &mut Exp) -> Rule {
        let conditions = [Premise::NewVariable, Premise::NotVoid];
        self.declare(gamma, [(t, x)].into_iter(), Rule::Init, conditions);
        self.expect(
            gamma,
            e,
            Some(t).filter(|&t| t != Type::Void),
            Premise::InitialiserFits.of(Rule::Init),
        );
        Rule::Init
    }

    /// ```text
    /// Γ.{} ⊢ r₁ valid
    /// Γ ⊢ r₂ valid
    /// ─────────────────── Block
    /// Γ ⊢ { r₁ } r₂ valid
    /// ```
    fn block(&mut self, gamma: &Context, ss: &mut [Stm], id: PhraseId) -> Rule {
        self.sequence(&mut gamma.pushed(), ss, id);
        Rule::Block
    }

    /// ```text
    /// Γ ⊢ e : t
    /// ──────────── Exp
    /// Γ ⊢ e; valid
    /// ```
    fn exp(&mut self, gamma: &Context, e: &mut Exp) -> Rule {
        self.infer(gamma, e);
        Rule::Exp
    }

    /// ```text
    /// Γ(return) = t  [cannot fail: Function puts it into every context]
    /// Γ ⊢ e : t
    /// ─────────────────── Return
    /// Γ ⊢ return e; valid
    /// ```
    fn return_value(&mut self, gamma: &Context, e: &mut Exp) -> Rule {
        self.expect(gamma, e, Some(gamma.returns), Premise::ValueFits.of(Rule::Return));
        Rule::Return
    }

    /// ```text
    /// Γ(return) = void
    /// ───────────────── ReturnVoid  [only cmm-book]
    /// Γ ⊢ return; valid
    /// ```
    fn return_void(&mut self, gamma: &Context, span: Span) -> Rule {
        if gamma.returns != Type::Void {
            self.builder.reject(
                Premise::ReturnsVoid.of(Rule::ReturnVoid),
                errors::no_value(span, gamma.returns),
            );
        }
        Rule::ReturnVoid
    }

    /// ```text
    /// Γ ⊢ e : bool
    /// Γ ⊢ body valid
    /// ──────────────────────── While
    /// Γ ⊢ while (e) body valid
    /// ```
    fn iteration(&mut self, gamma: &mut Context, e: &mut Exp, s: &mut Stm) -> Rule {
        self.expect(gamma, e, Some(Type::Bool), Premise::IsBool.of(Rule::While));
        self.statement(gamma, s);
        Rule::While
    }

    /// ```text
    /// Γ ⊢ e : bool
    /// Γ ⊢ body₁ valid
    /// Γ ⊢ body₂ valid
    /// ───────────────────────────────── If
    /// Γ ⊢ if (e) body₁ else body₂ valid
    /// ```
    fn conditional(&mut self, gamma: &mut Context, e: &mut Exp, [s1, s2]: &mut [Stm; 2]) -> Rule {
        self.expect(gamma, e, Some(Type::Bool), Premise::IsBool.of(Rule::If));
        self.statement(gamma, s1);
        self.statement(gamma, s2);
        Rule::If
    }
}
