//! Standard output, or a file that is replaced only when its successor is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use super::{Console, Outcome};
use crate::proof::render::Format;
use crate::runtime::machine::INTERRUPTED;
use crate::source::wording::listing;

/// The file that is being written, for Ctrl-C to remove.
static DRAFT: Mutex<Option<PathBuf>> = Mutex::new(None);

fn note_draft(path: Option<PathBuf>) -> Option<PathBuf> {
    DRAFT.lock().ok().and_then(|mut draft| std::mem::replace(&mut *draft, path))
}

pub fn remove_draft() {
    if let Some(path) = note_draft(None) {
        _ = fs::remove_file(path);
    }
}

/// Fails after Ctrl-C, which a REPL outlives.
struct Interruptible<W>(W);

impl<W: Write> Write for Interruptible<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if INTERRUPTED.load(Ordering::Relaxed) {
            Err(io::Error::other("interrupted"))
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn buffered(
    to: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, Interruptible(to));
    write(&mut out)?;
    out.flush()
}

pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe cannot be replaced.
        return buffered(File::create(path)?, write);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::metadata(folder)?;
    let draft = tempfile::Builder::new()
        .prefix(".entail-")
        .make_in(folder, |name| File::create_new(name))?;
    note_draft(Some(draft.path().to_owned()));
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    buffered(draft.as_file(), write)?;
    draft.persist(path).map(drop).map_err(|error| error.error)
}

impl Console {
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
        if self.is_output_closed() {
            return Ok(());
        }
        match buffered(io::stdout().lock(), write) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => {
                self.is_output_closed.set(true);
                Ok(())
            }
            result => result.map_err(|cause| self.unwritable("to standard output", &cause)),
        }
    }

    /// Writes to `path`, or to standard output if there is none.
    pub fn write(
        &self,
        path: Option<&Path>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Outcome {
        match path.filter(|path| *path != Path::new("-")) {
            Some(path) => match replace(path, write) {
                Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                result => result.map_err(|cause| self.unwritable(path.display(), &cause)),
            },
            None => self.print(write),
        }
    }
}

pub fn format_of(file: &Path) -> Result<Format, String> {
    let Some(ending) = file.extension().map(|ending| ending.to_string_lossy().to_lowercase())
    else {
        return Ok(Format::Tree);
    };
    Format::ALL
        .iter()
        .find(|(_, _, endings)| endings.contains(&ending.as_str()))
        .map(|&(format, ..)| format)
        .ok_or_else(|| {
            let endings: Vec<_> =
                Format::ALL.iter().map(|(_, _, endings)| format!(".{}", endings[0])).collect();
            if ending == "pdf" {
            return "entail writes no PDF; write a .tex file for pdflatex or a .typ file for typst".into();
        }
        format!("no format has the ending .{ending}; use {}", listing(&endings, "or"))
        })
}
