//! `Γ ⊢ e : t`

use super::operands::rule_of;
use super::rule_file::{Premise, Rule};
use super::{Checker, Context, Typing, errors};
use crate::cmm::notation::typ;
use crate::cmm::notation::typing::HAS_TYPE;
use crate::cmm::syntax::{Connective, Edition, Exp, Expression, Increment, Type, Variable};
use crate::runtime::{Operator, Value};
use crate::source::diagnostic::PremiseRef;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Phrase, Span};
use crate::term::Term;

impl Checker<'_> {
    /// The type of `e` before any coercion.
    pub(super) fn infer(&mut self, gamma: &Context, e: &mut Exp) -> Option<Type> {
        self.builder.open();
        let (rule, t) = ensure_sufficient_stack(|| match &mut e.kind {
            Expression::Literal(v) => self.literal(v, e.span),
            Expression::Variable(x) => self.variable(gamma, x),
            Expression::Assign(sides) => self.assign(gamma, sides),
            Expression::Increment(increment, x) => self.increment(gamma, *increment, x),
            Expression::Negate(operand) => self.negate(gamma, operand),
            Expression::Binary(operator, operands) if operator.is_arithmetic() => {
                self.arithmetic(gamma, *operator, operands)
            }
            Expression::Binary(operator, operands) => self.comparison(gamma, *operator, operands),
            Expression::Logical(connective, operands) => self.logical(gamma, *connective, operands),
            Expression::Call(call) => self.call(gamma, call),
            Expression::Cast(operand) => {
                (Rule::Coerce, self.infer(gamma, operand).map(|_| Type::Double))
            }
        });
        let subjects = &self.terms.subjects;
        self.builder.close(rule, e.span, || {
            HAS_TYPE.apply([gamma.term(), subjects.term(e.id), t.map_or_else(Term::hole, typ)])
        });
        t
    }

    /// The premise `Γ ⊢ e : wanted`.
    pub(super) fn expect(
        &mut self,
        gamma: &Context,
        e: &mut Exp,
        wanted: Option<Type>,
        premise: PremiseRef,
    ) {
        if let Some((found, wanted)) = self.infer(gamma, e).zip(wanted)
            && self.coerce(gamma, e, found, wanted) != wanted
        {
            let error = errors::mismatch(e, wanted, found, premise, self.edition);
            let subjects = &self.terms.subjects;
            self.builder.underivable(premise, error, e.span, || {
                HAS_TYPE.apply([gamma.term(), subjects.term(e.id), typ(wanted)])
            });
        }
    }

    /// ```text
    /// Γ ⊢ e : int
    /// ────────────── Coerce  [only cmm]
    /// Γ ⊢ e : double
    /// ```
    ///
    /// Applies it to the last step, if that leads from `found` to `wanted`. Gives the type then.
    pub(super) fn coerce(
        &mut self,
        gamma: &Context,
        e: &mut Exp,
        found: Type,
        wanted: Type,
    ) -> Type {
        if (found, wanted, self.edition) != (Type::Int, Type::Double, Edition::Course) {
            return found;
        }
        let (span, subjects) = (e.span, &self.terms.subjects);
        self.builder.conclude_from_last(Rule::Coerce, span, || {
            HAS_TYPE.apply([gamma.term(), subjects.term(e.id), typ(Type::Double)])
        });
        self.last_id += 1;
        *e = Phrase::new(Expression::Cast(Box::new(std::mem::take(e))), span, self.last_id);
        Type::Double
    }

    /// ```text
    /// k ≤ 2147483647  [only wrap32]
    /// ────────────── Integer
    /// Γ ⊢ k : int
    ///
    /// ────────────── Double
    /// Γ ⊢ z : double
    ///
    /// ──────────── Boolean
    /// Γ ⊢ p : bool
    ///
    /// ────────────── String  [only cmm-book]
    /// Γ ⊢ w : string
    /// ```
    fn literal(&mut self, v: &Value, span: Span) -> Typing {
        let rule = match Type::of(v) {
            Type::Double => Rule::Double,
            Type::Bool => Rule::Boolean,
            Type::String => Rule::String,
            Type::Int | Type::Void => Rule::Integer,
        };
        if rule == Rule::Integer && !self.ints.holds(v) {
            self.builder.reject(Premise::Fits32Bits.of(rule), errors::past_32_bits(v, span));
        }
        (rule, Some(Type::of(v)))
    }

    /// ```text
    /// Γ(x) = t
    /// ───────── Variable
    /// Γ ⊢ x : t
    /// ```
    fn variable(&mut self, gamma: &Context, x: &mut Variable) -> Typing {
        (Rule::Variable, self.lookup(gamma, x, Premise::IsVariable.of(Rule::Variable)))
    }

    /// ```text
    /// Γ(x) = t
    /// Γ ⊢ e : t
    /// ───────────── Assign
    /// Γ ⊢ x = e : t
    /// ```
    fn assign(&mut self, gamma: &Context, [x, e]: &mut [Exp; 2]) -> Typing {
        let t = self.target(gamma, x, Premise::IsVariable.of(Rule::Assign));
        self.expect(gamma, e, t, Premise::ValueFits.of(Rule::Assign));
        (Rule::Assign, t)
    }

    /// ```text
    /// Γ(x) = t
    /// t ∈ {int, double}
    /// ───────────────── PreIncr
    /// Γ ⊢ ++x : t
    ///
    /// Γ(x) = t
    /// t ∈ {int, double}
    /// ───────────────── PreDecr
    /// Γ ⊢ --x : t
    ///
    /// Γ(x) = t
    /// t ∈ {int, double}
    /// ───────────────── PostIncr
    /// Γ ⊢ x++ : t
    ///
    /// Γ(x) = t
    /// t ∈ {int, double}
    /// ───────────────── PostDecr
    /// Γ ⊢ x-- : t
    /// ```
    fn increment(&mut self, gamma: &Context, increment: Increment, x: &mut Exp) -> Typing {
        let rule =
            [Rule::PreIncr, Rule::PreDecr, Rule::PostIncr, Rule::PostDecr][increment as usize];
        let t = self.target(gamma, x, Premise::IsVariable.of(rule));
        let symbol = if increment.operator() == Operator::Plus { "++" } else { "--" };
        (rule, self.numeric(t, symbol, x.span, Premise::IsNumeric.of(rule)))
    }

    /// ```text
    /// Γ ⊢ e : t
    /// t ∈ {int, double}
    /// ───────────────── Negate  [only cmm-book]
    /// Γ ⊢ -e : t
    /// ```
    fn negate(&mut self, gamma: &Context, e: &mut Exp) -> Typing {
        let t = self.infer(gamma, e);
        (Rule::Negate, self.numeric(t, "-", e.span, Premise::IsNumeric.of(Rule::Negate)))
    }

    /// ```text
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double}  [only cmm]
    /// t ∈ {int, double, string}  [only cmm-book]
    /// ───────────────────────── Plus
    /// Γ ⊢ a + b : t
    ///
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double}
    /// ───────────────── Minus
    /// Γ ⊢ a - b : t
    ///
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double}
    /// ───────────────── Times
    /// Γ ⊢ a * b : t
    ///
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double}
    /// ───────────────── Divide
    /// Γ ⊢ a / b : t
    /// ```
    fn arithmetic(&mut self, gamma: &Context, operator: Operator, [a, b]: &mut [Exp; 2]) -> Typing {
        let ta = self.infer(gamma, a);
        let tb = self.infer(gamma, b);
        let t = self.common_type(gamma, operator, (a, ta), (b, tb));
        (rule_of(operator), t)
    }

    /// ```text
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double}
    /// ───────────────── Less
    /// Γ ⊢ a < b : bool
    ///
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double}
    /// ───────────────── Greater
    /// Γ ⊢ a > b : bool
    ///
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double}
    /// ───────────────── LessEq
    /// Γ ⊢ a <= b : bool
    ///
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double}
    /// ───────────────── GreaterEq
    /// Γ ⊢ a >= b : bool
    ///
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double, bool}  [only cmm]
    /// t ∈ {int, double, bool, string}  [only cmm-book]
    /// ─────────────────────────────── Equal
    /// Γ ⊢ a == b : bool
    ///
    /// Γ ⊢ a : t
    /// Γ ⊢ b : t
    /// t ∈ {int, double, bool}  [only cmm]
    /// t ∈ {int, double, bool, string}  [only cmm-book]
    /// ─────────────────────────────── NotEqual
    /// Γ ⊢ a != b : bool
    /// ```
    fn comparison(&mut self, gamma: &Context, operator: Operator, [a, b]: &mut [Exp; 2]) -> Typing {
        let ta = self.infer(gamma, a);
        let tb = self.infer(gamma, b);
        self.common_type(gamma, operator, (a, ta), (b, tb));
        (rule_of(operator), Some(Type::Bool))
    }

    /// ```text
    /// Γ ⊢ a : bool
    /// Γ ⊢ b : bool
    /// ───────────────── And
    /// Γ ⊢ a && b : bool
    ///
    /// Γ ⊢ a : bool
    /// Γ ⊢ b : bool
    /// ───────────────── Or
    /// Γ ⊢ a || b : bool
    /// ```
    fn logical(
        &mut self,
        gamma: &Context,
        connective: Connective,
        [a, b]: &mut [Exp; 2],
    ) -> Typing {
        let rule = if connective == Connective::And { Rule::And } else { Rule::Or };
        self.expect(gamma, a, Some(Type::Bool), Premise::LeftIsBool.of(rule));
        self.expect(gamma, b, Some(Type::Bool), Premise::RightIsBool.of(rule));
        (rule, Some(Type::Bool))
    }

    /// `Γ(x) = t`
    fn lookup(&mut self, gamma: &Context, x: &mut Variable, premise: PremiseRef) -> Option<Type> {
        let Some(declared) = gamma.variables.get(&x.name.text) else {
            let is_function = self.signatures.get(&x.name.text).is_some();
            self.builder.reject_undeclared(premise, &x.name, gamma.variables.names(), |known| {
                errors::unknown_variable(&x.name, known, is_function)
            });
            return None;
        };
        x.slot = Some(declared.slot);
        declared.t
    }

    /// `Γ(x) = t`, where the grammar lets any expression stand for `x`.
    fn target(&mut self, gamma: &Context, e: &mut Exp, premise: PremiseRef) -> Option<Type> {
        if let Expression::Variable(x) = &mut e.kind {
            return self.lookup(gamma, x, premise);
        }
        self.builder.reject(premise, errors::not_a_variable(e.span));
        None
    }

    /// `t ∈ {int, double}`
    fn numeric(
        &mut self,
        t: Option<Type>,
        symbol: &str,
        span: Span,
        premise: PremiseRef,
    ) -> Option<Type> {
        if !t?.is_numeric() {
            self.builder.reject(premise, errors::operand(symbol, span, t?));
        }
        t.filter(|t| t.is_numeric())
    }
}
