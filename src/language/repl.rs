//! What the REPL needs of a language.

use std::rc::Rc;

use super::environment::Environment;
use super::semantics::Syntax;
use crate::runtime::{Halt, Ints, Machine};
use crate::source::{Diagnostic, Source};

pub trait ReplSupport: Sync {
    /// A session with no entries.
    fn new_session(&'static self) -> Rc<dyn Session>;

    /// A session for one phrase, which is derived in exactly `environment`.
    fn session_in(
        &'static self,
        environment: &Environment,
    ) -> Result<Rc<dyn Session>, Vec<Diagnostic>>;

    /// The nonterminals of the language's grammar that cover the usual phrases.
    fn phrase_symbols(&self) -> &'static [&'static str];
}

/// The scope and the store that the entries so far have built. It is immutable: running an entry
/// gives a new session.
pub trait Session {
    /// `text`, with any keyword that the previous entry lets a user leave out.
    fn with_implied_keyword(&self, text: &str) -> String;

    fn continuation_words(&self) -> &'static ContinuationWords;

    /// Parses `source` from offset `from`. The text before that belongs to the earlier entries.
    fn parse(&self, source: &Source, from: usize) -> Result<Rc<dyn ReplEntry>, Vec<Diagnostic>>;

    /// Each name in scope, with the line that `:env` shows for it.
    fn bindings(&self) -> Vec<(Rc<str>, String)>;

    /// The text of a program that does what the entries in `source` did.
    fn to_program(&self, source: &Source) -> String;
}

/// What a user enters at once: declarations, statements and an expression, each of them optional.
pub trait ReplEntry: Syntax {
    fn only_declares(&self) -> bool;

    /// Whether it has what a program runs first, so that it was probably meant as a program.
    fn has_main(&self, source: &Source) -> bool;

    /// Its parts, in order. It must be all of `source`.
    fn parts(&self, source: &Source) -> Vec<PhrasePart>;

    /// The lines of `:type`: the types of what it declares, and of its expression.
    fn describe_types(&self, source: &Source, ints: Ints) -> Vec<String>;

    /// Runs a well-typed entry, at a cost that does not grow with the session.
    fn execute(&self, machine: Machine) -> Result<EntryResult, Halt>;
}

/// A text that one nonterminal of the language's grammar derives.
pub struct PhrasePart {
    pub symbol: &'static str,
    pub text: String,
}

pub struct EntryResult {
    /// The session after the entry.
    pub session: Rc<dyn Session>,
    /// The value and type of its expression.
    pub value_line: Option<String>,
    /// Whether it declared a name or changed a variable.
    pub changes_state: bool,
}

/// The words which show, outside braces, that an entry cannot end yet.
pub struct ContinuationWords {
    /// The first of a pair needs the second somewhere after it.
    pub pairs: &'static [(&'static str, &'static str)],
    /// Each needs a `;` or a closing brace somewhere after it.
    pub terminated: &'static [&'static str],
    /// The keywords and symbols that can end an entry, besides `;` and a closing brace.
    pub last_words: &'static [&'static str],
}
