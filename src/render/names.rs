//! Names for environments and long phrases, which keep every format linear in size.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use super::printed_parts::PrintedParts;
use super::revealing::RevealingBindings;
use super::shortener::{PhraseShortener, subject_of};
use super::style::{Format, Style};
use crate::derivation::Derivation;
use crate::runtime::{FastMap, Ints};
use crate::term::meta::push_digits;
use crate::term::print::{Abbreviations, in_full, print, print_at_most};
use crate::term::template::Slot;
use crate::term::text::{Class, Text};
use crate::term::{Fingerprint, Notation, Shape, Sort, Symbol, Term, glyph};

/// An environment of at most this many columns is defined by its value.
pub const SHORT_ENVIRONMENT: u32 = 80;
/// So is one of up to this many, if the one that it comes from is defined only later.
const MEDIUM_ENVIRONMENT: u32 = 1000;
const LONGEST_KEPT: u32 = 4000;
/// Names a long term of a sort that has no letter.
const ANY: &str = "X";

pub struct Definition {
    pub name: String,
    pub value: Text,
    /// An environment without reference to others, if that was asked for and is short.
    pub in_full: Option<String>,
    /// If `value` is an update: the name of the environment that it starts from.
    pub earlier: Option<String>,
    /// The environment, if it is defined by an update but is short enough to write out instead.
    pub environment: Option<Term>,
}

/// The next subscript of each letter. The derivations of one document share it.
#[derive(Clone, Default)]
pub struct Subscripts(Rc<RefCell<Vec<(Symbol, usize)>>>);

impl Subscripts {
    /// Reserves `count` subscripts for `letter`, which begins at `first`, and gives the lowest.
    pub fn reserve(&self, letter: Symbol, first: usize, count: usize) -> usize {
        let next = &mut self.0.borrow_mut();
        let at = next.iter().position(|(own, _)| *own == letter).unwrap_or_else(|| {
            next.push((letter, first));
            next.len() - 1
        });
        next[at].1 += count;
        next[at].1 - count
    }
}

pub struct NameAllocator<'a> {
    notation: &'a Notation,
    shortener: PhraseShortener<'a>,
    function_table: Option<(Fingerprint, Name)>,
    /// The environments that the rules have a word for.
    constants: Vec<(Fingerprint, Name)>,
    ascii: bool,
    keeps_values: bool,
    /// Whether steps come in the order of the page, and so some results before their causes.
    pub is_streamed: bool,
    /// An environment that has one of these gets a name, whose definition is a hole.
    pub revealing: RevealingBindings,
    /// The stems that the program's own identifiers put before digits.
    taken: HashSet<String>,
    subscripts: Subscripts,
    table: RefCell<NameTable>,
    printed: PrintedParts,
}

#[derive(Default)]
struct NameTable {
    environments: FastMap<Fingerprint, Name>,
    phrases: FastMap<Fingerprint, Name>,
    undefined: Vec<(Name, Term)>,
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
    /// For the root. A short one is written out, unless it is among these, which the step is given.
    InPlace(&'a [Term]),
    /// Only those that have a name already go by it.
    Known,
    ByValue,
}

/// The names as one line uses them.
struct LineNames<'a> {
    names: &'a NameAllocator<'a>,
    environments: EnvironmentMode<'a>,
    /// What the line is about, if that has a name. It is spelt out nevertheless.
    subject: Option<Fingerprint>,
}

impl<'a> NameAllocator<'a> {
    /// A definition is clipped after `most` bytes.
    pub fn new(
        derivation: &'a Derivation,
        style: &Style,
        subscripts: Subscripts,
        most: usize,
    ) -> Self {
        let notation = derivation.rule_set.notation();
        let ascii = style.spells_ascii();
        let table = derivation.function_table.as_ref().map(Term::fingerprint);
        let table_name = notation.table.get().map(|table| Name(table.name, None));
        let constants = notation.constants().filter_map(|form| {
            let value = notation.evaluate(form, &[], Ints::Exact)?;
            Some((value.fingerprint(), Name(form.word()?, None)))
        });
        let long =
            if style.format == Format::Tree { (style.width * 3 / 5).clamp(30, 90) } else { 60 };
        Self {
            notation,
            shortener: PhraseShortener::new(notation, table, long, most, style.concrete),
            function_table: table.zip(table_name),
            constants: constants.collect(),
            ascii,
            keeps_values: style.format == Format::Html,
            is_streamed: false,
            revealing: RevealingBindings::default(),
            taken: if ascii { numbered_stems(derivation.source.text()) } else { HashSet::new() },
            subscripts,
            table: RefCell::default(),
            printed: PrintedParts::default(),
        }
    }

