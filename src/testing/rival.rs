//! Someone else's implementation, run as a command.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::verdict::{Ending, OUTPUT_CAP, Verdict};
use crate::Language;
use crate::source::decode;

/// Set by Ctrl-C, which does not reach a command in a process group of its own.
pub static CANCELLED: AtomicBool = AtomicBool::new(false);

/// How an implementation reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    Lab2,
    Comp4403,
    Entail,
}

impl Protocol {
    pub const ALL: [(&str, Self); 3] =
        [("lab2", Self::Lab2), ("comp4403", Self::Comp4403), ("entail", Self::Entail)];
}

pub struct Rival {
    pub words: Vec<String>,
    pub protocol: Option<Protocol>,
    pub timeout: Duration,
}

impl Rival {
    /// Its verdict on the program in `file`. An error means that the command cannot be run at all.
    pub fn judge(&self, language: Language, file: &Path, input: &str) -> Result<Verdict, String> {
        let (status, out, err) = self.run(file, input).map_err(|cause| self.cannot_run(&cause))?;
        let (ending, output) = match (status, self.protocol_for(language).1) {
            (Err(reason), _) => (Ending::Other(reason), out.clone()),
            (Ok(status), Protocol::Lab2) => lab2(status, &out, &err),
            (Ok(status), Protocol::Comp4403) => comp4403(status, &out),
            (Ok(status), Protocol::Entail) => (by_exit_code(status), out.clone()),
        };
        let said = if err.trim().is_empty() && output != out { &out } else { &err };
        let explanation = said
            .lines()
            .filter(|line| !line.trim().is_empty())
            .take(8)
            .map(|line| {
                line.chars().filter(|c| !c.is_control()).take(160).collect::<String>() + "\n"
            })
            .collect();
        Ok(Verdict { ending, output, explanation })
    }

    /// Its verdict on a program that is in no file.
    pub fn judge_text(
        &self,
        language: Language,
        text: &str,
        input: &str,
    ) -> Result<Verdict, String> {
        let cannot = |cause: io::Error| format!("cannot write a temporary file: {cause}");
        let folder = tempfile::tempdir().map_err(cannot)?;
        let file = folder.path().join("case").with_extension(language.0.endings()[0]);
        fs::write(&file, text).map_err(cannot)?;
        let verdict = self.judge(language, &file, input)?;
        // The folder is gone when the report is read, and would make equal runs look different.
        let place = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
        Ok(Verdict { explanation: verdict.explanation.replace(&place, ""), ..verdict })
    }

    fn protocol_for(&self, language: Language) -> (&'static str, Protocol) {
        let is_meant = |&(name, own): &(_, _)| {
            self.protocol.map_or(name == language.0.protocol(), |given| given == own)
        };
        Protocol::ALL.into_iter().find(is_meant).unwrap_or(("entail", Protocol::Entail))
    }

    /// What to check, if it fails on the simplest program. No rule is to blame for that.
    pub fn setup_advice(&self, language: Language) -> Option<String> {
        let verdict = self.judge_text(language, language.0.simplest(), "").ok()?;
        let (name, protocol) = self.protocol_for(language);
        let report = match protocol {
            Protocol::Comp4403 => "prints `Running ...`, the output and `Terminated`",
            _ => "prints only the program's output, and exits with 0",
        };
        (verdict.ending != Ending::Good || verdict.output.trim() != "42").then(|| {
            format!(
                "The command fails even on `{}`, so check how it is called.\n\
                 It gets the program's path as its last argument, and the program's input on standard input.\n\
                 By `--protocol {name}`, a good run {report}.\n",
                language.0.simplest()
            )
        })
    }

    fn cannot_run(&self, cause: &io::Error) -> String {
        let name = &self.words[0];
        let start = fs::read(name).map(|bytes| {
            bytes.into_iter().take_while(|&byte| byte != b'\n').take(200).collect::<Vec<_>>()
        });
        let reason = match (cause.kind(), start) {
            (io::ErrorKind::NotFound, Ok(_)) if !name.contains(['/', '\\']) => {
                format!("it is not on the PATH; write `./{name}`")
            }
            (io::ErrorKind::NotFound, Ok(line)) if line.ends_with(b"\r") => {
                "its `#!` line has a Windows line end".into()
            }
            (io::ErrorKind::NotFound, Ok(_)) => {
                "the interpreter that it names does not exist".into()
            }
            (io::ErrorKind::PermissionDenied, Ok(_)) => {
                format!("it is not executable; try `chmod +x {name}`")
            }
            (_, Ok(line)) if !line.starts_with(b"#!") && !line.contains(&0) => {
                "a script must begin with a line such as `#!/bin/sh`".into()
            }
            _ => decode::reason(cause),
        };
        format!("cannot run `{name}`: {reason}")
    }

