//! Random sentences of a grammar.

use super::scanner::InputScanner;
use super::sets::FirstFollowSets;
use crate::runtime::rng::Rng;

/// A sentence of about `size` tokens at most, or `None` if the shortest is out of reach.
pub fn sentence(
    sets: &FirstFollowSets,
    scanner: &InputScanner,
    size: usize,
    rng: &mut Rng,
) -> Option<String> {
    let grammar = sets.grammar;
    let shortest = &sets.shortest;
    // The tokens that the sentence has at the least, given the choices so far.
    let mut length = shortest.length[grammar.start].filter(|&length| length < 1 << 20)?;
    let mut words = Vec::new();
    let mut worklist = vec![grammar.start];
    let mut choices = 0;
    while let Some(symbol) = worklist.pop() {
        choices += 1;
        if grammar.is_terminal(symbol) {
            words.push(scanner.sample_variant(symbol, rng.below(6)));
        } else if choices < 20 * size || shortest.length[symbol] != Some(0) {
            let growth = |p: usize| {
                Some(
                    shortest.total_length(&grammar.productions[p].right)?
                        - shortest.length[symbol]?,
                )
            };
            let fits = |&p: &usize| {
                choices < 20 * size
                    && growth(p).is_some_and(|growth| length.saturating_add(growth) <= size as u64)
            };
            let fitting: Vec<_> =
                grammar.symbols[symbol].alternatives.iter().copied().filter(fits).collect();
            let p = rng.one_of(&fitting).or(shortest.production[symbol])?;
            length += growth(p)?;
            worklist.extend(grammar.productions[p].right.iter().rev());
        }
    }
    Some(words.join(scanner.separator()))
}
