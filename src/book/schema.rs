//! Inference rules as data.

use std::rc::Rc;

use super::ids::PremiseId;
use crate::runtime::{FastMap, Operator};
use crate::source::Span;
use crate::term::print::in_full;
use crate::term::text::{Class, Text};
use crate::term::{Direction, Form, FormKind, Meta, Operation, Sort, Term, glyph};

#[derive(Clone, Default)]
pub struct Book {
    pub rules: Vec<Schema>,
    /// Side conditions on a judgment that every rule passes on from its conclusion to its
    /// premises. So only a root needs to be checked against them.
    pub invariants: Vec<Schema>,
    pub foreign_rules: Vec<ForeignRule>,
    /// The family of the metavariable for the notation's table of functions.
    pub function_table: Option<usize>,
    /// What a rule file says before its rules: syntax, judgments and functions, line by line.
    pub declarations: Vec<String>,
    /// How a rule file's programs are checked or run.
    pub root: Option<Root>,
    pub equations: Rc<Equations>,
}

/// A rule that only another edition of the language has.
#[derive(Clone)]
pub struct ForeignRule {
    pub name: String,
    pub edition: String,
}

/// The judgment at the root of a program's derivation.
#[derive(Clone)]
pub struct Root {
    /// The metavariable for the program.
    pub subject: Term,
    pub judgment: Term,
    /// How a program runs, if it does so in small steps.
    pub steps: Option<Steps>,
    pub prints: Option<Term>,
}

/// `f(x) = value  if condition`. A clause of a side condition has the value `true`.
#[derive(Clone)]
pub struct Equation {
    /// Its left side as the conclusion, and its conditions as the premises.
    pub schema: Schema,
    pub value: Term,
}

/// The equations of each function, in order.
pub type Equations = FastMap<Form, Vec<Equation>>;

/// `steps e → e′ until v`
#[derive(Clone)]
pub struct Steps {
    /// For each result of the judgment, the given slot that it fills in the next step.
    pub feeds: Vec<usize>,
    /// What the given slots look like when the run is over. A hole stands for anything.
    pub until: Vec<Term>,
}

impl Steps {
    /// What the step after one with these `givens` and `results` is given.
    pub fn next(&self, givens: &[Term], results: &[Term]) -> Vec<Term> {
        let mut next = givens.to_vec();
        self.feeds.iter().zip(results).for_each(|(&slot, result)| next[slot] = result.clone());
        next
    }
}

#[derive(Clone)]
pub struct Schema {
    pub name: String,
    pub premises: Vec<Premise>,
    pub conclusion: Term,
    /// Where its name and its conclusion stand in the rule file.
    pub name_span: Span,
    pub conclusion_span: Span,
    /// Where it says what evaluation sees in the place of its subject.
    pub elaboration: Option<Span>,
    /// The families of metavariables that are its lists.
    pub lists: Vec<usize>,
    pub meaning: String,
    /// Its other names, such as the number by which a course cites it.
    pub aliases: Vec<String>,
    /// The kind of integers that alone has this rule.
    pub only: Vec<String>,
}

#[derive(Clone)]
pub struct Premise {
    /// A judgment or a side condition.
    pub formula: Term,
    /// Its line in the book, without the tags.
    pub written: String,
    pub span: Span,
    /// Whether it stands under `∀ i ∈ 1..n`.
    pub for_all: bool,
    /// Whether derivations leave it out, because their legend says the same.
    pub is_quiet: bool,
    /// Why no program can make it fail.
    pub cannot_fail: Option<String>,
    /// What it means if it is false.
    pub failure: Option<String>,
    /// A set of intermediate results, which a derivation shows before it.
    pub working: Option<Term>,
    pub only: Vec<String>,
}

impl Schema {
    /// Something with the shape of a rule that no derivation can cite, such as an equation.
    pub fn unnamed(
        description: &str,
        premises: Vec<Premise>,
        conclusion: Term,
        span: Span,
    ) -> Self {
        Self {
            name: description.to_owned(),
            premises,
            conclusion,
            name_span: span,
            conclusion_span: span,
            elaboration: None,
            lists: Vec::new(),
            meaning: String::new(),
            aliases: Vec::new(),
            only: Vec::new(),
        }
    }

    /// If it is a conversion: the premise that is its own judgment, with the same given slots.
    pub fn converted_premise(&self) -> Option<usize> {
        let (form, parts) = (self.conclusion.form()?, self.conclusion.parts());
        let givens = Some(&parts[..form.inputs()]).filter(|givens| givens.len() < parts.len())?;
        self.premises.iter().position(|Premise { formula, for_all, .. }| {
            formula.is(&form) && !for_all && formula.parts().starts_with(givens)
        })
    }

    pub fn picks_a_member(&self) -> bool {
        self.premises.iter().any(|premise| premise.picked_position().is_some())
    }

    /// Its premises, and then its conclusion.
    pub fn formulas(&self) -> impl Iterator<Item = (&Term, Span)> {
        let premises = self.premises.iter().map(|premise| (&premise.formula, premise.span));
        premises.chain([(&self.conclusion, self.conclusion_span)])
    }

    pub fn premise(&self, id: PremiseId) -> &Premise {
        &self.premises[id.position()]
    }

    pub fn numbered_premises(&self) -> impl Iterator<Item = (PremiseId, &Premise)> {
        self.premises
            .iter()
            .enumerate()
            .map(|(position, premise)| (PremiseId::at(position), premise))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.name).chain(&self.aliases).map(String::as_str)
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    /// Its name, with its other names in parentheses.
    pub fn title(&self) -> String {
        match self.aliases.is_empty() {
            true => self.name.clone(),
            false => format!("{} ({})", self.name, self.aliases.join(", ")),
        }
    }
}

impl Premise {
    pub fn is_judgment(&self) -> bool {
        self.formula.sort() == Some(Sort::JUDGMENT)
    }

    /// The `i`, if it is `i ∈ 1..n` and so can give that a value.
    pub fn picked_position(&self) -> Option<&Term> {
        let is_range = matches!(
            self.formula.form()?.operation?,
            Operation::Between(Operator::LessEq, Operator::LessEq)
        );
        let [one, i, n] = self.formula.parts() else { return None };
        let families = (i.as_meta()?.family, n.as_meta()?.family);
        (is_range
            && !self.for_all
            && *one == Term::int(1)
            && families == (Meta::POSITION, Meta::LENGTH))
            .then_some(i)
    }

    /// Whether it says that a value is read, or that one is written.
    pub fn effect(&self) -> Option<Direction> {
        if let FormKind::Effect(direction) = self.formula.form()?.kind {
            Some(direction)
        } else {
            None
        }
    }

    pub fn quantifier(&self) -> &'static str {
        if self.for_all { "∀ i ∈ 1..n • " } else { "" }
    }

    pub fn text(&self, ascii: bool) -> Text {
        Text::new(Class::Notation, &glyph::spell(self.quantifier(), ascii))
            .followed_by(&in_full(&self.formula, ascii))
    }
}

impl Book {
    pub fn steps(&self) -> Option<&Steps> {
        self.root.as_ref()?.steps.as_ref()
    }

    pub fn rule(&self, name: &str) -> Option<&Schema> {
        let by_alias = || self.rules.iter().find(|schema| schema.is_called(name));
        self.rules.iter().find(|schema| schema.name == name).or_else(by_alias)
    }
}
