//! The judgments of `pl0-evaluation.rules`, and the functions in its side conditions.

use super::{
    BINDING, BOOLEAN, CALL, CONST_ENTRY, PROC_ENTRY, REF, SUBRANGE, VAR_ENTRY, base_of,
    operator_of, phrase_notation,
};
use crate::runtime::{FastSet, Ints, Value};
use crate::term::primitive::{are_ordered, map_lookup, map_override, negative};
use crate::term::{Direction, Form, Map, Notation, Predicate, Primitive, Term, forms};

forms! {
    pub EVALUATES: Form = Form::judgment("$Frames, $Store ⊢ $Exp ⇓ $Value", 3);
    pub EXECUTES: Form = Form::statement_judgment("$Frames, $Store ⊢ $Stm ⇓ $Store", 3);
    pub RUNS: Form = Form::statement_judgment("⊢ $Block ⇓ $Store", 1);

    pub BLOCK: Form = Form::new("Block", "blk($Entries, $Stm)");
    pub ENTRIES: Form = Form::new("Entries", "{$Binding*}");

    LOCATION: Form = Form::new("Denotation", "loc($Numeral, $Type)");
    PROCEDURE: Form = Form::new("Denotation", "proc($Block)");
    DENOTES: Form = Form::new("Denotes", "$Id ↦ $Denotation");
    FRAME: Form = Form::map("Frame", "{$Denotes*}", *DENOTES);
    pub STACK: Form = Form::new("Frames", "$Frames.$Frame");
    pub CUT: Primitive = Primitive::new("Frames", "$Frames ↾ $Id", |a, _| {
        declaring(&a[0], &a[1]).map(|(frames, _)| frames.clone())
    });
    PREDEFINED_FRAME: Primitive = Primitive::new("Frames", "predefined", |_, _| Some(predefined()));

    HOLDS: Form = Form::new("Holds", "$Numeral ↦ $Content");
    pub CELLS: Form = Form::map("Cells", "{$Holds*}", *HOLDS);
    pub OVERRIDE: Primitive = Primitive::new("Store", "$Store ⊕ $Cells", map_override);
    LOCATIONS: Form = Form::new("Locations", "{$Numeral*}");
    pub FREE: Primitive = Primitive::new("Store", "$Store ∖ $Locations", |a, _| {
        let [locations] = a[1].arguments_of(&LOCATIONS)?;
        a[0].changed(|store| locations.parts().iter().for_each(|l| store.remove(l.clone())))
    });
}

pub fn notation() -> Notation {
    phrase_notation(
        "{x |-> loc(0, int)}, {0 |-> 1} |- assign(x, op(_+_, (x, 1))) ==> {0 |-> 2}  by Assign",
    )
    .with_forms([*EXECUTES, *EVALUATES, *RUNS, *BLOCK, *ENTRIES])
    .with_forms([*LOCATION, *PROCEDURE, *DENOTES, *FRAME, *STACK, *HOLDS, *CELLS, *LOCATIONS])
    .with_primitives([*CUT, *OVERRIDE, *FREE])
    .with_constant(*PREDEFINED_FRAME)
    .with_primitives(functions())
    .with_predicates(predicates())
    .with_forms([
        Form::effect("input($Int)", Direction::Input),
        Form::effect("output($Int)", Direction::Output),
    ])
    .with_equations(&["Content", "Denotation", "Store", "Frame"])
    .with_subsorts("Stm", &["Block"])
    .with_subsorts("Value", &["Int", "Bool"])
    .with_subsorts("Content", &["Value", "Null"])
    .with_subsorts("Denotation", &["Value"])
    .with_subsorts("Frames", &["Frame"])
    .with_subsorts("Store", &["Cells"])
    .with_environment("Frames", "ρ", 1)
    .with_environment("Store", "σ", 1)
    .with_phrases(&[("Entries", "es")])
    .with_description(&["Value", "Content"], "a value")
}

