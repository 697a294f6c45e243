//! What the formats that draw trees have in common: the order of pieces, legends and rules.

use std::collections::HashMap;
use std::io;

use super::layout::{Bar, Inference, Metrics, Tree};
use super::plan::PagePlan;
use super::printout::Printout;
use super::selection::RuleSelection;
use crate::source::Source;
use crate::source::wording::escape_controls;
use crate::term::glyph;
use crate::term::print::in_full;
use crate::term::text::{Class, Text};

/// A terminal, or a typesetter. Every line that it is given fits its width.
pub trait Backend {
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
    backend: &mut dyn Backend,
) -> io::Result<()> {
    let metrics = backend.metrics();
    let wrapped =
        lines.flat_map(|line| metrics.wrap(line, metrics.line.saturating_sub(word.len() + 1)));
    let lead =
        |at: usize| format!("{:width$} ", if at == 0 { word } else { "" }, width = word.len());
    let lines: Vec<_> = wrapped
        .enumerate()
        .map(|(at, line)| Text::new(Class::Notation, &lead(at)).followed_by(&line))
        .collect();
    if lines.is_empty() { Ok(()) } else { backend.lines(&lines) }
}

/// `listing` is the program to print first, to which the line numbers refer.
pub fn derivations(
    listing: Option<&Source>,
    printouts: &mut dyn Iterator<Item = Printout>,
    backend: &mut dyn Backend,
) -> io::Result<()> {
    backend.begin()?;
    listing.into_iter().try_for_each(|source| program(source, backend))?;
    for printout in printouts {
        derivation(&printout, backend)?;
    }
    backend.end()
}

fn program(source: &Source, backend: &mut dyn Backend) -> io::Result<()> {
    const LONGEST: usize = 8000;
    let metrics = backend.metrics();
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
    backend.heading(&prose(source.file_name(), &metrics))?;
    backend.lines(&Vec::from_iter((1..).zip(source.text().trim_end().lines()).flat_map(numbered)))
}

/// For each item that goes on with a loop, how often its condition has been asked by then.
fn iteration_numbers(printout: &Printout) -> HashMap<usize, usize> {
    let mut rounds = HashMap::new();
    for item in (0..printout.view.len()).filter(|_| !printout.view.has_gaps) {
        if let Some(next) =
            printout.view.premises(item).last().filter(|&next| printout.is_next_round(item, next))
        {
            rounds.insert(next, rounds.get(&item).unwrap_or(&1) + 1);
        }
    }
    rounds
}

fn derivation(printout: &Printout, backend: &mut dyn Backend) -> io::Result<()> {
    let metrics = backend.metrics();
    backend.heading(&prose(&printout.title(), &metrics))?;
    let definitions = &printout.last_definitions();
    let (plan, rounds) = (PagePlan::new(printout, metrics), iteration_numbers(printout));
    let mut by_birth: Vec<_> = (0..definitions.len()).collect();
    by_birth.sort_by_key(|&at| definitions[at].first_use);
    for (number, &item) in plan.pieces.iter().enumerate() {
        let mut shown = Vec::new();
        let tree = plan.tree(item, &mut shown);
        let line = printout
            .step(item)
            .or_else(|| printout.step(printout.view.premises(item).next()?))
            .map(|step| printout.derivation.source.position(step.span.start()).line);
        let round = rounds.get(&item).map(|round| format!(", round {round}")).unwrap_or_default();
        let place = line.map_or(":".into(), |line| format!(" (line {line}{round}):"));
        let caption =
            Text::new(Class::Name, &printout.citation(number)).then(Class::Remark, &place);
        backend.tree((number > 0).then_some(&caption), &tree)?;

        let born_at = |&item: &usize| {
            let first = by_birth.partition_point(|&at| definitions[at].first_use < item);
            by_birth[first..].iter().take_while(move |&&at| definitions[at].first_use == item)
        };
        let mut needed: Vec<_> = shown.iter().flat_map(born_at).collect();
        needed.sort_unstable();
        legend("where", needed.into_iter().map(|&at| definitions[at].text()), backend)?;
    }
    if let Some(function_table) = &printout.derivation.rule_set.notation().function_table {
        legend(
            &format!("{}:", glyph::spell(function_table.name, printout.ascii)),
            printout.functions.iter().cloned(),
            backend,
        )?;
    }
    printout.remarks().iter().try_for_each(|remark| backend.lines(&prose(remark, &metrics)))
}

impl Printout<'_> {
    pub fn title(&self) -> String {
        let (kind, file) = (self.derivation.kind().name(), self.derivation.source.file_name());
        format!("{}{} of {file}", kind[..1].to_uppercase(), &kind[1..])
    }
}

pub fn rules(
    selections: &[RuleSelection],
    ascii: bool,
    backend: &mut dyn Backend,
) -> io::Result<()> {
    let metrics = backend.metrics();
    backend.begin()?;
    for RuleSelection { rule_set, rules } in selections {
        backend.heading(&prose(
            &format!("The {} rules of {}", rule_set.rule_file.kind.name(), rule_set.language),
            &metrics,
        ))?;
        for schema in rules {
            let premises = rule_set
                .premises(schema)
                .map(|(_, premise)| (premise.text(ascii), false))
                .collect();
            let (label, conclusion) =
                (Text::new(Class::Remark, &schema.title()), in_full(&schema.conclusion, ascii));
            backend.tree(
                None,
                &Inference::new(premises, Bar::Solid, label, conclusion, &metrics)
                    .with(Vec::new(), &metrics),
            )?;
            backend.lines(&prose(&glyph::spell(&schema.meaning, ascii), &metrics))?;
        }
    }
    backend.end()
}

pub fn rule_names(selections: &[RuleSelection], backend: &mut dyn Backend) -> io::Result<()> {
    selections.iter().try_for_each(|RuleSelection { rule_set, rules }| {
        let names: Vec<_> = rules.iter().map(|schema| schema.name.as_str()).collect();
        backend.lines(&prose(
            &format!("{}: {}", rule_set.rule_file.kind.name(), names.join(", ")),
            &backend.metrics(),
        ))
    })
}
