//! A grammar with the term that each production builds, while forms are being added to it.

use std::rc::Rc;

use super::generated::{GrammarSymbol, RightSide};
use crate::grammar::{ParsedGrammar, ParsedProduction, ParsedSymbol};
use crate::source::{Name, Span};
use crate::term::Term;

pub struct Productions {
    pub ast: ParsedGrammar,
    pub actions: Vec<Term>,
    /// The place that an added production is said to have.
    pub span: Span,
}

impl Productions {
    pub fn name(&self, text: Rc<str>) -> Name {
        Name { text, span: self.span }
    }

    pub fn add(&mut self, left: Rc<str>, RightSide { symbols, action }: RightSide) {
        let symbol = |symbol| match symbol {
            GrammarSymbol::Literal(text) => {
                ParsedSymbol { name: self.name(text.into()), is_literal: true }
            }
            GrammarSymbol::Named(text) => ParsedSymbol { name: self.name(text), is_literal: false },
        };
        let (left, right) = (self.name(left), symbols.into_iter().map(symbol).collect());
        self.ast.productions.push(ParsedProduction::new(left, right, self.span));
        self.actions.push(action);
    }

    /// How many productions `name` has.
    pub fn count(&self, name: &str) -> usize {
        self.ast.productions.iter().filter(|it| *it.left.text == *name).count()
    }

    /// The nonterminals whose terms `left` passes on, in its productions of `length` symbols.
    pub fn passed_on(&self, left: &str, length: usize) -> impl Iterator<Item = Rc<str>> {
        let all = self.ast.productions.iter().zip(&self.actions);
        let own = all.filter(move |(it, _)| *it.left.text == *left && it.right.len() == length);
        let names = own
            .filter_map(|(it, action)| Some(it.right[action.as_meta()?.family].name.text.clone()));
        names.filter(|name| self.count(name) > 0)
    }

    /// `wanted`, with a number after it if a nonterminal has that name.
    pub fn new_name(&self, wanted: &str) -> Rc<str> {
        let mut names =
            [wanted.to_owned()].into_iter().chain((2..).map(|n| format!("{wanted}_{n}")));
        names.find(|name| self.count(name) == 0).unwrap_or_default().into()
    }

    /// Puts `new` in the place of `old` in the productions of `left`.
    pub fn replace_symbol(&mut self, left: &str, old: &str, new: &Rc<str>) {
        let own = self.ast.productions.iter_mut().filter(|it| *it.left.text == *left);
        let symbols = own.flat_map(|production| &mut production.right);
        symbols
            .filter(|it| !it.is_literal && *it.name.text == *old)
            .for_each(|it| it.name.text = new.clone());
    }

    pub fn rename_left_side(&mut self, old: &str, new: &Rc<str>) {
        let own = self.ast.productions.iter_mut().filter(|it| *it.left.text == *old);
        own.for_each(|production| production.left.text = new.clone());
    }
}
