//! The judgments of `cmm-evaluation.rules`, and the functions in its rules.

use super::{
    CAST, Stack, TermBuilder, by_name, functions_of, is_built_in, name, phrase_notation, typ,
};
use crate::cmm::syntax::{Function, Type};
use crate::runtime::{Ints, Operator, Value, arithmetic};
use crate::term::primitive::{agrees_with, are_new, map_lookup, negative};
use crate::term::{
    Direction, Form, FunctionTable, Notation, Predicate, Primitive, Sort, Term, forms,
};

forms! {
    pub EVALUATES: Form = Form::judgment("$Env ⊢ $Exp ⇓ $Result", 2);
    pub EXECUTES: Form =
        Form::statement_judgment("$Env ⊢ $Stms ⇓ $Outcome", 2).also("$Env ⊢ $Stms? ⇓ $Outcome");
    pub INVOKES: Form = Form::statement_judgment("$Env ⊢ $Function ⇓ $Result", 2);
    pub RUNS: Form = Form::statement_judgment("⊢ $Program ⇓ $Result", 1);

    pub RESULT: Form = Form::new("Result", "⟨$Value, $Env⟩");
    pub RETURNS: Form = Form::new("Outcome", "⟨return $Value, $Env⟩");

    pub BINDING: Form = Form::new("Binding", "$Id := $Content");
    pub BLOCK: Form = Form::map("Block", "{$Binding*}", *BINDING);
    pub PUSH: Form = Form::new("Env", "$Env.$Block");
    pub POP: Primitive = Primitive::new("Env", "pop($Env)", |a, _| ENVS.split(&a[0]).0.cloned());
    pub DECLARE: Primitive =
        Primitive::new("Env", "$Env[$Binding*]", |a, _| ENVS.declare(&a[0], &a[1]));
    pub UPDATE: Primitive =
        Primitive::new("Env", "$Env($Id := $Content)", |a, _| ENVS.update(&a[0], &a[1], &a[2]));
}
static ENVS: Stack = Stack(&PUSH);

forms! {
    DEFINED: Form = Form::new("Defined", "$Id ↦ $Function");
    FUNCTIONS: Form = Form::map("Functions", "{$Defined*}", *DEFINED);
}

pub fn notation() -> Notation {
    phrase_notation("{x := 1, y := null} |- x++ ==> <1, {x := 2, y := null}>  by PostIncr")
        .with_forms([*EXECUTES, *EVALUATES, *INVOKES, *RUNS, *CAST, *RESULT, *RETURNS])
        .with_forms([*BINDING, *BLOCK, *PUSH])
        .with_primitives([*POP, *DECLARE, *UPDATE])
        .with_forms([*DEFINED, *FUNCTIONS])
        .with_primitives(functions())
        .with_forms([
            Form::effect("input($Value)", Direction::Input),
            Form::effect("output($Value)", Direction::Output),
        ])
        .with_predicates(predicates())
        .with_equations(&["Content", "Result", "Function", "Functions"])
        .with_subsorts("Env", &["Block"])
        .with_subsorts("Outcome", &["Env"])
        .with_subsorts("Value", &["Int", "Double", "Bool", "String", "Void"])
        .with_subsorts("Content", &["Value", "Null"])
        .with_environment("Env", "γ", 0)
        .with_description(&["Value", "Content"], "a value")
        .with_function_table(function_table())
}

fn function_table() -> FunctionTable {
    FunctionTable {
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
    }
}

/// The functions that only the rules name.
fn functions() -> Vec<Primitive> {
    vec![
        // These two come first, so that `v + 1` adds the 1 of v's own type.
        Primitive::new("Value", "$Value:11 + 1", |a, ints| stepped(Operator::Plus, &a[0], ints))
            .with_level(11),
        Primitive::new("Value", "$Value:11 - 1", |a, ints| stepped(Operator::Minus, &a[0], ints))
            .with_level(11),
        Primitive::new("Value", "$Value:11 + $Value:12", operation::<0>).with_level(11),
        Primitive::new("Value", "$Value:11 - $Value:12", operation::<1>).with_level(11),
        Primitive::new("Value", "$Value:12 * $Value:13", operation::<2>).with_level(12),
        Primitive::new("Value", "$Value:12 / $Value:13", operation::<3>).with_level(12),
        Primitive::new("Value", "$Value:10 < $Value:10", operation::<4>).with_level(9),
        Primitive::new("Value", "$Value:10 > $Value:10", operation::<5>).with_level(9),
        Primitive::new("Value", "$Value:10 <= $Value:10", operation::<6>).with_level(9),
        Primitive::new("Value", "$Value:10 >= $Value:10", operation::<7>).with_level(9),
        Primitive::new("Value", "$Value:10 == $Value:10", operation::<8>).with_level(9),
        Primitive::new("Value", "$Value:10 != $Value:10", operation::<9>).with_level(9),
        Primitive::new("Value", "-$Value:14", negative).with_level(13),
        Primitive::new("Value", "double($Int)", |a, _| {
            Some(Term::value(Value::double(a[0].as_value()?.to_double()?)))
        }),
        Primitive::new("Content", "$Env($Id)", |a, _| ENVS.lookup(&a[0], &a[1])),
        Primitive::new("Function", "$Functions($Id)", map_lookup),
        Primitive::new("Functions", "definitions($Program)", |a, _| {
            from_lines(functions_of(&a[0])?)
        }),
        Primitive::new("Result", "result($Type $Id, $Outcome)", |a, _| result(&a[0], &a[1], &a[2])),
        // A function that has no parameters may be written without its empty environment.
        Primitive::new("Judgment", "⊢ $Function ⇓ $Result", |a, _| {
            Some(INVOKES.apply([BLOCK.map_of([]), a[0].clone(), a[1].clone()]))
        }),
        Primitive::new("Content", "final($Outcome, $Id)", |a, _| {
            ENVS.lookup(a[0].arguments_of(&RETURNS).map_or(&a[0], |[_, gamma]| gamma), &a[1])
        }),
    ]
}

fn predicates() -> Vec<Predicate> {
    vec![
        Predicate::new("$Content : $Type", |a, _| {
            Some(type_of(&a[0])?.is_none_or(|t| typ(t) == a[1]))
        }),
        Predicate::new("$Value can replace $Content", |a, _| {
            let (new, old) = (type_of(&a[0])?, type_of(&a[1])?);
            Some(new != Some(Type::Void) && (old.is_none() || old == new))
        }),
        Predicate::new("$Id* ∉ dom($Functions)", |a, _| are_new(a[0].parts(), &a[1])),
        Predicate::new("$Functions agrees with $Defined", agrees_with),
        Predicate::new("$Value:10 ≠ $Value:10", |a, _| Some(a[0] != a[1])),
    ]
}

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
