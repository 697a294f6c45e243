//! Values for the metavariables of one rule, found by matching.

use smallvec::SmallVec;

use super::schema::Premise;
use crate::runtime::{Ints, Operator, Value, input};
use crate::term::{Direction, FormKind, Index, Meta, Notation, Operation, Shape, Term};

/// A proof cannot make `n` greater than this.
const LONGEST_LIST: usize = 1 << 22;

/// Why a pattern has no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoValue {
    /// A metavariable has no value yet.
    Unknown,
    /// A function is undefined there.
    Undefined,
}

#[derive(Clone)]
pub struct Substitution<'a> {
    pub notation: &'a Notation,
    ints: Ints,
    plain: SmallVec<[(usize, Term); 8]>,
    subscripted: Vec<(usize, Vec<Option<Term>>)>,
    /// The families of the rule that are lists.
    pub lists: &'a [usize],
    /// `n`
    pub length: Option<usize>,
    /// `i`
    pub position: Option<usize>,
    /// Whether a match has passed over a function whose arguments were unknown.
    pub has_skipped: bool,
}

impl<'a> Substitution<'a> {
    pub fn new(notation: &'a Notation, ints: Ints, function_table: Option<(usize, Term)>) -> Self {
        let plain = SmallVec::from_iter(function_table);
        Self {
            notation,
            ints,
            plain,
            subscripted: Vec::new(),
            lists: &[],
            length: None,
            position: None,
            has_skipped: false,
        }
    }

    fn subscript(&self, index: Index) -> Option<usize> {
        match index {
            Index::None => None,
            Index::At(number) => Some(number),
            Index::Each => self.i(),
            Index::Previous => self.i()?.checked_sub(1),
            Index::Last => self.length,
        }
    }

    /// Outside a `∀` or an ellipsis, `i` is a metavariable like any other.
    fn i(&self) -> Option<usize> {
        let within = |i: &usize| self.length.is_some_and(|n| (1..=n).contains(i));
        self.position.or_else(|| count(self.plain(Meta::POSITION)?).filter(within))
    }

    /// Whether `meta` is a member that its list does not have, as `eₙ` is of an empty one.
    fn is_out_of_range(&self, meta: &Meta) -> bool {
        match (meta.index, self.length) {
            (Index::Each | Index::Previous, Some(_)) => {
                self.plain(Meta::POSITION).is_some_and(|i| !i.is_hole()) && self.i().is_none()
            }
            (Index::Last, Some(0)) => self.get(meta).is_none(),
            (Index::At(number), Some(length)) => {
                number > length && self.lists.contains(&meta.family)
            }
            _ => false,
        }
    }

    /// Gives `i` a value, where no `∀` runs through it.
    pub fn set_i(&mut self, i: usize) {
        self.plain.push((Meta::POSITION, Term::int(i as i64)));
    }

    pub fn plain(&self, family: usize) -> Option<&Term> {
        self.plain.iter().find(|(own, _)| *own == family).map(|(_, term)| term)
    }

    fn get(&self, meta: &Meta) -> Option<Term> {
        match (meta.family, self.position) {
            (Meta::LENGTH, _) => return Some(Term::int(self.length? as i64)),
            (Meta::POSITION, Some(i)) => return Some(Term::int(i as i64)),
            _ if meta.index == Index::None => return self.plain(meta.family).cloned(),
            _ => {}
        }
        let (_, members) = self.subscripted.iter().find(|(family, _)| *family == meta.family)?;
        members.get(self.subscript(meta.index)?)?.clone()
    }

    fn set(&mut self, meta: &Meta, term: &Term) {
        if meta.index == Index::None {
            self.plain.retain(|(family, _)| *family != meta.family);
            return self.plain.push((meta.family, term.clone()));
        }
        let Some(subscript) = self.subscript(meta.index) else { return self.has_skipped = true };
        let at =
            self.subscripted.iter().position(|(family, _)| *family == meta.family).unwrap_or_else(
                || {
                    self.subscripted.push((meta.family, Vec::new()));
                    self.subscripted.len() - 1
                },
            );
        let members = &mut self.subscripted[at].1;
        members.resize(members.len().max(subscript + 1), None);
        members[subscript] = Some(term.clone());
    }

    /// Runs `each` for `i` from 1 to `length`.
    fn for_each<T, C: FromIterator<T>>(
        &mut self,
        length: usize,
        mut each: impl FnMut(&mut Self, usize) -> T,
    ) -> C {
        let outer = self.position;
        let at = |index: usize| {
            self.position = Some(index + 1);
            each(self, index)
        };
        let results = (0..length).map(at).collect();
        self.position = outer;
        results
    }

