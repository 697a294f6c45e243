//! A 128-bit digest that stands for a term, so that comparing two environments or programs
//! costs the same at any size. The key is random, so no file can be made to collide.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use crate::runtime::hash::folded_multiply;

static KEY: LazyLock<[u64; 4]> = LazyLock::new(|| {
    let random = RandomState::new();
    [0u8, 1, 2, 3].map(|lane| random.hash_one(lane) | 1)
});

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint(u64, u64);

impl Fingerprint {
    pub fn of(tag: u64) -> Self {
        Self::default().then(Self(tag, !tag))
    }

    /// Three Feistel rounds over the sum, so that no bit of either side is lost.
    pub fn then(self, next: Self) -> Self {
        let key = &*KEY;
        let (mut a, mut b) =
            (self.0.wrapping_mul(key[0]) ^ next.0, self.1.wrapping_mul(key[1]) ^ next.1);
        a ^= folded_multiply(b ^ key[2], 0x9e37_79b9_7f4a_7c15);
        b ^= folded_multiply(a ^ key[3], 0xd6e8_feb8_6659_fd93);
        a ^= folded_multiply(b ^ key[0], 0xa076_1d64_78bd_642f);
        Self(a, b)
    }

    pub fn then_word(self, word: u64) -> Self {
        self.then(Self(word, 0))
    }

    pub fn then_bytes(self, bytes: &[u8]) -> Self {
        let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        bytes.chunks(8).map(word).fold(self.then_word(bytes.len() as u64), Self::then_word)
    }

    /// A part of it, for a use in which a rare collision does no harm.
    pub fn short(self) -> u32 {
        self.0 as u32
    }

    /// Adds a member to an unordered collection.
    pub fn with_member(self, member: Self) -> Self {
        Self(self.0.wrapping_add(member.0), self.1.wrapping_add(member.1))
    }

    pub fn without_member(self, member: Self) -> Self {
        Self(self.0.wrapping_sub(member.0), self.1.wrapping_sub(member.1))
    }
}
