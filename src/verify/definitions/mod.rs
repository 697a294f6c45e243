//! The names under `where`. Each is read when it is used, because only its use tells its sort.

mod errors;
mod reading;

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::deadline::Deadline;
use super::layout::words::{self, plain_name};
use super::layout::{Excerpt, error, offset_in};
use super::mistake::false_abbreviation;
use smallvec::SmallVec;

use crate::book::{Kind, RuleSet};
use crate::runtime::{FastMap, FastSet};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity, Span};
use crate::term::literal::word;
use crate::term::print::{Abbreviations, brief};
use crate::term::read::{NameResolver, ReadFailure};
use crate::term::read_memo::ReadMemo;
use crate::term::{Fingerprint, Index, Meta, Notation, Shape, Sort, Symbol, Term};

/// A chain of definitions is as long as the run that it describes, so past this depth the
/// reader gives up, and starts again when the name that it needs is known.
const DEEPEST: usize = 32;
/// From so many formulas on, those of one shape are read only once.
const LONG_DERIVATION: usize = 200;

/// A slice of an excerpt, which so knows its place in the file.
#[derive(Clone, Copy)]
pub struct Fragment<'a> {
    excerpt: &'a Excerpt<'a>,
    pub text: &'a str,
}

impl<'a> Fragment<'a> {
    pub fn whole(excerpt: &'a Excerpt) -> Self {
        Self { excerpt, text: excerpt.as_str() }
    }

    /// `text` is a slice of its own.
    pub fn part(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn span(self) -> Span {
        let start = offset_in(self.excerpt.as_str(), self.text);
        self.excerpt.span_of(start..start + self.text.len())
    }
}

/// The forms that a text is read with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Declared,
    /// Also those of `term/informal.rs`.
    Informal,
    /// The declared ones, where a function may give a part of a phrase. Only a side condition has that.
    Computing,
}

/// What the reading of a derivation depends on, besides its text and its language.
#[derive(Clone, Copy, Default)]
pub struct Setting<'a> {
    pub undefined: Undefined,
    /// The names that the exercise defines, which its answer may use.
    pub given_names: Option<&'a DefinedNames<'a>>,
    /// What the question starts from, which its answer may leave out.
    pub given_contexts: &'a [Term],
    pub deadline: Deadline,
}

struct Definition<'a> {
    name: &'a str,
    body: Fragment<'a>,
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
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Undefined {
    #[default]
    IsError,
    /// An exercise asks for an environment by leaving out its definition.
    IsHole,
}

pub struct Definitions<'a> {
    lines: Vec<Fragment<'a>>,
    /// Each definition that goes on as `= {x := 1}`, with that second term.
    chains: Vec<(usize, Fragment<'a>)>,
    rule_set: &'a RuleSet,
    notation: &'a Notation,
    setting: Setting<'a>,
    /// That of the text that is being read.
    spelling: Spelling,
    /// Whether that is a side condition, which may name the table of functions.
    is_condition: bool,
    /// The name of an environment that has no definition, and was taken to be empty.
    pub assumed_empty: Option<Symbol>,
    reserved: HashSet<Symbol>,
    /// The values of the definitions, whose variables and integers have been looked at.
    inspected: FastSet<Fingerprint>,
    numbers: HashMap<&'a str, usize, foldhash::fast::RandomState>,
    /// The same by [`plain_name`], once a name is not found as it is spelt.
    plain_numbers: OnceCell<HashMap<String, usize>>,
    all: Vec<Definition<'a>>,
    /// Only a long derivation has one, since only that repeats itself.
    memo: Option<ReadMemo>,
    depth: usize,
    wanted: Option<(usize, Sort)>,
    /// The fixes that have been offered. A habit is one error, on however many lines.
    advised: HashSet<String>,
    pub errors: Vec<Diagnostic>,
}

/// The writer's names, for messages and for the answer to an exercise.
pub struct DefinedNames<'a> {
    names: FastMap<Fingerprint, &'a str>,
    values: OnceCell<HashMap<String, Term>>,
    all: Vec<(&'a str, Term)>,
}

