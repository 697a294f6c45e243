//! Typing rules, run backwards: the subject of a goal is an unknown, and a random rule gives it a form.
//!
//! A premise that has been derived is never derived again. If a later one fails, the whole rule is
//! given up, and each goal may spend only so many attempts. So a hopeless goal costs little.

use super::narrowing::{Narrowing, is_choice};
use super::preferences::{Candidate, Situation, Usage, asks_for_absent_type, has_variables};
use super::syntax::{RandomSyntax, list_length};
use crate::runtime::rng::Rng;
use crate::runtime::{FastMap, Machine};
use crate::search::bindings::Bindings;
use crate::search::matching::{Delayed, Matcher};
use crate::search::pattern::Register;
use crate::search::rule::{CompiledBook, Judgment, Premise, PremiseKind, Rule};
use crate::search::unknowns::Resolver;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Fingerprint, Sort, Symbol, Term};

/// The steps that one program may take, and those that a goal may take for each unit of its size.
const MOST_STEPS: usize = 6000;
const STEPS_PER_UNIT: usize = 20;
/// The steps of a goal whose subject is known.
const STEPS_PER_CHECK: usize = 100;
/// A goal with fewer rules than this tries them several times.
const ROUNDS: usize = 8;
const DEEPEST: usize = 80;
const LONGEST_CONVERSION: usize = 3;
/// How many goals within one another may need a phrase after their size is used up.
const MOST_PAST_SIZE: usize = 5;

/// What a goal inherits from those around it.
#[derive(Clone, Copy, Default)]
struct Allowance {
    /// About how many rules its derivation should have.
    size: usize,
    depth: usize,
    /// The goals that conversions have led from, to this one.
    converted: [Fingerprint; LONGEST_CONVERSION],
    conversions: usize,
    /// How many goals around it have needed a phrase after their size was used up.
    past_size: usize,
    wants_variable: bool,
}

pub struct Generator<'r, 'm, 'g> {
    narrowing: Narrowing<'r, 'm, 'g>,
    has_text: &'r dyn Fn(&Term) -> bool,
    /// The rules to use more often than the others.
    pub favoured: &'r [Symbol],
    /// The rules to use less often.
    pub avoided: &'r [Symbol],
    /// The count of steps at which it gives up.
    deadline: usize,
    /// How many phrases the derivation has so far.
    phrases: usize,
    open_goals: Vec<Fingerprint>,
    /// How often each goal has failed, with its unknowns left out. It is `None` once it has not.
    failures: FastMap<Fingerprint, Option<usize>>,
}

/// One use of a rule.
struct Instance {
    bindings: Bindings,
    /// Its side conditions that wait for an unknown.
    pending: Vec<Delayed>,
    allowance: Allowance,
    /// The count of phrases before it.
    phrases: usize,
    usage: Usage,
}

impl<'r, 'm, 'g> Generator<'r, 'm, 'g> {
    /// `has_text` says whether a phrase can stand in a program.
    pub fn new(
        (book, syntax): (&'r CompiledBook, &'r RandomSyntax),
        has_text: &'r dyn Fn(&Term) -> bool,
        machine: Machine<'m>,
        rng: &'r mut Rng<'g>,
    ) -> Self {
        let narrowing = Narrowing::new(Matcher::new(book, machine, false), syntax, rng);
        Self {
            narrowing,
            has_text,
            favoured: &[],
            avoided: &[],
            deadline: 0,
            phrases: 0,
            open_goals: Vec::new(),
            failures: FastMap::default(),
        }
    }

    /// A program of `sort`. It is well typed if the book has a judgment for programs.
    pub fn program(&mut self, sort: Sort, size: usize) -> Option<Term> {
        let Some(root) = &self.narrowing.matcher.book.root else {
            return self.any_term(sort, size);
        };
        self.subject(sort, size, |matcher, program| {
            // The rule for a whole program gives the table of functions its value.
            matcher.table = Some(matcher.unknowns.fresh(Sort::ANY));
            let slots = matcher.apply(&root.start, &[program]).ok()??;
            Some(Term::apply(root.form, slots.into_vec()))
        })
    }

