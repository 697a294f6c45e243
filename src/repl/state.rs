//! What the REPL remembers of the entries so far.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::api::{CompilationUnit, Language, Options};
use crate::language::{ReplEntry, Session};
use crate::runtime::versioned::{Splice, Versioned, VersionedVec};
use crate::source::decode::normalise;
use crate::source::{Diagnostic, Source, Span};

#[derive(Clone)]
pub struct ReplState {
    pub language: Language,
    pub session: Rc<dyn Session>,
    /// The text of the entries, in which the session's spans lie.
    pub source: Versioned<Rc<Source>>,
    /// The place of each entry in that text.
    pub entries: VersionedVec<Span>,
    /// The words that they have read.
    pub input: VersionedVec<String>,
}

impl ReplState {
    pub fn new(language: Language) -> Self {
        Self {
            language,
            session: language.new_session(),
            source: Versioned::new(Rc::new(Source::new("<repl>", ""))),
            entries: VersionedVec::default(),
            input: VersionedVec::default(),
        }
    }

    pub fn parse(&self, text: &str, options: Options) -> Result<ParsedEntry, EntrySyntaxErrors> {
        let tail = normalise(self.session.with_implied_keyword(text.trim_end())) + "\n";
        let from = self.source.get().text().len();
        let span = Span::new(from, from + tail.len());
        let version = self.source.edited(Splice { from, tail });
        let source = version.get().clone();
        let entry = self
            .session
            .parse(&source, from)
            .map_err(|errors| EntrySyntaxErrors { source: source.clone(), errors })?;
        let unit = CompilationUnit::new(self.language, source, options, entry.clone());
        Ok(ParsedEntry { entry, source: version, span, unit })
    }
}

pub struct EntrySyntaxErrors {
    /// The text of all the entries, ending with the one that does not parse.
    pub source: Rc<Source>,
    pub errors: Vec<Diagnostic>,
}

/// An entry that parses. Drop it before parsing another, or the text of all the entries is copied.
pub struct ParsedEntry {
    pub entry: Rc<dyn ReplEntry>,
    pub source: Versioned<Rc<Source>>,
    pub span: Span,
    pub unit: CompilationUnit,
}

/// The last entry, with what it takes to run it again.
pub struct LastEntry {
    pub language: Language,
    pub entry: Rc<dyn ReplEntry>,
    pub source: Versioned<Rc<Source>>,
    pub input: VecDeque<String>,
}

impl LastEntry {
    pub fn unit(&self, options: Options) -> CompilationUnit {
        CompilationUnit::new(self.language, self.source.get().clone(), options, self.entry.clone())
    }
}
