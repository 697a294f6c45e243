//! The ways in which an implementation reports, and how each is read.

use std::process::ExitStatus;

use super::process::ProcessOutput;
use super::run_result::{RunResult, Termination};
use crate::source::wording::escape_controls;

/// How an implementation reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    Lab2,
    Comp4403,
    Entail,
}

const LAB2_PHRASES: [(&str, Termination); 3] = [
    ("SYNTAX ERROR", Termination::SyntaxError),
    ("TYPE ERROR", Termination::StaticError),
    ("INTERPRETER ERROR", Termination::RuntimeError),
];

impl Protocol {
    pub const ALL: [(&str, Self); 3] =
        [("lab2", Self::Lab2), ("comp4403", Self::Comp4403), ("entail", Self::Entail)];

    /// What `run` says. If it reports errors of several kinds, the `expected` one counts.
    pub fn interpret(self, run: &ProcessOutput, expected: &Termination) -> RunResult {
        let ProcessOutput { status, out, err } = run;
        let (termination, output) = match (status, self) {
            (Err(reason), _) => (Termination::Other(reason.clone()), out.clone()),
            (Ok(status), Self::Lab2) => lab2(*status, out, err, expected),
            (Ok(status), Self::Comp4403) => comp4403(*status, out, expected),
            (Ok(status), Self::Entail) => (by_exit_code(*status), out.clone()),
        };
        let said = if err.trim().is_empty() && output != *out { out } else { err };
        RunResult { termination, output, explanation: excerpt(said) }
    }
}

/// The first lines of what a command wrote, fit for a terminal.
pub fn excerpt(text: &str) -> String {
    let shown = |line: &str| {
        let start: String = line.trim_end().chars().take(160).collect();
        format!("{}\n", escape_controls(&start.replace('\t', "    ")))
    };
    text.lines().filter(|line| !line.trim().is_empty()).take(8).map(shown).collect()
}

/// The words by which a `lab2` program reports `ending`.
pub fn lab2_phrase(termination: &Termination) -> Option<&'static str> {
    LAB2_PHRASES.iter().find(|(_, own)| own == termination).map(|(phrase, _)| *phrase)
}

fn crash(status: ExitStatus) -> Termination {
    Termination::Other(format!("a crash ({status})"))
}

fn by_exit_code(status: ExitStatus) -> Termination {
    match status.code() {
        Some(0) => Termination::Success,
        Some(3) => Termination::SyntaxError,
        Some(4) => Termination::StaticError,
        Some(5) => Termination::RuntimeError,
        _ => crash(status),
    }
}

fn lab2(status: ExitStatus, out: &str, err: &str, expected: &Termination) -> (Termination, String) {
    let both = format!("{out}\n{err}");
    let reported = LAB2_PHRASES
        .into_iter()
        .filter_map(|(phrase, termination)| Some((both.find(phrase)?, termination)));
    match reported.min_by_key(|(at, termination)| (termination != expected, *at)) {
        Some((at, termination)) => (termination, out[..at.min(out.len())].to_owned()),
        None if status.success() => (Termination::Success, out.to_owned()),
        None => (crash(status), out.to_owned()),
    }
}

fn comp4403(status: ExitStatus, out: &str, expected: &Termination) -> (Termination, String) {
    let lines: Vec<_> = out.lines().map(str::trim).collect();
    let find = |start: &str| lines.iter().position(|line| line.starts_with(start));
    let is_marked = |line: &str, word: &str| line.starts_with("******") && line.contains(word);
    let (parsed, terminated) = (find("Parsing complete"), find("Terminated"));
    let fatal = lines.iter().position(|line| is_marked(line, "Fatal:"));

    let errors = lines.iter().enumerate().filter(|(_, line)| is_marked(line, "Error:"));
    let errors = errors.map(|(at, line)| {
        // The course's parser fills the symbol table, so it is the one to find a repeated name.
        let is_static = parsed.is_some_and(|end| at > end) || line.contains("already declared");
        (at, if is_static { Termination::StaticError } else { Termination::SyntaxError })
    });
    // Static errors that are found after a syntax error are only its consequences.
    let (early, late): (Vec<_>, Vec<_>) =
        errors.partition(|(at, _)| parsed.is_none_or(|end| *at < end));
    let counted = if early.is_empty() { late } else { early };
    let termination =
        match counted.into_iter().min_by_key(|(_, termination)| termination != expected) {
            Some((_, termination)) => termination,
            None if fatal.is_some() => Termination::RuntimeError,
            None if !status.success() => crash(status),
            None if terminated.is_some() => Termination::Success,
            None => Termination::Other("a crash (its output stops before `Terminated`)".into()),
        };

    // An error is preceded by the line of the source that it is about.
    let end = fatal.map(|at| at.saturating_sub(1)).or(terminated).unwrap_or(lines.len());
    let start = find("Running").map_or(end, |at| at + 1);
    let written = lines.iter().take(end).skip(start).filter(|line| !line.is_empty());
    let written = written.filter(|line| fatal.is_none() || line.parse::<f64>().is_ok());
    (termination, written.map(|line| format!("{line}\n")).collect())
}

#[cfg(test)]
mod tests {
    use super::Termination::{RuntimeError, StaticError, SyntaxError};
    use super::*;

    fn termination(protocol: Protocol, out: &str, err: &str, expected: Termination) -> Termination {
        let run =
            ProcessOutput { status: Ok(ExitStatus::default()), out: out.into(), err: err.into() };
        protocol.interpret(&run, &expected).termination
    }

    #[test]
    fn the_expected_phrase_counts_wherever_it_stands() {
        let read = |expected| termination(Protocol::Lab2, "SYNTAX ERROR", "a TYPE ERROR", expected);
        assert_eq!(read(StaticError), StaticError);
        assert_eq!(read(SyntaxError), SyntaxError);
        assert_eq!(read(RuntimeError), SyntaxError);
    }

    #[test]
    fn a_repeated_name_does_not_hide_a_syntax_error() {
        let repeated = "****** ^ Error: x already declared\n";
        let other = "****** ^ Error: something else\n";
        let read = |early: &str, late: &str, expected| {
            termination(
                Protocol::Comp4403,
                &format!("{early}Parsing complete\n{late}"),
                "",
                expected,
            )
        };
        assert_eq!(read(repeated, "", SyntaxError), StaticError);
        assert_eq!(read(&format!("{repeated}{other}"), "", SyntaxError), SyntaxError);
        assert_eq!(read(other, other, StaticError), SyntaxError);
        assert_eq!(read("", other, SyntaxError), StaticError);
    }
}