    /// Prints a judgment or side condition of `item`, and names what it needs.
    pub fn show(&self, formula: &Term, item: usize) -> Text {
        let long = self.shortener.long;
        let subject = subject_of(formula).filter(|subject| {
            self.shortener.shorten(subject) <= 2 * long && !subject.parts().is_empty()
        });
        if !self.shortener.is_short(formula) {
            self.shortener.shorten_parts(formula, subject, 5 * long / 4);
        }
        let environments = match formula.form().map_or(0, |form| form.inputs()) {
            inputs @ 1.. if item == 0 => EnvironmentMode::InPlace(&formula.parts()[..inputs]),
            _ => EnvironmentMode::Named,
        };
        let subject = subject.filter(|it| self.shortener.is_marked(it)).map(Term::fingerprint);
        print(formula, self.ascii, &LineNames { names: self, environments, subject })
    }

    /// Prints a line that stands beside the derivation.
    pub fn show_line(&self, term: &Term) -> Text {
        self.spell_out(term, EnvironmentMode::Known)
    }

    /// Prints an environment without reference to others.
    pub fn by_value(&self, environment: &Term) -> Text {
        self.spell_out(environment, EnvironmentMode::ByValue)
    }

    fn spell_out(&self, term: &Term, environments: EnvironmentMode) -> Text {
        self.shortener.shorten(term);
        let most = self.shortener.most;
        let abbreviations = LineNames { names: self, environments, subject: None };
        let text = print_at_most(term, self.ascii, &abbreviations, most);
        if text.as_str().len() > most {
            text.clipped(most).then(Class::Notation, &glyph::spell(" …", self.ascii))
        } else {
            text
        }
    }

