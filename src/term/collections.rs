//! Maps, sets and stacks of maps. A set is kept as a map whose values say nothing.

use super::form::{Form, FormKind};
use super::operation::Operation;
use super::tree::{Map, Shape, Term};

impl Form {
    /// The map or set of this form with the members of `list`, unless a key stands twice in a map.
    pub fn collect(self, list: &Term) -> Option<Term> {
        let FormKind::Map(pair) = self.kind else {
            let set = || self.set_of(list.parts().iter().cloned());
            return Some(if list.has_hole() { Term::unknown() } else { set() });
        };
        let split = |member: &Term| {
            let [key, value] = member.arguments_of(&pair).filter(|[key, _]| !key.has_hole())?;
            Some((key.clone(), value.clone()))
        };
        let pairs: Option<Vec<_>> = list.parts().iter().map(split).collect();
        match (pairs, list.has_hole()) {
            (None, true) => Some(Term::unknown()),
            (pairs, true) => Some(Term::map_with_holes(self, Map::of(pairs?)?)),
            (pairs, false) => Some(Term::map(self, Map::of(pairs?)?)),
        }
    }

    pub fn set_of(self, members: impl IntoIterator<Item = Term>) -> Term {
        let nothing = Term::list([]);
        self.map_of(members.into_iter().map(|member| (member, nothing.clone())))
    }

    /// The environment that this operation makes of `earlier`, with that as its origin.
    pub fn update(self, earlier: &Term, arguments: &[Term]) -> Term {
        let is_known = !earlier.has_hole() && !arguments.iter().any(Term::has_hole);
        let operation = self.operation.filter(|_| is_known);
        let result = operation.and_then(|operation| updated(operation, earlier, arguments));
        result.unwrap_or_else(Term::hole).with_origin(self, earlier, arguments)
    }
}

impl Term {
    /// The members of a set, or the pairs of a map, as they are written.
    pub fn members(&self) -> impl Iterator<Item = Term> {
        let pair = match self.form().map(|form| form.kind) {
            Some(FormKind::Map(pair)) => Some(pair),
            _ => None,
        };
        let pairs = self.as_map().map(Map::pairs).unwrap_or_default().into_iter();
        pairs.map(move |(key, value)| match pair {
            Some(pair) => pair.apply([key.clone(), value.clone()]),
            None => key.clone(),
        })
    }

    /// If this pattern is a map or a set of one member or one ellipsis: that, and the key in it. Such
    /// a pattern takes a term apart, where its key is not known.
    pub fn lone_member(&self) -> Option<(&Term, &Term)> {
        let form = self.form().filter(|form| form.is_collection())?;
        let [member] = self.parts().first()?.parts() else { return None };
        let each = if let Shape::Repeat(each) = member.shape() { each } else { member };
        Some((member, if form.kind == FormKind::Set { each } else { each.parts().first()? }))
    }

    /// The blocks below the top one of a stack, if there are any, and the top one.
    pub fn split_stack(&self) -> (Option<&Term>, &Term) {
        let is_stack = self.form().is_some_and(|form| form.operation == Some(Operation::Push));
        match self.parts() {
            [below, top] if is_stack => (Some(below), top),
            _ => (None, self),
        }
    }

    /// A stack, and then each stack below it.
    pub fn stacks(&self) -> impl Iterator<Item = &Term> {
        std::iter::successors(Some(self), |stack| stack.split_stack().0)
    }

    /// The value of `key` in a map, or in the innermost block of a stack that has it.
    pub fn lookup(&self, key: &Term) -> Option<&Term> {
        self.stacks().find_map(|stack| stack.split_stack().1.as_map()?.get(key))
    }
}

/// The value of an operation for which [`Operation::is_update`] holds.
pub(super) fn updated(operation: Operation, first: &Term, others: &[Term]) -> Option<Term> {
    match (operation, others) {
        (Operation::Update, [list]) => with_top(first, pairs(list)?),
        (Operation::Override, [other]) => {
            let pairs = other.as_map()?.pairs().into_iter();
            with_top(first, pairs.map(|(key, value)| (key.clone(), value.clone())))
        }
        (Operation::Without, [keys]) => {
            let keys = keys.as_map()?.pairs();
            first.changed(|map| keys.into_iter().for_each(|(key, _)| map.remove(key.clone())))
        }
        (Operation::Pop, []) => first.split_stack().0.cloned(),
        (Operation::UpTo, [key]) => first.stacks().find(|it| has_on_top(it, key)).cloned(),
        (Operation::Replace, [key, value]) => replaced(first, key, value),
        _ => None,
    }
}

/// The members of `first` that `second` has too, in their order. It looks only at the smaller set.
pub(super) fn intersection(first: &Term, second: &Term) -> Option<Term> {
    let (left, right) = (first.as_map()?, second.as_map()?);
    let smaller = if left.len() < right.len() { first } else { second };
    let mut common = Vec::from_iter(smaller.members());
    common.retain(|member| left.get(member).is_some() && right.get(member).is_some());
    common.sort_by_key(|member| left.order(member));
    Some(first.form()?.set_of(common))
}

/// The two sides of each member of `list`.
pub(super) fn pairs(list: &Term) -> Option<Vec<(Term, Term)>> {
    let sides = |pair: &Term| match pair.parts() {
        [left, right] => Some((left.clone(), right.clone())),
        _ => None,
    };
    list.parts().iter().map(sides).collect()
}

fn has_on_top(stack: &Term, key: &Term) -> bool {
    stack.split_stack().1.as_map().is_some_and(|top| top.get(key).is_some())
}

/// `stack` with `pairs` in its top block. A map is a stack of one.
fn with_top(stack: &Term, pairs: impl IntoIterator<Item = (Term, Term)>) -> Option<Term> {
    let (below, top) = stack.split_stack();
    let top =
        top.changed(|map| pairs.into_iter().for_each(|(key, value)| map.insert(key, value)))?;
    Some(below.map_or(top.clone(), |below| stack.with_parts(vec![below.clone(), top])))
}

/// `stack` with another value for the innermost `key`.
fn replaced(stack: &Term, key: &Term, value: &Term) -> Option<Term> {
    let above = Vec::from_iter(stack.stacks().take_while(|it| !has_on_top(it, key)));
    let changed = with_top(stack.stacks().nth(above.len())?, [(key.clone(), value.clone())])?;
    let push = |below, old: &Term| old.with_parts(vec![below, old.split_stack().1.clone()]);
    Some(above.into_iter().rev().fold(changed, push))
}
