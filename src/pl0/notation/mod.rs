//! PL0's phrases, types and entries as terms, in the notation of the lectures.

pub mod evaluation;
mod terms;
pub mod typing;

use super::syntax::{Base, Block, Declaration, Declared, Entry, Scalar, Type};
use crate::language::SymbolTable;
use crate::runtime::Operator;
use crate::source::Name;
use crate::term::{Form, Notation, Term, forms};
pub use terms::{Stage, TermBuilder};

forms! {
    pub NEGATE: Form = Form::new("Exp", "op(-_, $Exp)");
    pub BINARY: Form = Form::new("Exp", "op($Operator, ($Exp, $Exp))");
    /// In the order of [`Operator::ALL`].
    OPERATORS: [Form; 10] = [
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

    ASSIGN: Form = Form::new("Stm", "assign($Id, $Exp)");
    CALL: Form = Form::new("Stm", "call($Id)");
    READ: Form = Form::new("Stm", "read($Id)");
    WRITE: Form = Form::new("Stm", "write($Exp)");
    IF: Form = Form::new("Stm", "if($Exp, $Stm, $Stm)");
    WHILE: Form = Form::new("Stm", "while($Exp, $Stm)");
    LIST: Form = Form::new("Stm", "list([$Stm*])");

    INT: Form = Form::new("Type", "int");
    BOOLEAN: Form = Form::new("Type", "boolean");
    SUBRANGE: Form = Form::new("Type", "subrange($Type, $Int, $Int)");
    REF: Form = Form::new("Type", "ref($Type)");

    CONST_ENTRY: Form = Form::new("Entry", "ConstEntry($Type, $Int)");
    TYPE_ENTRY: Form = Form::new("Entry", "TypeEntry($Type)");
    VAR_ENTRY: Form = Form::new("Entry", "VarEntry($Type)");
    PROC_ENTRY: Form = Form::new("Entry", "ProcEntry($Block)");
    pub BINDING: Form = Form::new("Binding", "$Id ↦ $Entry");
    ELIDED: Form = Form::new("Block", "…");
}

/// What the typing and the evaluation rules both speak of. `example` is a step of those rules.
fn phrase_notation(example: &str) -> Notation {
    Notation::new(&["pl0"], &[], example)
        .with_forms([*NEGATE, *BINARY, *ASSIGN, *CALL, *READ, *WRITE, *IF, *WHILE, *LIST])
        .with_forms([*INT, *BOOLEAN, *SUBRANGE, *REF])
        .with_forms([*CONST_ENTRY, *TYPE_ENTRY, *VAR_ENTRY, *PROC_ENTRY, *BINDING])
        .with_forms(*OPERATORS)
        .with_concrete_syntax(concrete)
        .with_subsorts("Exp", &["Id", "Numeral"])
        .with_phrases(&[("Block", "B"), ("Stm", "S"), ("Exp", "E")])
        .with_description(&["Exp"], "an expression")
        .with_description(&["Stm"], "a statement")
        .with_description(&["Type"], "a type")
}

forms! {
    /// Each abstract form, and the way in which a program writes it.
    CONCRETE: [(Form, Form); 8] = [
        (*NEGATE, Form::new("Exp", "-$Exp:3").with_level(2)),
        (*ASSIGN, Form::new("Stm", "$Id := $Exp")),
        (*CALL, Form::new("Stm", "call $Id()")),
        (*READ, Form::new("Stm", "read $Id")),
        (*WRITE, Form::new("Stm", "write $Exp")),
        (*IF, Form::new("Stm", "if $Exp then $Stm else $Stm")),
        (*WHILE, Form::new("Stm", "while $Exp do $Stm")),
        (*LIST, Form::new("Stm", "begin $Stm^ end")),
    ];
    /// In the order of [`Operator::ALL`].
    CONCRETE_OPERATORS: [Form; 10] = super::syntax::OPERATORS.map(|(symbol, operator)| {
        let (level, left, right) = match operator {
            Operator::Times | Operator::Divide => (3, 3, 4),
            Operator::Plus | Operator::Minus => (2, 2, 3),
            _ => (1, 2, 2),
        };
        Form::new("Exp", &format!("$Exp:{left} {symbol} $Exp:{right}")).with_level(level)
    });
}

/// `term` with its outermost constructor in concrete syntax.
fn concrete(term: &Term) -> Option<Term> {
    if let Some([operator, left, right]) = term.arguments_of(&BINARY) {
        let form = CONCRETE_OPERATORS[operator_of(operator)? as usize];
        return Some(form.apply([left.clone(), right.clone()]));
    }
    let (_, form) = CONCRETE.iter().find(|(form, _)| term.is(form))?;
    Some(Term::apply(*form, term.parts()))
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
    Operator::ALL.into_iter().find(|&operator| term.is(&OPERATORS[operator as usize]))
}

/// The base type of `int`, `boolean` or a subrange of either.
fn base_of(t: &Term) -> Option<&Term> {
    let base = t.arguments_of(&SUBRANGE).map_or(t, |[base, _, _]| base);
    (base.arguments_of::<0>(&INT).is_some() || base.arguments_of::<0>(&BOOLEAN).is_some())
        .then_some(base)
}
