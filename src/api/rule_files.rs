//! Finding the rule file that a name, a program's ending or a proof's header means.

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use super::bases::endings;
use super::options::Options;
use super::program::Program;
use super::registry::Language;
use super::shipped;
use crate::definition::{SIZE_LIMIT, file_endings};
use crate::source::{Diagnostic, ReadError, Source};

/// A longer program is not parsed by each dialect, which would hold up the report of its error.
const LONGEST_TRIED: usize = 100_000;

const BUILT_IN_TITLES: [(Language, &str); 3] = [
    (Language::PL0, "PL0, with types, subranges and nested procedures."),
    (Language::CMM, "The C-like subset, as its course teaches it today."),
    (Language::CMM_BOOK, "The C-like subset, as in the book Implementing Programming Languages."),
];

/// Why there is no language from a rule file.
pub enum LoadError {
    Unreadable(ReadError),
    Mistakes(Box<Source>, Vec<Diagnostic>),
}

impl Language {
    /// The names that `--lang` knows without a file.
    pub(crate) fn known_names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|language| language.name()).chain(shipped::names())
    }

    /// A built-in or a shipped language by its name, or else the one in the file at that path.
    pub(crate) fn find(name: &str) -> Result<Self, LoadError> {
        Self::known(name).map_or_else(|| Self::read(Path::new(name)), Ok)
    }

    pub(crate) fn known(name: &str) -> Option<Self> {
        Self::named(name).or_else(|| Self::shipped(name))
    }

    pub(crate) fn shipped(name: &str) -> Option<Self> {
        Self::from_rules(&shipped::source(name)?).ok()
    }

    /// The shipped languages whose programs end as its own do, and that can parse `source`. If some
    /// of them also find it well typed, only those.
    pub(crate) fn dialects_of(self, source: &Rc<Source>) -> Vec<Self> {
        let is_dialect = |name: &&str| {
            let own = self.extensions().first();
            own.is_some_and(|own| endings(name).iter().any(|it| it == own))
        };
        let names = shipped::names().filter(|_| source.text().len() <= LONGEST_TRIED);
        let others = names.filter(is_dialect).filter_map(Self::shipped).filter(|it| *it != self);
        let parse = |other| Program::parse(other, source.clone(), Options::default()).ok();
        let mut programs = Vec::from_iter(others.filter_map(parse));
        if programs.iter().any(|program| program.first_error().is_none()) {
            programs.retain(|program| program.first_error().is_none());
        }
        programs.iter().map(Program::language).collect()
    }

    pub(crate) fn read(path: &Path) -> Result<Self, LoadError> {
        let source = Source::read_at_most(path, SIZE_LIMIT).map_err(LoadError::Unreadable)?;
        Self::from_rules(&source).map_err(|errors| LoadError::Mistakes(Box::new(source), errors))
    }

    /// The shipped language whose programs end as `path` does.
    pub(crate) fn shipped_for(path: &Path) -> Option<Self> {
        let ending = ending(path)?;
        Self::shipped(shipped::names().find(|name| endings(name).contains(&ending))?)
    }

    /// Whether its programs end as `path` does.
    pub(crate) fn has_ending_of(self, path: &Path) -> bool {
        ending(path).is_some_and(|own| self.extensions().contains(&own.as_str()))
    }
}

/// One line on a built-in or shipped language. A rule file has it as its first comment.
pub fn title(name: &str) -> String {
    let first_comment = |source: Source| {
        let line = source.text().lines().next().unwrap_or_default();
        line.trim_start_matches('#').trim().to_owned()
    };
    match BUILT_IN_TITLES.iter().find(|(language, _)| language.name() == name) {
        Some(&(_, title)) => title.to_owned(),
        None => shipped::source(name).map(first_comment).unwrap_or_default(),
    }
}

fn ending(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_lowercase())
}

fn claims(rules: &Source, program: &Path) -> bool {
    ending(program).is_some_and(|own| file_endings(rules).contains(&own))
}

/// The rule files in `folder`, in the order of their names.
pub fn rule_files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let paths = entries.map(|entry| folder.join(entry.file_name()));
    let mut paths =
        Vec::from_iter(paths.filter(|it| ending(it).as_deref() == Some("rules") && it.is_file()));
    paths.sort();
    paths
}

/// The rule files beside `program` whose `files` line has its ending.
pub fn rule_files_for(program: &Path) -> Vec<PathBuf> {
    let mut paths = rule_files_in(program.parent().unwrap_or(Path::new("")));
    paths
        .retain(|path| Source::read_at_most(path, SIZE_LIMIT).is_ok_and(|it| claims(&it, program)));
    paths
}

/// `NAME.rules` in `folder`, in any letter case.
pub fn rule_file_named(folder: &Path, name: &str) -> Option<PathBuf> {
    let is_named = |path: &PathBuf| {
        path.file_stem().is_some_and(|it| it.to_string_lossy().to_lowercase() == name)
    };
    rule_files_in(folder).into_iter().find(is_named)
}