    /// Files stand in for pipes, so that neither a flood nor a process left behind can block this one.
    fn run(
        &self,
        file: &Path,
        input: &str,
    ) -> io::Result<(Result<ExitStatus, String>, String, String)> {
        let folder = tempfile::tempdir()?;
        let [stdin, stdout, stderr] = ["in", "out", "err"].map(|name| folder.path().join(name));
        fs::write(&stdin, input)?;
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .arg(file)
            .stdin(File::open(&stdin)?)
            .stdout(File::create(&stdout)?)
            .stderr(File::create(&stderr)?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let (mut child, start) = (command.spawn()?, Instant::now());
        let status = loop {
            let status = child.try_wait()?;
            if [&stdout, &stderr]
                .iter()
                .any(|path| fs::metadata(path).is_ok_and(|file| file.len() > OUTPUT_CAP as u64))
            {
                break Err(format!("a flood of output, stopped at {} MiB", OUTPUT_CAP >> 20));
            } else if let Some(status) = status {
                break Ok(status);
            } else if start.elapsed() > self.timeout || CANCELLED.load(Ordering::Relaxed) {
                break Err(format!(
                    "no end after {} s (`--timeout` gives it longer)",
                    self.timeout.as_secs_f32()
                ));
            }
            std::thread::sleep(
                (start.elapsed() / 8).clamp(Duration::from_micros(300), Duration::from_millis(10)),
            );
        };
        end(&mut child);
        let text = |path: &Path| {
            let mut bytes = Vec::new();
            File::open(path)?
                .take(OUTPUT_CAP as u64)
                .read_to_end(&mut bytes)
                .map(|_| decode::utf8_or_windows(bytes))
        };
        Ok((status, text(&stdout)?, text(&stderr)?))
    }
}

/// Ends the command and whatever it started. They may be gone already.
fn end(child: &mut Child) {
    #[cfg(unix)]
    let _ = rustix::process::kill_process_group(
        rustix::process::Pid::from_child(child),
        rustix::process::Signal::KILL,
    );
    _ = child.kill();
    _ = child.wait();
}

fn crash(status: ExitStatus) -> Ending {
    Ending::Other(format!("a crash ({status})"))
}

fn by_exit_code(status: ExitStatus) -> Ending {
    match status.code() {
        Some(0) => Ending::Good,
        Some(3) => Ending::SyntaxError,
        Some(4) => Ending::StaticError,
        Some(5) => Ending::RuntimeError,
        _ => crash(status),
    }
}

fn lab2(status: ExitStatus, out: &str, err: &str) -> (Ending, String) {
    let phrases = [
        ("SYNTAX ERROR", Ending::SyntaxError),
        ("TYPE ERROR", Ending::StaticError),
        ("INTERPRETER ERROR", Ending::RuntimeError),
    ];
    let first = |text: &str| {
        phrases
            .iter()
            .filter_map(|(phrase, ending)| Some((text.find(phrase)?, ending.clone())))
            .min_by_key(|(at, _)| *at)
    };
    match (first(out), first(err)) {
        (Some((at, ending)), _) => (ending, out[..at].to_owned()),
        (_, Some((_, ending))) => (ending, out.to_owned()),
        _ => (if status.success() { Ending::Good } else { crash(status) }, out.to_owned()),
    }
}

fn comp4403(status: ExitStatus, out: &str) -> (Ending, String) {
    let lines: Vec<_> = out.lines().map(str::trim).collect();
    let after = |line: &str| {
        lines.iter().position(|own| own.starts_with(line)).map_or(usize::MAX, |at| at + 1)
    };
    let marked = |word: &str| {
        lines.iter().position(|line| line.starts_with("******") && line.contains(word))
    };
    // An error is preceded by the line of the source that it is about.
    let last = marked("Fatal:").map_or(after("Terminated") - 1, |at| at.saturating_sub(1));
    let written = lines.iter().take(last).skip(after("Running")).filter(|line| !line.is_empty());
    let written = written.filter(|line| marked("Fatal:").is_none() || line.parse::<f64>().is_ok());
    let ending = match marked("Error:") {
        Some(at) if at < after("Parsing complete") && !lines[at].contains("already declared") => {
            Ending::SyntaxError
        }
        Some(_) => Ending::StaticError,
        None if marked("Fatal:").is_some() => Ending::RuntimeError,
        None if !status.success() => crash(status),
        None if after("Terminated") == usize::MAX => {
            Ending::Other("a crash (its output stops before `Terminated`)".into())
        }
        None => Ending::Good,
    };
    (ending, written.map(|line| format!("{line}\n")).collect())
}

/// Whether `found` says what `expected` does. Doubles are compared as numbers.
pub fn same_line(expected: &str, found: &str) -> bool {
    let as_doubles = || {
        let [expected, found] = [expected, found].map(|line| line.trim().parse::<f64>().ok());
        expected.zip(found).is_some_and(|(a, b)| a == b || (a - b).abs() <= 1e-12 * a.abs())
    };
    expected.trim_end() == found.trim_end()
        || (expected.contains('.') || expected.ends_with("Infinity")) && as_doubles()
}
