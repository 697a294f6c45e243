//! Folders of programs with their expected results.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::case::Case;
use super::grading::ExpectedResult;
use super::run_result::{Termination, run_reference};
use crate::api::{Language, Options};
use crate::source::decode::{self, CONTROL_Z, SOURCE_LIMIT};
use crate::source::wording::escape_controls;
use crate::source::{ReadError, Source, file};

pub const FOLDERS: [(&str, Termination); 4] = [
    ("good", Termination::Success),
    ("bad", Termination::StaticError),
    ("bad-syntax", Termination::SyntaxError),
    ("bad-runtime", Termination::RuntimeError),
];

/// The endings of the files that may stand beside a program.
const COMPANIONS: [&str; 2] = ["input", "output"];

pub struct SuiteTest {
    pub path: PathBuf,
    pub language: Language,
    pub termination: Termination,
    input: Option<PathBuf>,
    output: Option<PathBuf>,
}

/// What a search found, each in the order of the paths.
#[derive(Default)]
pub struct Suite {
    pub tests: Vec<SuiteTest>,
    /// Programs under none of the [`FOLDERS`].
    pub unplaced: Vec<PathBuf>,
    /// Files of input or output that no program uses.
    pub unused: Vec<PathBuf>,
}

/// A path, fit for a terminal.
pub fn display_path(path: &Path) -> String {
    escape_controls(&path.to_string_lossy()).into_owned()
}

/// The last part of `path` in lower case, with `-` for each `_` and space.
fn normalised_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.to_lowercase().replace(['_', ' '], "-")
}

fn expected_termination(folder: &Path) -> Option<Termination> {
    let own = normalised_name(folder);
    FOLDERS.into_iter().find(|(name, _)| own == *name).map(|(_, termination)| termination)
}

/// The shipped language whose name the suite of `program` has, as in `pl0-arrays/good/sort.pl0`.
fn language_of_folder(program: &Path) -> Option<Language> {
    let mut folders = program.ancestors().skip_while(|it| expected_termination(it).is_none());
    Language::shipped(&normalised_name(folders.nth(1)?))
}

fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> ReadError {
    move |cause| ReadError::Unreadable { name: display_path(path), cause }
}

/// The entries of one folder, but for the hidden files.
struct FolderIndex {
    by_normalised_name: HashMap<String, Vec<PathBuf>>,
}

impl FolderIndex {
    fn read(folder: &Path) -> io::Result<Self> {
        let mut by_normalised_name = HashMap::<_, Vec<_>>::new();
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let name = normalised_name(&path);
            if !name.starts_with('.') || path.is_dir() {
                by_normalised_name.entry(name).or_default().push(path);
            }
        }
        Ok(Self { by_normalised_name })
    }

    fn paths(&self) -> Vec<&PathBuf> {
        let mut paths: Vec<_> = self.by_normalised_name.values().flatten().collect();
        paths.sort();
        paths
    }

    /// The entries that have the name of `path`, in any spelling.
    fn same_name_as(&self, path: &Path) -> &[PathBuf] {
        self.by_normalised_name.get(&normalised_name(path)).map_or(&[], Vec::as_slice)
    }

    /// The input or output file of `program`. An exact match of the name is preferred, and a file
    /// that matches another program exactly is left to that one.
    fn companion(&self, program: &Path, extension: &str) -> Option<PathBuf> {
        let is_for = |file: &Path, program: &Path| file.file_stem() == program.file_name();
        let is_free =
            |file: &Path| !self.same_name_as(program).iter().any(|other| is_for(file, other));
        let candidates = self.same_name_as(&program.with_added_extension(extension)).iter();
        candidates
            .filter(|file| is_for(file, program) || is_free(file))
            .min_by_key(|&file| {
                (!is_for(file, program), file.extension() != Some(OsStr::new(extension)), file)
            })
            .cloned()
    }
}

impl Suite {
    /// Searches `root`, which may lie inside a suite or be one of its programs.
    pub fn find(root: &Path, language: Option<Language>) -> Result<Self, ReadError> {
        let real_root = root.canonicalize().map_err(unreadable(root))?;
        let inherited = real_root.ancestors().take(3).find_map(expected_termination);
        let (mut suite, mut waiting, mut visited) = (Self::default(), Vec::new(), HashSet::new());
        if root.is_dir() {
            waiting.push((root.to_owned(), inherited));
        } else {
            let folder = Path::new(".").join(root).with_file_name("");
            let index = FolderIndex::read(&folder).map_err(unreadable(&folder))?;
            suite.add_file(root, &index, inherited, language);
        }
        while let Some((folder, outer)) = waiting.pop() {
            // A link can lead back to a folder above it.
            if !visited.insert(folder.canonicalize().map_err(unreadable(&folder))?) {
                continue;
            }
            let termination = expected_termination(&folder).or(outer);
            let index = FolderIndex::read(&folder).map_err(unreadable(&folder))?;
            for path in index.paths() {
                if path.is_dir() {
                    waiting.push((path.clone(), termination.clone()));
                } else {
                    suite.add_file(path, &index, termination.clone(), language);
                }
            }
        }
        let used: HashSet<_> =
            suite.tests.iter().flat_map(|test| [&test.input, &test.output]).flatten().collect();
        suite.unused.retain(|file| !used.contains(file));
        suite.tests.sort_by(|a, b| a.path.cmp(&b.path));
        suite.unplaced.sort();
        suite.unused.sort();
        Ok(suite)
    }

