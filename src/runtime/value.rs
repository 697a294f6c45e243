//! The values of both languages.

use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::source::lexer::enquote;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// What a variable holds before it is assigned.
    #[default]
    Null,
    Void,
    Bool(bool),
    Int(i64),
    Double(f64),
    /// An integer outside the range of `i64`, so that each integer has one representation.
    Big(Rc<BigInt>),
    String(Rc<String>),
}

impl Value {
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

    /// A clone that is quick for small integers.
    #[inline(always)]
    pub fn copy(&self) -> Self {
        if let Self::Int(n) = *self { Self::Int(n) } else { self.clone() }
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

/// Halving keeps a million digits from costing a million squared.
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
            Self::Bool(b) => b.fmt(f),
            Self::Int(n) => n.fmt(f),
            Self::Big(n) => n.fmt(f),
            Self::String(text) => f.write_str(&enquote(text)),
            Self::Double(d) if d.is_nan() => f.write_str("NaN"),
            Self::Double(d) if d.is_infinite() => {
                f.write_str(if *d < 0.0 { "-Infinity" } else { "Infinity" })
            }
            Self::Double(d) => {
                // Rust's shortest digits that read back, but always with a point.
                let shortest = format!("{d:?}");
                match shortest.contains('.') {
                    true => f.write_str(&shortest),
                    false => f.write_str(&shortest.replace('e', ".0e")),
                }
            }
        }
    }
}