/// The functions that only the rules name.
fn functions() -> Vec<Primitive> {
    vec![
        Primitive::new("Denotation", "$Frames($Id)", |a, _| {
            declaring(&a[0], &a[1]).map(|(_, meaning)| meaning.clone())
        }),
        Primitive::new("Content", "$Store($Numeral)", map_lookup),
        Primitive::new("Int", "−$Int", negative),
        Primitive::new("Value", "apply($Operator, $Value, $Value)", |a, ints| {
            operator_of(&a[0])?
                .apply(a[1].as_value()?, a[2].as_value()?, ints)
                .ok()
                .map(Term::value)
        }),
        Primitive::new("Frame", "frame($Entries, $Store)", |a, _| frame(&a[0], &a[1])),
        Primitive::new("Cells", "nulls($Frame)", |a, _| Some(nulls(&a[0]))),
        Primitive::new("Locations", "locations($Frame)", |a, _| Some(locations(&a[0]))),
    ]
}

fn predicates() -> Vec<Predicate> {
    vec![
        Predicate::new("$Value ∈ $Type", |a, _| lies_in(a[0].as_value()?, &a[1])),
        Predicate::new("$Frame ∈ frames($Entries, $Store)", |a, _| {
            is_new_frame(&a[0], &a[1], &a[2])
        })
        .with_witness(|a| frame(&a[0], &a[1])),
        Predicate::new("distinct(locations($Frames))", |a, _| {
            Some(are_distinct(typed_locations(&a[0]).map(|(l, _)| l)))
        }),
        Predicate::new("$Store fits $Frames", |a, _| fits(&a[0], &a[1])),
        Predicate::new("$Store covers $Frames if $Stm enters a block", |a, _| {
            let store = a[0].as_map()?;
            let enters = |s: &Term| s.is(&BLOCK) || s.is(&CALL);
            let covers = typed_locations(&a[1]).all(|(l, _)| store.get(l).is_some());
            Some(covers || !a[2].subterms(|_| true).any(enters))
        }),
    ]
}

pub fn predefined() -> Term {
    FRAME.map_of([false, true].map(|b| (Term::name(b.to_string()), Term::value(Value::bool(b)))))
}

/// `rho`, to be shown as `predefined.{…}.{…}` where no step shows how its blocks were entered.
pub fn over_predefined(rho: Term) -> Term {
    let (mut frames, mut below) = (Vec::new(), &rho);
    while let Some([rest, frame]) = below.arguments_of(&STACK) {
        frames.push(frame.clone());
        below = rest;
    }
    if frames.is_empty() {
        return rho;
    }
    let push = |below, frame| STACK.apply([below, frame]);
    rho.with_formula(frames.into_iter().rev().fold(PREDEFINED_FRAME.apply([]), push))
}

/// The frames up to the innermost that declares `id`, and what `id` means there.
fn declaring<'t>(mut frames: &'t Term, id: &Term) -> Option<(&'t Term, &'t Term)> {
    loop {
        let (outer, top) =
            frames.arguments_of(&STACK).map_or((None, frames), |[outer, top]| (Some(outer), top));
        match top.as_map()?.get(id) {
            Some(meaning) => return Some((frames, meaning)),
            None => frames = outer?,
        }
    }
}

/// The frame that a run gives a block with `entries`. Its locations are the first that are free,
/// counting on from the size of `store`.
pub fn frame(entries: &Term, store: &Term) -> Option<Term> {
    let store = store.as_map()?;
    let mut free = (store.len() as i64..).map(Term::int).filter(|l| store.get(l).is_none());
    frame_with(entries, |_| free.next())
}

