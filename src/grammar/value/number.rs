//! Exact rational numbers.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};

use crate::runtime::{self, Operator};

/// In lowest terms, with a positive denominator.
#[derive(Clone)]
pub struct Number(Rc<Ratio<BigInt>>);

impl<T: Into<BigInt>> From<T> for Number {
    fn from(n: T) -> Self {
        Self(Rc::new(Ratio::from_integer(n.into())))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl Number {
    /// An optional sign and digits, perhaps with a point among them.
    pub fn parse(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits = match runtime::Value::integer(&[whole, fraction].concat())? {
            _ if fraction.starts_with(['+', '-']) => return None,
            runtime::Value::Big(n) => (*n).clone(),
            runtime::Value::Int(n) => n.into(),
            _ => return None,
        };
        Some(Self::reduced(digits, BigInt::from(10).pow(fraction.len() as u32)))
    }

    fn reduced(numerator: BigInt, denominator: BigInt) -> Self {
        if denominator.is_one() {
            return numerator.into();
        }
        // One step of Euclid first, because the library's gcd is quadratic in the larger number.
        let common = denominator.gcd(&(&numerator % &denominator)) * denominator.signum();
        Self(Rc::new(Ratio::new_raw(numerator / &common, denominator / common)))
    }

    fn parts(&self) -> (&BigInt, &BigInt) {
        (self.0.numer(), self.0.denom())
    }

    pub fn as_integer(&self) -> Option<&BigInt> {
        self.0.is_integer().then(|| self.0.numer())
    }

    pub fn bits(&self) -> usize {
        (self.0.numer().bits() + self.0.denom().bits() - 1) as usize
    }

    pub fn is_zero(&self) -> bool {
        self.0.numer().is_zero()
    }

    pub fn floor(&self) -> Self {
        self.0.numer().div_floor(self.0.denom()).into()
    }

    pub fn negated(&self) -> Self {
        Self(Rc::new(-&*self.0))
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let (a, b) = self.parts();
        let (c, d) = other.parts();
        if b == d { a.cmp(c) } else { (a * d).cmp(&(c * b)) }
    }

    /// `None` for a division by zero, or for an operator that is not arithmetic.
    pub fn apply(&self, operator: Operator, other: &Self) -> Option<Self> {
        let (a, b) = self.parts();
        let (c, d) = other.parts();
        Some(match operator {
            Operator::Plus if b == d => Self::reduced(a + c, b.clone()),
            Operator::Plus => Self::reduced(a * d + c * b, b * d),
            Operator::Minus => return self.apply(Operator::Plus, &other.negated()),
            Operator::Times => Self::reduced(a * c, b * d),
            Operator::Divide if !other.is_zero() => Self::reduced(a * d, b * c),
            _ => return None,
        })
    }

    /// `None` for a negative power of zero.
    pub fn power(&self, exponent: i32) -> Option<Self> {
        let (a, b) = self.parts();
        let a = a.pow(exponent.unsigned_abs());
        let b = b.pow(exponent.unsigned_abs());
        match exponent {
            0.. => Some(Self(Rc::new(Ratio::new_raw(a, b)))),
            _ => (!a.is_zero()).then(|| Self(Rc::new(Ratio::new_raw(b * a.signum(), a.abs())))),
        }
    }
}

/// As a decimal if that ends, and as a fraction otherwise.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numerator, denominator) = self.parts();
        if denominator.is_one() {
            return numerator.fmt(f);
        }
        // A denominator of twos and fives has fewer of either than it has bits.
        let places = denominator.bits() as usize;
        let (scale, rest) = BigInt::from(10).pow(places as u32).div_rem(denominator);
        if !rest.is_zero() {
            return write!(f, "{numerator}/{denominator}");
        }
        let digits = (numerator.abs() * scale).to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if numerator.is_negative() { "-" } else { "" };
        write!(f, "{sign}{whole}.{}", fraction.trim_end_matches('0'))
    }
}
