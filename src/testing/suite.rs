//! Folders of programs with their expected results.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::case::Case;
use super::grading::Expected;
use super::verdict::{Ending, reference};
use crate::api::{Language, Options};
use crate::source::decode::{self, CONTROL_Z, SOURCE_LIMIT};
use crate::source::wording::escape_controls;
use crate::source::{ReadError, Source, file};

pub const FOLDERS: [(&str, Ending); 4] = [
    ("good", Ending::Good),
    ("bad", Ending::StaticError),
    ("bad-syntax", Ending::SyntaxError),
    ("bad-runtime", Ending::RuntimeError),
];

/// The endings of the files that may stand beside a program.
const COMPANIONS: [&str; 2] = ["input", "output"];

pub struct Test {
    pub path: PathBuf,
    pub language: Language,
    pub ending: Ending,
    input: Option<PathBuf>,
    output: Option<PathBuf>,
}

/// What a search found, each in the order of the paths.
#[derive(Default)]
pub struct Suite {
    pub tests: Vec<Test>,
    /// Programs under none of the [`FOLDERS`].
    pub unplaced: Vec<PathBuf>,
    /// Files of input or output that no program uses.
    pub unused: Vec<PathBuf>,
}

/// A path, fit for a terminal.
pub fn shown(path: &Path) -> String {
    escape_controls(&path.to_string_lossy()).into_owned()
}

/// The last part of `path` in lower case, with `-` for each `_` and space.
fn normalised_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.to_lowercase().replace(['_', ' '], "-")
}

fn ending_of(folder: &Path) -> Option<Ending> {
    let own = normalised_name(folder);
    FOLDERS.into_iter().find(|(name, _)| own == *name).map(|(_, ending)| ending)
}

fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> ReadError {
    move |cause| ReadError::Unreadable { name: shown(path), cause }
}

/// The entries of one folder, but for the hidden files.
struct Listing {
    by_normalised_name: HashMap<String, Vec<PathBuf>>,
}

impl Listing {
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
    fn like(&self, path: &Path) -> &[PathBuf] {
        self.by_normalised_name.get(&normalised_name(path)).map_or(&[], Vec::as_slice)
    }

    /// The exact spelling wins, and a file that spells another program's name is that one's.
    fn companion(&self, program: &Path, ending: &str) -> Option<PathBuf> {
        let is_for = |file: &Path, program: &Path| file.file_stem() == program.file_name();
        let is_free = |file: &Path| !self.like(program).iter().any(|other| is_for(file, other));
        let candidates = self.like(&program.with_added_extension(ending)).iter();
        candidates
            .filter(|file| is_for(file, program) || is_free(file))
            .min_by_key(|&file| {
                (!is_for(file, program), file.extension() != Some(OsStr::new(ending)), file)
            })
            .cloned()
    }
}

impl Suite {
    /// Searches `root`, which may lie inside a suite or be one of its programs.
    pub fn find(root: &Path, language: Option<Language>) -> Result<Self, ReadError> {
        let real_root = root.canonicalize().map_err(unreadable(root))?;
        let inherited = real_root.ancestors().take(3).find_map(ending_of);
        let (mut suite, mut waiting, mut visited) = (Self::default(), Vec::new(), HashSet::new());
        if root.is_dir() {
            waiting.push((root.to_owned(), inherited));
        } else {
            let folder = Path::new(".").join(root).with_file_name("");
            let listing = Listing::read(&folder).map_err(unreadable(&folder))?;
            suite.add_file(root, &listing, inherited, language);
        }
        while let Some((folder, outer)) = waiting.pop() {
            // A link can lead back to a folder above it.
            if !visited.insert(folder.canonicalize().map_err(unreadable(&folder))?) {
                continue;
            }
            let ending = ending_of(&folder).or(outer);
            let listing = Listing::read(&folder).map_err(unreadable(&folder))?;
            for path in listing.paths() {
                if path.is_dir() {
                    waiting.push((path.clone(), ending.clone()));
                } else {
                    suite.add_file(path, &listing, ending.clone(), language);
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
        listing: &Listing,
        ending: Option<Ending>,
        language: Option<Language>,
    ) {
        let extension = path.extension().unwrap_or_default();
        let is_companion = COMPANIONS.iter().any(|own| extension.eq_ignore_ascii_case(own));
        match (Language::of_file(path), ending) {
            (Some(own), Some(ending)) => {
                let [input, output] = COMPANIONS.map(|ending| listing.companion(path, ending));
                let language = language.unwrap_or(own);
                self.tests.push(Test { path: path.to_owned(), language, ending, input, output });
            }
            (Some(_), None) => self.unplaced.push(path.to_owned()),
            (None, Some(_)) if is_companion => self.unused.push(path.to_owned()),
            (None, _) => {}
        }
    }
}

/// Writes `case` into the suite at `root`, with what the rules make of it as the expected result.
/// If another program or another's companion has `name`, a number is added to it.
pub fn add(root: &Path, name: &str, case: &Case, options: Options) -> io::Result<PathBuf> {
    let verdict = reference(case.language, &case.source(), options, &case.input);
    let known = FOLDERS.iter().find(|(_, ending)| *ending == verdict.ending);
    let folder = root.join(known.map_or("good", |(name, _)| name));
    fs::create_dir_all(&folder)?;
    let listing = Listing::read(&folder)?;
    let output = if verdict.ending == Ending::Good { verdict.output.as_str() } else { "" };
    let mut copy = 1;
    loop {
        let name = if copy == 1 { name.to_owned() } else { format!("{name}-{copy}") };
        let program = folder.join(name).with_extension(case.language.0.endings()[0]);
        let [input_file, output_file] = COMPANIONS.map(|own| program.with_added_extension(own));
        // The program comes last, so that an interruption leaves no test without its companions.
        let files = [(&input_file, &*case.input), (&output_file, output), (&program, &case.text)];
        let is_available = |&(path, text): &(&PathBuf, &str)| {
            listing.like(path).iter().all(|old| old == path && holds(old, text))
        };
        if files.iter().all(is_available) {
            for (path, text) in files {
                if listing.like(path).is_empty() && (*path == program || !text.is_empty()) {
                    file::write(path, |out| out.write_all(text.as_bytes()))?;
                }
            }
            return Ok(program);
        }
        copy += 1;
    }
}

fn holds(path: &Path, text: &str) -> bool {
    path.is_file() && fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes())
}

impl Test {
    pub fn input(&self) -> Result<String, ReadError> {
        let source = self.input.as_ref().map(Source::read).transpose()?;
        Ok(source.map(|source| source.text().to_owned()).unwrap_or_default())
    }

    pub fn expected(&self) -> Result<Expected, ReadError> {
        let written = || self.output.as_deref().map(read_output).transpose();
        let output = match self.ending {
            Ending::Good => Some(written()?.unwrap_or_default()),
            Ending::RuntimeError => written()?,
            _ => None,
        };
        Ok(Expected { ending: self.ending.clone(), output })
    }
}

/// Unlike a source file, an output keeps every character, because a program may print any.
fn read_output(path: &Path) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(SOURCE_LIMIT as u64 + 1).read_to_end(&mut bytes))
        .map_err(unreadable(path))?;
    if bytes.len() > SOURCE_LIMIT {
        return Err(ReadError::TooLarge { name: shown(path), limit: SOURCE_LIMIT });
    }
    // Some editors end a file with Ctrl-Z.
    Ok(decode::decode(bytes).trim_end().trim_end_matches(CONTROL_Z).to_owned())
}
