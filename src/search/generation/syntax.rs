//! Random terms of a sort. Names come from a small pool, so that they often clash.

use crate::runtime::rng::Rng;
use crate::runtime::{FastMap, FastSet, Value};
use crate::search::pattern::Pattern;
use crate::search::rule::CompiledBook;
use crate::term::print::brief;
use crate::term::template::{Count, Role, Slot};
use crate::term::{Declaration, Form, Shape, Signature, Sort, Term};

/// A program takes its names from the first two to six of these that are identifiers of its language.
const NAMES: [&str; 14] = ["x", "y", "z", "f", "g", "a", "X", "Y", "Z", "F", "G", "A", "$x", "$y"];
const INTEGERS: [i64; 10] = [0, 0, 1, 1, 1, 2, 2, 3, 5, 10];

/// One way to begin a term.
#[derive(Clone)]
enum Choice {
    Atom(Sort),
    EmptyCollection(Form),
    Constructor(Form, Vec<Slot>),
}

/// All that is needed to make the terms of one book.
pub struct RandomSyntax {
    /// For each sort, its choices with the least height of their terms.
    choices: FastMap<Sort, Vec<(Choice, usize)>>,
    /// The sorts that a program can hold.
    phrases: FastSet<Sort>,
    /// Each slot with the constructors that no text puts into it, though its sort has them.
    unwritten: FastSet<(SlotOf, Form)>,
    names: Vec<Term>,
    /// The identifiers that the book itself mentions, such as `main`.
    literal_names: Vec<Term>,
    has_binders: bool,
}

/// A constructor, and the position of one of its slots.
pub type SlotOf = (Form, usize);

/// What differs from one program to the next.
pub struct Bias<'a> {
    /// Gives some constructors much more weight than others, and other ones in the next program.
    pub salt: u64,
    /// The names that are known where the term stands.
    pub scope: &'a [Term],
    /// How often a name is one of those.
    pub scope_percent: usize,
    /// The slot that the term fills.
    pub slot: Option<SlotOf>,
}

/// A weight for the thing with this `key`, which is the same throughout one program.
pub fn weight(key: u64, salt: u64) -> usize {
    let mixed = (key ^ salt).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    // Every other program keeps to a few things, which then meet each other often.
    let weights = if salt >> 30 & 1 == 0 { [4, 16, 16, 64] } else { [1, 2, 40, 64] };
    weights[(mixed.wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 62) as usize]
}

impl RandomSyntax {
    /// Within programs, it uses only the constructors for which `has_text` holds.
    pub fn new(book: &CompiledBook, program: Sort, has_text: &dyn Fn(&Term) -> bool) -> Self {
        let signature = book.signature();
        let is_written = |it: &&Declaration| has_text(&Term::apply(it.form, unknown_parts(it)));
        let (mut phrases, mut waiting) = (FastSet::default(), vec![program]);
        while let Some(sort) = waiting.pop() {
            if phrases.insert(sort) {
                let slots =
                    signature.constructors(sort).filter(is_written).flat_map(Declaration::slots);
                waiting.extend(slots.map(|slot| slot.sort).chain(signature.subsorts.below(sort)));
            }
        }
        let declared = signature.declarations.iter().map(|declaration| declaration.sort);
        let sorts =
            FastSet::from_iter(declared.chain(signature.subsorts.all()).chain(Sort::PREDEFINED));
        let choices = sorts.into_iter().filter(|&sort| sort != Sort::ANY).map(|sort| {
            let own = signature
                .constructors(sort)
                .filter(|it| !phrases.contains(&sort) || is_written(it));
            let own = own.map(|it| Choice::Constructor(it.form, it.slots()));
            (sort, Vec::from_iter(leaves(signature, sort).chain(own).map(|it| (it, usize::MAX))))
        });
        let is_name = |name: &&str| {
            signature.identifier_length(name) == name.len() && !signature.keywords.contains(name)
        };
        let mut syntax = Self {
            choices: choices.collect(),
            unwritten: unwritten(signature, &phrases, has_text),
            phrases,
            names: NAMES.into_iter().filter(is_name).map(Term::name).collect(),
            literal_names: literal_names(book),
            has_binders: signature.declarations.iter().any(|it| it.form.binds()),
        };
        syntax.find_heights();
        syntax
    }

