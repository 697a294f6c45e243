//! A command's output: to standard output, or to the file that `-o` names.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::Ordering;

use super::{CommandResult, Console};
use crate::render::Format;
use crate::runtime::machine::INTERRUPTED;
use crate::source::file;
use crate::source::wording::join_list;

/// A writer that fails after Ctrl-C, so that the REPL can stop a long output and go on.
struct Interruptible<'a>(&'a mut dyn Write);

impl Write for Interruptible<'_> {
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

impl Console {
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> CommandResult {
        if self.is_output_closed() {
            return Ok(());
        }
        match file::buffered(io::stdout().lock(), |out| write(&mut Interruptible(out))) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => {
                self.is_output_closed.set(true);
                Ok(())
            }
            result => result.map_err(|cause| self.write_error("to standard output", &cause)),
        }
    }

    /// Writes to `path`, or to standard output if there is none.
    pub fn write(
        &self,
        path: Option<&Path>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> CommandResult {
        match path.filter(|path| *path != Path::new("-")) {
            Some(path) => match file::write(path, |out| write(&mut Interruptible(out))) {
                Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                result => result.map_err(|cause| self.write_error(path.display(), &cause)),
            },
            None => self.print(write),
        }
    }
}

pub fn format_from_extension(file: &Path) -> Result<Format, String> {
    let Some(ending) = file.extension().map(|ending| ending.to_string_lossy().to_lowercase())
    else {
        return Ok(Format::Tree);
    };
    let known = Format::ALL.iter().find(|(_, _, endings)| endings.contains(&ending.as_str()));
    if let Some(&(format, ..)) = known {
        return Ok(format);
    }
    if ending == "pdf" {
        let help = "write a .tex file for pdflatex or a .typ file for typst";
        return Err(format!("entail writes no PDF; {help}"));
    }
    let endings: Vec<_> =
        Format::ALL.iter().map(|(_, _, endings)| format!(".{}", endings[0])).collect();
    Err(format!("no format has the ending .{ending}; use {}", join_list(&endings, "or")))
}
