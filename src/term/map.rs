//! A finite map for terms: equal by content, and shown in the order of insertion.

use std::rc::Rc;

use super::fingerprint::Fingerprint;
use crate::runtime::PersistentMap;

/// A change to a [`PersistentMap`] copies a kilobyte or more, so changes wait in a short list.
const MOST_RECENT: usize = 16;

/// What a map needs of its keys and values, to keep its own fingerprint and width up to date.
pub trait Summarised: Clone + PartialEq {
    fn fingerprint(&self) -> Fingerprint;
    fn width(&self) -> u32;
    fn is_open(&self) -> bool;
    fn has_binder(&self) -> bool;
    /// The number in a key such as `3` or `loc(3)`.
    fn as_location(&self) -> Option<i64>;
    /// The same key with another number in it.
    fn with_location(&self, location: i64) -> Self;
}

#[derive(Clone)]
struct Binding<T> {
    key: T,
    /// `None` hides an older entry.
    value: Option<T>,
    order: u32,
}

#[derive(Clone)]
pub struct OrderedMap<T> {
    older: Option<Rc<PersistentMap<Fingerprint, Binding<T>>>>,
    recent: Vec<Binding<T>>,
    inserted: u32,
    len: u32,
    width: u64,
    sum: Fingerprint,
    /// How many of the values are open, and how many hold a binder.
    open: u32,
    binding: u32,
    greatest_location: i64,
}

impl<T> Default for OrderedMap<T> {
    fn default() -> Self {
        Self {
            older: None,
            recent: Vec::new(),
            inserted: 0,
            len: 0,
            width: 0,
            sum: Fingerprint::default(),
            open: 0,
            binding: 0,
            greatest_location: -1,
        }
    }
}

impl<T: Summarised> OrderedMap<T> {
    /// The map of `pairs`, unless a key is there twice.
    pub fn of(pairs: impl IntoIterator<Item = (T, T)>) -> Option<Self> {
        let mut map = Self::default();
        for (key, value) in pairs {
            if map.get(&key).is_some() {
                return None;
            }
            map.insert(key, value);
        }
        Some(map)
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn get(&self, key: &T) -> Option<&T> {
        self.entry(key)?.value.as_ref()
    }

    /// A number that is greater for the keys that came later.
    pub fn order(&self, key: &T) -> Option<u32> {
        Some(self.entry(key)?.order)
    }

    fn entry(&self, key: &T) -> Option<&Binding<T>> {
        let recent = self.recent.iter().find(|entry| entry.key == *key);
        recent.or_else(|| self.older.as_ref()?.get(&key.fingerprint()))
    }

    pub fn insert(&mut self, key: T, value: T) {
        self.set(key, Some(value));
    }

    pub fn remove(&mut self, key: T) {
        self.set(key, None);
    }

    fn set(&mut self, key: T, value: Option<T>) {
        let digest = |value: &T| key.fingerprint().then(value.fingerprint());
        let width = |value: &T| u64::from(key.width()) + u64::from(value.width()) + 5;
        let order = match self.entry(&key).cloned() {
            Some(Binding { value: Some(old), order, .. }) => {
                (self.len, self.width) = (self.len - 1, self.width - width(&old));
                self.sum = self.sum.without_member(digest(&old));
                self.open -= u32::from(old.is_open());
                self.binding -= u32::from(old.has_binder());
                order
            }
            _ => {
                self.inserted += 1;
                self.inserted
            }
        };
        if let Some(new) = &value {
            (self.len, self.width) = (self.len + 1, self.width + width(new));
            self.sum = self.sum.with_member(digest(new));
            self.open += u32::from(new.is_open());
            self.binding += u32::from(new.has_binder());
            self.greatest_location = self.greatest_location.max(key.as_location().unwrap_or(-1));
        }
        let is_greatest = value.is_none() && key.as_location() == Some(self.greatest_location);
        let removed = is_greatest.then(|| key.clone());
        self.recent.retain(|entry| entry.key != key);
        if value.is_some()
            || self.older.as_ref().is_some_and(|older| older.get(&key.fingerprint()).is_some())
        {
            self.recent.reserve_exact(1);
            self.recent.push(Binding { key, value, order });
        }
        if self.recent.len() > MOST_RECENT {
            let older = Rc::make_mut(self.older.get_or_insert_default());
            for entry in std::mem::take(&mut self.recent) {
                match entry.value {
                    Some(_) => older.insert(entry.key.fingerprint(), entry),
                    None => older.remove(&entry.key.fingerprint()),
                }
            }
        }
        if let Some(removed) = removed {
            self.greatest_location = self.greatest_location_below(&removed);
        }
    }

    /// Locations are mostly freed as a stack is, so the next key is looked for before all are read.
    fn greatest_location_below(&self, removed: &T) -> i64 {
        let mut near = (0..self.greatest_location).rev().take(self.len());
        let all = || self.pairs().iter().filter_map(|(key, _)| key.as_location()).max();
        let next = near.find(|&it| self.get(&removed.with_location(it)).is_some());
        next.or_else(all).map_or(-1, |greatest| greatest.max(-1))
    }

    /// The pairs, in the order in which their keys came.
    pub fn pairs(&self) -> Vec<(&T, &T)> {
        let older = self.older.iter().flat_map(|older| older.iter()).map(|(_, entry)| entry);
        let is_current =
            |entry: &&Binding<T>| self.recent.iter().all(|newer| newer.key != entry.key);
        let mut entries: Vec<_> = older.filter(is_current).chain(&self.recent).collect();
        entries.sort_by_key(|entry| entry.order);
        entries.into_iter().filter_map(|entry| Some((&entry.key, entry.value.as_ref()?))).collect()
    }

    /// A natural number that is greater than all its keys.
    pub fn fresh_location(&self) -> Option<i64> {
        self.greatest_location.checked_add(1)
    }

    pub(super) fn is_open(&self) -> bool {
        self.open > 0
    }

    pub(super) fn has_binder(&self) -> bool {
        self.binding > 0
    }

    pub(super) fn digest(&self) -> (Fingerprint, u32) {
        (self.sum, u32::try_from(self.width).unwrap_or(u32::MAX))
    }
}
