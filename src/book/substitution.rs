//! Values for the metavariables of one rule, found by matching.

use crate::runtime::Ints;
use crate::term::primitive::is_input;
use crate::term::{Direction, FormKind, Index, Meta, Notation, Shape, Term};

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
    plain: Vec<(usize, Term)>,
    subscripted: Vec<(usize, Vec<Option<Term>>)>,
    /// `n`
    pub length: Option<usize>,
    /// `i`
    pub position: Option<usize>,
    /// Whether a match has passed over a function whose arguments were unknown.
    pub has_skipped: bool,
}

impl<'a> Substitution<'a> {
    pub fn new(notation: &'a Notation, ints: Ints, function_table: Option<(usize, Term)>) -> Self {
        let mut plain = Vec::with_capacity(8);
        plain.extend(function_table);
        Self {
            notation,
            ints,
            plain,
            subscripted: Vec::new(),
            length: None,
            position: None,
            has_skipped: false,
        }
    }

    fn subscript(&self, index: Index) -> Option<usize> {
        match index {
            Index::None => None,
            Index::At(number) => Some(number),
            Index::Each => self.position,
            Index::Previous => self.position?.checked_sub(1),
            Index::Last => self.length,
        }
    }

    pub fn plain(&self, family: usize) -> Option<&Term> {
        self.plain.iter().find(|(own, _)| *own == family).map(|(_, term)| term)
    }

    fn get(&self, meta: &Meta) -> Option<&Term> {
        if meta.index == Index::None {
            return self.plain(meta.family);
        }
        let (_, members) = self.subscripted.iter().find(|(family, _)| *family == meta.family)?;
        members.get(self.subscript(meta.index)?)?.as_ref()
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
                Err(NoValue::Unknown) => {
                    self.has_skipped = true;
                    true
                }
            },
            (Shape::List(patterns, _), Shape::List(members, _))
                if let Some(each) = repeated(patterns) =>
            {
                let all = |substitution: &mut Self, at: usize| {
                    substitution.matches(each, &members[at]).then_some(())
                };
                *self.length.get_or_insert(members.len()) == members.len()
                    && self.for_each::<_, Option<()>>(members.len(), all).is_some()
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

    pub fn value(&mut self, pattern: &Term) -> Result<Term, NoValue> {
        match pattern.shape() {
            _ if !pattern.is_open() => Ok(pattern.clone()),
            Shape::Meta(meta) => self.get(meta).cloned().ok_or(NoValue::Unknown),
            Shape::List(patterns, _) if let Some(each) = repeated(patterns) => {
                let length = self.length.ok_or(NoValue::Unknown)?;
                self.for_each::<_, Result<Vec<_>, _>>(length, |substitution, _| {
                    substitution.value(each)
                })
                .map(Term::list)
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
            (FormKind::Test, _) => match self.arguments(condition) {
                Ok(arguments) if arguments.iter().any(Term::has_hole) => None,
                Ok(arguments) => Some(
                    (self.notation.predicate(condition)?.holds)(&arguments, self.ints)
                        == Some(true),
                ),
                Err(NoValue::Unknown) => None,
                Err(NoValue::Undefined) => Some(false),
            },
            (FormKind::Effect(direction), [argument]) => match self.value(argument) {
                Ok(term) if term.has_hole() => None,
                Ok(term) => Some(term.as_value().is_some_and(|value| {
                    direction == Direction::Output || is_input(value, self.ints)
                })),
                Err(NoValue::Unknown) => None,
                Err(NoValue::Undefined) => Some(false),
            },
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
        let (witness, (free, given)) =
            (self.notation.predicate(condition)?.witness?, condition.parts().split_first()?);
        let given: Result<Vec<_>, _> = given.iter().map(|part| self.value(part)).collect();
        self.matches(free, &witness(&given.ok()?)?).then_some(())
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
            (Shape::Meta(meta), _) => self.get(meta).cloned().unwrap_or_else(|| {
                let index = self.subscript(meta.index).map_or(meta.index, Index::At);
                Term::meta(Meta { index, ..(**meta).clone() })
            }),
            (Shape::List(patterns, _), Some(length)) if let Some(each) = repeated(patterns) => {
                Term::list(self.for_each::<_, Vec<_>>(length, |substitution, _| {
                    substitution.substitute(each, evaluates)
                }))
            }
            _ => pattern.with_parts(
                pattern.parts().iter().map(|part| self.substitute(part, evaluates)).collect(),
            ),
        }
    }
}

fn repeated(patterns: &[Term]) -> Option<&Term> {
    match patterns {
        [only] if let Shape::Repeat(each) = only.shape() => Some(each),
        _ => None,
    }
}
