//! The expressions of semantic rules and conditions.

use std::rc::Rc;

use super::occurrence::AttributeOccurrence;
use super::value::Value;
use crate::runtime::Operator;
use crate::source::phrase::{PhraseKind, max_height};
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Phrase, Span};

pub type Expr = Phrase<ExprNode>;

#[derive(Clone, Default)]
pub struct ExprNode {
    pub op: ExprOp,
    pub parts: Vec<Expr>,
}

/// What an expression does with its operands.
#[derive(Clone, Default)]
pub enum ExprOp {
    /// A name as it is parsed. Once names are resolved, it is a parameter or bound by `let`.
    Name(Rc<str>),
    /// A call as it is parsed. Once names are resolved, it is an uninterpreted term.
    Apply(Rc<str>),
    Literal(Value),
    #[default]
    Undefined,
    Attribute(AttributeOccurrence),
    Constant(usize),
    Function(usize),
    Builtin(Builtin),
    Binary(BinaryOp),
    Negate,
    Not,
    If,
    Let(Rc<str>),
    Field(Rc<str>),
    Index,
    List,
    /// Keys and values alternate.
    Map,
    Record(Rc<[Rc<str>]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BinaryOp {
    Or,
    And,
    In,
    Concat,
    Remainder,
    Power,
    /// An arithmetic operator or a comparison, which the programming languages have too.
    Plain(Operator),
}

/// How tightly an expression binds, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Lowest,
    Or,
    And,
    Not,
    Comparison,
    Concat,
    Sum,
    Product,
    Negation,
    Power,
    Atom,
}

/// Each spelling in either notation. An operator is printed by its first.
pub const OPERATORS: &[(&str, BinaryOp, Precedence)] = &[
    ("or", BinaryOp::Or, Precedence::Or),
    ("OR", BinaryOp::Or, Precedence::Or),
    ("and", BinaryOp::And, Precedence::And),
    ("AND", BinaryOp::And, Precedence::And),
    ("==", BinaryOp::Plain(Operator::Equal), Precedence::Comparison),
    ("=", BinaryOp::Plain(Operator::Equal), Precedence::Comparison),
    ("!=", BinaryOp::Plain(Operator::NotEqual), Precedence::Comparison),
    ("<", BinaryOp::Plain(Operator::Less), Precedence::Comparison),
    ("<=", BinaryOp::Plain(Operator::LessEq), Precedence::Comparison),
    (">", BinaryOp::Plain(Operator::Greater), Precedence::Comparison),
    (">=", BinaryOp::Plain(Operator::GreaterEq), Precedence::Comparison),
    ("∈", BinaryOp::In, Precedence::Comparison),
    ("++", BinaryOp::Concat, Precedence::Concat),
    ("+", BinaryOp::Plain(Operator::Plus), Precedence::Sum),
    ("-", BinaryOp::Plain(Operator::Minus), Precedence::Sum),
    ("*", BinaryOp::Plain(Operator::Times), Precedence::Product),
    ("/", BinaryOp::Plain(Operator::Divide), Precedence::Product),
    ("%", BinaryOp::Remainder, Precedence::Product),
    ("^", BinaryOp::Power, Precedence::Power),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Len,
    Int,
    Num,
    Str,
    Abs,
    Floor,
    Min,
    Max,
    Head,
    Tail,
    Keys,
    Values,
    Get,
    Has,
    Find,
    Defined,
}

/// In the order of [`Builtin`], each with the number of its arguments.
pub const BUILTINS: &[(&str, Builtin, usize)] = &[
    ("len", Builtin::Len, 1),
    ("int", Builtin::Int, 1),
    ("num", Builtin::Num, 1),
    ("str", Builtin::Str, 1),
    ("abs", Builtin::Abs, 1),
    ("floor", Builtin::Floor, 1),
    ("min", Builtin::Min, 2),
    ("max", Builtin::Max, 2),
    ("head", Builtin::Head, 1),
    ("tail", Builtin::Tail, 1),
    ("keys", Builtin::Keys, 1),
    ("values", Builtin::Values, 1),
    ("get", Builtin::Get, 3),
    ("has", Builtin::Has, 3),
    ("find", Builtin::Find, 3),
    ("defined", Builtin::Defined, 1),
];

impl Builtin {
    pub fn name(self) -> &'static str {
        BUILTINS[self as usize].0
    }
}

impl BinaryOp {
    pub fn spelling(self) -> (&'static str, Precedence) {
        let found = OPERATORS.iter().find(|operator| operator.1 == self);
        let (word, level) =
            found.map_or(("", Precedence::Lowest), |&(word, _, level)| (word, level));
        (if self == Self::In { "in" } else { word }, level)
    }
}

impl PhraseKind for ExprNode {
    fn inner_height(&self) -> u32 {
        max_height(&self.parts)
    }
}

impl ExprNode {
    pub fn as_attribute(&self) -> Option<AttributeOccurrence> {
        if let ExprOp::Attribute(occurrence) = self.op { Some(occurrence) } else { None }
    }

    pub fn collect_reads(&self, reads: &mut Vec<AttributeOccurrence>) {
        reads.extend(self.as_attribute());
        self.parts
            .iter()
            .for_each(|part| ensure_sufficient_stack(|| part.kind.collect_reads(reads)));
    }
}

impl Expr {
    pub(super) fn node(op: ExprOp, parts: Vec<Expr>, span: Span) -> Self {
        Phrase::new(ExprNode { op, parts }, span, 0)
    }

    pub(super) fn attribute_ref(occurrence: AttributeOccurrence, span: Span) -> Self {
        Self::node(ExprOp::Attribute(occurrence), Vec::new(), span)
    }

    pub(super) fn string(text: &str, span: Span) -> Self {
        Self::node(ExprOp::Literal(Value::string(text)), Vec::new(), span)
    }

    pub(super) fn map_occurrences(
        &self,
        rename: &impl Fn(AttributeOccurrence) -> AttributeOccurrence,
    ) -> Self {
        if let Some(occurrence) = self.kind.as_attribute() {
            return Self::attribute_ref(rename(occurrence), self.span);
        }
        let parts = self
            .kind
            .parts
            .iter()
            .map(|part| ensure_sufficient_stack(|| part.map_occurrences(rename)));
        Self::node(self.kind.op.clone(), parts.collect(), self.span)
    }
}

impl Precedence {
    /// The lowest precedence that the left and the right operand can have without parentheses.
    pub fn of_operands(self) -> (Self, Self) {
        match self {
            Self::Or => (self, Self::And),
            Self::And => (self, Self::Not),
            Self::Comparison => (Self::Concat, Self::Concat),
            Self::Concat => (self, Self::Sum),
            Self::Sum => (self, Self::Product),
            Self::Product => (self, Self::Negation),
            _ => (Self::Atom, Self::Negation),
        }
    }
}
