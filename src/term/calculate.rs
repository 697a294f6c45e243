//! What the standard operations give. The verifier and the search both use these.

use super::collections::{intersection, pairs, updated};
use super::form::Form;
use super::operation::Operation;
use super::relation;
use super::signature::Signature;
use super::tree::Term;
use crate::runtime::arithmetic::{self, ArithmeticError};
use crate::runtime::{FastSet, Ints, Operator, Value};

/// Why an operation has no value. Most have none only for their `Operands`.
pub type Undefined = ArithmeticError;

impl Form {
    /// The value of its operation at `arguments`, which hold no holes.
    pub fn calculate(
        self,
        arguments: &[Term],
        signature: &Signature,
        ints: Ints,
    ) -> Result<Term, Undefined> {
        let value = |at: usize| arguments[at].as_value().ok_or(Undefined::Operands);
        let binary = |operator: Operator, at| operator.apply(value(at)?, value(at + 1)?, ints);
        let holds = |at: usize| Ok(*value(at)? == Value::TRUE);
        let value = match self.operation.ok_or(Undefined::Operands)? {
            Operation::Binary(operator) => binary(operator, 0)?,
            Operation::Between(first, second) => {
                Value::bool(binary(first, 0)? == Value::TRUE && binary(second, 1)? == Value::TRUE)
            }
            Operation::Remainder => remainder(value(0)?, value(1)?, ints)?,
            Operation::Negate => arithmetic::negate(value(0)?, ints)?,
            Operation::ToDouble => Value::double(value(0)?.to_double().ok_or(Undefined::Operands)?),
            Operation::And => Value::bool(holds(0)? && holds(1)?),
            Operation::Or => Value::bool(holds(0)? || holds(1)?),
            Operation::Not => Value::bool(!holds(0)?),
            _ => return self.on_terms(arguments, signature).ok_or(Undefined::Operands),
        };
        Ok(Term::value(value))
    }

    fn on_terms(self, arguments: &[Term], signature: &Signature) -> Option<Term> {
        let (operation, (first, others)) = (self.operation?, arguments.split_first()?);
        Some(match (operation, others) {
            _ if operation.is_update() => updated(operation, first, others)?,
            (Operation::Lookup, [key]) => first.lookup(key)?.clone(),
            (Operation::Top, []) => first.split_stack().1.clone(),
            (Operation::OverrideAll, []) => {
                let empty = signature.collection(self.sort)?.map_of([]);
                let add = |all, next: &Term| {
                    updated(Operation::Override, &all, std::slice::from_ref(next))
                };
                first.parts().iter().try_fold(empty, add)?
            }
            (Operation::Intersection, [other]) => intersection(first, other)?,
            (Operation::Domain, []) => {
                let keys = first.as_map()?.pairs().into_iter().map(|(key, _)| key.clone());
                signature.collection(self.sort)?.set_of(keys)
            }
            (Operation::Size, []) => Term::int(first.as_map()?.len() as i64),
            (Operation::Fresh, []) => Term::int(first.as_map()?.fresh_location()?),
            (Operation::Closure, []) => relation::closure(first)?,
            (Operation::Substitute, [list]) => signature.substitute(first, &pairs(list)?),
            _ => Term::value(Value::bool(is_true(operation, first, others)?)),
        })
    }
}

fn is_true(test: Operation, first: &Term, others: &[Term]) -> Option<bool> {
    let is_among = |list: &Term| list.parts().iter().any(|it| first.is_renaming_of(it));
    Some(match (test, others) {
        (Operation::Equal, [other]) => first.is_renaming_of(other),
        (Operation::NotEqual, [other]) => !first.is_renaming_of(other),
        (Operation::Member, [list]) => is_among(list),
        (Operation::NotMember, [list]) => !is_among(list),
        (Operation::InDomain | Operation::NotInDomain, [map]) => {
            map.split_stack().1.as_map()?;
            map.lookup(first).is_some() == (test == Operation::InDomain)
        }
        (Operation::Subset, [other]) => first.members().all(|it| other.lookup(&it).is_some()),
        (Operation::Distinct, []) => {
            let mut seen = FastSet::default();
            first.parts().iter().all(|member| seen.insert(member.fingerprint()))
        }
        (Operation::Acyclic, []) => relation::is_acyclic(first)?,
        _ => return None,
    })
}

/// As in C, it has the sign of `a`.
fn remainder(a: &Value, b: &Value, ints: Ints) -> Result<Value, Undefined> {
    if !a.is_integer() {
        return Err(Undefined::Operands);
    }
    let multiple = Operator::Times.apply(&Operator::Divide.apply(a, b, ints)?, b, ints)?;
    Operator::Minus.apply(a, &multiple, ints)
}
