//! `⊢ d₁ … dₙ valid` and `Σ ⊢ d valid`

use super::rule_file::{Premise, Rule};
use super::{Checker, Context, Signature, errors};
use crate::cmm::notation::typing::VALID_FUNCTION;
use crate::cmm::syntax::{Callee, Definition, Expression, Function, Program, Statement, Stm, Type};
use crate::runtime::Value;
use crate::runtime::value::WordBool;
use crate::source::PhraseId;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::static_error::ONLY_A_PHRASE;

impl Checker<'_> {
    /// ```text
    /// Σ = signatures(d₁ … dₙ)  [quiet]
    /// printInt, printDouble, readInt, readDouble ∉ dom(Σ)  [quiet]
    /// printString, readString ∉ dom(Σ)  [quiet] [only cmm-book]
    /// Σ(main) = () → int
    /// ∀ i ∈ 1..n • Σ ⊢ dᵢ valid
    /// ─────────────────────────────────────────────────── Program
    /// ⊢ d₁ … dₙ valid
    /// ```
    pub(super) fn program(&mut self, program: &mut Program) -> Rule {
        self.add_signatures(&program.functions, 0);
        if !self.check_main_if_any() {
            let mut error = errors::no_main(program);
            if !program.functions.is_empty() {
                error = error.with_note(ONLY_A_PHRASE);
            }
            self.builder.reject(Premise::HasMain.of(Rule::Program), error);
        }
        program.functions.iter_mut().for_each(|function| self.definition(function));
        Rule::Program
    }

    /// `Σ(main) = () → int`, if there is a `main`.
    pub(super) fn check_main_if_any(&mut self) -> bool {
        let main = self.signatures.get("main");
        if let Some(Signature { types: Some((parameters, t)), span: Some(span), .. }) = main
            && (!parameters.is_empty() || *t != Type::Int)
        {
            self.builder.reject(Premise::HasMain.of(Rule::Program), errors::wrong_main(*span));
        }
        main.is_some()
    }

    /// `Σ = signatures(d₁ … dₙ)`. The functions are numbered from `first`.
    pub(super) fn add_signatures(&mut self, functions: &[Function], first: u32) {
        for (number, function) in (first..).zip(functions) {
            self.add_signature(&function.kind, number);
        }
    }

    /// Adds `d` to Σ, where its name must be new.
    fn add_signature(&mut self, d: &Definition, number: u32) {
        let own = Signature::of(d, number);
        let signature = match self.signatures.get(&d.name.text).cloned() {
            None => own,
            Some(earlier) => {
                let premise = match earlier.callee {
                    Callee::Defined(_) => Premise::DistinctFunctions,
                    Callee::Print(Type::String) | Callee::Read(Type::String) => {
                        Premise::NoStringBuiltIn
                    }
                    _ => Premise::NoBuiltIn,
                };
                self.builder
                    .reject(premise.of(Rule::Program), errors::redefined(&d.name, earlier.span));
                Signature {
                    types: own.types.filter(|types| Some(types) == earlier.types.as_ref()),
                    ..earlier
                }
            }
        };
        self.signatures.insert(d.name.text.clone(), signature);
    }

    pub(super) fn definition(&mut self, function: &mut Function) {
        self.builder.open();
        self.slots = 0;
        let rule = self.function(&mut function.kind, function.id);
        function.kind.slots = self.slots;
        let (d, subjects) = (&function.kind, &self.terms.subjects);
        self.builder
            .close(rule, function.span, || VALID_FUNCTION.apply([subjects.term(function.id)]));
        if d.t != Type::Void && &*d.name.text != "main" && can_end(&d.body) {
            self.builder
                .diagnostics
                .push(errors::missing_return(&d.name, function.span.last_byte()));
        }
    }

    /// ```text
    /// x₁, …, xₙ new in {return : t}  [quiet]
    /// ∀ i ∈ 1..n • tᵢ ≠ void  [quiet]
    /// {return : t}[x₁ : t₁, …, xₙ : tₙ] ⊢ r valid
    /// ─────────────────────────────────────────── Function
    /// Σ ⊢ t f(t₁ x₁, …, tₙ xₙ) { r } valid
    /// ```
    fn function(&mut self, d: &mut Definition, id: PhraseId) -> Rule {
        let mut gamma = Context::returning(d.t, self.builder.is_recording());
        let parameters = d.parameters.iter_mut().map(|(t, x)| (*t, x));
        let conditions = [Premise::NewParameters, Premise::NoVoidParameter];
        self.declare(&mut gamma, parameters, Rule::Function, conditions);
        self.sequence(&mut gamma, &mut d.body, id);
        Rule::Function
    }
}

impl Signature {
    pub(super) fn of(d: &Definition, number: u32) -> Self {
        let parameters = d.parameters.iter().map(|(t, _)| *t).collect();
        Self {
            callee: Callee::Defined(number),
            types: Some((parameters, d.t)),
            span: Some(d.name.span),
        }
    }
}

/// Whether some path through `ss` reaches its end.
pub fn can_end(ss: &[Stm]) -> bool {
    ss.iter().all(|s| match &s.kind {
        Statement::Return(_) | Statement::ReturnVoid => false,
        Statement::Block(ss) => ensure_sufficient_stack(|| can_end(ss)),
        Statement::If(_, branches) => {
            branches.chunks(1).any(|branch| ensure_sufficient_stack(|| can_end(branch)))
        }
        Statement::While(e, _) => {
            !matches!(e.kind, Expression::Literal(Value::Bool(WordBool::True)))
        }
        _ => true,
    })
}
