//! A map that keeps the order in which its keys came.

use std::rc::Rc;

use crate::runtime::PersistentMap;
use crate::source::stack::ensure_sufficient_stack;

struct MapEntry<V> {
    order: i64,
    key: V,
    value: V,
}

/// A key is found by its text, which is the same for equal values.
#[derive(Clone)]
pub struct OrderedMap<V> {
    entries: PersistentMap<Rc<str>, Rc<MapEntry<V>>>,
    len: usize,
    /// Every entry's order lies in `first..last`.
    first: i64,
    last: i64,
}

impl<V> Default for OrderedMap<V> {
    fn default() -> Self {
        Self { entries: PersistentMap::default(), len: 0, first: 0, last: 0 }
    }
}

impl<V> Drop for OrderedMap<V> {
    fn drop(&mut self) {
        ensure_sufficient_stack(|| drop(std::mem::take(&mut self.entries)));
    }
}

impl<V: Clone> OrderedMap<V> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, text: &str) -> Option<&V> {
        self.entries.get(text).map(|entry| &entry.value)
    }

    /// A key that is there already keeps its place.
    pub fn insert(&mut self, text: Rc<str>, key: V, value: V) {
        let order = self.entries.get(&text).map(|entry| entry.order).unwrap_or_else(|| {
            (self.len, self.last) = (self.len + 1, self.last + 1);
            self.last - 1
        });
        self.entries.insert(text, Rc::new(MapEntry { order, key, value }));
    }

    fn ordered(&self) -> Vec<(&Rc<str>, &Rc<MapEntry<V>>)> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_by_key(|(_, entry)| entry.order);
        entries
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&V, &V)> {
        self.ordered().into_iter().map(|(_, entry)| (&entry.key, &entry.value))
    }

    /// Each value, with the one that `other` has for its key.
    pub fn paired_with(&self, other: &Self) -> impl Iterator<Item = (V, Option<V>)> {
        self.entries.iter().map(|(text, entry)| (entry.value.clone(), other.get(text).cloned()))
    }

    /// `self ++ other`, where `other` overrides. It costs the size of the smaller.
    pub fn concat(&self, other: &Self) -> Self {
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
            let entry = MapEntry { order: map.first, key: entry.key.clone(), value };
            map.entries.insert(text.clone(), Rc::new(entry));
        }
        map
    }
}
