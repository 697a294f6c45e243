//! The values of both languages.

use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::source::lexer::to_string_literal;

/// Each payload is one machine word, so that a value is passed in two registers. With a `bool` or
/// an `f64` here it would go through memory, which makes the evaluators several times slower.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// What a variable holds before it is assigned.
    #[default]
    Null,
    Void,
    Bool(WordBool),
    Int(i64),
    Double(Binary64),
    /// An integer outside the range of `i64`, so that each integer has one representation.
    Big(Rc<BigInt>),
    String(Rc<String>),
}

/// A `bool` that is one machine word wide. See [`Value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u64)]
pub enum WordBool {
    False,
    True,
}

impl WordBool {
    #[inline(always)]
    pub fn holds(self) -> bool {
        self == Self::True
    }
}

/// The bits of a double.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binary64(pub u64);

impl Binary64 {
    #[inline(always)]
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Value {
    pub const TRUE: Self = Self::Bool(WordBool::True);

    #[inline(always)]
    pub fn bool(b: bool) -> Self {
        Self::Bool(if b { WordBool::True } else { WordBool::False })
    }

    #[inline(always)]
    pub fn double(d: f64) -> Self {
        Self::Double(Binary64(d.to_bits()))
    }

    /// The integer that `text`, an optional sign and decimal digits, stands for.
    pub fn integer(text: &str) -> Option<Self> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        text.parse().map(Self::Int).ok().or_else(|| {
            let magnitude = decimal(digits)?;
            Some(if text.starts_with('-') { -magnitude } else { magnitude }.into())
        })
    }

    /// A clone that is quick for the usual values that own nothing.
    #[inline(always)]
    pub fn copy(&self) -> Self {
        #[inline(never)]
        fn clone(value: &Value) -> Value {
            value.clone()
        }
        match *self {
            Self::Int(n) => Self::Int(n),
            Self::Double(d) => Self::Double(d),
            Self::Bool(b) => Self::Bool(b),
            _ => clone(self),
        }
    }

    /// A drop that is quick for the values that own nothing.
    #[inline(always)]
    pub fn discard(self) {
        #[inline(never)]
        fn release(value: Value) {
            drop(value);
        }
        if matches!(self, Self::Big(_) | Self::String(_)) {
            release(self)
        } else {
            std::mem::forget(self)
        }
    }

    /// An assignment that is quick in the same way.
    #[inline(always)]
    pub fn set(&mut self, new: Self) {
        std::mem::replace(self, new).discard();
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Big(_))
    }

    /// The nearest double to an integer.
    pub fn to_double(&self) -> Option<f64> {
        match self {
            Self::Int(n) => Some(*n as f64),
            Self::Big(n) => n.to_f64(),
            _ => None,
        }
    }

    /// The bytes that the value keeps on the heap.
    #[inline]
    pub fn heap_size(&self) -> usize {
        match self {
            Self::Big(n) => (n.bits() / 8) as usize,
            Self::String(text) => text.len(),
            _ => 0,
        }
    }
}

/// Drops the values of a frame, as quickly as [`Value::discard`].
#[inline(always)]
pub fn truncate(store: &mut Vec<Value>, length: usize) {
    while store.len() > length
        && let Some(value) = store.pop()
    {
        value.discard();
    }
}

/// Parses digits by halves, because parsing them in one go takes quadratic time.
fn decimal(digits: &str) -> Option<BigInt> {
    if digits.len() <= 4000 {
        return digits.parse().ok();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    Some(decimal(high)? * BigInt::from(10).pow(low.len() as u32) + decimal(low)?)
}

impl From<BigInt> for Value {
    fn from(n: BigInt) -> Self {
        n.to_i64().map_or_else(|| Self::Big(Rc::new(n)), Self::Int)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::String(Rc::new(text))
    }
}

/// As a literal would be written.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Void => f.write_str("void"),
            Self::Bool(b) => b.holds().fmt(f),
            Self::Int(n) => n.fmt(f),
            Self::Big(n) => n.fmt(f),
            Self::String(text) => f.write_str(&to_string_literal(text)),
            Self::Double(d) if d.get().is_nan() => f.write_str("NaN"),
            Self::Double(d) if d.get().is_infinite() => {
                f.write_str(if d.get() < 0.0 { "-Infinity" } else { "Infinity" })
            }
            Self::Double(d) => {
                // Rust's shortest digits that read back, but always with a point.
                let shortest = format!("{:?}", d.get());
                match shortest.contains('.') {
                    true => f.write_str(&shortest),
                    false => f.write_str(&shortest.replace('e', ".0e")),
                }
            }
        }
    }
}
