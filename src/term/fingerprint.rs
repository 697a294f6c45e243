//! A 128-bit digest that stands for a term, so that comparing two environments or programs
//! costs the same at any size. The key is random, so no file can be made to collide.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, Hasher, RandomState};
use std::sync::LazyLock;

static KEY: LazyLock<[u64; 4]> = LazyLock::new(|| {
    let random = RandomState::new();
    [0u8, 1, 2, 3].map(|lane| random.hash_one(lane) | 1)
});

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64, u64);

fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    (product >> 64) as u64 ^ product as u64
}

impl Fingerprint {
    pub fn of(tag: u64) -> Self {
        Self::default().then(Self(tag, !tag))
    }

    /// Three Feistel rounds over the sum, so that no bit of either side is lost.
    pub fn then(self, next: Self) -> Self {
        let key = &*KEY;
        let (mut a, mut b) =
            (self.0.wrapping_mul(key[0]) ^ next.0, self.1.wrapping_mul(key[1]) ^ next.1);
        a ^= fold(b ^ key[2], 0x9e37_79b9_7f4a_7c15);
        b ^= fold(a ^ key[3], 0xd6e8_feb8_6659_fd93);
        a ^= fold(b ^ key[0], 0xa076_1d64_78bd_642f);
        Self(a, b)
    }

    pub fn then_word(self, word: u64) -> Self {
        self.then(Self(word, 0))
    }

    pub fn then_bytes(self, bytes: &[u8]) -> Self {
        let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        bytes.chunks(8).map(word).fold(self.then_word(bytes.len() as u64), Self::then_word)
    }

    /// Adds a member to an unordered collection.
    pub fn with(self, member: Self) -> Self {
        Self(self.0.wrapping_add(member.0), self.1.wrapping_add(member.1))
    }

    pub fn without(self, member: Self) -> Self {
        Self(self.0.wrapping_sub(member.0), self.1.wrapping_sub(member.1))
    }
}

/// A hasher for keys that are random already, or that no user chooses.
#[derive(Default)]
pub struct FastHasher(u64);

impl Hasher for FastHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = fold(self.0 ^ word ^ 0x243f_6a88_85a3_08d3, 0x9e37_79b9_7f4a_7c15);
    }
}

pub type FastMap<K, V> = HashMap<K, V, BuildHasherDefault<FastHasher>>;
pub type FastSet<K> = HashSet<K, BuildHasherDefault<FastHasher>>;
