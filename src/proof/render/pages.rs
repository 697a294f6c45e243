//! What the formats that draw trees have in common: the order of pieces, legends and rules.

use std::collections::HashMap;
use std::io;

use super::Chapter;
use super::layout::{Bar, Inference, Metrics, Tree};
use super::plan::Plan;
use super::sheet::Sheet;
use crate::proof::notation::glyph;
use crate::proof::notation::print::in_full;
use crate::proof::notation::text::{Class, Text};
use crate::source::Source;
use crate::source::wording::escape_controls;

/// A terminal, or a typesetter. Every line that it is given fits its width.
pub trait Medium {
    fn metrics(&self) -> Metrics;

    fn begin(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn heading(&mut self, lines: &[Text]) -> io::Result<()>;

    fn tree(&mut self, caption: Option<&Text>, tree: &Tree) -> io::Result<()>;

    /// Lines that may run over several pages.
    fn lines(&mut self, lines: &[Text]) -> io::Result<()>;

    fn end(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn prose(text: &str, metrics: &Metrics) -> Vec<Text> {
    metrics.wrap(Text::new(Class::Remark, text), metrics.line)
}

/// Writes `lines` after `word`, each below the first.
fn legend(
    word: &str,
    lines: impl Iterator<Item = Text>,
    medium: &mut dyn Medium,
) -> io::Result<()> {
    let metrics = medium.metrics();
    let wrapped =
        lines.flat_map(|line| metrics.wrap(line, metrics.line.saturating_sub(word.len() + 1)));
    let lead =
        |at: usize| format!("{:width$} ", if at == 0 { word } else { "" }, width = word.len());
    let lines: Vec<_> = wrapped
        .enumerate()
        .map(|(at, line)| Text::new(Class::Notation, &lead(at)).followed_by(&line))
        .collect();
    if lines.is_empty() { Ok(()) } else { medium.lines(&lines) }
}

/// `listing` is the program to print first, to which the line numbers refer.
pub fn derivations(
    listing: Option<&Source>,
    sheets: &mut dyn Iterator<Item = Sheet>,
    medium: &mut dyn Medium,
) -> io::Result<()> {
    medium.begin()?;
    listing.into_iter().try_for_each(|source| program(source, medium))?;
    for sheet in sheets {
        derivation(&sheet, medium)?;
    }
    medium.end()
}

fn program(source: &Source, medium: &mut dyn Medium) -> io::Result<()> {
    const LONGEST: usize = 8000;
    let metrics = medium.metrics();
    let numbered = |(number, line): (usize, &str)| {
        let line = format!(
            "{number:3}  {}",
            escape_controls(&line.trim_end().replace('\t', "    ").replace('\u{c}', " "))
        );
        metrics.wrap(Text::new(Class::Quoted, &line), metrics.line - 4)
    };
    if source.text().len() > LONGEST || source.text().trim().is_empty() {
        return Ok(());
    }
    medium.heading(&prose(source.file_name(), &metrics))?;
    medium.lines(&Vec::from_iter((1..).zip(source.text().trim_end().lines()).flat_map(numbered)))
}

/// For each item that goes on with a loop, how often its condition has been asked by then.
fn rounds(sheet: &Sheet) -> HashMap<usize, usize> {
    let mut rounds = HashMap::new();
    for item in (0..sheet.view.len()).filter(|_| !sheet.view.has_gaps) {
        if let Some(next) =
            sheet.view.premises(item).last().filter(|&next| sheet.is_next_round(item, next))
        {
            rounds.insert(next, rounds.get(&item).unwrap_or(&1) + 1);
        }
    }
    rounds
}

fn derivation(sheet: &Sheet, medium: &mut dyn Medium) -> io::Result<()> {
    let metrics = medium.metrics();
    medium.heading(&prose(&sheet.title(), &metrics))?;
    let definitions = &sheet.last_definitions();
    let (plan, rounds) = (Plan::new(sheet, metrics), rounds(sheet));
    let mut by_birth: Vec<_> = (0..definitions.len()).collect();
    by_birth.sort_by_key(|&at| definitions[at].born);
    for (number, &item) in plan.pieces.iter().enumerate() {
        let mut shown = Vec::new();
        let tree = plan.tree(item, &mut shown);
        let line = sheet
            .step(item)
            .or_else(|| sheet.step(sheet.view.premises(item).next()?))
            .map(|step| sheet.derivation.source.position(step.span.start()).line);
        let round = rounds.get(&item).map(|round| format!(", round {round}")).unwrap_or_default();
        let place = line.map_or(":".into(), |line| format!(" (line {line}{round}):"));
        let caption = Text::new(Class::Name, &sheet.citation(number)).then(Class::Remark, &place);
        medium.tree((number > 0).then_some(&caption), &tree)?;

        let born_at = |&item: &usize| {
            let first = by_birth.partition_point(|&at| definitions[at].born < item);
            by_birth[first..].iter().take_while(move |&&at| definitions[at].born == item)
        };
        let mut needed: Vec<_> = shown.iter().flat_map(born_at).collect();
        needed.sort_unstable();
        legend("where", needed.into_iter().map(|&at| definitions[at].text()), medium)?;
    }
    if let Some(global) = &sheet.derivation.calculus.notation().global {
        legend(
            &format!("{}:", glyph::spell(global.name, sheet.ascii)),
            sheet.functions.iter().cloned(),
            medium,
        )?;
    }
    sheet.remarks().iter().try_for_each(|remark| medium.lines(&prose(remark, &metrics)))
}

impl Sheet<'_> {
    pub fn title(&self) -> String {
        let (kind, file) = (self.derivation.kind().name(), self.derivation.source.file_name());
        format!("{}{} of {file}", kind[..1].to_uppercase(), &kind[1..])
    }
}

pub fn rules(chapters: &[Chapter], ascii: bool, medium: &mut dyn Medium) -> io::Result<()> {
    let metrics = medium.metrics();
    medium.begin()?;
    for Chapter { calculus, rules } in chapters {
        medium.heading(&prose(
            &format!("The {} rules of {}", calculus.logic.kind.name(), calculus.language),
            &metrics,
        ))?;
        for schema in rules {
            let premises = calculus
                .premises(schema)
                .map(|(_, premise)| (premise.text(ascii), false))
                .collect();
            let (label, conclusion) =
                (Text::new(Class::Remark, &schema.title()), in_full(&schema.conclusion, ascii));
            medium.tree(
                None,
                &Inference::new(premises, Bar::Solid, label, conclusion, &metrics)
                    .with(Vec::new(), &metrics),
            )?;
            medium.lines(&prose(&glyph::spell(&schema.meaning, ascii), &metrics))?;
        }
    }
    medium.end()
}

pub fn rule_names(chapters: &[Chapter], medium: &mut dyn Medium) -> io::Result<()> {
    chapters.iter().try_for_each(|Chapter { calculus, rules }| {
        let names: Vec<_> = rules.iter().map(|schema| schema.name.as_str()).collect();
        medium.lines(&prose(
            &format!("{}: {}", calculus.logic.kind.name(), names.join(", ")),
            &medium.metrics(),
        ))
    })
}
