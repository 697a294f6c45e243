//! What a writer leaves to the reader: which judgment a line means, the contexts that are left out,
//! and the order of the lines that a step cites. Each choice is only a reading. The steps that come
//! of it are checked like any others.

use super::definitions::Definitions;
use super::proof::{By, Line};
use crate::book::matcher::{Matcher, Mismatch};
use crate::book::{RuleSet, Schema};
use crate::term::Term;

/// With more cited lines than this, only their own order and that of the file are tried.
const MOST_PERMUTED: usize = 4;

fn matcher(rule_set: &RuleSet) -> Matcher<'_> {
    Matcher { rule_set, book: rule_set.borrowed_book(), function_table: None }
}

/// The rules by which `line` may be meant.
fn candidates<'a>(line: &Line, rule_set: &'a RuleSet) -> impl Iterator<Item = &'a Schema> {
    let is_meant = |schema: &&Schema| match line.by {
        By::Rule(name) => schema.name == name,
        _ => schema.conclusion.form() == line.conclusion.form(),
    };
    rule_set.rules(rule_set.borrowed_book()).filter(is_meant)
}

/// Picks one of the readings of each line that has several. A program of one function, for
/// example, looks like that function.
pub fn disambiguate(
    lines: &mut [Line],
    roots: &[usize],
    mut ambiguous: Vec<(usize, Vec<Term>)>,
    rule_set: &RuleSet,
) {
    let (matcher, book) = (matcher(rule_set), rule_set.borrowed_book());
    let can_be_premise = |reading: &Term| {
        let mut premises = rule_set.rules(book).flat_map(|schema| &schema.premises);
        premises.any(|premise| premise.formula.form() == reading.form())
    };
    let can_be_concluded = |reading: &Term, premises: &[Term]| {
        rule_set.rules(book).any(|schema| {
            let mismatch = matcher.match_partial_step(schema, reading, premises).mismatch;
            matches!(mismatch, None | Some(Mismatch::Undecided { .. }))
        })
    };
    // A step means what its premises or its section let it mean, so it comes after those.
    ambiguous.sort_by_key(|&(index, _)| {
        (lines[index].cited().is_some(), roots.binary_search(&index).is_ok())
    });
    for (index, readings) in ambiguous {
        let premises = conclusions(lines, &lines[index].premises);
        let is_meant = |reading: &&Term| match lines[index].by {
            By::Rule(name) if let Some(schema) = book.rule(name) => {
                schema.conclusion.form() == reading.form()
            }
            _ if roots.binary_search(&index).is_err() => can_be_premise(reading),
            By::Citation(first) => lines[first].conclusion.form() == reading.form(),
            By::AnyRule => can_be_concluded(reading, &premises),
            _ => can_be_concluded(reading, &[]),
        };
        if let Some(meant) = readings.iter().find(is_meant) {
            lines[index].conclusion = meant.clone();
        }
    }
}

fn conclusions(lines: &[Line], steps: &[usize]) -> Vec<Term> {
    steps.iter().map(|&step| lines[step].conclusion.clone()).collect()
}

/// A context that is left out is that of the step below, unless its rule starts from an empty one.
/// At a root it is that of the question, or else empty.
pub fn fill_contexts(
    lines: &mut [Line],
    roots: &[usize],
    definitions: &Definitions,
    rule_set: &RuleSet,
) {
    let (notation, omitted) = (rule_set.notation(), Term::omitted());
    let lacks_context = |line: &Line| line.conclusion.parts().contains(&omitted);
    if !lines.iter().any(lacks_context) {
        return;
    }
    let filled = |judgment: &Term, context: &dyn Fn(crate::term::Sort) -> Option<Term>| {
        let slots = judgment.form().into_iter().flat_map(|form| form.slots());
        let part = |(part, slot): (&Term, crate::term::template::Slot)| {
            let own = (*part == omitted)
                .then(|| context(slot.sort).or_else(|| notation.empty_environment(slot.sort)));
            own.flatten().unwrap_or_else(|| part.clone())
        };
        judgment.with_parts(judgment.parts().iter().zip(slots).map(part).collect())
    };
    let mut is_seen = vec![false; lines.len()];
    let mut waiting = Vec::from_iter(roots.iter().map(|&root| (root, None::<(usize, usize)>)));
    while let Some((step, below)) = waiting.pop() {
        if std::mem::replace(&mut is_seen[step], true) {
            continue;
        } else if lacks_context(&lines[step]) {
            let own = &lines[step].conclusion;
            lines[step].conclusion = match below {
                None => filled(own, &|sort| definitions.given_context(sort)),
                Some((below, position)) => {
                    let givens = lines[below].conclusion.givens_and_results().0;
                    let inherited = |sort| {
                        givens
                            .iter()
                            .find(|it| notation.environment_letter(it, sort).is_some())
                            .cloned()
                    };
                    let empty = filled(own, &|_| None);
                    if asks_for(&lines[below], position, &empty, rule_set) {
                        empty
                    } else {
                        filled(own, &inherited)
                    }
                }
            };
        }
        waiting.extend(
            lines[step]
                .above()
                .enumerate()
                .map(|(position, above)| (above, Some((step, position)))),
        );
    }
}

