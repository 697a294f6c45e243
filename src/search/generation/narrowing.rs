//! Side conditions on terms that are not yet known.
//!
//! A function runs until it needs an unknown. That gets one random layer, and the function runs
//! again. So the body of a procedure stays unknown while its name is entered into a table.

use super::syntax::{Bias, RandomSyntax, SlotOf, is_name, list_length};
use crate::runtime::FastMap;
use crate::runtime::rng::Rng;
use crate::search::bindings::Bindings;
use crate::search::matching::{Delayed, Matcher, Mode, Obstacle};
use crate::search::pattern::Pattern;
use crate::search::rule::{CompiledBook, Premise, PremiseKind, Rule};
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Fingerprint, FormKind, Operation, Shape, Sort, Term};

/// How often the unknowns of one call are drawn, and how many layers one draw may add.
const DRAWS: usize = 6;
const MOST_LAYERS: usize = 200;
/// How many layers an unknown may get within one another, before it takes its smallest terms.
const LAYERS: usize = 4;
const DEEPEST_CLAUSE: usize = 8;

/// What is known of an unknown that stands in a random layer.
#[derive(Clone, Copy)]
struct Layer {
    /// How many more may come within it.
    left: usize,
    /// Whether it is a name that is a whole phrase, and so most likely no new one.
    is_use: bool,
}

pub struct Narrowing<'r, 'm, 'g> {
    pub matcher: Matcher<'r, 'm>,
    pub syntax: &'r RandomSyntax,
    pub rng: &'r mut Rng<'g>,
    /// It decides which rules and constructors this program prefers.
    pub salt: u64,
    /// The work so far.
    pub steps: usize,
    layers: FastMap<Fingerprint, Layer>,
    /// The slot that an unknown fills, where that is known.
    slots: FastMap<Fingerprint, SlotOf>,
    /// The slots of the last goal. The names in their environments are the ones to use.
    goal: Vec<Term>,
    goal_size: usize,
    /// The names that the present call has drawn.
    drawn: Vec<Term>,
    /// The name that was last looked up.
    last_used: Option<Term>,
    open_clauses: usize,
}

/// Whether `premise` picks among a few terms, and computes with nothing that another premise gives.
pub fn is_choice(premise: &Premise, book: &CompiledBook) -> bool {
    let is_plain = |it: &Pattern| !it.is_computed() && !it.has_ellipsis();
    let is_listed = match premise.form.kind {
        FormKind::Relation { .. } => {
            let mut clauses = book.functions.get(&premise.form).into_iter().flatten();
            clauses.all(|clause| clause.givens.iter().all(is_plain))
        }
        _ => premise.form.operation == Some(Operation::Member),
    };
    is_listed && !premise.for_all && premise.parts.iter().all(is_plain)
}

/// Whether `call` only tests its arguments, and so can wait for them to get values elsewhere.
fn can_wait(call: &Delayed) -> bool {
    let gives = matches!(
        call.form.operation,
        Some(Operation::Member | Operation::InDomain | Operation::Equal)
    );
    matches!(call.form.kind, FormKind::Test | FormKind::Relation { .. }) && !gives
}

impl<'r, 'm, 'g> Narrowing<'r, 'm, 'g> {
    pub fn new(matcher: Matcher<'r, 'm>, syntax: &'r RandomSyntax, rng: &'r mut Rng<'g>) -> Self {
        let (salt, layers, goal) = (rng.below(1 << 24) as u64, FastMap::default(), Vec::new());
        Self {
            matcher,
            syntax,
            rng,
            salt: salt << 24,
            steps: 0,
            layers,
            goal,
            slots: FastMap::default(),
            goal_size: 0,
            drawn: Vec::new(),
            last_used: None,
            open_clauses: 0,
        }
    }

    /// A point to go back to, before a rule is tried on the goal with these `slots` and this `size`.
    pub fn mark(&mut self, slots: &[Term], size: usize) -> usize {
        slots.clone_into(&mut self.goal);
        self.goal_size = size;
        self.matcher.unknowns.mark()
    }

