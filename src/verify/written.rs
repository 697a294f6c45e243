//! Checking one `language` part of a written derivation: its steps, its questions, its functions and its input.

use std::collections::{BTreeMap, HashSet};

use super::deadline::Deadline;
use super::effects;
use super::function_list::wrong_functions;
use super::layout::error;
use super::marking::{StepChecker, WrongStep};
use super::proof::ParsedProof;
use super::question::Question;
use super::small_steps;
use super::verification::Verification;
use crate::book::RuleSet;
use crate::book::matcher::Matcher;
use crate::source::Diagnostic;
use crate::source::wording::quote;
use crate::term::print::brief;
use crate::term::{Direction, Term};

#[derive(Default)]
pub struct PartVerdict<'a> {
    pub verification: Verification,
    /// The positions of the questions that the part answers, rightly or not.
    pub answered: Vec<usize>,
    pub wrong_steps: BTreeMap<usize, WrongStep<'a>>,
}

/// Checks `written`. If there are `questions`, it must answer one of them. If there is `input`, its
/// answers must read that.
pub fn check<'a>(
    written: &'a ParsedProof,
    rule_set: &'a RuleSet,
    questions: &[&Question],
    input: Option<&[String]>,
    deadline: Deadline,
) -> PartVerdict<'a> {
    if written.lines.is_empty() {
        let verification = Verification::of_mistakes(written.errors.iter().cloned());
        return PartVerdict { verification, ..PartVerdict::default() };
    }
    let book = rule_set.borrowed_book();
    let mut matcher = Matcher { rule_set, book, function_table: None };
    let Answers { mut roots, answered, mut mistakes } = answers(written, questions);
    let asked = answered.first().map(|&position| questions[position]);
    if let Some(steps) = book.steps().filter(|_| asked.is_none_or(|it| it.is_whole_run)) {
        // Each step of a run is a root, whether or not it has a name.
        let first = roots.first().copied().unwrap_or_default();
        roots = Vec::from_iter(written.roots.iter().copied().filter(|&root| root >= first));
        mistakes
            .extend(asked.and_then(|_| small_steps::first_gap(written, &roots, steps, rule_set)));
    }
    let fixed = asked.and_then(|question| question.function_table.clone());
    let fixed =
        fixed.or_else(|| roots.iter().find_map(|&root| function_table_of(written, root, &matcher)));
    let listed = written.functions.as_ref().map(|(table, _)| table.clone());
    let is_fixed = fixed.is_some() || asked.is_some();
    matcher.function_table =
        with_roots(if is_fixed { fixed } else { listed }, written, &roots, rule_set);
    if is_fixed {
        let empty = || Some(rule_set.notation().function_table()?.of_entries([]));
        matcher.function_table = matcher.function_table.or_else(empty);
        mistakes.extend(contradiction(written, matcher.function_table.as_ref()));
    }
    mistakes.extend(written.roots.iter().filter_map(|&root| redefinition(written, root, rule_set)));

    let checker = StepChecker { written, matcher, deadline };
    let (mut verification, wrong_steps) = checker.mark();
    if let Some(error) = deadline.error(written.lines[0].span) {
        verification.mistakes = vec![error];
        return PartVerdict { verification, ..PartVerdict::default() };
    }
    if !written.errors.is_empty() {
        // What cannot be read counts as a hole, but is none that the writer left.
        verification.open_goals.clear();
    }
    verification.mistakes.extend(written.errors.iter().cloned());
    // The order of the reads is known only in a derivation that is whole and has no cycle.
    if let Some(words) = input.filter(|_| verification.is_valid()) {
        mistakes.extend(wrong_read(&checker, &roots, words));
    }
    verification.mistakes.append(&mut mistakes);
    blame_missing_definition(written, &mut verification.mistakes);
    PartVerdict { verification, answered, wrong_steps }
}

/// An environment without a definition is taken to be empty. If a step then looks into it in vain,
/// the definition is what is missing.
fn blame_missing_definition(written: &ParsedProof, mistakes: &mut Vec<Diagnostic>) {
    let uses = BTreeMap::from_iter(written.assumed_empty.iter().map(|&(name, span)| (span, name)));
    let use_in = |mistake: &Diagnostic| {
        let is_lookup = ["proof::side-condition", "proof::undefined"].contains(&mistake.code());
        uses.get_key_value(&mistake.span().filter(|_| is_lookup)?)
    };
    if let Some((&place, name)) = mistakes.iter().filter_map(use_in).min() {
        let (name, help) = (quote(name), format!("define {} under `where`", quote(name)));
        mistakes.retain(|mistake| use_in(mistake).is_none());
        let message =
            format!("{name} has no definition, and this step does not hold if it is empty");
        mistakes.push(error(place, message).with_help(help));
    }
}

#[derive(Default)]
struct Answers {
    /// The roots that matter: those that answer a question, if any is asked.
    roots: Vec<usize>,
    answered: Vec<usize>,
    mistakes: Vec<Diagnostic>,
}

