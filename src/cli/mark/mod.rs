//! `entail mark`. `submissions.rs` finds each student's files, and `report.rs` prints the scores.

mod report;
mod row;
mod submissions;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::flags;
use super::verify::{QuestionFlags, verify_error};
use crate::api::Marker;
use crate::console::{CommandResult, Console, progress};
use crate::source::wording::count;
use crate::source::{ReadError, file};
use crate::verify::deadline::Deadline;
use row::{MarkedFile, Row};
use submissions::Submission;

/// A derivation of some thousand steps fits, also in LaTeX.
const ANSWER_LIMIT: usize = 4 << 20;
/// The messages in full that a student gets for one file.
const MOST_MESSAGES: usize = 50;

/// Score every answer in a folder against one task
#[derive(Args)]
#[command(after_help = "Examples:
  entail mark task.proof answers
  entail mark task.proof answers --format csv -o scores.csv --feedback feedback
  entail mark task.cc answers --evaluation --input numbers.txt")]
pub struct MarkArgs {
    /// The exercise that was set, or the program that was to be derived
    task: PathBuf,
    /// The answers: a file or a folder for each student
    #[arg(value_name = "DIR")]
    answers: PathBuf,
    /// How to print the scores [default: table, or by the ending of `-o FILE`]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<ScoreFormat>,
    /// Write the scores to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write each student's score and messages to a file in this folder
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    /// How long one student's answer may take
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = flags::seconds)]
    timeout: Duration,
    #[command(flatten)]
    question_flags: QuestionFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum ScoreFormat {
    Table,
    Csv,
    Json,
}

impl MarkArgs {
    pub fn execute(self, console: &Console) -> CommandResult {
        let verifier = self.question_flags.verifier(console, &self.task, Some(&self.task))?;
        let submissions = self.submissions(console)?;
        let marked = verifier.with_marker(|marker| self.mark_all(console, marker, &submissions));
        let marked = marked.map_err(|error| verify_error(console, error))?;
        let (rows, outcome) = marked.map_err(|reason| console.usage_error(reason))?;
        let by_ending = self.output.as_deref().and_then(Path::extension);
        let by_ending =
            by_ending.and_then(|ending| ScoreFormat::from_str(ending.to_str()?, true).ok());
        let format = self.format.or(by_ending).unwrap_or(ScoreFormat::Table);
        console.write(self.output.as_deref(), |out| match format {
            ScoreFormat::Table => report::table(&rows, console, out),
            ScoreFormat::Csv => report::csv(&rows, out),
            ScoreFormat::Json => report::json(&rows, out),
        })?;
        if format == ScoreFormat::Csv && !console.is_json() {
            console.print_stderr(report::summary(&rows).trim_end());
        }
        outcome
    }

    /// The answers, once it is sure that nothing will be written over one of them.
    fn submissions(&self, console: &Console) -> CommandResult<Vec<Submission>> {
        let is_same = |a: &Path, b: &Path| same_file::is_same_file(a, b).unwrap_or(false);
        let inside = |path: &Path| {
            let own = path.canonicalize().or_else(|_| std::path::absolute(path));
            own.is_ok_and(|own| own.ancestors().any(|folder| is_same(folder, &self.answers)))
        };
        for (flag, path) in [("--feedback", &self.feedback), ("-o", &self.output)] {
            if path.as_deref().is_some_and(|path| path != Path::new("-") && inside(path)) {
                let folder = self.answers.display();
                return Err(console.usage_error(format!("`{flag}` would write among the answers in {folder}; choose a place outside that folder")));
            }
        }
        flags::ensure_output_is_not_input(console, &self.task, self.output.as_deref())?;
        let name = self.answers.display().to_string();
        let mut all = submissions::entries(&self.answers).map_err(|cause| {
            console.read_error(ReadError::Unreadable { name: name.clone(), cause })
        })?;
        all.retain(|it| !it.path.is_file() || !is_same(&it.path, &self.task));
        if all.is_empty() {
            return Err(console.usage_error(format!("there is no answer in {name}")));
        }
        if let Some(folder) = &self.feedback {
            fs::create_dir_all(folder)
                .map_err(|cause| console.write_error(folder.display(), &cause))?;
        }
        Ok(all)
    }

    /// Gives a row for each, and whether all the feedback was written.
    fn mark_all(
        &self,
        console: &Console,
        marker: &Marker,
        submissions: &[Submission],
    ) -> (Vec<Row>, CommandResult) {
        let mut outcome = Ok(());
        let (bar, mut rows) = (progress::counted(submissions.len(), "answers"), Vec::new());
        for submission in submissions {
            let deadline = Deadline::after(self.timeout);
            let mark = |(name, path): (String, PathBuf)| {
                let source = submissions::read(&name, &path, ANSWER_LIMIT)?;
                let marks = marker.mark(&source, deadline).map_err(|error| error.to_string())?;
                Ok((source, marks))
            };
            let mut files: Vec<MarkedFile> = submission.files().into_iter().map(mark).collect();
            // A folder may also hold the program, or a picture. Those count only if nothing else does.
            let is_answer =
                |file: &MarkedFile| file.as_ref().is_ok_and(|(_, marks)| marks.is_answer());
            if files.iter().any(is_answer) {
                files.retain(is_answer);
            }
            let row = Row::new(&submission.name, &files, marker);
            if let Some(folder) = &self.feedback {
                let mut name = submission.path.file_name().unwrap_or_default().to_owned();
                name.push(".txt");
                let text = feedback(&row, &files, console);
                // One name that is too long for the file system must not cost the others their marks.
                let path = folder.join(name);
                if let Err(cause) = file::write(&path, |out| out.write_all(text.as_bytes())) {
                    outcome = Err(bar.suspend(|| console.write_error(path.display(), &cause)));
                }
            }
            rows.push(row);
            bar.inc(1);
        }
        bar.finish_and_clear();
        (rows, outcome)
    }
}

fn feedback(row: &Row, files: &[MarkedFile], console: &Console) -> String {
    let mut paragraphs = vec![report::verdict(row)];
    for file in files {
        let Ok((source, marks)) = file else {
            paragraphs.extend(file.as_ref().err().map(|reason| format!("{reason}\n")));
            continue;
        };
        let all = marks.verification.mistakes.iter().chain(&marks.verification.open_goals);
        let left_out = all.clone().count().saturating_sub(MOST_MESSAGES);
        paragraphs.extend(all.take(MOST_MESSAGES).map(|it| console.plain_report(source, it)));
        paragraphs.extend(
            (left_out > 0).then(|| format!("{} follow.\n", count(left_out, "more message"))),
        );
    }
    paragraphs.join("\n")
}
