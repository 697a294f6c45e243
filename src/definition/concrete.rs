//! The `concrete` section: how a program writes a phrase whose form is abstract. `--concrete` prints
//! it so, and a derivation may write it so.

use super::errors::{Result, ensure_at_most, malformed};
use super::forms::WrittenForm;
use super::lines::split_once;
use super::modes::Known;
use super::rank::{MOST_LEVELS, Rank};
use super::tokens::tokenise;
use crate::book::{RuleParser, Substitution};
use crate::runtime::Ints;
use crate::source::Span;
use crate::term::template::Piece;
use crate::term::{Declaration, Form, FormKind, Index, Meta, Notation, Rewrite, Sort, Term};

/// `assign(id, e)  is written  id := e`
pub struct ConcreteForm {
    pub pattern: Term,
    pub concrete: Term,
    declaration: Declaration,
}

impl ConcreteForm {
    /// Its declaration, and the rewriting from it to the abstract form. Holes stay holes.
    pub fn reading(&self) -> (Declaration, Rewrite) {
        let (pattern, concrete) = (self.pattern.clone(), self.concrete.clone());
        let rewrite = move |term: &Term, notation: &Notation| {
            let mut substitution = Substitution::new(notation, Ints::Exact, None);
            substitution.matches(&concrete, term).then(|| substitution.with_holes(&pattern))
        };
        (self.declaration.clone(), Box::new(rewrite))
    }
}

pub fn read(parser: &RuleParser, line: Span) -> Result<ConcreteForm> {
    let (pattern, text) = split_once(parser.source, line, " is written ").ok_or_else(|| {
        let fix = "write a line such as `assign(x, e)  is written  x := e`";
        malformed(line, "expected a term and its text", fix)
    })?;
    let pattern = parser.formula(pattern, &[Sort::ANY])?;
    let tokens = tokenise(parser.source, text, &|text| parser.metavariables.read(text))?;
    let written = WrittenForm::read(&tokens, line)?;
    if !written.members.is_empty() {
        let message = "each member of a list is one metavariable here";
        return Err(malformed(text, message, "give the members a line of their own"));
    }
    let arguments = written.slots().zip(&written.names).map(|(slot, names)| match slot.is_list() {
        true => {
            Term::list([Term::repeat(Term::meta(Meta { index: Index::Each, ..names[0].clone() }))])
        }
        false => Term::meta(names[0].clone()),
    });
    let declaration = declaration(&written, &pattern)?;
    let concrete = Term::apply(declaration.form, Vec::from_iter(arguments));
    let mut known = Known::new(parser, line);
    known.matches(std::slice::from_ref(&pattern))?;
    known.builds(&concrete, Some(&concrete))?;
    Ok(ConcreteForm { pattern, concrete, declaration })
}

fn declaration(written: &WrittenForm, pattern: &Term) -> Result<Declaration> {
    let (identity, sort) =
        (format!("concrete {}", written.shape), pattern.sort().unwrap_or(Sort::ANY));
    let make = |pieces| Form::new(&identity, sort, FormKind::Constructor, pieces);
    let declare = |form| Declaration::new(sort, form, written.pieces.clone());
    let Some(level) = written.level else { return Ok(declare(make(written.pieces.clone()))) };
    ensure_at_most(level.number as usize, MOST_LEVELS, "levels", written.span)?;
    let rank = Rank(level.number as u8, level.associativity);
    let is_slot = |end: Option<&Piece>| end.and_then(Piece::slot).is_some();
    let fixity = rank.fixity((is_slot(written.pieces.first()), is_slot(written.pieces.last())));
    Ok(Declaration { fixity, ..declare(rank.form(fixity, written.pieces.clone(), make)) })
}
