//! A rule file, and the part of it that holds for one edition of a language.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::ids::{PremiseId, RuleId};
use super::kind::Kind;
use super::schema::{Book, Premise, Schema};
use crate::runtime::Ints;
use crate::source::Source;
use crate::source::diagnostic::PremiseRef;
use crate::source::lexer::Lexicon;
use crate::term::print::in_full;
use crate::term::text::Text;
use crate::term::{Edition, Notation, Symbol};

/// The text of one rule file, and the way to make its notation.
pub struct RuleFile {
    pub kind: Kind,
    pub file: Symbol,
    pub text: &'static str,
    pub contents: Contents,
    /// The names of the rules that have functions, in the order of their [`RuleId`]s.
    pub implemented: &'static [Symbol],
}

pub enum Contents {
    /// The text holds only rules, and this makes the notation that they are written in.
    Rules(fn() -> Notation),
    /// The text declares a whole language, and this gives the notation and the rules of one part.
    Language(fn(&RuleFile) -> (Rc<Notation>, Rc<Book>)),
}

/// What has been made of a rule file. Terms are not shared between threads, so each has its own.
struct Loaded {
    notation: Rc<Notation>,
    book: OnceCell<Rc<Book>>,
}

impl RuleFile {
    fn loaded(&self) -> Rc<Loaded> {
        thread_local!(static LOADED: RefCell<HashMap<Symbol, Rc<Loaded>>> = RefCell::default());
        let make_notation = match self.contents {
            Contents::Rules(make_notation) => make_notation,
            Contents::Language(load) => {
                let (notation, book) = load(self);
                return Rc::new(Loaded { notation, book: book.into() });
            }
        };
        let load = || Rc::new(Loaded { notation: Rc::new(make_notation()), book: OnceCell::new() });
        LOADED.with_borrow_mut(|all| all.entry(self.file).or_insert_with(load).clone())
    }

    pub fn notation(&self) -> Rc<Notation> {
        self.loaded().notation.clone()
    }

    pub fn book(&self) -> Rc<Book> {
        let loaded = self.loaded();
        let parse =
            || {
                let source = Source::new(self.file, self.text);
                let book =
                    Book::parse(&source, &loaded.notation).map_err(|error| error.report(&source));
                Rc::new(book.unwrap_or_else(|report| {
                    unreachable!("a built-in rule file is tested:\n{report}")
                }))
            };
        loaded.book.get_or_init(parse).clone()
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

/// The rules of one kind that hold for one edition of a language.
#[derive(Clone)]
pub struct RuleSet {
    pub language: Symbol,
    lexicon: &'static Lexicon,
    pub ints: Ints,
    pub rule_file: &'static RuleFile,
    notation: Rc<Notation>,
    /// A book to use in place of the built-in one.
    replacement: Option<Rc<Book>>,
}

impl RuleSet {
    pub fn new(
        Edition { name, lexicon }: Edition,
        ints: Ints,
        rule_file: &'static RuleFile,
    ) -> Self {
        let notation = rule_file.notation();
        Self { language: name, lexicon, ints, rule_file, notation, replacement: None }
    }

    /// The same, with `book` in place of the built-in one.
    pub fn with_book(&self, book: Book) -> Self {
        Self { replacement: Some(Rc::new(book)), ..self.clone() }
    }

    pub fn book(&self) -> Rc<Book> {
        self.replacement.clone().unwrap_or_else(|| self.rule_file.book())
    }

    pub fn notation(&self) -> &Notation {
        &self.notation
    }

    pub fn edition(&self) -> Edition {
        Edition { name: self.language, lexicon: self.lexicon }
    }

    /// Whether a rule or premise with the tags `only` belongs to this rule set.
    pub fn has(&self, only: &[String]) -> bool {
        only.iter().all(|tag| tag == self.language || tag == self.ints.name())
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
