//! `syms ⊢ c →ᵉ v`, `syms ⊢ typeof(t) = T`, `syms ⊢ WFDeclaration(d)` and `entry(syms, d)`

use super::rule_file::{Premise, Rule};
use super::siblings::Place;
use super::{Checker, Syms, errors};
use crate::derivation::builder::StepId;
use crate::pl0::notation::typing::{ENTRY, HAS_VALUE, TYPEOF, WF_DECLARATION};
use crate::pl0::notation::{self, scalar};
use crate::pl0::syntax::{
    Base, Block, Declaration, Declared, Entry, Exp, Expression, Scalar, Type, TypeExp,
};
use crate::runtime::Value;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Name, Span};
use crate::term::Term;

/// Both judgments about a constant. A negation needs both of its operand, so deriving them apart
/// would cost the square of its depth.
#[derive(Clone, Copy)]
struct Constant {
    v: Option<i32>,
    evaluation: StepId,
    t: Option<Type>,
    typing: StepId,
}

impl Checker<'_> {
    fn constant(&mut self, syms: &Syms, c: &Exp) -> Constant {
        let operand = if let Expression::Negate(inner) = &c.kind {
            Some((ensure_sufficient_stack(|| self.constant(syms, inner)), &**inner))
        } else {
            None
        };

        self.builder.open();
        let (rule, v) = match (&c.kind, operand) {
            (Expression::Number(n), _) => self.integer_constant(n, c.span),
            (Expression::Identifier(id), _) => self.constant_identifier(syms, &id.name),
            (_, Some((operand, inner))) => self.negated_constant(syms, operand, inner),
            _ => (Rule::NegatedConstant, None),
        };
        let subject = &self.terms.subjects;
        self.builder.close(rule, c.span, || {
            HAS_VALUE.apply([
                syms.term(),
                subject.term(c.id),
                v.map_or_else(Term::hole, |v| Term::int(v.into())),
            ])
        });
        let evaluation = self.builder.pop_step();

        let t = self.typing_step(syms, c.place(), |this| match (&c.kind, operand) {
            (Expression::Number(n), _) => this.integer_value(n, c.span),
            (Expression::Identifier(id), _) => this.identifier(syms, &id.name),
            (_, Some((operand, inner))) => {
                this.builder.push_step(operand.typing);
                let (rule, t) = this.unary_negation(syms, inner, operand.t);
                (rule, t.filter(|_| operand.t.is_some()))
            }
            _ => (Rule::UnaryNegation, None),
        });
        Constant { v, evaluation, t: t.filter(|_| v.is_some()), typing: self.builder.pop_step() }
    }

    /// The premise `syms ⊢ c →ᵉ v`.
    fn value_of(&mut self, c: Constant) -> Option<i32> {
        self.builder.push_step(c.evaluation);
        c.v
    }

    /// The premise `syms ⊢ c : T`.
    fn type_of(&mut self, c: Constant) -> Option<Base> {
        self.builder.push_step(c.typing);
        c.t.map(|t| t.scalar().base)
    }

    /// ```text
    /// 0 ≤ n ≤ maxint
    /// ────────────── IntegerConstant  [also 5.1]
    /// syms ⊢ n →ᵉ n
    /// ```
    fn integer_constant(&mut self, n: &Value, span: Span) -> (Rule, Option<i32>) {
        (
            Rule::IntegerConstant,
            self.at_most_maxint(n, span, Premise::AtMostMaxint.of(Rule::IntegerConstant)),
        )
    }

    /// ```text
    /// id ∈ dom(syms)
    /// syms(id) = ConstEntry(T, v)
    /// ─────────────────────────── ConstantIdentifier  [also 5.2]
    /// syms ⊢ id →ᵉ v
    /// ```
    fn constant_identifier(&mut self, syms: &Syms, id: &Name) -> (Rule, Option<i32>) {
        let rule = Rule::ConstantIdentifier;
        let v =
            self.declared(syms, id, Premise::IsDeclared.of(rule)).and_then(|entry| match entry {
                Entry::Const(_, v) => Some(v),
                _ => self.wrong_kind(id, entry, "a constant", Premise::IsConstant.of(rule)),
            });
        (rule, v)
    }

    /// ```text
    /// syms ⊢ c : int
    /// syms ⊢ c →ᵉ v
    /// ────────────────────── NegatedConstant  [also 5.3]
    /// syms ⊢ op(-_, c) →ᵉ −v
    /// ```
    fn negated_constant(&mut self, syms: &Syms, c: Constant, phrase: &Exp) -> (Rule, Option<i32>) {
        self.builder.push_step(c.typing);
        let is_int = self.coerce(
            syms,
            phrase,
            c.t,
            Scalar::INT,
            Premise::ConstantIsInt.of(Rule::NegatedConstant),
        );
        let v = self.value_of(c);
        (Rule::NegatedConstant, v.filter(|_| is_int).map(|v| -v))
    }

    /// `syms ⊢ typeof(t) = T`
    fn type_denoted(&mut self, syms: &Syms, t: &TypeExp) -> Option<Scalar> {
        self.builder.open();
        let (rule, denoted) = match t {
            TypeExp::Identifier(id) => self.type_identifier(syms, id),
            TypeExp::Subrange(bounds, span) => self.subrange_type(syms, bounds, *span),
        };
        let terms = &mut self.terms;
        self.builder.close(rule, t.span(), || {
            TYPEOF.apply([syms.term(), terms.type_exp(t), denoted.map_or_else(Term::hole, scalar)])
        });
        denoted
    }

    /// ```text
    /// id ∈ dom(syms)
    /// syms(id) = TypeEntry(T)
    /// ─────────────────────── TypeIdentifier  [also 5.4]
    /// syms ⊢ typeof(id) = T
    /// ```
    fn type_identifier(&mut self, syms: &Syms, id: &Name) -> (Rule, Option<Scalar>) {
        let rule = Rule::TypeIdentifier;
        let t =
            self.declared(syms, id, Premise::IsDeclared.of(rule)).and_then(|entry| match entry {
                Entry::Type(t) => Some(t),
                _ => self.wrong_kind(id, entry, "a type", Premise::IsType.of(rule)),
            });
        (rule, t)
    }

    /// ```text
    /// syms ⊢ c₀ : T
    /// syms ⊢ c₀ →ᵉ v₀
    /// syms ⊢ c₁ : T
    /// syms ⊢ c₁ →ᵉ v₁
    /// v₀ ≤ v₁
    /// T ∈ {int, boolean}  [cannot fail: a constant has no other type]
    /// ───────────────────────────────────────────── SubrangeType  [also 5.5]
    /// syms ⊢ typeof([c₀..c₁]) = subrange(T, v₀, v₁)
    /// ```
    fn subrange_type(
        &mut self,
        syms: &Syms,
        bounds: &[Exp; 2],
        span: Span,
    ) -> (Rule, Option<Scalar>) {
        let rule = Rule::SubrangeType;
        let [c0, c1] = bounds.each_ref().map(|c| self.constant(syms, c));
        let base = self.type_of(c0);
        let v0 = self.value_of(c0);
        self.type_of(c1);
        let agrees = base.is_some_and(|base| {
            self.coerce(
                syms,
                &bounds[1],
                c1.t,
                Scalar::whole(base),
                Premise::UpperBoundAgrees.of(rule),
            )
        });
        let v1 = self.value_of(c1);
        let Some((base, (v0, v1))) = base.zip(v0.zip(v1)).filter(|_| agrees) else {
            return (rule, None);
        };
        if v0 > v1 {
            self.builder.reject(
                Premise::BoundsInOrder.of(rule),
                errors::empty_subrange(span, base.value(v0), base.value(v1)),
            );
            return (rule, None);
        }
        (rule, Some(Scalar { base, bounds: Some((v0, v1)) }))
    }

    /// `syms ⊢ WFDeclaration(d)`
    pub(super) fn declaration(&mut self, syms: &Syms, declared: &mut Declared, d: Term) {
        self.builder.open();
        let rule = match &mut declared.d {
            Declaration::Const(c) => self.constant_declaration(syms, c),
            Declaration::Type(t) => self.type_declaration(syms, t),
            Declaration::Var(t) => self.variable_declaration(syms, t),
            Declaration::Proc(block) => self.procedure_declaration(syms, block),
        };
        self.builder.close(rule, declared.span, || WF_DECLARATION.apply([syms.term(), d]));
    }

    /// ```text
    /// syms ⊢ c →ᵉ v
    /// syms ⊢ c : T
    /// T ∈ {int, boolean}  [cannot fail: a constant has no other type]
    /// ────────────────────────────── ConstantDeclaration
    /// syms ⊢ WFDeclaration(const(c))
    /// ```
    fn constant_declaration(&mut self, syms: &Syms, c: &Exp) -> Rule {
        let c = self.constant(syms, c);
        self.value_of(c);
        self.type_of(c);
        Rule::ConstantDeclaration
    }

    /// ```text
    /// syms ⊢ typeof(t) = T
    /// ───────────────────────────── TypeDeclaration
    /// syms ⊢ WFDeclaration(type(t))
    /// ```
    fn type_declaration(&mut self, syms: &Syms, t: &TypeExp) -> Rule {
        self.type_denoted(syms, t);
        Rule::TypeDeclaration
    }

    /// ```text
    /// syms ⊢ typeof(t) = T
    /// ──────────────────────────── VariableDeclaration
    /// syms ⊢ WFDeclaration(var(t))
    /// ```
    fn variable_declaration(&mut self, syms: &Syms, t: &TypeExp) -> Rule {
        self.type_denoted(syms, t);
        Rule::VariableDeclaration
    }

    /// ```text
    /// syms ⊢ WFBlock(block)
    /// ───────────────────────────────── ProcedureDeclaration
    /// syms ⊢ WFDeclaration(proc(block))
    /// ```
    fn procedure_declaration(&mut self, syms: &Syms, block: &mut Block) -> Rule {
        self.block(syms, block);
        Rule::ProcedureDeclaration
    }

    /// `entry(syms, d)`
    pub(super) fn entry(
        &mut self,
        syms: &Syms,
        declared: &Declared,
        d: Term,
        place: Place,
    ) -> Entry {
        self.builder.open();
        let (rule, entry) = match &declared.d {
            Declaration::Const(c) => self.constant_entry(syms, c),
            Declaration::Type(t) => self.type_entry(syms, t),
            Declaration::Var(t) => self.variable_entry(syms, t, place),
            Declaration::Proc(_) => self.procedure_entry(place),
        };
        let (entry, block) = (entry.unwrap_or_default(), d.parts().first().cloned());
        self.builder.close(rule, declared.span, || {
            ENTRY.apply([
                syms.term(),
                d,
                notation::entry(entry, || block.unwrap_or_else(Term::hole)),
            ])
        });
        entry
    }

    /// ```text
    /// syms ⊢ c →ᵉ v
    /// syms ⊢ c : T
    /// T ∈ {int, boolean}  [cannot fail: a constant has no other type]
    /// ──────────────────────────────────────── ConstantEntry
    /// entry(syms, const(c)) = ConstEntry(T, v)
    /// ```
    fn constant_entry(&mut self, syms: &Syms, c: &Exp) -> (Rule, Option<Entry>) {
        let c = self.constant(syms, c);
        let v = self.value_of(c);
        let t = self.type_of(c);
        (Rule::ConstantEntry, t.zip(v).map(|(t, v)| Entry::Const(t, v)))
    }

    /// ```text
    /// syms ⊢ typeof(t) = T
    /// ─────────────────────────────────── TypeEntry
    /// entry(syms, type(t)) = TypeEntry(T)
    /// ```
    fn type_entry(&mut self, syms: &Syms, t: &TypeExp) -> (Rule, Option<Entry>) {
        (Rule::TypeEntry, self.type_denoted(syms, t).map(Entry::Type))
    }

    /// ```text
    /// syms ⊢ typeof(t) = T
    /// ────────────────────────────────────── VariableEntry
    /// entry(syms, var(t)) = VarEntry(ref(T))
    /// ```
    fn variable_entry(&mut self, syms: &Syms, t: &TypeExp, place: Place) -> (Rule, Option<Entry>) {
        (Rule::VariableEntry, self.type_denoted(syms, t).map(|t| Entry::Var(t, place.slot)))
    }

    /// ```text
    /// ─────────────────────────────────────────── ProcedureEntry
    /// entry(syms, proc(block)) = ProcEntry(block)
    /// ```
    fn procedure_entry(&mut self, place: Place) -> (Rule, Option<Entry>) {
        (Rule::ProcedureEntry, Some(Entry::Proc(place.procedure)))
    }
}
