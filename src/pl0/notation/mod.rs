//! PL0's phrases, types and entries as terms, in the notation of the lectures.

pub mod evaluation;
mod terms;
pub mod typing;

use super::syntax::{Base, Block, Declaration, Declared, Entry, Scalar, Type};
use crate::language::{LanguageText, SymbolTable, forms};
use crate::source::Name;
use crate::term::{Form, Sort, Term};
pub use terms::{Stage, TermBuilder};

pub static TEXT: LanguageText = LanguageText {
    files: &[
        ("pl0.rules", include_str!("../../../rules/pl0.rules")),
        ("pl0-typing.rules", include_str!("../../../rules/pl0-typing.rules")),
        ("pl0-evaluation.rules", include_str!("../../../rules/pl0-evaluation.rules")),
    ],
    built_in: Some("pl0"),
};

forms! { in TEXT, Typing:
    INT: "Type" = "int";
    pub BOOLEAN: "Type" = "boolean";
    pub SUBRANGE: "Type" = "subrange(T, i, j)";
    REF: "Type" = "ref(T)";

    CONST_ENTRY: "Entry" = "ConstEntry(T, v)";
    TYPE_ENTRY: "Entry" = "TypeEntry(T)";
    VAR_ENTRY: "Entry" = "VarEntry(T)";
    PROC_ENTRY: "Entry" = "ProcEntry(block)";
    /// A member of a block's declarations, or of its entries.
    BINDING: "(Id ↦ Declaration)" = "id ↦ d";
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
    binding(declared, |_| Form::printed_as(Sort::ANY, "…").apply([]))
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
