//! Applying the functions of a notation.

use super::form::{Form, FormKind};
use super::notation::Notation;
use super::sort::Sort;
use super::tree::{Map, Term};
use crate::runtime::Ints;
use crate::source::stack::ensure_sufficient_stack;

impl Notation {
    /// The value of `form` at `arguments`, unless it is undefined there. What depends on a hole is
    /// unknown, but a map may hold holes.
    pub fn evaluate(&self, form: Form, arguments: &[Term], ints: Ints) -> Option<Term> {
        match form.kind {
            // A function that gives a judgment is only another way to write one.
            FormKind::Function
                if form.sort != Sort::JUDGMENT && arguments.iter().any(Term::has_hole) =>
            {
                Some(Term::unknown())
            }
            FormKind::Function if form.operation.is_some() => self.calculate(form, arguments, ints),
            FormKind::Function => self.functions.get(&form)?(arguments, ints),
            FormKind::Map(pair) => map_of_list(form, pair, arguments.first()?),
            _ => Some(Term::apply(form, arguments)),
        }
    }

    /// The value of `form` at `arguments`, if it is a standard operation that has one there.
    pub fn calculate(&self, form: Form, arguments: &[Term], ints: Ints) -> Option<Term> {
        form.operation?.apply(arguments, self.signature()?, ints).ok()
    }

    /// Applies the functions within `term`. The error is the first application that has no value.
    pub fn reduce(&self, term: &Term, ints: Ints) -> Result<Term, Term> {
        if !term.is_open() {
            return Ok(term.clone());
        }
        let parts = term.parts().iter().map(|part| self.reduce(part, ints));
        let parts: Vec<_> = ensure_sufficient_stack(|| parts.collect::<Result<_, _>>())?;
        match term.form().filter(|form| form.is_function()) {
            Some(form) => self.evaluate(form, &parts, ints).ok_or_else(|| term.clone()),
            None => Ok(term.with_parts(parts)),
        }
    }

    /// If `term` applies a function to known arguments: its value, or `None` where it is undefined.
    pub fn value_or_undefined(&self, term: &Term, ints: Ints) -> Option<Option<Term>> {
        let is_known = term.form()?.is_function() && !term.parts().iter().any(Term::is_open);
        is_known.then(|| self.reduce(term, ints).ok())
    }

    /// The sort and the value of the constant with this name.
    pub fn constant(&self, name: &str) -> Option<(Sort, Term)> {
        let form = *self.constants.iter().find(|form| form.word() == Some(name))?;
        Some((form.sort, self.evaluate(form, &[], Ints::Exact)?))
    }
}

/// The map of `form` whose pairs are the members of `list`, unless a key stands twice.
pub fn map_of_list(form: Form, pair: Form, list: &Term) -> Option<Term> {
    let split = |member: &Term| {
        let [key, value] = member.arguments_of(&pair).filter(|[key, _]| !key.has_hole())?;
        Some((key.clone(), value.clone()))
    };
    let pairs: Option<Vec<_>> = list.parts().iter().map(split).collect();
    match (pairs, list.has_hole()) {
        (None, true) => Some(Term::unknown()),
        (pairs, true) => Some(Term::map_with_holes(form, Map::of(pairs?)?)),
        (pairs, false) => Some(Term::map(form, Map::of(pairs?)?)),
    }
}
