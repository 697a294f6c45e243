//! What `entail fuzz` and `entail test --against` need of a language.

use crate::runtime::rng::Rng;
use crate::source::Source;
use crate::term::Term;

pub trait Fuzzing: Sync {
    /// A program, one statement a line, that is well typed and terminates.
    fn generate(&self, rng: &mut Rng, profile: Profile) -> String;

    /// The syntax tree of `source`, or `None` if it has a syntax error.
    fn syntax_tree(&self, source: &Source) -> Option<Box<dyn FuzzedProgram>>;

    /// The smallest program that prints 42.
    fn smoke_test_program(&self) -> &'static str;

    /// The name of the protocol by which the course's own implementations report.
    fn default_protocol(&self) -> &'static str;

    /// Statements for a mutation to insert, with a name in place of each `_`. Whether one is well
    /// typed depends on that name.
    fn mutation_templates(&self) -> &'static [&'static str];

    /// Groups of words, any of which parses in the place of another.
    fn interchangeable_words(&self) -> &'static [&'static [&'static str]];

    /// Whether the values in a judgment of evaluation have the types that `typing` gives to the
    /// same phrase and to its variables.
    fn preserves_types(&self, evaluation: &Term, typing: Option<&Term>) -> bool;
}

/// What the fuzzer asks of one program.
pub trait FuzzedProgram {
    /// A text that parses to this program. With `rng`, its declarations are shuffled.
    fn unparse(&self, rng: Option<&mut Rng>) -> String;

    /// Whether it avoids the constructs on which the course and the rules differ.
    fn is_defined_by_course(&self) -> bool;
}

/// How much of a language a generated program may use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Profile {
    /// Only what a C++ compiler evaluates in the same order. Tests use it.
    Sequenced,
    /// Only what the language's course defines.
    Course,
    Full,
}
