//! The sorts and forms that a rule file declares, and which terms each sort has.

use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;

use super::declaration::Declaration;
use super::fingerprint::Fingerprint;
use super::form::Form;
use super::left_corners::LeftCorners;
use super::sort::Sort;
use super::symbol::Symbol;
use super::tree::{Shape, Term};
use crate::runtime::{FastMap, FastSet};
use crate::source::stack::ensure_sufficient_stack;

/// What is found out about a term wider than this is remembered, so that it is not walked again.
pub(super) const LARGE: u32 = 64;
const MOST_REMEMBERED: usize = 200_000;

/// For each sort, the sorts whose terms all belong to it.
#[derive(Clone, Default)]
pub struct Subsorts(FastMap<Sort, Vec<Sort>>);

impl Subsorts {
    /// Adds that `inner` is a subset of `outer`, and all that follows from that.
    pub fn add(&mut self, outer: Sort, inner: Sort) {
        let added = Vec::from_iter(self.below(inner));
        self.0.entry(outer).or_default();
        for (sort, own) in self.0.iter_mut().filter(|it| *it.0 == outer || it.1.contains(&outer)) {
            let new = added.iter().filter(|added| *added != sort && !own.contains(added));
            own.extend(Vec::from_iter(new));
        }
    }

    pub fn includes(&self, outer: Sort, inner: Sort) -> bool {
        let is_phrase = || inner != Sort::JUDGMENT && inner != Sort::CONDITION;
        outer == inner
            || outer == Sort::ANY && is_phrase()
            || self.0.get(&outer).is_some_and(|own| own.contains(&inner))
    }

    /// The sorts that have or are a subset, some of them twice.
    pub fn all(&self) -> impl Iterator<Item = Sort> {
        self.0.iter().flat_map(|(outer, inner)| [outer].into_iter().chain(inner)).copied()
    }

    /// `sort` and its subsets.
    pub fn below(&self, sort: Sort) -> impl Iterator<Item = Sort> {
        std::iter::once(sort).chain(self.0.get(&sort).into_iter().flatten().copied())
    }

    pub fn overlap(&self, a: Sort, b: Sort) -> bool {
        self.includes(a, b) || self.below(a).any(|inner| self.includes(b, inner))
    }
}

/// What has been worked out about large terms.
pub(super) struct TermCache<K, V>(RefCell<FastMap<(Fingerprint, K), V>>);

impl<K, V> Default for TermCache<K, V> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: Copy + Eq + Hash, V: Clone> TermCache<K, V> {
    pub fn remember(&self, term: &Term, key: K, work_out: impl FnOnce() -> V) -> V {
        if term.width() <= LARGE {
            return work_out();
        }
        let key = (term.fingerprint(), key);
        if let Some(known) = self.0.borrow().get(&key) {
            return known.clone();
        }
        let value = work_out();
        let mut known = self.0.borrow_mut();
        if known.len() >= MOST_REMEMBERED {
            known.clear();
        }
        known.insert(key, value.clone());
        value
    }
}

/// A constructor in one sort.
struct Membership {
    sort: Sort,
    slots: Vec<Sort>,
    /// Whether its slots take all that the constructor's do in any other sort.
    is_widest: bool,
}

/// The length of the identifier that begins a text, or 0.
pub type IdentifierLength = Rc<dyn Fn(&str) -> usize>;

pub struct Signature {
    pub declarations: Vec<Declaration>,
    pub subsorts: Subsorts,
    /// The words of programs, which are never identifiers.
    pub keywords: FastSet<Symbol>,
    /// The identifiers that a rule may write without quotes, such as `main`.
    pub literal_names: Vec<Symbol>,
    /// The sorts in which `-3` is a form, so that the negative number is written `~3`.
    pub sorts_with_negation: Vec<Sort>,
    identifier_length: IdentifierLength,
    memberships: FastMap<Form, Vec<Membership>>,
    known_members: TermCache<Sort, bool>,
    pub(super) known_free_names: TermCache<(), Rc<[Term]>>,
    known_corners: RefCell<FastMap<(Sort, bool), Rc<LeftCorners>>>,
}

impl Signature {
    pub fn new(
        declarations: Vec<Declaration>,
        subsorts: Subsorts,
        identifier_length: IdentifierLength,
    ) -> Self {
        let mut memberships = FastMap::<Form, Vec<Membership>>::default();
        for declaration in declarations.iter().filter(|it| it.is_constructor()) {
            let slots = declaration.slots().iter().map(|slot| slot.sort).collect();
            let membership = Membership { sort: declaration.sort, slots, is_widest: false };
            memberships.entry(declaration.form).or_default().push(membership);
        }
        for all in memberships.values_mut() {
            for at in 0..all.len() {
                let covers = |other: &Membership| {
                    all[at].slots.iter().zip(&other.slots).all(|(&a, &b)| subsorts.includes(a, b))
                };
                all[at].is_widest = all.iter().all(covers);
            }
        }
        Self {
            declarations,
            subsorts,
            keywords: FastSet::default(),
            literal_names: Vec::new(),
            sorts_with_negation: Vec::new(),
            identifier_length,
            memberships,
            known_members: TermCache::default(),
            known_free_names: TermCache::default(),
            known_corners: RefCell::default(),
        }
    }