fn answers(written: &ParsedProof, questions: &[&Question]) -> Answers {
    let mut answers = Answers::default();
    for (position, question) in questions.iter().enumerate() {
        // One part has one table of functions.
        if answers
            .answered
            .first()
            .is_some_and(|&first| questions[first].function_table != question.function_table)
        {
            continue;
        }
        let candidates = question.candidates(written);
        let Some(&first) = candidates.first() else { continue };
        let is_faithful = |root: &usize| question.first_change(written, *root).is_none();
        let faithful: Vec<_> = candidates.into_iter().filter(is_faithful).collect();
        if faithful.is_empty() {
            answers.mistakes.extend(question.first_change(written, first));
            answers.roots.push(first);
        }
        answers.roots.extend(faithful);
        answers.answered.push(position);
    }
    if answers.answered.is_empty() {
        answers.roots = main_roots(written);
        let root = &written.lines[answers.roots.first().copied().unwrap_or(0)];
        let mistaken =
            |question: &&Question| question.wrong_subject_error(&root.conclusion, root.span);
        answers.mistakes.extend(questions.first().map(mistaken));
    }
    answers
}

/// The roots, without the sub-derivations that have a name and are never cited.
fn main_roots(written: &ParsedProof) -> Vec<usize> {
    let has_no_name = |root: &usize| written.sections.binary_search(root).is_err();
    let unnamed: Vec<_> = written.roots.iter().copied().filter(has_no_name).collect();
    if unnamed.is_empty() { written.roots.clone() } else { unnamed }
}

/// The table of functions that the conclusion of `root` fixes, as one about a whole program does.
fn function_table_of(written: &ParsedProof, root: usize, matcher: &Matcher) -> Option<Term> {
    let (conclusion, family) = (&written.lines[root].conclusion, matcher.book.function_table?);
    let learn = |schema| {
        matcher.match_partial_step(schema, conclusion, &[]).substitution.plain(family).cloned()
    };
    matcher.rule_set.rules(matcher.book).find_map(learn).filter(|table| !table.has_hole())
}

/// The key and the value for the function that the step `root` is about, if it is about one.
fn own_function(written: &ParsedProof, root: usize, rule_set: &RuleSet) -> Option<(Term, Term)> {
    rule_set.notation().function_table()?.entry_of_root(&written.lines[root].conclusion)
}

/// `table` with the functions that `roots` are about, so that each can call itself.
fn with_roots(
    table: Option<Term>,
    written: &ParsedProof,
    roots: &[usize],
    rule_set: &RuleSet,
) -> Option<Term> {
    let own = roots.iter().filter_map(|&root| own_function(written, root, rule_set));
    own.fold(table, |table, (key, value)| {
        let table = table.or_else(|| Some(rule_set.notation().function_table()?.of_entries([])))?;
        let is_listed = table.as_map()?.get(&key).is_some();
        if is_listed { Some(table) } else { table.changed(|map| map.insert(key, value)) }
    })
}

/// The error for a root about a function that is built in.
fn redefinition(written: &ParsedProof, root: usize, rule_set: &RuleSet) -> Option<Diagnostic> {
    let (key, _) = own_function(written, root, rule_set)?;
    let is_built_in = rule_set.notation().function_table()?.is_reserved(&key);
    is_built_in
        .then(|| wrong_functions(written.lines[root].span, "a built-in function is defined again"))
}

/// A `functions` section may repeat what the question fixes, but neither change it nor add to it.
fn contradiction(written: &ParsedProof, fixed: Option<&Term>) -> Option<Diagnostic> {
    let (section, place) = written.functions.as_ref()?;
    section.as_map()?.pairs().into_iter().find_map(|(key, value)| {
        let name = brief(key, 40);
        let message = match fixed.and_then(|table| table.as_map()?.get(key)) {
            Some(known) if known == value => return None,
            Some(known) => format!("`functions` changes `{name}`, which is {}", brief(known, 60)),
            None => format!("`functions` lists `{name}`, which the question does not have"),
        };
        Some(wrong_functions(*place, message))
    })
}

/// The first step that does not read the next of `words`. Each root starts from the first word,
/// unless the roots are the small steps of one run.
fn wrong_read(checker: &StepChecker, roots: &[usize], words: &[String]) -> Option<Diagnostic> {
    let (written, effects) = (checker.written, checker.effects());
    let reads = |step: &usize| effects[step].iter().any(|it| it.direction == Direction::Input);
    // Citations can make a tree far larger than its text, so the walk keeps to steps that read.
    let reading = with_dependents(written, effects.keys().copied().filter(reads).collect());
    let mut unread = words.iter();
    roots.iter().find_map(|&root| {
        if checker.matcher.book.steps().is_none() {
            unread = words.iter();
        }
        let (above, relevant) = (|step| written.above(step), |step| reading.contains(&step));
        let reads = effects::in_order(root, Direction::Input, &effects, above, relevant);
        let (step, error) = effects::first_wrong_read(reads, &mut unread)?;
        Some(error.at(written.lines[step].span, ""))
    })
}

/// `steps`, and each step that rests on one of them.
fn with_dependents(written: &ParsedProof, mut steps: Vec<usize>) -> HashSet<usize> {
    let mut below = vec![Vec::new(); written.lines.len()];
    for step in 0..written.lines.len() {
        written.above(step).into_iter().for_each(|premise| below[premise].push(step));
    }
    let mut reached = HashSet::new();
    while let Some(step) = steps.pop() {
        if reached.insert(step) {
            steps.extend(&below[step]);
        }
    }
    reached
}
