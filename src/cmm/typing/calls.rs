//! Calls, of the program's functions and of the built-in ones.

use super::rule_file::{Premise, Rule};
use super::{Checker, Context, Signature, Types, Typing, errors};
use crate::cmm::syntax::{Call, Callee, Type};
use crate::source::diagnostic::PremiseRef;

impl Checker<'_> {
    /// ```text
    /// Σ(f) = (t₁, …, tₙ) → t
    /// ∀ i ∈ 1..n • Γ ⊢ eᵢ : tᵢ
    /// ──────────────────────── Call
    /// Γ ⊢ f(e₁, …, eₙ) : t
    ///
    /// Γ ⊢ e : int
    /// ────────────────────── PrintInt
    /// Γ ⊢ printInt(e) : void
    ///
    /// Γ ⊢ e : double
    /// ───────────────────────── PrintDouble
    /// Γ ⊢ printDouble(e) : void
    ///
    /// Γ ⊢ e : string
    /// ───────────────────────── PrintString  [only cmm-book]
    /// Γ ⊢ printString(e) : void
    ///
    /// ─────────────────── ReadInt
    /// Γ ⊢ readInt() : int
    ///
    /// ───────────────────────── ReadDouble
    /// Γ ⊢ readDouble() : double
    ///
    /// ───────────────────────── ReadString  [only cmm-book]
    /// Γ ⊢ readString() : string
    /// ```
    pub(super) fn call(&mut self, gamma: &Context, call: &mut Call) -> Typing {
        let (rule, types) = self.signature(gamma, call);
        let parameters = types.as_ref().map(|(parameters, _)| parameters);
        let parameters = parameters.filter(|parameters| parameters.len() == call.arguments.len());
        for (i, e) in call.arguments.iter_mut().enumerate() {
            let t = parameters.map(|parameters| parameters[i]).filter(|&t| t != Type::Void);
            self.expect(gamma, e, t, argument_premise(rule));
        }
        (rule, types.map(|(_, t)| t))
    }

    /// `Σ(f) = (t₁, …, tₙ) → t`, where n must be the number of arguments.
    fn signature(&mut self, gamma: &Context, call: &mut Call) -> (Rule, Option<Types>) {
        let premise = Premise::HasSignature.of(Rule::Call);
        let Some(Signature { callee, types, span }) = self.signatures.get(&call.name.text).cloned()
        else {
            let (f, known) = (&call.name, self.signatures.iter().map(|(f, _)| &**f));
            self.builder.reject_undeclared(premise, f, known, |known| {
                errors::unknown_function(f, known, gamma.variables.get(&f.text).is_some())
            });
            return (Rule::Call, None);
        };
        call.callee = Some(callee);
        match &types {
            Some((parameters, _)) if parameters.len() == call.arguments.len() => {
                if parameters.contains(&Type::Void) {
                    self.builder.fail(premise);
                }
                return (rule_for(callee), types);
            }
            Some((parameters, _)) => {
                self.builder.reject(premise, errors::arity(call, parameters.len(), span))
            }
            None => self.builder.fail(premise),
        }
        (Rule::Call, types)
    }
}

fn rule_for(callee: Callee) -> Rule {
    match callee {
        Callee::Defined(_) => Rule::Call,
        Callee::Print(Type::Int) => Rule::PrintInt,
        Callee::Print(Type::Double) => Rule::PrintDouble,
        Callee::Print(_) => Rule::PrintString,
        Callee::Read(Type::Int) => Rule::ReadInt,
        Callee::Read(Type::Double) => Rule::ReadDouble,
        Callee::Read(_) => Rule::ReadString,
    }
}

/// The premise of `rule` that is about an argument.
fn argument_premise(rule: Rule) -> PremiseRef {
    match rule {
        Rule::PrintInt => Premise::IsInt.of(rule),
        Rule::PrintDouble => Premise::IsDouble.of(rule),
        Rule::PrintString => Premise::IsString.of(rule),
        _ => Premise::ArgumentsFit.of(Rule::Call),
    }
}
