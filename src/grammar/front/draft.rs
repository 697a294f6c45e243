//! A grammar as either front end reads it, before its names are resolved.

use crate::grammar::expression::Exp;
use crate::grammar::model::Condition;
use crate::source::{Name, Span};

#[derive(Default)]
pub struct Draft {
    pub starts: Vec<Name>,
    /// Each name and its regular expression.
    pub tokens: Vec<(Name, Name)>,
    pub skips: Vec<Name>,
    pub is_caseless: bool,
    pub enums: Vec<Name>,
    pub terms: Vec<Name>,
    pub constants: Vec<Function>,
    pub functions: Vec<Function>,
    pub attributes: Vec<Attribute>,
    pub productions: Vec<Production>,
}

pub struct Function {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Exp,
}

pub struct Attribute {
    pub symbol: Name,
    pub name: Name,
    pub is_inherited: bool,
    /// Whether a missing rule for it is a copy.
    pub is_copied: bool,
}

pub struct Production {
    pub left: Name,
    pub right: Vec<Item>,
    /// Each after the number of symbols that stand before it.
    pub statements: Vec<(usize, Statement)>,
    pub span: Span,
}

pub struct Item {
    pub name: Name,
    pub is_literal: bool,
}

pub struct Statement {
    pub effect: Effect,
    pub arguments: Vec<Exp>,
    pub span: Span,
}

pub enum Effect {
    /// An occurrence of a symbol, and an attribute.
    Define(Name, Name),
    Require(Condition),
    Print,
}