    /// Whether `term` is an instance of `pattern`, whose metavariables get their values by this.
    pub fn matches(&mut self, pattern: &Term, term: &Term) -> bool {
        match (pattern.shape(), term.shape()) {
            _ if !pattern.is_open() || term.is_hole() => pattern.agrees(term),
            (Shape::Meta(meta), _) if self.is_out_of_range(meta) => false,
            (Shape::Meta(meta), _) if meta.family == Meta::LENGTH => {
                count(term).is_some_and(|n| *self.length.get_or_insert(n) == n)
            }
            (Shape::Meta(meta), _) => match self.get(meta) {
                Some(known) if !known.has_hole() || !known.agrees(term) => known.agrees(term),
                _ if !self.notation.admits(meta.sort, term) => false,
                _ => {
                    self.set(meta, term);
                    true
                }
            },
            (Shape::Apply(form, _), _) if form.is_function() => match self.value(pattern) {
                Ok(value) => value.agrees(term),
                Err(NoValue::Undefined) => false,
                Err(NoValue::Unknown) if term.is(form) && self.takes_apart(pattern) => {
                    self.matches(&pattern.parts()[0], &Term::list(term.members()))
                }
                Err(NoValue::Unknown) => {
                    self.has_skipped = true;
                    self.matches_stored_values(pattern, term)
                }
            },
            (Shape::List(patterns), Shape::List(members))
                if let Some((before, each, after)) = split_at_ellipsis(patterns) =>
            {
                let Some(length) = members.len().checked_sub(before.len() + after.len()) else {
                    return false;
                };
                let (first, rest) = members.split_at(before.len());
                let (repeated, last) = rest.split_at(length);
                let all = |substitution: &mut Self, at: usize| {
                    substitution.matches(each, &repeated[at]).then_some(())
                };
                let mut others = before.iter().zip(first).chain(after.iter().zip(last));
                *self.length.get_or_insert(length) == length
                    && self.for_each::<_, Option<()>>(length, all).is_some()
                    && others.all(|(pattern, member)| self.matches(pattern, member))
            }
            (Shape::Apply(..), Shape::Apply(..)) | (Shape::List(..), Shape::List(..)) => {
                (pattern.form(), pattern.parts().len()) == (term.form(), term.parts().len())
                    && pattern
                        .parts()
                        .iter()
                        .zip(term.parts())
                        .all(|(pattern, part)| self.matches(pattern, part))
            }
            _ => false,
        }
    }

    /// Whether `pattern` is a map or a set whose keys are yet to be found.
    fn takes_apart(&mut self, pattern: &Term) -> bool {
        let Some((member, key)) = pattern.lone_member() else { return false };
        let keys = match member.shape() {
            Shape::Repeat(_) => Term::list([Term::repeat(key.clone())]),
            _ => key.clone(),
        };
        self.value(&keys) == Err(NoValue::Unknown)
    }

    /// Puts the parts of `term` in place of the values that the metavariables of `pattern` have.
    /// Gives whether `term` has the shape of `pattern`.
    pub fn replace(&mut self, pattern: &Term, term: &Term) -> bool {
        let parts = (pattern.parts(), term.parts());
        match pattern.shape() {
            _ if !pattern.is_open() => pattern == term,
            Shape::Meta(meta) => {
                self.set(meta, term);
                true
            }
            Shape::List(patterns)
                if let [only] = &patterns[..]
                    && let Shape::Repeat(each) = only.shape() =>
            {
                let member =
                    |own: &mut Self, at: usize| own.replace(each, &parts.1[at]).then_some(());
                self.length == Some(parts.1.len())
                    && self.for_each::<_, Option<()>>(parts.1.len(), member).is_some()
            }
            _ => {
                (pattern.form(), parts.0.len()) == (term.form(), parts.1.len())
                    && parts
                        .0
                        .iter()
                        .zip(parts.1)
                        .all(|(pattern, part)| self.replace(pattern, part))
            }
        }
    }

    /// Whether each of `terms` is an instance of its pattern, with nothing left undecided.
    pub fn matches_all(&mut self, patterns: &[Term], terms: &[Term]) -> bool {
        // The second round decides the functions whose arguments the first has found.
        (0..2).any(|_| {
            self.has_skipped = false;
            patterns.iter().zip(terms).all(|(pattern, term)| self.matches(pattern, term))
                && !self.has_skipped
        })
    }

