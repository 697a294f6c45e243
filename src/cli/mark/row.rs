//! What the report says about one student.

use std::collections::BTreeSet;

use crate::api::{Marker, Marks};
use crate::source::{Diagnostic, Severity, Source};
use crate::verify::score::Score;

/// One student's line in the report.
pub struct Row {
    pub name: String,
    pub score: Score,
    pub mistakes: usize,
    pub open_goals: usize,
    /// The first thing that is wrong.
    pub reason: String,
    /// The rule and the code of each wrong step.
    pub slips: BTreeSet<(String, &'static str)>,
}

/// A file with what is found in it, or why it cannot be read.
pub type MarkedFile = Result<(Source, Marks), String>;

impl Row {
    pub fn new(name: &str, files: &[MarkedFile], marker: &Marker) -> Self {
        let marks = || files.iter().flatten().map(|(_, marks)| marks);
        let score = marker.total(marks());
        let reason = match files.iter().find_map(|file| first_fault(file, score)) {
            Some(fault) => fault,
            None if files.is_empty() => "the folder holds no file".to_owned(),
            None if score.lost > 0 => "a question has no answer".to_owned(),
            None => String::new(),
        };
        Self {
            name: name.to_owned(),
            score,
            mistakes: marks().map(|it| it.verification.mistakes.len()).sum(),
            open_goals: marks().map(|it| it.verification.open_goals.len()).sum(),
            reason,
            slips: marks().flat_map(|it| it.slips.iter().cloned()).collect(),
        }
    }
}

/// The first thing that is wrong with `file`. If nothing counts, why that is so comes first.
fn first_fault(file: &MarkedFile, score: Score) -> Option<String> {
    let (source, marks) = match file {
        Ok(marked) => marked,
        Err(reason) => return Some(reason.clone()),
    };
    let mut all = marks.verification.mistakes.iter().chain(&marks.verification.open_goals);
    let is_cause =
        |it: &&Diagnostic| it.severity() != Severity::Proof || it.code() == "proof::subject";
    let cause = all.clone().find(is_cause).filter(|_| score.right() == 0);
    let fault = cause.or_else(|| all.next())?;
    let place =
        fault.span().filter(|span| span.end() > 0).map(|span| source.position(span.start()).line);
    Some(
        place
            .map_or(fault.message().to_owned(), |line| format!("line {line}: {}", fault.message())),
    )
}
