//! `⊢ d₁ … dₙ valid` and `Σ ⊢ d valid`

use super::{Checker, Context, Rule, Signature, errors};
use crate::cmm::notation::typing::VALID_FUNCTION;
use crate::cmm::syntax::{Callee, Definition, Expression, Function, Program, Statement, Stm, Type};
use crate::runtime::Value;
use crate::runtime::value::Truth;
use crate::source::PhraseId;
use crate::source::stack::ensure_sufficient_stack;

impl Checker<'_> {
    /// ```text
    /// Σ = signatures(d₁ … dₙ)
    /// printInt, printDouble, readInt, readDouble ∉ dom(Σ)
    /// printString, readString ∉ dom(Σ)
    /// Σ(main) = () → int
    /// ∀ i ∈ 1..n • Σ ⊢ dᵢ valid
    /// ─────────────────────────────────────────────────── Program
    /// ⊢ d₁ … dₙ valid
    /// ```
    pub(super) fn program(&mut self, program: &mut Program) -> Rule {
        (0..)
            .zip(&program.functions)
            .for_each(|(number, function)| self.sign(&function.kind, number));
        if !self.main_if_any() {
            self.builder.reject(Rule::Program.premise(4), errors::no_main(program));
        }
        program.functions.iter_mut().for_each(|function| self.definition(function));
        Rule::Program
    }

    /// `Σ(main) = () → int`, if there is a `main`.
    pub(super) fn main_if_any(&mut self) -> bool {
        let main = self.signatures.get("main");
        if let Some(Signature { types: Some((parameters, t)), span: Some(span), .. }) = main
            && (!parameters.is_empty() || *t != Type::Int)
        {
            self.builder.reject(Rule::Program.premise(4), errors::wrong_main(*span));
        }
        main.is_some()
    }

    /// Adds `d` to Σ, where its name must be new.
    pub(super) fn sign(&mut self, d: &Definition, number: u32) {
        let own = Signature::of(d, number);
        let signature = match self.signatures.get(&d.name.text).cloned() {
            None => own,
            Some(earlier) => {
                let premise = match earlier.callee {
                    Callee::Defined(_) => 1,
                    Callee::Print(Type::String) | Callee::Read(Type::String) => 3,
                    _ => 2,
                };
                self.builder.reject(
                    Rule::Program.premise(premise),
                    errors::redefined(&d.name, earlier.span),
                );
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
    /// x₁, …, xₙ new in {return : t}
    /// ∀ i ∈ 1..n • tᵢ ≠ void
    /// {return : t}[x₁ : t₁, …, xₙ : tₙ] ⊢ r valid
    /// ─────────────────────────────────────────── Function
    /// Σ ⊢ t f(t₁ x₁, …, tₙ xₙ) { r } valid
    /// ```
    fn function(&mut self, d: &mut Definition, id: PhraseId) -> Rule {
        let mut gamma = Context::returning(d.t, self.builder.is_recording());
        let parameters = d.parameters.iter_mut().map(|(t, x)| (*t, x));
        self.declare(&mut gamma, parameters, [1, 2].map(|index| Rule::Function.premise(index)));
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
        Statement::While(e, _) => !matches!(e.kind, Expression::Literal(Value::Bool(Truth::True))),
        _ => true,
    })
}
