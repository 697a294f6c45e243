//! A grammar with its names resolved.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

use super::expression::Expr;
use super::occurrence::AttributeOccurrence;
use super::origin::Origin;
use super::parsing::pattern::TokenPattern;
use super::precedence::Precedences;
use crate::source::lexer::to_string_literal;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Source, Span};

/// An index into [`Grammar::symbols`]: the terminals, then `$`, then the nonterminals.
pub type SymbolId = usize;

/// An attribute grammar. A context-free grammar is one without attributes.
#[derive(Clone)]
pub struct Grammar {
    pub source: Rc<Source>,
    pub origin: Origin,
    pub symbols: Vec<SymbolInfo>,
    /// The end marker `$`, which is the last terminal.
    pub end: SymbolId,
    pub start: SymbolId,
    pub productions: Vec<Production>,
    /// In the order of their declarations, which breaks ties.
    pub tokens: Vec<(SymbolId, TokenPattern)>,
    /// If there is none, white space is skipped.
    pub skips: Vec<TokenPattern>,
    /// Whether literals match in any letter case.
    pub is_caseless: bool,
    pub precedences: Precedences,
    pub enums: Vec<Rc<str>>,
    pub terms: Vec<Rc<str>>,
    pub constants: Vec<Function>,
    pub functions: Vec<Function>,
    /// The rules that are missing, doubled or misplaced, and the attributes that are misdeclared.
    /// Circularity is tested separately.
    pub faults: Vec<Diagnostic>,
    /// What its text says that was ignored, or that may not be meant.
    pub warnings: Vec<Diagnostic>,
}

/// The entry of a terminal or a nonterminal in the symbol table.
#[derive(Clone)]
pub struct SymbolInfo {
    /// For a literal, its text.
    pub name: Rc<str>,
    pub is_literal: bool,
    /// Whether it is a literal whose text is also the name of a token or a nonterminal.
    pub has_namesake: bool,
    pub attributes: Vec<Attribute>,
    /// The productions that have it on the left.
    pub alternatives: Vec<usize>,
}

#[derive(Clone)]
pub struct Attribute {
    pub name: Rc<str>,
    pub is_inherited: bool,
}

/// A function or a constant that a grammar defines. A constant has no parameters.
#[derive(Clone)]
pub struct Function {
    pub name: Rc<str>,
    pub parameters: Vec<Rc<str>>,
    pub body: Expr,
}

/// `X₀ → X₁ … Xₙ`
#[derive(Clone)]
pub struct Production {
    pub left: SymbolId,
    pub right: Vec<SymbolId>,
    /// What its rules call `X₀` to `Xₙ`.
    pub names: Vec<Rc<str>>,
    pub statements: Vec<Statement>,
    /// What stands after its `%prec`. Without that, it has the precedence of its last terminal.
    pub precedence: Option<Rc<str>>,
    pub span: Span,
}

/// A semantic rule, a condition or a `print` in a production.
#[derive(Clone)]
pub struct Statement {
    pub kind: StatementKind,
    /// A rule's expression, a condition and its message, or what is printed.
    pub arguments: Vec<Expr>,
    pub reads: Vec<AttributeOccurrence>,
    /// How many symbols of the right side stand before it.
    pub position: usize,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StatementKind {
    Define(AttributeOccurrence),
    Require(ConditionKind),
    Print,
}

/// The keyword of a condition. `when` chooses among parses, and the others report an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConditionKind {
    Check,
    Subset,
    Limit,
    When,
}

