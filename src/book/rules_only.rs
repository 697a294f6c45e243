//! A file that holds only metavariables and rules, for the notation of a built-in language. The
//! first version of the format had no other kind.

use super::metavariables::Metavariables;
use super::parse::{RuleParser, add_rule};
use super::schema::Book;
use super::tags::error;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Source, Span};
use crate::term::literal::word;
use crate::term::read::is_comment;
use crate::term::{Notation, glyph};

impl Book {
    pub fn parse(source: &Source, notation: &Notation) -> Result<Book, Diagnostic> {
        let mut parser = RuleParser { source, notation, metavariables: Metavariables::default() };
        let lines = source.lines().map(|line| source.trim(line));
        let lines: Vec<_> = lines.filter(|&line| !is_comment(source.slice(line))).collect();
        let mut book = Book::default();
        for paragraph in lines.split(|line| line.len() == 0) {
            match paragraph {
                [] => {}
                [heading, rest @ ..] if source.slice(*heading) == "metavariables" => {
                    rest.iter().try_for_each(|&line| declare(&mut parser, line))?;
                }
                [heading, conditions @ ..] if word(source.slice(*heading)) == "invariant" => {
                    book.invariants.push(parser.invariant(*heading, conditions)?);
                }
                _ => match parser.foreign_rule(paragraph)? {
                    Some(foreign) => book.foreign_rules.push(foreign),
                    None => add_rule(&mut book.rules, parser.rule(paragraph)?)?,
                },
            }
        }
        if book.rules.is_empty() {
            return Err(error(Span::default(), "this file holds no rule"));
        }
        let table = notation.table.get().and_then(|table| {
            let spellings = [table.name.into(), glyph::spell(table.name, true)];
            spellings.iter().find_map(|name| parser.metavariables.read(name))
        });
        Ok(Book { function_table: table.map(|(meta, _)| meta.family), ..book })
    }
}

/// `u, v : Value`
fn declare(parser: &mut RuleParser, line: Span) -> Result<(), Diagnostic> {
    let parts = parser.source.slice(line).rsplit_once(':');
    let (bases, sort) = parts.ok_or_else(|| {
        error(line, "expected metavariables and their sort, as in `u, v : Value`")
    })?;
    let sort = (parser.notation.sort_named(sort.trim()))
        .ok_or_else(|| error(line, format!("this language has no sort {}", quote(sort))))?;
    for base in bases.split(',').map(str::trim) {
        if base.is_empty() || parser.metavariables.sort_of(base).is_some() {
            return Err(error(line, "each metavariable needs a name of its own"));
        }
        parser.metavariables.declare(base, sort, parser.metavariables.iter().count());
    }
    Ok(())
}
