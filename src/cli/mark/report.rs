//! The scores of a class, as a table, as CSV or as JSON.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::row::Row;
use crate::console::{self, Console};
use crate::source::wording::{clip, count, escape_controls};

const MOST_IN_SUMMARY: usize = 10;
/// A longer name pushes only its own line to the right.
const WIDEST_NAME: usize = 40;

/// What a message with this code says is wrong with a step.
fn description(code: &str) -> &'static str {
    match code {
        "proof::unknown-rule" => "no such rule",
        "proof::wrong-rule" => "wrong rule",
        "proof::premise-count" => "wrong number of premises",
        "proof::premise" => "wrong premise",
        "proof::side-condition" => "false side condition",
        "proof::citation" => "wrong citation",
        _ => "wrong conclusion",
    }
}

/// Each rule with a kind of mistake and the number of students who made it, the commonest first.
fn commonest(rows: &[Row]) -> Vec<(&str, &'static str, usize)> {
    let mut counts = BTreeMap::new();
    for (rule, code) in rows.iter().flat_map(|row| &row.slips) {
        *counts.entry((rule.as_str(), *code)).or_default() += 1;
    }
    let mut all =
        Vec::from_iter(counts.into_iter().map(|((rule, code), count)| (rule, code, count)));
    all.sort_by_key(|&(.., count)| std::cmp::Reverse(count));
    all
}

/// The score to `digits` places. Only a whole answer shows as 1, and only an empty one as 0.
fn rounded(row: &Row, digits: i32) -> f64 {
    let (share, scale) = (row.score.share(), 10f64.powi(digits));
    let steps = (share * scale).round();
    (if 0.0 < share && share < 1.0 { steps.clamp(1.0, scale - 1.0) } else { steps }) / scale
}

pub fn verdict(row: &Row) -> String {
    let (name, score) = (escape_controls(&row.name), rounded(row, 2));
    match row.score.needed {
        0 => format!("{name}: the score is 0.\n"),
        needed => format!(
            "{name}: the score is {score:.2}, with {} of {} right.\n",
            row.score.right(),
            count(needed, "needed step")
        ),
    }
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

pub fn table(rows: &[Row], console: &Console, out: &mut dyn Write) -> io::Result<()> {
    let cells = |row: &Row| {
        let steps = format!("{}/{}", row.score.right(), row.score.needed);
        let reason = console.spell(&escape_controls(&row.reason));
        [escape_controls(&row.name).into_owned(), format!("{:.2}", rounded(row, 2)), steps, reason]
    };
    let heading = ["file", "score", "steps", "first mistake"].map(String::from);
    let lines = Vec::from_iter([heading].into_iter().chain(rows.iter().map(cells)));
    let widest = |column: usize| lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
    let (names, steps) = (widest(0).min(WIDEST_NAME), widest(2));
    let room = if io::stdout().is_terminal() { console::stdout_width() } else { usize::MAX };
    for [name, score, right, reason] in &lines {
        let start = format!("{}  {score:>5}  {right:>steps$}  ", padded(name, names));
        let reason = clip(reason, room.saturating_sub(start.width() + 1).max(20));
        writeln!(out, "{}", format!("{start}{reason}").trim_end())?;
    }
    write!(out, "\n{}", summary(rows))
}

pub fn summary(rows: &[Row]) -> String {
    let whole = rows.iter().filter(|row| row.score.share() == 1.0).count();
    let mut text = format!(
        "{}, {whole} with full marks; the mean score is {:.2}\n",
        count(rows.len(), "answer"),
        mean(rows)
    );
    let mut mistakes = commonest(rows);
    mistakes.truncate(MOST_IN_SUMMARY);
    let name = |rule: &str| {
        if rule.is_empty() { "(no rule)".into() } else { clip(&escape_controls(rule), WIDEST_NAME) }
    };
    let widest = mistakes.iter().map(|(rule, ..)| name(rule).width()).max();
    if let Some(widest) = widest.map(|widest| widest.max("rule".len())) {
        text += &format!("\nanswers  {}  commonest mistakes\n", padded("rule", widest));
        for (rule, code, answers) in mistakes {
            text +=
                &format!("{answers:7}  {}  {}\n", padded(&name(rule), widest), description(code));
        }
    }
    text
}

fn mean(rows: &[Row]) -> f64 {
    rows.iter().map(|row| row.score.share()).sum::<f64>() / rows.len().max(1) as f64
}

/// A spreadsheet takes a cell that begins with one of these signs for a formula, unless an
/// apostrophe stands before it.
fn as_text(cell: &str) -> Cow<'_, str> {
    let cell = escape_controls(cell);
    match cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        true => format!("'{cell}").into(),
        false => cell,
    }
}

pub fn csv(rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "file,score,right,needed,mistakes,open_goals,reason")?;
    // Some spreadsheets also cut a line at `;`, so every text is quoted.
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(out);
    for row in rows {
        let numbers = [row.score.right(), row.score.needed, row.mistakes, row.open_goals]
            .map(|it| it.to_string());
        let cells = [as_text(&row.name).into_owned(), rounded(row, 4).to_string()]
            .into_iter()
            .chain(numbers);
        writer.write_record(cells.chain([as_text(&row.reason).into_owned()]))?;
    }
    writer.flush()
}

pub fn json(rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let answer = |row: &Row| {
        json!({
            "file": row.name,
            "score": rounded(row, 4),
            "right": row.score.right(),
            "needed": row.score.needed,
            "mistakes": row.mistakes,
            "open_goals": row.open_goals,
            "reason": Some(&row.reason).filter(|reason| !reason.is_empty()),
        })
    };
    let mistake = |(rule, code, answers): (&str, _, usize)| json!({"rule": rule, "code": code, "answers": answers});
    let whole = json!({
        "answers": Vec::from_iter(rows.iter().map(answer)),
        "commonest_mistakes": Vec::from_iter(commonest(rows).into_iter().map(mistake)),
    });
    writeln!(out, "{whole:#}")
}
