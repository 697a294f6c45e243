//! Names for environments and long phrases, which keep every format linear in size.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use crate::derivation::Derivation;
use crate::runtime::{FastMap, FastSet, Ints};
use crate::source::stack::ensure_sufficient_stack;
use crate::term::meta::subscript;
use crate::term::print::{Abbreviations, in_full, print, print_at_most};
use crate::term::text::{Class, Text};
use crate::term::{EMPTY, Fingerprint, Form, Notation, Shape, Sort, Symbol, Term, glyph};

/// A name saves nothing on a phrase this short.
const SHORT: usize = 14;
const LONGEST_KEPT: u32 = 4000;
const NAME_WIDTH: usize = 3;
/// Names a long term of a sort that has no letter.
const ANY: &str = "X";

pub struct Definition {
    /// The item that first needs it.
    pub first_use: usize,
    pub name: String,
    pub value: Text,
    /// An environment without reference to others, if that was asked for and is short.
    pub in_full: Option<String>,
}

pub struct NameAllocator<'a> {
    notation: &'a Notation,
    function_table: Option<(Fingerprint, Name)>,
    ascii: bool,
    keeps_values: bool,
    /// Whether steps come in the order of the page, and so some results before their causes.
    is_streamed: bool,
    /// Phrases are shortened to about this many columns.
    long: usize,
    /// The most bytes that a definition takes.
    most: usize,
    /// The stems that the program's own identifiers put before digits.
    taken: HashSet<String>,
    table: RefCell<NameTable>,
    item: Cell<usize>,
}

#[derive(Default)]
struct NameTable {
    environments: FastMap<Fingerprint, Name>,
    phrases: FastMap<Fingerprint, Name>,
    /// The phrases that are to be shown by a name.
    marked: FastSet<Fingerprint>,
    /// The width of each long phrase, once its marked parts are replaced.
    widths: FastMap<Fingerprint, usize>,
    next: Vec<(Symbol, usize)>,
    undefined: Vec<(usize, Name, Term)>,
    definitions: Vec<Definition>,
    /// The long environments that have a name, and wait for the one that they come from.
    pending: FastMap<Fingerprint, Term>,
    /// For each environment that is waited for, those that wait.
    awaited: FastMap<Fingerprint, Vec<Term>>,
}

#[derive(Clone, Copy)]
struct Name(Symbol, Option<usize>);

#[derive(Clone, Copy)]
enum EnvironmentMode<'a> {
    Named,
    /// A short one is written out, unless it is among these, which the step is given.
    InPlace(&'a [Term]),
    /// Only those that have a name already go by it.
    Known,
}

/// The names as one line uses them.
struct LineNames<'a> {
    names: &'a NameAllocator<'a>,
    environments: EnvironmentMode<'a>,
    /// What the line is about, which is spelt out even if it has a name.
    subject: Option<Fingerprint>,
}

