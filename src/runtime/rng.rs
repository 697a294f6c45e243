//! Seeded choices, for the generators of programs.

use std::sync::LazyLock;

use quickcheck::Gen;

/// quickcheck draws numbers with a bias toward the edges, but members of a slice evenly.
static BYTES: LazyLock<Vec<u8>> = LazyLock::new(|| (0..=u8::MAX).collect());

pub struct Rng<'g>(pub &'g mut Gen);

impl Rng<'_> {
    /// About how many statements a program should have.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// A number from 0 up to `bound`, which it is less than unless that is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        let digit = |rng: &mut Self| rng.0.choose(&BYTES).copied().map_or(0, usize::from);
        (digit(self) << 16 | digit(self) << 8 | digit(self)) % bound.max(1)
    }

    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.below((most - least + 1) as usize) as i64
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn one_of<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        self.0.choose(choices).cloned()
    }

    /// A position among `weights`, each as likely as its weight says.
    pub fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let (drawn, mut sum) = (self.below(weights.iter().sum()), 0);
        weights.iter().position(|weight| {
            sum += weight;
            drawn < sum
        })
    }

    /// Removes one of `choices`, each as likely as its weight says.
    pub fn take_weighted<T>(&mut self, choices: &mut Vec<(T, usize)>) -> Option<T> {
        let at = self.weighted(&Vec::from_iter(choices.iter().map(|&(_, weight)| weight)))?;
        Some(choices.swap_remove(at).0)
    }

    pub fn word(&mut self, words: &[&'static str]) -> &'static str {
        self.one_of(words).unwrap_or_default()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
