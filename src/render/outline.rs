//! One step a line, with premises indented below their conclusion.

use std::io::{self, Write};

use super::blanks::Blank;
use super::legend::Legend;
use super::names::Definition;
use super::printout::{PrintedStep, Printout};
use super::sections::sections;
use super::selection::RuleSelection;
use super::view::ViewItem;
use crate::term::glyph;
use crate::term::print::in_full;
use crate::term::text::Text;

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
    let sections = sections(&printout.view);
    let mut legend = Legend::new(printout);
    for (number, &first) in sections.iter().enumerate() {
        if number > 0 && printout.step(first).is_some() {
            writeln!(out, "\n{}:", printout.citation(first))?;
        }
        let mut shown = section(printout, first, &sections, out)?;
        let is_last = number + 1 == sections.len();
        if is_last {
            block("functions", printout.functions.iter().map(|it| it.as_str().to_owned()), out)?;
            shown.extend(printout.functions.iter().cloned());
        }
        // A streamed printout names only what it has just shown.
        let needed = match printout.is_streamed {
            true if is_last => printout.last_definitions(),
            true => printout.take_definitions(),
            false => legend.definitions_for(&shown),
        };
        definitions(&needed, out)?;
    }
    printout.remarks().iter().try_for_each(|remark| writeln!(out, "# {remark}"))
}

/// Writes the section that begins at `first`. Gives its formulas, unless the printout is streamed.
fn section(
    printout: &Printout,
    first: usize,
    sections: &[usize],
    out: &mut dyn Write,
) -> io::Result<Vec<Text>> {
    let view = &printout.view;
    let (mut item, mut open, mut shown) = (first, Vec::new(), Vec::new());
    let mut line = String::new();
    let mut later = sections.partition_point(|&section| section <= first);
    while item < view.end(first) {
        if sections.get(later).is_some_and(|&section| section < item) {
            later += sections[later..].partition_point(|&section| section < item);
        }
        while open.pop_if(|end| *end <= item).is_some() {}
        let is_cited =
            matches!(view.item(item), ViewItem::Cites(_)) || sections.get(later) == Some(&item);
        line.clear();
        open.iter().for_each(|_| line += "  ");
        let is_missing = printout.blanks.has(item, Blank::Derivation);
        match printout.step(item) {
            _ if is_missing => line += "?",
            None => line.extend(["?  # ", printout.gap(item).as_str()]),
            Some(step) => {
                line.extend([step.conclusion.as_str(), "  by "]);
                match is_cited {
                    true => line += &printout.citation(item),
                    false => line.extend([step.rule.unwrap_or("?"), &failure(&step)]),
                }
                if !printout.is_streamed {
                    let failing = step.conditions.into_iter().filter(|(_, fails)| *fails);
                    shown.extend(failing.map(|(text, _)| text).chain([step.conclusion]));
                }
            }
        }
        line.push('\n');
        out.write_all(line.as_bytes())?;
        open.push(view.end(item));
        item = if is_cited || is_missing { view.end(item) } else { item + 1 };
    }
    Ok(shown)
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
    for (number, RuleSelection { rule_set, rules, declarations }) in selections.iter().enumerate() {
        writeln!(
            out,
            "{}language {} {}",
            if number > 0 { "\n" } else { "" },
            rule_set.language,
            rule_set.rule_file.kind.name()
        )?;
        for line in declarations.iter().filter(|line| !line.is_empty()) {
            writeln!(out, "# {}", glyph::spell(line, ascii))?;
        }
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