    pub fn undo(&mut self, mark: usize) {
        self.matcher.unknowns.undo(mark);
        self.matcher.delayed.clear();
    }

    pub fn term(&mut self, sort: Sort, size: usize) -> Option<Term> {
        self.syntax.term(
            sort,
            size,
            &Bias { salt: self.salt, scope: &[], scope_percent: 85, slot: None },
            self.rng,
        )
    }

    /// `term`, with a small random term for each unknown that is left.
    pub fn completed(&mut self, term: &Term) -> Option<Term> {
        let known = self.matcher.unknowns.resolve(term);
        for unknown in known.subterms(Term::is_open) {
            if let Some(sort) = self.matcher.unknowns.sort(unknown) {
                let size = self.rng.below(3);
                let value = self.term(sort, size)?;
                self.matcher.unify(unknown, &value).ok()?;
            }
        }
        Some(self.matcher.unknowns.resolve(&known))
    }

    /// Gives `unknown` its outermost layer.
    pub fn expand(&mut self, unknown: &Term) -> Option<()> {
        let unknowns = &mut self.matcher.unknowns;
        let (sort, goal) =
            (unknowns.sort(unknown)?, unknowns.resolve(&Term::list(self.goal.clone())));
        let names = goal.parts().iter().flat_map(keys).chain(goal.subterms(|_| true).cloned());
        let scope = Vec::from_iter(names.filter(is_name));
        let slot = self.slots.get(&unknown.fingerprint()).copied();
        let own = self.layers.get(&unknown.fingerprint()).copied();
        let Layer { left, is_use } =
            own.unwrap_or(Layer { left: LAYERS.min(1 + self.goal_size), is_use: false });
        let spent = usize::from(self.syntax.has_choice(sort));
        let mut part = |sort, is_use| {
            let part = unknowns.fresh(sort);
            self.layers
                .insert(part.fingerprint(), Layer { left: left.saturating_sub(spent), is_use });
            part
        };
        let bias = &Bias {
            salt: self.salt,
            scope: &scope,
            scope_percent: if is_use { 95 } else { 8 },
            slot,
        };
        let mut layers =
            std::iter::from_fn(|| self.syntax.layer((sort, left), bias, self.rng, &mut part));
        // The names that one call needs are mostly those of a list of declarations.
        let first = layers.next()?;
        let mut tried = [first.clone()].into_iter().chain(layers.take(3));
        let layer = tried.find(|it| is_use || !self.drawn.contains(it)).unwrap_or(first);
        self.drawn.extend(is_name(&layer).then(|| layer.clone()));
        self.note_slots(&layer);
        self.matcher.unify(unknown, &layer).ok()
    }

    /// Notes which slot of `phrase` each of its unknown parts fills.
    pub fn note_slots(&mut self, phrase: &Term) {
        let phrase = self.matcher.unknowns.walk(phrase);
        for (at, part) in phrase.parts().iter().enumerate().filter(|(_, it)| it.is_open()) {
            let unknown = self.matcher.unknowns.walk(part).fingerprint();
            self.slots.extend(phrase.form().map(|form| (unknown, (form, at))));
        }
    }

    /// Whether a slot of a conclusion can be matched before the premises, or `None` if never.
    pub fn can_match_now(&self, pattern: &Pattern, term: &Term, is_given: bool) -> Option<bool> {
        let term = self.matcher.unknowns.walk(term);
        let Some(sort) = self.matcher.unknowns.sort(term) else {
            return pattern.could_match(term).then(|| is_given || !pattern.is_computed());
        };
        let constructor = pattern.constructor().filter(|_| is_given && self.syntax.is_phrase(sort));
        let slot = self.slots.get(&term.fingerprint()).copied();
        let fits = constructor
            .is_none_or(|form| self.syntax.has(sort, form) && self.syntax.fits(slot, form));
        // A premise may know better how long a list is.
        fits.then(|| !pattern.has_ellipsis() && !pattern.is_computed())
    }

