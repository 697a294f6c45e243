//! All that the judgments of one rule file are written with: forms, sorts and functions.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::form::{Editions, Form, FormKind};
use super::function::{Meaning, Predicate, Primitive};
use super::function_table::FunctionTable;
use super::literal;
use super::signature::Signature;
use super::sort::Sort;
use super::symbol::{Symbol, intern};
use super::template::{Piece, Slot};
use super::tree::Term;
use crate::runtime::FastMap;
use crate::source::lexer::Lexicon;

/// An edition of a language, whose tokens the phrases in a proof are made of.
#[derive(Clone, Copy)]
pub struct Edition {
    pub name: Symbol,
    pub lexicon: &'static Lexicon,
}

/// It is built up by its `with_` methods, and then only read.
#[derive(Default)]
pub struct Notation {
    /// Where two forms read the same text, the earlier one counts.
    forms: Vec<Form>,
    pub(super) functions: FastMap<Form, Meaning<Term>>,
    predicates: FastMap<Form, Predicate>,
    /// Each sort, with a sort whose terms belong to it too.
    inclusions: Vec<(Sort, Sort)>,
    /// The sorts of environments, each with the letter that names them and its first subscript.
    pub environments: Vec<(Sort, Symbol, usize)>,
    /// The sorts of phrases, each with the letter that names a long one.
    pub phrases: Vec<(Sort, Symbol)>,
    /// How a message asks for a term of each sort.
    descriptions: Vec<(Sort, Symbol)>,
    /// Functions without arguments, whose values are shown by their names.
    pub constants: Vec<Form>,
    /// The names of the language's editions.
    pub editions: Vec<Symbol>,
    /// Words that are never identifiers in a rule.
    pub keywords: Vec<Symbol>,
    /// A step in ASCII, for someone whose own cannot be read.
    pub example: String,
    /// Its judgments as a rule file declares them.
    pub judgments: Vec<String>,
    pub function_table: Option<FunctionTable>,
    /// If the forms of phrases are abstract: one constructor as a program writes it, for display.
    pub concrete_syntax: Option<fn(&Term) -> Option<Term>>,
    /// Its sorts and forms, if a rule file declares them.
    signature: Option<Signature>,
    /// The productions of each sort, by its key.
    grammar: OnceCell<FastMap<u64, Productions>>,
}

/// The ways to write a term of one sort.
pub struct Productions {
    pub sorts: Vec<Sort>,
    pub prefix: Vec<Production>,
    /// Those that begin with a term of their own sort, which fills the slot.
    pub infix: Vec<(Slot, Production)>,
}

pub struct Production {
    pub form: Form,
    pub pieces: &'static [Piece],
    pub editions: Editions,
}

impl Notation {
    pub fn new(editions: &[&str], keywords: &[&str], example: &str) -> Self {
        let interned = |words: &[&str]| words.iter().copied().map(intern).collect();
        Self {
            inclusions: vec![(Sort::INT, Sort::NUMERAL), (Sort::DOUBLE, Sort::DECIMAL)],
            descriptions: vec![(Sort::ID, "a name")],
            editions: interned(editions),
            keywords: interned(keywords),
            example: example.to_owned(),
            ..Self::default()
        }
    }

    pub fn with_forms(mut self, forms: impl IntoIterator<Item = Form>) -> Self {
        self.forms.extend(forms);
        self
    }

    /// Adds a function that is defined by any closure.
    pub fn with_function(mut self, form: Form, meaning: Meaning<Term>) -> Self {
        self.functions.insert(form, meaning);
        self.with_forms([form])
    }

    pub fn with_primitives(self, primitives: impl IntoIterator<Item = Primitive>) -> Self {
        primitives.into_iter().fold(self, |all, one| all.with_function(*one, one.meaning()))
    }

    pub fn with_constant(mut self, constant: Primitive) -> Self {
        self.constants.push(*constant);
        self.with_primitives([constant])
    }

    pub fn with_predicates(mut self, predicates: impl IntoIterator<Item = Predicate>) -> Self {
        for predicate in predicates {
            self.forms.push(predicate.form);
            self.predicates.insert(predicate.form, predicate);
        }
        self
    }

    /// Lets two terms of each of `sorts` be equated in a side condition.
    pub fn with_equations(self, sorts: &[&str]) -> Self {
        self.with_forms(sorts.iter().map(|sort| Form::equation(&format!("${sort} = ${sort}"))))
    }

    /// Makes each term of the `inner` sorts a term of `outer`.
    pub fn with_subsorts(mut self, outer: &str, inner: &[&str]) -> Self {
        self.inclusions.extend(inner.iter().map(|inner| (Sort::new(outer), Sort::new(inner))));
        self
    }

    /// Terms of `sort` are environments. They are named `letter`, with subscripts from `first`.
    pub fn with_environment(mut self, sort: &str, letter: &str, first: usize) -> Self {
        self.environments.push((Sort::new(sort), intern(letter), first));
        self
    }