    fn find_heights(&mut self) {
        loop {
            let least = |all: &Vec<(Choice, usize)>| all.iter().map(|it| it.1).min();
            let heights =
                FastMap::from_iter(self.choices.iter().map(|(&sort, all)| (sort, least(all))));
            let mut has_changed = false;
            for (choice, known) in self.choices.values_mut().flatten() {
                let slots =
                    if let Choice::Constructor(_, slots) = choice { &slots[..] } else { &[] };
                let needed = slots.iter().filter(|slot| !may_be_empty(slot));
                let below =
                    needed.map(|it| heights.get(&it.sort).copied().flatten().unwrap_or(usize::MAX));
                let height =
                    below.max().unwrap_or(0).saturating_add(usize::from(!slots.is_empty()));
                has_changed |= height != std::mem::replace(known, height);
            }
            if !has_changed {
                return self
                    .choices
                    .values_mut()
                    .for_each(|all| all.retain(|it| it.1 < usize::MAX));
            }
        }
    }

    pub fn is_phrase(&self, sort: Sort) -> bool {
        self.phrases.contains(&sort)
    }

    /// Whether a term of `sort` may begin with `constructor`.
    pub fn has(&self, sort: Sort, constructor: Form) -> bool {
        let mut all = self.choices.get(&sort).into_iter().flatten();
        all.any(|(choice, _)| matches!(choice, Choice::Constructor(own, _) | Choice::EmptyCollection(own) if *own == constructor))
    }

    /// Whether the terms of `sort` can begin in more than one way.
    pub fn has_choice(&self, sort: Sort) -> bool {
        self.choices.get(&sort).is_some_and(|all| all.len() > 1)
    }

    /// Whether some text puts `constructor` into `slot`.
    pub fn fits(&self, slot: Option<SlotOf>, constructor: Form) -> bool {
        slot.is_none_or(|slot| !self.unwritten.contains(&(slot, constructor)))
    }

    /// The smallest terms of `sort`, of which a few stand for all the literals.
    pub fn smallest(&self, sort: Sort) -> Vec<Term> {
        let all = self.choices.get(&sort).into_iter().flatten();
        let least = all.clone().map(|it| it.1).min().unwrap_or(0);
        let terms = all.filter(|it| it.1 <= least + 1).flat_map(|(choice, _)| match choice {
            Choice::Atom(sort) if *sort == Sort::ID => self.names.iter().take(1).cloned().collect(),
            Choice::Atom(sort) => Vec::from_iter(literals(*sort).into_iter().take(2)),
            Choice::EmptyCollection(form) => vec![form.map_of([])],
            Choice::Constructor(form, slots) => {
                let parts = slots.iter().map(|slot| self.least(*slot));
                Vec::from_iter(parts.collect::<Option<Vec<_>>>().map(|it| Term::apply(*form, it)))
            }
        });
        terms.collect()
    }

    fn least(&self, slot: Slot) -> Option<Term> {
        if may_be_empty(&slot) {
            return Some(Term::list([]));
        }
        let is_name = |choice: &Choice| matches!(choice, Choice::Atom(sort) if *sort == Sort::ID);
        let (choice, _) =
            self.choices.get(&slot.sort)?.iter().min_by_key(|it| (it.1, is_name(&it.0)))?;
        let term = match choice {
            Choice::Atom(_) if is_name(choice) => self.names.first()?.clone(),
            Choice::Atom(sort) => literals(*sort).swap_remove(0),
            Choice::EmptyCollection(form) => form.map_of([]),
            Choice::Constructor(form, slots) => Term::apply(
                *form,
                slots.iter().map(|it| self.least(*it)).collect::<Option<Vec<_>>>()?,
            ),
        };
        Some(if slot.is_list() { Term::list([term]) } else { term })
    }

