//! The program that evaluation sees, worked out from its typing derivation.
//!
//! In each step, the subjects of the premises are replaced by what has become of them. The step's own
//! subject is then built again, or else the term after `elaborates to`.

use crate::book::matcher::Matcher;
use crate::book::{Schema, Substitution};
use crate::derivation::FoundSteps;
use crate::runtime::FastMap;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity};
use crate::term::print::brief;
use crate::term::{Form, Notation, Term};

pub struct Elaborator<'a> {
    pub typing: Matcher<'a>,
    /// For each typing rule, the term after its `elaborates to`.
    pub terms: &'a [Option<Term>],
    pub evaluation: &'a Notation,
}

fn subject(judgment: &Term) -> Option<&Term> {
    judgment.givens_and_results().0.last()
}

impl<'a> Elaborator<'a> {
    /// What the subject of the first step becomes, unless it stays as it is.
    pub fn elaborate(&self, steps: &FoundSteps) -> Result<Option<Term>, Diagnostic> {
        let mut changed = FastMap::default();
        for index in (0..steps.len()).rev() {
            let (Some(rule), conclusion) = steps.step(index) else { continue };
            let (schema, written) =
                (&self.typing.book.rules[rule.position()], &self.terms[rule.position()]);
            let new = Vec::from_iter(steps.premises(index).map(|premise| changed.remove(&premise)));
            let Some((pattern, old)) = subject(&schema.conclusion).zip(subject(conclusion)) else {
                continue;
            };
            if written.is_none() && new.iter().all(Option::is_none) {
                continue;
            }
            let premises = Vec::from_iter(steps.premises(index).map(|it| steps.step(it).1.clone()));
            if written.is_none() && !has_subjects(pattern, schema) {
                let pairs = premises.iter().zip(&new);
                let pairs = pairs.filter_map(|(old, new)| subject(old).zip(new.as_ref()));
                changed.insert(index, old.replaced_in_place(&Vec::from_iter(pairs)));
                continue;
            }
            let substitution = self.typing.match_step(schema, conclusion, &premises).substitution;
            let pattern = written.as_ref().unwrap_or(pattern);
            let term = self.rebuilt(schema, substitution, &new, pattern);
            changed.insert(
                index,
                in_place_of(old, term.ok_or_else(|| failure(schema, old))?, pattern),
            );
        }
        Ok(changed.remove(&0))
    }

    /// `pattern`, with the `new` subjects of the premises that have one.
    fn rebuilt(
        &self,
        schema: &Schema,
        mut substitution: Substitution<'a>,
        new: &[Option<Term>],
        pattern: &Term,
    ) -> Option<Term> {
        let mut new = new.iter();
        for (_, premise) in self.typing.rule_set.premises(schema).filter(|it| it.1.is_judgment()) {
            for i in 1..=if premise.for_all { substitution.length.unwrap_or(0) } else { 1 } {
                substitution.position = premise.for_all.then_some(i);
                if let Some((term, own)) = new.next()?.as_ref().zip(subject(&premise.formula)) {
                    substitution.replace(own, term).then_some(())?;
                }
            }
        }
        (substitution.position, substitution.notation) = (None, self.evaluation);
        substitution.value(pattern).ok()
    }
}

/// Whether the subject of each premise is made of parts of `pattern`. If not, some premise has got
/// its phrase from an equation or a function.
fn has_subjects(pattern: &Term, schema: &Schema) -> bool {
    let families = |term: &Term| {
        Vec::from_iter(term.subterms(Term::is_open).filter_map(|it| Some(it.as_meta()?.family)))
    };
    let judgments = schema.premises.iter().filter(|premise| premise.is_judgment());
    judgments.filter_map(|premise| subject(&premise.formula)).all(|own| {
        let is_computed = own.form().is_some_and(Form::is_function);
        !is_computed && families(own).iter().all(|family| families(pattern).contains(family))
    })
}

/// `new`, which `pattern` has built, with the places that `old` has in the program.
fn in_place_of(old: &Term, new: Term, pattern: &Term) -> Term {
    let mut new = new;
    if new.form() == old.form() && new.form() == pattern.form() && new.form().is_some() {
        let parts = old.parts().iter().zip(new.parts()).zip(pattern.parts());
        let part = |((old, new), pattern): ((&Term, &Term), &Term)| match new.span() {
            Some(_) => new.clone(),
            None => in_place_of(old, new.clone(), pattern),
        };
        new = new.with_parts(parts.map(part).collect());
    }
    old.span().into_iter().fold(new, Term::with_span)
}

fn failure(schema: &Schema, subject: &Term) -> Diagnostic {
    let message = format!("{} cannot elaborate {}", schema.name, quote(&brief(subject, 60)));
    Diagnostic::new(Severity::Static, "static::no-derivation", message)
        .at(subject.span().unwrap_or_default(), "")
        .with_help(
            "what a premise elaborates to must have the form that this rule has for its subject",
        )
}
