//! Flat JSON, one node a line.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Chapter;
use super::sheet::Sheet;
use super::view::Item;
use crate::proof::Derivation;
use crate::proof::derivation::Status;
use crate::proof::notation::glyph;
use crate::proof::notation::print::in_full;
use crate::source::Severity;
use crate::source::report::span_json;

const FORMAT: u32 = 1;

pub fn derivations(
    all: &[&Derivation],
    sheets: &mut dyn Iterator<Item = Sheet>,
    failure: Option<Severity>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let outcome = match failure {
        None => "ok",
        Some(Severity::Runtime) => "error",
        Some(Severity::Limit) => "limit",
        Some(Severity::Stuck) => "stuck",
        Some(_) => "rejected",
    };
    let calculus = all.first().map(|derivation| &derivation.calculus);
    let (language, ints) =
        (json!(calculus.map(|c| c.language)), json!(calculus.map(|c| c.ints.name())));
    write!(
        out,
        r#"{{"format": {FORMAT}, "language": {language}, "ints": {ints}, "outcome": "{outcome}", "derivations": ["#
    )?;
    for (number, sheet) in sheets.enumerate() {
        let kind = sheet.derivation.kind().name();
        write!(
            out,
            "{}\n{{\"kind\": \"{kind}\", \"root\": 0, \"nodes\": ",
            if number > 0 { "," } else { "" }
        )?;
        array(nodes(&sheet), out)?;
        write!(out, ", \"functions\": ")?;
        array(sheet.functions.iter().map(|line| json!(line.as_str())), out)?;
        write!(out, ", \"definitions\": ")?;
        array(
            sheet
                .last_definitions()
                .iter()
                .map(|d| json!({"name": d.name, "value": d.value.as_str()})),
            out,
        )?;
        write!(out, "}}")?;
    }
    writeln!(out, "]}}")
}

pub fn array(members: impl Iterator<Item = Value>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "[")?;
    for (number, member) in members.enumerate() {
        write!(out, "{}\n  {member}", if number > 0 { "," } else { "" })?;
    }
    write!(out, "]")
}

/// A shared step is one node, which several others list as a premise.
fn nodes(sheet: &Sheet) -> impl Iterator<Item = Value> {
    let view = &sheet.view;
    let is_citation = |item: &usize| matches!(view.item(*item), Item::Cites(_));
    let citations: Vec<_> = (0..view.len()).filter(is_citation).collect();
    (0..view.len()).filter(move |item| !is_citation(item)).map(move |item| {
        let number = |item: usize| {
            let item = if let Item::Cites(target) = view.item(item) { target as usize } else { item };
            item - citations.partition_point(|&citation| citation < item)
        };
        let premises: Vec<_> = view.premises(item).map(number).collect();
        let Some(step) = sheet.step(item) else {
            let gap = sheet.gap(item);
            return json!({"rule": null, "conclusion": gap.as_str(), "premises": premises, "conditions": [], "failed": false, "span": null, "gap": true});
        };
        let mut node = json!({
            "rule": step.rule,
            "conclusion": step.conclusion.as_str(),
            "premises": premises,
            "conditions": step.conditions.iter().map(|(text, _)| text.as_str()).collect::<Vec<_>>(),
            "failed": step.fails(),
            "span": span_json(step.span, &sheet.derivation.source),
        });
        if let Some(failing) = step.conditions.iter().position(|(_, fails)| *fails) {
            node["failed_condition"] = json!(failing);
        }
        if step.status == Status::Unfinished {
            node["unfinished"] = json!(true);
        }
        node
    })
}

pub fn rules(chapters: &[Chapter], ascii: bool, out: &mut dyn Write) -> io::Result<()> {
    let language = json!(chapters.first().map(|chapter| chapter.calculus.language));
    write!(out, r#"{{"format": {FORMAT}, "language": {language}, "rules": "#)?;
    array(chapters.iter().flat_map(|chapter| rule_objects(chapter, ascii)), out)?;
    writeln!(out, "}}")
}

pub fn rule_objects(
    Chapter { calculus, rules }: &Chapter,
    ascii: bool,
) -> impl Iterator<Item = Value> {
    rules.iter().map(move |schema| {
        let premises =
            calculus.premises(schema).map(|(_, premise)| premise.text(ascii).as_str().to_owned());
        json!({
            "name": schema.name,
            "aliases": schema.aliases,
            "kind": calculus.logic.kind.name(),
            "premises": premises.collect::<Vec<_>>(),
            "conclusion": in_full(&schema.conclusion, ascii).as_str(),
            "meaning": glyph::spell(&schema.meaning, ascii),
        })
    })
}
