//! How a language writes its terms: the table, and the printer and reader that it drives.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::fingerprint::FastMap;
use super::form::{Editions, Form, FormKind, Piece, Slot};
use super::literal;
use super::sort::Sort;
use super::tree::Term;
use crate::runtime::Ints;
use crate::source::lexer::Lexicon;

/// An edition of a language, whose tokens the phrases in a proof are made of.
#[derive(Clone, Copy)]
pub struct Edition {
    pub name: &'static str,
    pub lexicon: &'static Lexicon,
}

/// Everything that the judgments of one rule file are written with.
pub struct Notation {
    pub forms: &'static [&'static [&'static Form]],
    /// Further forms, which no code needs to name one by one.
    pub families: &'static [&'static [Form]],
    /// Each sort, with the sorts whose terms belong to it too.
    pub inclusions: &'static [(&'static str, &'static [&'static str])],
    /// The sorts of environments, each with the letter that names them and its first subscript.
    pub environments: &'static [(Sort, &'static str, usize)],
    /// The sorts of phrases, each with the letter that names a long one.
    pub phrases: &'static [(&'static str, &'static str)],
    /// Functions without arguments, whose values are shown by their names.
    pub constants: &'static [&'static Form],
    /// The names of the language's editions.
    pub editions: &'static [&'static str],
    /// Words that are never identifiers in a rule.
    pub keywords: &'static [&'static str],
    /// A step in ASCII, for someone whose own cannot be read.
    pub example: &'static str,
    pub function_table: Option<FunctionTable>,
    pub grammar: OnceLock<FastMap<u64, Productions>>,
}

/// A table that is fixed for a whole derivation, and written once, as its `functions` section.
pub struct FunctionTable {
    /// The metavariable that stands for it in the rule book.
    pub name: &'static str,
    /// The sort of a line of the section.
    pub line: Sort,
    pub from_lines: fn(&[Term]) -> Option<Term>,
    pub to_lines: fn(&Term) -> Vec<Term>,
    /// The line for the function that a judgment is about, if it is about one.
    pub line_about: fn(&Term) -> Option<Term>,
    /// Whether a key has a meaning already in the edition with this name.
    pub is_built_in: fn(&Term, &str) -> bool,
}

impl FunctionTable {
    /// The key and the value that a line adds to the table, unless it holds a hole.
    pub fn entry(&self, line: &Term) -> Option<(Term, Term)> {
        let table = (self.from_lines)(std::slice::from_ref(line)).filter(|_| !line.has_hole())?;
        let (key, value) = *table.as_map()?.pairs().first()?;
        Some((key.clone(), value.clone()))
    }
}

/// The ways to write a term of one sort.
pub struct Productions {
    pub sorts: Vec<Sort>,
    pub prefix: Vec<Production>,
    /// Those that begin with a term of their own sort, which fills the slot.
    pub infix: Vec<(Slot, Production)>,
}

pub struct Production {
    pub form: &'static Form,
    pub pieces: &'static [Piece],
    pub editions: Editions,
}

