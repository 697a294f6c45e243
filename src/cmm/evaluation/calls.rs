//! Calls, of the program's functions and of the built-in ones.

use super::rule_file::{Premise, Rule};
use super::{Change, Conclusion, Evaluation, Judgment, Outcome};
use crate::cmm::syntax::{Call, Callee, Exp, Function, Type};
use crate::derivation::recorder::{Dispatcher, Recorder, by, step};
use crate::runtime::machine::Evaluator;
use crate::runtime::stop::{Error, no_such};
use crate::runtime::{Halt, Stop, Value, value};
use crate::source::wording::{count, quote};

impl<R: Recorder> Evaluation<'_, '_, R> {
    /// ```text
    /// Σ = definitions(P)  [quiet]
    /// Σ(main) = int main() { r }  [quiet]
    /// {} ⊢ int main() { r } ⇓ ⟨v, γ⟩
    /// ────────────────────────────── Program
    /// ⊢ P ⇓ ⟨v, γ⟩
    /// ```
    pub(super) fn program(&mut self) -> Conclusion<Value> {
        let is_main = |d: &&Function| &*d.kind.name.text == "main" && d.kind.parameters.is_empty();
        let main = self
            .functions
            .iter()
            .find(is_main)
            .ok_or_else(|| Stop::stuck("there is no function `main()`"))?;
        by(Rule::Program, self.invoke(main)?)
    }

    #[inline(always)]
    pub(super) fn application(&mut self, call: &Call) -> Conclusion<Value> {
        match (call.callee, call.arguments.as_slice()) {
            (Some(Callee::Defined(number)), es)
                if let Some(d) = self
                    .functions
                    .get(number as usize)
                    .filter(|d| d.kind.parameters.len() == es.len()) =>
            {
                self.call(d, es)
            }
            (Some(Callee::Print(t)), [e]) => self.print(t, e),
            (Some(Callee::Read(t)), []) => self.read(t),
            _ => Err(inapplicable(call)),
        }
    }

    /// ```text
    /// Σ(f) = t f(t₁ x₁, …, tₙ xₙ) { r }  [quiet]
    /// ∀ i ∈ 1..n • γᵢ₋₁ ⊢ eᵢ ⇓ ⟨vᵢ, γᵢ⟩
    /// {x₁ := v₁, …, xₙ := vₙ} ⊢ Σ(f) ⇓ ⟨v, γ′⟩
    /// ──────────────────────────────────────── Call
    /// γ₀ ⊢ f(e₁, …, eₙ) ⇓ ⟨v, γₙ⟩
    /// ```
    #[inline(always)]
    pub(super) fn call(&mut self, d: &Function, es: &[Exp]) -> Conclusion<Value> {
        let frame = self.store.len();
        for e in es {
            let v = self.evaluate_inlined(e)?;
            self.store.push(v);
        }
        let caller = self.enter(d, frame);
        let v = self.invoke(d)?;
        self.leave(caller);
        by(Rule::Call, v)
    }

    /// ```text
    /// γ ⊢ r ⇓ o
    /// result(t f, o) = ⟨v, γ′⟩  [quiet] [else "this function ends without a `return`"]
    /// ∀ i ∈ 1..n • γ(xᵢ) : tᵢ  [quiet] [cannot fail: the program is well typed and has its casts]
    /// v : t  [quiet] [cannot fail: the program is well typed and has its casts]
    /// ──────────────────────────────────────── Function
    /// γ ⊢ t f(t₁ x₁, …, tₙ xₙ) { r } ⇓ ⟨v, γ′⟩
    /// ```
    #[inline(always)]
    fn function(&mut self, d: &Function) -> Conclusion<Value> {
        match self.execute_all_inlined(&d.kind.body, d.id)? {
            Outcome::Return => by(Rule::Function, std::mem::take(&mut self.returned)),
            _ if d.kind.t == Type::Void => by(Rule::Function, Value::Void),
            _ if &*d.kind.name.text == "main" => by(Rule::Function, Value::Int(0)),
            _ => Err(missing_return(d)),
        }
    }