impl<'a> NameAllocator<'a> {
    pub fn new(derivation: &'a Derivation, ascii: bool, long: usize, most: usize) -> Self {
        let (notation, program) = (derivation.rule_set.notation(), derivation.source.text());
        let function_table =
            derivation.function_table.as_ref().zip(notation.function_table.as_ref());
        let function_table = function_table
            .map(|(table, function_table)| (table.fingerprint(), Name(function_table.name, None)));
        let words =
            program.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|_| ascii);
        let stems = words.filter_map(|word| {
            Some(word.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| *stem != word)
        });
        let taken = stems.collect::<HashSet<_>>().into_iter().map(str::to_owned).collect();
        Self {
            notation,
            function_table,
            ascii,
            keeps_values: false,
            is_streamed: false,
            long,
            most,
            taken,
            table: RefCell::default(),
            item: Cell::new(0),
        }
    }

    pub fn keeping_values(self, keeps_values: bool) -> Self {
        Self { keeps_values, ..self }
    }

    pub fn streamed(self, is_streamed: bool) -> Self {
        Self { is_streamed, ..self }
    }

    /// Prints a judgment or side condition of `item`, and names what it needs.
    pub fn show(&self, formula: &Term, item: usize) -> Text {
        self.item.set(item);
        let inputs = formula.form().map_or(0, |form| form.inputs());
        let subject = formula.parts()[..inputs].last().map(without_sequence);
        let subject = subject.filter(|subject| {
            self.shorten(subject) <= 2 * self.long && !subject.parts().is_empty()
        });
        self.shorten_parts(formula, subject, 5 * self.long / 4);
        let environments = if item == 0 && inputs > 0 {
            EnvironmentMode::InPlace(&formula.parts()[..inputs])
        } else {
            EnvironmentMode::Named
        };
        print(
            formula,
            self.ascii,
            &LineNames { names: self, environments, subject: subject.map(Term::fingerprint) },
        )
    }

    /// Prints a line that stands beside the derivation, after `item`.
    pub fn show_line(&self, term: &Term, item: usize) -> Text {
        self.item.set(item);
        self.spell_out(term)
    }

    fn spell_out(&self, term: &Term) -> Text {
        self.shorten(term);
        let abbreviations =
            LineNames { names: self, environments: EnvironmentMode::Known, subject: None };
        let text = print_at_most(term, self.ascii, &abbreviations, self.most);
        if text.as_str().len() > self.most {
            text.clipped(self.most).then(Class::Notation, &glyph::spell(" …", self.ascii))
        } else {
            text
        }
    }

    /// The definitions that are new since the last call, in the order of the items that need them.
    pub fn take_definitions(&self) -> Vec<Definition> {
        loop {
            let undefined = std::mem::take(&mut self.table.borrow_mut().undefined);
            if undefined.is_empty() {
                return std::mem::take(&mut self.table.borrow_mut().definitions);
            }
            for (first_use, name, term) in undefined {
                self.item.set(first_use);
                self.define(name, self.spell_out(&term), None);
            }
        }
    }

    /// Writes out each environment that still waits for the one that it comes from.
    pub fn finish(&self) {
        let table = self.table.borrow();
        let mut pending: Vec<_> = table.pending.values().cloned().collect();
        pending.sort_by_key(|term| table.environments.get(&term.fingerprint()).map(|name| name.1));
        drop(table);
        pending.into_iter().for_each(|term| self.resolve(term));
    }

    fn define(&self, name: Name, value: Text, in_full: Option<String>) {
        let definition =
            Definition { first_use: self.item.get(), name: self.spelling(name), value, in_full };
        self.table.borrow_mut().definitions.push(definition);
    }

    fn spelling(&self, Name(letter, number): Name) -> String {
        let mut stem = glyph::spell(letter, self.ascii).into_owned();
        let Some(number) = number else { return stem };
        while self.taken.contains(&stem) {
            stem.push('_');
        }
        stem + &if self.ascii { number.to_string() } else { subscript(number) }
    }

    fn fresh_name(&self, letter: Symbol, first: usize) -> Name {
        let next = &mut self.table.borrow_mut().next;
        let at = next.iter().position(|(own, _)| *own == letter).unwrap_or_else(|| {
            next.push((letter, first));
            next.len() - 1
        });
        next[at].1 += 1;
        Name(letter, Some(next[at].1 - 1))
    }

    fn environment(&self, term: &Term, letter: Symbol, first: usize) -> Name {
        let is_value =
            |form: &&Form| self.notation.evaluate(**form, &[], Ints::Exact).as_ref() == Some(term);
        let constant =
            self.notation.constants.iter().filter(|_| term.origin().is_none()).find(is_value);
        let name = match constant.and_then(|form| form.word()) {
            Some(word) => Name(word, None),
            None => self.fresh_name(letter, first),
        };
        let mut table = self.table.borrow_mut();
        table.environments.insert(term.fingerprint(), name);
        table.pending.insert(term.fingerprint(), term.clone());
        drop(table);
        self.define_when_possible(term);
        name
    }

    /// Defines a pending environment, unless it is long and the one that it comes from is yet to come.
    fn define_when_possible(&self, term: &Term) {
        let can_wait = self.is_streamed && term.width() as usize > self.long;
        match earlier(term).filter(|&earlier| can_wait && !self.is_defined(earlier)) {
            Some(earlier) => {
                self.table.borrow_mut().awaited.entry(earlier).or_default().push(term.clone())
            }
            None => self.resolve(term.clone()),
        }
    }

    fn is_defined(&self, environment: Fingerprint) -> bool {
        let table = self.table.borrow();
        table.environments.contains_key(&environment) && !table.pending.contains_key(&environment)
    }

    /// Defines a pending environment now, and then those that wait for it.
    fn resolve(&self, term: Term) {
        let mut ready = vec![term];
        while let Some(term) = ready.pop() {
            let fingerprint = term.fingerprint();
            if self.is_defined(fingerprint) {
                continue;
            }
            let name = self.table.borrow().environments[&fingerprint];
            // An update without arguments tells less than a short environment itself.
            let is_telling =
                |origin: &&Term| origin.parts().len() > 1 || term.width() as usize > self.long;
            let origin = term.origin().filter(is_telling);
            let value =
                match origin.filter(|_| earlier(&term).is_some_and(|it| self.is_defined(it))) {
                    _ if name.1.is_none() => in_full(&term, self.ascii),
                    origin => self.spell_out(origin.unwrap_or(&term)),
                };
            let is_kept = self.keeps_values && term.width() <= LONGEST_KEPT;
            self.define(
                name,
                value,
                is_kept.then(|| in_full(&term, self.ascii).as_str().to_owned()),
            );
            let mut table = self.table.borrow_mut();
            table.pending.remove(&fingerprint);
            ready.extend(table.awaited.remove(&fingerprint).unwrap_or_default());
        }
    }

    fn phrase(&self, term: &Term) -> Name {
        let name = self.fresh_name(self.letter(term).unwrap_or(ANY), 1);
        let mut table = self.table.borrow_mut();
        table.phrases.insert(term.fingerprint(), name);
        table.undefined.push((self.item.get(), name, term.clone()));
        name
    }

    fn letter(&self, term: &Term) -> Option<Symbol> {
        let sort = term.sort()?;
        self.notation.phrases.iter().find(|(own, _)| *own == sort).map(|&(_, letter)| letter)
    }

    /// Marks parts of `term`, from the inside out, until it is short. Gives its width then.
    fn shorten(&self, term: &Term) -> usize {
        if term.width() as usize <= self.long {
            return term.width() as usize;
        }
        if let Some(&width) = self.table.borrow().widths.get(&term.fingerprint()) {
            return width;
        }
        let width = ensure_sufficient_stack(|| self.shorten_parts(term, None, self.long));
        self.table.borrow_mut().widths.insert(term.fingerprint(), width);
        width
    }

    fn shorten_parts(&self, term: &Term, subject: Option<&Term>, room: usize) -> usize {
        let mut parts = Vec::new();
        let mut width = self.measure_parts(term, subject, &mut parts);
        parts.sort_by_key(|&(_, width)| std::cmp::Reverse(width));
        for (part, own) in parts {
            if width > room && own > SHORT {
                self.table.borrow_mut().marked.insert(part);
                width -= own - NAME_WIDTH;
            }
        }
        width
    }

    /// The width of `term` unfolded. Its outermost parts that could be named go into `parts`.
    fn measure_parts(
        &self,
        term: &Term,
        subject: Option<&Term>,
        parts: &mut Vec<(Fingerprint, usize)>,
    ) -> usize {
        let mut part = |part: &Term, sort: Option<Sort>| {
            if sort.and_then(|sort| self.notation.environment_letter(part, sort)).is_some()
                && !part.is_open()
            {
                NAME_WIDTH
            } else if self
                .function_table
                .is_some_and(|(function_table, _)| function_table == part.fingerprint())
            {
                1
            } else if Some(part) == subject {
                self.shorten(part)
            } else if self.table.borrow().marked.contains(&part.fingerprint()) {
                NAME_WIDTH
            } else if self.letter(part).is_some()
                && without_sequence(part) == part
                && !part.is_open()
            {
                let width = self.shorten(part);
                parts.push((part.fingerprint(), width));
                width
            } else {
                let before = parts.len();
                let width = ensure_sufficient_stack(|| self.measure_parts(part, subject, parts));
                if width > 4 * self.long
                    && parts.len() == before
                    && part.sort().is_some()
                    && !part.is_open()
                    && part.as_map().is_none()
                {
                    parts.push((part.fingerprint(), width));
                }
                width
            }
        };
        match term.shape() {
            Shape::Apply(form, arguments) => {
                form.width() as usize
                    + arguments
                        .iter()
                        .zip(form.slots())
                        .map(|(a, slot)| part(a, Some(slot.sort)))
                        .sum::<usize>()
            }
            Shape::List(members, _) => members.iter().map(|member| part(member, None) + 2).sum(),
            Shape::Map(_, map) => map
                .pairs()
                .into_iter()
                .take(self.most)
                .map(|(key, value)| part(key, None) + part(value, None) + 5)
                .sum(),
            _ => term.width() as usize,
        }
    }
}

