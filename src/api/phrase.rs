//! A phrase on its own: an entry of the REPL, in an environment that is given.

use std::rc::Rc;

use super::options::Options;
use super::registry::Language;
use crate::language::environment::Environment;
use crate::language::{ReplEntry, Session};
use crate::source::syntax_error::UNFINISHED;
use crate::source::{Diagnostic, Severity, Source};

/// Where a phrase is checked and run.
pub struct PhraseScope {
    language: Language,
    session: Rc<dyn Session>,
    /// Whether its variables have only types, so that nothing can be evaluated in it.
    pub is_only_context: bool,
}

impl PhraseScope {
    /// Reads an environment such as `x := 4, d : double`. An empty text is the empty one.
    pub fn parse(
        language: Language,
        source: &Source,
        options: Options,
    ) -> Result<Self, Vec<Diagnostic>> {
        let environment = Environment::parse(source, language.lexicon(), options.ints)?;
        let session = language.session_in(&environment)?;
        Ok(Self { language, session, is_only_context: environment.is_only_context() })
    }

    pub fn parse_phrase(&self, source: &Source) -> Result<Rc<dyn ReplEntry>, Vec<Diagnostic>> {
        if is_blank(self.language, source) {
            let error = Diagnostic::new(Severity::Syntax, UNFINISHED, "the phrase is empty")
                .with_help("give an expression, statements, declarations or functions");
            return Err(vec![error.at(source.whole().end_point(), "")]);
        }
        self.session.parse(source, 0)
    }
}

/// Whether `source` is a phrase, and does not look like an attempt at a program.
pub fn is_only_a_phrase(language: Language, source: &Source) -> bool {
    !is_blank(language, source)
        && language.new_session().parse(source, 0).is_ok_and(|entry| !entry.has_main(source))
}

fn is_blank(language: Language, source: &Source) -> bool {
    language.lexicon().tokens(source.text(), 0).next().is_none()
}
