//! A rule file as a language.

use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use super::program::DeclaredProgram;
use super::session::DeclaredSession;
use crate::book::{Kind, RuleFile};
use crate::language::environment::Environment;
use crate::language::program::{Frontend, WholeProgram};
use crate::language::repl::{ReplSupport, Session};
use crate::language::semantics::Semantics;
use crate::language::text::LanguageText;
use crate::runtime::Machine;
use crate::search::{Report, Task};
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Severity, Source};
use crate::term::literal::word;
use crate::term::{Symbol, Term, intern};

/// A lexicon numbers its words with one byte. It serves only the REPL's colours and line joining.
const MOST_WORDS: usize = 100;

static ALL: Mutex<Vec<&DeclaredLanguage>> = Mutex::new(Vec::new());

/// It holds no terms, so all threads can share it.
pub struct DeclaredLanguage {
    name: Symbol,
    extensions: Vec<Symbol>,
    lexicon: Lexicon,
    pub text: &'static LanguageText,
    rule_files: [RuleFile; 2],
}

impl DeclaredLanguage {
    /// The language that `source` defines. It is kept as long as the process runs, and loading the
    /// same file again takes no more memory.
    pub fn load(source: &Source) -> Result<&'static Self, Vec<Diagnostic>> {
        let files = [(intern(source.name()), intern(source.text()))];
        if let Some(known) = Self::known(|text| text.files == files) {
            return Ok(known);
        }
        let text = LanguageText { files: Vec::from(files).leak(), built_in: None };
        text.load()?;
        Ok(Self::of(Box::leak(Box::new(text))))
    }

    /// The language of a text that has no mistake.
    pub fn of(text: &'static LanguageText) -> &'static Self {
        Self::known(|own| std::ptr::eq(own, text)).unwrap_or_else(|| {
            let language = Box::leak(Box::new(Self::new(text)));
            ALL.lock().unwrap_or_else(PoisonError::into_inner).push(language);
            language
        })
    }

    fn known(has_text: impl Fn(&LanguageText) -> bool) -> Option<&'static Self> {
        let all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().copied().find(|language| has_text(language.text))
    }

    fn new(text: &'static LanguageText) -> Self {
        let definition = &text.loaded().definition;
        let rule_file = |kind| {
            let names = definition.part(kind).book.rules.iter().map(|rule| intern(&rule.name));
            RuleFile { kind, books: text, implemented: Vec::from_iter(names).leak() }
        };
        let mut literals = definition.literals().to_vec();
        literals.sort_by_key(|&literal| (std::cmp::Reverse(literal.len()), literal));
        literals.dedup();
        let words = |are_words: bool| {
            let own = literals.iter().copied().filter(|it| word(it).is_empty() != are_words);
            &*Vec::from_iter(own.take(MOST_WORDS)).leak()
        };
        Self {
            name: intern(definition.name()),
            extensions: definition.extensions().iter().map(|ending| intern(ending)).collect(),
            lexicon: Lexicon {
                keywords: words(true),
                symbols: words(false),
                underscores: true,
                ..Lexicon::BARE
            },
            text,
            rule_files: Kind::ALL.map(rule_file),
        }
    }

    /// Its file, and what in that looks like a slip.
    pub fn warnings(&self) -> (Rc<Source>, Vec<Diagnostic>) {
        let definition = &self.text.loaded().definition;
        (definition.source.clone(), definition.warnings())
    }

    /// Whether the file has this part.
    pub fn has_part(&self, kind: Kind) -> bool {
        self.text.loaded().definition.has_part(kind)
    }

    pub fn has_programs(&self) -> bool {
        self.text.loaded().definition.parser().is_some()
    }

    /// Up to `most` instances of `judgment`, which is written in `source`. Its rules may use `table`.
    pub fn prove(
        &self,
        kind: Kind,
        (judgment, source): (&Term, &Source),
        table: Option<Term>,
        most: usize,
        machine: Machine,
    ) -> Report<Vec<Term>> {
        let loaded = self.text.loaded();
        let book = loaded.compiled(kind, machine.ints);
        Task::new(book, machine, source.whole(), true).with_table(table).prove(judgment, most)
    }
}

impl Semantics for DeclaredLanguage {
    fn name(&self) -> &'static str {
        self.name
    }

    fn text(&self) -> &'static LanguageText {
        self.text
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

    fn parse(&'static self, source: &Source) -> Result<Rc<dyn WholeProgram>, Vec<Diagnostic>> {
        Ok(Rc::new(DeclaredProgram::parse(self, source, 0, Default::default())?))
    }
}

impl ReplSupport for DeclaredLanguage {
    fn new_session(&'static self) -> Rc<dyn Session> {
        Rc::new(DeclaredSession::new(self))
    }

    fn session_in(
        &'static self,
        environment: &Environment,
    ) -> Result<Rc<dyn Session>, Vec<Diagnostic>> {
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
