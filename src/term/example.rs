//! A small language of sums for the unit tests. It shows that a notation can be made at run time.

use std::rc::Rc;

use super::form::{Direction, Form, FormKind, forms};
use super::function::{Predicate, Primitive};
use super::notation::Notation;
use super::primitive::{are_ordered, map_lookup, map_override};
use super::read::{NoNames, ReadFailure, Reader};
use super::sort::Sort;
use super::tree::Term;
use crate::runtime::Operator;

forms! {
    pub EVALUATES: Form = Form::judgment("$Env ⊢ $Exp ⇓ $Int", 2);
    pub PLUS: Form = Form::new("Exp", "$Exp:1 + $Exp:2").with_level(1);
    pub TIMES: Form = Form::new("Exp", "$Exp:2 * $Exp:3").with_level(2);
    pub LET: Form = Form::new("Exp", "let $Id = $Exp in $Exp end");
    pub LAST: Form = Form::new("Exp", "last[$Exp*]");
    pub BINDING: Form = Form::new("Binding", "$Id ↦ $Int");
    pub BINDINGS: Form = Form::map("Bindings", "{$Binding*}", *BINDING);
}

pub fn notation() -> Notation {
    let sum = Form::with_kind(Sort::INT, "sum($Int, $Int)", FormKind::Function);
    Notation::new(&["small", "large"], &["let", "in", "end", "last", "show"], "")
        .with_forms([*EVALUATES, *PLUS, *TIMES, *LET, *LAST, *BINDING, *BINDINGS])
        .with_forms([Form::new("Exp", "show($Exp)"), Form::parentheses("Exp", "($Exp)")])
        .with_forms([Form::effect("output($Int)", Direction::Output)])
        .with_primitives([
            Primitive::new("Int", "$Env($Id)", map_lookup),
            Primitive::new("Env", "$Env ⊕ $Bindings", map_override),
        ])
        .with_function(
            sum,
            Rc::new(|a, ints| {
                Operator::Plus.apply(a[0].as_value()?, a[1].as_value()?, ints).ok().map(Term::value)
            }),
        )
        .with_predicates([Predicate::new("$Int ≤ $Int", are_ordered)])
        .with_equations(&["Int"])
        .with_subsorts("Exp", &["Id", "Numeral"])
        .with_subsorts("Env", &["Bindings"])
        .with_description(&["Exp"], "an expression")
}

/// Reads `text`, and works out the functions and maps in it.
pub fn read(notation: &Notation, sort: &str, text: &str) -> Result<Term, ReadFailure> {
    let mut names = NoNames;
    let mut reader = Reader::new(notation, None, text, &mut names);
    let term = reader.whole(Sort::new(sort)).ok_or_else(|| reader.failure())?;
    Ok(notation.reduce(&term, crate::runtime::Ints::Exact).ok().expect("it is defined"))
}
