//! A grammar with its names resolved.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use super::expression::Exp;
use super::parsing::pattern::Pattern;
use crate::source::lexer::enquote;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Severity, Source, Span};

/// An index into [`Grammar::symbols`]: the terminals, then `$`, then the nonterminals.
pub type Symbol = usize;

#[derive(Clone)]
pub struct Grammar {
    pub source: Rc<Source>,
    pub symbols: Vec<Definition>,
    /// `$`
    pub end: Symbol,
    pub start: Symbol,
    pub productions: Vec<Production>,
    /// In the order of their declarations, which breaks ties.
    pub tokens: Vec<(Symbol, Pattern)>,
    /// If there is none, white space is skipped.
    pub skips: Vec<Pattern>,
    /// Whether literals match in any letter case.
    pub is_caseless: bool,
    pub enums: Vec<Rc<str>>,
    pub terms: Vec<Rc<str>>,
    pub constants: Vec<Function>,
    pub functions: Vec<Function>,
    /// Each breach of the first three conditions of well-definedness.
    pub faults: Vec<Diagnostic>,
}

#[derive(Clone)]
pub struct Definition {
    /// For a literal, its text.
    pub name: Rc<str>,
    pub is_literal: bool,
    pub attributes: Vec<Attribute>,
    /// The productions that have it on the left.
    pub alternatives: Vec<usize>,
}

#[derive(Clone)]
pub struct Attribute {
    pub name: Rc<str>,
    pub is_inherited: bool,
}

/// A constant is one without parameters.
#[derive(Clone)]
pub struct Function {
    pub name: Rc<str>,
    pub parameters: Vec<Rc<str>>,
    pub body: Exp,
}

/// `X₀ → X₁ … Xₙ`
#[derive(Clone)]
pub struct Production {
    pub left: Symbol,
    pub right: Vec<Symbol>,
    /// What its rules call `X₀` to `Xₙ`.
    pub names: Vec<Rc<str>>,
    pub statements: Vec<Statement>,
    pub span: Span,
}

/// `Xᵢ.a`
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Occurrence {
    pub i: usize,
    pub a: usize,
}

#[derive(Clone)]
pub struct Statement {
    pub effect: Effect,
    /// A rule's expression, a condition and its message, or what is printed.
    pub arguments: Vec<Exp>,
    pub reads: Vec<Occurrence>,
    /// How many symbols of the right side stand before it.
    pub position: usize,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Define(Occurrence),
    Require(Condition),
    Print,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Check,
    Subset,
    Limit,
    When,
}

/// Something in a grammar that stands in the way of what was asked.
pub fn obstacle(code: &'static str, message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(Severity::Grammar, code, message).at(span, "")
}

impl Definition {
    pub fn new(name: Rc<str>, attributes: Vec<Attribute>) -> Self {
        Self { name, is_literal: false, attributes, alternatives: Vec::new() }
    }

    pub fn inherited(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.attributes.len()).filter(|&a| self.attributes[a].is_inherited)
    }

    pub fn synthesized(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.attributes.len()).filter(|&a| !self.attributes[a].is_inherited)
    }

    pub fn attribute(&self, name: &str) -> Option<usize> {
        self.attributes.iter().position(|attribute| &*attribute.name == name)
    }
}

impl Production {
    /// `Xᵢ`
    pub fn symbol(&self, i: usize) -> Symbol {
        if i == 0 { self.left } else { self.right[i - 1] }
    }

    pub fn rule(&self, target: Occurrence) -> Option<&Statement> {
        self.statements.iter().find(|statement| statement.effect == Effect::Define(target))
    }

