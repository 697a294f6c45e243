//! The forms of programs that no rule is about, or that no program can hold.

use super::errors::warning;
use super::layout::Scope;
use super::notation::Declarations;
use super::syntax::Alternative;
use crate::book::{Book, Kind};
use crate::source::Diagnostic;
use crate::term::{Declaration, Form, Notation, Shape, Sort, Term};

/// A warning for each form that a judgment can be asked about, but that no rule of the part mentions.
/// The forms that typing has `replaced` need none.
pub fn uncovered_forms(
    declarations: &Declarations,
    notation: &Notation,
    book: &Book,
    kind: Kind,
    replaced: &[Form],
) -> Vec<Diagnostic> {
    let (rules, root) = (&book.rules, book.root.as_ref());
    let plain = rules.iter().filter(|rule| rule.converted_premise().is_none());
    let conclusions = Vec::from_iter(plain.map(|rule| rule.conclusion.givens_and_results().0));
    // A run that has come to its end needs no rule.
    let until = root.and_then(|root| root.steps.as_ref()).map(|steps| &steps.until[..]);
    let patterns = Vec::from_iter(conclusions.into_iter().chain(until));
    let mentioned = patterns.iter().copied().flatten().flat_map(|given| given.subterms(|_| true));
    let mentioned = Vec::from_iter(mentioned.filter_map(Term::form).chain(replaced.to_vec()));
    let subjects = patterns.iter().filter_map(|givens| givens.last());
    let general = subjects.flat_map(|subject| {
        if is_configuration(subject, notation) {
            subject.parts()
        } else {
            std::slice::from_ref(subject)
        }
    });
    let general = Vec::from_iter(
        general.filter(|it| matches!(it.shape(), Shape::Meta(_))).filter_map(Term::sort),
    );

    let judgments =
        rules.iter().map(|rule| &rule.conclusion).chain(root.map(|root| &root.judgment));
    let asked = judgments.filter_map(|judgment| {
        let form = judgment.form()?;
        Some(form.slots().nth(form.inputs().checked_sub(1)?)?.sort)
    });
    let asked = Vec::from_iter(asked.chain(root.and_then(|root| root.subject.sort())));
    let is_uncovered = |Declaration { sort, form, .. }: &Declaration| {
        let is_among = |sorts: &[Sort]| sorts.iter().any(|&outer| notation.includes(outer, *sort));
        // The form may be listed again in a narrower sort, as a value is.
        let is_general =
            |&outer: &Sort| notation.signature.constructors(outer).any(|own| own.form == *form);
        is_among(&asked) && !mentioned.contains(form) && !general.iter().any(is_general)
    };
    let forms = declarations.constructors.declarations(&declarations.syntax, Scope::Programs);
    let message = format!("no {} rule is about this form", kind.name());
    let effect = if kind == Kind::Typing { "is rejected" } else { "gets stuck" };
    let fix = format!("add a rule, or a program that has it {effect}");
    let uncovered = forms.filter(|(_, declaration)| is_uncovered(declaration));
    uncovered.map(|(it, _)| warning("warning::no-rule", it.form.span, &message, &fix)).collect()
}

/// Whether `subject` pairs a phrase with a map, as `⟨v, σ⟩` does.
fn is_configuration(subject: &Term, notation: &Notation) -> bool {
    subject.parts().iter().filter_map(Term::sort).any(|sort| notation.takes_environment(sort))
}

/// A warning for each form that no program can hold, because a part has the forms of one of its slots.
pub fn unwritable_forms(Declarations { syntax, .. }: &Declarations) -> Vec<Diagnostic> {
    let shared = syntax.sorts(Scope::Programs);
    let owner = |sort: Sort| {
        let mut own =
            syntax.alternatives.iter().filter(|it| it.sort == sort && !shared.contains(&sort));
        Some((sort, own.next()?.part?))
    };
    let unwritable = |Alternative { form, .. }: &Alternative| {
        let (sort, kind) = form.slots().find_map(|slot| owner(slot.sort))?;
        let message = format!(
            "no program can hold this form, since the sort {} belongs to {}",
            sort.name,
            kind.name()
        );
        let fix = format!("move `{} ::= …` before `typing` and `evaluation`", sort.name);
        Some(warning("warning::unwritable", form.span, message, fix))
    };
    syntax.alternatives.iter().filter(|it| it.part.is_none()).filter_map(unwritable).collect()
}
