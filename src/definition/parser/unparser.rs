//! From a term back to a text that parses to it: the productions of a grammar, run backwards.

use std::cell::RefCell;
use std::rc::Rc;

use super::actions;
use super::fitting::{Fitter, is_list};
use crate::book::{Part, Substitution};
use crate::grammar::parsing::scanner::InputScanner;
use crate::grammar::{Grammar, SymbolId};
use crate::runtime::{FastMap, Ints, Value};
use crate::source::lexer::to_string_literal;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Fingerprint, Form, Shape, Sort, Term};

pub type Tokens = Vec<Rc<str>>;

/// A way to write one symbol as another with tokens around it, as parentheses do.
#[derive(Clone)]
struct Wrapping {
    inner: SymbolId,
    before: Tokens,
    after: Tokens,
}

/// What is worked out once about a grammar.
pub struct UnparseTables {
    /// A text for each symbol, for where a production builds nothing from it.
    samples: Vec<Option<Tokens>>,
    /// For each symbol, the shortest wrapping of each symbol whose terms it passes on.
    wrappings: Vec<Vec<Wrapping>>,
    /// Each production whose action has a form, with that part of the action.
    builders: FastMap<Form, Vec<(usize, Term)>>,
}

pub struct Unparser<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) actions: &'a [Term],
    pub(super) token_sorts: &'a [(Rc<str>, Sort)],
    pub(super) fitter: &'a Fitter,
    pub(super) tables: &'a UnparseTables,
    /// It has the equations of the functions that actions apply.
    pub(super) part: &'a Part,
    pub(super) known: RefCell<FastMap<(SymbolId, Fingerprint), Option<Tokens>>>,
}

/// The text of each symbol of a production, once it is known.
type Children = Vec<Option<Tokens>>;

impl UnparseTables {
    pub fn new(grammar: &Grammar, actions: &[Term]) -> Self {
        let samples = samples(grammar);
        let mut builders = FastMap::<Form, Vec<_>>::default();
        for (production, action) in actions.iter().enumerate() {
            for part in action.subterms(|_| true) {
                let own = part.form().map(|form| builders.entry(form).or_default());
                own.into_iter().for_each(|own| own.push((production, part.clone())));
            }
        }
        let wrappings =
            (0..grammar.symbols.len()).map(|it| wrappings(grammar, actions, &samples, it));
        Self { wrappings: wrappings.collect(), samples, builders }
    }
}

fn joined(texts: impl IntoIterator<Item = Option<Tokens>>) -> Option<Tokens> {
    Some(texts.into_iter().collect::<Option<Vec<_>>>()?.concat())
}

fn samples(grammar: &Grammar) -> Vec<Option<Tokens>> {
    let scanner = InputScanner::new(grammar);
    let terminal = |symbol| (symbol < grammar.end).then(|| vec![scanner.sample(symbol).into()]);
    let mut samples = Vec::from_iter((0..grammar.symbols.len()).map(terminal));
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for production in &grammar.productions {
            if samples[production.left].is_none() {
                samples[production.left] =
                    joined(production.right.iter().map(|&it| samples[it].clone()));
                has_grown |= samples[production.left].is_some();
            }
        }
    }
    samples
}

fn wrappings(
    grammar: &Grammar,
    actions: &[Term],
    samples: &[Option<Tokens>],
    outer: SymbolId,
) -> Vec<Wrapping> {
    let mut waiting = vec![Wrapping { inner: outer, before: Vec::new(), after: Vec::new() }];
    let mut found = Vec::<Wrapping>::new();
    let length = |it: &Wrapping| it.before.len() + it.after.len();
    while let Some(shortest) = (0..waiting.len()).min_by_key(|&at| length(&waiting[at])) {
        let next = waiting.remove(shortest);
        if found.iter().any(|known| known.inner == next.inner) {
            continue;
        }
        let wrap = |&production: &usize| {
            let (right, at) =
                (&grammar.productions[production].right, actions[production].as_meta()?.family);
            let text = |symbols: &[SymbolId]| joined(symbols.iter().map(|&it| samples[it].clone()));
            let before = [next.before.clone(), text(&right[..at])?].concat();
            let after = [text(&right[at + 1..])?, next.after.clone()].concat();
            Some(Wrapping { inner: right[at], before, after })
        };
        waiting.extend(grammar.symbols[next.inner].alternatives.iter().filter_map(wrap));
        found.push(next);
    }
    found
}

