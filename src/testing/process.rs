//! Running a command under a time-out, so that neither a process nor a folder is left behind.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::run_result::OUTPUT_CAP;
use crate::source::cleanup::{self, Guard};
use crate::source::decode;

/// Set by Ctrl-C, which does not reach a command in a process group of its own.
pub static CANCELLED: AtomicBool = AtomicBool::new(false);

/// What a command did.
pub struct ProcessOutput {
    /// How it ended, or why it was stopped.
    pub status: Result<ExitStatus, String>,
    pub out: String,
    pub err: String,
}

/// A folder that is removed with this value, or when a signal ends the process.
pub struct TemporaryFolder {
    folder: TempDir,
    _guard: Guard,
}

impl TemporaryFolder {
    /// `files` are the names and the contents of the files that it starts with.
    pub fn new(files: &[(&str, &str)]) -> io::Result<Self> {
        let create = || {
            let folder = tempfile::tempdir()?;
            for (name, contents) in files {
                fs::write(folder.path().join(name), contents)?;
            }
            Ok(folder)
        };
        let (folder, _guard) = cleanup::guarded(create, |folder| {
            let path = folder.path().to_owned();
            move || remove_folder(&path)
        })?;
        Ok(Self { folder, _guard })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// A command that was just killed can still add a file, so this tries more than once.
fn remove_folder(path: &Path) {
    for _ in 0..10 {
        if fs::remove_dir_all(path).is_ok() || !path.exists() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A command with all that it starts. They end with this value, or when a signal ends the process.
struct ProcessTree {
    root: Child,
    _guard: Guard,
}

impl ProcessTree {
    fn spawn(command: &mut Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let undo = |root: &Child| {
            let id = root.id();
            move || kill_tree(id)
        };
        let (root, _guard) = cleanup::guarded(|| command.spawn(), undo)?;
        Ok(Self { root, _guard })
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        // A process group outlives its leader, but Windows finds a tree only from a living root.
        if cfg!(unix) || !matches!(self.root.try_wait(), Ok(Some(_))) {
            kill_tree(self.root.id());
        }
        _ = self.root.kill();
        _ = self.root.wait();
    }
}

#[cfg(unix)]
fn kill_tree(root: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(group) = root.try_into().ok().and_then(Pid::from_raw) {
        _ = kill_process_group(group, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_tree(root: u32) {
    _ = Command::new("taskkill").args(["/T", "/F", "/PID", &root.to_string()]).output();
}

/// Uses files in place of pipes, so that neither endless output nor a surviving child can block.
pub fn run(mut command: Command, input: &str, timeout: Duration) -> io::Result<ProcessOutput> {
    let folder = TemporaryFolder::new(&[("in", input), ("out", ""), ("err", "")])?;
    let outputs = ["out", "err"].map(|name| folder.path().join(name));
    let append = |path: &Path| File::options().append(true).open(path);
    command
        .stdin(File::open(folder.path().join("in"))?)
        .stdout(append(&outputs[0])?)
        .stderr(append(&outputs[1])?);
    let mut tree = ProcessTree::spawn(&mut command)?;
    // Windows cannot remove the folder while `command` holds its files open.
    drop(command);
    let status = wait(&mut tree.root, &outputs, timeout)?;
    drop(tree);
    Ok(ProcessOutput { status, out: read(&outputs[0])?, err: read(&outputs[1])? })
}

fn wait(
    child: &mut Child,
    outputs: &[PathBuf],
    timeout: Duration,
) -> io::Result<Result<ExitStatus, String>> {
    let is_flooded = |path| fs::metadata(path).is_ok_and(|file| file.len() > OUTPUT_CAP as u64);
    let start = Instant::now();
    let reason = loop {
        let status = child.try_wait()?;
        if outputs.iter().any(is_flooded) {
            break format!("a flood of output, stopped at {} MiB", OUTPUT_CAP >> 20);
        } else if let Some(status) = status {
            return Ok(Ok(status));
        } else if CANCELLED.load(Ordering::Relaxed) {
            break "an interruption".into();
        } else if start.elapsed() > timeout {
            let seconds = timeout.as_secs_f32();
            break format!("no end after {seconds} s (`--timeout` gives it longer)");
        }
        let pause = start.elapsed() / 8;
        std::thread::sleep(pause.clamp(Duration::from_micros(300), Duration::from_millis(10)));
    };
    Ok(Err(reason))
}

fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(OUTPUT_CAP as u64).read_to_end(&mut bytes)?;
    Ok(decode::utf8_or_windows(bytes))
}
