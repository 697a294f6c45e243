//! A grammar as either front end reads it, before its names are resolved.

use crate::grammar::expression::Expr;
use crate::grammar::model::ConditionKind;
use crate::source::{Name, Span};

#[derive(Default)]
pub struct ParsedGrammar {
    pub starts: Vec<Name>,
    /// Each name and its regular expression.
    pub tokens: Vec<(Name, Name)>,
    pub skips: Vec<Name>,
    pub is_caseless: bool,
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
    pub span: Span,
}

/// A symbol on the right side of a production.
pub struct ParsedSymbol {
    pub name: Name,
    pub is_literal: bool,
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
