//! All that the judgments of one part of a language are written with: its signature, its functions,
//! and the names by which long terms are shown.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::rc::Rc;

use super::declaration::Declaration;
use super::form::{Form, FormKind};
use super::literal;
use super::signature::Signature;
use super::sort::Sort;
use super::symbol::Symbol;
use super::template::Piece;
use super::tree::Term;
use crate::runtime::{FastMap, Ints};

/// The meaning of the forms that a rule file defines by equations.
pub trait Functions {
    /// The value of a function, or `true` for a side condition that holds.
    fn apply(
        &self,
        form: Form,
        arguments: &[Term],
        notation: &Notation,
        ints: Ints,
    ) -> Option<Term>;

    /// The last arguments of a side condition, as a run picks them for the first ones.
    fn give(
        &self,
        form: Form,
        givens: &[Term],
        notation: &Notation,
        ints: Ints,
    ) -> Option<Vec<Term>>;
}

/// A rewriting of terms that a rule file gives. It has no result where no pattern matches.
pub type Rewrite = Box<dyn Fn(&Term, &Notation) -> Option<Term>>;

/// The term that an informal form stands for, given its arguments.
pub(super) type Meaning = Box<dyn Fn(&[Term], &Notation) -> Term>;

/// A notation with its informal spellings, which `informal.rs` derives.
pub struct Informal {
    pub signature: Signature,
    pub(super) meanings: FastMap<Form, Meaning>,
}

/// What a rule file says about the table that is fixed for a whole derivation.
pub struct TableDefinition {
    /// The metavariable that stands for it in the rules.
    pub name: Symbol,
    /// The sort of a line of a derivation's `functions` section.
    pub line: Sort,
    /// The form of the table, which is a map.
    pub form: Form,
    pub of_program: Rewrite,
    /// From a line to the table that has only its entry, and back.
    pub of_line: Rewrite,
    pub to_line: Rewrite,
    /// From the judgment at a root to the entry that the derivation may use for its own subject.
    pub of_root: Rewrite,
    /// The keys that have a meaning already.
    pub reserved: Vec<Term>,
}

/// What is written in the notation itself comes later, and so is in a cell.
pub struct Notation {
    pub signature: Signature,
    pub functions: OnceCell<Rc<dyn Functions>>,
    pub table: OnceCell<TableDefinition>,
    /// If the forms of phrases are abstract: one constructor as a program writes it, for display.
    pub concrete_syntax: OnceCell<Rewrite>,
    /// Each form of that concrete syntax, with the way back from it.
    pub concrete_forms: OnceCell<Vec<(Declaration, Rewrite)>>,
    pub(super) informal: OnceCell<Informal>,
    pub names: SortNames,
    /// The names of the language's editions, its own first.
    pub editions: Vec<Symbol>,
    /// A step in ASCII, for someone whose own cannot be read.
    pub example: String,
    /// Its judgments as the rule file declares them.
    pub judgments: Vec<String>,
}

/// What derivations and messages call the terms of each sort.
#[derive(Default)]
pub struct SortNames {
    /// The sorts of environments, each with the letter that names them and its first subscript.
    pub environments: Vec<(Sort, Symbol, usize)>,
    /// The sorts of phrases, each with the letter that names a long one.
    pub phrases: Vec<(Sort, Symbol)>,
    /// How a message asks for a term of each sort.
    pub descriptions: Vec<(Sort, Symbol)>,
}

impl Notation {
    pub fn new(signature: Signature, names: SortNames) -> Self {
        let (functions, table, concrete_syntax, concrete_forms, informal) = Default::default();
        let (editions, example, judgments) = Default::default();
        Self {
            signature,
            functions,
            table,
            concrete_syntax,
            concrete_forms,
            informal,
            names,
            editions,
            example,
            judgments,
        }
    }

    pub fn all_forms(&self) -> impl Iterator<Item = Form> {
        self.signature.declarations.iter().map(|declaration| declaration.form)
    }

    /// The side condition `left = right`.
    pub fn equation(&self, left: Term, right: Term) -> Term {
        let form = self.all_forms().find(|form| form.kind == FormKind::Equation);
        form.map_or_else(Term::hole, |form| form.apply([left, right]))
    }

    /// The environments that the rules have a word for, such as `predefined`.
    pub fn constants(&self) -> impl Iterator<Item = Form> {
        self.all_forms().filter(|form| {
            form.is_function() && form.word().is_some() && self.takes_environment(form.sort)
        })
    }

