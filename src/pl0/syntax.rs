//! The abstract syntax of PL0, and the types and entries that checking adds to it.

use std::fmt;

use crate::runtime::{Operator, Value};
use crate::source::phrase::{PhraseKind, max_height};
use crate::source::{Name, Phrase, Span};

pub const MAXINT: i64 = i32::MAX as i64;

pub type Block = Phrase<Blk>;
pub type Stm = Phrase<Statement>;
/// Constants are the expressions without binary operators.
pub type Exp = Phrase<Expression>;

#[derive(Clone, Default)]
pub struct Blk {
    pub ds: Vec<Declared>,
    pub s: Stm,
    /// How many blocks are around it.
    pub level: u32,
    pub variables: u32,
}

/// `id ↦ d`
#[derive(Clone)]
pub struct Declared {
    pub id: Name,
    pub d: Declaration,
    pub span: Span,
    pub entry: Entry,
}

#[derive(Clone)]
pub enum Declaration {
    Const(Exp),
    Type(TypeExp),
    Var(TypeExp),
    Proc(Box<Block>),
}

#[derive(Clone)]
pub enum TypeExp {
    Identifier(Name),
    Subrange(Box<[Exp; 2]>, Span),
}

#[derive(Clone)]
#[repr(u8)]
pub enum Statement {
    Assign(Box<[Exp; 2]>),
    Call(Identifier),
    Read(Box<Exp>),
    Write(Box<Exp>),
    If(Box<Exp>, Box<[Stm; 2]>),
    While(Box<Exp>, Box<Stm>),
    List(Vec<Stm>),
}

#[derive(Clone)]
#[repr(u8)]
pub enum Expression {
    Number(Value),
    Identifier(Identifier),
    Negate(Box<Exp>),
    Binary(Operator, Box<[Exp; 2]>),
}

/// A use of a name, with the entry that it resolves to.
#[derive(Clone)]
pub struct Identifier {
    pub name: Name,
    pub entry: Entry,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Entry {
    /// Not yet checked, or declared in a way that is reported as wrong.
    #[default]
    Unknown,
    Const(Base, i32),
    Type(Scalar),
    Var(Scalar, Slot),
    Proc(Procedure),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub level: u32,
    pub offset: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Procedure {
    /// Procedures are numbered through the whole program.
    pub number: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Base {
    Int,
    Boolean,
}

/// A base type or a subrange of one: the type of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scalar {
    pub base: Base,
    pub bounds: Option<(i32, i32)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Scalar(Scalar),
    Ref(Scalar),
}

pub const PREDEFINED: [(&str, Entry); 4] = [
    ("int", Entry::Type(Scalar::INT)),
    ("boolean", Entry::Type(Scalar::BOOLEAN)),
    ("false", Entry::Const(Base::Boolean, 0)),
    ("true", Entry::Const(Base::Boolean, 1)),
];

/// Each operator as programs write it.
pub const OPERATORS: [(&str, Operator); 10] = [
    ("+", Operator::Plus),
    ("-", Operator::Minus),
    ("*", Operator::Times),
    ("/", Operator::Divide),
    ("<", Operator::Less),
    (">", Operator::Greater),
    ("<=", Operator::LessEq),
    (">=", Operator::GreaterEq),
    ("=", Operator::Equal),
    ("!=", Operator::NotEqual),
];

impl Base {
    /// The value that a constant of this type with the number `v` has when the program runs.
    #[inline(always)]
    pub fn value(self, v: i32) -> Value {
        match self {
            Self::Int => Value::Int(v.into()),
            Self::Boolean => Value::bool(v != 0),
        }
    }
}

impl Scalar {
    pub const INT: Self = Self::whole(Base::Int);
    pub const BOOLEAN: Self = Self::whole(Base::Boolean);

    pub const fn whole(base: Base) -> Self {
        Self { base, bounds: None }
    }

    /// Whether `v` lies in this type, or `None` if it is not even of its base type.
    #[inline(always)]
    pub fn contains(self, v: &Value) -> Option<bool> {
        let is_within = |n: i64| {
            self.bounds.is_none_or(|(lower, upper)| i64::from(lower) <= n && n <= upper.into())
        };
        match (self.base, v) {
            (Base::Int, Value::Int(n)) => Some(is_within(*n)),
            (Base::Int, Value::Big(_)) => Some(self.bounds.is_none()),
            (Base::Boolean, Value::Bool(b)) => Some(is_within(b.holds().into())),
            _ => None,
        }
    }
}

impl Type {
    pub fn scalar(self) -> Scalar {
        let (Self::Scalar(scalar) | Self::Ref(scalar)) = self;
        scalar
    }
}

/// As a program would write it.
impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.base, self.bounds) {
            (Base::Int, None) => f.write_str("int"),
            (Base::Boolean, None) => f.write_str("boolean"),
            (base, Some((lower, upper))) => {
                write!(f, "[{}..{}]", base.value(lower), base.value(upper))
            }
        }
    }
}

impl TypeExp {
    pub fn span(&self) -> Span {
        match self {
            Self::Identifier(id) => id.span,
            Self::Subrange(_, span) => *span,
        }
    }
}

impl Blk {
    pub fn is_empty(&self) -> bool {
        self.ds.is_empty() && self.has_no_statement()
    }

    /// Only an entry of a REPL can be like this.
    pub fn has_no_statement(&self) -> bool {
        matches!(&self.s.kind, Statement::List(ss) if ss.is_empty())
    }

    /// The procedures that this block declares.
    pub fn procedures(&self) -> impl DoubleEndedIterator<Item = (&Declared, &Block)> {
        self.ds.iter().filter_map(|declared| match &declared.d {
            Declaration::Proc(block) => Some((declared, &**block)),
            _ => None,
        })
    }

    /// The procedures within it at any depth, in the order of the text.
    pub fn all_procedures(&self) -> Vec<(&Declared, &Block)> {
        let (mut all, mut waiting) = (Vec::new(), self.procedures().rev().collect::<Vec<_>>());
        while let Some((declared, block)) = waiting.pop() {
            all.push((declared, block));
            waiting.extend(block.kind.procedures().rev());
        }
        all
    }
}

impl Default for Statement {
    fn default() -> Self {
        Self::List(Vec::new())
    }
}

impl Default for Expression {
    fn default() -> Self {
        Self::Number(Value::Int(0))
    }
}

impl PhraseKind for Blk {
    fn inner_height(&self) -> u32 {
        max_height(self.procedures().map(|(_, block)| block)).max(self.s.height)
    }
}

impl PhraseKind for Statement {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Assign(sides) => max_height(sides.iter()),
            Self::Call(_) => 0,
            Self::Read(e) | Self::Write(e) => e.height,
            Self::If(e, branches) => max_height(branches.iter()).max(e.height),
            Self::While(e, s) => e.height.max(s.height),
            Self::List(ss) => max_height(ss),
        }
    }
}

impl PhraseKind for Expression {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Number(_) | Self::Identifier(_) => 0,
            Self::Negate(e) => e.height,
            Self::Binary(_, operands) => max_height(operands.iter()),
        }
    }
}
