//! A rule file, and the part of it that holds for one edition of a language.

use std::cell::RefCell;
use std::rc::Rc;

use super::kind::Kind;
use super::schema::{Book, Premise, Schema};
use crate::runtime::Ints;
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source};
use crate::term::print::in_full;
use crate::term::text::Text;
use crate::term::{Edition, Notation};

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