    /// A phrase of `sort` that makes `judgment` derivable, where the table of functions is `table`.
    pub fn phrase(
        &mut self,
        (sort, size): (Sort, usize),
        table: Option<Term>,
        judgment: impl Fn(Term) -> Term,
    ) -> Option<Term> {
        self.narrowing.matcher.table = table;
        self.subject(sort, size, |_, phrase| Some(judgment(phrase)))
    }

    /// A term of `sort`, whatever the rules say of it.
    pub fn any_term(&mut self, sort: Sort, size: usize) -> Option<Term> {
        self.narrowing.term(sort, size)
    }

    fn subject(
        &mut self,
        sort: Sort,
        size: usize,
        judgment: impl Fn(&mut Matcher, Term) -> Option<Term>,
    ) -> Option<Term> {
        self.deadline = self.narrowing.steps + MOST_STEPS;
        let allowance = Allowance { size, ..Allowance::default() };
        while self.narrowing.steps < self.deadline {
            self.narrowing.steps += 1;
            let matcher = &mut self.narrowing.matcher;
            let subject = matcher.unknowns.fresh(sort);
            let goal = judgment(matcher, subject.clone())?;
            let own = matcher.book.judgment(goal.form()?)?;
            matcher.delayed.clear();
            if self.derive(own, goal.parts(), allowance).is_some() {
                return self.narrowing.completed(&subject);
            }
        }
        None
    }

    /// Derives `judgment` of `slots`, and so gives values to their unknowns. The more often a goal has
    /// failed, the less often it is tried: there may be no variable of that type.
    fn derive(
        &mut self,
        judgment: &'r Judgment,
        slots: &[Term],
        mut allowance: Allowance,
    ) -> Option<()> {
        let mut resolver = Resolver::new(|_| Some(Term::hole()));
        let goal =
            resolver.resolve(&self.narrowing.matcher.unknowns, &Term::apply(judgment.form, slots));
        if allowance.converted[..allowance.conversions].contains(&goal.fingerprint()) {
            return None;
        }
        if let Some(own) = allowance.converted.get_mut(allowance.conversions) {
            *own = goal.fingerprint();
        }
        let room = [allowance.size.min(3), allowance.past_size, allowance.wants_variable.into()];
        let key = room.iter().fold(goal.fingerprint(), |key, &it| key.then_word(it as u64));
        let failures = self.failures.get(&key).copied().flatten().unwrap_or(0);
        if allowance.depth > 1 && self.narrowing.rng.below(1 + failures * failures) > 0 {
            return None;
        }
        // A goal about a known phrase that needs itself is part of a cycle.
        let is_known = !goal.givens_and_results().0.last().is_some_and(Term::has_hole);
        if is_known && self.open_goals.contains(&goal.fingerprint()) {
            return None;
        }
        self.open_goals.push(goal.fingerprint());
        let derived = self.derive_by_some_rule(judgment, slots, allowance);
        self.open_goals.pop();
        let known = self.failures.entry(key).or_insert(Some(0));
        *known = known.filter(|_| derived.is_none()).map(|failures| failures + 1);
        derived
    }