    /// Whether a side condition holds, for each `i` if it is under `∀`.
    pub fn decide(&mut self, condition: &Premise) -> Option<bool> {
        if !condition.for_all {
            return self.holds(&condition.formula);
        }
        for i in 1..=self.length? {
            self.position = Some(i);
            if !self.holds(&condition.formula)? {
                return Some(false);
            }
        }
        self.position = None;
        Some(true)
    }

    /// If `pattern` is `σ[x ↦ v]` or `{x ↦ v}` for a known `x`, then `v` must be what `map` has
    /// there. A value that was read is found in no other way.
    fn matches_stored_values(&mut self, pattern: &Term, map: &Term) -> bool {
        let writes = pattern.form().is_some_and(|form| {
            form.operation == Some(Operation::Update) || matches!(form.kind, FormKind::Map(_))
        });
        // Of several pairs, only the last is sure to be left.
        let pair = pattern.parts().last().and_then(|pairs| pairs.parts().last());
        let Some([key, value]) = pair.filter(|_| writes).map(Term::parts) else { return true };
        let stored = self.value(key).ok().and_then(|key| map.as_map()?.get(&key).cloned());
        stored.is_none_or(|stored| self.matches(value, &stored))
    }

    /// The members of a list, with one for each `i` in place of an ellipsis.
    fn members<T>(
        &mut self,
        patterns: &[Term],
        length: usize,
        mut each: impl FnMut(&mut Self, &Term) -> T,
    ) -> Vec<T> {
        let mut members = Vec::new();
        for pattern in patterns {
            match pattern.shape() {
                Shape::Repeat(member) => {
                    members.append(&mut self.for_each(length, |own, _| each(own, member)))
                }
                _ => members.push(each(self, pattern)),
            }
        }
        members
    }

    pub fn value(&mut self, pattern: &Term) -> Result<Term, NoValue> {
        match pattern.shape() {
            _ if !pattern.is_open() => Ok(pattern.clone()),
            Shape::Meta(meta) if self.is_out_of_range(meta) => Err(NoValue::Undefined),
            Shape::Meta(meta) => self.get(meta).ok_or(NoValue::Unknown),
            Shape::List(patterns) if split_at_ellipsis(patterns).is_some() => {
                let members =
                    self.members(patterns, self.length.ok_or(NoValue::Unknown)?, Self::value);
                members.into_iter().collect::<Result<Vec<_>, _>>().map(Term::list)
            }
            Shape::Apply(form, _) if form.is_function() => self
                .notation
                .evaluate(*form, &self.arguments(pattern)?, self.ints)
                .ok_or(NoValue::Undefined),
            _ => Ok(pattern.with_parts(self.arguments(pattern)?)),
        }
    }

    pub fn arguments(&mut self, pattern: &Term) -> Result<Vec<Term>, NoValue> {
        pattern.parts().iter().map(|part| self.value(part)).collect()
    }

    /// Whether a side condition holds, if enough is known to tell.
    pub fn holds(&mut self, condition: &Term) -> Option<bool> {
        match (condition.form()?.kind, condition.parts()) {
            (FormKind::Test | FormKind::Relation { .. }, _) => match self.arguments(condition) {
                Ok(arguments) if arguments.iter().any(Term::has_hole) => None,
                Ok(arguments) => {
                    Some(self.notation.holds(condition.form()?, &arguments, self.ints))
                }
                Err(NoValue::Unknown) => None,
                Err(NoValue::Undefined) => Some(false),
            },
            (FormKind::Effect(direction), [argument]) => match self.value(argument) {
                Ok(term) if term.has_hole() => None,
                Ok(term) => Some(direction == Direction::Output || is_input(&term, self.ints)),
                Err(NoValue::Unknown) => None,
                Err(NoValue::Undefined) => Some(false),
            },
            (FormKind::Equation, _) if let Some((location, fresh)) = fresh_location(condition) => {
                let sides = [location, fresh].map(|side| self.value(side));
                let [Ok(chosen), Ok(least)] = &sides else {
                    return sides.contains(&Err(NoValue::Undefined)).then_some(false);
                };
                let is_free = least.as_value().zip(chosen.as_value()).is_some_and(|(a, b)| {
                    Operator::LessEq.apply(a, b, Ints::Exact) == Ok(Value::TRUE)
                });
                (!chosen.has_hole() && !least.has_hole()).then_some(is_free)
            }
            (FormKind::Equation, [left, right]) => {
                let (pattern, value) = match (self.value(left), self.value(right)) {
                    (Ok(left), Ok(right)) => return Some(left.agrees(&right)),
                    (Err(NoValue::Undefined), _) | (_, Err(NoValue::Undefined)) => {
                        return Some(false);
                    }
                    (Ok(value), _) => (right, value),
                    (_, Ok(value)) => (left, value),
                    _ => return None,
                };
                let had_skipped = std::mem::take(&mut self.has_skipped);
                let matches = self.matches(pattern, &value);
                let is_partial = std::mem::replace(&mut self.has_skipped, had_skipped);
                (!matches || !is_partial).then_some(matches)
            }
            _ => None,
        }
    }

