//! Folders of programs with their expected results.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::case::Case;
use super::verdict::{Ending, Verdict, reference};
use crate::program::Options;
use crate::registry::Language;
use crate::source::wording::quote;
use crate::source::{ReadError, Source};

pub const FOLDERS: [(&str, Ending); 4] = [
    ("good", Ending::Good),
    ("bad", Ending::StaticError),
    ("bad-syntax", Ending::SyntaxError),
    ("bad-runtime", Ending::RuntimeError),
];

pub struct Test {
    pub path: PathBuf,
    pub language: Language,
    pub ending: Ending,
}

fn ending_of(folder: &Path) -> Option<Ending> {
    FOLDERS
        .into_iter()
        .find(|(name, _)| folder.file_name().is_some_and(|own| own == *name))
        .map(|(_, ending)| ending)
}

/// The programs under `root`, in the order of their paths. `root` may lie inside a suite.
pub fn find(root: &Path, language: Option<Language>) -> Result<Vec<Test>, ReadError> {
    let unreadable = |path: &Path| {
        let name = path.display().to_string();
        move |cause| ReadError::Unreadable { name, cause }
    };
    let inherited =
        root.canonicalize().map_err(unreadable(root))?.ancestors().take(3).find_map(ending_of);
    let (mut cases, mut waiting, mut visited) =
        (Vec::new(), vec![(root.to_owned(), inherited)], HashSet::new());
    while let Some((path, ending)) = waiting.pop() {
        if path.is_dir() {
            // A link can lead back to a folder above it.
            if visited.insert(path.canonicalize().map_err(unreadable(&path))?) {
                for entry in fs::read_dir(&path).map_err(unreadable(&path))? {
                    waiting.push((
                        entry.map_err(unreadable(&path))?.path(),
                        ending_of(&path).or(ending.clone()),
                    ));
                }
            }
        } else if let Some((own, ending)) = Language::of_file(&path).zip(ending)
            && !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        {
            cases.push(Test { path, language: language.unwrap_or(own), ending });
        }
    }
    cases.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(cases)
}

/// Writes `case` into the suite at `root`, with what the rules make of it as the expected result.
pub fn add(root: &Path, name: &str, case: &Case, options: Options) -> io::Result<PathBuf> {
    let verdict = reference(case.language, &case.source(), options, &case.input);
    let folder = root.join(
        FOLDERS
            .iter()
            .find(|(_, ending)| *ending == verdict.ending)
            .map_or("good", |(name, _)| name),
    );
    fs::create_dir_all(&folder)?;
    let names =
        (1..).map(|copy| if copy == 1 { name.to_owned() } else { format!("{name}-{copy}") });
    let mut files =
        names.map(|name| folder.join(name).with_extension(case.language.0.endings()[0]));
    let file = files
        .find(|file| fs::read(file).ok().is_none_or(|text| text == case.text.as_bytes()))
        .unwrap_or_default();
    fs::write(&file, &case.text)?;
    let output = if verdict.ending == Ending::Good { verdict.output.as_str() } else { "" };
    for (ending, text) in [("input", case.input.as_str()), ("output", output)]
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
    {
        fs::write(beside(&file, ending), text)?;
    }
    Ok(file)
}

fn beside(program: &Path, ending: &str) -> PathBuf {
    program.with_added_extension(ending)
}

impl Test {
    fn companion(&self, ending: &str) -> Result<Option<String>, ReadError> {
        match Source::read(beside(&self.path, ending)) {
            Err(ReadError::Unreadable { cause, .. }) if cause.kind() == ErrorKind::NotFound => {
                Ok(None)
            }
            result => result.map(|source| Some(source.text().to_owned())),
        }
    }

    pub fn input(&self) -> Result<String, ReadError> {
        self.companion("input").map(Option::unwrap_or_default)
    }

    /// What is wrong with `verdict`, if anything. `same` compares two lines of output.
    pub fn fault(
        &self,
        verdict: &Verdict,
        same: fn(&str, &str) -> bool,
    ) -> Result<Option<String>, ReadError> {
        if verdict.ending != self.ending {
            let (expected, found) = (self.ending.describe(), verdict.ending.describe());
            return Ok(Some(
                format!("expected {expected}, found {found}\n{}", verdict.explanation)
                    .trim_end()
                    .to_owned(),
            ));
        }
        let expected = match self.ending {
            Ending::Good => Some(self.companion("output")?.unwrap_or_default()),
            Ending::RuntimeError => self.companion("output")?,
            _ => None,
        };
        Ok(expected.and_then(|expected| difference(&expected, &verdict.output, same)))
    }
}

/// The first line on which two outputs differ, after dropping CR and trimming both ends.
pub fn difference(expected: &str, found: &str, same: fn(&str, &str) -> bool) -> Option<String> {
    let [expected, found] = [expected, found].map(|text| text.replace('\r', ""));
    let (mut expected, mut found) = (expected.trim().lines(), found.trim().lines());
    let pairs = std::iter::from_fn(|| {
        Some((expected.next(), found.next())).filter(|pair| *pair != (None, None))
    });
    let (number, (expected, found)) =
        (1..).zip(pairs).find(|(_, pair)| !pair.0.zip(pair.1).is_some_and(|(a, b)| same(a, b)))?;
    let [expected, found] =
        [expected, found].map(|line| line.map_or("the end of the output".into(), quote));
    Some(format!("line {number} of the output: expected {expected}, found {found}"))
}
