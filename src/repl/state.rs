//! What the REPL remembers of the entries so far.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::api::{CompilationUnit, Language, Options};
use crate::language::{ReplEntry, Session};
use crate::runtime::versioned::{Splice, Versioned, VersionedVec};
use crate::source::decode::normalise;
use crate::source::syntax_error::UNFINISHED;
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

    /// Parses an entry, and supplies its last `;` if nothing else is missing.
    pub fn parse(&self, text: &str, options: Options) -> Result<ParsedEntry, EntrySyntaxErrors> {
        let text = normalise(self.session.with_implied_keyword(text.trim_end())) + "\n";
        match self.parse_exactly(text.clone(), options) {
            Err(failure) if failure.is_unfinished() => drop(failure),
            parsed => return parsed,
        }
        // The `;` goes before any comment at the end.
        let end = self.language.lexicon().tokens(&text, 0).last().map_or(0, |(_, span)| span.end());
        let terminated = format!("{};{}", &text[..end], &text[end..]);
        if let Ok(parsed) = self.parse_exactly(terminated, options) {
            return Ok(parsed);
        }
        self.parse_exactly(text, options)
    }

    fn parse_exactly(
        &self,
        tail: String,
        options: Options,
    ) -> Result<ParsedEntry, EntrySyntaxErrors> {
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

impl EntrySyntaxErrors {
    /// Whether more lines could make it an entry.
    pub fn is_unfinished(&self) -> bool {
        self.errors.iter().all(|error| error.code() == UNFINISHED)
    }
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
