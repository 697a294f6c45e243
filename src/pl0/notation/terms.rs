//! From PL0's phrases to their terms.

use std::sync::LazyLock;

use super::{BINDING, TEXT, binding, name};
use crate::book::Kind;
use crate::derivation::phrase_terms::PhraseTerms;
use crate::language::forms;
use crate::pl0::syntax::{Block, Declaration, Entry, Exp, Expression, Statement, Stm, TypeExp};
use crate::source::stack::ensure_sufficient_stack;
use crate::term::{Form, Term};

forms! { in TEXT, Typing:
    BLOCK: "Block" = "blk(ds, s)";
    /// A block's entries are listed by the same form.
    DECLARATIONS: "Declarations" = "{}";
    CONST: "Declaration" = "const(c)";
    TYPE: "Declaration" = "type(t)";
    VAR: "Declaration" = "var(t)";
    PROC: "Declaration" = "proc(block)";
    RANGE: "TypeExp" = "[c₀..c₁]";

    ASSIGN: "Stm" = "assign(id, e)";
    CALL: "Stm" = "call(id)";
    READ: "Stm" = "read(id)";
    WRITE: "Stm" = "write(e)";
    IF: "Stm" = "if(e, s₁, s₂)";
    WHILE: "Stm" = "while(e, s)";
    LIST: "Stm" = "list([])";

    NEGATE: "Exp" = "op(-_, e)";
    BINARY: "Exp" = "op(⊙, (e₁, e₂))";
}

/// In the order of [`crate::runtime::Operator`].
static OPERATORS: LazyLock<[Form; 10]> = LazyLock::new(|| {
    let patterns = ["_+_", "_-_", "_*_", "_/_", "_<_", "_>_", "_≤_", "_≥_", "_=_", "_≠_"];
    patterns.map(|pattern| TEXT.form(Kind::Typing, "Operator", pattern))
});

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
        let pairs = ensure_sufficient_stack(|| match self.stage {
            Stage::Parsed => Term::list(ds.map(|declared| {
                BINDING.apply([name(&declared.id), self.declaration(&declared.d)])
            })),
            Stage::Elaborated => {
                let known = ds.filter(|declared| declared.entry != Entry::Unknown);
                Term::list(known.map(|declared| binding(declared, |block| self.block(block))))
            }
        });
        let term = BLOCK.apply([DECLARATIONS.apply([pairs]), self.statement(&block.kind.s)]);
        self.subjects.keep(block.id, block.span, term)
    }

    fn declaration(&mut self, d: &Declaration) -> Term {
        match d {
            Declaration::Const(c) => CONST.apply([self.expression(c)]),
            Declaration::Type(t) => TYPE.apply([self.type_exp(t)]),
            Declaration::Var(t) => VAR.apply([self.type_exp(t)]),
            Declaration::Proc(block) => PROC.apply([self.block(block)]),
        }
    }

    pub fn type_exp(&mut self, t: &TypeExp) -> Term {
        match t {
            TypeExp::Identifier(id) => name(id),
            TypeExp::Subrange(bounds, _) => {
                RANGE.apply(bounds.each_ref().map(|c| self.expression(c)))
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
