//! The judgments of `cmm-typing.rules`, and the functions in its side conditions.

use std::sync::OnceLock;

use super::{
    BODY_SORTS, BOOK, COMMON, CONNECTIVES, COURSE, EXP_SORTS, FUNCTION, INCREMENTS, OPERATORS,
    PHRASES, STM_SORTS, STMS_SORTS, Stack, TYPES, by_name, functions_of, is_built_in, name, typ,
};
use crate::cmm::parser::KEYWORDS;
use crate::cmm::syntax::Function;
use crate::term::primitive::{agrees_with, are_new, are_ordered, is_member, looked_up};
use crate::term::{Form, FunctionTable, Notation, Sort, Term};

pub static HAS_TYPE: Form = Form::judgment("$Context ⊢ $Exp : $Type", 2);
pub static VALID: Form =
    Form::statement_judgment("$Context ⊢ $Stms valid", 2).also(&["$Context ⊢ $Stms? valid"]);
pub static VALID_FUNCTION: Form =
    Form::statement_judgment("Σ ⊢ $Function valid", 1).also(&["⊢ $Function valid"]);
pub static VALID_PROGRAM: Form = Form::statement_judgment("⊢ $Program valid", 1);

pub static TYPING: Form = Form::new("Typing", "$Id : $Type");
pub static BLOCK: Form = Form::map("Block", "{$Typing*}", &TYPING);
pub static PUSH: Form = Form::new("Context", "$Context.$Block");
pub static DECLARE: Form =
    Form::function("Context", "$Context[$Typing*]", |a, _| CONTEXTS.declare(&a[0], &a[1]));
static CONTEXTS: Stack = Stack(&PUSH);

static SIGNATURE: Form = Form::new("Signature", "($Type*) → $Type");
static SYMBOL: Form = Form::new("Symbol", "$Id : $Signature");
static SIGNATURES: Form = Form::map("Signatures", "{$Symbol*}", &SYMBOL);

static PRIMITIVES: [Form; 17] = [
    Form::function("Typing", "return : $Type", |a, _| {
        Some(TYPING.apply([returned(), a[0].clone()]))
    }),
    Form::function("Type", "$Context(return)", |a, _| CONTEXTS.lookup(&a[0], &returned())),
    Form::function("Type", "$Context($Id)", |a, _| CONTEXTS.lookup(&a[0], &a[1])),
    Form::function("Signature", "$Signatures($Id)", looked_up),
    Form::function("Signatures", "signatures($Program)", |a, _| {
        by_name(&SIGNATURES, functions_of(&a[0])?, signature_of)
    }),
    Form::function("Symbol", "$Type $Id($Type*)", |a, _| Some(heading(&a[0], &a[1], a[2].clone()))),
    Form::function("Symbol", "$Type $Id($Parameter*)", |a, _| {
        Some(heading(&a[0], &a[1], types_of(&a[2])))
    }),
    Form::test("$Type ∈ {$Type*}", is_member),
    Form::test("$Type ≠ $Type", |a, _| Some(a[0] != a[1])),
    Form::test("$Int ≤ $Int", are_ordered),
    Form::test("$Id* new in $Context", |a, _| are_new(a[0].parts(), CONTEXTS.split(&a[1]).1)),
    Form::test("$Id* ∉ dom($Signatures)", |a, _| are_new(a[0].parts(), &a[1])),
    Form::test("$Signatures agrees with $Symbol", agrees_with),
    Form::equation("$Type = $Type"),
    Form::equation("$Context = $Context"),
    Form::equation("$Signature = $Signature"),
    Form::equation("$Signatures = $Signatures"),
];

pub static NOTATION: Notation = Notation {
    forms: &[
        COMMON,
        &[
            &VALID,
            &HAS_TYPE,
            &VALID_PROGRAM,
            &VALID_FUNCTION,
            &TYPING,
            &BLOCK,
            &PUSH,
            &DECLARE,
            &SIGNATURE,
            &SYMBOL,
            &SIGNATURES,
        ],
    ],
    families: &[&TYPES, &OPERATORS, &CONNECTIVES, &INCREMENTS, &PRIMITIVES],
    inclusions: &[EXP_SORTS, STM_SORTS, BODY_SORTS, STMS_SORTS, ("Context", &["Block"])],
    environments: &[(Sort::new("Context"), "Γ", 0)],
    phrases: PHRASES,
    constants: &[],
    editions: &[COURSE, BOOK],
    keywords: KEYWORDS,
    example: "{x : int}.{b : bool} |- while (b) x++; valid  by While",
    function_table: Some(FunctionTable {
        name: "Σ",
        line: Sort::new("Symbol"),
        from_lines: |lines| SIGNATURES.evaluate(&[Term::list(lines.to_vec())], Default::default()),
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
    }),
    grammar: OnceLock::new(),
};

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
