//! PL0's phrases, types and entries as terms, in the notation of the lectures.

pub mod evaluation;
pub mod typing;

use super::syntax::{
    Base, Block, Declaration, Declared, Entry, Exp, Expression, Scalar, Statement, Stm, Type,
    TypeExp,
};
use crate::derivation::phrase_terms::PhraseTerms;
use crate::language::SymbolTable;
use crate::runtime::Operator;
use crate::source::Name;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Form, Term};

pub static NEGATE: Form = Form::new("Exp", "op(-_, $Exp)");
pub static BINARY: Form = Form::new("Exp", "op($Operator, ($Exp, $Exp))");
/// In the order of [`Operator::ALL`].
static OPERATORS: [Form; 10] = [
    Form::new("Operator", "_+_"),
    Form::new("Operator", "_-_"),
    Form::new("Operator", "_*_"),
    Form::new("Operator", "_/_"),
    Form::new("Operator", "_<_"),
    Form::new("Operator", "_>_"),
    Form::new("Operator", "_≤_"),
    Form::new("Operator", "_≥_"),
    Form::new("Operator", "_=_"),
    Form::new("Operator", "_≠_"),
];

static ASSIGN: Form = Form::new("Stm", "assign($Id, $Exp)");
static CALL: Form = Form::new("Stm", "call($Id)");
static READ: Form = Form::new("Stm", "read($Id)");
static WRITE: Form = Form::new("Stm", "write($Exp)");
static IF: Form = Form::new("Stm", "if($Exp, $Stm, $Stm)");
static WHILE: Form = Form::new("Stm", "while($Exp, $Stm)");
static LIST: Form = Form::new("Stm", "list([$Stm*])");

static INT: Form = Form::new("Type", "int");
static BOOLEAN: Form = Form::new("Type", "boolean");
static SUBRANGE: Form = Form::new("Type", "subrange($Type, $Int, $Int)");
static REF: Form = Form::new("Type", "ref($Type)");

static CONST_ENTRY: Form = Form::new("Entry", "ConstEntry($Type, $Int)");
static TYPE_ENTRY: Form = Form::new("Entry", "TypeEntry($Type)");
static VAR_ENTRY: Form = Form::new("Entry", "VarEntry($Type)");
static PROC_ENTRY: Form = Form::new("Entry", "ProcEntry($Block)");
pub static BINDING: Form = Form::new("Binding", "$Id ↦ $Entry");
static ELIDED: Form = Form::new("Block", "…");

/// What the typing and the evaluation rules both speak of.
static COMMON: &[&Form] = &[
    &NEGATE,
    &BINARY,
    &ASSIGN,
    &CALL,
    &READ,
    &WRITE,
    &IF,
    &WHILE,
    &LIST,
    &INT,
    &BOOLEAN,
    &SUBRANGE,
    &REF,
    &CONST_ENTRY,
    &TYPE_ENTRY,
    &VAR_ENTRY,
    &PROC_ENTRY,
    &BINDING,
];

/// Whether a block shows its declarations, or the entries that they give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Parsed,
    Elaborated,
}

/// Turns phrases into terms, and keeps each for the steps that are about it.
pub struct TermBuilder {
    stage: Stage,
    pub subjects: PhraseTerms,
}

impl TermBuilder {
    pub fn new(stage: Stage) -> Self {
        Self { stage, subjects: PhraseTerms::default() }
    }

    pub fn block(&mut self, block: &Block) -> Term {
        let ds = block.kind.ds.iter();
        let (form, ds) = ensure_sufficient_stack(|| match self.stage {
            Stage::Parsed => {
                let pairs = ds.map(|declared| {
                    typing::DECLARED.apply([name(&declared.id), self.declaration(&declared.d)])
                });
                (&typing::BLOCK, typing::DECLARATIONS.apply([Term::list(pairs)]))
            }
            Stage::Elaborated => {
                let known = ds.filter(|declared| declared.entry != Entry::Unknown);
                let pairs = known.map(|declared| binding(declared, |block| self.block(block)));
                (&evaluation::BLOCK, evaluation::ENTRIES.apply([Term::list(pairs)]))
            }
        });
        let term = form.apply([ds, self.statement(&block.kind.s)]);
        self.subjects.keep(block.id, block.span, term)
    }

    fn declaration(&mut self, d: &Declaration) -> Term {
        match d {
            Declaration::Const(c) => typing::CONST.apply([self.expression(c)]),
            Declaration::Type(t) => typing::TYPE.apply([self.type_exp(t)]),
            Declaration::Var(t) => typing::VAR.apply([self.type_exp(t)]),
            Declaration::Proc(block) => typing::PROC.apply([self.block(block)]),
        }
    }

