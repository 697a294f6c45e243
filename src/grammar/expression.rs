//! The expressions of semantic rules and conditions.

use std::rc::Rc;

use super::model::Occurrence;
use super::value::Value;
use crate::runtime::Operator;
use crate::source::phrase::{Constructor, highest};
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Phrase, Span};

pub type Exp = Phrase<Expression>;

#[derive(Clone, Default)]
pub struct Expression {
    pub form: Form,
    pub parts: Vec<Exp>,
}

#[derive(Clone, Default)]
pub enum Form {
    /// A name as it is parsed. Once names are resolved, it is a parameter or bound by `let`.
    Name(Rc<str>),
    /// A call as it is parsed. Once names are resolved, it is an uninterpreted term.
    Apply(Rc<str>),
    Literal(Value),
    #[default]
    Undefined,
    Attribute(Occurrence),
    Constant(usize),
    Function(usize),
    Builtin(Builtin),
    Binary(Binary),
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
pub enum Binary {
    Or,
    And,
    In,
    Join,
    Remainder,
    Power,
    Plain(Operator),
}

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Open,
    Or,
    And,
    Not,
    Comparison,
    Join,
    Sum,
    Product,
    Negation,
    Power,
    Atom,
}

/// Each spelling in either notation. An operator is printed by its first.
pub const OPERATORS: &[(&str, Binary, Level)] = &[
    ("or", Binary::Or, Level::Or),
    ("OR", Binary::Or, Level::Or),
    ("and", Binary::And, Level::And),
    ("AND", Binary::And, Level::And),
    ("==", Binary::Plain(Operator::Equal), Level::Comparison),
    ("=", Binary::Plain(Operator::Equal), Level::Comparison),
    ("!=", Binary::Plain(Operator::NotEqual), Level::Comparison),
    ("<", Binary::Plain(Operator::Less), Level::Comparison),
    ("<=", Binary::Plain(Operator::LessEq), Level::Comparison),
    (">", Binary::Plain(Operator::Greater), Level::Comparison),
    (">=", Binary::Plain(Operator::GreaterEq), Level::Comparison),
    ("∈", Binary::In, Level::Comparison),
    ("++", Binary::Join, Level::Join),
    ("+", Binary::Plain(Operator::Plus), Level::Sum),
    ("-", Binary::Plain(Operator::Minus), Level::Sum),
    ("*", Binary::Plain(Operator::Times), Level::Product),
    ("/", Binary::Plain(Operator::Divide), Level::Product),
    ("%", Binary::Remainder, Level::Product),
    ("^", Binary::Power, Level::Power),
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

impl Binary {
    pub fn spelling(self) -> (&'static str, Level) {
        let found = OPERATORS.iter().find(|operator| operator.1 == self);
        let (word, level) = found.map_or(("", Level::Open), |&(word, _, level)| (word, level));
        (if self == Self::In { "in" } else { word }, level)
    }
}

impl Constructor for Expression {
    fn inner_height(&self) -> u32 {
        highest(&self.parts)
    }
}

impl Expression {
    pub fn as_attribute(&self) -> Option<Occurrence> {
        if let Form::Attribute(occurrence) = self.form { Some(occurrence) } else { None }
    }

    pub fn gather_reads(&self, reads: &mut Vec<Occurrence>) {
        reads.extend(self.as_attribute());
        self.parts
            .iter()
            .for_each(|part| ensure_sufficient_stack(|| part.kind.gather_reads(reads)));
    }
}

impl Exp {
    pub(super) fn of(form: Form, parts: Vec<Exp>, span: Span) -> Self {
        Phrase::new(Expression { form, parts }, span, 0)
    }

    pub(super) fn reading(occurrence: Occurrence, span: Span) -> Self {
        Self::of(Form::Attribute(occurrence), Vec::new(), span)
    }

    pub(super) fn string(text: &str, span: Span) -> Self {
        Self::of(Form::Literal(Value::string(text)), Vec::new(), span)
    }

    pub(super) fn renamed(&self, rename: &impl Fn(Occurrence) -> Occurrence) -> Self {
        if let Some(occurrence) = self.kind.as_attribute() {
            return Self::reading(rename(occurrence), self.span);
        }
        let parts =
            self.kind.parts.iter().map(|part| ensure_sufficient_stack(|| part.renamed(rename)));
        Self::of(self.kind.form.clone(), parts.collect(), self.span)
    }
}

impl Level {
    /// The loosest forms that the two operands of an operator of this level can be.
    pub fn of_operands(self) -> (Self, Self) {
        match self {
            Self::Or => (self, Self::And),
            Self::And => (self, Self::Not),
            Self::Comparison => (Self::Join, Self::Join),
            Self::Join => (self, Self::Sum),
            Self::Sum => (self, Self::Product),
            Self::Product => (self, Self::Negation),
            _ => (Self::Atom, Self::Negation),
        }
    }
}
