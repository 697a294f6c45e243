//! The forms of `pl0-typing.rules` that the rule functions make steps of.

use super::{TEXT, entry};
use crate::language::forms;
use crate::pl0::syntax::PREDEFINED;
use crate::term::Term;

forms! { in TEXT, Typing:
    pub HAS_VALUE: "Judgment" = "syms ⊢ c →ᵉ v";
    pub HAS_TYPE: "Judgment" = "syms ⊢ e : T";
    pub TYPEOF: "Judgment" = "syms ⊢ typeof(t) = T";
    pub ENTRY: "Judgment" = "entry(syms, d) = E";
    pub ENTRY_DECL: "Judgment" = "entryDecl(syms, ds, d) = E";
    pub WF_DECLARATION: "Judgment" = "syms ⊢ WFDeclaration(d)";
    pub WF_STATEMENT: "Judgment" = "syms ⊢ WFStatement(s)";
    pub WF_BLOCK: "Judgment" = "syms ⊢ WFBlock(block)";
    pub WF_PROGRAM: "Judgment" = "WFProgram(block)";

    pub TABLE: "Syms" = "{}";
    pub OVERRIDE: "Syms" = "syms ⊕ syms′";
    PREDEFINED_TABLE: "Syms" = "predefined";
}

pub fn predefined() -> Term {
    TABLE.map_of(PREDEFINED.map(|(id, known)| (Term::name(id), entry(known, Term::hole))))
}

/// `table`, to be shown as `predefined ⊕ {…}` where the tables that led to it are not shown.
pub fn over_predefined(table: &Term) -> Term {
    let predefined = predefined();
    let Some((all, known)) = table.as_map().zip(predefined.as_map()) else { return table.clone() };
    let declared = all.pairs().into_iter().filter(|(id, entry)| known.get(id) != Some(entry));
    let declared: Vec<_> = declared.map(|(id, entry)| (id.clone(), entry.clone())).collect();
    if declared.is_empty() {
        return predefined;
    }
    table.clone().with_formula(OVERRIDE.apply([PREDEFINED_TABLE.apply([]), TABLE.map_of(declared)]))
}
