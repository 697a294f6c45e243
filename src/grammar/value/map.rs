//! A map that keeps the order in which its keys came.

use std::rc::Rc;

use super::Value;
use crate::runtime::PersistentMap;
use crate::source::stack::ensure_sufficient_stack;

struct Entry {
    order: i64,
    key: Value,
    value: Value,
}

/// A key is found by its text, which is the same for equal values.
#[derive(Clone, Default)]
pub struct Map {
    entries: PersistentMap<Rc<str>, Rc<Entry>>,
    len: usize,
    /// Every entry's order lies in `first..last`.
    first: i64,
    last: i64,
}

impl Drop for Map {
    fn drop(&mut self) {
        ensure_sufficient_stack(|| drop(std::mem::take(&mut self.entries)));
    }
}

impl Map {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, text: &str) -> Option<&Value> {
        self.entries.get(text).map(|entry| &entry.value)
    }

    /// A key that is there already keeps its place.
    pub fn insert(&mut self, text: Rc<str>, key: Value, value: Value) {
        let order = self.entries.get(&text).map(|entry| entry.order).unwrap_or_else(|| {
            (self.len, self.last) = (self.len + 1, self.last + 1);
            self.last - 1
        });
        self.entries.insert(text, Rc::new(Entry { order, key, value }));
    }

    fn ordered(&self) -> Vec<(&Rc<str>, &Rc<Entry>)> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_by_key(|(_, entry)| entry.order);
        entries
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.ordered().into_iter().map(|(_, entry)| (&entry.key, &entry.value))
    }

    /// Each value, with the one that `other` has for its key.
    pub fn beside(&self, other: &Self) -> impl Iterator<Item = (Value, Option<Value>)> {
        self.entries.iter().map(|(text, entry)| (entry.value.clone(), other.get(text).cloned()))
    }

    /// `self ++ other`, where `other` overrides. It costs the size of the smaller.
    pub fn joined(&self, other: &Self) -> Self {
        let mut map = if self.len >= other.len { self.clone() } else { other.clone() };
        if self.len >= other.len {
            for (text, entry) in other.ordered() {
                map.insert(text.clone(), entry.key.clone(), entry.value.clone());
            }
            return map;
        }
        for (text, entry) in self.ordered().into_iter().rev() {
            map.len += usize::from(other.get(text).is_none());
            map.first -= 1;
            let value = other.get(text).unwrap_or(&entry.value).clone();
            let entry = Entry { order: map.first, key: entry.key.clone(), value };
            map.entries.insert(text.clone(), Rc::new(entry));
        }
        map
    }
}