    /// Matches `pattern`, with a random length for its lists if `term` does not give one.
    pub fn matches(
        &mut self,
        pattern: &Pattern,
        term: &Term,
        bindings: &mut Bindings,
        size: usize,
    ) -> Option<()> {
        let (patterns, terms) = (std::slice::from_ref(pattern), std::slice::from_ref(term));
        if bindings.length.is_none() && pattern.has_ellipsis() {
            self.force_all(&mut Vec::new())?;
            let (mark, mut tried) = (self.matcher.unknowns.mark(), bindings.clone());
            if self.matcher.match_all(patterns, terms, &mut tried).is_ok() {
                *bindings = tried;
                return Some(());
            }
            self.undo(mark);
            bindings.length = Some(list_length(size, self.rng));
        }
        self.matcher.match_all(patterns, terms, bindings).ok()
    }

    pub fn build(
        &mut self,
        pattern: &Pattern,
        bindings: &mut Bindings,
        size: usize,
    ) -> Option<Term> {
        if pattern.has_ellipsis() {
            bindings.length.get_or_insert_with(|| list_length(size, self.rng));
        }
        self.matcher.build(pattern, bindings).ok()
    }

    /// Makes the side condition `premise` true, or adds it to those that are `pending`.
    pub fn condition(
        &mut self,
        premise: &Premise,
        bindings: &mut Bindings,
        pending: &mut Vec<Delayed>,
        size: usize,
    ) -> Option<()> {
        match premise.kind {
            PremiseKind::Equation { built } => {
                let value = self.build(&premise.parts[built], bindings, size)?;
                let pattern = &premise.parts[1 - built];
                if pattern.needs_its_term(bindings.length) {
                    self.settle(pending)?;
                }
                self.matches(pattern, &value, bindings, size)?;
            }
            PremiseKind::Pick => {
                let i = Term::int(1 + self.rng.below(bindings.length.filter(|&n| n > 0)?) as i64);
                self.matcher.match_all(premise.results(), &[i], bindings).ok()?;
            }
            PremiseKind::Test | PremiseKind::Giving { .. } => {
                if premise.parts.iter().any(Pattern::has_ellipsis) {
                    bindings.length.get_or_insert_with(|| list_length(size, self.rng));
                }
                self.matcher.decide(premise, bindings).ok()?;
                // The calls within a test can wait as long as it does.
                if self.matcher.delayed.last().is_some_and(can_wait) {
                    pending.append(&mut self.matcher.delayed);
                }
            }
            _ => return None,
        }
        self.settle(pending)
    }

    /// Makes the calls that a rule has just left open, and checks the tests that no longer wait.
    pub fn settle(&mut self, pending: &mut Vec<Delayed>) -> Option<()> {
        for call in std::mem::take(&mut self.matcher.delayed) {
            match can_wait(&call) {
                true => pending.push(call),
                false => self.force(&call)?,
            }
        }
        for call in std::mem::take(pending) {
            pending.extend(self.needed_by(&call)?.map(|_| call));
        }
        Some(())
    }

    pub fn force_all(&mut self, pending: &mut Vec<Delayed>) -> Option<()> {
        self.settle(pending)?;
        pending.drain(..).try_for_each(|call| self.force(&call))
    }

    /// Gives unknowns values until `call` has its result.
    fn force(&mut self, call: &Delayed) -> Option<()> {
        let mark = self.matcher.unknowns.mark();
        if self.needed_by(call)?.is_none() {
            return Some(());
        }
        (0..DRAWS).find_map(|_| {
            self.undo(mark);
            self.steps += 1;
            self.drawn.clear();
            for _ in 0..MOST_LAYERS {
                let Some(unknown) = self.needed_by(call)? else { return Some(()) };
                match self.solve_directly(call) {
                    Some(true) => return Some(()),
                    Some(false) => return None,
                    None => self.expand(&unknown)?,
                }
            }
            None
        })
    }

