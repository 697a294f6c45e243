//! A finite map between terms: equal by content, and shown in the order of insertion.

use std::rc::Rc;

use super::fingerprint::Fingerprint;
use super::tree::Term;
use crate::runtime::PersistentMap;

/// A change to a [`PersistentMap`] copies a kilobyte or more, so changes wait in a short list.
const MOST_RECENT: usize = 16;

#[derive(Clone)]
struct Binding {
    key: Term,
    /// `None` hides an older entry.
    value: Option<Term>,
    order: u32,
}

#[derive(Clone, Default)]
pub struct Map {
    older: Option<Rc<PersistentMap<Fingerprint, Binding>>>,
    recent: Vec<Binding>,
    inserted: u32,
    len: u32,
    width: u64,
    sum: Fingerprint,
}

impl Map {
    /// The map of `pairs`, unless a key is there twice.
    pub fn of(pairs: impl IntoIterator<Item = (Term, Term)>) -> Option<Self> {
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

    pub fn get(&self, key: &Term) -> Option<&Term> {
        self.entry(key)?.value.as_ref()
    }

    fn entry(&self, key: &Term) -> Option<&Binding> {
        let recent = self.recent.iter().find(|entry| entry.key == *key);
        recent.or_else(|| self.older.as_ref()?.get(&key.fingerprint()))
    }

    pub fn insert(&mut self, key: Term, value: Term) {
        self.set(key, Some(value));
    }

    pub fn remove(&mut self, key: Term) {
        self.set(key, None);
    }

    fn set(&mut self, key: Term, value: Option<Term>) {
        let digest = |value: &Term| key.fingerprint().then(value.fingerprint());
        let width = |value: &Term| u64::from(key.width()) + u64::from(value.width()) + 5;
        let order = match self.entry(&key).cloned() {
            Some(Binding { value: Some(old), order, .. }) => {
                (self.len, self.width) = (self.len - 1, self.width - width(&old));
                self.sum = self.sum.without(digest(&old));
                order
            }
            _ => {
                self.inserted += 1;
                self.inserted
            }
        };
        if let Some(new) = &value {
            (self.len, self.width) = (self.len + 1, self.width + width(new));
            self.sum = self.sum.with(digest(new));
        }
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
    }

    /// The pairs, in the order in which their keys came.
    pub fn pairs(&self) -> Vec<(&Term, &Term)> {
        let older = self.older.iter().flat_map(|older| older.iter()).map(|(_, entry)| entry);
        let is_current = |entry: &&Binding| self.recent.iter().all(|newer| newer.key != entry.key);
        let mut entries: Vec<_> = older.filter(is_current).chain(&self.recent).collect();
        entries.sort_by_key(|entry| entry.order);
        entries.into_iter().filter_map(|entry| Some((&entry.key, entry.value.as_ref()?))).collect()
    }

    pub(super) fn digest(&self) -> (Fingerprint, u32) {
        (self.sum, u32::try_from(self.width).unwrap_or(u32::MAX))
    }
}
