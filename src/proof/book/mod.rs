//! The rule book: inference rules as data, read from the files under `rules/`.

pub mod matcher;
mod parse;
pub mod substitution;
mod tags;

use std::cell::RefCell;
use std::rc::Rc;

use super::derivation::Kind;
use super::notation::print::in_full;
use super::notation::text::{Class, Text};
use super::notation::{Direction, Edition, FormKind, Notation, Sort, glyph};
use super::term::Term;
use crate::runtime::Ints;
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source};

/// Declares the rules that a language implements, by their names in the rule book.
macro_rules! rules {
    ($($name:ident),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule { $($name),* }

        impl Rule {
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];

            /// Premise number `index`, counted from 1 as the rule book lists them.
            pub fn premise(self, index: u8) -> $crate::source::diagnostic::PremiseRef {
                $crate::source::diagnostic::PremiseRef { rule: Self::NAMES[self as usize], index }
            }
        }

        impl From<Rule> for u8 {
            #[inline(always)]
            fn from(rule: Rule) -> u8 {
                rule as u8
            }
        }
    };
}
pub(crate) use rules;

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

/// One rule file, as it is compiled in.
pub struct RuleFile {
    pub kind: Kind,
    pub file: &'static str,
    pub text: &'static str,
    pub notation: &'static Notation,
    /// The rules that have functions, in the order of their numbers in a derivation.
    pub implemented: &'static [&'static str],
}

impl RuleFile {
    /// Adds the text of the premise that `diagnostic` blames.
    pub fn quote(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if let Some(blamed) = diagnostic.0.premise {
            let book = self.book();
            let premise = book
                .rule(blamed.rule)
                .and_then(|schema| schema.premises.get(usize::from(blamed.index) - 1));
            diagnostic.0.quoted = premise.map(|premise| premise.text(false).as_str().to_owned());
        }
        diagnostic
    }

    pub fn book(&self) -> Rc<Book> {
        thread_local!(static READ: RefCell<Vec<(&'static str, Rc<Book>)>> = RefCell::default());
        READ.with_borrow_mut(|read| {
            if let Some((_, book)) = read.iter().find(|(file, _)| *file == self.file) {
                return book.clone();
            }
            let source = Source::new(self.file, self.text);
            let book = Book::parse(&source, self.notation).map_err(|error| error.report(&source));
            let book = Rc::new(book.unwrap_or_else(|report| {
                unreachable!("a built-in rule file is tested:\n{report}")
            }));
            read.push((self.file, book.clone()));
            book
        })
    }
}

/// The rules of one kind that hold for one edition of a language.
#[derive(Clone)]
pub struct RuleSet {
    pub language: &'static str,
    pub lexicon: &'static Lexicon,
    pub ints: Ints,
    pub rule_file: &'static RuleFile,
    /// A book to use in place of the built-in one.
    pub replacement: Option<Rc<Book>>,
}

impl RuleSet {
    pub fn book(&self) -> Rc<Book> {
        self.replacement.clone().unwrap_or_else(|| self.rule_file.book())
    }

    pub fn notation(&self) -> &'static Notation {
        self.rule_file.notation
    }

    pub fn edition(&self) -> Edition {
        Edition { name: self.language, lexicon: self.lexicon }
    }

    /// Whether a rule or premise with the tags `only` belongs to this calculus.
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

    /// The premises of `schema` that belong to this calculus, with their numbers.
    pub fn premises<'b>(&self, schema: &'b Schema) -> impl Iterator<Item = (u8, &'b Premise)> {
        (1..=u8::MAX).zip(&schema.premises).filter(|(_, premise)| self.has(&premise.only))
    }
}

impl Book {
    pub fn rule(&self, name: &str) -> Option<&Schema> {
        let by_alias = || self.rules.iter().find(|schema| schema.is_called(name));
        self.rules.iter().find(|schema| schema.name == name).or_else(by_alias)
    }
}
