//! A rule file as a language.

use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use super::loaded::Loaded;
use super::program::DeclaredProgram;
use super::session::DeclaredSession;
use crate::book::{Contents, Kind, RuleFile};
use crate::language::environment::Environment;
use crate::language::program::{Frontend, WholeProgram};
use crate::language::repl::{ReplSupport, Session};
use crate::language::semantics::Semantics;
use crate::runtime::Machine;
use crate::search::{Report, Task};
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Severity, Source};
use crate::term::literal::word;
use crate::term::{Symbol, Term, intern};

/// A lexicon numbers its words with one byte. It serves only the REPL's colours and line joining.
const MOST_WORDS: usize = 100;

/// It holds no terms, so all threads can share it.
pub struct DeclaredLanguage {
    name: Symbol,
    extensions: Vec<Symbol>,
    lexicon: Lexicon,
    rule_files: [RuleFile; 2],
}

impl DeclaredLanguage {
    /// The language that `source` defines. It is kept as long as the process runs, and loading the
    /// same file again takes no more memory.
    pub fn load(source: &Source) -> Result<&'static Self, Vec<Diagnostic>> {
        static ALL: Mutex<Vec<&DeclaredLanguage>> = Mutex::new(Vec::new());
        let (file, text) = (intern(source.name()), intern(source.text()));
        let loaded = Loaded::get(file, text)?;
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        let known =
            all.iter().find(|it| (it.rule_files[0].file, it.rule_files[0].text) == (file, text));
        Ok(match known {
            Some(known) => known,
            None => all.push_mut(Box::leak(Box::new(Self::new(&loaded, file, text)))),
        })
    }

    fn new(Loaded { definition, .. }: &Loaded, file: Symbol, text: Symbol) -> Self {
        let rule_file = |kind| {
            let names = definition.part(kind).book.rules.iter().map(|rule| intern(&rule.name));
            let (contents, implemented) =
                (Contents::Language(Loaded::contents), Vec::from_iter(names).leak());
            RuleFile { kind, file, text, contents, implemented }
        };
        let mut literals =
            Vec::from_iter(definition.parser.iter().flat_map(|parser| parser.literals()));
        literals.sort_by_key(|literal| std::cmp::Reverse(literal.len()));
        let words = |are_words: bool| {
            let own = literals.iter().copied().filter(|it| word(it).is_empty() != are_words);
            &*Vec::from_iter(own.take(MOST_WORDS)).leak()
        };
        Self {
            name: intern(&definition.name),
            extensions: definition.extensions.iter().map(|ending| intern(ending)).collect(),
            lexicon: Lexicon {
                keywords: words(true),
                symbols: words(false),
                underscores: true,
                ..Lexicon::BARE
            },
            rule_files: Kind::ALL.map(rule_file),
        }
    }

    fn loaded(&self) -> Rc<Loaded> {
        Loaded::again(&self.rule_files[0])
    }

    /// Its file, and what in that looks like a slip.
    pub fn warnings(&self) -> (Rc<Source>, Vec<Diagnostic>) {
        (self.loaded().source.clone(), self.loaded().definition.warnings.clone())
    }

    /// Whether the file has this part.
    pub fn has_part(&self, kind: Kind) -> bool {
        self.loaded().definition.part(kind).exists
    }

    pub fn has_programs(&self) -> bool {
        self.loaded().definition.parser.is_some()
    }

    /// Up to `most` instances of `judgment`, which is written in `source`.
    pub fn prove(
        &self,
        kind: Kind,
        judgment: &Term,
        source: &Source,
        most: usize,
        machine: Machine,
    ) -> Option<Report<Vec<Term>>> {
        let loaded = self.loaded();
        let book = loaded.compiled(kind, machine.ints)?;
        Some(Task::new(book, machine, source.whole(), true).prove(judgment, most))
    }
}

impl Semantics for DeclaredLanguage {
    fn name(&self) -> &'static str {
        self.name
    }

    fn rule_file(&'static self, kind: Kind) -> &'static RuleFile {
        &self.rule_files[kind as usize]
    }

    fn predefined_names(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

impl Frontend for DeclaredLanguage {
    fn extensions(&'static self) -> &'static [&'static str] {
        &self.extensions
    }

    fn lexicon(&'static self) -> &'static Lexicon {
        &self.lexicon
    }

    fn grammar(&self) -> &'static str {
        self.loaded().definition.parser.as_ref().map_or("", |parser| intern(&parser.grammar_text()))
    }

    fn parse(&self, source: &Source) -> Result<Rc<dyn WholeProgram>, Vec<Diagnostic>> {
        Ok(Rc::new(DeclaredProgram::parse(self.loaded(), source, 0, Default::default())?))
    }
}

impl ReplSupport for DeclaredLanguage {
    fn new_session(&self) -> Rc<dyn Session> {
        Rc::new(DeclaredSession::new(self.loaded()))
    }

    fn session_in(&self, environment: &Environment) -> Result<Rc<dyn Session>, Vec<Diagnostic>> {
        let Some(binding) = environment.blocks.iter().flatten().next() else {
            return Ok(self.new_session());
        };
        let message =
            format!("the environments of {} are written as its rules write them", self.name);
        let error = Diagnostic::new(Severity::Syntax, "syntax::unexpected", message)
            .at(binding.name.span, "");
        Err(vec![
            error.with_help("give the whole judgment to `entail prove`, with `?` for its result"),
        ])
    }

    fn phrase_symbols(&self) -> &'static [&'static str] {
        &[]
    }
}
