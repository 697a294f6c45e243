//! The operators and built-in functions on values.

use std::cmp::Ordering;
use std::rc::Rc;

use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::grammar::budget::WorkBudget;
use crate::grammar::expression::{BinaryOp, Builtin};
use crate::grammar::value::{Number, OrderedMap, SharedSlice, Value};
use crate::runtime::Operator;
use crate::runtime::arithmetic::{MAX_INTEGER_BITS, MAX_STRING_BYTES};
use crate::runtime::stop::Limit;
use crate::source::wording::join_list;
use crate::source::{Diagnostic, Severity};

/// The text of a map's key is at most this long.
const MAX_KEY_BYTES: usize = 1 << 16;
/// What a new version of a map keeps for each key that it adds.
const BYTES_PER_KEY: usize = 3000;

pub const TYPE_ERROR: &str = "grammar::type";

/// Why an expression has no value.
pub enum EvalError {
    /// For this reason. Evaluation goes on, and whatever reads it is undefined too.
    Undefined(Rc<str>),
    /// An operand of the wrong type, or a limit. Evaluation ends.
    Fatal(Diagnostic),
}

impl From<Diagnostic> for EvalError {
    fn from(error: Diagnostic) -> Self {
        Self::Fatal(error)
    }
}

pub type EvalResult<T = Value> = Result<T, EvalError>;

fn undefined(reason: impl Into<Rc<str>>) -> EvalError {
    EvalError::Undefined(reason.into())
}

pub fn type_error(message: impl Into<String>) -> EvalError {
    Diagnostic::new(Severity::Runtime, TYPE_ERROR, message).into()
}

pub fn operand_error(operation: &str, operands: &[&Value]) -> EvalError {
    let operands: Vec<_> = operands.iter().map(|value| value.abbreviated(40)).collect();
    type_error(format!("`{operation}` does not take {}", join_list(&operands, "and")))
}

pub fn size_limit_error() -> Diagnostic {
    let message = format!(
        "a value passed the size limit of {} Mi characters or members",
        MAX_STRING_BYTES >> 20
    );
    Diagnostic::new(Severity::Limit, "limit::string", message)
}

pub fn key_of(key: &Value, budget: &mut WorkBudget) -> EvalResult<Rc<str>> {
    let text = key
        .to_source_text(MAX_KEY_BYTES)
        .map_err(|_| type_error(format!("{} is too long for a key", key.abbreviated(40))))?;
    budget.spend(4 + text.len() / 2)?;
    Ok(text.into())
}

pub fn map_of(keys_and_values: Vec<Value>, budget: &mut WorkBudget) -> EvalResult {
    let mut map = OrderedMap::default();
    let mut each = keys_and_values.into_iter();
    budget.spend_on_memory(BYTES_PER_KEY / 2)?;
    while let Some((key, value)) = each.next().zip(each.next()) {
        map.insert(key_of(&key, budget)?, key, value);
    }
    Ok(Value::Map(Rc::new(map)))
}

/// Every operator but `and` and `or`.
pub fn binary(operator: BinaryOp, u: &Value, v: &Value, budget: &mut WorkBudget) -> EvalResult {
    use Value::{List, Map, Number, String};
    // ALADIN joins lists with `+`.
    let is_join = matches!(operator, BinaryOp::Concat | BinaryOp::Plain(Operator::Plus));
    Ok(match (operator, u, v) {
        (BinaryOp::Plain(equality), ..) if equality.is_equality() => {
            Value::Bool(u.equals(v, budget)? == (equality == Operator::Equal))
        }
        (BinaryOp::Plain(comparison), ..) if !comparison.is_arithmetic() => {
            let order = compare(operator.spelling().0, u, v, budget)?;
            Value::Bool(comparison.holds_for(&order, &Ordering::Equal))
        }
        (BinaryOp::Plain(_) | BinaryOp::Remainder | BinaryOp::Power, Number(a), Number(b)) => {
            Number(arithmetic(operator, a, b, budget)?)
        }
        (BinaryOp::Concat, String(a), String(b)) => String(concat(a, b, budget)?),
        (BinaryOp::Plain(_), String(text), _) | (BinaryOp::Plain(_), _, String(text)) => {
            let error = Diagnostic::new(
                Severity::Runtime,
                TYPE_ERROR,
                format!(
                    "`{}` does not take the string {}",
                    operator.spelling().0,
                    String(text.clone()).abbreviated(40)
                ),
            );
            return Err(error
                .with_help("`int(…)` gives the number that a text spells, and `++` joins strings")
                .into());
        }
        (_, List(a), List(b)) if is_join => List(concat(a, b, budget)?),
        (BinaryOp::Concat, Map(a), Map(b)) => {
            budget.spend_on_memory(BYTES_PER_KEY + 200 * a.len().min(b.len()))?;
            Map(Rc::new(a.concat(b)))
        }
        (BinaryOp::In, _, List(members)) => {
            Value::Bool(find_member(members, |member| Ok(member.equals(u, budget)?))?.is_some())
        }
        (BinaryOp::In, _, Map(map)) => Value::Bool(map.get(&key_of(u, budget)?).is_some()),
        (BinaryOp::In, String(part), String(whole)) => {
            budget.spend(part.len() + whole.len())?;
            Value::Bool(text(whole).contains(&text(part)))
        }
        _ => return Err(operand_error(operator.spelling().0, &[u, v])),
    })
}

