//! What the fuzzer needs to know about the C-like subset.

use super::notation::evaluation::{self, RESULT, content};
use super::notation::{TermBuilder, typ, typing};
use super::syntax::{Edition, Program, Type};
use super::typing::can_end;
use super::{generate, parser};
use crate::language::{FuzzedProgram, Fuzzing, Profile};
use crate::runtime::Value;
use crate::runtime::rng::Rng;
use crate::source::Source;
use crate::term::Term;
use crate::term::print::in_full;

impl Fuzzing for Edition {
    fn generate(&self, rng: &mut Rng, profile: Profile) -> String {
        generate::program(rng, *self, profile)
    }

    fn syntax_tree(&self, source: &Source) -> Option<Box<dyn FuzzedProgram>> {
        Some(Box::new(parser::parse(source, *self).ok()?))
    }

    fn smoke_test_program(&self) -> &'static str {
        "int main() { printInt(42); return 0; }"
    }

    fn default_protocol(&self) -> &'static str {
        "lab2"
    }

    fn mutation_templates(&self) -> &'static [&'static str] {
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

    fn preserves_types(&self, evaluation: &Term, typing: Option<&Term>) -> bool {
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
    let own = v.as_value().map_or(Type::Void, Type::of);
    *v == content(Value::Null) || typ(own) == *t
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

impl FuzzedProgram for Program {
    fn unparse(&self, rng: Option<&mut Rng>) -> String {
        let mut terms = TermBuilder::new(self.edition);
        let text = |d| format!("{}\n", in_full(&terms.function(d), true).as_str());
        let mut functions: Vec<_> = self.functions.iter().map(text).collect();
        if let Some(rng) = rng {
            rng.shuffle(&mut functions);
        }
        functions.concat()
    }

    /// The course leaves open what happens at the end of a function that should return a value.
    fn is_defined_by_course(&self) -> bool {
        self.functions.iter().all(|d| d.kind.t == Type::Void || !can_end(&d.kind.body))
    }
}
