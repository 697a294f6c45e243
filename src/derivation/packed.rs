//! Values as a recording keeps them.

use std::rc::Rc;

use crate::runtime::Value;

/// A value in nine bytes. Large ones are kept by [`ValuePool`].
#[derive(Clone, Copy, Default)]
pub struct Packed {
    tag: Tag,
    bits: [u8; 8],
}

#[derive(Clone, Copy, Default)]
enum Tag {
    #[default]
    Null,
    Void,
    Bool,
    Int,
    Double,
    Large,
}

#[derive(Default)]
pub struct ValuePool {
    large: Vec<Value>,
    /// The memory that they take.
    pub bytes: usize,
}

impl ValuePool {
    #[inline(always)]
    pub fn pack(&mut self, value: &Value) -> Packed {
        let (tag, bits) = match *value {
            Value::Null => (Tag::Null, 0),
            Value::Void => (Tag::Void, 0),
            Value::Bool(b) => (Tag::Bool, b.holds().into()),
            Value::Int(n) => (Tag::Int, n as u64),
            Value::Double(d) => (Tag::Double, d.0),
            Value::Big(ref n) => (Tag::Large, self.keep(value, Rc::strong_count(n))),
            Value::String(ref text) => (Tag::Large, self.keep(value, Rc::strong_count(text))),
        };
        Packed { tag, bits: bits.to_ne_bytes() }
    }

    #[inline(never)]
    fn keep(&mut self, value: &Value, owners: usize) -> u64 {
        self.bytes += size_of::<Value>() + if owners == 1 { value.heap_size() + 64 } else { 0 };
        self.large.push(value.clone());
        self.large.len() as u64 - 1
    }

    pub fn unpack(&self, packed: Packed) -> Value {
        let bits = u64::from_ne_bytes(packed.bits);
        match packed.tag {
            Tag::Null => Value::Null,
            Tag::Void => Value::Void,
            Tag::Bool => Value::bool(bits != 0),
            Tag::Int => Value::Int(bits as i64),
            Tag::Double => Value::double(f64::from_bits(bits)),
            Tag::Large => self.large[bits as usize].clone(),
        }
    }
}
