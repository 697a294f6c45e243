//! Matching terms against a rule's patterns, and building terms from them.

use super::bindings::Bindings;
use super::pattern::{Metavariable, Pattern, Register, Terms};
use super::rule::CompiledBook;
use super::unknowns::{Clash, Unknowns};
use crate::book::CallCache;
use crate::runtime::machine::Evaluator;
use crate::runtime::{Halt, Machine, Value};
use crate::source::Span;
use crate::source::diagnostic::PremiseRef;
use crate::term::{Form, Operation, Shape, Sort, Term};

/// Why a premise is false.
#[derive(Clone)]
pub enum Cause {
    Different,
    Circular,
    /// This application of a function has no value.
    Undefined(Term),
    DivisionByZero,
}

impl Cause {
    /// The map and the key, if it is a lookup that finds nothing.
    pub fn missing_key(&self) -> Option<&[Term]> {
        let Self::Undefined(call) = self else { return None };
        (call.form()?.operation == Some(Operation::Lookup)).then(|| call.parts())
    }
}

pub enum Obstacle {
    Fails(Cause),
    /// The rule cannot go on while others run beside it, since it would affect them.
    NeedsTurn,
    Halts(Halt),
}

pub type Outcome<T = ()> = Result<T, Obstacle>;

pub const DIFFERENT: Obstacle = Obstacle::Fails(Cause::Different);

/// What may happen to an unknown that a rule looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Binding,
    Waiting,
    /// Nothing will give it a value any more, so it differs from every other term.
    Fixed,
}

/// A function or a test whose arguments were not known. It is decided when the search ends.
#[derive(Clone)]
pub struct Delayed {
    pub form: Form,
    pub arguments: Vec<Term>,
    pub result: Term,
    pub site: Option<(PremiseRef, Span)>,
}

pub struct Matcher<'r, 'm> {
    pub book: &'r CompiledBook,
    pub machine: Machine<'m>,
    pub unknowns: Unknowns,
    pub delayed: Vec<Delayed>,
    pub mode: Mode,
    /// The premise that is being worked on, and its phrase.
    pub site: Option<(PremiseRef, Span)>,
    pub is_recording: bool,
    /// The table of functions.
    pub table: Option<Term>,
    pub open_calls: usize,
    /// The calls of functions so far, and the members of the lists in them.
    pub work: usize,
    pub cache: CallCache,
}

impl<'m> Evaluator<'m> for Matcher<'_, 'm> {
    fn machine(&mut self) -> &mut Machine<'m> {
        &mut self.machine
    }

    fn store(&self) -> &[Value] {
        &[]
    }
}

/// The calls within a pattern, each with `i` and the term that it must equal. They wait for the rest
/// of the match, which may give their arguments.
type Calls<'p> = Vec<(&'p Pattern, Option<usize>, Term)>;

impl<'r, 'm> Matcher<'r, 'm> {
    pub fn new(book: &'r CompiledBook, machine: Machine<'m>, is_recording: bool) -> Self {
        let (unknowns, delayed) = Default::default();
        Self {
            book,
            machine,
            unknowns,
            delayed,
            mode: Mode::Binding,
            site: None,
            is_recording,
            table: None,
            open_calls: 0,
            work: 0,
            cache: CallCache::default(),
        }
    }

    pub fn unify(&mut self, a: &Term, b: &Term) -> Outcome {
        let unified = self.unknowns.unify(a, b, self.book.signature(), self.mode == Mode::Binding);
        unified.map_err(|clash| match clash {
            Clash::Different => DIFFERENT,
            Clash::Circular => Obstacle::Fails(Cause::Circular),
            Clash::Undecided => self.undecided(),
        })
    }

    pub fn undecided(&self) -> Obstacle {
        if self.mode == Mode::Fixed { DIFFERENT } else { Obstacle::NeedsTurn }
    }

