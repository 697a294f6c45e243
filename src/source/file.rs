//! Every file that entail writes for a user goes through [`write`].
//!
//! The result is what the shell's `>` would give: links are followed and stay links, and the file
//! keeps its owner and permissions. Unlike with `>`, an old file is untouched until the new contents
//! are whole, and a stream such as `/dev/stdout` is appended to.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::cleanup;

/// As many as the system follows.
const MAX_LINKS: usize = 40;

/// Writes the file at `path`. If `contents` fails, the file stays as it was.
pub fn write(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let links = follow_links(path);
    if links.iter().any(|link| is_descriptor(link)) {
        return append_to_stream(path, contents);
    }
    let target = links.last().map_or(path, PathBuf::as_path);
    match OpenOptions::new().write(true).open(path) {
        Ok(old) if old.metadata()?.is_file() => replace(target, Some(old), contents),
        Ok(device) => buffered(device, contents),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => replace(target, None, contents),
        Err(cause) => Err(cause),
    }
}

/// Whether writing to `output` would destroy the file at `input`, under any of its names.
pub fn would_destroy(output: &Path, input: &Path) -> bool {
    let is_stream = follow_links(output).iter().any(|link| is_descriptor(link));
    let input = if input == Path::new("-") { Handle::stdin().ok() } else { regular_file(input) };
    !is_stream && input.is_some() && input == regular_file(output)
}

pub fn buffered(
    to: impl Write,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, to);
    contents(&mut out)?;
    out.flush()
}

/// Opens `path` only if it is a regular file, because opening a named pipe would block.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// `path`, and each path that it leads to. The last need not exist.
fn follow_links(path: &Path) -> Vec<PathBuf> {
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS).collect()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether `path` names a file that a process has open, as `/dev/fd/1` does.
fn is_descriptor(path: &Path) -> bool {
    let is_system = |folder: &Path| folder.starts_with("/proc") || folder.starts_with("/dev");
    folder_of(path).canonicalize().is_ok_and(|folder| folder.ends_with("fd") && is_system(&folder))
}

fn append_to_stream(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // Opening these two again would lose their position in the file.
    let number = follow_links(path).into_iter().find(|link| is_descriptor(link));
    match number.as_deref().and_then(Path::file_name).and_then(|name| name.to_str()) {
        Some("1") => buffered(io::stdout().lock(), contents),
        Some("2") => buffered(io::stderr().lock(), contents),
        _ => buffered(OpenOptions::new().append(true).open(path)?, contents),
    }
}

/// Writes a temporary file beside `target` and renames it. If that would split a hard link or
/// change the owner, or the folder is read-only, the contents are copied into the `old` file.
fn replace(
    target: &Path,
    old: Option<File>,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let create = || {
        fs::metadata(folder_of(target))?;
        tempfile::Builder::new()
            .prefix(".entail-")
            .make_in(folder_of(target), |name| File::create_new(name))
    };
    let remove = |temporary: &tempfile::NamedTempFile| {
        let path = temporary.path().to_owned();
        move || _ = fs::remove_file(path)
    };
    let (temporary, _guard) = match (cleanup::guarded(create, remove), &old) {
        (Ok(temporary), _) => temporary,
        (Err(cause), None) => return Err(cause),
        (Err(_), Some(old)) => {
            let temporary = tempfile::tempfile()?;
            buffered(&temporary, contents)?;
            return overwrite(old, &temporary);
        }
    };
    if let Some(old) = &old {
        // A private file must not be readable through its temporary copy.
        _ = temporary.as_file().set_permissions(old.metadata()?.permissions());
    }
    buffered(temporary.as_file(), contents)?;
    match old {
        Some(old) if !is_interchangeable(&old.metadata()?, &temporary.as_file().metadata()?) => {
            overwrite(&old, temporary.as_file())
        }
        // A file that is mounted by itself cannot be renamed over.
        Some(old) => temporary
            .persist(target)
            .map(drop)
            .or_else(|error| overwrite(&old, error.file.as_file())),
        None => temporary.persist(target).map(drop).map_err(|error| error.error),
    }
}

/// Whether `new` can take the place of `old` without splitting a hard link or changing its owner.
#[cfg(unix)]
fn is_interchangeable(old: &Metadata, new: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (old.nlink(), old.uid(), old.gid(), old.mode()) == (1, new.uid(), new.gid(), new.mode())
}

#[cfg(not(unix))]
fn is_interchangeable(_: &Metadata, _: &Metadata) -> bool {
    false
}

/// Copies `temporary` into `old`. The part that makes it longer goes first, so that a full disk shows
/// while the old contents are still there.
fn overwrite(mut old: &File, mut temporary: &File) -> io::Result<()> {
    let (old_length, length) = (old.metadata()?.len(), temporary.metadata()?.len());
    let shared = old_length.min(length);
    cleanup::uninterrupted(|| {
        let mut copy = |from: u64, bytes: u64| {
            temporary.seek(SeekFrom::Start(from))?;
            old.seek(SeekFrom::Start(from))?;
            io::copy(&mut temporary.take(bytes), &mut old)
        };
        match copy(shared, length - shared) {
            Ok(_) => copy(0, shared).and_then(|_| old.set_len(length)),
            Err(cause) => old.set_len(old_length).and(Err(cause)),
        }
    })
}
