//! The abstract syntax of ALADIN.

use crate::grammar::expression::Expr;
use crate::grammar::front::ast::ParsedSymbol;
use crate::source::Name;

pub enum AladinDeclaration {
    Type(Name, AladinType),
    Const(Name, Expr),
    /// Each attribute, and whether it is inherited.
    Nonterm(Vec<Name>, Vec<(TypedName, bool)>),
    Function(Name, Vec<TypedName>, Name, Expr),
    Rule(AladinRule),
}

/// A name and the name of its type.
pub type TypedName = (Name, Name);

pub enum AladinType {
    /// The type of its members, and the selector of their key.
    List(Name, Option<Name>),
    Struct(Vec<TypedName>),
    Enumeration(Vec<Name>),
    Alias(Name),
}

pub struct AladinRule {
    pub left: Name,
    pub right: Vec<ParsedSymbol>,
    pub subset: Vec<Clause>,
    pub statics: Vec<Clause>,
}

pub enum Clause {
    /// `symbol[k].attribute := e`
    Assignment(Expr, Expr),
    Condition(Expr, Option<Expr>),
}
