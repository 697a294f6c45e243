//! How a language writes its terms: the table, and the printer and reader that it drives.

mod form;
pub mod glyph;
mod literal;
pub mod pretty;
pub mod print;
pub mod read;
mod sort;
pub mod text;

use std::sync::OnceLock;

pub use form::{Count, EMPTY, Form, Piece, Role, Slot};
pub use sort::Sort;

use super::term::{QuickMap, Term};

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
    /// Words that are never identifiers.
    pub keywords: &'static [&'static str],
    /// A step in ASCII, for someone whose own cannot be read.
    pub example: &'static str,
    pub global: Option<Global>,
    pub grammar: OnceLock<QuickMap<u64, Productions>>,
}

/// A table that is fixed for a whole derivation, and written once, as its `functions` section.
pub struct Global {
    /// The metavariable that stands for it in the rule book.
    pub name: &'static str,
    /// The sort of a line of the section.
    pub line: Sort,
    pub from_lines: fn(&[Term]) -> Option<Term>,
    pub to_lines: fn(&Term) -> Vec<Term>,
}

/// The ways to write a term of one sort.
pub struct Productions {
    pub sorts: Vec<Sort>,
    pub prefix: Vec<(&'static Form, &'static [Piece])>,
    /// Those that begin with a term of their own sort.
    pub infix: Vec<(&'static Form, Slot, &'static [Piece])>,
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
            let mut grammar = QuickMap::default();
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

    /// How a message asks for a term of `sort`.
    pub fn describe(&self, sort: Sort) -> String {
        let is_environment =
            self.environments.iter().any(|(environment, ..)| self.includes(sort, *environment));
        let mut constructors = self
            .all_forms()
            .filter(|form| form.sort == sort && matches!(form.role, Role::Constructor));
        match (sort.name, constructors.next(), constructors.next()) {
            _ if is_environment => "an environment".into(),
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
            for pieces in form.spellings() {
                match pieces.split_first() {
                    Some((Piece::Slot(first), rest))
                        if self.closure(first.sort).contains(&form.sort) =>
                    {
                        infix.push((form, *first, rest));
                    }
                    _ => prefix.push((form, pieces.as_slice())),
                }
            }
        }
        Productions { sorts, prefix, infix }
    }
}