    fn derive_by_some_rule(
        &mut self,
        judgment: &'r Judgment,
        slots: &[Term],
        outer: Allowance,
    ) -> Option<()> {
        let unknowns = &self.narrowing.matcher.unknowns;
        let subject = slots[..judgment.form.inputs()].last().map(|it| unknowns.resolve(it));
        let is_unknown = subject.as_ref().is_some_and(|subject| unknowns.sort(subject).is_some());
        let is_open = subject.as_ref().is_some_and(Term::is_open);
        let past_size = outer.past_size + usize::from(outer.size == 0 && is_unknown);
        let allowance = Allowance { depth: outer.depth + 1, past_size, ..outer };
        if allowance.depth > DEEPEST || past_size > MOST_PAST_SIZE {
            return None;
        }
        // Otherwise each failure would change the constructor, and the easiest one would mostly win.
        if is_unknown && judgment.by_constructor.is_empty() && judgment.rules.len() == 1 {
            self.narrowing.mark(slots, allowance.size);
            self.narrowing.expand(subject.as_ref()?)?;
        }
        // A rule may ask about a phrase of its own making, which no program has.
        let needs_text = is_open && self.is_written(judgment, slots);
        let situation = Situation {
            subject: subject.as_ref(),
            is_unknown,
            size: allowance.size,
            may_convert: allowance.conversions < LONGEST_CONVERSION,
            wants_variable: allowance.wants_variable,
            favoured: self.favoured,
            avoided: self.avoided,
            salt: self.narrowing.salt,
        };
        let candidates = situation.candidates(judgment);
        let steps = if is_open { STEPS_PER_UNIT * (outer.size + 2) } else { STEPS_PER_CHECK };
        let deadline = self.deadline.min(self.narrowing.steps + steps);
        for _ in 0..if is_open { ROUNDS.div_ceil(candidates.len().max(1)) } else { 1 } {
            let (mut untried, steps) = (candidates.clone(), self.narrowing.steps);
            while let Some(candidate) = self.narrowing.rng.take_weighted(&mut untried) {
                // Once its steps are used up, a goal takes only the simplest phrases.
                let is_late = self.narrowing.steps > deadline;
                let most = usize::from(is_open && self.narrowing.steps <= self.deadline);
                if is_late && candidate.rule.judgments() > most {
                    continue;
                }
                let allowance =
                    Allowance { size: if is_late { 0 } else { allowance.size }, ..allowance };
                let (mark, phrases) = (self.narrowing.mark(slots, allowance.size), self.phrases);
                let applied =
                    ensure_sufficient_stack(|| self.apply(candidate, judgment, slots, allowance));
                if applied.is_some() && (!needs_text || self.is_written(judgment, slots)) {
                    self.phrases += usize::from(is_unknown && candidate.usage != Usage::Conversion);
                    return Some(());
                }
                self.narrowing.undo(mark);
                self.phrases = phrases;
            }
            if self.narrowing.steps == steps || self.narrowing.steps > deadline {
                break;
            }
        }
        None
    }

    fn is_written(&self, judgment: &Judgment, slots: &[Term]) -> bool {
        let givens = judgment.form.slots().zip(slots).take(judgment.form.inputs());
        givens.last().is_none_or(|(slot, subject)| {
            !self.narrowing.syntax.is_phrase(slot.sort)
                || (self.has_text)(&self.narrowing.matcher.unknowns.resolve(subject))
        })
    }

    fn apply(
        &mut self,
        Candidate { rule, usage }: Candidate<'r>,
        judgment: &'r Judgment,
        slots: &[Term],
        allowance: Allowance,
    ) -> Option<()> {
        let (bindings, phrases) = (Bindings::new(rule), self.phrases);
        let instance = &mut Instance { bindings, pending: Vec::new(), allowance, phrases, usage };
        if let Some((at, table)) = rule.table.zip(self.narrowing.matcher.table.clone()) {
            instance.bindings.set(Register::Plain(at), table);
        }
        let unknowns = &self.narrowing.matcher.unknowns;
        let subject = slots[..rule.givens.len()].last();
        let is_new = subject.is_some_and(|it| unknowns.sort(unknowns.walk(it)).is_some());
        let mut later = Vec::new();
        for (at, (pattern, slot)) in rule.givens.iter().chain(&rule.results).zip(slots).enumerate()
        {
            match self.narrowing.can_match_now(pattern, slot, at < rule.givens.len())? {
                true => {
                    self.narrowing.matches(pattern, slot, &mut instance.bindings, allowance.size)?
                }
                false => later.push((pattern, slot)),
            }
        }
        subject.into_iter().for_each(|subject| self.narrowing.note_slots(subject));
        self.narrowing.steps += 1;
        self.narrowing.settle(&mut instance.pending)?;
        let premises = self.ordered_premises(rule, instance, is_new)?;
        for (at, &premise) in premises.iter().enumerate() {
            if premise.for_all || matches!(premise.kind, PremiseKind::Pick) {
                let rng = &mut self.narrowing.rng;
                instance.bindings.length.get_or_insert_with(|| list_length(allowance.size, rng));
            }
            let count = if premise.for_all { instance.bindings.length? } else { 1 };
            for i in 1..=count {
                instance.bindings.position = premise.for_all.then_some(i);
                let waiting =
                    count - i + premises[at + 1..].iter().filter(|it| it.is_judgment()).count();
                self.premise(premise, (judgment, slots), instance, waiting)?;
            }
            instance.bindings.position = None;
        }
        for (pattern, slot) in later {
            let built = self.narrowing.build(pattern, &mut instance.bindings, allowance.size)?;
            self.narrowing.matcher.unify(&built, slot).ok()?;
        }
        self.narrowing.force_all(&mut instance.pending)
    }