fn text(characters: &SharedSlice<char>) -> String {
    characters.iter().collect()
}

fn find_member(
    members: &SharedSlice<Value>,
    mut test: impl FnMut(&Value) -> EvalResult<bool>,
) -> EvalResult<Option<Value>> {
    for member in members.iter() {
        if test(&member)? {
            return Ok(Some(member));
        }
    }
    Ok(None)
}

fn concat<T: Clone>(
    a: &SharedSlice<T>,
    b: &SharedSlice<T>,
    budget: &mut WorkBudget,
) -> EvalResult<SharedSlice<T>> {
    if a.len() + b.len() > MAX_STRING_BYTES {
        return Err(size_limit_error().into());
    }
    let (joined, copied) = a.concat(b);
    budget.spend_on_memory(2 * copied * size_of::<T>())?;
    Ok(joined)
}

fn compare(operation: &str, u: &Value, v: &Value, budget: &mut WorkBudget) -> EvalResult<Ordering> {
    match (u, v) {
        (Value::Number(a), Value::Number(b)) => {
            budget.spend((a.bits() + b.bits()) / 16).map(|()| a.compare(b))
        }
        (Value::String(a), Value::String(b)) => {
            budget.spend(a.len().min(b.len())).map(|()| a.iter().cmp(b.iter()))
        }
        _ => return Err(operand_error(operation, &[u, v])),
    }
    .map_err(EvalError::Fatal)
}

fn arithmetic(
    operator: BinaryOp,
    a: &Number,
    b: &Number,
    budget: &mut WorkBudget,
) -> EvalResult<Number> {
    let exponent = b.as_integer().map(|n| n.to_i32().unwrap_or(i32::MAX - i32::from(n.is_even())));
    let bits = match (operator, exponent) {
        (BinaryOp::Power, Some(n)) => {
            a.bits().saturating_sub(1).saturating_mul(n.unsigned_abs() as usize)
        }
        (BinaryOp::Plain(Operator::Plus | Operator::Minus), _) => a.bits().max(b.bits()),
        _ => a.bits() + b.bits(),
    };
    if bits > MAX_INTEGER_BITS as usize {
        return Err(Limit::Integer.diagnostic().into());
    }
    // Reducing a fraction takes quadratic time. So does a product, with a smaller constant.
    let is_whole = a.as_integer().and(b.as_integer()).is_some()
        && operator != BinaryOp::Plain(Operator::Divide);
    let square =
        if is_whole { a.bits().min(b.bits()) * bits / (1 << 20) } else { bits * bits / 2048 };
    budget.spend(12 + bits / 64 + square)?;
    let result = match (operator, a.as_integer().zip(b.as_integer()), exponent) {
        (BinaryOp::Plain(operator), ..) => a.apply(operator, b),
        (BinaryOp::Remainder, Some((m, n)), _) => (!b.is_zero()).then(|| m.mod_floor(n).into()),
        (BinaryOp::Power, _, Some(n)) => {
            return a.power(n).ok_or_else(|| type_error("0 has no negative power"));
        }
        _ => {
            return Err(operand_error(
                operator.spelling().0,
                &[&Value::Number(a.clone()), &Value::Number(b.clone())],
            ));
        }
    };
    result.ok_or_else(|| undefined("division by zero"))
}

