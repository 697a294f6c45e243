//! The definitions of an LBNF file. A list category has its brackets in its name.

use regex_syntax::hir::Hir;

use crate::grammar::front::ast::ParsedSymbol;
use crate::source::{Name, Span};

pub enum Definition {
    Rules(Vec<Rule>),
    Token {
        name: Name,
        pattern: Hir,
        has_position: bool,
    },
    /// What begins a comment, and what ends it if the line's end does not.
    Comment(Name, Option<Name>),
    EntryPoints(Vec<Name>),
    Function(Function),
    /// How the warning names it.
    Ignored(&'static str),
}

pub struct Rule {
    pub label: Label,
    pub category: Name,
    pub items: Vec<ParsedSymbol>,
    pub span: Span,
}

#[derive(Clone)]
pub enum Label {
    /// A constructor or a defined function.
    Named(Name),
    /// The category with the next number that it has not had yet.
    Numbered,
    /// `_`
    Coercion,
    /// `[]`
    Nil,
    /// `(:[])`
    Singleton,
    /// `(:)`
    Cons,
}

/// `define name parameters = body`
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expression,
}

pub enum Expression {
    /// A literal: the name of its token, and its text.
    Value(&'static str, Name),
    Apply(Name, Vec<Expression>),
    /// Some members, and the list that follows them.
    List(Vec<Expression>, Option<Box<Expression>>),
}
