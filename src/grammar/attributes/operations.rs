//! The operators and built-in functions on values.

use std::rc::Rc;

use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::grammar::expression::{Binary, Builtin};
use crate::grammar::value::{Map, Number, Run, Value};
use crate::grammar::work::Work;
use crate::runtime::Operator;
use crate::runtime::arithmetic::{INTEGER_BITS, STRING_BYTES};
use crate::runtime::stop::Limit;
use crate::source::wording::join_list;
use crate::source::{Diagnostic, Severity};

/// The text of a map's key is at most this long.
const LONGEST_KEY: usize = 1 << 16;
/// What a new version of a map keeps for each key that it adds.
const BYTES_PER_KEY: usize = 3000;

pub const TYPE: &str = "grammar::type";

/// Why an expression has no value.
pub enum Trouble {
    /// For this reason. Evaluation goes on, and whatever reads it is undefined too.
    Undefined(Rc<str>),
    /// An operand of the wrong type, or a limit. Evaluation ends.
    Fatal(Diagnostic),
}

impl From<Diagnostic> for Trouble {
    fn from(error: Diagnostic) -> Self {
        Self::Fatal(error)
    }
}

pub type Computed<T = Value> = Result<T, Trouble>;

fn undefined(reason: impl Into<Rc<str>>) -> Trouble {
    Trouble::Undefined(reason.into())
}

pub fn fault(message: impl Into<String>) -> Trouble {
    Diagnostic::new(Severity::Runtime, TYPE, message).into()
}

pub fn misfit(operation: &str, operands: &[&Value]) -> Trouble {
    let operands: Vec<_> = operands.iter().map(|value| value.brief(40)).collect();
    fault(format!("`{operation}` does not take {}", join_list(&operands, "and")))
}

pub fn too_long() -> Diagnostic {
    let message =
        format!("a value passed the size limit of {} Mi characters or members", STRING_BYTES >> 20);
    Diagnostic::new(Severity::Limit, "limit::string", message)
}

pub fn key_of(key: &Value, work: &mut Work) -> Computed<Rc<str>> {
    let text = key
        .written(LONGEST_KEY)
        .map_err(|_| fault(format!("{} is too long for a key", key.brief(40))))?;
    work.spend(4 + text.len() / 2)?;
    Ok(text.into())
}

pub fn map_of(keys_and_values: Vec<Value>, work: &mut Work) -> Computed {
    let (mut map, mut each) = (Map::default(), keys_and_values.into_iter());
    work.keep(BYTES_PER_KEY / 2)?;
    while let Some((key, value)) = each.next().zip(each.next()) {
        map.insert(key_of(&key, work)?, key, value);
    }
    Ok(Value::Map(Rc::new(map)))
}

/// Every operator but `and` and `or`.
pub fn binary(operator: Binary, u: &Value, v: &Value, work: &mut Work) -> Computed {
    use Value::{List, Map, Number, String};
    // ALADIN joins lists with `+`.
    let is_join = matches!(operator, Binary::Join | Binary::Plain(Operator::Plus));
    Ok(match (operator, u, v) {
        (Binary::Plain(equality), ..) if equality.is_equality() => {
            Value::Bool(u.equals(v, work)? == (equality == Operator::Equal))
        }
        (Binary::Plain(comparison), ..) if !comparison.is_arithmetic() => {
            Value::Bool(comparison.holds_for(Some(order(operator.spelling().0, u, v, work)?)))
        }
        (Binary::Plain(_) | Binary::Remainder | Binary::Power, Number(a), Number(b)) => {
            Number(arithmetic(operator, a, b, work)?)
        }
        (Binary::Join, String(a), String(b)) => String(joined(a, b, work)?),
        (Binary::Plain(_), String(text), _) | (Binary::Plain(_), _, String(text)) => {
            let error = Diagnostic::new(
                Severity::Runtime,
                TYPE,
                format!(
                    "`{}` does not take the string {}",
                    operator.spelling().0,
                    String(text.clone()).brief(40)
                ),
            );
            return Err(error
                .with_help("`int(…)` gives the number that a text spells, and `++` joins strings")
                .into());
        }
        (_, List(a), List(b)) if is_join => List(joined(a, b, work)?),
        (Binary::Join, Map(a), Map(b)) => {
            work.keep(BYTES_PER_KEY + 200 * a.len().min(b.len()))?;
            Map(Rc::new(a.joined(b)))
        }
        (Binary::In, _, List(members)) => {
            Value::Bool(first(members, |member| Ok(member.equals(u, work)?))?.is_some())
        }
        (Binary::In, _, Map(map)) => Value::Bool(map.get(&key_of(u, work)?).is_some()),
        (Binary::In, String(part), String(whole)) => {
            work.spend(part.len() + whole.len())?;
            Value::Bool(text(whole).contains(&text(part)))
        }
        _ => return Err(misfit(operator.spelling().0, &[u, v])),
    })
}

