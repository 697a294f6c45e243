//! The persistent map behind symbol tables, contexts and shown environments.
//!
//! This is the only module that names im-rc, which is archived upstream; `imbl` has the same
//! interface. `union` is left out on purpose: it keeps the larger map's value, which `⊕` must not.

use std::borrow::Borrow;
use std::hash::Hash;

#[derive(Clone)]
pub struct PersistentMap<K, V>(im_rc::HashMap<K, V>);

impl<K: Hash + Eq + Clone, V: Clone> PersistentMap<K, V> {
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.0.get(key)
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.0.insert(key, value);
    }

    pub fn remove(&mut self, key: &K) {
        self.0.remove(key);
    }

    /// The entries, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter()
    }
}

impl<K, V> Default for PersistentMap<K, V> {
    fn default() -> Self {
        Self(im_rc::HashMap::default())
    }
}
