//! A file with several exercises may define one name again for each.

use std::collections::{HashMap, HashSet};

use super::entry::Part;
use super::words::{definition, plain_name};

/// Beyond this many, a name that comes again is an error.
const MOST_SCOPES: usize = 50;

/// Some trees with their definitions, by their positions in a part.
#[derive(Default)]
struct Scope {
    tops: Vec<usize>,
    definitions: Vec<usize>,
}

/// `part`, cut wherever a name gets another meaning. Each piece also has those definitions of the
/// earlier ones that it does not replace.
pub fn split(part: Part<'_>) -> Vec<Part<'_>> {
    let sides = |at: usize| {
        definition(part.definitions[at].as_str()).map(|(name, body)| (plain_name(name), body))
    };
    let mut bodies = HashMap::new();
    let mut all =
        (0..part.definitions.len()).filter_map(|at| definition(part.definitions[at].as_str()));
    if all.all(|(name, body)| *bodies.entry(name).or_insert(body) == body) {
        return vec![part];
    }
    let (mut scopes, mut known) = (Vec::<Scope>::new(), HashMap::new());
    for run in runs(&part) {
        let own = Vec::from_iter(run.definitions.iter().filter_map(|&at| sides(at)));
        let redefines = own.iter().any(|(name, body)| known.get(name).is_some_and(|it| it != body));
        let is_new = redefines && !run.tops.is_empty() && scopes.len() < MOST_SCOPES;
        known.extend(own);
        match scopes.last_mut().filter(|_| !is_new) {
            Some(last) => {
                last.tops.extend(run.tops);
                last.definitions.extend(run.definitions);
            }
            None => scopes.push(run),
        }
    }
    let mut earlier = Vec::<usize>::new();
    let piece = |Scope { tops, definitions }: Scope| {
        let names =
            HashSet::<_>::from_iter(definitions.iter().filter_map(|&at| Some(sides(at)?.0)));
        earlier.retain(|&at| sides(at).is_some_and(|(name, _)| !names.contains(&name)));
        let shares_definitions = !earlier.is_empty();
        earlier.extend(definitions);
        let definitions = earlier.iter().map(|&at| part.definitions[at].clone()).collect();
        Part { tops, definitions, shares_definitions, ..part.clone() }
    };
    scopes.into_iter().map(piece).collect()
}

/// Each run of trees with the run of definitions before it, or else with the one after it.
fn runs(part: &Part) -> Vec<Scope> {
    let is_step = |&&top: &&usize| !super::words::is_prose(part.entries[top].text.as_str());
    let start = |&top: &usize| part.entries[top].text.span().start();
    let definitions =
        part.definitions.iter().enumerate().map(|(at, it)| (it.span().start(), true, at));
    let mut all = Vec::from_iter(
        part.tops.iter().filter(is_step).map(|top| (start(top), false, *top)).chain(definitions),
    );
    all.sort_unstable();
    let mut scopes = Vec::<Scope>::new();
    for (number, run) in all.chunk_by(|a, b| a.1 == b.1).enumerate() {
        scopes.extend((number % 2 == 0).then(Scope::default));
        let last = scopes.len() - 1;
        let members = if run[0].1 { &mut scopes[last].definitions } else { &mut scopes[last].tops };
        members.extend(run.iter().map(|&(.., at)| at));
    }
    // A sentence goes with the trees that it follows.
    for &top in part.tops.iter().filter(|top| !is_step(top)) {
        let own = scopes.iter().rposition(|it| it.tops.first().is_some_and(|&first| first < top));
        scopes[own.unwrap_or(0)].tops.push(top);
    }
    scopes.iter_mut().for_each(|scope| scope.tops.sort_unstable());
    scopes
}