    /// The premises of `rule` in the order in which to derive them, unless its choices show that it
    /// is hopeless. It may be better to choose the type in `t ∈ {int, double}` or in `s <: t` before
    /// the phrase, or after it, so for a phrase that `is_new` both are tried.
    fn ordered_premises(
        &mut self,
        rule: &'r Rule,
        instance: &mut Instance,
        is_new: bool,
    ) -> Option<Vec<&'r Premise>> {
        let (mark, mut bindings) =
            (self.narrowing.matcher.unknowns.mark(), instance.bindings.clone());
        let book = self.narrowing.matcher.book;
        for choice in rule.premises.iter().filter(|it| is_choice(it, book)) {
            let pending = &mut Vec::new();
            self.narrowing.condition(choice, &mut bindings, pending, 0)?;
            self.narrowing.force_all(pending)?;
        }
        let mut premises = Vec::from_iter(&rule.premises);
        if is_new && self.narrowing.rng.percent(50) {
            instance.bindings = bindings;
            if rule.premises.iter().any(|it| matches!(it.kind, PremiseKind::Converted)) {
                premises.sort_by_key(|it| !matches!(it.kind, PremiseKind::Judgment { .. }));
            }
        } else {
            self.narrowing.undo(mark);
        }
        Some(premises)
    }

    /// `waiting` is the number of judgments that the rule needs after this `premise`.
    fn premise(
        &mut self,
        premise: &'r Premise,
        (own, goal): (&'r Judgment, &[Term]),
        instance: &mut Instance,
        waiting: usize,
    ) -> Option<()> {
        let Instance { bindings, pending, allowance, phrases, usage } = instance;
        let (judgment, size) = match premise.kind {
            PremiseKind::Converted => (own, allowance.size),
            PremiseKind::Judgment { judgment, .. } => {
                let left = allowance.size.saturating_sub(1 + self.phrases - *phrases);
                let share = self.narrowing.rng.below(2 * left / (waiting + 1) + 1).min(left);
                let size = if waiting == 0 { left } else { share };
                (&self.narrowing.matcher.book.judgments[judgment], size)
            }
            _ => return self.narrowing.condition(premise, bindings, pending, allowance.size),
        };
        let mut slots = Vec::new();
        let mut later = Vec::new();
        for (at, (pattern, slot)) in premise.parts.iter().zip(premise.form.slots()).enumerate() {
            // What takes a result apart has to wait for that result.
            if at >= premise.form.inputs() && pattern.needs_its_term(bindings.length) {
                slots.push(self.narrowing.matcher.unknowns.fresh(slot.sort));
                later.push(at);
            } else {
                slots.push(self.narrowing.build(pattern, bindings, allowance.size)?);
            }
        }
        self.narrowing.settle(pending)?;
        let is_converted = matches!(premise.kind, PremiseKind::Converted);
        let is_small = if is_converted { allowance.conversions > 0 } else { size <= 1 };
        if is_small
            && asks_for_absent_type(&mut self.narrowing.matcher, judgment, &slots, goal)
            && !self.narrowing.rng.percent(5)
        {
            return None;
        }
        let own = match is_converted {
            true => Allowance {
                conversions: allowance.conversions + 1,
                past_size: allowance.past_size.saturating_sub(1),
                ..*allowance
            },
            false => {
                let wants_variable = std::mem::replace(usage, Usage::Plain) == Usage::OnVariable;
                (!wants_variable || has_variables(judgment)).then_some(())?;
                Allowance { size, conversions: 0, wants_variable, ..*allowance }
            }
        };
        self.derive(judgment, &slots, own)?;
        for at in later {
            self.narrowing.matches(&premise.parts[at], &slots[at], bindings, allowance.size)?;
        }
        self.narrowing.settle(pending)
    }
}