    /// Terms of these sorts are phrases. A long one is named by the letter beside its sort.
    pub fn with_phrases(mut self, letters: &[(&str, &str)]) -> Self {
        self.phrases.extend(letters.iter().map(|(sort, letter)| (Sort::new(sort), intern(letter))));
        self
    }

    /// A message asks for a term of one of `sorts` by `description`, such as "an expression".
    pub fn with_description(mut self, sorts: &[&str], description: &str) -> Self {
        self.descriptions.extend(sorts.iter().map(|sort| (Sort::new(sort), intern(description))));
        self
    }

    pub fn with_function_table(self, function_table: FunctionTable) -> Self {
        Self { function_table: Some(function_table), ..self }
    }

    pub fn with_concrete_syntax(self, respell: fn(&Term) -> Option<Term>) -> Self {
        Self { concrete_syntax: Some(respell), ..self }
    }

    pub fn with_signature(self, signature: Signature) -> Self {
        let forms = signature.declarations.iter().map(|declaration| declaration.form).collect();
        Self { forms, signature: Some(signature), ..self }
    }

    pub fn signature(&self) -> Option<&Signature> {
        self.signature.as_ref()
    }

    pub fn all_forms(&self) -> impl Iterator<Item = Form> {
        self.forms.iter().copied()
    }

    /// What the side condition `condition` tests, if it is a test.
    pub fn predicate(&self, condition: &Term) -> Option<&Predicate> {
        self.predicates.get(&condition.form()?)
    }

    pub fn productions(&self, sort: Sort) -> Option<&Productions> {
        let grammar = self.grammar.get_or_init(|| {
            let named = self
                .all_forms()
                .flat_map(|form| form.slots().map(|slot| slot.sort).chain([form.sort]));
            let included = self.inclusions.iter().flat_map(|&(outer, inner)| [outer, inner]);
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
        let mut sorts = self.grammar.get()?.values().map(|productions| productions.sorts[0]);
        sorts.find(|sort| sort.name == name)
    }

    /// Whether `term` may stand where one of `sort` is asked for.
    pub fn admits(&self, sort: Sort, term: &Term) -> bool {
        match &self.signature {
            Some(signature) => signature.admits(sort, term),
            None => term.sort().is_none_or(|own| self.includes(sort, own)),
        }
    }

    pub fn includes(&self, outer: Sort, inner: Sort) -> bool {
        if let Some(signature) = &self.signature {
            return signature.includes(outer, inner);
        }
        inner == outer
            || self.productions(outer).is_some_and(|productions| productions.sorts.contains(&inner))
    }

    /// The letter and first subscript for `term`, if it is a whole environment in a place of `sort`.
    pub fn environment_letter(&self, term: &Term, sort: Sort) -> Option<(Symbol, usize)> {
        let own = term.form()?.sort;
        let is_one = |environment: &Sort| {
            self.includes(sort, *environment) && self.includes(*environment, own)
        };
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
    pub fn sorts_with_variables(&self) -> impl Iterator<Item = Sort> {
        let outer = self.inclusions.iter().map(|it| it.0).chain(self.phrases.iter().map(|it| it.0));
        outer.filter(|&outer| self.includes(outer, Sort::ID))
    }

    /// The words that have a meaning in the judgments of `edition`, and so cannot be given another.
    pub fn reserved_words(&self, edition: Edition) -> HashSet<Symbol> {
        let is_syntax = |form: &Form| {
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

    /// The text of a negative number in a slot of `sort`, if the usual one would be misread there.
    pub fn marked_negative(&self, term: &Term, sort: Sort) -> Option<String> {
        let value = term.as_value()?;
        let sorts = &self.signature.as_ref()?.sorts_with_negation;
        let is_misread = sorts.contains(&sort) || sort == Sort::ANY && !sorts.is_empty();
        Some(format!("~{}", is_misread.then(|| value.to_string())?.strip_prefix('-')?))
    }

    /// How a message asks for a term of `sort`.
    pub fn describe(&self, sort: Sort) -> String {
        let mut constructors = self
            .all_forms()
            .filter(|form| form.sort == sort && matches!(form.kind, FormKind::Constructor));
        let described = self.descriptions.iter().find(|(own, _)| *own == sort);
        match (described, constructors.next(), constructors.next()) {
            (Some(&(_, description)), ..) if self.signature.is_some() => description.into(),
            _ if self.takes_environment(sort) => "an environment".into(),
            (Some(&(_, description)), ..) => description.into(),
            (_, Some(only), None) if only.width() > 1 => format!("`{}`", only.outline()),
            _ => format!("a term of sort {}", sort.name),
        }
    }

    /// `sort`, and each sort whose terms belong to it.
    fn closure(&self, sort: Sort) -> Vec<Sort> {
        let direct = self.inclusions.iter().filter(|(outer, _)| *outer == sort);
        std::iter::once(sort).chain(direct.flat_map(|&(_, inner)| self.closure(inner))).collect()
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
