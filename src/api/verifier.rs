//! Checking a written derivation, in whichever languages it names.

use std::path::{Path, PathBuf};

use super::registry::Language;
use super::rule_files::{LoadError, rule_file_named};
use super::rule_folder;
use crate::book::{Kind, RuleSet};
use crate::runtime::{Ints, input};
use crate::source::wording::{join_list, quote};
use crate::source::{Diagnostic, ReadError, Source};
use crate::verify::definitions::Setting;
use crate::verify::kinds;
use crate::verify::layout::header::{DefaultHeader, Header};
use crate::verify::layout::{self, Part};
use crate::verify::proof::ParsedProof;
use crate::verify::question::wrong_subject;
use crate::verify::steps;

/// Checks derivations that are written as outlines, as numbered lines, as trees or in LaTeX.
///
/// ```
/// use entail::{Source, Verifier};
///
/// let proof = "language cmm typing
///     {x : int} |- x > 0 : bool  by Greater
///       {x : int} |- x : int  by Variable
///       {x : int} |- 0 : int  by Integer";
/// assert!(Verifier::new().verify(&Source::new("greater.proof", proof))?.is_valid());
/// # Ok::<(), entail::VerifyError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Verifier {
    rules: Option<PathBuf>,
    /// Where `NAME.rules` is looked for.
    languages: Option<PathBuf>,
    pub(super) against: Option<Source>,
    pub(super) language: Option<Language>,
    pub(super) ints: Option<Ints>,
    pub(super) kinds: Vec<Kind>,
    pub(super) input: Option<Vec<String>>,
}

/// Why a derivation could not be checked. What is wrong with the derivation itself is in its
/// [`Verification`](crate::Verification).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// A rule file cannot be read.
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    /// A rule file, the program or the exercise does not parse.
    #[error("{} does not parse", text.name())]
    Syntax {
        /// The file.
        text: Box<Source>,
        /// Its errors.
        errors: Vec<Diagnostic>,
    },
}

impl Verifier {
    /// A verifier with the built-in rule book.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the rule files from `folder`, under the names that the built-in ones have.
    pub fn with_rules(self, folder: impl AsRef<Path>) -> Self {
        Self { rules: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Lets the header `language NAME typing` mean the file `NAME.rules` in `folder`, unless a
    /// built-in language has that name or another language is demanded.
    pub fn with_languages_in(self, folder: impl AsRef<Path>) -> Self {
        Self { languages: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Also demands that each derivation is about the whole of `program`, which must be well
    /// typed. If `program` is a derivation it is an exercise: each of its questions must be answered,
    /// and the steps that it gives must be kept.
    pub fn against(self, program: &Source) -> Self {
        Self { against: Some(program.clone()), ..self }
    }

    /// Demands this language. It stands in for a missing `language` line.
    pub fn with_language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// Demands these integers.
    pub fn with_ints(self, ints: Ints) -> Self {
        Self { ints: Some(ints), ..self }
    }

    /// Demands a derivation of this kind, and allows no kind that is not demanded.
    pub fn with_kind(mut self, kind: Kind) -> Self {
        self.kinds.push(kind);
        self
    }

    /// Demands that an evaluation reads the words of `input`, in order from the first.
    pub fn with_input(self, input: &Source) -> Self {
        Self { input: Some(input::words(input.text()).collect()), ..self }
    }

    /// The parts of `source`, each of one kind. The inner error is a fault of `source`.
    pub(super) fn parts<'a>(
        &self,
        source: &'a Source,
        default: &DefaultHeader,
        setting: Setting,
    ) -> Result<Result<Vec<Part<'a>>, Diagnostic>, VerifyError> {
        let mut parts = match layout::parts(source, default) {
            Ok(parts) => parts,
            Err(error) => return Ok(Err(error)),
        };
        // Only the first part can lack a `language` line.
        if let Some(first) = parts.first().filter(|part| part.is_kind_guessed)
            && let Ok(language) = self.named_language(first)?
        {
            let kinds = Kind::ALL.into_iter().filter(|&kind| language.has_rules(kind));
            let rule_sets =
                kinds.map(|kind| self.rule_set(language, &Header { kind, ..first.header.clone() }));
            let own = kinds::split(first, &rule_sets.collect::<Result<Vec<_>, _>>()?, setting);
            parts.splice(..1, own);
        }
        Ok(Ok(parts))
    }

    pub(super) fn asks_for(&self, kind: Kind) -> bool {
        self.kinds.is_empty() || self.kinds.contains(&kind)
    }

    pub(super) fn ensure_is_asked(&self, part: &Part) -> Result<(), Diagnostic> {
        let found = &part.header;
        let asked = Header {
            language: self.language.map_or(found.language.clone(), |it| it.name().to_lowercase()),
            kind: if self.asks_for(found.kind) { found.kind } else { self.kinds[0] },
            ints: self.ints.unwrap_or(found.ints),
        };
        let message = format!("the question is `{asked}`, but this is `{found}`");
        if asked == *found { Ok(()) } else { Err(wrong_subject(part.span, message)) }
    }

    /// The outer error is a fault of a rule file, and the inner one a fault of `part`.
    pub(super) fn named_language(
        &self,
        part: &Part,
    ) -> Result<Result<Language, Diagnostic>, VerifyError> {
        let name = &part.header.language;
        let demanded = self.language.filter(|language| language.name().to_lowercase() == *name);
        let folder = self.languages.as_deref().filter(|_| self.language.is_none());
        let language = match (
            demanded.or(Language::named(name)),
            folder.and_then(|it| rule_file_named(it, name)),
        ) {
            (None, Some(path)) => Some(Language::read(&path).map_err(load_error)?),
            (known, _) => known.or_else(|| Language::known(name)),
        };
        Ok(language.ok_or_else(|| {
            let names = Vec::from_iter(Language::known_names());
            layout::error(part.span, format!("there is no language {}", quote(name))).with_help(
                format!("write {}, or give its rule file with `--lang`", join_list(&names, "or")),
            )
        }))
    }

    pub(super) fn rule_set(
        &self,
        language: Language,
        header: &Header,
    ) -> Result<RuleSet, VerifyError> {
        let rule_set = language.rule_set(header.kind, header.ints);
        let Some(folder) = self.rules.as_ref().filter(|_| language.declared().is_none()) else {
            return Ok(rule_set);
        };
        rule_folder::read(folder, language.text(), &rule_set).map_err(load_error)
    }
}

pub(super) fn parse_part<'a>(
    source: &Source,
    part: &'a Part,
    rule_set: &'a RuleSet,
    setting: Setting<'a>,
) -> ParsedProof<'a> {
    let others = || {
        let editions = rule_set.notation().editions.iter().filter_map(|name| Language::named(name));
        let others = editions.filter(|_| Language::named(rule_set.language).is_some()).skip(1);
        others.map(|other| other.rule_set(rule_set.rule_file.kind, rule_set.ints)).collect()
    };
    steps::read(source, part, rule_set, &others, setting)
}

fn load_error(error: LoadError) -> VerifyError {
    match error {
        LoadError::Unreadable(error) => VerifyError::Unreadable(error),
        LoadError::Mistakes(text, errors) => VerifyError::Syntax { text, errors },
    }
}

pub(super) fn syntax_error(text: &Source, errors: Vec<Diagnostic>) -> VerifyError {
    VerifyError::Syntax { text: Box::new(text.clone()), errors }
}