impl Notation {
    pub fn all_forms(&self) -> impl Iterator<Item = &'static Form> {
        self.forms
            .iter()
            .flat_map(|group| group.iter().copied())
            .chain(self.families.iter().copied().flatten())
    }

    pub fn productions(&self, sort: Sort) -> Option<&Productions> {
        let grammar = self.grammar.get_or_init(|| {
            let named = self
                .all_forms()
                .flat_map(|form| form.slots().map(|slot| slot.sort).chain([form.sort]));
            let included =
                self.inclusions.iter().flat_map(|(outer, _)| self.closure(Sort::new(outer)));
            let mut grammar = FastMap::default();
            for sort in named.chain(included) {
                grammar.entry(sort.key).or_insert_with(|| self.productions_of(sort));
            }
            grammar
        });
        grammar.get(&sort.key)
    }

    pub fn sort_named(&self, name: &str) -> Option<Sort> {
        self.productions(Sort::JUDGMENT);
        let sorts = self.grammar.get()?.values().map(|productions| productions.sorts[0]);
        sorts.into_iter().find(|sort| sort.name == name)
    }

    /// Whether `term` may stand where one of `sort` is asked for.
    pub fn admits(&self, sort: Sort, term: &Term) -> bool {
        term.sort().is_none_or(|own| self.includes(sort, own))
    }

    pub fn includes(&self, outer: Sort, inner: Sort) -> bool {
        inner == outer
            || self.productions(outer).is_some_and(|productions| productions.sorts.contains(&inner))
    }

    /// The letter and first subscript for `term`, if it is a whole environment in a place of `sort`.
    pub fn environment_letter(&self, term: &Term, sort: Sort) -> Option<(&'static str, usize)> {
        let (own, place) = (term.form()?.sort, &self.productions(sort)?.sorts);
        let is_one =
            |environment: &Sort| place.contains(environment) && self.includes(*environment, own);
        self.environments
            .iter()
            .find(|(environment, ..)| is_one(environment))
            .map(|&(_, letter, first)| (letter, first))
    }

    pub fn takes_environment(&self, sort: Sort) -> bool {
        self.environments.iter().any(|(environment, ..)| self.includes(sort, *environment))
    }

    /// Whether a term of `sort` is an identifier, or a pair such as `x : int` that begins with one.
    pub fn begins_with_id(&self, sort: Sort) -> bool {
        let pairs = self.productions(sort).filter(|_| !self.includes(sort, Sort::ID));
        let first = pairs.and_then(|pairs| pairs.prefix.first()?.form.slots().next());
        sort == Sort::ID || first.is_some_and(|slot| slot.sort == Sort::ID)
    }

    /// The sorts, other than `Id`, of which an identifier is a term.
    pub fn sorts_with_variables(&self) -> impl Iterator<Item = Sort> + use<> {
        let with_id = self.inclusions.iter().filter(|(_, inner)| inner.contains(&Sort::ID.name));
        with_id.map(|(outer, _)| Sort::new(outer))
    }

    /// The sort and the value of the constant with this name.
    pub fn constant(&self, name: &str) -> Option<(Sort, Term)> {
        let form = self.constants.iter().find(|form| form.word() == Some(name))?;
        Some((form.sort, form.evaluate(&[], Ints::Exact)?))
    }

    /// The words that have a meaning in the judgments of `edition`, and so cannot be given another.
    pub fn reserved_words(&self, edition: Edition) -> HashSet<&'static str> {
        let is_syntax = |form: &&Form| {
            matches!(form.kind, FormKind::Constructor | FormKind::Judgment { .. })
                || form.word().is_some()
        };
        let readings = self.all_forms().filter(is_syntax).flat_map(Form::readings);
        let pieces = readings
            .filter(|(_, editions)| editions.include(Some(edition.name)))
            .flat_map(|(pieces, _)| pieces);
        let tokens = pieces.flat_map(|piece| match piece {
            Piece::Literal(literal) => literal.tokens.concat(),
            Piece::Slot(_) => Vec::new(),
        });
        tokens.chain(edition.lexicon.keywords.iter().copied()).chain(literal::WORDS).collect()
    }

    /// How a message asks for a term of `sort`.
    pub fn describe(&self, sort: Sort) -> String {
        let mut constructors = self
            .all_forms()
            .filter(|form| form.sort == sort && matches!(form.kind, FormKind::Constructor));
        match (sort.name, constructors.next(), constructors.next()) {
            _ if self.takes_environment(sort) => "an environment".into(),
            ("Id", ..) => "a name".into(),
            ("Exp", ..) => "an expression".into(),
            ("Stm" | "Stms" | "Body", ..) => "a statement".into(),
            ("Type", ..) => "a type".into(),
            ("Value" | "Content", ..) => "a value".into(),
            (_, Some(only), None) if only.width() > 1 => format!("`{}`", only.outline()),
            (name, ..) => format!("a term of sort {name}"),
        }
    }

    fn closure(&self, sort: Sort) -> Vec<Sort> {
        const BUILT_IN: &[(&str, &[&str])] = &[("Int", &["Numeral"]), ("Double", &["Decimal"])];
        let direct =
            self.inclusions.iter().chain(BUILT_IN).filter(|(outer, _)| *outer == sort.name);
        let inner = direct
            .flat_map(|(_, inner)| inner.iter().flat_map(|name| self.closure(Sort::new(name))));
        std::iter::once(sort).chain(inner).collect()
    }

    fn productions_of(&self, sort: Sort) -> Productions {
        let (sorts, mut prefix, mut infix) = (self.closure(sort), Vec::new(), Vec::new());
        for form in self.all_forms().filter(|form| sorts.contains(&form.sort)) {
            for (pieces, editions) in form.readings() {
                match pieces.split_first() {
                    Some((Piece::Slot(first), rest))
                        if self.closure(first.sort).contains(&form.sort) =>
                    {
                        infix.push((*first, Production { form, pieces: rest, editions }));
                    }
                    _ => prefix.push(Production { form, pieces, editions }),
                }
            }
        }
        Productions { sorts, prefix, infix }
    }
}
