//! The forms of `cmm-evaluation.rules` that a recorded run is shown in.

use super::{TermBuilder, either, functions_of, name, typ};
use crate::cmm::syntax::{Edition, Function, Type};
use crate::language::forms;
use crate::runtime::Value;
use crate::term::Term;

forms! { in either(), Evaluation:
    pub EVALUATES: "Judgment" = "γ ⊢ e ⇓ R";
    pub EXECUTES: "Judgment" = "γ ⊢ r ⇓ o";
    pub INVOKES: "Judgment" = "γ ⊢ d ⇓ R";
    pub RUNS: "Judgment" = "⊢ P ⇓ R";

    pub RESULT: "Result" = "⟨v, γ⟩";
    pub RETURNS: "Outcome" = "⟨return v, γ⟩";

    NULL: "Content" = "null";
    pub BINDING: "pair of Id := Content" = "x := v";
    pub BLOCK: "Block" = "{}";
    pub PUSH: "Env" = "γ.B";
    pub POP: "Env" = "pop(γ)";
    pub DECLARE: "Env" = "γ[x := v]";
    pub UPDATE: "Env" = "γ(x := v)";

    FUNCTIONS: "Functions" = "{}";
}

/// A value, or what a variable holds.
pub fn content(v: Value) -> Term {
    match v {
        Value::Null => NULL.apply([]),
        Value::Void => typ(Type::Void),
        v => Term::value(v),
    }
}

/// The judgments, with a hole for the result, that say how the whole of `program` runs.
pub fn questions(program: &Term) -> Vec<Term> {
    let mut judgments = vec![RUNS.apply([program.clone(), Term::hole()])];
    if let Some([main]) = functions_of(program) {
        judgments.push(INVOKES.apply([BLOCK.map_of([]), main.clone(), Term::hole()]));
    }
    judgments
}

pub fn definitions<'f>(
    edition: Edition,
    functions: impl IntoIterator<Item = &'f Function>,
) -> Term {
    let mut terms = TermBuilder::new(edition);
    FUNCTIONS.map_of(
        functions.into_iter().map(|function| (name(&function.kind.name), terms.function(function))),
    )
}