    pub fn match_all(
        &mut self,
        patterns: &[Pattern],
        terms: &[Term],
        bindings: &mut Bindings,
    ) -> Outcome {
        let mut calls = Calls::new();
        for (pattern, term) in patterns.iter().zip(terms) {
            self.match_one(pattern, term, bindings, &mut calls)?;
        }
        calls.into_iter().try_for_each(|(call, position, term)| {
            let value = bindings.at(position, |bindings| self.build(call, bindings))?;
            self.unify(&value, &term)
        })
    }

    fn match_one<'p>(
        &mut self,
        pattern: &'p Pattern,
        term: &Term,
        bindings: &mut Bindings,
        calls: &mut Calls<'p>,
    ) -> Outcome {
        if term.is_open() && self.unknowns.walk(term) != term {
            return self.match_one(pattern, &self.unknowns.walk(term).clone(), bindings, calls);
        }
        match (pattern, term.shape()) {
            (Pattern::Anything, _) => Ok(()),
            (Pattern::Ground(own), _) => self.unify(own, term),
            (Pattern::Metavariable(meta), _) => self.match_metavariable(meta, term, bindings),
            (Pattern::Call { form, arguments, takes_apart: true, .. }, Shape::Map(own, _)) => {
                let members = Some(Term::list(term.members())).filter(|_| form == own);
                self.match_one(&arguments[0], &members.ok_or(DIFFERENT)?, bindings, calls)
            }
            (Pattern::Call { .. }, _) => {
                calls.push((pattern, bindings.position, term.clone()));
                Ok(())
            }
            (Pattern::Apply { .. }, _)
                if self.unknowns.sort(term).is_some_and(Sort::is_predefined) =>
            {
                Err(DIFFERENT)
            }
            (_, Shape::Variable(_)) if self.mode != Mode::Binding => {
                self.unknowns.needed = Some(term.clone());
                Err(self.undecided())
            }
            (_, Shape::Variable(_)) => {
                let built = self.build(pattern, bindings)?;
                self.unify(&built, term)
            }
            (Pattern::Apply { form, parts, alias, pop }, Shape::Apply(own, terms))
                if form == own =>
            {
                alias.iter().for_each(|&at| _ = bindings.set(Register::Plain(at), term.clone()));
                if let Some(pop) = pop.filter(|_| self.is_recording) {
                    self.match_one(&parts[0], &pop.update(term, &[]), bindings, calls)?;
                    return self.match_one(&parts[1], &terms[1], bindings, calls);
                }
                parts
                    .iter()
                    .zip(terms)
                    .try_for_each(|(part, term)| self.match_one(part, term, bindings, calls))
            }
            (Pattern::List(patterns), Shape::List(members)) => {
                self.match_list(patterns, members, bindings, calls)
            }
            _ => Err(DIFFERENT),
        }
    }

    fn match_metavariable(
        &mut self,
        meta: &Metavariable,
        term: &Term,
        bindings: &mut Bindings,
    ) -> Outcome {
        if let Some(known) = bindings.get(meta.register) {
            return self.unify(&known, term);
        }
        let signature = self.book.signature();
        match self.unknowns.sort(term) {
            _ if meta.check.is_none() => {}
            Some(own) if signature.includes(meta.sort, own) => {}
            Some(_) => {
                let narrower = self.unknowns.fresh(meta.sort);
                self.unify(&narrower, term)?;
            }
            None if !term.is_open() && signature.admits(meta.sort, term) => {}
            None if term.is_open() && signature.admits(meta.sort, &self.unknowns.resolve(term)) => {
            }
            None => return Err(DIFFERENT),
        }
        bindings.set(meta.register, term.clone()).ok_or(DIFFERENT)
    }

    fn match_list<'p>(
        &mut self,
        patterns: &'p [Pattern],
        members: &[Term],
        bindings: &mut Bindings,
        calls: &mut Calls<'p>,
    ) -> Outcome {
        let fixed =
            patterns.iter().filter(|pattern| !matches!(pattern, Pattern::Repeat(_))).count();
        let length = members.len().checked_sub(fixed).ok_or(DIFFERENT)?;
        let expected =
            if fixed == patterns.len() { 0 } else { *bindings.length.get_or_insert(length) };
        if length != expected {
            return Err(DIFFERENT);
        }
        let mut members = members.iter();
        for pattern in patterns {
            let Pattern::Repeat(each) = pattern else {
                members
                    .next()
                    .map_or(Ok(()), |member| self.match_one(pattern, member, bindings, calls))?;
                continue;
            };
            for (i, member) in (1..=length).zip(members.by_ref()) {
                bindings.at(Some(i), |bindings| self.match_one(each, member, bindings, calls))?;
            }
        }
        Ok(())
    }

    pub fn build_all(&mut self, patterns: &[Pattern], bindings: &mut Bindings) -> Outcome<Terms> {
        let mut terms = Terms::with_capacity(patterns.len());
        for pattern in patterns {
            let Pattern::Repeat(each) = pattern else {
                terms.push(self.build(pattern, bindings)?);
                continue;
            };
            for i in 1..=bindings.length.ok_or(DIFFERENT)? {
                terms.push(bindings.at(Some(i), |bindings| self.build(each, bindings))?);
            }
        }
        Ok(terms)
    }

    /// A metavariable without a value becomes an unknown.
    pub fn build(&mut self, pattern: &Pattern, bindings: &mut Bindings) -> Outcome<Term> {
        match pattern {
            Pattern::Ground(term) => Ok(term.clone()),
            Pattern::Metavariable(meta) if let Some(known) = bindings.get(meta.register) => {
                Ok(if known.is_open() { self.unknowns.walk(&known).clone() } else { known })
            }
            Pattern::Metavariable(meta) => {
                let unknown = self.unknowns.fresh(meta.sort);
                bindings.set(meta.register, unknown.clone()).map(|()| unknown).ok_or(DIFFERENT)
            }
            Pattern::Apply { alias: Some(at), .. }
                if let Some(whole) = bindings.get(Register::Plain(*at)) =>
            {
                Ok(whole)
            }
            Pattern::Apply { form, parts, pop: Some(_), .. } if self.is_recording => {
                Ok(self.build(&parts[0], bindings)?.pushed(*form, self.build(&parts[1], bindings)?))
            }
            Pattern::Apply { form, parts, .. } => {
                Ok(Term::apply(*form, self.build_all(parts, bindings)?.into_vec()))
            }
            Pattern::List(members) => Ok(Term::list(self.build_all(members, bindings)?)),
            Pattern::Call { form, arguments, narrowed_to, .. } => {
                let arguments = self.build_all(arguments, bindings)?;
                let value = self.call(*form, &arguments)?;
                match narrowed_to.is_none_or(|sort| self.book.signature().admits(sort, &value)) {
                    true => Ok(value),
                    false => {
                        Err(Obstacle::Fails(Cause::Undefined(Term::apply(*form, &arguments[..]))))
                    }
                }
            }
            Pattern::Anything | Pattern::Repeat(_) => Err(DIFFERENT),
        }
    }
}

/// `patterns` for a message: with the values that are known, and with holes for the others.
pub fn written(patterns: &[Pattern], bindings: &mut Bindings) -> Vec<Term> {
    let mut terms = Vec::new();
    for pattern in patterns {
        match pattern {
            Pattern::Anything => terms.push(Term::hole()),
            Pattern::Ground(term) => terms.push(term.clone()),
            Pattern::Metavariable(meta) => {
                terms.push(bindings.get(meta.register).unwrap_or_else(Term::hole))
            }
            Pattern::Apply { form, parts, .. } | Pattern::Call { form, arguments: parts, .. } => {
                terms.push(Term::apply(*form, written(parts, bindings)))
            }
            Pattern::List(members) => terms.push(Term::list(written(members, bindings))),
            Pattern::Repeat(each) => {
                for i in 1..=bindings.length.unwrap_or(1) {
                    terms
                        .extend(bindings.at(Some(i), |it| written(std::slice::from_ref(each), it)));
                }
            }
        }
    }
    terms
}
