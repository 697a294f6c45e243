//! One step a line, with premises indented below their conclusion.

use std::io::{self, Write};

use super::blanks::Blank;
use super::names::Definition;
use super::printout::{PrintedStep, Printout};
use super::sections::sections;
use super::selection::RuleSelection;
use super::view::ViewItem;
use crate::term::glyph;
use crate::term::print::in_full;

pub fn derivations(
    printouts: &mut dyn Iterator<Item = Printout>,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (number, printout) in printouts.enumerate() {
        writeln!(out, "{}{}\n", if number > 0 { "\n" } else { "" }, printout.header())?;
        out.flush()?;
        derivation(&printout, out)?;
    }
    Ok(())
}

fn derivation(printout: &Printout, out: &mut dyn Write) -> io::Result<()> {
    let (view, sections) = (&printout.view, sections(&printout.view));
    for (number, &first) in sections.iter().enumerate() {
        if number > 0 {
            writeln!(out, "\n{}:", printout.citation(number))?;
        }
        let (mut item, mut open) = (first, Vec::new());
        while item < view.end(first) {
            while open.pop_if(|end| *end <= item).is_some() {}
            let target =
                if let ViewItem::Cites(target) = view.item(item) { target as usize } else { item };
            let citation = sections.binary_search(&target).ok().filter(|_| item != first);
            write!(out, "{:1$}", "", 2 * open.len())?;
            let is_missing = printout.blanks.has(item, Blank::Derivation);
            match (printout.step(item), citation) {
                _ if is_missing => writeln!(out, "?"),
                (Some(step), Some(number)) => {
                    writeln!(out, "{}  by {}", step.conclusion.as_str(), printout.citation(number))
                }
                (Some(step), None) => writeln!(
                    out,
                    "{}  by {}{}",
                    step.conclusion.as_str(),
                    step.rule.unwrap_or("?"),
                    failure(&step)
                ),
                (None, _) => writeln!(out, "?  # {}", printout.gap(item).as_str()),
            }?;
            open.push(view.end(item));
            item = if citation.is_some() || is_missing { view.end(item) } else { item + 1 };
        }
        if printout.is_streamed {
            definitions(&printout.take_definitions(), out)?;
        }
    }
    block("functions", printout.functions.iter().map(|line| line.as_str().to_owned()), out)?;
    definitions(&printout.last_definitions(), out)?;
    printout.remarks().iter().try_for_each(|remark| writeln!(out, "# {remark}"))
}

fn definitions(definitions: &[Definition], out: &mut dyn Write) -> io::Result<()> {
    block("where", definitions.iter().map(|d| format!("{} = {}", d.name, d.value.as_str())), out)
}

fn failure(step: &PrintedStep) -> String {
    let condition = step.conditions.iter().find(|(_, fails)| *fails).map(|(text, _)| text.as_str());
    step.failure_reason()
        .or(condition)
        .map_or_else(String::new, |reason| format!("  # FAILS: {reason}"))
}

fn block(
    heading: &str,
    mut lines: impl ExactSizeIterator<Item = String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    if lines.len() > 0 {
        writeln!(out, "{heading}")?;
    }
    lines.try_for_each(|line| writeln!(out, "  {line}"))
}

pub fn rules(selections: &[RuleSelection], ascii: bool, out: &mut dyn Write) -> io::Result<()> {
    for (number, RuleSelection { rule_set, rules }) in selections.iter().enumerate() {
        writeln!(
            out,
            "{}language {} {}",
            if number > 0 { "\n" } else { "" },
            rule_set.language,
            rule_set.rule_file.kind.name()
        )?;
        for schema in rules {
            writeln!(out, "\n# {}", glyph::spell(&schema.meaning, ascii))?;
            writeln!(out, "{}  by {}", in_full(&schema.conclusion, ascii).as_str(), schema.name)?;
            for (_, premise) in rule_set.premises(schema) {
                writeln!(
                    out,
                    "  {}{}",
                    if premise.is_judgment() { "" } else { "# if " },
                    premise.text(ascii).as_str()
                )?;
            }
        }
    }
    Ok(())
}
