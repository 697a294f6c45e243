//! The notation in which one part of a file writes its rules and its derivations.

use std::cell::OnceCell;
use std::rc::{Rc, Weak};

use super::constructors::Constructors;
use super::functions::WrittenFunctions;
use super::judgments::{SortRoles, WrittenJudgment};
use super::layout::Scope;
use super::standard::{self, StandardOperations};
use super::syntax::Syntax;
use crate::book::{Equations, Kind, equations};
use crate::term::{Form, FormKind, IdentifierLength, Notation, Signature, Sort, Symbol};

/// The equations are written in the notation that they give a meaning to, so they come later.
pub type LaterEquations = Rc<OnceCell<(Weak<Notation>, Rc<Equations>)>>;

/// All that a file says before its rules are read.
pub struct Declarations {
    pub syntax: Syntax,
    pub constructors: Constructors,
    pub judgments: Vec<WrittenJudgment>,
    pub functions: WrittenFunctions,
    pub program: Option<Sort>,
    pub identifier_length: IdentifierLength,
    pub keywords: Vec<Symbol>,
}

impl Declarations {
    pub fn notation(&self, kind: Kind, equations: &LaterEquations) -> Notation {
        let (scope, signature) = (Scope::Part(kind), self.signature(kind));
        let judgments = self.judgments.iter().filter(|judgment| scope.sees(judgment.part));
        let judgments = Vec::from_iter(judgments.map(|judgment| judgment.text.clone()));
        let example = format!("{}  by RULE", judgments.first().map_or("JUDGMENT", String::as_str));
        let mut notation = Notation::new(&[], &[], &example);
        notation.judgments = judgments;
        let is_own = |form: &Form| form.kind == FormKind::Function && form.operation.is_none();
        for form in signature.declarations.iter().map(|it| it.form).filter(is_own) {
            let later = equations.clone();
            let meaning = move |arguments: &[_], ints| {
                let (notation, all) = later.get()?;
                equations::apply(all.get(&form)?, arguments, &*notation.upgrade()?, ints)
            };
            notation = notation.with_function(form, Rc::new(meaning));
        }
        let metavariables = self.syntax.metavariables(scope);
        let letter = |sort: Sort, otherwise| {
            let is_same = |own| signature.includes(sort, own) && signature.includes(own, sort);
            let exact = metavariables.iter().find(|(_, own)| *own == sort);
            exact
                .or_else(|| metavariables.iter().find(|it| is_same(it.1)))
                .map_or(otherwise, |it| it.0)
        };
        for map in self.syntax.maps(scope) {
            let description = format!("a map {}", map.sort.name);
            notation = notation
                .with_environment(map.sort.name, letter(map.sort, "M"), 0)
                .with_description(&[map.sort.name], &description);
        }
        for sort in self.syntax.sorts(scope) {
            notation = notation
                .with_phrases(&[(sort.name, letter(sort, "X"))])
                .with_description(&[sort.name], &format!("a term of sort {}", sort.name));
        }
        let numbers = [Sort::INT, Sort::DOUBLE].map(|sort| standard::operands(sort).name);
        notation
            .with_description(&numbers, "a number")
            .with_description(&[Sort::JUDGMENT.name], "a judgment")
            .with_description(&[Sort::CONDITION.name], "a side condition")
            .with_description(&[Sort::ANY.name], "a term")
            .with_signature(signature)
    }

    fn signature(&self, kind: Kind) -> Signature {
        let (syntax, scope) = (&self.syntax, Scope::Part(kind));
        let (sorts, maps) = (syntax.sorts(scope), syntax.maps(scope));
        let mut subsorts = self.constructors.subsorts(syntax, scope);
        let mut declarations =
            Vec::from_iter(self.constructors.declarations(syntax, scope).map(|it| it.1));
        let roles = SortRoles {
            subsorts: &subsorts,
            program: self.program,
            phrases: &syntax.sorts(Scope::Programs),
            maps: &Vec::from_iter(maps.iter().map(|map| map.sort)),
        };
        let judgments = self.judgments.iter().filter(|judgment| scope.sees(judgment.part));
        declarations.extend(judgments.map(|judgment| judgment.declaration(&roles)));
        let functions =
            self.functions.signatures.iter().filter(|function| scope.sees(function.part));
        declarations.extend(functions.map(|function| function.declaration(&subsorts)));

        let mut standard = StandardOperations {
            declarations: &mut declarations,
            subsorts: &mut subsorts,
            sorts: &sorts,
            maps: &maps,
        };
        let sorts_with_negation = standard.sorts_with_negation();
        standard.add_all();
        let mut signature = Signature::new(declarations, subsorts, self.identifier_length.clone());
        signature.keywords = self.keywords.iter().copied().collect();
        signature.sorts_with_negation = sorts_with_negation;
        signature
    }
}
