//! Random sentences of a grammar.

use super::scanner::Scanner;
use super::sets::Sets;
use crate::runtime::rng::Rng;

/// A sentence of about `size` tokens at most, or `None` if the shortest is out of reach.
pub fn sentence(sets: &Sets, scanner: &Scanner, size: usize, rng: &mut Rng) -> Option<String> {
    let (grammar, shortest) = (sets.grammar, &sets.shortest);
    // The tokens that the sentence has at the least, given the choices so far.
    let mut length = shortest.length[grammar.start].filter(|&length| length < 1 << 20)?;
    let (mut words, mut waiting, mut choices) = (Vec::new(), vec![grammar.start], 0);
    while let Some(symbol) = waiting.pop() {
        choices += 1;
        if grammar.is_terminal(symbol) {
            words.push(scanner.variant(symbol, rng.below(6)));
        } else if choices < 20 * size || shortest.length[symbol] != Some(0) {
            let growth = |p: usize| {
                Some(shortest.of_all(&grammar.productions[p].right)? - shortest.length[symbol]?)
            };
            let fits = |&p: &usize| {
                choices < 20 * size
                    && growth(p).is_some_and(|growth| length.saturating_add(growth) <= size as u64)
            };
            let fitting: Vec<_> =
                grammar.symbols[symbol].alternatives.iter().copied().filter(fits).collect();
            let p = rng.one_of(&fitting).or(shortest.production[symbol])?;
            length += growth(p)?;
            waiting.extend(grammar.productions[p].right.iter().rev());
        }
    }
    Some(words.join(scanner.gap()))
}