fn text(characters: &Run<char>) -> String {
    characters.iter().collect()
}

fn first(
    members: &Run<Value>,
    mut test: impl FnMut(&Value) -> Computed<bool>,
) -> Computed<Option<Value>> {
    members
        .iter()
        .find_map(|member| test(&member).map(|holds| holds.then_some(member)).transpose())
        .transpose()
}

fn joined<T: Clone>(a: &Run<T>, b: &Run<T>, work: &mut Work) -> Computed<Run<T>> {
    if a.len() + b.len() > STRING_BYTES {
        return Err(too_long().into());
    }
    let (joined, copied) = a.joined(b);
    work.keep(2 * copied * size_of::<T>())?;
    Ok(joined)
}

fn order(operation: &str, u: &Value, v: &Value, work: &mut Work) -> Computed<std::cmp::Ordering> {
    match (u, v) {
        (Value::Number(a), Value::Number(b)) => {
            work.spend((a.bits() + b.bits()) / 16).map(|()| a.compare(b))
        }
        (Value::String(a), Value::String(b)) => {
            work.spend(a.len().min(b.len())).map(|()| a.iter().cmp(b.iter()))
        }
        _ => return Err(misfit(operation, &[u, v])),
    }
    .map_err(Trouble::Fatal)
}

fn arithmetic(operator: Binary, a: &Number, b: &Number, work: &mut Work) -> Computed<Number> {
    let exponent = b.as_integer().map(|n| n.to_i32().unwrap_or(i32::MAX - i32::from(n.is_even())));
    let bits = match (operator, exponent) {
        (Binary::Power, Some(n)) => {
            a.bits().saturating_sub(1).saturating_mul(n.unsigned_abs() as usize)
        }
        (Binary::Plain(Operator::Plus | Operator::Minus), _) => a.bits().max(b.bits()),
        _ => a.bits() + b.bits(),
    };
    if bits > INTEGER_BITS as usize {
        return Err(Limit::Integer.diagnostic().into());
    }
    // Lowest terms cost the square of the size, and so does a product, with a small factor.
    let is_whole =
        a.as_integer().and(b.as_integer()).is_some() && operator != Binary::Plain(Operator::Divide);
    let square =
        if is_whole { a.bits().min(b.bits()) * bits / (1 << 20) } else { bits * bits / 2048 };
    work.spend(12 + bits / 64 + square)?;
    let result = match (operator, a.as_integer().zip(b.as_integer()), exponent) {
        (Binary::Plain(operator), ..) => a.apply(operator, b),
        (Binary::Remainder, Some((m, n)), _) => (!b.is_zero()).then(|| m.mod_floor(n).into()),
        (Binary::Power, _, Some(n)) => {
            return a.power(n).ok_or_else(|| fault("0 has no negative power"));
        }
        _ => {
            return Err(misfit(
                operator.spelling().0,
                &[&Value::Number(a.clone()), &Value::Number(b.clone())],
            ));
        }
    };
    result.ok_or_else(|| undefined("division by zero"))
}

