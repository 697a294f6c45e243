//! The judgments of `cmm-evaluation.rules`, and the functions in its rules.

use std::sync::OnceLock;

use super::{
    BODY_SORTS, BOOK, CAST, COMMON, CONNECTIVES, COURSE, EXP_SORTS, INCREMENTS, OPERATORS, PHRASES,
    STM_SORTS, STMS_SORTS, Stack, TYPES, TermBuilder, by_name, functions_of, is_built_in, name,
    typ,
};
use crate::cmm::parser::KEYWORDS;
use crate::cmm::syntax::{Function, Type};
use crate::runtime::{Ints, Operator, Value, arithmetic};
use crate::term::primitive::{agrees_with, are_new, looked_up, negative};
use crate::term::{Direction, Form, FunctionTable, Notation, Sort, Term};

pub static EVALUATES: Form = Form::judgment("$Env ⊢ $Exp ⇓ $Result", 2);
pub static EXECUTES: Form =
    Form::statement_judgment("$Env ⊢ $Stms ⇓ $Outcome", 2).also(&["$Env ⊢ $Stms? ⇓ $Outcome"]);
pub static INVOKES: Form = Form::statement_judgment("$Env ⊢ $Function ⇓ $Result", 2);
pub static RUNS: Form = Form::statement_judgment("⊢ $Program ⇓ $Result", 1);

pub static RESULT: Form = Form::new("Result", "⟨$Value, $Env⟩");
pub static RETURNS: Form = Form::new("Outcome", "⟨return $Value, $Env⟩");

pub static BINDING: Form = Form::new("Binding", "$Id := $Content");
pub static BLOCK: Form = Form::map("Block", "{$Binding*}", &BINDING);
pub static PUSH: Form = Form::new("Env", "$Env.$Block");
pub static POP: Form = Form::function("Env", "pop($Env)", |a, _| ENVS.split(&a[0]).0.cloned());
pub static DECLARE: Form =
    Form::function("Env", "$Env[$Binding*]", |a, _| ENVS.declare(&a[0], &a[1]));
pub static UPDATE: Form =
    Form::function("Env", "$Env($Id := $Content)", |a, _| ENVS.update(&a[0], &a[1], &a[2]));
static ENVS: Stack = Stack(&PUSH);

static DEFINED: Form = Form::new("Defined", "$Id ↦ $Function");
static FUNCTIONS: Form = Form::map("Functions", "{$Defined*}", &DEFINED);

static PRIMITIVES: [Form; 31] = [
    // These two come first, so that `v + 1` adds the 1 of v's own type.
    Form::function("Value", "$Value:11 + 1", |a, ints| stepped(Operator::Plus, &a[0], ints))
        .level(11),
    Form::function("Value", "$Value:11 - 1", |a, ints| stepped(Operator::Minus, &a[0], ints))
        .level(11),
    Form::function("Value", "$Value:11 + $Value:12", operation::<0>).level(11),
    Form::function("Value", "$Value:11 - $Value:12", operation::<1>).level(11),
    Form::function("Value", "$Value:12 * $Value:13", operation::<2>).level(12),
    Form::function("Value", "$Value:12 / $Value:13", operation::<3>).level(12),
    Form::function("Value", "$Value:10 < $Value:10", operation::<4>).level(9),
    Form::function("Value", "$Value:10 > $Value:10", operation::<5>).level(9),
    Form::function("Value", "$Value:10 <= $Value:10", operation::<6>).level(9),
    Form::function("Value", "$Value:10 >= $Value:10", operation::<7>).level(9),
    Form::function("Value", "$Value:10 == $Value:10", operation::<8>).level(9),
    Form::function("Value", "$Value:10 != $Value:10", operation::<9>).level(9),
    Form::function("Value", "-$Value:14", negative).level(13),
    Form::function("Value", "double($Int)", |a, _| {
        Some(Term::value(Value::double(a[0].as_value()?.to_double()?)))
    }),
    Form::function("Content", "$Env($Id)", |a, _| ENVS.lookup(&a[0], &a[1])),
    Form::function("Function", "$Functions($Id)", looked_up),
    Form::function("Functions", "definitions($Program)", |a, _| from_lines(functions_of(&a[0])?)),
    Form::function("Result", "result($Type $Id, $Outcome)", |a, _| result(&a[0], &a[1], &a[2])),
    // A function that has no parameters may be written without its empty environment.
    Form::function("Judgment", "⊢ $Function ⇓ $Result", |a, _| {
        Some(INVOKES.apply([BLOCK.map_of([]), a[0].clone(), a[1].clone()]))
    }),
    Form::function("Content", "final($Outcome, $Id)", |a, _| {
        ENVS.lookup(a[0].arguments_of(&RETURNS).map_or(&a[0], |[_, gamma]| gamma), &a[1])
    }),
    Form::effect("input($Value)", Direction::Input),
    Form::effect("output($Value)", Direction::Output),
    Form::test("$Content : $Type", |a, _| Some(type_of(&a[0])?.is_none_or(|t| typ(t) == a[1]))),
    Form::test("$Value can replace $Content", |a, _| {
        let (new, old) = (type_of(&a[0])?, type_of(&a[1])?);
        Some(new != Some(Type::Void) && (old.is_none() || old == new))
    }),
    Form::test("$Id* ∉ dom($Functions)", |a, _| are_new(a[0].parts(), &a[1])),
    Form::test("$Functions agrees with $Defined", agrees_with),
    Form::test("$Value:10 ≠ $Value:10", |a, _| Some(a[0] != a[1])),
    Form::equation("$Content = $Content"),
    Form::equation("$Result = $Result"),
    Form::equation("$Function = $Function"),
    Form::equation("$Functions = $Functions"),
];