    /// Gives the metavariable that `condition` leaves free the value that a run would pick.
    pub fn choose(&mut self, condition: &Term) -> Option<()> {
        if let Some((location, fresh)) = fresh_location(condition) {
            let least = self.value(fresh).ok().filter(|_| self.value(location).is_err())?;
            return self.matches(location, &least).then_some(());
        }
        let form = condition.form()?;
        let FormKind::Relation { inputs } = form.kind else { return None };
        let (givens, free) = condition.parts().split_at(inputs);
        if free.iter().all(|part| self.value(part).is_ok()) {
            return None;
        }
        let givens = givens.iter().map(|part| self.value(part).ok().filter(|it| !it.has_hole()));
        let givens: Vec<_> = givens.collect::<Option<_>>()?;
        let results =
            self.notation.functions.get()?.give(form, &givens, self.notation, self.ints)?;
        self.matches_all(free, &results).then_some(())
    }

    /// `pattern` with all that can be worked out, and with a hole for each other metavariable.
    pub fn with_holes(&mut self, pattern: &Term) -> Term {
        fn emptied(term: &Term) -> Term {
            match term.shape() {
                Shape::Meta(_) => Term::hole(),
                _ if term.is_open() => term.with_parts(term.parts().iter().map(emptied).collect()),
                _ => term.clone(),
            }
        }
        emptied(&self.expected(pattern))
    }

    /// `pattern` with the values that are known, and its functions left as they are written.
    pub fn written(&mut self, pattern: &Term) -> Term {
        self.substitute(pattern, false)
    }

    /// `pattern` with all that can be worked out.
    pub fn expected(&mut self, pattern: &Term) -> Term {
        self.substitute(pattern, true)
    }

    fn substitute(&mut self, pattern: &Term, evaluates: bool) -> Term {
        match (pattern.shape(), self.length) {
            _ if !pattern.is_open() => pattern.clone(),
            _ if evaluates && let Ok(value) = self.value(pattern) => value,
            (Shape::Meta(meta), _) => self.get(meta).unwrap_or_else(|| {
                let index = self.subscript(meta.index).map_or(meta.index, Index::At);
                Term::meta(Meta { index, ..(**meta).clone() })
            }),
            (Shape::List(patterns), Some(length)) => {
                Term::list(self.members(patterns, length, |own, it| own.substitute(it, evaluates)))
            }
            _ => pattern.with_parts(
                pattern.parts().iter().map(|part| self.substitute(part, evaluates)).collect(),
            ),
        }
    }
}

/// The members before `e₁, …, eₙ`, its `i`th member, and the members after it.
fn split_at_ellipsis(patterns: &[Term]) -> Option<(&[Term], &Term, &[Term])> {
    let at = patterns.iter().position(|pattern| matches!(pattern.shape(), Shape::Repeat(_)))?;
    Some((&patterns[..at], &patterns[at].parts()[0], &patterns[at + 1..]))
}

/// The sides of `l = fresh(σ)`. A run takes the least such `l`, and a derivation may take any.
fn fresh_location(condition: &Term) -> Option<(&Term, &Term)> {
    let [left, right] = condition.parts() else { return None };
    let is_fresh =
        |side: &Term| side.form().is_some_and(|it| it.operation == Some(Operation::Fresh));
    let sides = [(left, right), (right, left)].into_iter();
    sides
        .filter(|_| condition.form().is_some_and(|it| it.kind == FormKind::Equation))
        .find(|it| is_fresh(it.1))
}

fn count(term: &Term) -> Option<usize> {
    let Value::Int(n) = term.as_value()? else { return None };
    usize::try_from(*n).ok().filter(|&n| n <= LONGEST_LIST)
}

/// Whether some input would give `term`.
fn is_input(term: &Term, ints: Ints) -> bool {
    match term.as_value() {
        Some(Value::Double(_) | Value::Bool(_)) => true,
        Some(Value::String(word)) => input::words(word).eq([word.to_string()]),
        other => other.is_some_and(|value| ints.holds(value)),
    }
}
