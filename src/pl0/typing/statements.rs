//! `syms ⊢ WFStatement(s)`

use super::rule_file::{Premise, Rule};
use super::{Checker, Syms, errors};
use crate::pl0::notation::reference;
use crate::pl0::notation::typing::{HAS_TYPE, WF_STATEMENT};
use crate::pl0::syntax::{Base, Entry, Exp, Expression, Identifier, Scalar, Statement, Stm, Type};
use crate::runtime::{Ints, Value, arithmetic};
use crate::source::diagnostic::PremiseRef;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::Term;

impl Checker<'_> {
    pub(super) fn statement(&mut self, syms: &Syms, s: &mut Stm) {
        self.builder.open();
        let rule = ensure_sufficient_stack(|| match &mut s.kind {
            Statement::Assign(sides) => self.assignment(syms, sides),
            Statement::Call(id) => self.procedure_call(syms, id),
            Statement::Read(lv) => self.read(syms, lv),
            Statement::Write(e) => self.write(syms, e),
            Statement::If(e, branches) => self.conditional(syms, e, branches),
            Statement::While(e, body) => self.iteration(syms, e, body),
            Statement::List(ss) => self.statement_list(syms, ss),
        });
        let subjects = &self.terms.subjects;
        self.builder.close(rule, s.span, || WF_STATEMENT.apply([syms.term(), subjects.term(s.id)]));
    }

    /// ```text
    /// syms ⊢ lv : ref(T)
    /// syms ⊢ e : T
    /// ───────────────────────────────── Assignment  [also 4.1]
    /// syms ⊢ WFStatement(assign(lv, e))
    /// ```
    fn assignment(&mut self, syms: &Syms, [lv, e]: &mut [Exp; 2]) -> Rule {
        match self.left_value(syms, lv, Premise::IsReference.of(Rule::Assignment)) {
            Some(t) => {
                self.expect(syms, e, t, Premise::ValueFits.of(Rule::Assignment));
                self.warn_if_outside(e, t);
            }
            None => _ = self.infer(syms, e),
        }
        Rule::Assignment
    }

    /// ```text
    /// syms(id) = ProcEntry(block)
    /// ──────────────────────────── ProcedureCall  [also 4.2]
    /// syms ⊢ WFStatement(call(id))
    /// ```
    fn procedure_call(&mut self, syms: &Syms, id: &mut Identifier) -> Rule {
        let premise = Premise::IsProcedure.of(Rule::ProcedureCall);
        match self.declared(syms, &id.name, premise) {
            Some(entry @ Entry::Proc(_)) => id.entry = entry,
            Some(entry) => _ = self.wrong_kind::<()>(&id.name, entry, "a procedure", premise),
            None => {}
        }
        Rule::ProcedureCall
    }

    /// ```text
    /// syms ⊢ lv : ref(T)
    /// base(T) = int
    /// ──────────────────────────── Read  [also 4.3]
    /// syms ⊢ WFStatement(read(lv))
    /// ```
    fn read(&mut self, syms: &Syms, lv: &mut Exp) -> Rule {
        let t = self.left_value(syms, lv, Premise::IsReference.of(Rule::Read));
        if let Some(t) = t.filter(|t| t.base != Base::Int) {
            self.builder.reject(Premise::BaseIsInt.of(Rule::Read), errors::unreadable(lv.span, t));
        }
        Rule::Read
    }

    /// ```text
    /// syms ⊢ e : int
    /// ──────────────────────────── Write  [also 4.4]
    /// syms ⊢ WFStatement(write(e))
    /// ```
    fn write(&mut self, syms: &Syms, e: &mut Exp) -> Rule {
        self.expect(syms, e, Scalar::INT, Premise::IsInt.of(Rule::Write));
        Rule::Write
    }

    /// ```text
    /// syms ⊢ e : boolean
    /// syms ⊢ WFStatement(s₁)
    /// syms ⊢ WFStatement(s₂)
    /// ───────────────────────────────── Conditional  [also 4.5]
    /// syms ⊢ WFStatement(if(e, s₁, s₂))
    /// ```
    fn conditional(&mut self, syms: &Syms, e: &mut Exp, [s1, s2]: &mut [Stm; 2]) -> Rule {
        self.expect(syms, e, Scalar::BOOLEAN, Premise::IsBoolean.of(Rule::Conditional));
        self.statement(syms, s1);
        self.statement(syms, s2);
        Rule::Conditional
    }

    /// ```text
    /// syms ⊢ e : boolean
    /// syms ⊢ WFStatement(s)
    /// ─────────────────────────────── Iteration  [also 4.6]
    /// syms ⊢ WFStatement(while(e, s))
    /// ```
    fn iteration(&mut self, syms: &Syms, e: &mut Exp, s: &mut Stm) -> Rule {
        self.expect(syms, e, Scalar::BOOLEAN, Premise::IsBoolean.of(Rule::Iteration));
        self.statement(syms, s);
        Rule::Iteration
    }

    /// ```text
    /// ∀ i ∈ 1..n • syms ⊢ WFStatement(sᵢ)
    /// ───────────────────────────────────── StatementList  [also 4.7]
    /// syms ⊢ WFStatement(list([s₁, …, sₙ]))
    /// ```
    fn statement_list(&mut self, syms: &Syms, ss: &mut [Stm]) -> Rule {
        ss.iter_mut().for_each(|s| self.statement(syms, s));
        Rule::StatementList
    }

    /// The premise `syms ⊢ lv : ref(T)`.
    fn left_value(&mut self, syms: &Syms, lv: &mut Exp, premise: PremiseRef) -> Option<Scalar> {
        if let Type::Ref(t) = self.infer(syms, lv)? {
            return Some(t);
        }
        let subjects = &self.terms.subjects;
        let wanted =
            || HAS_TYPE.apply([syms.term(), subjects.term(lv.id), reference(Term::hole())]);
        self.builder.underivable(premise, errors::not_a_variable(lv), lv.span, wanted);
        None
    }

    fn warn_if_outside(&mut self, e: &Exp, t: Scalar) {
        if let Some(v) =
            constant_value(e).filter(|v| t.contains(v) == Some(false) && t.bounds.is_some())
        {
            self.builder.diagnostics.push(errors::outside(e.span, &v, t));
        }
    }
}

fn constant_value(e: &Exp) -> Option<Value> {
    match &e.kind {
        Expression::Number(n) => Some(n.clone()),
        Expression::Identifier(Identifier { entry: Entry::Const(base, v), .. }) => {
            Some(base.value(*v))
        }
        Expression::Negate(operand) => {
            arithmetic::negate(&ensure_sufficient_stack(|| constant_value(operand))?, Ints::Exact)
                .ok()
        }
        _ => None,
    }
}