pub static NOTATION: Notation = Notation {
    forms: &[
        COMMON,
        &[
            &EXECUTES, &EVALUATES, &INVOKES, &RUNS, &CAST, &RESULT, &RETURNS, &BINDING, &BLOCK,
            &PUSH, &POP, &DECLARE, &UPDATE,
        ],
        &[&DEFINED, &FUNCTIONS],
    ],
    families: &[&TYPES, &OPERATORS, &CONNECTIVES, &INCREMENTS, &PRIMITIVES],
    inclusions: &[
        EXP_SORTS,
        STM_SORTS,
        BODY_SORTS,
        STMS_SORTS,
        ("Env", &["Block"]),
        ("Outcome", &["Env"]),
        ("Value", &["Int", "Double", "Bool", "String", "Void"]),
        ("Content", &["Value", "Null"]),
    ],
    environments: &[(Sort::new("Env"), "γ", 0)],
    phrases: PHRASES,
    constants: &[],
    editions: &[COURSE, BOOK],
    keywords: KEYWORDS,
    example: "{x := 1, y := null} |- x++ ==> <1, {x := 2, y := null}>  by PostIncr",
    function_table: Some(FunctionTable {
        name: "Σ",
        line: Sort::new("Function"),
        from_lines,
        to_lines: |table| {
            table
                .as_map()
                .map(|map| map.pairs())
                .into_iter()
                .flatten()
                .map(|(_, d)| d.clone())
                .collect()
        },
        line_about: |judgment| {
            judgment.arguments_of(&INVOKES).map(|[_, function, _]| function.clone())
        },
        is_built_in,
    }),
    grammar: OnceLock::new(),
};

/// The judgments, with a hole for the result, that say how the whole of `program` runs.
pub fn questions(program: &Term) -> Vec<Term> {
    let mut judgments = vec![RUNS.apply([program.clone(), Term::hole()])];
    if let Some([main]) = functions_of(program) {
        judgments.push(INVOKES.apply([BLOCK.map_of([]), main.clone(), Term::hole()]));
    }
    judgments
}

/// The type of what a variable holds. `null` has no type of its own.
fn type_of(content: &Term) -> Option<Option<Type>> {
    content.as_value().map(|value| (*value != Value::Null).then(|| Type::of(value)))
}

fn from_lines(functions: &[Term]) -> Option<Term> {
    by_name(&FUNCTIONS, functions, |function| Some(function.clone()))
}

pub fn definitions<'f>(functions: impl IntoIterator<Item = &'f Function>) -> Term {
    let mut terms = TermBuilder::default();
    FUNCTIONS.map_of(
        functions.into_iter().map(|function| (name(&function.kind.name), terms.function(function))),
    )
}

fn operation<const OPERATOR: usize>(arguments: &[Term], ints: Ints) -> Option<Term> {
    Operator::ALL[OPERATOR]
        .apply(arguments[0].as_value()?, arguments[1].as_value()?, ints)
        .ok()
        .map(Term::value)
}

fn stepped(operator: Operator, v: &Term, ints: Ints) -> Option<Term> {
    operator.apply(v.as_value()?, &arithmetic::unit_for(v.as_value()?), ints).ok().map(Term::value)
}

/// What the function `t f` gives, when its body ends in `outcome`.
fn result(t: &Term, f: &Term, outcome: &Term) -> Option<Term> {
    let v = match outcome.arguments_of(&RETURNS) {
        Some(returned) => return Some(RESULT.apply::<2>(returned.clone())),
        None if *t == typ(Type::Void) => Value::Void,
        None if *f == Term::name("main") => Value::Int(0),
        None => return None,
    };
    Some(RESULT.apply([Term::value(v), outcome.clone()]))
}