/// The environment that `term` was made from by an update.
fn earlier(term: &Term) -> Option<Fingerprint> {
    Some(term.origin()?.parts().first()?.fingerprint())
}

/// The one member of a sequence of one, or else the term itself.
fn without_sequence(term: &Term) -> &Term {
    match term.parts() {
        [only, rest] if rest.is(&EMPTY) && term.form().is_some_and(|form| form.width() <= 1) => {
            only
        }
        _ => term,
    }
}

impl Abbreviations for LineNames<'_> {
    fn name(&self, term: &Term, sort: Sort, depth: usize) -> Option<String> {
        let (names, fingerprint) = (self.names, term.fingerprint());
        let name = match names.notation.environment_letter(term, sort) {
            _ if term.is_open() => return None,
            // An update names its earlier environment by a hole with that one's fingerprint.
            _ if term.is_hole() => *names.table.borrow().environments.get(&fingerprint)?,
            _ if let Some((_, name)) = names
                .function_table
                .filter(|(function_table, _)| *function_table == fingerprint) =>
            {
                name
            }
            Some((letter, first)) => {
                let known = names.table.borrow().environments.get(&fingerprint).copied();
                let is_pending = known.is_some() && !names.is_defined(fingerprint);
                let is_short = term.width() as usize <= names.long;
                match (self.environments, known) {
                    (EnvironmentMode::InPlace(given), _) if is_short && !given.contains(term) => {
                        return None;
                    }
                    // Within a definition, such a name could lead round in a circle.
                    (EnvironmentMode::Known, _) if is_pending => return None,
                    (_, Some(name)) => {
                        if is_pending && earlier(term).is_some_and(|it| names.is_defined(it)) {
                            names.resolve(term.clone());
                        }
                        name
                    }
                    (EnvironmentMode::Known, _) => return None,
                    _ if term.as_map().is_some_and(|map| map.len() == 0) => {
                        return None;
                    }
                    _ => names.environment(term, letter, first),
                }
            }
            None if depth <= 2 && self.subject == Some(fingerprint) => return None,
            None if !names.table.borrow().marked.contains(&fingerprint) => return None,
            None => {
                let known = names.table.borrow().phrases.get(&fingerprint).copied();
                known.unwrap_or_else(|| names.phrase(term))
            }
        };
        Some(names.spelling(name))
    }
}
