//! The metavariables `i` and `n`, in a rule that also has them as subscripts.

use super::errors::{Result, malformed};
use crate::book::Schema;
use crate::term::{Index, Meta, Shape, Sort, Term};

/// Makes a number `n` the length of the rule's lists, and `i` the position in them. `value` is the
/// right side, if `schema` is an equation.
pub fn link(schema: &mut Schema, value: Option<&mut Term>) -> Result<()> {
    let is_range = |term: &Term| matches!(term.shape(), Shape::Repeat(_));
    let mut has_lists = schema.premises.iter().any(|premise| premise.for_all);
    let mut lists = Vec::new();
    let value_span = value.as_deref().map(|value| (value, schema.conclusion_span));
    for (formula, span) in schema.formulas().chain(value_span) {
        for term in formula.subterms(Term::is_open) {
            has_lists |= is_range(term);
            lists.extend(term.as_meta().filter(|meta| meta.is_member()).map(|meta| meta.family));
            let is_nested = is_range(term) && term.parts()[0].subterms(Term::is_open).any(is_range);
            if is_nested || term.parts().iter().filter(|part| is_range(part)).count() > 1 {
                let fix = "use a recursive function, or a rule for one member at a time";
                return Err(malformed(
                    span,
                    "a list can hold one ellipsis, with none inside it",
                    fix,
                ));
            }
        }
    }
    schema.lists = lists;
    if has_lists {
        let premises = schema.premises.iter_mut().map(|premise| &mut premise.formula);
        for formula in premises.chain([&mut schema.conclusion]).chain(value) {
            *formula = linked(formula);
        }
    }
    Ok(())
}

fn linked(term: &Term) -> Term {
    match term.shape() {
        Shape::Meta(meta)
            if (meta.index, meta.primes) == (Index::None, 0) && is_number(meta.sort) =>
        {
            let family = match &*meta.base {
                "n" => Meta::LENGTH,
                "i" => Meta::POSITION,
                _ => meta.family,
            };
            Term::meta(Meta { family, ..(**meta).clone() })
        }
        _ if term.is_open() => term.with_parts(term.parts().iter().map(linked).collect()),
        _ => term.clone(),
    }
}

fn is_number(sort: Sort) -> bool {
    sort == Sort::INT || sort == Sort::NUMERAL
}