impl DefinedNames<'_> {
    fn value(&self, name: &str) -> Option<&Term> {
        let whole = self.all.iter().filter(|(_, value)| !value.has_hole());
        let values = || whole.map(|(name, value)| (plain_name(name), value.clone())).collect();
        self.values.get_or_init(values).get(&plain_name(name))
    }
}

impl Abbreviations for DefinedNames<'_> {
    fn name(&self, term: &Term, _: Sort, _: usize) -> Option<String> {
        let name = self.names.get(&term.fingerprint()).filter(|_| !term.is_hole());
        name.map(|name| (*name).to_owned())
    }
}

impl NameResolver for Definitions<'_> {
    fn lookup(&mut self, text: &str, sort: Sort) -> Option<(Term, usize)> {
        let name = word(text);
        // No name stands for an identifier, or it could rename a variable everywhere.
        if name.is_empty() || sort == Sort::ID {
            return None;
        }
        let term = match self.number(name, sort) {
            // In `ρ(x) = 1`, the definition `ρ = env[x := 1]` could also be read as a substitution.
            Some(number)
                if self.is_condition && self.depth == 0 && self.is_misread(number, sort) =>
            {
                None
            }
            Some(number) if self.depth == 0 => self.read_with_all_it_needs(number, sort),
            Some(number) => self.read(number, sort),
            None => self.without_definition(name, sort),
        };
        Some((term?, name.len()))
    }

    fn is_computed(&self, name: &str, term: &Term) -> bool {
        self.numbers.get(name).is_some_and(|&number| self.all[number].computed.contains(term))
    }

    /// In a side condition, `G0(x)` looks `x` up, and is no application of a function `G0`.
    fn excludes_identifier(&self, text: &str) -> bool {
        let name = word(text);
        self.is_condition
            && text[name.len()..].starts_with('(')
            && self.defines(name)
            && words::is_environment_name(name)
    }
}

fn has_arithmetic(term: &Term) -> bool {
    let mut forms = term.subterms(Term::is_open).filter_map(Term::form);
    forms.any(|form| form.operation.is_some() && form.sort.is_predefined())
}