    pub fn sort_named(&self, name: &str) -> Option<Sort> {
        let slots = self.all_forms().flat_map(Form::slots).map(|slot| slot.sort);
        let own = self.signature.declarations.iter().map(|declaration| declaration.sort);
        let mut sorts = own.chain(slots).chain(self.signature.subsorts.all());
        sorts.find(|sort| sort.name == name)
    }

    /// Whether `term` may stand where one of `sort` is asked for.
    pub fn admits(&self, sort: Sort, term: &Term) -> bool {
        self.signature.admits(sort, term)
    }

    pub fn includes(&self, outer: Sort, inner: Sort) -> bool {
        self.signature.includes(outer, inner)
    }

    /// The letter and first subscript for `term`, if it is a whole environment in a place of `sort`.
    pub fn environment_letter(&self, term: &Term, sort: Sort) -> Option<(Symbol, usize)> {
        let own = term.form()?.sort;
        let mut environments = self.names.environments.iter();
        let found = environments.find(|it| self.includes(sort, it.0) && self.includes(it.0, own));
        found.map(|&(_, letter, first)| (letter, first))
    }

    pub fn takes_environment(&self, sort: Sort) -> bool {
        self.names.environments.iter().any(|(environment, ..)| self.includes(sort, *environment))
    }

    /// The letter that names `term` if it is a long phrase.
    pub fn phrase_letter(&self, term: &Term) -> Option<Symbol> {
        let others = term.form().into_iter().flat_map(|form| self.signature.sorts_of(form));
        let mut sorts = term.sort().into_iter().chain(others);
        sorts.find_map(|sort| Some(self.names.phrases.iter().find(|it| it.0 == sort)?.1))
    }

    /// `term` with its outermost constructor as a program writes it, if that differs.
    pub fn concrete(&self, term: &Term) -> Option<Term> {
        self.concrete_syntax.get()?(term, self)
    }

    /// Whether a term of `sort` is an identifier, or a pair such as `x : int` that begins with one.
    pub fn begins_with_id(&self, sort: Sort) -> bool {
        let pair = self.signature.constructors(sort).next();
        let first = pair.and_then(|pair| pair.pieces[0].slot()).map(|slot| slot.sort);
        let has_names = |sort| self.includes(sort, Sort::ID);
        sort == Sort::ID || !has_names(sort) && first.is_some_and(has_names)
    }

    /// The sorts, other than `Id`, of which an identifier is a term.
    pub fn sorts_with_variables(&self) -> impl Iterator<Item = Sort> {
        let sorts = self.signature.subsorts.all();
        sorts.filter(|&sort| sort != Sort::ID && self.includes(sort, Sort::ID))
    }

    /// The words that have a meaning in the judgments, and so cannot be given another.
    pub fn reserved_words(&self) -> HashSet<Symbol> {
        let is_syntax = |form: &Form| {
            matches!(form.kind, FormKind::Constructor | FormKind::Judgment { .. })
                || form.word().is_some()
        };
        let pieces = self.all_forms().filter(is_syntax).flat_map(Form::pieces);
        let tokens = pieces.flat_map(|piece| match piece {
            Piece::Literal(literal) => literal.tokens.concat(),
            Piece::Slot(_) => Vec::new(),
        });
        tokens.chain(self.signature.keywords.iter().copied()).chain(literal::WORDS).collect()
    }

    /// The text of a negative number in a slot of `sort`, if the usual one would be misread there.
    pub fn marked_negative(&self, term: &Term, sort: Sort) -> Option<String> {
        let value = term.as_value()?;
        let mut sorts = self.signature.sorts_with_negation.iter();
        let is_misread =
            sorts.any(|&own| (own == sort || sort == Sort::ANY) && self.admits(own, term));
        Some(format!("~{}", is_misread.then(|| value.to_string())?.strip_prefix('-')?))
    }

    /// How a message asks for a term of `sort`.
    pub fn describe(&self, sort: Sort) -> String {
        let mut forms = self.signature.constructors(sort).map(|declaration| declaration.form);
        let described = self.names.descriptions.iter().find(|(own, _)| *own == sort);
        let only = forms.next().filter(|&first| forms.all(|other| other == first));
        match (described, only) {
            (Some(&(_, description)), ..) => description.into(),
            _ if sort == Sort::ID => "a name".into(),
            _ if self.takes_environment(sort) => "an environment".into(),
            (_, Some(only)) if only.width() > 1 => format!("`{}`", only.outline()),
            _ => format!("a term of sort {}", sort.name),
        }
    }
}
