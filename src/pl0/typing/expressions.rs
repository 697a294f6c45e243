//! `syms ⊢ e : T`

use super::rule_file::{Premise, Rule};
use super::{Checker, Syms, errors};
use crate::pl0::notation::typing::HAS_TYPE;
use crate::pl0::notation::{scalar, typ};
use crate::pl0::syntax::{Base, Entry, Exp, Expression, Scalar, Type};
use crate::runtime::{Operator, Value};
use crate::source::diagnostic::PremiseRef;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Name, PhraseId, Span};
use crate::term::Term;

type Typing = (Rule, Option<Type>);

const INT: Option<Type> = Some(Type::Scalar(Scalar::INT));

impl Checker<'_> {
    /// The type of `e` before any coercion.
    pub(super) fn infer(&mut self, syms: &Syms, e: &mut Exp) -> Option<Type> {
        let (id, span) = (e.id, e.span);
        self.typing_step(syms, (id, &span), |this| match &mut e.kind {
            Expression::Number(n) => this.integer_value(n, span),
            Expression::Identifier(id) => {
                id.entry = syms.get(&id.name).unwrap_or_default();
                this.identifier(syms, &id.name)
            }
            Expression::Negate(operand) => {
                let found = this.infer(syms, operand);
                this.unary_negation(syms, operand, found)
            }
            Expression::Binary(operator, operands) => {
                this.binary_operator(syms, *operator, operands)
            }
        })
    }

    pub(super) fn typing_step(
        &mut self,
        syms: &Syms,
        (id, span): (PhraseId, &Span),
        rule: impl FnOnce(&mut Self) -> Typing,
    ) -> Option<Type> {
        self.builder.open();
        let (rule, t) = ensure_sufficient_stack(|| rule(self));
        let subjects = &self.terms.subjects;
        self.builder.close(rule, *span, || {
            HAS_TYPE.apply([syms.term(), subjects.term(id), t.map_or_else(Term::hole, typ)])
        });
        t
    }

    /// The premise `syms ⊢ e : wanted`.
    pub(super) fn expect(&mut self, syms: &Syms, e: &mut Exp, wanted: Scalar, premise: PremiseRef) {
        let found = self.infer(syms, e);
        self.coerce(syms, e, found, wanted, premise);
    }

    /// Leads from the last step, which gives `e` the type `found`, to the type `wanted`.
    pub(super) fn coerce(
        &mut self,
        syms: &Syms,
        e: &Exp,
        found: Option<Type>,
        wanted: Scalar,
        premise: PremiseRef,
    ) -> bool {
        let Some(found) = found else { return false };
        if found.scalar().base != wanted.base {
            let subjects = &self.terms.subjects;
            let error = errors::mismatch(e.span, wanted, found.scalar(), premise);
            self.builder.underivable(premise, error, e.span, || {
                HAS_TYPE.apply([syms.term(), subjects.term(e.id), scalar(wanted)])
            });
            return false;
        }
        let mut t = found;
        while let Some((rule, next)) =
            dereference(t).or_else(|| widen(t, wanted)).or_else(|| narrow(t, wanted))
        {
            let subjects = &self.terms.subjects;
            self.builder.conclude_from_last(rule, e.span, || {
                HAS_TYPE.apply([syms.term(), subjects.term(e.id), scalar(next)])
            });
            t = Type::Scalar(next);
        }
        true
    }

    /// ```text
    /// 0 ≤ n ≤ maxint
    /// ────────────── IntegerValue  [also 3.1]
    /// syms ⊢ n : int
    /// ```
    pub(super) fn integer_value(&mut self, n: &Value, span: Span) -> Typing {
        self.at_most_maxint(n, span, Premise::AtMostMaxint.of(Rule::IntegerValue));
        (Rule::IntegerValue, INT)
    }

    /// ```text
    /// syms(id) = ConstEntry(T, v)  [cannot fail: any other name is tried as a variable]
    /// ─────────────────────────── SymbolicConstant  [also 3.2]
    /// syms ⊢ id : T
    ///
    /// syms(id) = VarEntry(T)
    /// ────────────────────── VariableIdentifier  [also 3.3]
    /// syms ⊢ id : T
    /// ```
    pub(super) fn identifier(&mut self, syms: &Syms, id: &Name) -> Typing {
        let premise = Premise::IsVariable.of(Rule::VariableIdentifier);
        match self.declared(syms, id, premise) {
            Some(Entry::Const(base, _)) => {
                (Rule::SymbolicConstant, Some(Type::Scalar(Scalar::whole(base))))
            }
            Some(Entry::Var(t, _)) => (Rule::VariableIdentifier, Some(Type::Ref(t))),
            entry => (
                Rule::VariableIdentifier,
                entry.and_then(|entry| {
                    self.wrong_kind(id, entry, "a constant or a variable", premise)
                }),
            ),
        }
    }

    /// ```text
    /// syms ⊢ e : int
    /// ────────────────────── UnaryNegation  [also 3.4]
    /// syms ⊢ op(-_, e) : int
    /// ```
    pub(super) fn unary_negation(&mut self, syms: &Syms, e: &Exp, found: Option<Type>) -> Typing {
        self.coerce(syms, e, found, Scalar::INT, Premise::IsInt.of(Rule::UnaryNegation));
        (Rule::UnaryNegation, INT)
    }

    /// ```text
    /// syms ⊢ e₁ : T₁
    /// syms ⊢ e₂ : T₂
    /// ⊙ : T₁ × T₂ → T₃
    /// ─────────────────────────── BinaryOperator  [also 3.5]
    /// syms ⊢ op(⊙, (e₁, e₂)) : T₃
    /// ```
    fn binary_operator(
        &mut self,
        syms: &Syms,
        operator: Operator,
        [e1, e2]: &mut [Exp; 2],
    ) -> Typing {
        let rule = Rule::BinaryOperator;
        let t1 = self.operand(syms, e1, Premise::LeftOperand.of(rule));
        let t2 = self.operand(syms, e2, Premise::RightOperand.of(rule));
        let takes = match operator.is_equality() {
            true => t1.zip(t2).is_none_or(|(t1, t2)| t1 == t2),
            false => ![t1, t2].contains(&Some(Base::Boolean)),
        };
        if !takes {
            self.builder.reject(
                Premise::OperatorApplies.of(rule),
                errors::operands(operator, [(e1.span, t1), (e2.span, t2)]),
            );
        }
        let t3 = if operator.is_arithmetic() { Scalar::INT } else { Scalar::BOOLEAN };
        (rule, Some(Type::Scalar(t3)))
    }

    /// The premise `syms ⊢ e : T`, where `T` is the base type that `e` coerces to.
    pub(super) fn operand(
        &mut self,
        syms: &Syms,
        e: &mut Exp,
        premise: PremiseRef,
    ) -> Option<Base> {
        let found = self.infer(syms, e);
        let base = found?.scalar().base;
        self.coerce(syms, e, found, Scalar::whole(base), premise);
        Some(base)
    }

    /// `0 ≤ n ≤ maxint`
    pub(super) fn at_most_maxint(
        &mut self,
        n: &Value,
        span: Span,
        premise: PremiseRef,
    ) -> Option<i32> {
        let small = if let Value::Int(n) = n { i32::try_from(*n).ok() } else { None };
        if small.is_none() {
            self.builder.reject(premise, errors::past_maxint(n, span));
        }
        small
    }

    /// `id ∈ dom(syms)`
    pub(super) fn declared(
        &mut self,
        syms: &Syms,
        id: &Name,
        premise: PremiseRef,
    ) -> Option<Entry> {
        let entry = syms.get(id);
        if entry.is_none() {
            self.builder.reject_undeclared(premise, id, syms.entries.names(), |known| {
                errors::undeclared(id, known)
            });
        }
        entry
    }

    /// Fails `premise`, which wants `id` to be `wanted`.
    pub(super) fn wrong_kind<T>(
        &mut self,
        id: &Name,
        entry: Entry,
        wanted: &str,
        premise: PremiseRef,
    ) -> Option<T> {
        match entry {
            Entry::Unknown => self.builder.fail(premise),
            _ => self.builder.reject(premise, errors::wrong_kind(id, entry, wanted)),
        }
        None
    }
}

