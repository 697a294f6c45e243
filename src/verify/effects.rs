//! The reads and writes of a derivation, in the order of its premises.

use std::collections::HashMap;

use crate::book::matcher::Effect;
use crate::runtime::input::value_like;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity};
use crate::term::print::brief;
use crate::term::{Direction, Term};

/// Each step that has an effect, with its effects.
pub type Effects = HashMap<usize, Vec<Effect>>;

enum Task<'e> {
    Visit(usize),
    Yield(usize, &'e Term),
}

/// The values that the derivation of `root` reads, or those that it writes, each after its step.
/// `above` gives the premises of a step. Only those that are `relevant` are visited.
pub fn in_order(
    root: usize,
    direction: Direction,
    effects: &Effects,
    above: impl Fn(usize) -> Vec<usize>,
    relevant: impl Fn(usize) -> bool,
) -> impl Iterator<Item = (usize, &Term)> {
    let mut tasks = vec![Task::Visit(root)];
    std::iter::from_fn(move || {
        loop {
            let step = match tasks.pop()? {
                Task::Yield(step, value) => return Some((step, value)),
                Task::Visit(step) if relevant(step) => step,
                Task::Visit(_) => continue,
            };
            let mut premises = above(step);
            let own = effects.get(&step).into_iter().flatten();
            for effect in own.filter(|effect| effect.direction == direction).rev() {
                let later = premises.drain(effect.position.min(premises.len())..);
                tasks.extend(later.rev().map(Task::Visit));
                tasks.push(Task::Yield(step, &effect.value));
            }
            tasks.extend(premises.into_iter().rev().map(Task::Visit));
        }
    })
}

/// Takes one of `words` for each of `reads`. Gives the first step that reads something else.
pub fn first_wrong_read<'a>(
    reads: impl Iterator<Item = (usize, &'a Term)>,
    words: &mut impl Iterator<Item = &'a String>,
) -> Option<(usize, Diagnostic)> {
    reads.enumerate().find_map(|(number, (step, value))| {
        let word = words.next();
        let given = word.zip(value.as_value()).and_then(|(word, like)| value_like(word, like));
        if given.map(Term::value).as_ref() == Some(value) {
            return None;
        }
        let (value, number) = (brief(value, 40), number + 1);
        let message = match word {
            Some(word) => format!(
                "this step reads {value}, but word {number} of the input is {}",
                quote(word)
            ),
            None => format!("this step reads {value}, but the input has no word {number}"),
        };
        Some((step, Diagnostic::new(Severity::Proof, "proof::input", message)))
    })
}
