//! Smaller programs, found by changing the term of a program and writing it out again.

use std::collections::HashSet;

use super::program_text::ProgramText;
use crate::book::Kind;
use crate::runtime::Value;
use crate::term::{Shape, Signature, Sort, Term};

/// How far below a phrase another may lie that is tried in its place.
const DEEPEST_REPLACEMENT: usize = 4;

/// A phrase of a program, with the positions that lead to it and the sort of its slot.
pub struct Place {
    pub path: Vec<usize>,
    pub term: Term,
    pub sort: Sort,
}

/// Each part of `program`, which has `sort`. The outer ones come first.
pub fn places(program: &Term, sort: Sort, signature: &Signature) -> Vec<Place> {
    let mut all = vec![Place { path: Vec::new(), term: program.clone(), sort }];
    let mut next = 0;
    while let Some(Place { path, term, sort }) = all.get(next) {
        let part = |(at, part): (usize, &Term)| {
            let sorts = term.form().map(|form| signature.argument_sorts(form, at, &[*sort]));
            let widest = sorts.and_then(|all| {
                all.into_iter().max_by_key(|&it| signature.subsorts.below(it).count())
            });
            Place {
                path: [path, &[at][..]].concat(),
                term: part.clone(),
                sort: widest.unwrap_or(*sort),
            }
        };
        let parts = Vec::from_iter(term.parts().iter().enumerate().map(part));
        all.extend(parts);
        next += 1;
    }
    all
}

/// `term` with `new` at the end of `path`.
pub fn replaced(term: &Term, path: &[usize], new: &Term) -> Term {
    let Some((&first, rest)) = path.split_first() else { return new.clone() };
    let mut parts = term.parts().to_vec();
    parts[first] = replaced(&parts[first], rest, new);
    term.with_parts(parts)
}

fn is_list(term: &Term) -> bool {
    matches!(term.shape(), Shape::List(_))
}

fn is_name(term: &Term) -> bool {
    matches!(term.shape(), Shape::Name(_))
}

/// The less, the simpler. A literal is simpler than a name, whose declaration may then go.
fn complexity(term: &Term) -> (usize, usize, u64) {
    let magnitude = match term.as_value() {
        Some(Value::Int(n)) => n.unsigned_abs(),
        Some(_) => term.width().into(),
        None => 0,
    };
    let own = (1, usize::from(is_name(term)), magnitude);
    let parts = term.parts().iter().map(complexity);
    parts.fold(own, |sum, part| (sum.0 + part.0, sum.1 + part.1, sum.2.saturating_add(part.2)))
}

/// The texts of programs that are simpler than `text`, each after the number of the phrase that it
/// changes. The phrases are numbered from the largest, and are taken in a circle from `first` on.
pub fn smaller_programs(
    syntax: ProgramText,
    text: &str,
    first: usize,
) -> Option<impl Iterator<Item = (usize, String)> + use<>> {
    let (program, sort) = (syntax.term(text)?, syntax.parser()?.sort);
    let notation = syntax.loaded.definition.part(Kind::Typing).notation.clone();
    let mut places = places(&program, sort, &notation.signature);
    places.sort_by_key(|place| std::cmp::Reverse(place.term.width()));
    let (bound, mut seen, loaded) = (complexity(&program), HashSet::new(), syntax.loaded.clone());
    let mut places = Vec::from_iter(places.into_iter().enumerate());
    let first = first.min(places.len());
    places.rotate_left(first);
    let candidates = places.into_iter().flat_map(move |(number, place)| {
        let smallest = loaded.random_syntax().map(|it| it.smallest(place.sort)).unwrap_or_default();
        let mut replacements = replacements(&place.term, smallest);
        replacements
            .retain(|new| is_list(new) == is_list(&place.term) && notation.admits(place.sort, new));
        let mut all =
            Vec::from_iter(replacements.iter().map(|new| replaced(&program, &place.path, new)));
        all.extend(
            replacements.iter().take(4).map(|new| replaced_everywhere(&program, &place.term, new)),
        );
        all.extend(without_a_parameter(&program, &place.term));
        all.into_iter().map(move |term| (number, term))
    });
    let simpler =
        candidates.filter(move |(_, it)| complexity(it) < bound && seen.insert(it.fingerprint()));
    Some(simpler.filter_map(move |(number, term)| {
        let text = syntax.on_one_line(&term)?;
        syntax.term(&text).filter(|again| complexity(again) < bound).map(|_| (number, text))
    }))
}

/// What to try in the place of `term`.
fn replacements(term: &Term, smallest: Vec<Term>) -> Vec<Term> {
    if is_list(term) {
        return shorter_lists(term.parts());
    }
    let (mut all, mut level) = (smallest, vec![term]);
    // A sequence is a chain of last parts, so these leave out its beginning.
    let chain = Vec::from_iter(std::iter::successors(Some(term), |it| it.parts().last()));
    all.extend([2, 4].map(|share| chain[chain.len() / share].clone()));
    for _ in 0..DEEPEST_REPLACEMENT {
        level = level.iter().flat_map(|it| it.parts()).collect();
        all.extend(level.iter().copied().take(12).cloned());
    }
    if let Some(&Value::Int(n)) = term.as_value() {
        all.push(Term::int(n / 2));
    }
    all
}

/// `members` without all of them, without each half, each quarter, and so on.
fn shorter_lists(members: &[Term]) -> Vec<Term> {
    let sizes =
        std::iter::successors(Some(members.len()), |&size| (size > 1).then(|| size.div_ceil(2)));
    let gaps = sizes.filter(|&size| size > 0).flat_map(|size| {
        (0..members.len()).step_by(size).map(move |start| start..members.len().min(start + size))
    });
    gaps.map(|gap| Term::list([&members[..gap.start], &members[gap.end..]].concat())).collect()
}

fn replaced_everywhere(term: &Term, old: &Term, new: &Term) -> Term {
    match term == old {
        true => new.clone(),
        false => term
            .with_parts(term.parts().iter().map(|it| replaced_everywhere(it, old, new)).collect()),
    }
}

/// If `phrase` has a name and a list, as a call has: `program` without one member of each list of
/// that length which goes with that name. So a parameter and its arguments go together.
fn without_a_parameter(program: &Term, phrase: &Term) -> Vec<Term> {
    fn without(term: &Term, (name, length, at): (&Term, usize, usize), is_named: bool) -> Term {
        let mut parts = term.parts().to_vec();
        if is_named && is_list(term) && parts.len() == length {
            parts.remove(at);
        }
        let is_named = !is_list(term) && (is_named || parts.contains(name));
        term.with_parts(parts.iter().map(|it| without(it, (name, length, at), is_named)).collect())
    }
    let name = phrase.parts().iter().find(|it| is_name(it));
    let Some((name, list)) = name.zip(phrase.parts().iter().find(|it| is_list(it))) else {
        return Vec::new();
    };
    let length = list.parts().len();
    (0..length).map(|at| without(program, (name, length, at), false)).collect()
}
