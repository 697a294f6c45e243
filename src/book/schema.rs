//! Inference rules as data.

use super::ids::PremiseId;
use crate::term::print::in_full;
use crate::term::text::{Class, Text};
use crate::term::{Direction, FormKind, Sort, Term, glyph};

#[derive(Clone)]
pub struct Book {
    pub rules: Vec<Schema>,
    /// Side conditions on a judgment that every rule passes on from its conclusion to its
    /// premises. So only a root needs to be checked against them.
    pub invariants: Vec<Schema>,
    /// The family of the metavariable for the notation's global table.
    pub function_table: Option<usize>,
}

#[derive(Clone)]
pub struct Schema {
    pub name: String,
    pub premises: Vec<Premise>,
    pub conclusion: Term,
    pub meaning: String,
    /// Its other names, such as the number by which a course cites it.
    pub aliases: Vec<String>,
    /// The edition and the kind of integers that alone have this rule.
    pub only: Vec<String>,
}

#[derive(Clone)]
pub struct Premise {
    /// A judgment or a side condition.
    pub formula: Term,
    /// Its line in the book, without the tags.
    pub written: String,
    /// Whether it stands under `∀ i ∈ 1..n`.
    pub for_all: bool,
    /// Whether derivations leave it out, because their legend says the same.
    pub is_quiet: bool,
    /// Why no program can make it fail.
    pub cannot_fail: Option<String>,
    /// What it means if it is false.
    pub failure: Option<String>,
    pub only: Vec<String>,
}

impl Schema {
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
    pub fn rule(&self, name: &str) -> Option<&Schema> {
        let by_alias = || self.rules.iter().find(|schema| schema.is_called(name));
        self.rules.iter().find(|schema| schema.name == name).or_else(by_alias)
    }
}
