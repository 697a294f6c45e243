//! The names under `where`. Each is read when it is used, because only its use tells its sort.

use std::collections::{HashMap, HashSet};

use super::outline::error;
use crate::book::{Kind, RuleSet};
use crate::runtime::{FastMap, FastSet};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::literal::word;
use crate::term::print::{Abbreviations, brief};
use crate::term::read::{NameResolver, ReadFailure, Reader};
use crate::term::{Fingerprint, Notation, Shape, Sort, Symbol, Term};

/// A chain of definitions is as long as the run that it describes, so past this depth the
/// reader gives up, and starts again when the name that it needs is known.
const DEEPEST: usize = 32;

struct Definition<'a> {
    name: &'a str,
    body: Span,
    /// What it means at each sort that was tried. While it is being read, that is nothing.
    readings: Vec<(Sort, Option<Term>)>,
    /// Those of its readings that have done arithmetic.
    computed: Vec<Term>,
    is_being_read: bool,
    is_circular: bool,
    is_blamed: bool,
    /// Whether some phrase or environment has a variable of this name.
    is_variable: bool,
    failure: Option<Box<ReadFailure>>,
}

/// What the name of an environment means if it has no definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Undefined {
    IsError,
    /// An exercise asks for an environment by leaving out its definition.
    IsHole,
}

pub struct Definitions<'a> {
    source: &'a Source,
    lines: &'a [Span],
    rule_set: &'a RuleSet,
    notation: &'a Notation,
    undefined: Undefined,
    reserved: HashSet<Symbol>,
    /// The values of the definitions, whose variables and integers have been looked at.
    inspected: FastSet<Fingerprint>,
    numbers: HashMap<&'a str, usize>,
    all: Vec<Definition<'a>>,
    depth: usize,
    wanted: Option<(usize, Sort)>,
    /// The fixes that have been offered. A habit is one error, on however many lines.
    advised: HashSet<String>,
    pub errors: Vec<Diagnostic>,
}

/// The writer's names, for messages.
pub struct DefinedNames<'a>(FastMap<Fingerprint, &'a str>);

impl Abbreviations for DefinedNames<'_> {
    fn name(&self, term: &Term, _: Sort, _: usize) -> Option<String> {
        self.0.get(&term.fingerprint()).filter(|_| !term.is_hole()).map(|name| (*name).to_owned())
    }
}

impl NameResolver for Definitions<'_> {
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)> {
        let name = word(text);
        // No name stands for an identifier, or it could rename a variable everywhere.
        if name.is_empty() || sort == Sort::ID {
            return None;
        }
        let Some(&number) = self.numbers.get(name) else {
            let is_hole = self.undefined == Undefined::IsHole
                && self.notation.takes_environment(sort)
                && !self.reserved.contains(name);
            return is_hole.then(|| (Term::unknown(), name.len()));
        };
        let term = if self.depth == 0 {
            self.read_with_all_it_needs(number, sort)
        } else {
            self.read(number, sort)
        };
        Some((term?, name.len()))
    }

    fn is_computed(&self, name: &str, term: &Term) -> bool {
        self.numbers.get(name).is_some_and(|&number| self.all[number].computed.contains(term))
    }
}

fn has_arithmetic(term: &Term) -> bool {
    let mut forms = term.subterms(Term::is_open).filter_map(Term::form);
    forms.any(|form| form.operation.is_some() && form.sort.is_predefined())
}

impl<'a> Definitions<'a> {
    pub fn new(
        source: &'a Source,
        lines: &'a [Span],
        rule_set: &'a RuleSet,
        undefined: Undefined,
    ) -> Self {
        let notation = rule_set.notation();
        let reserved = notation.reserved_words();
        let (mut numbers, mut all, mut errors) = (HashMap::new(), Vec::new(), Vec::new());
        for &line in lines {
            let name = word(source.slice(line));
            let body = source.slice(line)[name.len()..]
                .trim_start()
                .strip_prefix('=')
                .filter(|_| !name.is_empty());
            match body.map(|body| Span::new(line.end() - body.len(), line.end())) {
                None => errors.push(
                    error(line, "expected a definition, such as `γ₁ = γ₀(x := 1)`")
                        .with_help("steps stand before `where`"),
                ),
                Some(_) if numbers.contains_key(name) => {
                    errors.push(error(line, format!("{} is defined twice", quote(name))))
                }
                Some(_) if reserved.contains(name) && notation.constant(name).is_none() => {
                    errors.push(name_clash(line, name, "has a meaning of its own"))
                }
                Some(body) => {
                    // A constant may be spelt out for the reader, but keeps its own value.
                    numbers.extend((!reserved.contains(name)).then_some((name, all.len())));
                    all.push(Definition {
                        name,
                        body,
                        readings: Vec::new(),
                        computed: Vec::new(),
                        is_being_read: false,
                        is_circular: false,
                        is_blamed: false,
                        is_variable: false,
                        failure: None,
                    });
                }
            }
        }
        Self {
            source,
            lines,
            rule_set,
            notation,
            undefined,
            reserved,
            inspected: FastSet::default(),
            numbers,
            all,
            depth: 0,
            wanted: None,
            advised: HashSet::new(),
            errors,
        }
    }