    /// The definitions that are new since the last call. An update comes after what it starts from.
    pub fn take_definitions(&self) -> Vec<Definition> {
        loop {
            let undefined = std::mem::take(&mut self.table.borrow_mut().undefined);
            if undefined.is_empty() {
                return std::mem::take(&mut self.table.borrow_mut().definitions);
            }
            for (name, term) in undefined {
                let definition = self.definition(name, &self.show_line(&term));
                self.table.borrow_mut().definitions.push(definition);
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

    fn definition(&self, name: Name, value: &Text) -> Definition {
        // A copy has no spare room, which matters since there may be millions.
        let (name, value) = (self.spelling(name).as_str().to_owned(), value.clone());
        Definition { name, value, in_full: None, earlier: None, environment: None }
    }

    fn spelling(&self, Name(letter, number): Name) -> String {
        let mut stem = String::with_capacity(32) + &glyph::spell(letter, self.ascii);
        let Some(number) = number else { return stem };
        while self.taken.contains(&stem) {
            stem.push('_');
        }
        push_digits(&mut stem, number, if self.ascii { '0' } else { '₀' });
        stem
    }

    fn fresh_name(&self, letter: Symbol, first: usize) -> Name {
        Name(letter, Some(self.subscripts.reserve(letter, first, 1)))
    }

    fn constant(&self, environment: Fingerprint) -> Option<Name> {
        self.constants.iter().find(|(own, _)| *own == environment).map(|&(_, name)| name)
    }

    /// Gives `term` its name. It is defined at once, unless it has to wait for an earlier one.
    fn add_environment(&self, term: &Term, name: Name) -> Name {
        let mut table = self.table.borrow_mut();
        table.environments.insert(term.fingerprint(), name);
        table.pending.insert(term.fingerprint(), term.clone());
        drop(table);
        let can_wait = self.is_streamed && term.width() > MEDIUM_ENVIRONMENT;
        match earlier(term).filter(|&earlier| can_wait && self.usable_name(earlier).is_none()) {
            Some(earlier) => {
                self.table.borrow_mut().awaited.entry(earlier).or_default().push(term.clone())
            }
            None => self.resolve(term.clone()),
        }
        name
    }

    /// The name of an environment, if a definition can use it without leading round in a circle.
    fn usable_name(&self, environment: Fingerprint) -> Option<Name> {
        let table = self.table.borrow();
        let name = table.environments.get(&environment).copied();
        self.constant(environment).or(name.filter(|_| !table.pending.contains_key(&environment)))
    }

    /// Defines a pending environment now, and then those that wait for it.
    fn resolve(&self, term: Term) {
        let mut ready = vec![term];
        while let Some(term) = ready.pop() {
            if !self.table.borrow().pending.contains_key(&term.fingerprint()) {
                continue;
            }
            let name = self.table.borrow().environments[&term.fingerprint()];
            let definition = match self.revealing.are_in(&term) {
                true => self.definition(name, &Text::new(Class::Notation, "?")),
                false => self.environment_definition(name, &term),
            };
            let mut table = self.table.borrow_mut();
            table.definitions.push(definition);
            table.pending.remove(&term.fingerprint());
            ready.extend(table.awaited.remove(&term.fingerprint()).unwrap_or_default());
        }
    }

    fn environment_definition(&self, name: Name, term: &Term) -> Definition {
        let earlier = earlier(term).and_then(|earlier| self.usable_name(earlier));
        let mut definition = match term.origin().zip(earlier) {
            _ if name.1.is_none() => self.definition(name, &in_full(term, self.ascii)),
            _ if term.width() <= SHORT_ENVIRONMENT => self.definition(name, &self.by_value(term)),
            Some((update, earlier)) => Definition {
                earlier: Some(self.spelling(earlier)),
                environment: (term.width() <= MEDIUM_ENVIRONMENT).then(|| term.clone()),
                ..self.definition(name, &self.show_line(update))
            },
            None => {
                let self_contained = term.origin().filter(|_| self::earlier(term).is_none());
                self.definition(name, &self.show_line(self_contained.unwrap_or(term)))
            }
        };
        if self.keeps_values && term.width() <= LONGEST_KEPT {
            definition.in_full = Some(in_full(term, self.ascii).as_str().to_owned());
        }
        definition
    }

    fn phrase_name(&self, term: &Term) -> Name {
        if let Some(&name) = self.table.borrow().phrases.get(&term.fingerprint()) {
            return name;
        }
        let name = self.fresh_name(self.shortener.letter(term).unwrap_or(ANY), 1);
        let mut table = self.table.borrow_mut();
        table.phrases.insert(term.fingerprint(), name);
        table.undefined.push((name, term.clone()));
        name
    }
}

/// The identifiers of `program` that end in digits, without those digits.
fn numbered_stems(program: &str) -> HashSet<String> {
    let words = program.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let stems = words.filter_map(|word| {
        Some(word.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| *stem != word)
    });
    stems.collect::<HashSet<_>>().into_iter().map(str::to_owned).collect()
}

/// The environment that `term` was made from by an update.
fn earlier(term: &Term) -> Option<Fingerprint> {
    let first = term.origin()?.parts().first()?;
    first.is_hole().then(|| first.fingerprint())
}

impl LineNames<'_> {
    /// All that the text of a formula's argument depends on. Where environments are not simply
    /// named, it depends on too much.
    fn key(&self, argument: &Term, slot: Slot) -> Option<Fingerprint> {
        let EnvironmentMode::Named = self.environments else { return None };
        if matches!(argument.shape(), Shape::List(_)) || argument.has_hole() {
            return None;
        }
        let marked = self.names.shortener.marked_count() as u64;
        let key =
            argument.fingerprint().then_word(slot.sort.key ^ (marked << 8 | u64::from(slot.level)));
        Some(self.subject.map_or(key, |subject| key.then(subject)))
    }

    fn environment_name(&self, term: &Term, letter: Symbol, first: usize) -> Option<Name> {
        let (names, fingerprint) = (self.names, term.fingerprint());
        let known = names.table.borrow().environments.get(&fingerprint).copied();
        let constant = names.constant(fingerprint);
        match self.environments {
            // A constant is explained only where a rule brings it in, and stays folded elsewhere.
            EnvironmentMode::Named if let Some(name) = constant => {
                Some(known.unwrap_or_else(|| names.add_environment(term, name)))
            }
            EnvironmentMode::InPlace(given) if constant.is_some() && given.contains(term) => {
                names.table.borrow_mut().environments.extend(constant.map(|it| (fingerprint, it)));
                constant
            }
            _ if constant.is_some() => constant,
            _ if term.as_map().is_some_and(|map| map.len() == 0) => None,
            EnvironmentMode::ByValue => None,
            EnvironmentMode::Known => names.usable_name(fingerprint),
            EnvironmentMode::InPlace(given)
                if term.width() as usize <= names.shortener.long
                    && !given.contains(term)
                    && !names.revealing.are_in(term) =>
            {
                None
            }
            _ if known.is_none() => {
                Some(names.add_environment(term, names.fresh_name(letter, first)))
            }
            _ => {
                if earlier(term).and_then(|earlier| names.usable_name(earlier)).is_some() {
                    names.resolve(term.clone());
                }
                known
            }
        }
    }
}

impl Abbreviations for LineNames<'_> {
    fn name(&self, term: &Term, sort: Sort, depth: usize) -> Option<String> {
        let (names, fingerprint) = (self.names, term.fingerprint());
        if let Some(number) = names.notation.marked_negative(term, sort) {
            return Some(number);
        }
        let table = names.function_table.filter(|(table, _)| *table == fingerprint);
        let name = match names.notation.environment_letter(term, sort) {
            _ if term.is_open() => return None,
            // An update names its earlier environment by a hole with that one's fingerprint.
            _ if term.is_hole() => names.usable_name(fingerprint)?,
            _ if let Some((_, name)) = table => name,
            Some((letter, first)) => self.environment_name(term, letter, first)?,
            None if depth <= 2 && self.subject == Some(fingerprint) => return None,
            None if names.shortener.is_marked(term) => names.phrase_name(term),
            None => return None,
        };
        Some(names.spelling(name))
    }

    fn respelled(&self, term: &Term) -> Option<Term> {
        self.names.shortener.concrete(term)
    }

    fn recall(&self, argument: &Term, slot: Slot, line: &mut Text) -> bool {
        self.key(argument, slot).is_some_and(|key| self.names.printed.append_to(key, line))
    }

    fn remember(&self, argument: &Term, slot: Slot, line: &Text, start: usize) {
        // An environment that waits for its definition must be looked at again.
        let is_pending = self.names.table.borrow().pending.contains_key(&argument.fingerprint());
        if let Some(key) = self.key(argument, slot).filter(|_| !is_pending) {
            self.names.printed.keep(key, line, start);
        }
    }
}