    fn add_file(
        &mut self,
        path: &Path,
        index: &FolderIndex,
        termination: Option<Termination>,
        language: Option<Language>,
    ) {
        let extension = path.extension().unwrap_or_default();
        let is_companion = COMPANIONS.iter().any(|own| extension.eq_ignore_ascii_case(own));
        // A language that names no ending takes every file that is part of a test.
        let takes_all =
            |it: &Language| it.extensions().is_empty() && termination.is_some() && !is_companion;
        let given = language.filter(|it| it.has_ending_of(path) || takes_all(it));
        let known = || {
            let named = language_of_folder(path).filter(|it| it.has_ending_of(path));
            // Outside a suite, an ending such as `.hs` is more likely that of some other source.
            let shipped = || termination.as_ref().and_then(|_| Language::shipped_for(path));
            named.or_else(|| Language::of_file(path)).or_else(shipped)
        };
        let own = if language.is_some_and(|it| it.declared().is_some()) { given } else { known() };
        match (own, termination) {
            (Some(own), Some(termination)) => {
                let [input, output] = COMPANIONS.map(|own| index.companion(path, own));
                let language = language.unwrap_or(own);
                self.tests.push(SuiteTest {
                    path: path.to_owned(),
                    language,
                    termination,
                    input,
                    output,
                });
            }
            (Some(_), None) => self.unplaced.push(path.to_owned()),
            (None, Some(_)) if is_companion => self.unused.push(path.to_owned()),
            (None, _) => {}
        }
    }
}

/// Writes `case` into the suite at `root`, with what the rules make of it as the expected result.
/// If another program or another's companion has `name`, a number is added to it.
pub fn add_case(root: &Path, name: &str, case: &Case, options: Options) -> io::Result<PathBuf> {
    let run_result = run_reference(case.language, &case.source(), options, &case.input);
    let known = FOLDERS.iter().find(|(_, termination)| *termination == run_result.termination);
    let folder = root.join(known.map_or("good", |(name, _)| name));
    fs::create_dir_all(&folder)?;
    let index = FolderIndex::read(&folder)?;
    let output = if run_result.termination == Termination::Success {
        run_result.output.as_str()
    } else {
        ""
    };
    let mut copy = 1;
    loop {
        let name = if copy == 1 { name.to_owned() } else { format!("{name}-{copy}") };
        let program = folder.join(name).with_extension(case.language.ending());
        let [input_file, output_file] = COMPANIONS.map(|own| program.with_added_extension(own));
        // The program comes last, so that an interruption leaves no test without its companions.
        let files = [(&input_file, &*case.input), (&output_file, output), (&program, &case.text)];
        let is_available = |&(path, text): &(&PathBuf, &str)| {
            index.same_name_as(path).iter().all(|old| old == path && file_contains(old, text))
        };
        if files.iter().all(is_available) {
            for (path, text) in files {
                if index.same_name_as(path).is_empty() && (*path == program || !text.is_empty()) {
                    file::write(path, |out| out.write_all(text.as_bytes()))?;
                }
            }
            return Ok(program);
        }
        copy += 1;
    }
}

fn file_contains(path: &Path, text: &str) -> bool {
    path.is_file() && fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes())
}

impl SuiteTest {
    pub fn in_language(self, change: impl FnOnce(Language) -> Language) -> Self {
        Self { language: change(self.language), ..self }
    }

    pub fn input(&self) -> Result<String, ReadError> {
        let source = self.input.as_ref().map(Source::read).transpose()?;
        Ok(source.map(|source| source.text().to_owned()).unwrap_or_default())
    }

    pub fn expected(&self) -> Result<ExpectedResult, ReadError> {
        let written = || self.output.as_deref().map(read_output).transpose();
        let output = match self.termination {
            Termination::Success => Some(written()?.unwrap_or_default()),
            Termination::RuntimeError => written()?,
            _ => None,
        };
        Ok(ExpectedResult { termination: self.termination.clone(), output })
    }
}

/// Unlike a source file, an output keeps every character, because a program may print any.
fn read_output(path: &Path) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(SOURCE_LIMIT as u64 + 1).read_to_end(&mut bytes))
        .map_err(unreadable(path))?;
    if bytes.len() > SOURCE_LIMIT {
        return Err(ReadError::TooLarge { name: display_path(path), limit: SOURCE_LIMIT });
    }
    // Some editors end a file with Ctrl-Z.
    Ok(decode::decode(bytes).trim_end().trim_end_matches(CONTROL_Z).to_owned())
}
