//! Which languages exist.

use std::fmt;
use std::path::Path;

use crate::book::{Kind, RuleSet};
use crate::language::Semantics;
use crate::runtime::Ints;
use crate::term::Edition;

/// A language, or an edition of one.
///
/// ```
/// use entail::Language;
///
/// assert_eq!(Language::of_file("exam.CC"), Some(Language::CMM));
/// assert_eq!(Language::named("cmm-book"), Some(Language::CMM_BOOK));
/// ```
#[derive(Clone, Copy)]
pub struct Language(pub(crate) &'static dyn Semantics);

impl Language {
    /// PL0: Wirth's PL/0 with types and subranges.
    pub const PL0: Self = Self(&crate::pl0::Pl0);
    /// The C-like subset, as Programming Language Technology teaches it today.
    pub const CMM: Self = Self(&crate::cmm::Edition::Course);
    /// The C-like subset, as in the book *Implementing Programming Languages*.
    pub const CMM_BOOK: Self = Self(&crate::cmm::Edition::Book);

    /// Every language.
    pub const ALL: &[Self] = &[Self::PL0, Self::CMM, Self::CMM_BOOK];

    /// The language that `--lang` calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// The language that the ending of `path` means, in any letter case.
    pub fn of_file(path: impl AsRef<Path>) -> Option<Self> {
        let ending = path.as_ref().extension()?.to_str()?.to_lowercase();
        Self::ALL.iter().copied().find(|language| language.0.endings().contains(&ending.as_str()))
    }

    /// What `--lang` calls it.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Whether the two are editions of one language, or the same.
    pub(crate) fn is_edition_of(self, other: Self) -> bool {
        self.0.endings() == other.0.endings()
    }

    pub(crate) fn rule_set(self, kind: Kind, ints: Ints) -> RuleSet {
        let (lexicon, rule_file) = (self.0.lexicon(), self.0.rule_file(kind));
        RuleSet::new(Edition { name: self.name(), lexicon }, ints, rule_file)
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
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
