//! Flat JSON, one node a line.

use std::io::{self, Write};
use std::ops::Not;

use serde::Serialize;
use serde_json::{Value, json};
use smallvec::SmallVec;

use super::printout::Printout;
use super::selection::RuleSelection;
use super::view::ViewItem;
use crate::derivation::{Derivation, Status};
use crate::source::Severity;
use crate::source::report::JsonSpan;
use crate::term::glyph;
use crate::term::print::in_full;
use crate::term::text::Text;

const FORMAT: u32 = 1;

#[derive(Default, Serialize)]
struct JsonNode<'a> {
    rule: Option<&'a str>,
    conclusion: Text,
    premises: SmallVec<[usize; 4]>,
    conditions: Vec<Text>,
    failed: bool,
    span: Option<JsonSpan>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failed_condition: Option<usize>,
    #[serde(skip_serializing_if = "Not::not")]
    unfinished: bool,
    #[serde(skip_serializing_if = "Not::not")]
    gap: bool,
}

#[derive(Serialize)]
struct JsonDefinition<'a> {
    name: &'a str,
    value: &'a Text,
}

impl Serialize for Text {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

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
                .map(|it| JsonDefinition { name: &it.name, value: &it.value }),
            out,
        )?;
        write!(out, "}}")?;
    }
    writeln!(out, "]}}")
}

pub fn array(members: impl Iterator<Item = impl Serialize>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "[")?;
    let mut line = Vec::new();
    for (number, member) in members.enumerate() {
        line.clear();
        line.extend_from_slice(if number > 0 { b",\n  " } else { b"\n  " });
        serde_json::to_writer(&mut line, &member)?;
        out.write_all(&line)?;
    }
    write!(out, "]")
}

/// A shared step is one node, which several others list as a premise.
fn nodes<'a>(printout: &'a Printout) -> impl Iterator<Item = JsonNode<'a>> {
    let view = &printout.view;
    let is_citation = |item: &usize| matches!(view.item(*item), ViewItem::Cites(_));
    let citations: Vec<_> = (0..view.len()).filter(is_citation).collect();
    (0..view.len()).filter(move |item| !is_citation(item)).map(move |item| {
        let number = |item: usize| {
            let item =
                if let ViewItem::Cites(target) = view.item(item) { target as usize } else { item };
            item - citations.partition_point(|&citation| citation < item)
        };
        let premises = view.premises(item).map(number).collect();
        let Some(step) = printout.step(item) else {
            return JsonNode {
                conclusion: printout.gap(item),
                premises,
                gap: true,
                ..JsonNode::default()
            };
        };
        JsonNode {
            rule: step.rule,
            premises,
            failed: step.fails(),
            span: Some(JsonSpan::new(step.span, &printout.derivation.source)),
            failed_condition: step.conditions.iter().position(|(_, fails)| *fails),
            unfinished: step.status == Status::Unfinished,
            gap: false,
            conclusion: step.conclusion,
            conditions: step.conditions.into_iter().map(|(text, _)| text).collect(),
        }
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
