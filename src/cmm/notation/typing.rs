//! The forms of `cmm-typing.rules` that the rule functions make steps of.

use super::{either, functions_of, name, typ};
use crate::cmm::syntax::Function;
use crate::language::forms;
use crate::term::Term;

forms! { in either(), Typing:
    pub HAS_TYPE: "Judgment" = "Γ ⊢ e : t";
    pub VALID: "Judgment" = "Γ ⊢ r valid";
    pub VALID_FUNCTION: "Judgment" = "Σ ⊢ d valid";
    pub VALID_PROGRAM: "Judgment" = "⊢ P valid";

    RETURN: "ContextKey" = "return";
    pub TYPING: "pair of ContextKey : Type" = "x : t";
    pub BLOCK: "Block" = "{}";
    pub PUSH: "Context" = "Γ.B";
    pub DECLARE: "Context" = "Γ[x : t]";

    SIGNATURE: "Signature" = "() → t";
    SYMBOL: "Symbol" = "f : sig";
    SIGNATURES: "Signatures" = "{}";
}

/// The judgments that say that the whole of `program` is well typed.
pub fn questions(program: &Term) -> Vec<Term> {
    let mut judgments = vec![VALID_PROGRAM.apply([program.clone()])];
    if let Some([main]) = functions_of(program) {
        judgments.push(VALID_FUNCTION.apply([main.clone()]));
    }
    judgments
}

/// The key under which Γ holds the return type.
pub fn returned() -> Term {
    RETURN.apply([])
}

fn signature(function: &Function) -> Term {
    SIGNATURE.apply([
        Term::list(function.kind.parameters.iter().map(|(t, _)| typ(*t))),
        typ(function.kind.t),
    ])
}

/// `f : (int) → bool`
pub fn symbol(function: &Function) -> Term {
    SYMBOL.apply([name(&function.kind.name), signature(function)])
}

pub fn signatures<'f>(functions: impl IntoIterator<Item = &'f Function>) -> Term {
    SIGNATURES.map_of(
        functions.into_iter().map(|function| (name(&function.kind.name), signature(function))),
    )
}
