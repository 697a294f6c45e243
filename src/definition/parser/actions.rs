//! The terms that written productions build, and the sorts that follow from them.

use super::written::WrittenGrammar;
use crate::book::ambiguity;
use crate::definition::errors::{Result, malformed, mistake};
use crate::grammar::{ParsedProduction, base_symbol};
use crate::runtime::Value;
use crate::source::wording::quote;
use crate::source::{Source, Span};
use crate::term::literal::word;
use crate::term::print::brief;
use crate::term::read::{NameResolver, Reader};
use crate::term::{Index, Meta, Notation, Shape, Signature, Sort, Term};

/// The sort at which an action such as `Arguments, Exp` is read. No term is a member of it.
pub const LIST: Sort = Sort::CONDITION;

/// In an action, what the symbol at `position` of the right side has built.
pub fn child(position: usize) -> Term {
    named_child(&format!("#{position}"), position, Sort::ANY)
}

fn named_child(name: &str, position: usize, sort: Sort) -> Term {
    Term::meta(Meta { base: name.into(), primes: 0, index: Index::None, sort, family: position })
}

/// The symbols of a right side, each of which can stand for a term of any sort.
struct Symbols<'a>(&'a ParsedProduction);

impl Symbols<'_> {
    fn named(&self, name: &str) -> impl Iterator<Item = usize> {
        let symbols = self.0.right.iter().enumerate();
        symbols.filter(move |(_, it)| !it.is_literal && *it.name.text == *name).map(|it| it.0)
    }
}

impl NameResolver for Symbols<'_> {
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)> {
        let name = word(text);
        Some((named_child(name, self.named(name).next()?, sort), name.len()))
    }
}

/// What `production` builds. `written` is the term after its arrow, if it has one.
pub fn read(
    source: &Source,
    production: &ParsedProduction,
    written: Option<Span>,
    notation: &Notation,
) -> Result<Term> {
    let mut symbols = Symbols(production);
    let Some(span) = written else {
        let named = production.right.iter().enumerate().filter(|(_, it)| !it.is_literal);
        return match Vec::from_iter(named)[..] {
            [(only, _)] => Ok(child(only)),
            [] if production.right.is_empty() => Ok(Term::list([])),
            _ => Err(malformed(
                production.span,
                "this production does not say what it builds",
                "end it in `⇒ TERM`",
            )),
        };
    };
    let mut reader = Reader::new(notation, None, source.slice(span), &mut symbols);
    let mut readings = reader.whole_readings(Sort::ANY);
    if readings.is_empty() {
        readings.extend(reader.whole(LIST).map(|list| list.parts()[0].clone()));
    }
    let action = match &readings[..] {
        [first, second, ..] => return Err(ambiguity(span, first, second)),
        [action] if !action.has_hole() => action.clone(),
        _ => {
            let failure = reader.failure();
            let fix = "use the forms under `syntax`, with the production's symbols in their slots";
            return Err(malformed(
                Span::new(span.start() + failure.at, span.end()),
                failure.message,
                fix,
            ));
        }
    };
    let is_repeated = |meta: &&Meta| symbols.named(&meta.base).count() > 1;
    if let Some(meta) = action.subterms(Term::is_open).filter_map(Term::as_meta).find(is_repeated) {
        let message = format!("{} stands twice in this production", quote(&meta.base));
        return Err(malformed(
            span,
            message,
            format!("number them, as in `{0}1` and `{0}2`", meta.base),
        ));
    }
    Ok(action)
}

/// What a name on a right side refers to.
#[derive(Clone, Copy)]
pub enum Meaning<'g> {
    Nonterminal(&'g str),
    Token(Sort),
    /// A sort that is written by its forms.
    Sort(Sort),
}

/// What each written nonterminal can build.
pub struct Products<'g> {
    grammar: &'g WrittenGrammar,
    actions: &'g [Term],
    signature: &'g Signature,
    sorts: &'g [Sort],
    /// Each nonterminal, with a sample of each constructor or literal. Its slots are holes.
    samples: Vec<(&'g str, Vec<Term>)>,
}

impl<'g> Products<'g> {
    pub fn find(
        grammar: &'g WrittenGrammar,
        actions: &'g [Term],
        signature: &'g Signature,
        sorts: &'g [Sort],
    ) -> Self {
        let mut products = Self { grammar, actions, signature, sorts, samples: Vec::new() };
        for left in grammar.ast.productions.iter().map(|production| &*production.left.text) {
            products.samples.extend(products.of(left).is_none().then(|| (left, Vec::new())));
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (production, action) in grammar.ast.productions.iter().zip(actions) {
                let built = products.built_by(production, action);
                let own = products.samples.iter_mut().find(|it| *it.0 == *production.left.text);
                let Some((_, known)) = own else { continue };
                for sample in built {
                    has_grown |= !known.contains(&sample);
                    known.extend(Some(sample).filter(|sample| !known.contains(sample)));
                }
            }
        }
        products
    }