    /// How many symbols a parser has read when it runs `statement`.
    pub fn position_of(&self, statement: &Statement) -> usize {
        match statement.effect {
            Effect::Print => statement.position,
            Effect::Define(target) if target.i > 0 => target.i - 1,
            _ => self.right.len(),
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = (Occurrence, &Statement)> {
        self.statements.iter().filter_map(|statement| Some((statement.target()?, statement)))
    }
}

impl Statement {
    pub fn new(effect: Effect, arguments: Vec<Exp>, position: usize, span: Span) -> Self {
        let mut reads = Vec::new();
        arguments.iter().for_each(|e| e.kind.gather_reads(&mut reads));
        let mut seen = HashSet::new();
        reads.retain(|&read| seen.insert(read));
        Self { effect, arguments, reads, position, span }
    }

    /// `target = source`
    pub fn copy(target: Occurrence, source: Occurrence, span: Span) -> Self {
        Self::new(Effect::Define(target), vec![Exp::reading(source, span)], 0, span)
    }

    pub fn target(&self) -> Option<Occurrence> {
        if let Effect::Define(target) = self.effect { Some(target) } else { None }
    }

    /// The source of a rule that only copies.
    pub fn copied(&self) -> Option<Occurrence> {
        self.target().and(self.arguments.first()?.kind.as_attribute())
    }

    /// The same statement about other occurrences.
    pub fn renamed(&self, position: usize, rename: &impl Fn(Occurrence) -> Occurrence) -> Self {
        let effect = self.target().map_or(self.effect, |target| Effect::Define(rename(target)));
        let arguments = self.arguments.iter().map(|e| e.renamed(rename)).collect();
        Self::new(effect, arguments, position, self.span)
    }
}

impl Grammar {
    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol <= self.end
    }

    pub fn nonterminals(&self) -> Range<Symbol> {
        self.end + 1..self.symbols.len()
    }

    pub fn alternatives(&self, symbol: Symbol) -> impl Iterator<Item = (usize, &Production)> {
        self.symbols[symbol].alternatives.iter().map(|&p| (p, &self.productions[p]))
    }

    /// As textbooks write it, without quotes, unless it could then be taken for another symbol.
    pub fn name(&self, symbol: Symbol) -> String {
        let Definition { name, is_literal, .. } = &self.symbols[symbol];
        let is_odd = |c: char| c.is_whitespace() || c.is_control();
        let is_clear = !name.contains(is_odd)
            && !matches!(&**name, "$" | "ε" | "•")
            && !name.starts_with(|c: char| c.is_uppercase() && !self.is_caseless);
        if *is_literal && !is_clear { enquote(name) } else { name.to_string() }
    }

    /// As a grammar file writes it.
    pub fn quoted(&self, symbol: Symbol) -> String {
        let Definition { name, is_literal, .. } = &self.symbols[symbol];
        if *is_literal { enquote(name) } else { name.to_string() }
    }

    pub fn attribute(&self, production: &Production, at: Occurrence) -> &Attribute {
        &self.symbols[production.symbol(at.i)].attributes[at.a]
    }

    /// `E1.val`
    pub fn label(&self, production: &Production, at: Occurrence) -> String {
        format!("{}.{}", production.names[at.i], self.attribute(production, at).name)
    }

    /// A production, for a message.
    pub fn cited(&self, production: &Production) -> String {
        let right = production.names[1..].join(" ");
        let right = if right.is_empty() { "ε" } else { &right };
        format!("`{}`", clip(&format!("{} → {right}", production.names[0]), 80))
    }

    /// The occurrences that a production must define: synthesized on the left, inherited on the right.
    pub fn defining(&self, production: &Production) -> Vec<Occurrence> {
        let inherited = (1..).zip(&production.right).flat_map(|(i, &symbol)| {
            self.symbols[symbol].inherited().map(move |a| Occurrence { i, a })
        });
        let synthesized = self.symbols[production.left].synthesized();
        inherited.chain(synthesized.map(|a| Occurrence { i: 0, a })).collect()
    }

    /// Adds a nonterminal with the first of `names` that nothing else has.
    pub fn add_nonterminal(
        &mut self,
        mut names: impl Iterator<Item = String>,
        attributes: Vec<Attribute>,
    ) -> Symbol {
        let others = self.constants.iter().map(|constant| &constant.name);
        let taken: HashSet<&str> = (self.symbols.iter().map(|symbol| &symbol.name))
            .chain(others.chain(&self.enums))
            .map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()))
            .collect();
        let name = names.find(|name| !taken.contains(name.as_str())).unwrap_or_default();
        self.symbols.push(Definition::new(name.into(), attributes));
        self.symbols.len() - 1
    }

    pub fn set_productions(&mut self, productions: Vec<Production>) {
        self.symbols.iter_mut().for_each(|symbol| symbol.alternatives.clear());
        for (p, production) in productions.iter().enumerate() {
            self.symbols[production.left].alternatives.push(p);
        }
        self.productions = productions;
    }

    /// A production whose repeated symbols are numbered, so that its text reads back.
    pub fn production(
        &self,
        left: Symbol,
        right: Vec<Symbol>,
        statements: Vec<Statement>,
        span: Span,
    ) -> Production {
        let (mut total, mut seen) = (HashMap::new(), HashMap::new());
        right.iter().chain([&left]).for_each(|&symbol| *total.entry(symbol).or_insert(0) += 1);
        let mut names = vec![self.symbols[left].name.clone()];
        for &symbol in &right {
            let name = self.quoted(symbol);
            if total[&symbol] == 1 || self.symbols[symbol].attributes.is_empty() {
                names.push(name.into());
                continue;
            }
            let number = *seen.entry(symbol).and_modify(|number| *number += 1).or_insert(1);
            let is_stem = |other: &Definition| {
                other
                    .name
                    .strip_prefix(&name)
                    .is_some_and(|rest| rest.starts_with(char::is_numeric))
            };
            let is_unclear = name.ends_with(char::is_numeric) || self.symbols.iter().any(is_stem);
            names.push(format!("{name}{}{number}", if is_unclear { "_" } else { "" }).into());
        }
        Production { left, right, names, statements, span }
    }

    /// The context-free grammar alone.
    pub fn without_attributes(mut self) -> Self {
        self.faults.clear();
        self.symbols.iter_mut().for_each(|symbol| symbol.attributes.clear());
        self.productions.iter_mut().for_each(|production| production.statements.clear());
        self
    }
}