    pub fn type_exp(&mut self, t: &TypeExp) -> Term {
        match t {
            TypeExp::Identifier(id) => name(id),
            TypeExp::Subrange(bounds, _) => {
                typing::RANGE.apply(bounds.each_ref().map(|c| self.expression(c)))
            }
        }
    }

    pub fn statement(&mut self, s: &Stm) -> Term {
        let term = ensure_sufficient_stack(|| match &s.kind {
            Statement::Assign(sides) => {
                ASSIGN.apply(sides.each_ref().map(|side| self.expression(side)))
            }
            Statement::Call(id) => CALL.apply([name(&id.name)]),
            Statement::Read(lv) => READ.apply([self.expression(lv)]),
            Statement::Write(e) => WRITE.apply([self.expression(e)]),
            Statement::If(e, branches) => IF.apply([
                self.expression(e),
                self.statement(&branches[0]),
                self.statement(&branches[1]),
            ]),
            Statement::While(e, body) => WHILE.apply([self.expression(e), self.statement(body)]),
            Statement::List(ss) => LIST.apply([Term::list(ss.iter().map(|s| self.statement(s)))]),
        });
        self.subjects.keep(s.id, s.span, term)
    }

    pub fn expression(&mut self, e: &Exp) -> Term {
        let term = ensure_sufficient_stack(|| match &e.kind {
            Expression::Number(n) => Term::value(n.clone()),
            Expression::Identifier(id) => name(&id.name),
            Expression::Negate(operand) => NEGATE.apply([self.expression(operand)]),
            Expression::Binary(operator, operands) => BINARY.apply([
                OPERATORS[*operator as usize].apply([]),
                self.expression(&operands[0]),
                self.expression(&operands[1]),
            ]),
        });
        self.subjects.keep(e.id, e.span, term)
    }
}

pub fn name(id: &Name) -> Term {
    Term::name(id.text.clone())
}

pub fn scalar(t: Scalar) -> Term {
    let base = if t.base == Base::Int { INT.apply([]) } else { BOOLEAN.apply([]) };
    match t.bounds {
        Some((lower, upper)) => {
            SUBRANGE.apply([base, Term::int(lower.into()), Term::int(upper.into())])
        }
        None => base,
    }
}

pub fn typ(t: Type) -> Term {
    match t {
        Type::Scalar(t) => scalar(t),
        Type::Ref(t) => reference(scalar(t)),
    }
}

pub fn reference(t: Term) -> Term {
    REF.apply([t])
}

pub fn without_ref(t: &Term) -> &Term {
    t.arguments_of(&REF).map_or(t, |[referred]| referred)
}

/// `block` gives the body, if it is a procedure's.
pub fn entry(entry: Entry, block: impl FnOnce() -> Term) -> Term {
    match entry {
        Entry::Unknown => Term::hole(),
        Entry::Const(base, v) => {
            CONST_ENTRY.apply([scalar(Scalar::whole(base)), Term::int(v.into())])
        }
        Entry::Type(t) => TYPE_ENTRY.apply([scalar(t)]),
        Entry::Var(t, _) => VAR_ENTRY.apply([typ(Type::Ref(t))]),
        Entry::Proc(_) => PROC_ENTRY.apply([block()]),
    }
}

pub fn declared_entry(declared: &Declared, block: impl FnOnce(&Block) -> Term) -> Term {
    entry(declared.entry, || {
        if let Declaration::Proc(body) = &declared.d { block(body) } else { Term::hole() }
    })
}

fn binding(declared: &Declared, block: impl FnOnce(&Block) -> Term) -> Term {
    BINDING.apply([name(&declared.id), declared_entry(declared, block)])
}

/// `id ↦ entry`, without the body of a procedure.
pub fn symbol(declared: &Declared) -> Term {
    binding(declared, |_| ELIDED.apply([]))
}

pub fn symbol_tables(program: &Block) -> Vec<SymbolTable> {
    let table = |heading, block: &Block| SymbolTable {
        heading,
        lines: block.kind.ds.iter().map(symbol).collect(),
    };
    let procedures = program.kind.all_procedures().into_iter();
    let inner =
        procedures.map(|(declared, block)| table(format!("procedure {}", declared.id.text), block));
    std::iter::once(table("main program".into(), program)).chain(inner).collect()
}

fn operator_of(term: &Term) -> Option<Operator> {
    Operator::ALL.into_iter().find(|&operator| term.form() == Some(&OPERATORS[operator as usize]))
}

/// The base type of `int`, `boolean` or a subrange of either.
fn base_of(t: &Term) -> Option<&Term> {
    let base = t.arguments_of(&SUBRANGE).map_or(t, |[base, _, _]| base);
    (base.arguments_of::<0>(&INT).is_some() || base.arguments_of::<0>(&BOOLEAN).is_some())
        .then_some(base)
}