    fn of(&self, nonterminal: &str) -> Option<&(&'g str, Vec<Term>)> {
        self.samples.iter().find(|(name, _)| *name == nonterminal)
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning<'g>> {
        let exactly = |name: &str| {
            let token =
                self.grammar.tokens.iter().find(|it| it.is_written && *it.name.text == *name);
            let sort = self.sorts.iter().chain(&Sort::PREDEFINED).find(|sort| sort.name == name);
            (self.of(name).map(|own| Meaning::Nonterminal(own.0)))
                .or(token.map(|class| Meaning::Token(class.sort)))
                .or(sort.map(|&sort| Meaning::Sort(sort)))
        };
        exactly(base_symbol(name, |name| exactly(name).is_some())?)
    }

    fn built_by(&self, production: &ParsedProduction, action: &Term) -> Vec<Term> {
        match action.shape() {
            Shape::List(members, _) => {
                members.iter().flat_map(|it| self.built_by(production, it)).collect()
            }
            Shape::Meta(meta) => match self.meaning(&production.right[meta.family].name.text) {
                Some(Meaning::Nonterminal(name)) => {
                    self.of(name).map(|it| it.1.clone()).unwrap_or_default()
                }
                Some(Meaning::Token(sort) | Meaning::Sort(sort)) => self.samples_of(sort),
                None => Vec::new(),
            },
            _ => vec![action.with_parts(vec![Term::hole(); action.parts().len()])],
        }
    }

    fn samples_of(&self, sort: Sort) -> Vec<Term> {
        let values = [Value::Int(0), Value::double(0.0), Value::TRUE, String::new().into()];
        let atoms = values.into_iter().map(Term::value).chain([Term::name("x")]);
        let forms = self
            .signature
            .constructors(sort)
            .map(|it| Term::apply(it.form, vec![Term::hole(); it.slots().len()]));
        atoms.filter(|atom| self.signature.admits(sort, atom)).chain(forms).collect()
    }

    /// The nonterminal that gives the text of `sort`, if productions build that sort.
    pub fn nonterminal_for(&self, sort: Sort, is_program: bool) -> Option<&'g str> {
        let start =
            self.grammar.ast.starts.first().filter(|_| is_program).and_then(|it| self.of(&it.text));
        let is_own = |sample: &Term| {
            self.signature.declarations.iter().any(|it| it.sort == sort && sample.is(&it.form))
        };
        let builds_it = |(_, samples): &&(&str, Vec<Term>)| {
            samples.iter().any(is_own) && samples.iter().all(|it| self.signature.admits(sort, it))
        };
        start
            .or_else(|| self.of(sort.name))
            .or_else(|| self.samples.iter().find(builds_it))
            .map(|it| it.0)
    }

    /// Checks that `nonterminal`, which gives the text of `sort`, builds nothing else.
    pub fn ensure_builds_only(&self, nonterminal: &str, sort: Sort) -> Result<()> {
        let own = self.written().filter(|(production, _)| *production.left.text == *nonterminal);
        own.into_iter()
            .try_for_each(|(production, action)| self.ensure_fits(production, action, &[sort]))
    }

    /// Checks that each symbol builds only what its slot takes.
    pub fn ensure_well_sorted(&self) -> Result<()> {
        self.written()
            .try_for_each(|(production, action)| self.ensure_fits(production, action, &[Sort::ANY]))
    }

    fn written(&self) -> impl Iterator<Item = (&'g ParsedProduction, &'g Term)> {
        self.grammar.ast.productions.iter().zip(self.actions)
    }

    fn ensure_fits(
        &self,
        production: &ParsedProduction,
        action: &Term,
        sorts: &[Sort],
    ) -> Result<()> {
        let is_foreign =
            |sample: &Term| !sorts.iter().any(|&sort| self.signature.admits(sort, sample));
        if let Some(sample) = self.built_by(production, action).iter().find(|it| is_foreign(it)) {
            let place = action
                .as_meta()
                .map_or(production.span, |it| production.right[it.family].name.span);
            let message = format!(
                "this can build {}, which is not of the sort {}",
                quote(&brief(sample, 40)),
                sorts[0].name
            );
            return Err(mistake(
                "rules::sort",
                place,
                message,
                "change the term after the arrow, or add the form to that sort",
            ));
        }
        action.parts().iter().enumerate().try_for_each(|(at, part)| {
            let own = action.form().map(|form| self.signature.argument_sorts(form, at, sorts));
            self.ensure_fits(production, part, own.as_deref().unwrap_or(sorts))
        })
    }
}
