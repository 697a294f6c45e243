//! The `concrete` section: how `--concrete` prints a phrase whose form is abstract.

use super::errors::{Result, ensure_at_most, malformed};
use super::forms::WrittenForm;
use super::lines::split_once;
use super::modes::Known;
use super::rank::{MOST_LEVELS, Rank};
use super::tokens::tokenise;
use crate::book::RuleParser;
use crate::source::Span;
use crate::term::template::Piece;
use crate::term::{Form, FormKind, Index, Meta, Sort, Term};

/// The two sides of `assign(id, e)  is written  id := e`.
pub fn rewrite(parser: &RuleParser, line: Span) -> Result<(Term, Term)> {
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
    let concrete = Term::apply(form(&written, &pattern)?, Vec::from_iter(arguments));
    let mut known = Known::new(parser, line);
    known.matches(std::slice::from_ref(&pattern))?;
    known.builds(&concrete, Some(&concrete))?;
    Ok((pattern, concrete))
}

fn form(written: &WrittenForm, pattern: &Term) -> Result<Form> {
    let (identity, sort) =
        (format!("concrete {}", written.shape), pattern.sort().unwrap_or(Sort::ANY));
    let make = |pieces| Form::new(&identity, sort, FormKind::Constructor, pieces);
    let Some(level) = written.level else { return Ok(make(written.pieces.clone())) };
    ensure_at_most(level.number as usize, MOST_LEVELS, "levels", written.span)?;
    let rank = Rank(level.number as u8, level.associativity);
    let is_slot = |end: Option<&Piece>| end.and_then(Piece::slot).is_some();
    let fixity = rank.fixity((is_slot(written.pieces.first()), is_slot(written.pieces.last())));
    Ok(rank.form(fixity, written.pieces.clone(), make))
}
