//! The sorts of terms. A term is read by its sort, so no word needs to be reserved.

use crate::runtime::Value;

#[derive(Clone, Copy, Debug)]
pub struct Sort {
    pub name: &'static str,
    pub key: u64,
}

impl PartialEq for Sort {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

/// FNV-1a, which can run at compile time.
pub const fn key(seed: u64, text: &str) -> u64 {
    let (mut key, mut at) = (seed ^ 0xcbf2_9ce4_8422_2325, 0);
    while at < text.len() {
        key = (key ^ text.as_bytes()[at] as u64).wrapping_mul(0x100_0000_01b3);
        at += 1;
    }
    key
}

impl Sort {
    pub const JUDGMENT: Self = Self::new("Judgment");
    pub const CONDITION: Self = Self::new("Condition");
    pub const ID: Self = Self::new("Id");
    /// An integer without a sign, as programs write it.
    pub const NUMERAL: Self = Self::new("Numeral");
    pub const INT: Self = Self::new("Int");
    /// A double without a sign, as programs write it.
    pub const DECIMAL: Self = Self::new("Decimal");
    pub const DOUBLE: Self = Self::new("Double");
    pub const BOOL: Self = Self::new("Bool");
    pub const STRING: Self = Self::new("String");
    pub const NULL: Self = Self::new("Null");
    pub const VOID: Self = Self::new("Void");

    pub const fn new(name: &'static str) -> Self {
        Self { name, key: key(0, name) }
    }

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::NULL,
            Value::Void => Self::VOID,
            Value::Bool(_) => Self::BOOL,
            Value::Int(0..) => Self::NUMERAL,
            Value::Big(n) if n.sign() == num_bigint::Sign::Plus => Self::NUMERAL,
            Value::Int(_) | Value::Big(_) => Self::INT,
            Value::Double(d) if d.get().is_sign_positive() && !d.get().is_nan() => Self::DECIMAL,
            Value::Double(_) => Self::DOUBLE,
            Value::String(_) => Self::STRING,
        }
    }
}
