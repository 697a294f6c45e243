//! All that the tools see of a language: one trait for each stage of a program.

use std::rc::Rc;

use crate::book::{Kind, RuleFile};
use crate::derivation::NodeDecoder;
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::recorder::{Log, Recording};
use crate::runtime::rng::Rng;
use crate::runtime::{Halt, Ints, Machine};
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source, Span};
use crate::term::Term;

pub trait Semantics: Testable + Sync {
    /// What `--lang` calls it.
    fn name(&self) -> &'static str;

    /// The file endings that mean this language, the usual one first.
    fn endings(&self) -> &'static [&'static str];

    fn lexicon(&self) -> &'static Lexicon;

    /// Its context-free grammar, in the `.grammar` notation.
    fn grammar(&self) -> &'static str;

    fn rule_file(&self, kind: Kind) -> &'static RuleFile;

    fn parse(&self, source: &Source) -> Result<Rc<dyn Syntax>, Vec<Diagnostic>>;

    /// The names that every program can use.
    fn predefined(&self) -> Vec<&'static str>;

    /// A REPL session with no entries.
    fn session(&self) -> Rc<dyn Session>;
}

/// A program that parses. The defaults here and in [`Elaborated`] are for the entries of a REPL,
/// which are not fuzzed.
pub trait Syntax {
    /// The places of its phrases, which shrinking cuts at.
    fn phrases(&self) -> Vec<Span> {
        Vec::new()
    }

    /// A text that parses to it, or to it with its declarations in the order of `dice`.
    fn unparse(&self, _: Option<&mut Rng>) -> String {
        String::new()
    }

    /// As `entail parse` shows it.
    fn abstract_syntax(&self) -> Term;

    /// The judgments that can be the root of its typing.
    fn questions(&self) -> Vec<Term> {
        Vec::new()
    }

    /// Applies the static rules. Their steps and errors go to `prover`.
    fn check(&self, ints: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated>;
}

/// A program with its names resolved, as far as the static rules could.
pub trait Elaborated {
    fn symbols(&self) -> Vec<SymbolTable> {
        Vec::new()
    }

    /// The table that all steps of a derivation share, if the language has one.
    fn function_table(&self, _: Kind) -> Option<Term> {
        None
    }

    /// The judgments that can be the root of its evaluation, with a hole for the result.
    fn questions(&self) -> Vec<Term> {
        Vec::new()
    }

    /// Whether it avoids the constructs on which the course and the rules differ.
    fn is_defined_by_course(&self) -> bool {
        true
    }

    fn run(&self, machine: Machine) -> Result<(), Halt>;

    fn record(&self, machine: Machine, recording: &mut Recording) -> Result<(), Halt>;

    /// What the nodes of a recorded run say.
    fn judgments(&self, log: Log) -> Box<dyn NodeDecoder>;
}

pub struct SymbolTable {
    pub heading: String,
    pub lines: Vec<Term>,
}

/// What the entries of a REPL have built up. An entry gives a new one, and leaves this as it is.
pub trait Session {
    /// `text`, with any words that its place among the entries lets a user leave out.
    fn completed(&self, text: &str) -> String {
        text.to_owned()
    }

    fn continuation(&self) -> &'static Continuation;

    /// Parses `source` from offset `from`. The text before that is the earlier entries'.
    fn parse(
        self: Rc<Self>,
        source: &Source,
        from: usize,
    ) -> Result<Rc<dyn ReplInput>, Vec<Diagnostic>>;

    /// Each name in scope, with a line about it.
    fn bindings(&self) -> Vec<(Rc<str>, String)>;

    /// A program that does what the entries in `source` did.
    fn program(&self, source: &Source) -> String;
}

/// The words which show, outside braces, that an entry cannot end yet.
pub struct Continuation {
    /// The first of a pair needs the second somewhere after it.
    pub pairs: &'static [(&'static str, &'static str)],
    /// Each needs a `;` or a closing brace somewhere after it.
    pub terminated: &'static [&'static str],
    /// The keywords and symbols that can end an entry, besides `;` and a closing brace.
    pub last_words: &'static [&'static str],
}

/// What an entry has done.
pub struct Effect {
    /// The session after it.
    pub session: Rc<dyn Session>,
    /// The value and type of its expression.
    pub shown: Option<String>,
    /// Whether it declared a name or changed a variable.
    pub is_change: bool,
}

/// Declarations, statements and an expression, any of which may be missing, in a session.
pub trait ReplInput: Syntax {
    fn only_declares(&self) -> bool;

    /// The types of what it declares, and of its expression.
    fn types(&self, source: &Source, ints: Ints) -> Vec<String>;

    /// Runs it, at a cost that does not grow with the session. It is well typed.
    fn perform(&self, machine: Machine) -> Result<Effect, Halt>;
}

/// What `entail fuzz` needs of a language.
pub trait Testable {
    /// A program, one statement a line, that is well typed and ends.
    fn generate(&self, rng: &mut Rng, profile: Profile) -> String;

    /// The least program that prints 42.
    fn simplest(&self) -> &'static str;

    /// How the course's own implementations report.
    fn protocol(&self) -> &'static str;

    /// Statements that suit only some of the names that `_` may stand for.
    fn risky_statements(&self) -> &'static [&'static str];

    /// Groups of words, any of which parses in the place of another.
    fn interchangeable_words(&self) -> &'static [&'static [&'static str]];

    /// Whether the values in a judgment of evaluation have the types that `typing` gives to the
    /// same phrase and to its variables.
    fn is_sound(&self, evaluation: &Term, typing: Option<&Term>) -> bool;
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