/// Whether the rule of `line` is known to want `premise` at `position`.
fn asks_for(line: &Line, position: usize, premise: &Term, rule_set: &RuleSet) -> bool {
    let mut premises = vec![Term::hole(); position];
    premises.push(Term::hole());
    candidates(line, rule_set).any(|schema| {
        let goals = matcher(rule_set).match_partial_step(schema, &line.conclusion, &premises).goals;
        goals
            .get(position)
            .is_some_and(|(_, goal)| goal.givens_and_results().0 == premise.givens_and_results().0)
    })
}

/// Puts the lines that each of `steps` cites in the order of its rule's premises.
pub fn order_premises(lines: &mut [Line], steps: &[usize], rule_set: &RuleSet) {
    for &step in steps {
        let fits = |order: &Vec<usize>| {
            let premises = conclusions(lines, order);
            candidates(&lines[step], rule_set).any(|schema| {
                let mismatch = matcher(rule_set)
                    .match_step(schema, &lines[step].conclusion, &premises)
                    .mismatch;
                !matches!(
                    mismatch,
                    Some(Mismatch::Construct | Mismatch::Count { .. } | Mismatch::Premise { .. })
                )
            })
        };
        let written = lines[step].premises.to_vec();
        if written.len() < 2 || fits(&written) {
            continue;
        }
        let mut sorted = written.clone();
        sorted.sort_unstable();
        let orders =
            if written.len() <= MOST_PERMUTED { permutations(&written) } else { vec![sorted] };
        if let Some(order) = orders.into_iter().find(fits) {
            lines[step].premises = order.into();
        }
    }
}

fn permutations(members: &[usize]) -> Vec<Vec<usize>> {
    let Some((&last, others)) = members.split_last() else { return vec![Vec::new()] };
    let with_last = |order: Vec<usize>| {
        (0..=order.len()).map(move |at| [&order[..at], &[last], &order[at..]].concat())
    };
    permutations(others).into_iter().flat_map(with_last).collect()
}

/// A judgment under nothing but the name of its own derivation cites that.
pub fn cite_named_premises(lines: &mut [Line], steps: impl Iterator<Item = usize>) {
    for step in steps {
        if let (By::AnyRule, &[only]) = (lines[step].by, &lines[step].premises[..])
            && lines[only].conclusion.agrees(&lines[step].conclusion)
        {
            lines[step].by = By::Citation(only);
            lines[step].premises.clear();
        }
    }
}

/// A judgment without premises may only say what is to be shown, or what has been. It is no step if
/// another line concludes the same. If it is `quoted` in a sentence and names no rule, it is none at
/// all, but must not contradict a root.
pub fn set_aside_restatements(lines: &mut [Line], roots: &mut Vec<usize>, quoted: &[usize]) {
    const MOST_COMPARED: usize = 1000;
    let is_quoted = |step: usize| quoted.binary_search(&step).is_ok();
    let is_bare = |step: usize, lines: &[Line]| {
        let Line { by, premises, .. } = &lines[step];
        premises.is_empty()
            && (*by == By::AnyRule || is_quoted(step) && matches!(by, By::Rule(_) | By::Hole))
    };
    let is_derived = |&step: &usize| {
        let is_whole = !lines[step].conclusion.is_hole();
        is_whole && (roots.binary_search(&step).is_err() || !is_bare(step, lines))
    };
    let derived = Vec::from_iter((0..lines.len()).filter(is_derived).take(MOST_COMPARED));
    for &root in roots.iter().filter(|_| !derived.is_empty()).take(MOST_COMPARED) {
        let own = &lines[root].conclusion;
        let is_root = |step: &&usize| roots.binary_search(step).is_ok();
        let mut others = derived.iter().filter(|step| is_quoted(root) || is_root(step));
        let is_restated =
            is_bare(root, lines) && others.any(|&step| lines[step].conclusion.agrees(own));
        let question = own.question().filter(|_| !is_restated);
        let asks_alike = |&&step: &&usize| {
            question.as_ref().is_some_and(|it| it.agrees(&lines[step].conclusion))
        };
        let is_claim =
            is_bare(root, lines) && is_quoted(root) && !matches!(lines[root].by, By::Rule(_));
        lines[root].by = match derived.iter().filter(is_root).find(asks_alike) {
            Some(&other) if is_claim => By::Citation(other),
            _ if is_restated || is_claim => By::Remark,
            _ => continue,
        };
    }
    for line in lines.iter_mut().filter(|line| line.by == By::Remark) {
        line.is_top = false;
    }
    roots.retain(|&root| lines[root].is_top);
}
