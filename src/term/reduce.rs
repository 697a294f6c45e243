//! Applying the functions of a notation.

use super::form::{Form, FormKind};
use super::notation::Notation;
use super::sort::Sort;
use super::tree::Term;
use crate::runtime::{Ints, Value};
use crate::source::stack::ensure_sufficient_stack;

impl Notation {
    /// The value of `form` at `arguments`, unless it is undefined there. What depends on a hole is
    /// unknown, but a map may hold holes.
    pub fn evaluate(&self, form: Form, arguments: &[Term], ints: Ints) -> Option<Term> {
        match form.kind {
            FormKind::Function if arguments.iter().any(Term::has_hole) => Some(Term::unknown()),
            FormKind::Function | FormKind::Abbreviation => self.apply(form, arguments, ints),
            FormKind::Map(_) | FormKind::Set => form.collect(arguments.first()?),
            _ => Some(Term::apply(form, arguments)),
        }
    }

    /// Whether the side condition `form` holds of `arguments`, which hold no holes.
    pub fn holds(&self, form: Form, arguments: &[Term], ints: Ints) -> bool {
        self.apply(form, arguments, ints).is_some_and(|it| it.as_value() == Some(&Value::TRUE))
    }

    fn apply(&self, form: Form, arguments: &[Term], ints: Ints) -> Option<Term> {
        match form.operation {
            Some(_) => form.calculate(arguments, &self.signature, ints).ok(),
            None => self.functions.get()?.apply(form, arguments, self, ints),
        }
    }

    /// Applies the functions within `term`. The error is the first application that has no value.
    pub fn reduce(&self, term: &Term, ints: Ints) -> Result<Term, Term> {
        if !term.is_open() {
            return Ok(term.clone());
        }
        let parts = term.parts().iter().map(|part| self.reduce(part, ints));
        let parts: Vec<_> = ensure_sufficient_stack(|| parts.collect::<Result<_, _>>())?;
        let Some(form) = term.form().filter(|form| form.is_function()) else {
            return Ok(term.with_parts(parts));
        };
        let value = self.evaluate(form, &parts, ints).ok_or_else(|| term.clone())?;
        Ok(match term.span() {
            Some(span) if form.kind == FormKind::Abbreviation => value.with_span(span),
            _ => value,
        })
    }

    /// If `term` applies a function to known arguments: its value, or `None` where it is undefined.
    pub fn value_or_undefined(&self, term: &Term, ints: Ints) -> Option<Option<Term>> {
        let is_known = term.form()?.is_function() && !term.parts().iter().any(Term::is_open);
        is_known.then(|| self.reduce(term, ints).ok())
    }

    /// The sort and the value of the function without arguments that has this name.
    pub fn constant(&self, name: &str) -> Option<(Sort, Term)> {
        let form = self.constants().find(|form| form.word() == Some(name))?;
        Some((form.sort, self.evaluate(form, &[], Ints::Exact)?))
    }
}
