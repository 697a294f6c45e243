//! Telling the files that the REPL may overwrite without asking from those that it may not.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::runtime::output::HashingWriter;
use crate::source::file;

/// The files that this REPL wrote, each with a hash of what it wrote.
#[derive(Default)]
pub struct WrittenFiles(HashMap<PathBuf, u64>);

impl WrittenFiles {
    pub fn record(&mut self, path: &Path) {
        if !is_stream(path) {
            self.0.extend(path.canonicalize().ok().zip(hash_of(path)));
        }
    }

    /// Why writing to `path` would lose something, if it would.
    pub fn overwrite_warning(&self, path: &Path) -> Option<&'static str> {
        if is_stream(path) || !path.is_file() {
            return None;
        }
        match path.canonicalize().ok().and_then(|path| self.0.get(&path)) {
            Some(&hash) if Some(hash) == hash_of(path) => None,
            Some(_) => Some("has changed since this REPL wrote it"),
            None => Some("exists, and this REPL did not write it"),
        }
    }
}

fn hash_of(path: &Path) -> Option<u64> {
    let mut hashed = HashingWriter::new(io::sink());
    io::copy(&mut File::open(path).ok()?, &mut hashed).ok()?;
    Some(hashed.hash())
}

/// Whether `path` is something like `-`, `/dev/stdout` or a pipe, where writing replaces nothing.
pub fn is_stream(path: &Path) -> bool {
    let is_unreadable_file = || path.is_file() && File::open(path).is_err();
    path == Path::new("-")
        || path.exists() && !file::would_destroy(path, path) && !is_unreadable_file()
}
