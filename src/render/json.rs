//! Flat JSON, one node a line.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::printout::Printout;
use super::selection::RuleSelection;
use super::view::ViewItem;
use crate::derivation::{Derivation, Status};
use crate::source::Severity;
use crate::source::report::span_json;
use crate::term::glyph;
use crate::term::print::in_full;

const FORMAT: u32 = 1;

pub fn derivations(
    all: &[&Derivation],
    printouts: &mut dyn Iterator<Item = Printout>,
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
    let rule_set = all.first().map(|derivation| &derivation.rule_set);
    let (language, ints) =
        (json!(rule_set.map(|c| c.language)), json!(rule_set.map(|c| c.ints.name())));
    write!(
        out,
        r#"{{"format": {FORMAT}, "language": {language}, "ints": {ints}, "outcome": "{outcome}", "derivations": ["#
    )?;
    for (number, printout) in printouts.enumerate() {
        let kind = printout.derivation.kind().name();
        write!(
            out,
            "{}\n{{\"kind\": \"{kind}\", \"root\": 0, \"nodes\": ",
            if number > 0 { "," } else { "" }
        )?;
        array(nodes(&printout), out)?;
        if printout.is_compact() {
            write!(out, r#", "compact": true, "remarks": {}"#, json!(printout.remarks()))?;
        }
        write!(out, ", \"functions\": ")?;
        array(printout.functions.iter().map(|line| json!(line.as_str())), out)?;
        write!(out, ", \"definitions\": ")?;
        array(
            printout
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
fn nodes(printout: &Printout) -> impl Iterator<Item = Value> {
    let view = &printout.view;
    let is_citation = |item: &usize| matches!(view.item(*item), ViewItem::Cites(_));
    let citations: Vec<_> = (0..view.len()).filter(is_citation).collect();
    (0..view.len()).filter(move |item| !is_citation(item)).map(move |item| {
        let number = |item: usize| {
            let item = if let ViewItem::Cites(target) = view.item(item) { target as usize } else { item };
            item - citations.partition_point(|&citation| citation < item)
        };
        let premises: Vec<_> = view.premises(item).map(number).collect();
        let Some(step) = printout.step(item) else {
            let gap = printout.gap(item);
            return json!({"rule": null, "conclusion": gap.as_str(), "premises": premises, "conditions": [], "failed": false, "span": null, "gap": true});
        };
        let mut node = json!({
            "rule": step.rule,
            "conclusion": step.conclusion.as_str(),
            "premises": premises,
            "conditions": step.conditions.iter().map(|(text, _)| text.as_str()).collect::<Vec<_>>(),
            "failed": step.fails(),
            "span": span_json(step.span, &printout.derivation.source),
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

pub fn rules(selections: &[RuleSelection], ascii: bool, out: &mut dyn Write) -> io::Result<()> {
    let language = json!(selections.first().map(|selection| selection.rule_set.language));
    write!(out, r#"{{"format": {FORMAT}, "language": {language}, "#)?;
    if let Some(lines) = declarations(selections, ascii) {
        write!(out, r#""declarations": {lines}, "#)?;
    }
    write!(out, r#""rules": "#)?;
    array(selections.iter().flat_map(|selection| rule_objects(selection, ascii)), out)?;
    writeln!(out, "}}")
}

pub fn rule_objects(
    RuleSelection { rule_set, rules, .. }: &RuleSelection,
    ascii: bool,
) -> impl Iterator<Item = Value> {
    rules.iter().map(move |schema| {
        let premises =
            rule_set.premises(schema).map(|(_, premise)| premise.text(ascii).as_str().to_owned());
        json!({
            "name": schema.name,
            "aliases": schema.aliases,
            "kind": rule_set.rule_file.kind.name(),
            "premises": premises.collect::<Vec<_>>(),
            "conclusion": in_full(&schema.conclusion, ascii).as_str(),
            "meaning": glyph::spell(&schema.meaning, ascii),
        })
    })
}

/// The text that declares the syntax of `selections`, if a rule file has any.
pub(super) fn declarations(selections: &[RuleSelection], ascii: bool) -> Option<serde_json::Value> {
    let lines = selections.iter().flat_map(|selection| selection.declarations);
    let text = Vec::from_iter(lines.map(|line| glyph::spell(line, ascii))).join("\n");
    (!text.is_empty()).then(|| json!(text.trim_end()))
}
