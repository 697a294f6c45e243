//! What each student has handed in: one file, or a folder.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::source::Source;
use crate::source::decode::{self, ReadError};

/// What systems and tools leave in a folder, and no student has handed in.
const LEFT_BY_TOOLS: [&str; 5] = [".DS_Store", "__MACOSX", "Thumbs.db", "desktop.ini", ".git"];
const MOST_FILES: usize = 200;
const DEEPEST: usize = 8;

pub struct Submission {
    pub name: String,
    pub path: PathBuf,
}

pub fn entries(folder: &Path) -> io::Result<Vec<Submission>> {
    let mut all = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        all.push(Submission {
            name: entry.file_name().to_string_lossy().into_owned(),
            path: entry.path(),
        });
    }
    all.retain(|it| !LEFT_BY_TOOLS.contains(&it.name.as_str()) && !it.name.starts_with("._"));
    all.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(all)
}

impl Submission {
    /// Its files, each after its name within the folder of all answers. A link within a student's
    /// folder is not followed, since it could lead to the model answer.
    pub fn files(&self) -> Vec<(String, PathBuf)> {
        let (mut files, mut waiting) =
            (Vec::new(), vec![(self.name.clone(), self.path.clone(), 0)]);
        while let Some((name, path, depth)) = waiting.pop().filter(|_| files.len() < MOST_FILES) {
            match entries(&path) {
                _ if depth > 0 && path.is_symlink() => {}
                Ok(inner) if depth < DEEPEST => {
                    let named =
                        |it: Submission| (format!("{name}/{}", it.name), it.path, depth + 1);
                    waiting.extend(inner.into_iter().rev().map(named));
                }
                _ => files.push((name, path)),
            }
        }
        files
    }
}

/// The text of the file at `path`, or why it has none.
pub fn read(name: &str, path: &Path, limit: usize) -> Result<Source, String> {
    let unreadable =
        |cause: io::Error| format!("the file cannot be read: {}", decode::reason(&cause));
    // Reading a pipe or a device might never end.
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err("this is no ordinary file".into());
    }
    match decode::read_file(path, limit) {
        Ok(text) => Ok(Source::new(name, text)),
        Err(ReadError::Unreadable { cause, .. }) => Err(unreadable(cause)),
        Err(ReadError::Binary { .. }) => Err("the file is not text".into()),
        Err(ReadError::TooLarge { limit, .. }) => {
            Err(format!("the file is larger than the limit of {} MiB", limit >> 20))
        }
    }
}
