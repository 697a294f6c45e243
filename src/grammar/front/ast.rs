//! A grammar as either front end reads it, before its names are resolved.

use std::rc::Rc;

use crate::grammar::expression::Expr;
use crate::grammar::model::ConditionKind;
use crate::grammar::origin::Origin;
use crate::grammar::precedence::Associativity;
use crate::source::lexer::to_string_literal;
use crate::source::{Diagnostic, Name, Span};

#[derive(Default)]
pub struct ParsedGrammar {
    pub origin: Origin,
    pub warnings: Vec<Diagnostic>,
    pub starts: Vec<Name>,
    /// Those that are declared, and so need no production.
    pub nonterminals: Vec<Name>,
    /// Each name and its regular expression.
    pub tokens: Vec<(Name, Name)>,
    pub skips: Vec<Name>,
    pub is_caseless: bool,
    /// From the loosest to the tightest.
    pub precedence_levels: Vec<(Associativity, Vec<ParsedSymbol>)>,
    pub has_lowest_precedence: bool,
    pub enums: Vec<Name>,
    pub terms: Vec<Name>,
    pub constants: Vec<ParsedFunction>,
    pub functions: Vec<ParsedFunction>,
    pub attributes: Vec<ParsedAttribute>,
    pub productions: Vec<ParsedProduction>,
}

pub struct ParsedFunction {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
}

pub struct ParsedAttribute {
    pub symbol: Name,
    pub name: Name,
    pub is_inherited: bool,
    /// Whether a missing rule for it is a copy.
    pub is_copied: bool,
}

pub struct ParsedProduction {
    pub left: Name,
    pub right: Vec<ParsedSymbol>,
    /// Each statement, with the number of symbols that stand before it.
    pub statements: Vec<(usize, ParsedStatement)>,
    /// What stands after `%prec`.
    pub precedence: Option<ParsedSymbol>,
    pub span: Span,
}

impl ParsedProduction {
    pub fn new(left: Name, right: Vec<ParsedSymbol>, span: Span) -> Self {
        Self { left, right, statements: Vec::new(), precedence: None, span }
    }
}

/// A symbol on the right side of a production.
#[derive(Clone)]
pub struct ParsedSymbol {
    pub name: Name,
    pub is_literal: bool,
}

impl ParsedSymbol {
    pub fn named(name: Name) -> Self {
        Self { name, is_literal: false }
    }

    pub fn literal(name: Name) -> Self {
        Self { name, is_literal: true }
    }

    /// As a `.grammar` file writes it.
    pub fn spelling(&self) -> Rc<str> {
        if self.is_literal {
            to_string_literal(&self.name.text).into()
        } else {
            self.name.text.clone()
        }
    }
}

pub struct ParsedStatement {
    pub kind: ParsedStatementKind,
    pub arguments: Vec<Expr>,
    pub span: Span,
}

pub enum ParsedStatementKind {
    /// An occurrence of a symbol, and an attribute.
    Define(Name, Name),
    Require(ConditionKind),
    Print,
}
