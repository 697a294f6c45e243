//! The forms of `pl0-evaluation.rules` that a recorded run is shown in.

use super::{BINDING, BOOLEAN, CONST_ENTRY, PROC_ENTRY, TEXT, VAR_ENTRY, without_ref};
use crate::language::forms;
use crate::runtime::Value;
use crate::term::{Map, Term};

forms! { in TEXT, Evaluation:
    pub EVALUATES: "Judgment" = "ρ, σ ⊢ e ⇓ v";
    pub EXECUTES: "Judgment" = "ρ, σ ⊢ s ⇓ σ′";
    pub RUNS: "Judgment" = "⊢ b ⇓ σ";

    LOCATION: "Denotation" = "loc(l, T)";
    PROCEDURE: "Denotation" = "proc(b)";
    FRAME: "Frame" = "{}";
    pub STACK: "Frames" = "ρ.F";
    pub CUT: "Frames" = "ρ ↾ id";
    PREDEFINED_FRAME: "Frames" = "predefined";

    pub NULL: "Content" = "null";
    pub CELLS: "Store" = "{}";
    pub OVERRIDE: "Store" = "σ ⊕ σ′";
    pub FREE: "Store" = "σ ∖ {}";
    LOCATIONS: "Locations" = "{}";
}

/// What a location holds.
pub fn content(v: Value) -> Term {
    if v == Value::Null { NULL.apply([]) } else { Term::value(v) }
}

pub fn predefined() -> Term {
    FRAME.map_of([false, true].map(|b| (Term::name(b.to_string()), Term::value(Value::bool(b)))))
}

/// `rho`, to be shown as `predefined.{…}.{…}` where no step shows how its blocks were entered.
pub fn over_predefined(rho: Term) -> Term {
    let frames = rho.stacks().filter_map(|stack| Some(stack.arguments_of::<2>(&STACK)?[1].clone()));
    let frames = Vec::from_iter(frames);
    if frames.is_empty() {
        return rho;
    }
    let push = |below, frame| STACK.apply([below, frame]);
    rho.with_formula(frames.into_iter().rev().fold(PREDEFINED_FRAME.apply([]), push))
}

/// The frame that a run gives a block with `entries`. Its locations count on from the size of `store`.
pub fn frame(entries: &Term, store: &Term) -> Term {
    let mut free = (store.as_map().map_or(0, Map::len) as i64..).map(Term::int);
    let denotation = |binding: &Term| {
        let [id, entry] = binding.arguments_of(&BINDING)?;
        let meaning = if let Some([t, v]) = entry.arguments_of(&CONST_ENTRY) {
            if t.is(&BOOLEAN) { Term::value(Value::bool(*v != Term::int(0))) } else { v.clone() }
        } else if let Some([t]) = entry.arguments_of(&VAR_ENTRY) {
            LOCATION.apply([free.next()?, without_ref(t).clone()])
        } else {
            PROCEDURE.apply::<1>(entry.arguments_of(&PROC_ENTRY)?.clone())
        };
        Some((id.clone(), meaning))
    };
    FRAME.map_of(entries.parts().iter().flat_map(Term::parts).filter_map(denotation))
}

/// Each location that `frame` names, with its declared type.
pub fn typed_locations(frame: &Term) -> impl Iterator<Item = &[Term; 2]> {
    let pairs = frame.as_map().map(Map::pairs).unwrap_or_default();
    pairs.into_iter().filter_map(|(_, meaning)| meaning.arguments_of(&LOCATION))
}

pub fn nulls(frame: &Term) -> Term {
    CELLS.map_of(typed_locations(frame).map(|[l, _]| (l.clone(), NULL.apply([]))))
}

pub fn locations(frame: &Term) -> Term {
    LOCATIONS.set_of(typed_locations(frame).map(|[l, _]| l.clone()))
}
