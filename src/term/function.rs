//! The forms that have a meaning: functions, and the side conditions that test their arguments.

use std::ops::Deref;
use std::rc::Rc;

use super::form::{Form, FormKind};
use super::sort::Sort;
use super::tree::Term;
use crate::runtime::Ints;

/// From arguments without holes to a result, which is `None` where it is undefined.
pub type Meaning<T> = Rc<dyn Fn(&[Term], Ints) -> Option<T>>;

type Explanation = fn(&[Term]) -> Vec<Term>;
type Witness = fn(&[Term]) -> Option<Term>;

/// A function that is written in Rust.
#[derive(Clone, Copy)]
pub struct Primitive {
    form: Form,
    value: fn(&[Term], Ints) -> Option<Term>,
}

impl Primitive {
    pub fn new(sort: &str, template: &str, value: fn(&[Term], Ints) -> Option<Term>) -> Self {
        Self { form: Form::with_kind(Sort::new(sort), template, FormKind::Function), value }
    }

    pub fn with_level(self, level: u8) -> Self {
        Self { form: self.form.with_level(level), ..self }
    }

    pub fn meaning(self) -> Meaning<Term> {
        Rc::new(self.value)
    }

    /// The environment that it makes of `earlier`, with that as its origin.
    pub fn update(&self, earlier: &Term, arguments: &[Term]) -> Term {
        let all = [std::slice::from_ref(earlier), arguments].concat();
        let is_known = !all.iter().any(Term::has_hole);
        let result = is_known.then(|| (self.value)(&all, Ints::Exact)).flatten();
        result.unwrap_or_else(Term::hole).with_origin(self.form, earlier, arguments)
    }
}

impl Deref for Primitive {
    type Target = Form;

    fn deref(&self) -> &Form {
        &self.form
    }
}

/// A side condition that is true or false of its arguments.
#[derive(Clone)]
pub struct Predicate {
    pub form: Form,
    /// `None` is false.
    pub holds: Meaning<bool>,
    /// The intermediate results that a derivation shows before it.
    pub explanation: Option<Explanation>,
    /// The first argument that a run picks to make it true, given the others.
    pub witness: Option<Witness>,
}

impl Predicate {
    pub fn form(template: &str) -> Form {
        Form::with_kind(Sort::CONDITION, template, FormKind::Test)
    }

    pub fn new(template: &str, holds: impl Fn(&[Term], Ints) -> Option<bool> + 'static) -> Self {
        Self { form: Self::form(template), holds: Rc::new(holds), explanation: None, witness: None }
    }

    pub fn with_explanation(self, explanation: Explanation) -> Self {
        Self { explanation: Some(explanation), ..self }
    }

    pub fn with_witness(self, witness: Witness) -> Self {
        Self { witness: Some(witness), ..self }
    }
}
