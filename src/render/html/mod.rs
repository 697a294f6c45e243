//! One page that works offline. The steps are data in it, and its script draws those in sight.
//!
//! The script is in `assets/page/`, where `data.js` gives the types of what is written here.

mod differences;
mod template;

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeSeq, Serializer};
use serde_json::{Value, json};

use self::differences::{Difference, DifferenceEncoder};
use self::template::page;
use super::json::{array, declarations, rule_objects};
use super::printout::Printout;
use super::selection::RuleSelection;
use super::view::ViewItem;
use crate::derivation::Status;
use crate::source::Source;
use crate::source::wording::is_control;
use crate::term::glyph::{self, GLYPHS};
use crate::term::text::{Class, Text};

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
            r#"{{"title": {}, "source": {}, "spellings": {}, "derivations": ["#,
            json!(source.file_name()),
            json!(String::from_iter(source.text().chars().map(visible))),
            Value::from_iter(GLYPHS.iter().map(|glyph| (glyph.unicode, glyph.ascii)))
        )?;
        for (number, printout) in printouts.enumerate() {
            writeln!(out, "{}", if number > 0 { "," } else { "" })?;
            derivation(&printout, &units, out)?;
        }
        write!(out, "]}}")
    })
}

fn derivation(
    printout: &Printout,
    units: &dyn Fn(usize) -> usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let rule_set = &printout.derivation.rule_set;
    write!(out, r#"{{"kind": "{}", "steps": "#, rule_set.rule_file.kind.name())?;
    array((0..printout.view.len()).map(|item| step(printout, item, units)), out)?;
    write!(out, r#", "definitions": "#)?;
    array(definitions(printout), out)?;
    write!(out, r#", "rules": "#)?;
    let book = rule_set.book();
    let selection =
        RuleSelection { rule_set, rules: rule_set.rules(&book).collect(), declarations: &[] };
    let rules = rule_objects(&selection, printout.ascii).zip(&selection.rules);
    let rules = rules.map(|(mut rule, schema)| {
        rule["quiet"] = rule_set.premises(schema).map(|(_, premise)| premise.is_quiet).collect();
        rule
    });
    array(rules, out)?;
    let function_table = rule_set.notation().table.get();
    write!(
        out,
        r#", "functionTable": {}, "functions": {}, "remarks": {}}}"#,
        json!(function_table.map(|table| glyph::spell(table.name, printout.ascii))),
        json!(Vec::from_iter(printout.functions.iter().cloned().map(Line))),
        json!(printout.remarks())
    )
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

/// Plain text and names in turn, so that the script need not guess which words are names.
struct Line(Text);

impl Serialize for Line {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut parts = serializer.serialize_seq(None)?;
        let (mut plain, mut end) = (0, 0);
        for (class, run) in self.0.runs() {
            if class == Class::Name {
                parts.serialize_element(&self.0.as_str()[plain..end])?;
                parts.serialize_element(run)?;
                plain = end + run.len();
            }
            end += run.len();
        }
        parts.serialize_element(&self.0.as_str()[plain..])?;
        parts.end()
    }
}

/// A `StepData`. Most steps do not need the members at its end.
#[derive(serde::Serialize)]
#[serde(untagged)]
enum StepData<'a> {
    Short(usize, &'a str, Line, &'a str, usize, usize),
    Long(
        usize,
        &'a str,
        Line,
        &'a str,
        usize,
        usize,
        Vec<(Line, bool)>,
        usize,
        Option<u32>,
        Option<&'a str>,
    ),
}

fn step<'a>(printout: &'a Printout, item: usize, units: &dyn Fn(usize) -> usize) -> StepData<'a> {
    let end = printout.view.end(item);
    let Some(step) = printout.step(item) else {
        return StepData::Short(end, "gap", Line(printout.gap(item)), "", 0, 0);
    };
    let state = match step.status {
        _ if step.fails() => "failed",
        Status::Holds => "",
        _ => "unfinished",
    };
    let reason = step.failure_reason();
    // The rule of a step that a limit stopped would be a guess.
    let rule = step.rule.filter(|_| reason.is_none()).unwrap_or_default();
    let conclusion = Line(step.conclusion);
    let (start, stop) = (units(step.span.start()), units(step.span.end()));
    let cited =
        if let ViewItem::Cites(target) = printout.view.item(item) { Some(target) } else { None };
    if step.conditions.is_empty() && cited.is_none() && reason.is_none() {
        return StepData::Short(end, state, conclusion, rule, start, stop);
    }
    let conditions = step.conditions.into_iter().map(|(text, fails)| (Line(text), fails)).collect();
    let place = step.condition_places.first().copied().unwrap_or(0);
    StepData::Long(end, state, conclusion, rule, start, stop, conditions, place, cited, reason)
}

/// Each `DefinitionData`.
fn definitions(printout: &Printout) -> impl Iterator<Item = Value> {
    let mut encoder = DifferenceEncoder::default();
    printout.last_definitions().into_iter().enumerate().map(move |(number, definition)| {
        let Some(value) = &definition.in_full else {
            return json!([definition.name, Line(definition.value), null]);
        };
        let value = match encoder.encode(number, value) {
            Some(Difference { base, first, middle, last }) => json!([base, first, middle, last]),
            None => json!(value),
        };
        // The page shows the value, so it has no use for the update.
        json!([definition.name, [], value])
    })
}

pub fn rules(selections: &[RuleSelection], ascii: bool, out: &mut dyn Write) -> io::Result<()> {
    let title = format!(
        "The rules of {}",
        selections.first().map_or("", |selection| selection.rule_set.language)
    );
    page(out, |out| {
        let declarations = json!(declarations(selections, ascii));
        write!(out, r#"{{"title": {}, "declarations": {declarations}, "book": "#, json!(title))?;
        array(selections.iter().flat_map(|selection| rule_objects(selection, ascii)), out)?;
        write!(out, "}}")
    })
}
