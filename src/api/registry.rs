//! Which languages exist.

use std::fmt;
use std::path::Path;
use std::rc::Rc;

use super::bases;
use crate::book::{Kind, RuleFile, RuleSet};
use crate::language::declared::DeclaredLanguage;
use crate::language::environment::Environment;
use crate::language::{Fuzzing, LanguageParts, LanguageText, Semantics, Session, WholeProgram};
use crate::runtime::Ints;
use crate::source::lexer::Lexicon;
use crate::source::{Diagnostic, Source};
use crate::term::TextKind;

/// A language, or an edition of one.
///
/// ```
/// use entail::Language;
///
/// assert_eq!(Language::of_file("exam.CC"), Some(Language::CMM));
/// assert_eq!(Language::named("cmm-book"), Some(Language::CMM_BOOK));
/// ```
#[derive(Clone, Copy)]
pub struct Language {
    parts: LanguageParts,
}

impl Language {
    /// PL0: Wirth's PL/0 with types and subranges.
    pub const PL0: Self = Self { parts: crate::pl0::PARTS };
    /// The C-like subset, as Programming Language Technology teaches it today.
    pub const CMM: Self = Self { parts: crate::cmm::COURSE_PARTS };
    /// The C-like subset, as in the book *Implementing Programming Languages*.
    pub const CMM_BOOK: Self = Self { parts: crate::cmm::BOOK_PARTS };

    /// Every language that has a parser and rule functions of its own.
    pub const ALL: &[Self] = &[Self::PL0, Self::CMM, Self::CMM_BOOK];

    /// The language that a `.rules` file defines, or the mistakes in that file. A path after `extends`
    /// starts from the folder in the name of `source`.
    ///
    /// ```
    /// use entail::{Language, Options, Program, Source};
    ///
    /// let rules = "language tally
    ///
    /// metavariables
    ///   e : Exp
    ///   n : Int
    ///
    /// syntax
    ///   Exp ::= none | more e
    ///
    /// judgments
    ///   e ==> n  [gives n]
    ///
    /// program e
    ///   evaluation  e ==> n
    ///   prints      n
    ///
    /// ---------- None
    /// none ==> 0
    ///
    /// e ==> n
    /// ---------------- More
    /// more e ==> n + 1";
    /// let tally = Language::from_rules(&Source::new("tally.rules", rules)).unwrap();
    /// let program = Program::parse(tally, Source::new("two", "more more none"), Options::default())?;
    /// let mut output = Vec::new();
    /// program.run(&mut std::io::empty(), &mut output)?;
    /// assert_eq!(output, b"2\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_rules(source: &Source) -> Result<Self, Vec<Diagnostic>> {
        let own = Path::new(source.name()).canonicalize();
        Ok(Self { parts: bases::load(source, &mut Vec::from_iter(own))?.into() })
    }

    /// The same language, parsed, checked and run by its rule file alone.
    pub(crate) fn by_its_rules(self) -> Self {
        Self { parts: DeclaredLanguage::of(self.text()).into() }
    }

    /// The built-in language that `--lang` calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// The language that the ending of `path` means, in any letter case.
    pub fn of_file(path: impl AsRef<Path>) -> Option<Self> {
        let ending = path.as_ref().extension()?.to_str()?.to_lowercase();
        Self::ALL.iter().copied().find(|language| language.extensions().contains(&ending.as_str()))
    }

    /// What `--lang` calls it.
    pub fn name(self) -> &'static str {
        self.parts.semantics.name()
    }

    /// Whether the two are editions of one language, or the same.
    pub(crate) fn is_edition_of(self, other: Self) -> bool {
        let are_built_in = self.declared().is_none() && other.declared().is_none();
        self == other || are_built_in && self.extensions() == other.extensions()
    }

    pub(crate) fn declared(self) -> Option<&'static DeclaredLanguage> {
        self.parts.declared
    }

    /// Whether it has rules of `kind`.
    pub(crate) fn has_rules(self, kind: Kind) -> bool {
        self.declared().is_none_or(|declared| declared.has_part(kind))
    }

    /// Whether its programs have derivations of `kind`.
    pub(crate) fn derives(self, kind: Kind) -> bool {
        self.declared().is_none() || self.rule_file(kind).book().root.is_some()
    }

    pub(crate) fn rule_file(self, kind: Kind) -> &'static RuleFile {
        self.parts.semantics.rule_file(kind)
    }

    pub(crate) fn predefined_names(self) -> Vec<&'static str> {
        self.parts.semantics.predefined_names()
    }

    pub(crate) fn extensions(self) -> &'static [&'static str] {
        self.parts.frontend.extensions()
    }

    /// An ending for a program that has no file yet.
    pub(crate) fn ending(self) -> &'static str {
        self.extensions().first().unwrap_or(&"txt")
    }

    pub(crate) fn semantics(self) -> &'static dyn Semantics {
        self.parts.semantics
    }

    pub(crate) fn lexicon(self) -> &'static Lexicon {
        self.parts.frontend.lexicon()
    }

    pub(crate) fn text(self) -> &'static LanguageText {
        self.parts.semantics.text()
    }

    /// Its context-free grammar, in the `.grammar` notation.
    pub(crate) fn grammar(self) -> String {
        let definition = &self.text().loaded().definition;
        match self.declared() {
            Some(_) => definition.parser().map(|parser| parser.grammar_text()).unwrap_or_default(),
            None => definition.written_grammar(),
        }
    }

    pub(crate) fn parse(self, source: &Source) -> Result<Rc<dyn WholeProgram>, Vec<Diagnostic>> {
        self.parts.frontend.parse(source)
    }

    pub(crate) fn new_session(self) -> Rc<dyn Session> {
        self.parts.repl.new_session()
    }

    pub(crate) fn session_in(
        self,
        environment: &Environment,
    ) -> Result<Rc<dyn Session>, Vec<Diagnostic>> {
        self.parts.repl.session_in(environment)
    }

    pub(crate) fn phrase_symbols(self) -> &'static [&'static str] {
        self.parts.repl.phrase_symbols()
    }

    pub(crate) fn try_fuzzing(self) -> Option<&'static dyn Fuzzing> {
        self.parts.fuzzing
    }

    /// For one of [`Self::ALL`], which have generators of their own.
    pub(crate) fn fuzzing(self) -> &'static dyn Fuzzing {
        self.try_fuzzing().unwrap_or_else(|| unreachable!("{self} has no generator"))
    }

    pub(crate) fn rule_set(self, kind: Kind, ints: Ints) -> RuleSet {
        // A name such as `γ` in a derivation of a built-in language lacks its definition.
        let has_unknowns = self.text().built_in.is_none();
        let text_kind = TextKind::Derivation { lexicon: self.lexicon(), has_unknowns };
        RuleSet::new(self.name(), text_kind, ints, self.rule_file(kind))
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        let file = |language: &Self| language.declared().map(std::ptr::from_ref);
        self.name() == other.name() && file(self) == file(other)
    }
}

impl Eq for Language {}

impl std::hash::Hash for Language {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
