//! The terms that written productions build.

use std::sync::LazyLock;

use super::fitting::Fitter;
use super::products::Products;
use super::written::WrittenGrammar;
use crate::book::ambiguity;
use crate::definition::errors::{Result, malformed};
use crate::grammar::ParsedProduction;
use crate::source::wording::quote;
use crate::source::{Source, Span};
use crate::term::literal::word;
use crate::term::read::{NameResolver, Reader};
use crate::term::{Form, Index, Meta, Notation, Shape, Sort, Term, TextKind};

/// The sort at which an action such as `Arguments, Exp` is read. No term is a member of it.
pub const LIST: Sort = Sort::CONDITION;

const SERIAL: &str = "serial";

/// In an action, a number that no other phrase of the program has.
pub fn serial() -> Term {
    static FORM: LazyLock<Form> = LazyLock::new(|| Form::printed_as(Sort::NUMERAL, SERIAL));
    FORM.apply([])
}

/// In an action, what the symbol at `position` of the right side has built.
pub fn child(position: usize) -> Term {
    named_child(&format!("#{position}"), position, Sort::ANY)
}

fn named_child(name: &str, position: usize, sort: Sort) -> Term {
    Term::meta(Meta { base: name.into(), primes: 0, index: Index::None, sort, family: position })
}

/// The symbols of a right side. Each stands for a term of the sorts that its samples fit.
struct Symbols<'a> {
    production: &'a ParsedProduction,
    /// For each symbol, or for none.
    samples: Vec<Vec<Term>>,
    fitter: &'a Fitter,
}

fn positions(production: &ParsedProduction, name: &str) -> impl Iterator<Item = usize> {
    let symbols = production.right.iter().enumerate();
    symbols.filter(move |(_, it)| !it.is_literal && *it.name.text == *name).map(|it| it.0)
}

impl NameResolver for Symbols<'_> {
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)> {
        let name = word(text);
        let Some(position) = positions(self.production, name).next() else {
            let is_serial = name == SERIAL && self.fitter.accepts(sort, &serial());
            return is_serial.then(|| (serial(), name.len()));
        };
        let mut samples = self.samples.get(position).into_iter().flatten();
        let fits = samples.all(|sample| self.fitter.accepts(sort, sample));
        fits.then(|| (named_child(name, position, sort), name.len()))
    }
}

/// What each production of `grammar` builds. The sorts of its symbols tell how its term is read, and
/// follow from the terms of other productions. So each is read once its symbols build something.
pub fn read_all(
    source: &Source,
    grammar: &WrittenGrammar,
    notation: &Notation,
    fitter: &Fitter,
    sorts: &[Sort],
) -> Result<Vec<Term>> {
    let (productions, mut actions, mut unread) = (&grammar.ast.productions, Vec::new(), Vec::new());
    for (at, (production, written)) in productions.iter().zip(&grammar.actions).enumerate() {
        unread.extend(written.map(|span| (at, span)));
        actions.push(if written.is_some() { Term::list([]) } else { unwritten(production)? });
    }
    while !unread.is_empty() {
        let products = Products::find(grammar, &actions, fitter, sorts);
        let symbols = |&(at, span): &(usize, Span)| {
            let right = productions[at].right.iter();
            let samples = right.map(|symbol| match symbol.is_literal {
                true => vec![Term::hole()],
                false => products.samples_of_symbol(&symbol.name.text),
            });
            (at, span, Symbols { production: &productions[at], samples: samples.collect(), fitter })
        };
        let mut round = Vec::from_iter(unread.iter().map(symbols));
        let unknown = |symbols: &Symbols| symbols.samples.iter().filter(|it| it.is_empty()).count();
        let fewest = round.iter().map(|it| unknown(&it.2)).min();
        round.retain(|it| Some(unknown(&it.2)) == fewest);
        unread.retain(|(at, _)| round.iter().all(|it| it.0 != *at));
        for (at, span, mut symbols) in round {
            let action = read(source, span, notation, &mut symbols).or_else(|_| {
                // A symbol in a wrong slot is reported later, with what it can build.
                symbols.samples.clear();
                read(source, span, notation, &mut symbols)
            });
            actions[at] = with_repeated_symbols(&action?, &productions[at], span)?;
        }
    }
    Ok(actions)
}

/// What a production builds if it has no arrow.
fn unwritten(production: &ParsedProduction) -> Result<Term> {
    let named = production.right.iter().enumerate().filter(|(_, it)| !it.is_literal);
    match Vec::from_iter(named)[..] {
        [(only, _)] => Ok(child(only)),
        [] if production.right.is_empty() => Ok(Term::list([])),
        _ => {
            let message = "this production does not say what it builds";
            Err(malformed(production.span, message, "end it in `⇒ TERM`"))
        }
    }
}

fn read(source: &Source, span: Span, notation: &Notation, symbols: &mut Symbols) -> Result<Term> {
    let mut reader = Reader::new(notation, TextKind::Rule, source.slice(span), symbols);
    let mut readings = reader.whole_readings(Sort::ANY);
    if readings.is_empty() {
        readings.extend(reader.whole(LIST).map(|list| list.parts()[0].clone()));
    }
    match &readings[..] {
        [first, second, ..] => Err(ambiguity(span, first, second)),
        [action] if !action.has_hole() => Ok(action.clone()),
        _ => {
            let failure = reader.failure();
            let fix = "use the forms under `syntax`, with the production's symbols in their slots";
            Err(malformed(Span::new(span.start() + failure.at, span.end()), failure.message, fix))
        }
    }
}

/// A symbol that stands twice in `production` and twice in `action` means each in its turn.
fn with_repeated_symbols(action: &Term, production: &ParsedProduction, span: Span) -> Result<Term> {
    fn numbered(term: &Term, production: &ParsedProduction, seen: &mut Vec<Meta>) -> Term {
        let Shape::Meta(meta) = term.shape() else {
            return term.with_parts(
                term.parts().iter().map(|it| numbered(it, production, seen)).collect(),
            );
        };
        let earlier = seen.iter().filter(|it| it.base == meta.base).count();
        seen.push((**meta).clone());
        let position = positions(production, &meta.base).nth(earlier).unwrap_or(meta.family);
        named_child(&meta.base, position, meta.sort)
    }
    let mut seen = Vec::new();
    let action = numbered(action, production, &mut seen);
    let is_unclear = |meta: &&Meta| {
        let count = positions(production, &meta.base).count();
        count > 1 && count != seen.iter().filter(|it| it.base == meta.base).count()
    };
    let Some(meta) = seen.iter().find(is_unclear) else { return Ok(action) };
    let message = format!("{} stands twice in this production", quote(&meta.base));
    Err(malformed(span, message, format!("number them, as in `{0}1` and `{0}2`", meta.base)))
}
