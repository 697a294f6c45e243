//! What the differential tests need to know about the C-like subset.

use super::generate;
use super::notation::evaluation::{self, RESULT};
use super::notation::{TermBuilder, typ, typing};
use super::syntax::{Edition, Program, Type};
use super::typing::can_end;
use crate::language::{Profile, Testable};
use crate::runtime::Value;
use crate::runtime::rng::Rng;
use crate::term::Term;
use crate::term::print::in_full;

impl Testable for Edition {
    fn generate(&self, rng: &mut Rng, profile: Profile) -> String {
        generate::program(rng, *self, profile)
    }

    fn simplest(&self) -> &'static str {
        "int main() { printInt(42); return 0; }"
    }

    fn protocol(&self) -> &'static str {
        "lab2"
    }

    fn risky_statements(&self) -> &'static [&'static str] {
        &[
            "++_;",
            "--_;",
            "_++;",
            "_--;",
            "_();",
            "_ = 0.5;",
            "-_;",
            "return;",
            "void slip(int _, int _) {}",
            "_ != printInt(0);",
        ]
    }

    fn interchangeable_words(&self) -> &'static [&'static [&'static str]] {
        const ALL: &[&[&str]] = &[
            &["int", "double", "bool", "void"],
            &["+", "-", "*", "/", "<", ">", "<=", ">=", "==", "!=", "&&", "||"],
            &["0", "1.5", "true", "false", "unknown", "printInt(1)", "9223372036854775808"],
            &["main", "f", "g", "printInt", "printDouble", "readInt", "printString"],
            &["string", "int", "void"],
        ];
        if *self == Self::Book { ALL } else { &ALL[..4] }
    }

    fn is_sound(&self, evaluation: &Term, typing: Option<&Term>) -> bool {
        let Some([before, _, result]) = evaluation.arguments_of(&evaluation::EVALUATES) else {
            return true;
        };
        let Some([gamma, _, t]) = typing.and_then(|typing| typing.arguments_of(&typing::HAS_TYPE))
        else {
            return false;
        };
        fits(before, gamma)
            && result
                .arguments_of(&RESULT)
                .is_none_or(|[v, after]| has_type(v, t) && fits(after, gamma))
    }
}

fn has_type(v: &Term, t: &Term) -> bool {
    v.as_value().is_some_and(|v| *v == Value::Null || typ(Type::of(v)) == *t)
}

/// Whether `env` has the blocks and variables of `gamma`, with values of their types.
fn fits(env: &Term, gamma: &Term) -> bool {
    match (
        env.arguments_of(&evaluation::PUSH),
        gamma.arguments_of(&typing::PUSH),
        env.as_map().zip(gamma.as_map()),
    ) {
        (Some([below, top]), Some([context, block]), _) => fits(below, context) && fits(top, block),
        (_, _, Some((values, types))) => {
            values.len() + usize::from(types.get(&typing::returned()).is_some()) == types.len()
                && values
                    .pairs()
                    .into_iter()
                    .all(|(x, v)| types.get(x).is_some_and(|t| has_type(v, t)))
        }
        _ => false,
    }
}

/// The functions of `program`, in the order of `dice` if there is one.
pub fn unparse(program: &Program, rng: Option<&mut Rng>) -> String {
    let mut terms = TermBuilder::default();
    let mut functions: Vec<_> = program
        .functions
        .iter()
        .map(|d| format!("{}\n", in_full(&terms.function(d), true).as_str()))
        .collect();
    rng.into_iter().for_each(|rng| rng.shuffle(&mut functions));
    functions.concat()
}

/// The course leaves open what happens at the end of a function that should return a value.
pub fn is_defined_by_course(program: &Program) -> bool {
    program.functions.iter().all(|d| d.kind.t == Type::Void || !can_end(&d.kind.body))
}