    /// The same lines, as another edition of the language reads them.
    pub fn in_edition<'b>(&self, other: &'b RuleSet) -> Definitions<'b>
    where
        'a: 'b,
    {
        Definitions::new(self.source, self.lines, other, self.undefined)
    }

    fn read_with_all_it_needs(&mut self, number: usize, sort: Sort) -> Option<Term> {
        let mut waiting = vec![(number, sort)];
        loop {
            let (number, sort) = waiting.pop()?;
            self.all[number].is_being_read = false;
            let term = self.read(number, sort);
            match self.wanted.take() {
                Some(wanted) => {
                    self.all[number].is_being_read = true;
                    waiting.extend([(number, sort), wanted]);
                }
                None if waiting.is_empty() => return term,
                None => {}
            }
        }
    }

    fn read(&mut self, number: usize, sort: Sort) -> Option<Term> {
        let definition = &mut self.all[number];
        // What was read at a narrow sort may mean something else at a wider one: as the body of a
        // loop, a declaration is in braces.
        let fits = |(own, term): &&(Sort, Option<Term>)| {
            let serves = |term| {
                self.notation.admits(sort, term)
                    && (self.notation.includes(*own, sort)
                        || self.notation.environment_letter(term, sort).is_some())
            };
            *own == sort || term.as_ref().is_some_and(serves)
        };
        if let Some((_, term)) = definition.readings.iter().find(fits) {
            return term.clone();
        } else if definition.is_being_read {
            definition.is_circular = true;
            return None;
        } else if self.wanted.is_some() || self.depth == DEEPEST {
            self.wanted.get_or_insert((number, sort));
            return None;
        }
        let (body, source) = (definition.body, self.source);
        (definition.is_being_read, self.depth) = (true, self.depth + 1);
        let mut reader = self.reader(source.slice(body));
        let term = reader.whole(sort).ok_or_else(|| reader.failure());
        (self.all[number].is_being_read, self.depth) = (false, self.depth - 1);
        if self.wanted.is_some() {
            return None;
        }
        let term = match term {
            Ok(term) => {
                let value = self.reduce(&term, body);
                self.all[number].computed.extend(has_arithmetic(&term).then(|| value.clone()));
                Some(value)
            }
            Err(failure) => {
                let known = &mut self.all[number].failure;
                if known.as_ref().is_none_or(|known| known.at < failure.at) {
                    *known = Some(Box::new(failure));
                }
                None
            }
        };
        self.inspected.extend(term.as_ref().map(Term::fingerprint));
        self.all[number].readings.reserve_exact(1);
        self.all[number].readings.push((sort, term.clone()));
        term
    }

    /// A reader of `text` that knows these names.
    pub fn reader<'r>(&'r mut self, text: &'r str) -> Reader<'r> {
        Reader::new(self.notation, self.rule_set.text_kind, text, self)
    }

    /// Notes the variables of `term` that are named like a definition, and reports an integer
    /// that no run can hold.
    fn check_atoms(&mut self, term: &Term, span: Span) {
        let (ints, evaluates) =
            (self.rule_set.ints, self.rule_set.rule_file.kind == Kind::Evaluation);
        let mut waiting = vec![term];
        while let Some(term) = waiting.pop() {
            match term.shape() {
                Shape::Name(name) if let Some(&number) = self.numbers.get(&**name) => {
                    self.all[number].is_variable = true;
                }
                Shape::Value(n) if evaluates && n.is_integer() && !ints.holds(n) => {
                    let message = format!("{} is not a 32-bit integer", brief(term, 40));
                    let error = Diagnostic::new(Severity::Proof, "proof::range", message);
                    let help = "under `wrap32`, integers lie between -2147483648 and 2147483647";
                    return self.errors.push(error.at(self.source.trim(span), "").with_help(help));
                }
                _ if term.parts().is_empty() || self.inspected.contains(&term.fingerprint()) => {}
                _ => waiting.extend(term.parts()),
            }
        }
    }

    /// Applies the functions in `term`. What has no value is reported, and is a hole from then on.
    pub fn reduce(&mut self, term: &Term, span: Span) -> Term {
        self.check_atoms(term, span);
        self.notation.reduce(term, self.rule_set.ints).unwrap_or_else(|undefined| {
            let error = Diagnostic::new(Severity::Proof, "proof::undefined", format!("{} is undefined", brief(&undefined, 80)));
            let help = "only a declared variable can be updated or looked up, and a key stands once in a map";
            self.errors.push(error.at(self.source.trim(span), "").with_help(help));
            Term::hole()
        })
    }

    /// The definition that `name` has, if it was tried and could not be read.
    fn unreadable_definition(&self, name: &str) -> Option<usize> {
        let is_broken = |Definition { readings, failure, is_circular, .. }: &Definition| {
            (*is_circular || failure.is_some()) && readings.iter().all(|(_, term)| term.is_none())
        };
        self.numbers.get(name).copied().filter(|&number| is_broken(&self.all[number]))
    }

    /// Reports why `text` was not read, which may lie in a definition that it uses.
    pub fn report_unreadable(&mut self, text: Span, failure: ReadFailure) {
        self.report_cause(
            self.unreadable_definition(word(&self.source.slice(text)[failure.at..])),
            text,
            failure,
        );
    }

    fn report_cause(
        &mut self,
        mut culprit: Option<usize>,
        mut text: Span,
        mut failure: ReadFailure,
    ) {
        let source = self.source;
        while let Some(number) = culprit {
            let definition = &mut self.all[number];
            if std::mem::replace(&mut definition.is_blamed, true) {
                return;
            }
            let (name, body) = (definition.name, definition.body);
            let Some(own) = definition.failure.clone().filter(|_| !definition.is_circular) else {
                return self.errors.push(error(
                    source.trim(body),
                    format!("{} is defined in terms of itself", quote(name)),
                ));
            };
            (text, failure) = (body, *own);
            // An update begins with the environment that it changes.
            let suspects = [source.slice(body).trim_start(), &source.slice(body)[failure.at..]];
            culprit = suspects
                .into_iter()
                .filter_map(|rest| self.unreadable_definition(word(rest)))
                .find(|&other| other != number);
        }
        let rest = &source.slice(text)[failure.at..];
        let name = word(rest);
        if let Some(&number) = self.numbers.get(name).filter(|_| failure.wants_identifier) {
            let body = source.trim(self.all[number].body);
            return self.errors.push(name_clash(body, name, "is a variable"));
        }
        if !name.is_empty()
            && !self.numbers.contains_key(name)
            && failure.wants_term
            && !failure.is_too_deep
        {
            return self.report_once(
                text,
                &failure,
                format!("if {} is a name, define it under `where`", quote(name)),
            );
        }
        self.errors.push(self.unreadable(text, &failure));
    }

    pub fn report_once(&mut self, text: Span, failure: &ReadFailure, help: String) {
        if self.advised.insert(help.clone()) {
            self.errors.push(self.unreadable(text, failure).with_help(help));
        }
    }

    fn unreadable(&self, text: Span, failure: &ReadFailure) -> Diagnostic {
        let start = text.start() + failure.at;
        let span = Span::new(start, start + word(&self.source.slice(text)[failure.at..]).len());
        match failure.is_too_deep {
            true => {
                Diagnostic::new(Severity::Limit, "limit::nesting", &failure.message).at(span, "")
            }
            false if self.errors.is_empty() => error(span, &failure.message)
                .with_note(format!("a step looks like\n  {}", self.notation.example)),
            false => error(span, &failure.message),
        }
    }

    /// Reports a definition that changes a constant, or that could be mistaken for a variable.
    fn check_name(&mut self, number: usize) {
        let Definition { name, body, is_variable, .. } = self.all[number];
        let clash = if let Some((sort, value)) = self.notation.constant(name) {
            let written = self.read_with_all_it_needs(number, sort);
            (written != Some(value)).then_some("has a value of its own")
        } else if is_variable {
            let mut sorts = self.notation.sorts_with_variables();
            sorts.any(|sort| self.lookup(name, sort).is_some()).then_some("is a variable")
        } else {
            None
        };
        self.errors.extend(clash.map(|clash| name_clash(self.source.trim(body), name, clash)));
    }

    /// Reads the definitions that no step uses, and gives the names of all.
    pub fn finish(mut self) -> (DefinedNames<'a>, Vec<Diagnostic>) {
        for number in 0..self.all.len() {
            let is_read = self.all[number].readings.iter().any(|(_, term)| term.is_some());
            let environments = self.notation.names.environments.iter().map(|(sort, ..)| *sort);
            let mut sorts = environments.chain(
                self.notation.all_forms().flat_map(|form| form.slots().map(|slot| slot.sort)),
            );
            if !is_read
                && !self.all[number].is_blamed
                && !sorts.any(|sort| self.read_with_all_it_needs(number, sort).is_some())
            {
                let Definition { body, ref failure, .. } = self.all[number];
                failure
                    .clone()
                    .into_iter()
                    .for_each(|failure| self.report_cause(Some(number), body, *failure));
            }
        }
        (0..self.all.len()).for_each(|number| self.check_name(number));
        self.errors.sort_by_key(Diagnostic::span);
        self.errors.dedup_by_key(|error| error.span());
        let named = |d: &Definition<'a>| {
            Some((d.readings.iter().find_map(|(_, term)| term.as_ref())?.fingerprint(), d.name))
        };
        (DefinedNames(self.all.iter().rev().filter_map(named).collect()), self.errors)
    }
}

fn name_clash(span: Span, name: &str, clash: &str) -> Diagnostic {
    let message = format!("{} {clash}, so `where` cannot define it", quote(name));
    Diagnostic::new(Severity::Proof, "proof::definition", message)
        .at(span, "")
        .with_help("choose another name")
}