    /// The unknown that `call` needs next, if any. It is `None` if the call cannot have its result.
    fn needed_by(&mut self, call: &Delayed) -> Option<Option<Term>> {
        self.matcher.mode = Mode::Waiting;
        let value = self.matcher.call(call.form, &call.arguments);
        self.matcher.mode = Mode::Binding;
        match value {
            Ok(value) => self.matcher.unify(&value, &call.result).ok().map(|()| None),
            Err(Obstacle::NeedsTurn) => self.matcher.unknowns.needed.take().map(Some),
            Err(_) => None,
        }
    }

    /// Whether `call` has been made to hold, if it is one whose solutions can be listed.
    fn solve_directly(&mut self, call: &Delayed) -> Option<bool> {
        let known = |term: &Term| self.matcher.unknowns.walk(term).clone();
        let is_map = |term: &Term| known(term).split_stack().1.as_map().is_some();
        let is_test = !call.result.is_open() && call.form.kind == FormKind::Test;
        let (wanted, mut candidates) = match (call.form.operation, &call.arguments[..]) {
            (Some(Operation::Lookup), [map, key]) if is_map(map) => (key, keys(&known(map))),
            (Some(Operation::InDomain), [key, map]) if is_test && is_map(map) => {
                (key, keys(&known(map)))
            }
            (Some(Operation::Member), [member, list]) if is_test => {
                (member, known(list).parts().to_vec())
            }
            (Some(Operation::Equal), [left, right]) if is_test => (left, vec![right.clone()]),
            _ if matches!(call.form.kind, FormKind::Relation { .. }) => {
                return self.solve_by_clause(call);
            }
            _ => return None,
        };
        self.rng.shuffle(&mut candidates);
        // A fault mostly shows only where one variable is used several times.
        if self.rng.percent(60) {
            candidates.sort_by_key(|it| Some(it) != self.last_used.as_ref());
        }
        let mark = self.matcher.unknowns.mark();
        let found = candidates.into_iter().find(|candidate| {
            self.undo(mark);
            self.matcher.unify(wanted, candidate).is_ok() && self.needed_by(call).is_some()
        });
        let is_found = found.is_some();
        self.last_used = found.filter(is_name).or(self.last_used.take());
        Some(is_found)
    }

    fn solve_by_clause(&mut self, call: &Delayed) -> Option<bool> {
        let all = self.matcher.book.functions.get(&call.form);
        let mut clauses = Vec::from_iter(all.filter(|_| self.open_clauses < DEEPEST_CLAUSE)?);
        self.rng.shuffle(&mut clauses);
        let mark = self.matcher.unknowns.mark();
        self.open_clauses += 1;
        let holds = clauses.into_iter().any(|clause| {
            self.undo(mark);
            ensure_sufficient_stack(|| self.satisfy(clause, &call.arguments)).is_some()
        });
        self.open_clauses -= 1;
        Some(holds)
    }

    fn satisfy(&mut self, clause: &Rule, arguments: &[Term]) -> Option<()> {
        let (bindings, pending) = (&mut Bindings::new(clause), &mut Vec::new());
        let mut pairs = clause.givens.iter().zip(arguments);
        pairs.try_for_each(|(pattern, term)| self.matches(pattern, term, bindings, 0))?;
        for condition in &clause.premises {
            for i in 1..=if condition.for_all { bindings.length? } else { 1 } {
                bindings.position = condition.for_all.then_some(i);
                self.condition(condition, bindings, pending, 0)?;
            }
        }
        self.force_all(pending)
    }
}

/// The keys of a map, or of each map in a stack.
fn keys(term: &Term) -> Vec<Term> {
    let maps = term.stacks().filter_map(|stack| match stack.split_stack().1.shape() {
        Shape::Map(_, map) => Some(map),
        _ => None,
    });
    maps.flat_map(|map| map.pairs()).map(|(key, _)| key.clone()).collect()
}