impl SymbolInfo {
    pub fn new(name: Rc<str>, attributes: Vec<Attribute>) -> Self {
        Self { name, is_literal: false, has_namesake: false, attributes, alternatives: Vec::new() }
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
    pub fn symbol(&self, i: usize) -> SymbolId {
        if i == 0 { self.left } else { self.right[i - 1] }
    }

    pub fn rule(&self, target: AttributeOccurrence) -> Option<&Statement> {
        self.statements.iter().find(|statement| statement.kind == StatementKind::Define(target))
    }

    /// How many symbols a parser has read when it runs `statement`.
    pub fn position_of(&self, statement: &Statement) -> usize {
        match statement.kind {
            StatementKind::Print => statement.position,
            StatementKind::Define(target) if target.i > 0 => target.i - 1,
            _ => self.right.len(),
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = (AttributeOccurrence, &Statement)> {
        self.statements.iter().filter_map(|statement| Some((statement.target()?, statement)))
    }
}

impl Statement {
    pub fn new(kind: StatementKind, arguments: Vec<Expr>, position: usize, span: Span) -> Self {
        let mut reads = Vec::new();
        arguments.iter().for_each(|e| e.kind.collect_reads(&mut reads));
        let mut seen = HashSet::new();
        reads.retain(|&read| seen.insert(read));
        Self { kind, arguments, reads, position, span }
    }

    /// `target = source`
    pub fn copy(target: AttributeOccurrence, source: AttributeOccurrence, span: Span) -> Self {
        Self::new(StatementKind::Define(target), vec![Expr::attribute_ref(source, span)], 0, span)
    }

    pub fn target(&self) -> Option<AttributeOccurrence> {
        if let StatementKind::Define(target) = self.kind { Some(target) } else { None }
    }

    /// The source of a rule that only copies.
    pub fn copy_source(&self) -> Option<AttributeOccurrence> {
        self.target().and(self.arguments.first()?.kind.as_attribute())
    }

    /// The same statement about other occurrences.
    pub fn map_occurrences(
        &self,
        position: usize,
        rename: &impl Fn(AttributeOccurrence) -> AttributeOccurrence,
    ) -> Self {
        let kind = self.target().map_or(self.kind, |target| StatementKind::Define(rename(target)));
        let arguments = self.arguments.iter().map(|e| e.map_occurrences(rename)).collect();
        Self::new(kind, arguments, position, self.span)
    }
}

impl Grammar {
    pub fn is_terminal(&self, symbol: SymbolId) -> bool {
        symbol <= self.end
    }

    pub fn nonterminals(&self) -> Range<SymbolId> {
        self.end + 1..self.symbols.len()
    }

    pub fn alternatives(&self, symbol: SymbolId) -> impl Iterator<Item = (usize, &Production)> {
        self.symbols[symbol].alternatives.iter().map(|&p| (p, &self.productions[p]))
    }

    /// The name of a symbol as textbooks write it. A literal is quoted only if it could be mistaken
    /// for another symbol.
    pub fn name(&self, symbol: SymbolId) -> String {
        let SymbolInfo { name, is_literal, has_namesake, .. } = &self.symbols[symbol];
        let is_odd = |c: char| c.is_whitespace() || c.is_control();
        let is_clear = !has_namesake
            && !name.contains(is_odd)
            && !name.starts_with('"')
            && !matches!(&**name, "$" | "ε" | "•")
            && !name.starts_with(|c: char| c.is_uppercase() && !self.is_caseless);
        if *is_literal && !is_clear { to_string_literal(name) } else { name.to_string() }
    }

    /// As a grammar file writes it.
    pub fn quoted(&self, symbol: SymbolId) -> String {
        let SymbolInfo { name, is_literal, .. } = &self.symbols[symbol];
        if *is_literal { to_string_literal(name) } else { name.to_string() }
    }

    pub fn attribute(&self, production: &Production, at: AttributeOccurrence) -> &Attribute {
        &self.symbols[production.symbol(at.i)].attributes[at.a]
    }

    /// `E1.val`
    pub fn label(&self, production: &Production, at: AttributeOccurrence) -> String {
        format!("{}.{}", production.names[at.i], self.attribute(production, at).name)
    }

    /// A production, for a message.
    pub fn cite(&self, production: &Production) -> String {
        let right = production.names[1..].join(" ");
        let right = if right.is_empty() { "ε" } else { &right };
        format!("`{}`", clip(&format!("{} → {right}", production.names[0]), 80))
    }

    /// The occurrences that a production must define: synthesized on the left, inherited on the right.
    pub fn defining_occurrences(&self, production: &Production) -> Vec<AttributeOccurrence> {
        let inherited = (1..).zip(&production.right).flat_map(|(i, &symbol)| {
            self.symbols[symbol].inherited().map(move |a| AttributeOccurrence { i, a })
        });
        let synthesized = self.symbols[production.left].synthesized();
        inherited.chain(synthesized.map(|a| AttributeOccurrence { i: 0, a })).collect()
    }

    /// Adds a nonterminal with the first of `names` that nothing else has.
    pub fn add_nonterminal(
        &mut self,
        mut names: impl Iterator<Item = String>,
        attributes: Vec<Attribute>,
    ) -> SymbolId {
        let others = self.constants.iter().map(|constant| &constant.name);
        let taken: HashSet<&str> = (self.symbols.iter().map(|symbol| &symbol.name))
            .chain(others.chain(&self.enums))
            .map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()))
            .collect();
        let name = names.find(|name| !taken.contains(name.as_str())).unwrap_or_default();
        self.symbols.push(SymbolInfo::new(name.into(), attributes));
        self.symbols.len() - 1
    }

    pub fn set_productions(&mut self, productions: Vec<Production>) {
        self.symbols.iter_mut().for_each(|symbol| symbol.alternatives.clear());
        for (p, production) in productions.iter().enumerate() {
            self.symbols[production.left].alternatives.push(p);
        }
        self.productions = productions;
    }

    /// Builds a production, and numbers its repeated symbols so that rules can tell them apart.
    pub fn production(
        &self,
        left: SymbolId,
        right: Vec<SymbolId>,
        statements: Vec<Statement>,
        span: Span,
    ) -> Production {
        let mut total = HashMap::new();
        let mut seen = HashMap::new();
        right.iter().chain([&left]).for_each(|&symbol| *total.entry(symbol).or_insert(0) += 1);
        let mut names = vec![self.symbols[left].name.clone()];
        for &symbol in &right {
            let name = self.quoted(symbol);
            if total[&symbol] == 1 || self.symbols[symbol].attributes.is_empty() {
                names.push(name.into());
                continue;
            }
            let number = *seen.entry(symbol).and_modify(|number| *number += 1).or_insert(1);
            let is_stem = |other: &SymbolInfo| {
                other
                    .name
                    .strip_prefix(&name)
                    .is_some_and(|rest| rest.starts_with(char::is_numeric))
            };
            let is_unclear = name.ends_with(char::is_numeric) || self.symbols.iter().any(is_stem);
            names.push(format!("{name}{}{number}", if is_unclear { "_" } else { "" }).into());
        }
        Production { left, right, names, statements, precedence: None, span }
    }

    /// Whether `eval` reads an input as an LALR(1) parser does, and not by all its trees.
    pub fn is_for_lr_parser(&self) -> bool {
        self.origin.format.is_for_lr_parser() || !self.precedences.levels.is_empty()
    }

    /// The context-free grammar alone.
    pub fn without_attributes(mut self) -> Self {
        self.faults.clear();
        self.symbols.iter_mut().for_each(|symbol| symbol.attributes.clear());
        self.productions.iter_mut().for_each(|production| production.statements.clear());
        self
    }
}