/// `whole[key]`
pub fn index(whole: &Value, key: &Value, budget: &mut WorkBudget) -> EvalResult {
    let position = match key {
        Value::Number(n) => {
            n.as_integer().map(|n| n.to_usize().filter(|_| !n.is_negative()).unwrap_or(usize::MAX))
        }
        _ => None,
    };
    let found = match (whole, position) {
        (Value::Map(map), _) => map.get(&key_of(key, budget)?).cloned(),
        (Value::List(members), Some(at)) => members.get(at),
        (Value::String(characters), Some(at)) => {
            characters.get(at).map(|c| Value::String([c].into_iter().collect()))
        }
        _ => return Err(operand_error("[ ]", &[whole, key])),
    };
    found.ok_or_else(|| undefined(format!("there is nothing at [{}]", key.abbreviated(40))))
}

/// Every built-in function but `defined`.
pub fn builtin(function: Builtin, arguments: &[Value], budget: &mut WorkBudget) -> EvalResult {
    use Value::{List, Map, Number as Num, String};
    let empty = || undefined(format!("`{}` of an empty sequence", function.name()));
    Ok(match (function, arguments) {
        (Builtin::Len, [String(characters)]) => Num(characters.len().into()),
        (Builtin::Len, [List(members)]) => Num(members.len().into()),
        (Builtin::Len, [Map(map)]) => Num(map.len().into()),
        (Builtin::Int | Builtin::Num, [numeral @ String(digits)]) => {
            if digits.len() > MAX_INTEGER_BITS as usize / 3 {
                return Err(Limit::Integer.diagnostic().into());
            }
            let digits = text(digits);
            budget.spend(
                12 + digits.len() * (4 + if digits.contains('.') { digits.len() / 100 } else { 0 }),
            )?;
            let number = Number::parse(digits.trim())
                .filter(|_| function == Builtin::Num || !digits.contains('.'));
            Num(number.ok_or_else(|| operand_error(function.name(), &[numeral]))?)
        }
        (Builtin::Str, [value]) => {
            let text = value.to_print_text(MAX_STRING_BYTES).map_err(|_| size_limit_error())?;
            budget.spend(2 * text.len())?;
            Value::string(&text)
        }
        (Builtin::Abs, [Num(n)]) => {
            Num(if n.compare(&0.into()).is_lt() { n.negated() } else { n.clone() })
        }
        (Builtin::Floor, [Num(n)]) => Num(n.floor()),
        (Builtin::Min | Builtin::Max, [u, v]) => {
            let is_ascending = compare(function.name(), u, v, budget)?.is_le();
            if is_ascending == (function == Builtin::Min) { u.clone() } else { v.clone() }
        }
        (Builtin::Head, [whole @ (List(_) | String(_))]) => {
            index(whole, &Num(0.into()), budget).map_err(|_| empty())?
        }
        (Builtin::Tail, [List(members)]) => List(members.tail().ok_or_else(empty)?),
        (Builtin::Tail, [String(characters)]) => String(characters.tail().ok_or_else(empty)?),
        (Builtin::Keys | Builtin::Values, [Map(map)]) => {
            budget.spend(20 * map.len())?;
            List(
                map.pairs()
                    .map(|(key, value)| if function == Builtin::Keys { key } else { value })
                    .cloned()
                    .collect(),
            )
        }
        (Builtin::Get, [Map(map), key, default]) => {
            map.get(&key_of(key, budget)?).unwrap_or(default).clone()
        }
        (Builtin::Has | Builtin::Find, [List(records), String(field), key]) => {
            let field = text(field);
            let found =
                find_member(records, |record| Ok(field_of(record, &field)?.equals(key, budget)?))?;
            match function {
                Builtin::Has => Value::Bool(found.is_some()),
                _ => found.ok_or_else(|| {
                    undefined(format!("no record has {field} = {}", key.abbreviated(40)))
                })?,
            }
        }
        _ => return Err(operand_error(function.name(), &Vec::from_iter(arguments))),
    })
}

pub fn field_of<'v>(record: &'v Value, name: &str) -> EvalResult<&'v Value> {
    record
        .field(name)
        .ok_or_else(|| type_error(format!("{} has no field `{name}`", record.abbreviated(40))))
}
