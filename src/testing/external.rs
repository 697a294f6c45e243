//! Someone else's implementation, run as a command.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::Ordering;
use std::time::Duration;
use std::{fs, io};

use super::process::{self, CANCELLED, ProcessOutput, TemporaryFolder};
use super::protocol::Protocol;
use super::run_result::{RunResult, Termination};
use crate::api::Language;
use crate::source::decode;
use crate::source::wording::escape_controls;

pub struct ExternalInterpreter {
    pub words: Vec<String>,
    pub protocol: Option<Protocol>,
    pub timeout: Duration,
}

impl ExternalInterpreter {
    /// Runs it on the program in `file`. An error means that the command cannot be run at all.
    pub fn run(&self, file: &Path, input: &str) -> Result<ProcessOutput, String> {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).arg(file);
        process::run(command, input, self.timeout).map_err(|cause| self.cannot_run(&cause))
    }

    /// Its verdict on a program that is in no file, and that should end as `expected`.
    pub fn run_text(
        &self,
        language: Language,
        text: &str,
        input: &str,
        expected: &Termination,
    ) -> Result<RunResult, String> {
        let name = format!("case.{}", language.ending());
        let folder = TemporaryFolder::new(&[(&name, text)])
            .map_err(|cause| format!("cannot write a temporary file: {cause}"))?;
        let run = self.run(&folder.path().join(name), input)?;
        let run_result = self.protocol_for(language).1.interpret(&run, expected);
        // The folder is gone when the report is read, and would make equal runs look different.
        let place = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
        Ok(RunResult { explanation: run_result.explanation.replace(&place, ""), ..run_result })
    }

    /// How it reports on programs of `language`, with that protocol's name.
    pub fn protocol_for(&self, language: Language) -> (&'static str, Protocol) {
        let default = language.try_fuzzing().map(|fuzzing| fuzzing.default_protocol());
        let is_meant = |&(name, own): &(_, _)| {
            self.protocol.map_or(Some(name) == default, |given| given == own)
        };
        Protocol::ALL.into_iter().find(is_meant).unwrap_or(("entail", Protocol::Entail))
    }

    /// What to check, if it fails on the simplest program. No rule is to blame for that.
    pub fn setup_advice(&self, language: Language) -> Option<String> {
        let program = language.try_fuzzing()?.smoke_test_program();
        let run_result = self.run_text(language, program, "", &Termination::Success).ok()?;
        if CANCELLED.load(Ordering::Relaxed) {
            return None;
        }
        let (name, protocol) = self.protocol_for(language);
        let report = match protocol {
            Protocol::Comp4403 => "prints `Running ...`, the output and `Terminated`",
            _ => "prints only the program's output, and exits with 0",
        };
        (run_result.termination != Termination::Success || run_result.output.trim() != "42").then(|| {
            format!(
                "The command fails even on `{}`, so check how it is called.\n\
                 It gets the program's path as its last argument, and the program's input on standard input.\n\
                 By `--protocol {name}`, a good run {report}.\n",
                program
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
        escape_controls(&format!("cannot run `{name}`: {reason}")).into_owned()
    }
}