impl<'a> Definitions<'a> {
    pub fn new(lines: Vec<Fragment<'a>>, rule_set: &'a RuleSet, setting: Setting<'a>) -> Self {
        let notation = rule_set.notation();
        let reserved = notation.reserved_words();
        let (mut numbers, mut all, mut errors) =
            (HashMap::default(), Vec::<Definition>::with_capacity(lines.len()), Vec::new());
        let mut chains = Vec::new();
        for &text in &lines {
            let (name, line) = (word(text.text), text.span());
            let is_repeated = |body: Fragment| {
                numbers.get(name).is_some_and(|&number: &usize| all[number].body.text == body.text)
            };
            match words::definition(text.text).map(|(_, body)| text.part(body)) {
                None => {}
                Some(body) if is_repeated(body) => {}
                Some(_) if numbers.contains_key(name) => {
                    errors.push(error(line, format!("{} is defined twice", quote(name))))
                }
                Some(_) if reserved.contains(name) && notation.constant(name).is_none() => {
                    errors.push(name_clash(line, name, "has a meaning of its own"))
                }
                Some(body) => {
                    let (body, rest) = split_chain(name, body);
                    chains.extend(rest.map(|rest| (all.len(), rest)));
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
            lines,
            chains,
            rule_set,
            notation,
            setting,
            spelling: Spelling::Declared,
            is_condition: false,
            assumed_empty: None,
            plain_numbers: OnceCell::new(),
            reserved,
            inspected: FastSet::default(),
            numbers,
            all,
            memo: None,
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
        let setting = Setting { undefined: self.setting.undefined, ..Setting::default() };
        Definitions::new(self.lines.clone(), other, setting)
    }

    /// Prepares for reading `count` formulas.
    pub fn expect_formulas(&mut self, count: usize) {
        self.memo =
            (count >= LONG_DERIVATION).then(|| ReadMemo::new(&self.notation.signature)).flatten();
    }

    pub fn defines(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// Whether a definition is that of an environment, which a place of `sort` does not take.
    fn is_misread(&mut self, number: usize, sort: Sort) -> bool {
        let mut environments = self.notation.names.environments.iter();
        let Definition { name, body, .. } = self.all[number];
        // Without brackets, `a -> b` is more likely a type than a binding.
        (words::is_environment_name(name) || body.text.contains(['[', '{']))
            && !self.notation.takes_environment(sort)
            && self.notation.includes(sort, Sort::ID)
            && environments.any(|it| self.read_with_all_it_needs(number, it.0).is_some())
    }

    /// The definition of `name`. That of an environment may spell it in another way.
    fn number(&self, name: &str, sort: Sort) -> Option<usize> {
        let is_loose = self.spelling == Spelling::Informal && self.notation.takes_environment(sort);
        let plain = || self.numbers.iter().map(|(name, &number)| (number, plain_name(name)));
        self.numbers.get(name).copied().or_else(|| {
            let sorted = || BTreeMap::from_iter(plain()).into_iter().map(|(a, b)| (b, a)).collect();
            is_loose
                .then(|| self.plain_numbers.get_or_init(sorted).get(&plain_name(name)).copied())?
        })
    }

    /// What `name` stands for in a place of `sort`, although the file does not define it.
    fn without_definition(&mut self, name: &str, sort: Sort) -> Option<Term> {
        if let Some(table) = self.table_named(name, sort) {
            return Some(table);
        }
        let is_environment = self.notation.takes_environment(sort);
        if self.reserved.contains(name)
            || self.notation.table.get().is_some_and(|it| it.name == name)
        {
            return None;
        } else if self.setting.undefined == Undefined::IsHole {
            return is_environment.then(Term::unknown);
        }
        let may_be_given = !name.is_ascii() || is_environment || words::is_decorated(name);
        let given =
            self.setting.given_names.filter(|_| may_be_given).and_then(|names| names.value(name));
        if let Some(value) = given {
            return self.notation.admits(sort, value).then(|| value.clone());
        }
        // A derivation about any context Γ holds for the one that the question has, or the empty one.
        let environments = self.notation.names.environments.iter();
        let mut own = environments.filter(|it| self.spelling == Spelling::Informal && it.0 == sort);
        let &(_, letter, _) = own.find(|(_, letter, _)| plain_name(letter) == plain_name(name))?;
        self.given_context(sort).or_else(|| {
            self.assumed_empty = Some(letter);
            self.notation.empty_environment(sort)
        })
    }

    pub fn given_context(&self, sort: Sort) -> Option<Term> {
        let mut contexts = self.setting.given_contexts.iter();
        contexts.find(|it| self.notation.environment_letter(it, sort).is_some()).cloned()
    }

    /// The metavariable for the table of functions, if a side condition names that.
    fn table_named(&self, name: &str, sort: Sort) -> Option<Term> {
        let table = self.notation.table.get().filter(|_| self.is_condition && self.depth == 0)?;
        let family = self.rule_set.borrowed_book().function_table?;
        let meta = Meta { base: table.name.into(), primes: 0, index: Index::None, sort, family };
        (sort == table.form.sort && plain_name(name) == plain_name(table.name))
            .then(|| Term::meta(meta))
    }

    fn read_with_all_it_needs(&mut self, number: usize, sort: Sort) -> Option<Term> {
        if let Some(term) = self.known_reading(number, sort) {
            return term;
        }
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

    /// What a definition means at `sort`, if that has been found out.
    fn known_reading(&self, number: usize, sort: Sort) -> Option<Option<Term>> {
        // What was read at a narrow sort may mean something else at a wider one: as the body of a
        // loop, a declaration is in braces.
        let serves = |own: Sort, term: &Term| {
            self.notation.admits(sort, term)
                && (self.notation.includes(own, sort)
                    || self.notation.environment_letter(term, sort).is_some())
        };
        let fits = |(own, term): &&(Sort, Option<Term>)| {
            *own == sort || term.as_ref().is_some_and(|term| serves(*own, term))
        };
        self.all[number].readings.iter().find(fits).map(|(_, term)| term.clone())
    }

    fn read(&mut self, number: usize, sort: Sort) -> Option<Term> {
        if let Some(term) = self.known_reading(number, sort) {
            return term;
        }
        let definition = &mut self.all[number];
        if definition.is_being_read {
            definition.is_circular = true;
            return None;
        } else if self.setting.deadline.has_passed() {
            return None;
        } else if self.wanted.is_some() || self.depth == DEEPEST {
            self.wanted.get_or_insert((number, sort));
            return None;
        }
        let body = definition.body;
        let mut terms =
            definition.readings.iter().filter_map(|(own, term)| Some((*own, term.as_ref()?)));
        let is_environment =
            terms.any(|(own, term)| self.notation.environment_letter(term, own).is_some());
        // A name is tried at many sorts, and a second try at each would slow down a long file.
        let last = if is_environment { Spelling::Declared } else { Spelling::Informal };
        (definition.is_being_read, self.depth) = (true, self.depth + 1);
        let term = match self.remembered_whole(body.text, sort) {
            Some(Some(term)) => Ok(term),
            // Why it is no term of this sort does not matter, since it is one of another.
            Some(None) if is_environment => Err(None),
            _ => self.whole(body.text, sort, last).map_err(Some),
        };
        (self.all[number].is_being_read, self.depth) = (false, self.depth - 1);
        if self.wanted.is_some() {
            return None;
        }
        let term = match term {
            Ok(term) => {
                let value = self.reduce(&term, body.span());
                self.all[number].computed.extend(has_arithmetic(&term).then(|| value.clone()));
                Some(value)
            }
            Err(None) => None,
            Err(Some(failure)) => {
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

    /// Notes the variables of `term` that are named like a definition, and reports an integer
    /// that no run can hold.
    fn check_atoms(&mut self, term: &Term, span: Span) {
        let (ints, evaluates) =
            (self.rule_set.ints, self.rule_set.rule_file.kind == Kind::Evaluation);
        let mut waiting = SmallVec::<[_; 16]>::from_slice(&[term]);
        while let Some(term) = waiting.pop() {
            match term.shape() {
                Shape::Name(name) if let Some(&number) = self.numbers.get(&**name) => {
                    self.all[number].is_variable = true;
                }
                Shape::Value(n) if evaluates && n.is_integer() && !ints.holds(n) => {
                    let message = format!("{} is not a 32-bit integer", brief(term, 40));
                    let error = Diagnostic::new(Severity::Proof, "proof::range", message);
                    let help = "under `wrap32`, integers lie between -2147483648 and 2147483647";
                    return self.errors.push(error.at(span, "").with_help(help));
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
            let error = false_abbreviation(&undefined, self.rule_set).unwrap_or_else(|| {
                let message = format!("{} is undefined", brief(&undefined, 80));
                let help = "only a declared variable can be updated or looked up, and a key stands once in a map";
                Diagnostic::new(Severity::Proof, "proof::undefined", message).with_help(help)
            });
            self.errors.push(error.at(span, ""));
            Term::hole()
        })
    }
}

/// The two terms in the `body` of `γ′ = γ(x := 1) = {x := 1}`, or else the one that it is.
fn split_chain<'a>(name: &str, body: Fragment<'a>) -> (Fragment<'a>, Option<Fragment<'a>>) {
    let text = body.text;
    let is_between = |&(at, c, depth): &(usize, char, isize)| {
        c == '=' && depth == 0 && text[..at].trim_end().ends_with([')', ']', '}'])
    };
    let sign = words::is_environment_name(name).then(|| words::with_depths(text).find(is_between));
    match sign.flatten() {
        Some((at, ..)) => {
            (body.part(text[..at].trim_end()), Some(body.part(text[at + 1..].trim_start())))
        }
        None => (body, None),
    }
}

fn name_clash(span: Span, name: &str, clash: &str) -> Diagnostic {
    let message = format!("{} {clash}, so `where` cannot define it", quote(name));
    Diagnostic::new(Severity::Proof, "proof::definition", message)
        .at(span, "")
        .with_help("choose another name")
}
