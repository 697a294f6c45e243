//! The binary operators on values. The evaluators and the verifier share them.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::value::Value;

/// A little over a million decimal digits.
pub const MAX_INTEGER_BITS: u64 = 3_400_000;
pub const MAX_STRING_BYTES: usize = 16 << 20;

/// What the integers of a program are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ints {
    /// The integers of mathematics.
    #[default]
    Exact,
    /// 32 bits that wrap around, as in Java.
    Wrap32,
}

impl Ints {
    pub(crate) const ALL: [Self; 2] = [Self::Exact, Self::Wrap32];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Wrap32 => "wrap32",
        }
    }

    /// Whether `value` is one of these integers.
    pub(crate) fn holds(self, value: &Value) -> bool {
        match self {
            Self::Exact => value.is_integer(),
            Self::Wrap32 => matches!(value, Value::Int(n) if i32::try_from(*n).is_ok()),
        }
    }

    #[inline(always)]
    fn fit(self, n: i64) -> Value {
        Value::Int(if self == Self::Wrap32 { i64::from(n as i32) } else { n })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    Less,
    Greater,
    LessEq,
    GreaterEq,
    Equal,
    NotEqual,
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArithmeticError {
    DivisionByZero,
    IntegerTooLarge,
    StringTooLong,
    /// The operator does not take such operands.
    Operands,
}

impl Operator {
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Self::Plus | Self::Minus | Self::Times | Self::Divide)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// The common case: two small integers, and a result that needs no allocation.
    #[inline(always)]
    pub fn on_small(self, a: i64, b: i64, ints: Ints) -> Option<Value> {
        Some(match self {
            Self::Plus => ints.fit(a.checked_add(b)?),
            Self::Minus => ints.fit(a.checked_sub(b)?),
            Self::Times => ints.fit(a.checked_mul(b)?),
            Self::Divide => ints.fit(a.checked_div(b)?),
            _ => self.compare(&a, &b),
        })
    }

    pub fn apply(self, u: &Value, v: &Value, ints: Ints) -> Result<Value, ArithmeticError> {
        match (u, v) {
            (Value::Int(a), Value::Int(b)) if let Some(value) = self.on_small(*a, *b, ints) => {
                Ok(value)
            }
            (Value::Double(a), Value::Double(b)) => Ok(self.on_doubles(a.get(), b.get())),
            (Value::Bool(a), Value::Bool(b)) if self.is_equality() => Ok(self.compare(a, b)),
            (Value::String(a), Value::String(b)) if self.is_equality() => Ok(self.compare(a, b)),
            (Value::String(a), Value::String(b)) if self == Self::Plus => match a.len() + b.len() {
                0..=MAX_STRING_BYTES => Ok([a.as_str(), b].concat().into()),
                _ => Err(ArithmeticError::StringTooLong),
            },
            _ => self.on_big(&*big(u)?, &*big(v)?, ints),
        }
    }

    #[inline(always)]
    pub fn on_doubles(self, a: f64, b: f64) -> Value {
        match self {
            Self::Plus => Value::double(a + b),
            Self::Minus => Value::double(a - b),
            Self::Times => Value::double(a * b),
            Self::Divide => Value::double(a / b),
            _ => self.compare(&a, &b),
        }
    }

    fn on_big(self, a: &BigInt, b: &BigInt, ints: Ints) -> Result<Value, ArithmeticError> {
        let n = match self {
            Self::Plus => a + b,
            Self::Minus => a - b,
            Self::Times if a.bits() + b.bits() > MAX_INTEGER_BITS + 1 => {
                return Err(ArithmeticError::IntegerTooLarge);
            }
            Self::Times => a * b,
            Self::Divide if b.is_zero() => return Err(ArithmeticError::DivisionByZero),
            Self::Divide => a / b,
            _ => return Ok(self.compare(a, b)),
        };
        match ints {
            Ints::Wrap32 => Ok(ints.fit((n & BigInt::from(u32::MAX)).to_i64().unwrap_or_default())),
            Ints::Exact if n.bits() > MAX_INTEGER_BITS => Err(ArithmeticError::IntegerTooLarge),
            Ints::Exact => Ok(n.into()),
        }
    }

    #[inline(always)]
    fn compare<T: PartialOrd>(self, a: &T, b: &T) -> Value {
        Value::bool(self.holds_for(a, b))
    }

    /// Whether this comparison holds. Beside a NaN, only `≠` does.
    #[inline(always)]
    pub fn holds_for<T: PartialOrd>(self, a: &T, b: &T) -> bool {
        match self {
            Self::Less => a < b,
            Self::Greater => a > b,
            Self::LessEq => a <= b,
            Self::GreaterEq => a >= b,
            Self::NotEqual => a != b,
            _ => a == b,
        }
    }
}

fn big(value: &Value) -> Result<Cow<'_, BigInt>, ArithmeticError> {
    match value {
        Value::Int(n) => Ok(Cow::Owned((*n).into())),
        Value::Big(n) => Ok(Cow::Borrowed(n)),
        _ => Err(ArithmeticError::Operands),
    }
}

pub fn negate(v: &Value, ints: Ints) -> Result<Value, ArithmeticError> {
    match v {
        Value::Double(d) => Ok(Value::double(-d.get())),
        _ => Operator::Minus.apply(&Value::Int(0), v, ints),
    }
}

/// The 1 that `++` and `--` add to `v` or take from it.
#[inline(always)]
pub fn unit_for(v: &Value) -> Value {
    if matches!(v, Value::Double(_)) { Value::double(1.0) } else { Value::Int(1) }
}