    /// A term of `sort` with about `size` constructors.
    pub fn term(&self, sort: Sort, size: usize, bias: &Bias, rng: &mut Rng) -> Option<Term> {
        let (form, slots) = match self.choose(sort, size, bias, rng)? {
            Choice::Constructor(form, slots) => (*form, slots),
            leaf => return self.leaf(leaf, bias, rng),
        };
        let inner = slots.iter().filter(|slot| !slot.sort.is_predefined()).count();
        let (size, mut parts) = (size.saturating_sub(1) / inner.max(1), Vec::<Term>::new());
        for (at, &slot) in slots.iter().enumerate() {
            let binders = form.slots().zip(&parts).filter(|(binder, _)| binder.binds_in(at));
            let bound =
                binders.flat_map(|(_, part)| part.subterms(|_| true)).filter(|it| is_name(it));
            let is_use = form.slots().nth(at).is_some_and(|own| own.role == Role::Use);
            let scope = Vec::from_iter(bias.scope.iter().chain(bound).filter(|_| is_use).cloned());
            let bias = &Bias { scope: &scope, slot: Some((form, at)), ..*bias };
            parts.push(match slot.is_list() {
                true => {
                    let length = length(slot, size, rng);
                    let members =
                        (0..length).map(|_| self.term(slot.sort, size / length, bias, rng));
                    Term::list(members.collect::<Option<Vec<_>>>()?)
                }
                false => self.term(slot.sort, size, bias, rng)?,
            });
        }
        Some(Term::apply(form, parts))
    }

    /// The outermost layer of a term of `sort`. `unknown` makes each of its parts, and is told if
    /// that is all of it.
    pub fn layer(
        &self,
        (sort, size): (Sort, usize),
        bias: &Bias,
        rng: &mut Rng,
        mut unknown: impl FnMut(Sort, bool) -> Term,
    ) -> Option<Term> {
        let (form, slots) = match self.choose(sort, size, bias, rng)? {
            Choice::Constructor(form, slots) => (*form, slots),
            // A function may need to know only that it is a name, and not which.
            &Choice::Atom(atom) if atom != sort && sort != Sort::INT && sort != Sort::DOUBLE => {
                return Some(unknown(atom, true));
            }
            leaf => return self.leaf(leaf, bias, rng),
        };
        let part = |&slot: &Slot| match slot.is_list() {
            true => Term::list(
                (0..length(slot, 2 * size.saturating_sub(1), rng))
                    .map(|_| unknown(slot.sort, false)),
            ),
            false => unknown(slot.sort, false),
        };
        Some(Term::apply(form, Vec::from_iter(slots.iter().map(part))))
    }

    fn choose(&self, sort: Sort, size: usize, bias: &Bias, rng: &mut Rng) -> Option<&Choice> {
        let all = self.choices.get(&sort)?;
        let fits = |choice: &Choice| !matches!(choice, Choice::Constructor(form, _) if !self.fits(bias.slot, *form));
        let least = all.iter().filter(|it| fits(&it.0)).map(|it| it.1).min()?;
        // Outside all binders, a variable is most likely an error.
        let is_unbound = self.has_binders && bias.scope.is_empty();
        let weight = |(choice, height): &(Choice, usize)| match choice {
            _ if size == 0 && *height > least => 0,
            _ if !fits(choice) => 0,
            Choice::Constructor(form, _) if *height > least => {
                weight(form.key, bias.salt) * 3 * size.min(6) / (2 + height - least)
            }
            Choice::Constructor(form, _) => weight(form.key, bias.salt) * 3,
            Choice::Atom(sort) if *sort == Sort::ID && is_unbound => 8,
            _ => 80,
        };
        Some(&all[rng.weighted(&Vec::from_iter(all.iter().map(weight)))?].0)
    }

