//! Long environments by value, in little space: most differ from a recent one in a single place.

use std::collections::VecDeque;

/// So many of the latest values are tried as a base.
const CANDIDATES: usize = 8;
/// A difference that saves fewer bytes than this is not worth its numbers.
const LEAST_SHARED: usize = 32;
/// The page applies at most so many differences to get one value.
const LONGEST_CHAIN: usize = 500;

/// The value numbered `base`, with `middle` in place of all but its `first` and `last` UTF-16 units.
#[derive(Debug, PartialEq, Eq)]
pub struct Difference<'a> {
    pub base: usize,
    pub first: usize,
    pub middle: &'a str,
    pub last: usize,
}

#[derive(Default)]
pub struct DifferenceEncoder {
    recent: VecDeque<Candidate>,
}

struct Candidate {
    number: usize,
    value: String,
    /// How many differences lead to it.
    chain: usize,
}

impl DifferenceEncoder {
    /// `value` in terms of an earlier one, if that is shorter. Later ones may refer to its `number`.
    pub fn encode<'a>(&mut self, number: usize, value: &'a str) -> Option<Difference<'a>> {
        let best = (self.recent.iter())
            .map(|candidate| (candidate, shared_ends(&candidate.value, value)))
            .max_by_key(|(_, (first, last))| first + last)
            .filter(|(base, (first, last))| {
                first + last >= LEAST_SHARED && base.chain < LONGEST_CHAIN
            });
        let chain = best.map_or(0, |(base, _)| base.chain + 1);
        let difference = best.map(|(base, (first, last))| Difference {
            base: base.number,
            first: value[..first].encode_utf16().count(),
            middle: &value[first..value.len() - last],
            last: value[value.len() - last..].encode_utf16().count(),
        });
        if self.recent.len() == CANDIDATES {
            self.recent.pop_front();
        }
        self.recent.push_back(Candidate { number, value: value.to_owned(), chain });
        difference
    }
}

/// The bytes of the whole characters that two texts share at the start, and after those at the end.
fn shared_ends(base: &str, value: &str) -> (usize, usize) {
    let first = base.bytes().zip(value.bytes()).take_while(|(a, b)| a == b).count();
    let first = value.floor_char_boundary(first);
    let (base, value) = (&base[first..], &value[first..]);
    let last = base.bytes().rev().zip(value.bytes().rev()).take_while(|(a, b)| a == b).count();
    (first, value.len() - value.ceil_char_boundary(value.len() - last))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn environment(middle: &str) -> String {
        format!("{{first ↦ \"𝔘\", second ↦ {middle}, third ↦ 3, fourth ↦ 4}}")
    }

    #[test]
    fn a_value_is_given_by_the_most_similar_recent_one() {
        let mut encoder = DifferenceEncoder::default();
        assert_eq!(encoder.encode(0, &environment("1")), None);
        assert_eq!(encoder.encode(1, "{n ↦ 1}"), None);
        assert_eq!(
            encoder.encode(2, &environment("25")),
            Some(Difference { base: 0, first: 24, middle: "25", last: 24 })
        );
    }

    #[test]
    fn shared_ends_neither_overlap_nor_split_a_character() {
        assert_eq!(shared_ends("aaa", "aaaa"), (3, 0));
        assert_eq!(shared_ends("aaaa", "aaa"), (3, 0));
        assert_eq!(shared_ends("xäy", "xöy"), (1, 1));
        assert_eq!(shared_ends("xäy", "xŤy"), (1, 1));
    }

    #[test]
    fn a_long_chain_starts_afresh() {
        let mut encoder = DifferenceEncoder::default();
        let is_whole = |&at: &usize| encoder.encode(at, &environment(&"1".repeat(at))).is_none();
        let whole = Vec::from_iter((0..2 * LONGEST_CHAIN).filter(is_whole));
        assert_eq!(whole, [0, LONGEST_CHAIN + 1]);
    }
}
