//! What the standard operations give. The verifier and the search both use these.

use super::operation::Operation;
use super::signature::Signature;
use super::tree::Term;
use crate::runtime::arithmetic::{self, ArithmeticError};
use crate::runtime::{Ints, Operator, Value};

/// Why an operation has no value. Most have none only for their `Operands`.
pub type Undefined = ArithmeticError;

impl Operation {
    /// Its value at `arguments`, which hold no holes.
    pub fn apply(
        self,
        arguments: &[Term],
        signature: &Signature,
        ints: Ints,
    ) -> Result<Term, Undefined> {
        let value = |at: usize| arguments[at].as_value().ok_or(Undefined::Operands);
        let binary = |operator: Operator, at| operator.apply(value(at)?, value(at + 1)?, ints);
        let holds = |at: usize| Ok(*value(at)? == Value::TRUE);
        let value = match self {
            Self::Binary(operator) => binary(operator, 0)?,
            Self::Between(first, second) => {
                Value::bool(binary(first, 0)? == Value::TRUE && binary(second, 1)? == Value::TRUE)
            }
            Self::Remainder => remainder(value(0)?, value(1)?, ints)?,
            Self::Negate => arithmetic::negate(value(0)?, ints)?,
            Self::And => Value::bool(holds(0)? && holds(1)?),
            Self::Or => Value::bool(holds(0)? || holds(1)?),
            Self::Not => Value::bool(!holds(0)?),
            _ => return self.on_terms(arguments, signature).ok_or(Undefined::Operands),
        };
        Ok(Term::value(value))
    }

    fn on_terms(self, arguments: &[Term], signature: &Signature) -> Option<Term> {
        let first = arguments.first()?;
        let truth =
            |holds: bool, positive: Self| Term::value(Value::bool(holds == (self == positive)));
        Some(match (self, &arguments[1..]) {
            (Self::Equal | Self::NotEqual, [other]) => {
                truth(first.is_renaming_of(other), Self::Equal)
            }
            (Self::Member | Self::NotMember, [set]) => {
                truth(set.parts().iter().any(|it| first.is_renaming_of(it)), Self::Member)
            }
            (Self::InDomain | Self::NotInDomain, [map]) => {
                truth(map.as_map()?.get(first).is_some(), Self::InDomain)
            }
            (Self::Lookup, [key]) => first.as_map()?.get(key)?.clone(),
            (Self::Update, [list]) => with_pairs(first, pairs(list)?)?,
            (Self::Override, [other]) => {
                let pairs = other.as_map()?.pairs().into_iter();
                with_pairs(first, pairs.map(|(key, value)| (key.clone(), value.clone())))?
            }
            (Self::Fresh, []) => Term::int(first.as_map()?.fresh_location()?),
            (Self::Substitute, [list]) => signature.substitute(first, &pairs(list)?),
            _ => return None,
        })
    }
}

/// As in C, it has the sign of `a`.
fn remainder(a: &Value, b: &Value, ints: Ints) -> Result<Value, Undefined> {
    if !a.is_integer() {
        return Err(Undefined::Operands);
    }
    let multiple = Operator::Times.apply(&Operator::Divide.apply(a, b, ints)?, b, ints)?;
    Operator::Minus.apply(a, &multiple, ints)
}

/// The two sides of each member of `list`.
fn pairs(list: &Term) -> Option<Vec<(Term, Term)>> {
    let sides = |pair: &Term| match pair.parts() {
        [left, right] => Some((left.clone(), right.clone())),
        _ => None,
    };
    list.parts().iter().map(sides).collect()
}

fn with_pairs(map: &Term, pairs: impl IntoIterator<Item = (Term, Term)>) -> Option<Term> {
    map.changed(|map| pairs.into_iter().for_each(|(key, value)| map.insert(key, value)))
}