    fn leaf(&self, choice: &Choice, bias: &Bias, rng: &mut Rng) -> Option<Term> {
        match *choice {
            Choice::Atom(sort) if sort == Sort::ID => {
                let pool = &self.names[..self.names.len().min(2 + (bias.salt >> 24) as usize % 5)];
                let known = rng.one_of(bias.scope).filter(|_| rng.percent(bias.scope_percent));
                let literal = rng
                    .one_of(&self.literal_names)
                    .filter(|it| !bias.scope.contains(it) && rng.percent(25));
                known.or(literal).or_else(|| rng.one_of(pool))
            }
            Choice::Atom(sort) if sort == Sort::NUMERAL => rng.one_of(&INTEGERS).map(Term::int),
            Choice::Atom(sort) => rng.one_of(&literals(sort)),
            Choice::EmptyCollection(form) => Some(form.map_of([])),
            Choice::Constructor(..) => None,
        }
    }
}

fn unknown_parts(constructor: &Declaration) -> Vec<Term> {
    vec![Term::variable(0); constructor.slots().len()]
}

fn unwritten(
    signature: &Signature,
    phrases: &FastSet<Sort>,
    has_text: &dyn Fn(&Term) -> bool,
) -> FastSet<(SlotOf, Form)> {
    let mut unwritten = FastSet::default();
    for outer in
        signature.declarations.iter().filter(|it| it.is_constructor() && phrases.contains(&it.sort))
    {
        for (at, slot) in outer.slots().into_iter().enumerate() {
            for inner in signature.constructors(slot.sort) {
                let (mut parts, part) =
                    (unknown_parts(outer), Term::apply(inner.form, unknown_parts(inner)));
                parts[at] = if slot.is_list() { Term::list([part.clone(), part]) } else { part };
                unwritten.extend(
                    (!has_text(&Term::apply(outer.form, parts)))
                        .then_some(((outer.form, at), inner.form)),
                );
            }
        }
    }
    unwritten
}

pub fn is_name(term: &Term) -> bool {
    matches!(term.shape(), Shape::Name(_))
}

fn may_be_empty(slot: &Slot) -> bool {
    matches!(slot.count, Count::List { may_be_empty: true, .. })
}

fn length(slot: Slot, size: usize, rng: &mut Rng) -> usize {
    let length = if size == 0 { 0 } else { list_length(size, rng) };
    length.max(usize::from(!may_be_empty(&slot)))
}

/// A length for a list within a term of about `size` constructors.
pub fn list_length(size: usize, rng: &mut Rng) -> usize {
    if rng.percent(if size < 2 { 65 } else { 12 }) {
        0
    } else {
        1 + rng.below(2 + (size / 5).min(4))
    }
}

fn leaves(signature: &Signature, sort: Sort) -> impl Iterator<Item = Choice> {
    let atoms = [Sort::ID, Sort::NUMERAL, Sort::DECIMAL, Sort::BOOL, Sort::STRING];
    let atoms = atoms.into_iter().filter(move |&atom| signature.includes(sort, atom));
    let collections = signature.subsorts.below(sort).filter_map(|it| signature.collection(it));
    atoms.map(Choice::Atom).chain(collections.map(Choice::EmptyCollection))
}

/// The simplest come first.
fn literals(sort: Sort) -> Vec<Term> {
    let values = match sort {
        _ if sort == Sort::NUMERAL => vec![Value::Int(0), Value::Int(1)],
        _ if sort == Sort::DECIMAL => [0.5, 0.0, 1.0, 2.5].map(Value::double).into(),
        _ if sort == Sort::BOOL => [true, false].map(Value::bool).into(),
        _ => ["", "a", "b"].map(|text| Value::from(text.to_owned())).into(),
    };
    values.into_iter().map(Term::value).collect()
}

fn literal_names(book: &CompiledBook) -> Vec<Term> {
    let rules =
        book.judgments.iter().flat_map(|it| &it.rules).chain(book.functions.values().flatten());
    let mut names = Vec::new();
    for pattern in rules.flat_map(|rule| rule.patterns()).flat_map(Pattern::subpatterns) {
        if let Pattern::Ground(term) = pattern {
            names.extend(term.subterms(|_| true).filter(|it| is_name(it)).cloned());
        }
    }
    // The functions come in no fixed order, but a seed must always give the same programs.
    names.sort_by_key(|name| brief(name, 100));
    names.dedup();
    names
}
