//! The sorts of what the written productions build.

use super::fitting::{Fitter, is_list};
use super::written::WrittenGrammar;
use crate::definition::errors::{Result, mistake};
use crate::grammar::{ParsedProduction, base_symbol};
use crate::runtime::Value;
use crate::source::wording::quote;
use crate::term::print::brief;
use crate::term::{Shape, Signature, Sort, Term};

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
    pub fitter: &'g Fitter,
    signature: &'g Signature,
    sorts: &'g [Sort],
    /// Each nonterminal, with a sample of each constructor or literal. Its slots are holes.
    samples: Vec<(&'g str, Vec<Term>)>,
}

impl<'g> Products<'g> {
    pub fn find(
        grammar: &'g WrittenGrammar,
        actions: &'g [Term],
        fitter: &'g Fitter,
        sorts: &'g [Sort],
    ) -> Self {
        let (signature, samples) = (&fitter.signature, Vec::new());
        let mut products = Self { grammar, actions, fitter, signature, sorts, samples };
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
        exactly(&base_symbol(name, |name| exactly(name).is_some())?)
    }

    fn built_by(&self, production: &ParsedProduction, action: &Term) -> Vec<Term> {
        match action.shape() {
            Shape::List(members) => {
                members.iter().flat_map(|it| self.built_by(production, it)).collect()
            }
            Shape::Meta(meta) => self.samples_of_symbol(&production.right[meta.family].name.text),
            _ => vec![action.with_parts(vec![Term::hole(); action.parts().len()])],
        }
    }

    pub fn samples_of_symbol(&self, symbol: &str) -> Vec<Term> {
        match self.meaning(symbol) {
            Some(Meaning::Nonterminal(name)) => {
                self.of(name).map(|it| it.1.clone()).unwrap_or_default()
            }
            Some(Meaning::Token(sort) | Meaning::Sort(sort)) => self.samples_of(sort),
            None => Vec::new(),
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
        let start = self.grammar.ast.starts.first().filter(|_| is_program);
        if let Some((start, _)) = start.and_then(|start| self.of(&start.text)) {
            return Some(start);
        }
        let builds_it = |name: &&str| self.builds_only(name, sort);
        let mut all = self.samples.iter().map(|(name, _)| *name);
        // PL0's nonterminal `Type` builds a `TypeExp`, and is no text for the sort `Type`.
        let is_for_another = |name: &&str| {
            !builds_it(name) && self.sorts.iter().any(|&other| self.builds_only(name, other))
        };
        let namesake = self.of(sort.name).map(|it| it.0).filter(|it| !is_for_another(it));
        let first = namesake.or_else(|| all.find(builds_it))?;
        // `Condition -> Exp` makes `Condition` the text of all expressions.
        let looser = |name: &&str| {
            let is_unit = |it: &&ParsedProduction| matches!(&it.right[..], [only] if !only.is_literal && *only.name.text == **name);
            let units = self.grammar.ast.productions.iter().filter(is_unit);
            units.map(|unit| &*unit.left.text).find(builds_it)
        };
        std::iter::successors(Some(first), looser).take(self.samples.len()).last()
    }

    /// The nonterminal for the narrowest sort around `sort`, if productions build forms of `sort` but
    /// no nonterminal builds only those.
    pub fn nonterminal_around(&self, sort: Sort) -> Option<&'g str> {
        let mut samples = self.samples.iter().flat_map(|(_, samples)| samples);
        let is_built = samples.any(|it| it.form().is_some() && self.signature.admits(sort, it));
        let wider =
            self.sorts.iter().copied().filter(|&it| is_built && self.signature.includes(it, sort));
        let written = wider.filter_map(|wider| Some((wider, self.nonterminal_for(wider, false)?)));
        Some(written.min_by_key(|&(wider, _)| self.signature.subsorts.below(wider).count())?.1)
    }

    fn builds_only(&self, nonterminal: &str, sort: Sort) -> bool {
        let samples = self.of(nonterminal).map_or(&[][..], |it| &it.1);
        let is_own = |sample: &Term| {
            let mut own = self.signature.constructors(sort);
            own.any(|it| sample.is(&it.form) && (it.sort == sort || self.has_no_forms(sort)))
        };
        let builds_lists =
            self.written().any(|(it, action)| *it.left.text == *nonterminal && is_list(action));
        !builds_lists
            && samples.iter().any(is_own)
            && samples.iter().all(|it| self.signature.admits(sort, it))
    }

    /// Whether `sort` only joins others.
    fn has_no_forms(&self, sort: Sort) -> bool {
        self.signature.declarations.iter().all(|it| it.sort != sort || !it.is_constructor())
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
            |sample: &Term| !sorts.iter().any(|&sort| self.fitter.accepts(sort, sample));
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
            // What becomes a sequence of one still has its own slots.
            let is_own = |form| {
                sorts
                    .iter()
                    .any(|&sort| self.signature.constructors(sort).any(|it| it.form == form))
            };
            let outer = |form| if is_own(form) { sorts } else { &[Sort::ANY] };
            let own =
                action.form().map(|form| self.signature.argument_sorts(form, at, outer(form)));
            self.ensure_fits(production, part, own.as_deref().unwrap_or(sorts))
        })
    }
}
