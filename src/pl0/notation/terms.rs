//! From PL0's phrases to their terms.

use super::{
    ASSIGN, BINARY, CALL, IF, LIST, NEGATE, OPERATORS, READ, WHILE, WRITE, binding, evaluation,
    name, typing,
};
use crate::derivation::phrase_terms::PhraseTerms;
use crate::pl0::syntax::{Block, Declaration, Entry, Exp, Expression, Statement, Stm, TypeExp};
use crate::source::stack::ensure_sufficient_stack;
use crate::term::Term;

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
                (*typing::BLOCK, typing::DECLARATIONS.apply([Term::list(pairs)]))
            }
            Stage::Elaborated => {
                let known = ds.filter(|declared| declared.entry != Entry::Unknown);
                let pairs = known.map(|declared| binding(declared, |block| self.block(block)));
                (*evaluation::BLOCK, evaluation::ENTRIES.apply([Term::list(pairs)]))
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
