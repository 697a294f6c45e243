//! Whether an implementation passes one test of a suite.

use super::difference::first_difference;
use super::process::ProcessOutput;
use super::protocol::{Protocol, excerpt, lab2_phrase};
use super::run_result::{RunResult, Termination};

/// What a suite demands of one program.
pub struct ExpectedResult {
    pub termination: Termination,
    /// `None` if any output will do.
    pub output: Option<String>,
}

pub enum Grade {
    Passed,
    /// Passed, with something that its author should know.
    Warned(String),
    Failed(String),
}

impl ExpectedResult {
    pub fn grade(&self, run_result: &RunResult) -> Grade {
        if run_result.termination != self.termination {
            return self.wrong_termination(run_result, "");
        }
        self.difference(&run_result.output).map_or(Grade::Passed, Grade::Failed)
    }

    /// The grade of someone else's implementation. For `lab2` it is that of the course's runner.
    pub fn grade_run(&self, run: &ProcessOutput, protocol: Protocol) -> Grade {
        let run_result = protocol.interpret(run, &self.termination);
        if protocol != Protocol::Lab2 || run.status.is_err() {
            return self.grade(&run_result);
        }
        match lab2_phrase(&self.termination) {
            None => self.grade_good_lab2(run, &run_result),
            Some(phrase) if run_result.termination != self.termination => {
                self.wrong_termination(&run_result, &format!("; neither stream has `{phrase}`"))
            }
            Some(_) => self.difference(&run_result.output).map_or(Grade::Passed, |difference| {
                Grade::Warned(format!(
                    "{difference}\nThe course's runner looks only for the error."
                ))
            }),
        }
    }

    /// The runner demands the exact output and a silent standard error, and nothing else.
    fn grade_good_lab2(&self, run: &ProcessOutput, run_result: &RunResult) -> Grade {
        let mut faults = Vec::new();
        if let Some(difference) = self.difference(&run.out) {
            faults.push(format!("{difference}\nThe course's runner compares the exact text."));
        }
        if !run.err.trim().is_empty() {
            faults.push(format!(
                "it writes to standard error, which the course's runner forbids in a good run:\n{}",
                excerpt(&run.err).trim_end()
            ));
        }
        match &run.status {
            Ok(status) if faults.is_empty() && !status.success() => Grade::Warned(format!(
                "a good run should exit with 0 ({status}), though the course's runner ignores that"
            )),
            _ if faults.is_empty() => Grade::Passed,
            _ => match &run_result.termination {
                Termination::Success => Grade::Failed(faults.join("\n")),
                Termination::Other(crash) => Grade::Failed(format!(
                    "expected a good run, found {crash}\n{}",
                    faults.join("\n")
                )),
                _ => self.wrong_termination(run_result, ""),
            },
        }
    }

    fn difference(&self, output: &str) -> Option<String> {
        first_difference(self.output.as_ref()?, output, str::eq)
    }

    fn wrong_termination(&self, run_result: &RunResult, note: &str) -> Grade {
        let (expected, found) = (self.termination.describe(), run_result.termination.describe());
        let report =
            format!("expected {expected}, found {found}{note}\n{}", run_result.explanation);
        Grade::Failed(report.trim_end().to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lab2(termination: Termination, output: &str, out: &str, err: &str) -> String {
        let run =
            ProcessOutput { status: Ok(Default::default()), out: out.into(), err: err.into() };
        match (ExpectedResult { termination, output: Some(output.into()) })
            .grade_run(&run, Protocol::Lab2)
        {
            Grade::Passed => "passed".into(),
            Grade::Warned(why) => format!("warned: {why}"),
            Grade::Failed(why) => format!("failed: {why}"),
        }
    }

    #[test]
    fn lab2_is_graded_as_by_the_course() {
        let grades = [
            (lab2(Termination::Success, "1\n2", "1\r\n2\r\n\n", ""), "passed"),
            (lab2(Termination::Success, "TYPE ERROR", "TYPE ERROR", ""), "passed"),
            (lab2(Termination::Success, "1", "1", "debug"), "failed: it writes to standard error"),
            (lab2(Termination::Success, "2.0", "2", ""), "failed: line 1 of the output"),
            (lab2(Termination::Success, "1\n2", "1 \n2", ""), "failed: line 1 of the output"),
            (
                lab2(Termination::Success, "1", "TYPE ERROR", ""),
                "failed: expected a good run, found a st",
            ),
            (
                lab2(Termination::StaticError, "", "", "type error"),
                "failed: expected a static error",
            ),
            (lab2(Termination::RuntimeError, "1", "", "INTERPRETER ERROR"), "warned: line 1"),
        ];
        for (grade, start) in grades {
            assert!(grade.starts_with(start), "{grade}");
        }
    }
}
