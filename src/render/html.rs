//! One page that works offline. The steps are data in it, and its script draws those in sight.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::json::{array, rule_objects};
use super::printout::Printout;
use super::selection::RuleSelection;
use super::view::ViewItem;
use crate::derivation::Status;
use crate::source::Source;
use crate::source::wording::is_control;

const PAGE: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/page.css");
const SCRIPT: &str = include_str!("assets/page.js");

/// Writes JSON so that no user's text can end the element around it.
struct ScriptSafeWriter<'a>(&'a mut dyn Write);

impl Write for ScriptSafeWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (at, run) in bytes.split(|&byte| byte == b'<').enumerate() {
            self.0.write_all(if at > 0 { b"\\u003c" } else { b"" })?;
            self.0.write_all(run)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn page(
    out: &mut dyn Write,
    data: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let page = PAGE.replace("/* style */", STYLE).replace("/* script */", SCRIPT);
    let (before, after) = page.split_once("/* data */").unwrap_or_default();
    out.write_all(before.as_bytes())?;
    data(&mut ScriptSafeWriter(out))?;
    out.write_all(after.as_bytes())
}

pub fn derivations(
    source: &Source,
    printouts: &mut dyn Iterator<Item = Printout>,
    out: &mut dyn Write,
) -> io::Result<()> {
    // A script counts in UTF-16, where these characters are two units.
    let wide: Vec<_> = source
        .text()
        .char_indices()
        .filter(|(_, c)| c.len_utf16() == 2)
        .map(|(at, _)| at)
        .collect();
    let units =
        |offset: usize| source.characters_before(offset) + wide.partition_point(|&at| at < offset);
    page(out, |out| {
        write!(
            out,
            r#"{{"title": {}, "source": {}, "derivations": ["#,
            json!(source.file_name()),
            json!(String::from_iter(source.text().chars().map(visible)))
        )?;
        for (number, printout) in printouts.enumerate() {
            let (rule_set, book) =
                (&printout.derivation.rule_set, printout.derivation.rule_set.book());
            write!(
                out,
                "{}\n{{\"kind\": \"{}\", \"steps\": ",
                if number > 0 { "," } else { "" },
                rule_set.rule_file.kind.name()
            )?;
            array((0..printout.view.len()).map(|item| step(&printout, item, &units)), out)?;
            write!(out, ", \"definitions\": ")?;
            array(
                printout
                    .last_definitions()
                    .iter()
                    .map(|d| json!([d.name, d.value.as_str(), d.in_full])),
                out,
            )?;
            write!(out, ", \"rules\": ")?;
            array(
                rule_objects(
                    &RuleSelection { rule_set, rules: rule_set.rules(&book).collect() },
                    printout.ascii,
                ),
                out,
            )?;
            let functions: Vec<_> = printout.functions.iter().map(|line| line.as_str()).collect();
            write!(
                out,
                ", \"functions\": {}, \"remarks\": {}}}",
                json!(functions),
                json!(printout.remarks())
            )?;
        }
        write!(out, "]}}")
    })
}

/// `c`, or a picture of it if it is a control character. Either is one unit, so spans still fit.
fn visible(c: char) -> char {
    match c {
        '\n' | '\t' => c,
        '\0'..' ' => char::from_u32(0x2400 + u32::from(c)).unwrap_or('�'),
        _ if is_control(c) => '�',
        _ => c,
    }
}

/// `[end, state, conclusion, label, start, stop, is major, conditions, cited step]`
fn step(printout: &Printout, item: usize, units: &dyn Fn(usize) -> usize) -> Value {
    let end = printout.view.end(item);
    let Some(step) = printout.step(item) else {
        return json!([end, "gap", printout.gap(item).as_str(), "", 0, 0, 0, []]);
    };
    let cited =
        if let ViewItem::Cites(target) = printout.view.item(item) { Some(target) } else { None };
    let state = match step.status {
        _ if step.fails() => "failed",
        Status::Holds => "",
        _ => "unfinished",
    };
    let conditions: Vec<_> =
        step.conditions.iter().map(|(text, fails)| json!([text.as_str(), fails])).collect();
    let (label, start, stop) =
        (step.failure_reason().or(step.rule), units(step.span.start()), units(step.span.end()));
    json!([
        end,
        state,
        step.conclusion.as_str(),
        label,
        start,
        stop,
        u8::from(step.is_statement_level),
        conditions,
        cited
    ])
}

pub fn rules(selections: &[RuleSelection], ascii: bool, out: &mut dyn Write) -> io::Result<()> {
    let title = format!(
        "The rules of {}",
        selections.first().map_or("", |selection| selection.rule_set.language)
    );
    page(out, |out| {
        write!(out, r#"{{"title": {}, "book": "#, json!(title))?;
        array(selections.iter().flat_map(|selection| rule_objects(selection, ascii)), out)?;
        write!(out, "}}")
    })
}
