//! The ways in which an implementation reports, and how each is read.

use std::process::ExitStatus;

use super::process::Run;
use super::verdict::{Ending, Verdict};
use crate::source::wording::escape_controls;

/// How an implementation reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    Lab2,
    Comp4403,
    Entail,
}

const LAB2_PHRASES: [(&str, Ending); 3] = [
    ("SYNTAX ERROR", Ending::SyntaxError),
    ("TYPE ERROR", Ending::StaticError),
    ("INTERPRETER ERROR", Ending::RuntimeError),
];

impl Protocol {
    pub const ALL: [(&str, Self); 3] =
        [("lab2", Self::Lab2), ("comp4403", Self::Comp4403), ("entail", Self::Entail)];

    /// What `run` says. If it reports errors of several kinds, the `expected` one counts.
    pub fn verdict(self, run: &Run, expected: &Ending) -> Verdict {
        let Run { status, out, err } = run;
        let (ending, output) = match (status, self) {
            (Err(reason), _) => (Ending::Other(reason.clone()), out.clone()),
            (Ok(status), Self::Lab2) => lab2(*status, out, err, expected),
            (Ok(status), Self::Comp4403) => comp4403(*status, out, expected),
            (Ok(status), Self::Entail) => (by_exit_code(*status), out.clone()),
        };
        let said = if err.trim().is_empty() && output != *out { out } else { err };
        Verdict { ending, output, explanation: excerpt(said) }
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
pub fn lab2_phrase(ending: &Ending) -> Option<&'static str> {
    LAB2_PHRASES.iter().find(|(_, own)| own == ending).map(|(phrase, _)| *phrase)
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

fn lab2(status: ExitStatus, out: &str, err: &str, expected: &Ending) -> (Ending, String) {
    let both = format!("{out}\n{err}");
    let reported =
        LAB2_PHRASES.into_iter().filter_map(|(phrase, ending)| Some((both.find(phrase)?, ending)));
    match reported.min_by_key(|(at, ending)| (ending != expected, *at)) {
        Some((at, ending)) => (ending, out[..at.min(out.len())].to_owned()),
        None if status.success() => (Ending::Good, out.to_owned()),
        None => (crash(status), out.to_owned()),
    }
}

fn comp4403(status: ExitStatus, out: &str, expected: &Ending) -> (Ending, String) {
    let lines: Vec<_> = out.lines().map(str::trim).collect();
    let find = |start: &str| lines.iter().position(|line| line.starts_with(start));
    let is_marked = |line: &str, word: &str| line.starts_with("******") && line.contains(word);
    let (parsed, terminated) = (find("Parsing complete"), find("Terminated"));
    let fatal = lines.iter().position(|line| is_marked(line, "Fatal:"));

    let errors = lines.iter().enumerate().filter(|(_, line)| is_marked(line, "Error:"));
    let errors = errors.map(|(at, line)| {
        // The course's parser fills the symbol table, so it is the one to find a repeated name.
        let is_static = parsed.is_some_and(|end| at > end) || line.contains("already declared");
        (at, if is_static { Ending::StaticError } else { Ending::SyntaxError })
    });
    // Static errors that are found after a syntax error are only its consequences.
    let (early, late): (Vec<_>, Vec<_>) =
        errors.partition(|(at, _)| parsed.is_none_or(|end| *at < end));
    let counted = if early.is_empty() { late } else { early };
    let ending = match counted.into_iter().min_by_key(|(_, ending)| ending != expected) {
        Some((_, ending)) => ending,
        None if fatal.is_some() => Ending::RuntimeError,
        None if !status.success() => crash(status),
        None if terminated.is_some() => Ending::Good,
        None => Ending::Other("a crash (its output stops before `Terminated`)".into()),
    };

    // An error is preceded by the line of the source that it is about.
    let end = fatal.map(|at| at.saturating_sub(1)).or(terminated).unwrap_or(lines.len());
    let start = find("Running").map_or(end, |at| at + 1);
    let written = lines.iter().take(end).skip(start).filter(|line| !line.is_empty());
    let written = written.filter(|line| fatal.is_none() || line.parse::<f64>().is_ok());
    (ending, written.map(|line| format!("{line}\n")).collect())
}

#[cfg(test)]
mod tests {
    use super::Ending::{RuntimeError, StaticError, SyntaxError};
    use super::*;

    fn ending(protocol: Protocol, out: &str, err: &str, expected: Ending) -> Ending {
        let run = Run { status: Ok(ExitStatus::default()), out: out.into(), err: err.into() };
        protocol.verdict(&run, &expected).ending
    }

    #[test]
    fn the_expected_phrase_counts_wherever_it_stands() {
        let read = |expected| ending(Protocol::Lab2, "SYNTAX ERROR", "a TYPE ERROR", expected);
        assert_eq!(read(StaticError), StaticError);
        assert_eq!(read(SyntaxError), SyntaxError);
        assert_eq!(read(RuntimeError), SyntaxError);
    }

    #[test]
    fn a_repeated_name_does_not_hide_a_syntax_error() {
        let repeated = "****** ^ Error: x already declared\n";
        let other = "****** ^ Error: something else\n";
        let read = |early: &str, late: &str, expected| {
            ending(Protocol::Comp4403, &format!("{early}Parsing complete\n{late}"), "", expected)
        };
        assert_eq!(read(repeated, "", SyntaxError), StaticError);
        assert_eq!(read(&format!("{repeated}{other}"), "", SyntaxError), SyntaxError);
        assert_eq!(read(other, other, StaticError), SyntaxError);
        assert_eq!(read("", other, SyntaxError), StaticError);
    }
}