/// ```text
/// syms ⊢ e : ref(T)  [cannot fail: it is applied only to a reference]
/// ───────────────── Dereference  [also 3.6]
/// syms ⊢ e : T
/// ```
fn dereference(t: Type) -> Option<(Rule, Scalar)> {
    if let Type::Ref(t) = t { Some((Rule::Dereference, t)) } else { None }
}

/// ```text
/// syms ⊢ e : subrange(T, i, j)  [cannot fail: it is applied only to a subrange]
/// ──────────────────────────── WidenSubrange  [also 3.7]
/// syms ⊢ e : T
/// ```
fn widen(t: Type, wanted: Scalar) -> Option<(Rule, Scalar)> {
    let t = t.scalar();
    (t != wanted && t.bounds.is_some()).then_some((Rule::WidenSubrange, Scalar::whole(t.base)))
}

/// ```text
/// syms ⊢ e : T
/// i ≤ j  [cannot fail: SubrangeType admits no other bounds]
/// T ∈ {int, boolean}  [cannot fail: SubrangeType admits no other base]
/// ──────────────────────────── NarrowSubrange  [also 3.8]
/// syms ⊢ e : subrange(T, i, j)
/// ```
fn narrow(t: Type, wanted: Scalar) -> Option<(Rule, Scalar)> {
    (t.scalar() != wanted).then_some((Rule::NarrowSubrange, wanted))
}