fn is_unknown(term: &Term) -> bool {
    matches!(term.shape(), Shape::Variable(_))
}

impl Unparser<'_> {
    /// The fewest tokens for `program`, if productions can build it.
    pub fn tokens(&self, program: &Term) -> Option<Tokens> {
        self.slot_text(self.grammar.start, program)
    }

    /// Whether some program could have `phrase`, whatever its unknowns turn out to be.
    pub fn has_text(&self, phrase: &Term) -> bool {
        let Some(form) = phrase.form() else { return true };
        let by_function = self.tables.builders.iter().filter(|(own, _)| own.is_function());
        let own = self.tables.builders.get(&form).into_iter();
        let mut builders = own.chain(by_function.map(|(_, all)| all)).flatten();
        self.fitter.members(phrase).is_some()
            || builders.any(|(production, action)| {
                let mut children = vec![None; self.grammar.productions[*production].right.len()];
                self.bind(*production, action, phrase, &mut children).is_some()
            })
    }

    /// The text of `term` as `symbol`, or that of its members if the parser makes it from a list.
    fn slot_text(&self, symbol: SymbolId, term: &Term) -> Option<Tokens> {
        if is_list(term) {
            return self.text(symbol, term.parts());
        }
        let whole = self.text(symbol, std::slice::from_ref(term));
        whole.or_else(|| self.text(symbol, &self.fitter.members(term)?))
    }

    /// The shortest text of `symbol` that builds `terms`. One term counts as a list of one.
    fn text(&self, symbol: SymbolId, terms: &[Term]) -> Option<Tokens> {
        if matches!(terms, [only] if is_unknown(only)) {
            return Some(Vec::new());
        }
        let key = terms.iter().fold(Fingerprint::default(), |key, it| key.then(it.fingerprint()));
        let wrapped = |Wrapping { inner, before, after }: &Wrapping| {
            let own = self.remembered((*inner, key), || self.own_text(*inner, terms))?;
            Some([&before[..], &own, after].concat())
        };
        self.tables.wrappings[symbol].iter().filter_map(wrapped).min_by_key(Vec::len)
    }

    fn remembered(
        &self,
        key: (SymbolId, Fingerprint),
        work_out: impl FnOnce() -> Option<Tokens>,
    ) -> Option<Tokens> {
        if let Some(known) = self.known.borrow().get(&key) {
            return known.clone();
        }
        // A text that needs itself is none.
        self.known.borrow_mut().insert(key, None);
        let text = ensure_sufficient_stack(work_out);
        self.known.borrow_mut().insert(key, text.clone());
        text
    }

    /// Like [`Self::text`], but without the productions that only pass a term on.
    fn own_text(&self, symbol: SymbolId, terms: &[Term]) -> Option<Tokens> {
        if let ([only], true) = (terms, symbol < self.grammar.end) {
            return Some(vec![self.token(symbol, only)?]);
        }
        let text = |&production: &usize| {
            let (action, right) =
                (&self.actions[production], &self.grammar.productions[production].right);
            let mut children = vec![None; right.len()];
            match (action.shape(), terms) {
                (Shape::Meta(_), _) => None,
                (Shape::List(parts), _) => self.bind_list(production, parts, terms, &mut children),
                (_, [only]) => self.bind(production, action, only, &mut children),
                _ => None,
            }?;
            let sample = |symbol: SymbolId| self.tables.samples[symbol].clone();
            joined(children.into_iter().zip(right).map(|(own, &it)| own.or_else(|| sample(it))))
        };
        self.grammar.symbols[symbol].alternatives.iter().filter_map(text).min_by_key(Vec::len)
    }

    fn token(&self, symbol: SymbolId, term: &Term) -> Option<Rc<str>> {
        let (_, pattern) = self.grammar.tokens.iter().find(|(own, _)| *own == symbol)?;
        let name = &self.grammar.symbols[symbol].name;
        let &(_, sort) = self.token_sorts.iter().find(|(own, _)| own == name)?;
        let text: Rc<str> = match term.shape() {
            _ if !self.fitter.signature.admits(sort, term) => return None,
            Shape::Name(name) => name.clone(),
            Shape::Value(Value::String(text)) => to_string_literal(text).into(),
            Shape::Value(value) => value.to_string().into(),
            _ => return None,
        };
        (pattern.find(&text, 0).length == text.len()).then_some(text)
    }

    /// Finds the texts of the symbols in `action`, which is part of `production`, for it to build `term`.
    fn bind(
        &self,
        production: usize,
        action: &Term,
        term: &Term,
        children: &mut Children,
    ) -> Option<()> {
        match action.shape() {
            Shape::Meta(meta) => {
                let symbol = self.grammar.productions[production].right[meta.family];
                children[meta.family] = Some(self.slot_text(symbol, term)?);
                Some(())
            }
            _ if is_unknown(term) || *action == actions::serial() => Some(()),
            Shape::List(parts) if is_list(term) => {
                self.bind_list(production, parts, term.parts(), children)
            }
            Shape::Apply(form, parts) if form.is_function() => {
                self.inverses(*form, term).find_map(|arguments| {
                    let mut pairs = parts.iter().zip(&arguments);
                    pairs.try_for_each(|(part, it)| self.bind(production, part, it, children))
                })
            }
            Shape::Apply(form, parts) if term.is(form) => {
                let mut pairs = parts.iter().zip(term.parts());
                pairs.try_for_each(|(part, it)| self.bind(production, part, it, children))
            }
            _ if action == term => Some(()),
            _ => match &self.fitter.members(term)?[..] {
                [only] => self.bind(production, action, only, children),
                _ => None,
            },
        }
    }

    /// Each of `parts` builds one of `terms`, but a symbol among them may build all that is left.
    fn bind_list(
        &self,
        production: usize,
        parts: &[Term],
        terms: &[Term],
        children: &mut Children,
    ) -> Option<()> {
        let one_each = |parts: &[Term], terms: &[Term], children: &mut Children| {
            let mut pairs = parts.iter().zip(terms);
            (parts.len() == terms.len()).then_some(())?;
            pairs.try_for_each(|(part, term)| self.bind(production, part, term, children))
        };
        let with_rest_at = |at: usize, children: &mut Children| {
            let end = terms.len().checked_sub(parts.len() - at - 1).filter(|&end| end >= at)?;
            parts[at].as_meta()?;
            one_each(&parts[..at], &terms[..at], children)?;
            one_each(&parts[at + 1..], &terms[end..], children)?;
            self.bind(production, &parts[at], &Term::list(terms[at..end].to_vec()), children)
        };
        let rest = (0..parts.len()).find_map(|at| with_rest_at(at, children));
        rest.or_else(|| one_each(parts, terms, children))
    }

    /// Arguments at which `function` is `term`, by those of its equations that show that at once.
    fn inverses(&self, function: Form, term: &Term) -> impl Iterator<Item = Vec<Term>> {
        let equations = self.part.book.equations.get(&function).into_iter().flatten();
        equations.filter_map(move |equation| {
            let mut substitution = Substitution::new(&self.part.notation, Ints::Exact, None);
            substitution.matches(&equation.value, term).then_some(())?;
            substitution.arguments(&equation.schema.conclusion).ok()
        })
    }
}