/// `whole[key]`
pub fn index(whole: &Value, key: &Value, work: &mut Work) -> Computed {
    let position = match key {
        Value::Number(n) => {
            n.as_integer().map(|n| n.to_usize().filter(|_| !n.is_negative()).unwrap_or(usize::MAX))
        }
        _ => None,
    };
    let found = match (whole, position) {
        (Value::Map(map), _) => map.get(&key_of(key, work)?).cloned(),
        (Value::List(members), Some(at)) => members.get(at),
        (Value::String(characters), Some(at)) => {
            characters.get(at).map(|c| Value::String([c].into_iter().collect()))
        }
        _ => return Err(misfit("[ ]", &[whole, key])),
    };
    found.ok_or_else(|| undefined(format!("there is nothing at [{}]", key.brief(40))))
}

/// Every built-in function but `defined`.
pub fn builtin(function: Builtin, arguments: &[Value], work: &mut Work) -> Computed {
    use Value::{List, Map, Number as Num, String};
    let empty = || undefined(format!("`{}` of an empty sequence", function.name()));
    Ok(match (function, arguments) {
        (Builtin::Len, [String(characters)]) => Num(characters.len().into()),
        (Builtin::Len, [List(members)]) => Num(members.len().into()),
        (Builtin::Len, [Map(map)]) => Num(map.len().into()),
        (Builtin::Int | Builtin::Num, [numeral @ String(digits)]) => {
            if digits.len() > INTEGER_BITS as usize / 3 {
                return Err(Limit::Integer.diagnostic().into());
            }
            let digits = text(digits);
            work.spend(
                12 + digits.len() * (4 + if digits.contains('.') { digits.len() / 100 } else { 0 }),
            )?;
            let number = Number::parse(digits.trim())
                .filter(|_| function == Builtin::Num || !digits.contains('.'));
            Num(number.ok_or_else(|| misfit(function.name(), &[numeral]))?)
        }
        (Builtin::Str, [value]) => {
            let text = value.printed(STRING_BYTES).map_err(|_| too_long())?;
            work.spend(2 * text.len())?;
            Value::string(&text)
        }
        (Builtin::Abs, [Num(n)]) => {
            Num(if n.compare(&0.into()).is_lt() { n.negated() } else { n.clone() })
        }
        (Builtin::Floor, [Num(n)]) => Num(n.floor()),
        (Builtin::Min | Builtin::Max, [u, v]) => {
            (if order(function.name(), u, v, work)?.is_le() == (function == Builtin::Min) {
                u
            } else {
                v
            })
            .clone()
        }
        (Builtin::Head, [whole @ (List(_) | String(_))]) => {
            index(whole, &Num(0.into()), work).map_err(|_| empty())?
        }
        (Builtin::Tail, [List(members)]) => List(members.tail().ok_or_else(empty)?),
        (Builtin::Tail, [String(characters)]) => String(characters.tail().ok_or_else(empty)?),
        (Builtin::Keys | Builtin::Values, [Map(map)]) => {
            work.spend(20 * map.len())?;
            List(
                map.pairs()
                    .map(|(key, value)| if function == Builtin::Keys { key } else { value })
                    .cloned()
                    .collect(),
            )
        }
        (Builtin::Get, [Map(map), key, default]) => {
            map.get(&key_of(key, work)?).unwrap_or(default).clone()
        }
        (Builtin::Has | Builtin::Find, [List(records), String(field), key]) => {
            let field = text(field);
            let found = first(records, |record| Ok(field_of(record, &field)?.equals(key, work)?))?;
            match function {
                Builtin::Has => Value::Bool(found.is_some()),
                _ => found.ok_or_else(|| {
                    undefined(format!("no record has {field} = {}", key.brief(40)))
                })?,
            }
        }
        _ => return Err(misfit(function.name(), &Vec::from_iter(arguments))),
    })
}

pub fn field_of<'v>(record: &'v Value, name: &str) -> Computed<&'v Value> {
    record.field(name).ok_or_else(|| fault(format!("{} has no field `{name}`", record.brief(40))))
}