/// Whether `frame` suits `entries`, and gives each variable a location of its own outside `store`.
fn is_new_frame(frame: &Term, entries: &Term, store: &Term) -> Option<bool> {
    let (meanings, store) = (frame.as_map()?, store.as_map()?);
    let location = |id: &Term| meanings.get(id)?.arguments_of(&LOCATION).map(|[l, _]| l.clone());
    let locations: Vec<_> = each_location(frame).collect();
    let are_free = locations.iter().all(|l| store.get(l).is_none());
    Some(are_free && are_distinct(&locations) && frame_with(entries, location)? == *frame)
}

fn are_distinct<'t>(locations: impl IntoIterator<Item = &'t Term>) -> bool {
    let mut seen = FastSet::default();
    locations.into_iter().all(|l| seen.insert(l.fingerprint()))
}

/// Whether each value in `store` lies in the type that `frames` give its location.
fn fits(store: &Term, frames: &Term) -> Option<bool> {
    let store = store.as_map()?;
    Some(typed_locations(frames).all(|(l, t)| match store.get(l).and_then(Term::as_value) {
        None | Some(Value::Null) => true,
        Some(v) => lies_in(v, t) == Some(true),
    }))
}

/// The frame for `entries` in which each variable is at the `location` for its name.
fn frame_with(entries: &Term, mut location: impl FnMut(&Term) -> Option<Term>) -> Option<Term> {
    let mut pairs = Vec::new();
    for binding in entries.arguments_of::<1>(&ENTRIES)?[0].parts() {
        let [id, entry] = binding.arguments_of(&BINDING)?;
        let meaning = if let Some([t, v]) = entry.arguments_of(&CONST_ENTRY) {
            if t.is(&BOOLEAN) { Term::value(Value::bool(*v != Term::int(0))) } else { v.clone() }
        } else if let Some([t]) = entry.arguments_of(&VAR_ENTRY) {
            LOCATION.apply([location(id)?, t.arguments_of::<1>(&REF)?[0].clone()])
        } else if let Some([block]) = entry.arguments_of(&PROC_ENTRY) {
            PROCEDURE.apply([block.clone()])
        } else {
            continue;
        };
        pairs.push((id.clone(), meaning));
    }
    Some(Term::map(*FRAME, Map::of(pairs)?))
}

fn each_location(frame: &Term) -> impl Iterator<Item = Term> {
    let pairs = frame.as_map().map(Map::pairs).unwrap_or_default();
    pairs
        .into_iter()
        .filter_map(|(_, meaning)| meaning.arguments_of(&LOCATION).map(|[l, _]| l.clone()))
}

pub fn nulls(frame: &Term) -> Term {
    CELLS.map_of(each_location(frame).map(|l| (l, Term::value(Value::Null))))
}

pub fn locations(frame: &Term) -> Term {
    LOCATIONS.apply([Term::list(each_location(frame))])
}

/// The innermost frame.
pub fn top(frames: &Term) -> &Term {
    frames.arguments_of(&STACK).map_or(frames, |[_, top]| top)
}

/// Each location that the frames name, with its declared type.
pub fn typed_locations(frames: &Term) -> impl Iterator<Item = (&Term, &Term)> {
    let stacks = std::iter::successors(Some(frames), |frames| {
        frames.arguments_of(&STACK).map(|[outer, _]| outer)
    });
    let meanings =
        stacks.flat_map(|frames| top(frames).as_map().map(Map::pairs).unwrap_or_default());
    meanings.filter_map(|(_, meaning)| meaning.arguments_of(&LOCATION).map(|[l, t]| (l, t)))
}

pub fn lies_in(v: &Value, t: &Term) -> Option<bool> {
    let number = match (v, base_of(t)?.is(&BOOLEAN)) {
        (Value::Bool(b), true) => Value::Int(b.holds().into()),
        (_, false) if Ints::Exact.holds(v) => v.clone(),
        _ => return None,
    };
    let Some([_, lower, upper]) = t.arguments_of(&SUBRANGE) else { return Some(true) };
    are_ordered(&[lower.clone(), Term::value(number), upper.clone()], Ints::Exact)
}
