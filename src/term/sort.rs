//! The sorts of terms. A term is read by its sort, so no word needs to be reserved.

use std::hash::{Hash, Hasher};

use super::symbol::{Symbol, intern};
use crate::runtime::Value;

#[derive(Clone, Copy, Debug)]
pub struct Sort {
    pub name: Symbol,
    pub key: u64,
}

impl PartialEq for Sort {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Eq for Sort {}

impl Hash for Sort {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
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
    pub const JUDGMENT: Self = Self::built_in("Judgment");
    pub const CONDITION: Self = Self::built_in("Condition");
    pub const ID: Self = Self::built_in("Id");
    /// An integer without a sign, as programs write it.
    pub const NUMERAL: Self = Self::built_in("Numeral");
    pub const INT: Self = Self::built_in("Int");
    /// A double without a sign, as programs write it.
    pub const DECIMAL: Self = Self::built_in("Decimal");
    pub const DOUBLE: Self = Self::built_in("Double");
    pub const BOOL: Self = Self::built_in("Bool");
    pub const STRING: Self = Self::built_in("String");
    pub const NULL: Self = Self::built_in("Null");
    pub const VOID: Self = Self::built_in("Void");
    /// The sorts of what can stand in the arithmetic of a rule. No file can name them.
    pub const INT_OPERAND: Self = Self::built_in("Int operand");
    pub const DOUBLE_OPERAND: Self = Self::built_in("Double operand");
    /// In a declared language, the sort that has every term. No file can name it.
    pub const ANY: Self = Self::built_in("any sort");
    /// The sort of `α` and `β`, which may stand in any place.
    pub const UNKNOWN: Self = Self::built_in("an unknown");

    /// The sorts that a rule file can use without declaring them.
    pub const PREDEFINED: [Self; 7] =
        [Self::ID, Self::NUMERAL, Self::INT, Self::DECIMAL, Self::DOUBLE, Self::BOOL, Self::STRING];

    pub fn is_predefined(self) -> bool {
        Self::PREDEFINED.contains(&self)
    }

    pub fn new(name: &str) -> Self {
        Self::built_in(intern(name))
    }

    const fn built_in(name: Symbol) -> Self {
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
