//! The judgments of `cmm-typing.rules`, and the functions in its side conditions.

use super::{FUNCTION, Stack, by_name, functions_of, is_built_in, name, phrase_notation, typ};
use crate::cmm::syntax::Function;
use crate::term::primitive::{agrees_with, are_new, are_ordered, is_member, map_lookup};
use crate::term::{
    Form, FunctionTable, Notation, Predicate, Primitive, Sort, Term, forms, map_of_list,
};

forms! {
    pub HAS_TYPE: Form = Form::judgment("$Context ⊢ $Exp : $Type", 2);
    pub VALID: Form =
        Form::statement_judgment("$Context ⊢ $Stms valid", 2).also("$Context ⊢ $Stms? valid");
    pub VALID_FUNCTION: Form =
        Form::statement_judgment("Σ ⊢ $Function valid", 1).also("⊢ $Function valid");
    pub VALID_PROGRAM: Form = Form::statement_judgment("⊢ $Program valid", 1);

    pub TYPING: Form = Form::new("Typing", "$Id : $Type");
    pub BLOCK: Form = Form::map("Block", "{$Typing*}", *TYPING);
    pub PUSH: Form = Form::new("Context", "$Context.$Block");
    pub DECLARE: Primitive =
        Primitive::new("Context", "$Context[$Typing*]", |a, _| CONTEXTS.declare(&a[0], &a[1]));
}
static CONTEXTS: Stack = Stack(&PUSH);

forms! {
    SIGNATURE: Form = Form::new("Signature", "($Type*) → $Type");
    SYMBOL: Form = Form::new("Symbol", "$Id : $Signature");
    SIGNATURES: Form = Form::map("Signatures", "{$Symbol*}", *SYMBOL);
}

pub fn notation() -> Notation {
    phrase_notation("{x : int}.{b : bool} |- while (b) x++; valid  by While")
        .with_forms([*VALID, *HAS_TYPE, *VALID_PROGRAM, *VALID_FUNCTION, *TYPING, *BLOCK, *PUSH])
        .with_primitives([*DECLARE])
        .with_forms([*SIGNATURE, *SYMBOL, *SIGNATURES])
        .with_primitives(functions())
        .with_predicates(predicates())
        .with_equations(&["Type", "Context", "Signature", "Signatures"])
        .with_subsorts("Context", &["Block"])
        .with_environment("Context", "Γ", 0)
        .with_function_table(function_table())
}

fn function_table() -> FunctionTable {
    FunctionTable {
        name: "Σ",
        line: Sort::new("Symbol"),
        from_lines: |lines| map_of_list(*SIGNATURES, *SYMBOL, &Term::list(lines.to_vec())),
        to_lines: |table| {
            table
                .as_map()
                .map(|map| map.pairs())
                .into_iter()
                .flatten()
                .map(|(f, t)| SYMBOL.apply([f.clone(), t.clone()]))
                .collect()
        },
        line_about: |judgment| {
            let [function] = judgment.arguments_of(&VALID_FUNCTION)?;
            let [t, f, parameters, _] = function.arguments_of(&FUNCTION)?;
            Some(heading(t, f, types_of(parameters)))
        },
        is_built_in,
    }
}

/// The functions that only the rules name.
fn functions() -> Vec<Primitive> {
    vec![
        Primitive::new("Typing", "return : $Type", |a, _| {
            Some(TYPING.apply([returned(), a[0].clone()]))
        }),
        Primitive::new("Type", "$Context(return)", |a, _| CONTEXTS.lookup(&a[0], &returned())),
        Primitive::new("Type", "$Context($Id)", |a, _| CONTEXTS.lookup(&a[0], &a[1])),
        Primitive::new("Signature", "$Signatures($Id)", map_lookup),
        Primitive::new("Signatures", "signatures($Program)", |a, _| {
            by_name(&SIGNATURES, functions_of(&a[0])?, signature_of)
        }),
        Primitive::new("Symbol", "$Type $Id($Type*)", |a, _| {
            Some(heading(&a[0], &a[1], a[2].clone()))
        }),
        Primitive::new("Symbol", "$Type $Id($Parameter*)", |a, _| {
            Some(heading(&a[0], &a[1], types_of(&a[2])))
        }),
    ]
}

fn predicates() -> Vec<Predicate> {
    vec![
        Predicate::new("$Type ∈ {$Type*}", is_member),
        Predicate::new("$Type ≠ $Type", |a, _| Some(a[0] != a[1])),
        Predicate::new("$Int ≤ $Int", are_ordered),
        Predicate::new("$Id* new in $Context", |a, _| {
            are_new(a[0].parts(), CONTEXTS.split(&a[1]).1)
        }),
        Predicate::new("$Id* ∉ dom($Signatures)", |a, _| are_new(a[0].parts(), &a[1])),
        Predicate::new("$Signatures agrees with $Symbol", agrees_with),
    ]
}

/// The judgments that say that the whole of `program` is well typed.
pub fn questions(program: &Term) -> Vec<Term> {
    let mut judgments = vec![VALID_PROGRAM.apply([program.clone()])];
    if let Some([main]) = functions_of(program) {
        judgments.push(VALID_FUNCTION.apply([main.clone()]));
    }
    judgments
}

/// The key under which Γ holds the return type. No variable has this name.
pub fn returned() -> Term {
    Term::name("return")
}

fn types_of(parameters: &Term) -> Term {
    Term::list(parameters.parts().iter().filter_map(|parameter| parameter.parts().first().cloned()))
}

fn heading(t: &Term, f: &Term, parameters: Term) -> Term {
    SYMBOL.apply([f.clone(), SIGNATURE.apply([parameters, t.clone()])])
}

fn signature_of(function: &Term) -> Option<Term> {
    let [t, _, parameters, _] = function.arguments_of(&FUNCTION)?;
    Some(SIGNATURE.apply([types_of(parameters), t.clone()]))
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
