//! A line on the terminal that shows that a long job is under way.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Counts up to `total` of the things that `noun` names.
pub fn counted(total: usize, noun: &str) -> ProgressBar {
    let template = format!("{{wide_bar}} {{human_pos}} of {{human_len}} {noun}, {{eta}} left");
    let style = ProgressStyle::with_template(&template);
    ProgressBar::new(total as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Counts the bytes that go to `output`, or to standard output. It is hidden where it could get
/// mixed up with them: on the same terminal, or beside a pager.
pub fn bytes_written(output: Option<&Path>) -> ProgressBar {
    let is_file = match output.filter(|path| *path != Path::new("-")) {
        Some(path) => path.is_file() || !path.exists() || path == Path::new("/dev/null"),
        None => !io::stdout().is_terminal() && !is_piped(),
    };
    let style =
        ProgressStyle::with_template("{spinner} writing the derivation: {bytes} in {elapsed}");
    let Some(style) = style.ok().filter(|_| is_file) else { return ProgressBar::hidden() };
    let bar = ProgressBar::new_spinner().with_style(style);
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

#[cfg(unix)]
fn is_piped() -> bool {
    use std::os::unix::fs::FileTypeExt;
    let metadata = same_file::Handle::stdout().and_then(|out| out.as_file().metadata());
    metadata.is_ok_and(|metadata| metadata.file_type().is_fifo())
}

#[cfg(not(unix))]
fn is_piped() -> bool {
    true
}
