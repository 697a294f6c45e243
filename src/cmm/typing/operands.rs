//! The one type `t` that both operands of a binary operator must have.

use super::rule_file::{Premise, Rule};
use super::{Checker, Context, errors};
use crate::cmm::notation::typ;
use crate::cmm::notation::typing::HAS_TYPE;
use crate::cmm::syntax::{Edition, Exp, Type};
use crate::runtime::Operator;

impl Checker<'_> {
    /// Leads from the last two steps, which give `a` the type `ta` and `b` the type `tb`, to a `t`
    /// that `operator` takes. An int beside a double is coerced here, so each is inferred once.
    pub(super) fn common_type(
        &mut self,
        gamma: &Context,
        operator: Operator,
        (a, ta): (&mut Exp, Option<Type>),
        (b, tb): (&mut Exp, Option<Type>),
    ) -> Option<Type> {
        let (rule, (premise, allowed)) = (rule_of(operator), operand_types(operator, self.edition));
        let has_strings = allowed.contains(&Type::String);
        let error = errors::operands(operator, has_strings, [(a.span, ta), (b.span, tb)]);
        if !ta.iter().chain(&tb).all(|t| allowed.contains(t)) {
            self.builder.reject(premise.of(rule), error());
            return None;
        }
        let (ta, tb) = ta.zip(tb)?;
        let right = self.builder.pop_step();
        let t = self.coerce(gamma, a, ta, tb);
        self.builder.push_step(right);
        if self.coerce(gamma, b, tb, t) != t {
            let subjects = &self.terms.subjects;
            self.builder.underivable(Premise::RightAgrees.of(rule), error(), b.span, || {
                HAS_TYPE.apply([gamma.term(), subjects.term(b.id), typ(t)])
            });
            return None;
        }
        Some(t)
    }
}

/// The side condition `t ∈ {…}` of the rule for `operator`, and the types in it.
fn operand_types(operator: Operator, edition: Edition) -> (Premise, &'static [Type]) {
    use Type::{Bool, Double, Int, String};
    match edition {
        Edition::Book if operator.is_equality() => {
            (Premise::IsComparableOrString, &[Int, Double, Bool, String])
        }
        Edition::Book if operator == Operator::Plus => {
            (Premise::IsNumericOrString, &[Int, Double, String])
        }
        _ if operator.is_equality() => (Premise::IsComparable, &[Int, Double, Bool]),
        _ => (Premise::IsNumeric, &[Int, Double]),
    }
}

pub fn rule_of(operator: Operator) -> Rule {
    use Rule::*;
    [Plus, Minus, Times, Divide, Less, Greater, LessEq, GreaterEq, Equal, NotEqual]
        [operator as usize]
}
