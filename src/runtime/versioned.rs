//! Persistent data that stays flat in memory, by Baker's rerooting.
//!
//! All versions share one copy of the data. Each of the others knows the edit that leads to it
//! from a neighbour, so going to a near version costs only what differs.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use crate::source::Source;

pub trait Editable {
    type Edit;

    /// Makes `edit`, and gives the edit that undoes it.
    fn apply(&mut self, edit: Self::Edit) -> Self::Edit;
}

/// One version of some data. Cloning is cheap, and an edit gives a new version.
pub struct Versioned<D: Editable> {
    data: Rc<RefCell<D>>,
    version: Rc<Version<D::Edit>>,
}

/// How to reach this version: an edit to apply to a neighbour. It is `None` for the version that
/// the shared data is in.
struct Version<E>(RefCell<Option<(E, Rc<Self>)>>);

impl<D: Editable> Versioned<D> {
    pub fn new(data: D) -> Self {
        Self { data: Rc::new(data.into()), version: Rc::new(Version(None.into())) }
    }

    /// The result must be dropped before another version is read.
    pub fn get(&self) -> Ref<'_, D> {
        let (mut path, mut current) = (Vec::new(), self.version.clone());
        while let Some((edit, neighbour)) = current.0.take() {
            path.push((edit, std::mem::replace(&mut current, neighbour)));
        }
        for (edit, next) in path.into_iter().rev() {
            let undo = self.data.borrow_mut().apply(edit);
            current.0.replace(Some((undo, next.clone())));
            current = next;
        }
        self.data.borrow()
    }

    pub fn edited(&self, edit: D::Edit) -> Self {
        let version = Version(Some((edit, self.version.clone())).into());
        let edited = Self { data: self.data.clone(), version: Rc::new(version) };
        // Links then lead from old versions to new ones, so an old one is freed when it is dropped.
        drop(edited.get());
        edited
    }
}

impl<D: Editable> Clone for Versioned<D> {
    fn clone(&self) -> Self {
        Self { data: self.data.clone(), version: self.version.clone() }
    }
}

impl<D: Editable + Default> Default for Versioned<D> {
    fn default() -> Self {
        Self::new(D::default())
    }
}

/// A loop, because a chain of versions can be longer than the stack is deep.
impl<E> Drop for Version<E> {
    fn drop(&mut self) {
        let mut link = self.0.take();
        while let Some((_, neighbour)) = link {
            link = Rc::into_inner(neighbour).and_then(|version| version.0.take());
        }
    }
}

/// Puts `tail` in the place of everything from offset `from` on.
pub struct Splice<T> {
    pub from: usize,
    pub tail: T,
}

impl<T> Editable for Vec<T> {
    type Edit = Splice<Self>;

    fn apply(&mut self, Splice { from, tail }: Self::Edit) -> Self::Edit {
        Splice { from, tail: self.splice(from.., tail).collect() }
    }
}

/// The text is copied only if something else still holds it.
impl Editable for Rc<Source> {
    type Edit = Splice<String>;

    fn apply(&mut self, Splice { from, tail }: Self::Edit) -> Self::Edit {
        Splice { from, tail: Rc::make_mut(self).replace_tail(from, &tail) }
    }
}

pub type VersionedVec<T> = Versioned<Vec<T>>;

impl<T> VersionedVec<T> {
    pub fn extended(&self, items: impl IntoIterator<Item = T>) -> Self {
        let tail: Vec<_> = items.into_iter().collect();
        if tail.is_empty() {
            return self.clone();
        }
        let from = self.get().len();
        self.edited(Splice { from, tail })
    }
}

/// A vector that an evaluator changes in place, such as the store of a REPL.
#[derive(Default)]
pub struct VersionedStore<T> {
    pub values: Vec<T>,
    /// A copy of `values`, which is lent to the evaluator and compared with them afterwards.
    copy: RefCell<Vec<T>>,
}

pub struct Update<T> {
    writes: Vec<(usize, T)>,
    splice: Splice<Vec<T>>,
}

impl<T: Clone> Editable for VersionedStore<T> {
    type Edit = Update<T>;

    fn apply(&mut self, Update { mut writes, splice }: Update<T>) -> Update<T> {
        let copy = self.copy.get_mut();
        for (at, value) in &mut writes {
            copy[*at] = value.clone();
            std::mem::swap(&mut self.values[*at], value);
        }
        copy.splice(splice.from.., splice.tail.iter().cloned());
        Update { writes, splice: self.values.apply(splice) }
    }
}

impl<T: Clone + PartialEq> Versioned<VersionedStore<T>> {
    /// Lends the vector. It must come back through [`Self::commit`], and no shorter.
    pub fn lend(&self) -> Vec<T> {
        self.get().copy.take()
    }

    /// The version that `lent` has become, whose old cells differ at most at `written`.
    pub fn commit(&self, mut lent: Vec<T>, written: impl IntoIterator<Item = usize>) -> Self {
        let cells = self.get();
        let (from, mut writes) = (cells.values.len(), Vec::new());
        for at in written {
            if at < from && lent[at] != cells.values[at] {
                writes.push((at, std::mem::replace(&mut lent[at], cells.values[at].clone())));
            }
        }
        let tail: Vec<_> = lent.drain(from..).collect();
        cells.copy.replace(lent);
        drop(cells);
        if writes.is_empty() && tail.is_empty() {
            return self.clone();
        }
        self.edited(Update { writes, splice: Splice { from, tail } })
    }

    pub fn is_same_version(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.version, &other.version)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_version_keeps_its_contents() {
        let mut versions = vec![(Versioned::<VersionedStore<usize>>::default(), Vec::new())];
        for step in 1..300 {
            let (parent, mut expected) = versions[step * 7919 % 101 % step].clone();
            let (mut lent, at) = (parent.lend(), step % (expected.len() + 1));
            assert_eq!(lent, expected);
            for cells in [&mut lent, &mut expected] {
                cells.push(0);
                cells[at] = step;
            }
            versions.push((parent.commit(lent, [at, at]), expected));
        }
        versions.iter().for_each(|(cells, expected)| assert_eq!(cells.get().values, *expected));
    }

    #[test]
    fn a_long_chain_needs_no_stack() {
        let first = VersionedVec::default();
        let last = (0..200_000).fold(first.clone(), |list, item| list.extended([item]));
        assert_eq!(first.get().len(), 0);
        assert_eq!(last.get().len(), 200_000);
    }
}
