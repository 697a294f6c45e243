//! Unit tests that need a language: of `term/` and `book/`, as well as of this folder.

mod levels;
mod matching;
mod terms;

use std::rc::Rc;

use super::load::Definition;
use crate::book::Kind;
use crate::source::Source;
use crate::source::lexer::Lexicon;
use crate::term::read::{NoNames, ReadFailure, Reader};
use crate::term::{Notation, Sort, Term, TextKind};

const SUMS: &str = include_str!("sums.rules");
const DERIVATION: TextKind = TextKind::Derivation { lexicon: &Lexicon::BARE, has_unknowns: true };

fn load(text: &str) -> Definition {
    let source = Rc::new(Source::new("test.rules", text));
    Definition::load(source.clone())
        .unwrap_or_else(|errors| panic!("{}", errors[0].report(&source)))
}

fn sums() -> Rc<Notation> {
    load(SUMS).part(Kind::Evaluation).notation.clone()
}

fn read(notation: &Notation, sort: &str, text: &str) -> Result<Term, ReadFailure> {
    let mut names = NoNames;
    let mut reader = Reader::new(notation, DERIVATION, text, &mut names);
    reader.whole(Sort::new(sort)).ok_or_else(|| reader.failure())
}

/// The term that `text` stands for, with its maps made.
fn term(notation: &Notation, sort: &str, text: &str) -> Term {
    let term = read(notation, sort, text).unwrap_or_else(|failure| panic!("{}", failure.message));
    notation.reduce(&term, Default::default()).ok().expect("it has a value")
}
