//! The typing or the evaluation rules of a language.

use std::rc::Rc;

use super::ids::{PremiseId, RuleId};
use super::kind::Kind;
use super::schema::{Book, Premise, Schema};
use crate::runtime::Ints;
use crate::source::diagnostic::PremiseRef;
use crate::term::print::in_full;
use crate::term::text::Text;
use crate::term::{Notation, Symbol, TextKind};

/// The typing or the evaluation of a language.
#[derive(Clone)]
pub struct Part {
    pub notation: Rc<Notation>,
    pub book: Rc<Book>,
}

/// The text of a language. Terms are not shared between threads, so each thread reads it once.
pub trait Books: Sync {
    fn part(&self, kind: Kind) -> Part;
}

/// One part of a language, with the numbers by which derivations name its rules.
pub struct RuleFile {
    pub kind: Kind,
    pub books: &'static dyn Books,
    /// The names of the rules, in the order of their [`RuleId`]s.
    pub implemented: &'static [Symbol],
}

impl RuleFile {
    pub fn book(&self) -> Rc<Book> {
        self.books.part(self.kind).book
    }

    pub fn rule_name(&self, rule: RuleId) -> Symbol {
        self.implemented[rule.position()]
    }

    /// The rule and the premise that a rule function has named, if the book has them.
    pub fn locate(&self, premise: PremiseRef) -> Option<(RuleId, PremiseId)> {
        let rule = self.implemented.iter().position(|&name| name == premise.rule)?;
        let book = self.book();
        let mut premises = book.rule(premise.rule)?.numbered_premises();
        let (id, _) = premises.find(|(_, own)| own.written == premise.formula)?;
        Some((RuleId::at(rule), id))
    }
}

/// The rules of one kind that hold for one kind of integers.
#[derive(Clone)]
pub struct RuleSet {
    pub language: Symbol,
    /// How its derivations are read.
    pub text_kind: TextKind,
    pub ints: Ints,
    pub rule_file: &'static RuleFile,
    part: Part,
}

impl RuleSet {
    pub fn new(
        language: Symbol,
        text_kind: TextKind,
        ints: Ints,
        rule_file: &'static RuleFile,
    ) -> Self {
        Self { language, text_kind, ints, rule_file, part: rule_file.books.part(rule_file.kind) }
    }

    /// The same, with `part` in place of the language's own.
    pub fn with_part(&self, part: Part) -> Self {
        Self { part, ..self.clone() }
    }

    /// The same, with other rules in the same notation.
    pub fn with_book(&self, book: Book) -> Self {
        self.with_part(Part { notation: self.part.notation.clone(), book: Rc::new(book) })
    }

    pub fn book(&self) -> Rc<Book> {
        self.part.book.clone()
    }

    pub fn borrowed_book(&self) -> &Book {
        &self.part.book
    }

    pub fn notation(&self) -> &Notation {
        &self.part.notation
    }

    /// Whether a rule or premise with the tags `only` belongs to this rule set.
    pub fn has(&self, only: &[String]) -> bool {
        only.iter().all(|tag| tag == self.ints.name())
    }

    pub fn rules<'b>(&self, book: &'b Book) -> impl Iterator<Item = &'b Schema> {
        book.rules.iter().filter(|schema| self.has(&schema.only))
    }

    /// `schema` as the rule files draw it.
    pub fn drawing(&self, schema: &Schema) -> String {
        let premises: Vec<_> =
            self.premises(schema).map(|(_, premise)| premise.text(false)).collect();
        let conclusion = in_full(&schema.conclusion, false);
        let bar =
            "─".repeat(premises.iter().chain([&conclusion]).map(Text::width).max().unwrap_or(0));
        let above: String = premises.iter().flat_map(|premise| [premise.as_str(), "\n"]).collect();
        format!("{above}{bar} {}\n{}\n", schema.name, conclusion.as_str())
    }

    /// The premises of `schema` that belong to this rule set, with their numbers.
    pub fn premises<'b>(
        &self,
        schema: &'b Schema,
    ) -> impl Iterator<Item = (PremiseId, &'b Premise)> {
        schema.numbered_premises().filter(|(_, premise)| self.has(&premise.only))
    }
}