    /// The same sorts and words, with other forms.
    pub(super) fn with_declarations(&self, declarations: Vec<Declaration>) -> Self {
        Self {
            keywords: self.keywords.clone(),
            literal_names: self.literal_names.clone(),
            sorts_with_negation: self.sorts_with_negation.clone(),
            ..Self::new(declarations, self.subsorts.clone(), self.identifier_length.clone())
        }
    }

    pub fn includes(&self, outer: Sort, inner: Sort) -> bool {
        self.subsorts.includes(outer, inner)
    }

    pub fn identifier_length(&self, text: &str) -> usize {
        (self.identifier_length)(text)
    }

    /// Whether `term`, or each member if it is a list, belongs to `sort`. What is unknown does.
    pub fn admits(&self, sort: Sort, term: &Term) -> bool {
        match term.shape() {
            _ if sort == Sort::ANY => true,
            Shape::Apply(form, parts) if let Some(all) = self.memberships.get(form) => {
                let mut own = all.iter().filter(|it| self.includes(sort, it.sort));
                let takes_parts = |membership: &Membership| {
                    membership.slots.iter().zip(parts).all(|(&slot, part)| self.admits(slot, part))
                };
                own.clone().any(|it| it.is_widest)
                    || self
                        .known_members
                        .remember(term, sort, || ensure_sufficient_stack(|| own.any(takes_parts)))
            }
            Shape::List(..) | Shape::Repeat(_) => {
                term.parts().iter().all(|member| self.admits(sort, member))
            }
            _ => term.sort().is_none_or(|own| own == Sort::UNKNOWN || self.includes(sort, own)),
        }
    }

    /// The sorts that `argument` of `form` can have, in a term that has one of `sorts`.
    pub fn argument_sorts(&self, form: Form, argument: usize, sorts: &[Sort]) -> Vec<Sort> {
        let Some(all) = self.memberships.get(&form) else {
            return form.slots().nth(argument).map(|slot| slot.sort).into_iter().collect();
        };
        let own = all.iter().filter(|it| sorts.iter().any(|&sort| self.includes(sort, it.sort)));
        let found = Vec::from_iter(own.map(|it| it.slots[argument]));
        if found.is_empty() { vec![Sort::ANY] } else { found }
    }

    /// The declarations of the constructors that `sort` has.
    pub fn constructors(&self, sort: Sort) -> impl Iterator<Item = &Declaration> {
        self.declarations
            .iter()
            .filter(move |it| it.is_constructor() && self.includes(sort, it.sort))
    }

    /// The sorts that list the constructor `form`.
    pub fn sorts_of(&self, form: Form) -> impl Iterator<Item = Sort> {
        self.memberships.get(&form).into_iter().flatten().map(|membership| membership.sort)
    }

    /// The form that writes out the maps or the sets of `sort`.
    pub fn collection(&self, sort: Sort) -> Option<Form> {
        let mut forms = self.declarations.iter().map(|declaration| declaration.form);
        forms.find(|form| form.is_collection() && form.sort == sort)
    }

    /// The `ε` of `sort`.
    pub fn empty_sequence(&self, sort: Sort) -> Option<Term> {
        Some(self.constructors(sort).find(|it| it.form.is_empty_sequence())?.form.apply([]))
    }

    /// Whether `declaration` gives terms of `sort`. A derivation cannot compute a part of a phrase
    /// as a rule can: in a language without `%`, the text `7 % 2` is no expression.
    pub fn gives(&self, declaration: &Declaration, sort: Sort, may_compute: bool) -> bool {
        let is_computed = declaration.form.is_function() && declaration.sort.is_predefined();
        let is_phrase = || {
            ![Sort::ANY, Sort::INT_OPERAND, Sort::DOUBLE_OPERAND].contains(&sort)
                && self.includes(sort, Sort::ID)
        };
        self.includes(sort, declaration.sort) && (may_compute || !is_computed || !is_phrase())
    }

    pub(super) fn left_corners(&self, sort: Sort, may_compute: bool) -> Rc<LeftCorners> {
        let gives = |declaration: &Declaration, sort| self.gives(declaration, sort, may_compute);
        let find = || Rc::new(LeftCorners::find(sort, &self.declarations, gives));
        self.known_corners.borrow_mut().entry((sort, may_compute)).or_insert_with(find).clone()
    }
}
