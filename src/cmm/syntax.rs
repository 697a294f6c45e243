//! The abstract syntax of the C-like subset, and what checking adds to it.

use std::fmt;

use crate::runtime::{Operator, Value};
use crate::source::phrase::{PhraseKind, max_height};
use crate::source::{Name, Phrase, PhraseId, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edition {
    Course,
    Book,
}

#[derive(Clone)]
pub struct Program {
    pub edition: Edition,
    pub functions: Vec<Function>,
    pub span: Span,
    /// Also the highest number of any phrase that was parsed.
    pub id: PhraseId,
}

/// An entry of a REPL.
#[derive(Clone)]
pub struct Items {
    pub functions: Vec<Function>,
    pub statements: Vec<Stm>,
    pub e: Option<Exp>,
    /// The highest number of any of its phrases.
    pub last_id: PhraseId,
}

pub type Function = Phrase<Definition>;
pub type Stm = Phrase<Statement>;
pub type Exp = Phrase<Expression>;

#[derive(Clone, Default)]
pub struct Definition {
    pub t: Type,
    pub name: Name,
    pub parameters: Vec<(Type, Variable)>,
    pub body: Vec<Stm>,
    /// The size of its frame.
    pub slots: u32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Type {
    Int,
    Double,
    Bool,
    #[default]
    Void,
    String,
}

#[derive(Clone, Default)]
#[repr(u8)]
pub enum Statement {
    Exp(Box<Exp>),
    Decls(Type, Vec<Variable>),
    Init(Type, Box<(Variable, Exp)>),
    Return(Box<Exp>),
    #[default]
    ReturnVoid,
    Block(Vec<Stm>),
    While(Box<Exp>, Box<Stm>),
    If(Box<Exp>, Box<[Stm; 2]>),
}

#[derive(Clone)]
#[repr(u8)]
pub enum Expression {
    Literal(Value),
    Variable(Variable),
    Binary(Operator, Box<[Exp; 2]>),
    /// The book's grammar lets any expression be the target here and in an increment.
    Assign(Box<[Exp; 2]>),
    Increment(Increment, Box<Exp>),
    Call(Box<Call>),
    Logical(Connective, Box<[Exp; 2]>),
    Negate(Box<Exp>),
    /// `(double) e`, which only checking inserts.
    Cast(Box<Exp>),
}

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub id: PhraseId,
    /// Its place in the frame, if it is declared.
    pub slot: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Increment {
    PreIncr,
    PreDecr,
    PostIncr,
    PostDecr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
}

#[derive(Clone)]
pub struct Call {
    pub name: Name,
    pub arguments: Vec<Exp>,
    pub callee: Option<Callee>,
}

#[derive(Clone, Copy)]
pub enum Callee {
    Print(Type),
    Read(Type),
    /// The function with this position in the program.
    Defined(u32),
}

pub const TYPES: [(&str, Type); 5] = [
    ("int", Type::Int),
    ("double", Type::Double),
    ("bool", Type::Bool),
    ("void", Type::Void),
    ("string", Type::String),
];

/// In the order of [`Operator`].
pub const OPERATORS: [(&str, Operator); 10] = [
    ("+", Operator::Plus),
    ("-", Operator::Minus),
    ("*", Operator::Times),
    ("/", Operator::Divide),
    ("<", Operator::Less),
    (">", Operator::Greater),
    ("<=", Operator::LessEq),
    (">=", Operator::GreaterEq),
    ("==", Operator::Equal),
    ("!=", Operator::NotEqual),
];

impl Edition {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Course => "cmm",
            Self::Book => "cmm-book",
        }
    }

    pub fn built_ins(self) -> &'static [(&'static str, Callee)] {
        const ALL: [(&str, Callee); 6] = [
            ("printInt", Callee::Print(Type::Int)),
            ("printDouble", Callee::Print(Type::Double)),
            ("readInt", Callee::Read(Type::Int)),
            ("readDouble", Callee::Read(Type::Double)),
            ("printString", Callee::Print(Type::String)),
            ("readString", Callee::Read(Type::String)),
        ];
        if self == Self::Book { &ALL } else { &ALL[..4] }
    }
}

impl Type {
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Int(_) | Value::Big(_) => Self::Int,
            Value::Double(_) => Self::Double,
            Value::Bool(_) => Self::Bool,
            Value::String(_) => Self::String,
            Value::Null | Value::Void => Self::Void,
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Int | Self::Double)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(TYPES[*self as usize].0)
    }
}

impl Increment {
    pub fn operator(self) -> Operator {
        if matches!(self, Self::PreIncr | Self::PostIncr) {
            Operator::Plus
        } else {
            Operator::Minus
        }
    }
}

impl Statement {
    pub fn declared(&self) -> &[Variable] {
        match self {
            Self::Decls(_, xs) => xs,
            Self::Init(_, init) => std::slice::from_ref(&init.0),
            _ => &[],
        }
    }
}

impl Default for Expression {
    fn default() -> Self {
        Self::Literal(Value::Void)
    }
}

impl PhraseKind for Definition {
    fn inner_height(&self) -> u32 {
        max_height(&self.body)
    }
}

impl PhraseKind for Statement {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Decls(..) | Self::ReturnVoid => 0,
            Self::Exp(e) | Self::Return(e) => e.height,
            Self::Init(_, init) => init.1.height,
            Self::Block(ss) => max_height(ss),
            Self::While(e, s) => e.height.max(s.height),
            Self::If(e, branches) => max_height(branches.iter()).max(e.height),
        }
    }
}

impl PhraseKind for Expression {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Literal(_) | Self::Variable(_) => 0,
            Self::Increment(_, e) | Self::Negate(e) | Self::Cast(e) => e.height,
            Self::Binary(_, operands) | Self::Assign(operands) | Self::Logical(_, operands) => {
                max_height(operands.iter())
            }
            Self::Call(call) => max_height(&call.arguments),
        }
    }
}
