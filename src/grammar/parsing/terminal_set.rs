//! A set of terminals, as bits.

use smallvec::SmallVec;

use crate::grammar::model::{Grammar, SymbolId};

/// Its last word is never zero, so equal sets have equal words.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet(SmallVec<[u64; 3]>);

impl TerminalSet {
    pub fn of(terminal: SymbolId) -> Self {
        Self::from_iter([terminal])
    }

    /// The fuel for keeping or joining one set of the terminals of `grammar`.
    pub fn cost(grammar: &Grammar) -> usize {
        1 + grammar.end / 32
    }

    fn grow_to(&mut self, words: usize) {
        if self.0.len() < words {
            self.0.resize(words, 0);
        }
    }

    pub fn insert(&mut self, terminal: SymbolId) {
        self.grow_to(terminal / 64 + 1);
        self.0[terminal / 64] |= 1 << (terminal % 64);
    }

    pub fn contains(&self, terminal: SymbolId) -> bool {
        self.0.get(terminal / 64).is_some_and(|word| word >> (terminal % 64) & 1 == 1)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Gives whether the set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        self.grow_to(other.0.len());
        let mut grew = false;
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            grew |= other & !*own != 0;
            *own |= other;
        }
        grew
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut words = SmallVec::from_iter(self.0.iter().zip(&other.0).map(|(a, b)| a & b));
        words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        Self(words)
    }

    /// The terminals that are in more than one of `sets`.
    pub fn shared_among<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        let (mut seen, mut shared) = (Self::default(), Self::default());
        for set in sets {
            shared.union_with(&seen.intersection(set));
            seen.union_with(set);
        }
        shared
    }

    pub fn iter(&self) -> impl Iterator<Item = SymbolId> {
        let words = self.0.iter().enumerate().filter(|(_, word)| **word != 0);
        words.flat_map(|(at, _)| 64 * at..64 * at + 64).filter(|&terminal| self.contains(terminal))
    }
}

impl FromIterator<SymbolId> for TerminalSet {
    fn from_iter<I: IntoIterator<Item = SymbolId>>(terminals: I) -> Self {
        let mut set = Self::default();
        terminals.into_iter().for_each(|terminal| set.insert(terminal));
        set
    }
}

#[cfg(test)]
mod tests {
    use super::TerminalSet;

    #[test]
    fn sets_with_the_same_members_are_equal() {
        let [a, b, c] = [[1, 70], [1, 200], [70, 300]].map(TerminalSet::from_iter);
        assert!(a.intersection(&b) == TerminalSet::of(1));
        assert!(b.intersection(&c) == TerminalSet::default());
        assert_eq!(Vec::from_iter(TerminalSet::shared_among([&a, &b, &c]).iter()), [1, 70]);
    }
}