    /// ```text
    /// γ ⊢ e ⇓ ⟨m, γ′⟩
    /// output(m)
    /// ──────────────────────────── PrintInt
    /// γ ⊢ printInt(e) ⇓ ⟨void, γ′⟩
    ///
    /// γ ⊢ e ⇓ ⟨y, γ′⟩
    /// output(y)
    /// ─────────────────────────────── PrintDouble
    /// γ ⊢ printDouble(e) ⇓ ⟨void, γ′⟩
    ///
    /// γ ⊢ e ⇓ ⟨w, γ′⟩
    /// output(w)
    /// ─────────────────────────────── PrintString  [only cmm-book]
    /// γ ⊢ printString(e) ⇓ ⟨void, γ′⟩
    /// ```
    #[inline(never)]
    fn print(&mut self, t: Type, e: &Exp) -> Conclusion<Value> {
        let (rule, kind) = match t {
            Type::Int => (Rule::PrintInt, "an integer"),
            Type::Double => (Rule::PrintDouble, "a double"),
            _ => (Rule::PrintString, "a string"),
        };
        let v = self.evaluate(e)?.require(|v| Type::of(v) == t, kind)?;
        self.machine.write(&v)?;
        by(rule, Value::Void)
    }

    /// ```text
    /// input(m)
    /// ────────────────────── ReadInt
    /// γ ⊢ readInt() ⇓ ⟨m, γ⟩
    ///
    /// input(y)
    /// ───────────────────────── ReadDouble
    /// γ ⊢ readDouble() ⇓ ⟨y, γ⟩
    ///
    /// input(w)
    /// ───────────────────────── ReadString  [only cmm-book]
    /// γ ⊢ readString() ⇓ ⟨w, γ⟩
    /// ```
    #[inline(never)]
    fn read(&mut self, t: Type) -> Conclusion<Value> {
        match t {
            Type::Int => {
                by(Rule::ReadInt, self.machine.read_integer(Premise::IntInput.of(Rule::ReadInt))?)
            }
            Type::Double => by(
                Rule::ReadDouble,
                self.machine.read_double(Premise::DoubleInput.of(Rule::ReadDouble))?,
            ),
            _ => by(
                Rule::ReadString,
                self.machine.read_string(Premise::StringInput.of(Rule::ReadString))?,
            ),
        }
    }

    /// `γ ⊢ d ⇓ ⟨v, γ′⟩`, where γ holds the arguments.
    #[inline(always)]
    pub(super) fn invoke(&mut self, d: &Function) -> Result<Value, Halt> {
        for _ in d.kind.parameters.len() as u32..d.kind.slots {
            self.store.push(Value::Null);
        }
        self.within_call(
            d.height,
            #[inline(always)]
            |this| step!(this, Judgment::Function, d, function(d)),
        )
    }

    /// Makes the arguments from `frame` on the new γ, and gives the place of the caller's.
    #[inline(always)]
    fn enter(&mut self, d: &Function, frame: usize) -> usize {
        self.recorder.log(Change::Call, d.id, &Value::Null);
        d.kind
            .parameters
            .iter()
            .zip(&self.store[frame..])
            .for_each(|((_, x), v)| self.recorder.log(Change::Bind, x.id, v));
        std::mem::replace(&mut self.base, frame)
    }

    #[inline(always)]
    fn leave(&mut self, caller: usize) {
        self.recorder.log(Change::Return, 0, &Value::Null);
        value::truncate(&mut self.store, std::mem::replace(&mut self.base, caller));
    }
}

#[cold]
fn inapplicable(call: &Call) -> Halt {
    match call.callee {
        Some(_) => Stop::stuck(format!(
            "{} does not take {}",
            quote(&call.name.text),
            count(call.arguments.len(), "argument")
        )),
        None => no_such("function", &call.name),
    }
}

#[cold]
fn missing_return(d: &Function) -> Halt {
    Stop::error(
        Error::MissingReturn { function: d.kind.name.text.to_string() },
        Premise::HasResult.of(Rule::Function),
    )
    .within(d.span.last_byte())
}
