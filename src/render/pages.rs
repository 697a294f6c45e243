//! What the formats that draw trees have in common: the order of pieces, legends and rules.

use std::collections::HashMap;
use std::io;

use super::layout::{Bar, Inference, Metrics, Tree};
use super::legend::Legend;
use super::names::Definition;
use super::plan::PagePlan;
use super::printout::Printout;
use super::selection::RuleSelection;
use crate::source::Source;
use crate::source::wording::escape_controls;
use crate::term::glyph;
use crate::term::print::in_full;
use crate::term::text::{Class, Text};

/// A compact derivation is kept in one piece up to this many lines. Half of them are bars,
/// which take little room on paper.
const COMPACT_HEIGHT: usize = 72;

/// A terminal, or a typesetter. Every line that it is given fits its width.
pub trait Backend {
    fn metrics(&self) -> Metrics;

    fn begin(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn new_page(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Notes the `language` line for `verify`, if the format has a place where no reader sees it.
    fn header(&mut self, _line: &str) -> io::Result<()> {
        Ok(())
    }

    fn heading(&mut self, lines: &[Text]) -> io::Result<()>;

    /// The three stay together on one page.
    fn tree(&mut self, caption: Option<&Text>, tree: &Tree, legend: &[Text]) -> io::Result<()>;

    /// Lines that may run over several pages.
    fn lines(&mut self, lines: &[Text]) -> io::Result<()>;

    fn end(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn prose(text: &str, metrics: &Metrics) -> Vec<Text> {
    metrics.wrap(Text::new(Class::Remark, text), metrics.line)
}

/// `lines` after `word`, each below the first. If `is_packed`, short ones share a line.
fn block(word: &str, lines: Vec<Text>, is_packed: bool, metrics: &Metrics) -> Vec<Text> {
    const SEPARATOR: &str = ",   ";
    let room = metrics.line.saturating_sub(word.len() + 1);
    let mut joined: Vec<Text> = Vec::new();
    for line in lines {
        let fits = |last: &mut Text| {
            is_packed && metrics.width_of(last) + SEPARATOR.len() + metrics.width_of(&line) <= room
        };
        match joined.pop_if(fits) {
            Some(last) => joined.push(last.then(Class::Quoted, SEPARATOR).followed_by(&line)),
            None => joined.push(line),
        }
    }
    let lead =
        |at: usize| format!("{:width$} ", if at == 0 { word } else { "" }, width = word.len());
    let wrapped = joined.into_iter().flat_map(|line| metrics.wrap(line, room)).enumerate();
    wrapped.map(|(at, line)| Text::new(Class::Notation, &lead(at)).followed_by(&line)).collect()
}

/// `listing` is the program to print first, to which the line numbers refer.
pub fn derivations(
    listing: Option<&Source>,
    printouts: &mut dyn Iterator<Item = Printout>,
    backend: &mut dyn Backend,
) -> io::Result<()> {
    backend.begin()?;
    listing.into_iter().try_for_each(|source| program(source, backend))?;
    for (number, printout) in printouts.enumerate() {
        // A compact derivation often fits one page, so it is not begun on another's.
        if number > 0 && printout.is_compact() {
            backend.new_page()?;
        }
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
    for item in
        (0..printout.view.len()).filter(|_| !printout.view.has_gaps && !printout.is_compact())
    {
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
    backend.header(&printout.header())?;
    backend.heading(&prose(&printout.title(), &metrics))?;
    let tall =
        Metrics { height: COMPACT_HEIGHT, page: metrics.page.and(Some(COMPACT_HEIGHT)), ..metrics };
    let plan = PagePlan::new(printout, if printout.is_compact() { tall } else { metrics });
    let rounds = iteration_numbers(printout);
    let mut legend = Legend::new(printout);
    let mut where_block = |lines: &[Text]| {
        let definitions = legend.definitions_for(lines).iter().map(Definition::text).collect();
        block("where", definitions, printout.is_compact(), &metrics)
    };
    for (number, &item) in plan.pieces.iter().enumerate() {
        let mut formulas = Vec::new();
        let tree = plan.tree(item, &mut formulas);
        let mut lines = where_block(&formulas);
        // The table of functions is given with the root, since the steps above it use it.
        let table = printout.derivation.rule_set.notation().table.get();
        if let Some(table) = table.filter(|_| number == 0) {
            let word = format!("{}:", glyph::spell(table.name, printout.ascii));
            lines.extend(block(&word, printout.functions.clone(), false, &metrics));
            lines.extend(where_block(&printout.functions));
        }
        // A legend that is longer than the rest of the page has to go on after it.
        let room = metrics
            .page
            .map_or(usize::MAX, |page| page.saturating_sub(tree.half_lines() / 2).max(2));
        let (together, rest) = lines.split_at(lines.len().min(room));
        let has_caption = number > 0 && printout.step(item).is_some();
        let caption = has_caption.then(|| caption(printout, item, rounds.get(&item).copied()));
        backend.tree(caption.as_ref(), &tree, together)?;
        if !rest.is_empty() {
            backend.lines(rest)?;
        }
    }
    printout.remarks().iter().try_for_each(|remark| backend.lines(&prose(remark, &metrics)))
}

/// `D₇ (line 5, round 2):`
fn caption(printout: &Printout, item: usize, round: Option<usize>) -> Text {
    let line =
        printout.step(item).map(|step| printout.derivation.source.position(step.span.start()).line);
    let round = round.map(|round| format!(", round {round}")).unwrap_or_default();
    let place = line.map_or(":".into(), |line| format!(" (line {line}{round}):"));
    Text::new(Class::Name, &printout.citation(item)).then(Class::Remark, &place)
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
    for RuleSelection { rule_set, rules, declarations } in selections {
        backend.heading(&prose(
            &format!("The {} rules of {}", rule_set.rule_file.kind.name(), rule_set.language),
            &metrics,
        ))?;
        for paragraph in declarations.split(String::is_empty).filter(|lines| !lines.is_empty()) {
            let text = |line: &String| {
                Text::new(Class::Notation, &glyph::spell(&escape_controls(line), ascii))
            };
            let lines =
                paragraph.iter().flat_map(|line| text(line).wrap(metrics.line, metrics.measure));
            backend.lines(&Vec::from_iter(lines))?;
        }
        for schema in rules {
            let premises = rule_set
                .premises(schema)
                .map(|(_, premise)| (0, (premise.text(ascii), false)))
                .collect();
            let (label, conclusion) =
                (Text::new(Class::Remark, &schema.title()), in_full(&schema.conclusion, ascii));
            backend.tree(
                None,
                &Inference::new(premises, Bar::Solid, label, conclusion, &metrics)
                    .with(Vec::new(), &metrics),
                &[],
            )?;
            backend.lines(&prose(&glyph::spell(&schema.meaning, ascii), &metrics))?;
        }
    }
    backend.end()
}

pub fn rule_names(selections: &[RuleSelection], backend: &mut dyn Backend) -> io::Result<()> {
    selections.iter().try_for_each(|RuleSelection { rule_set, rules, .. }| {
        let names: Vec<_> = rules.iter().map(|schema| schema.name.as_str()).collect();
        backend.lines(&prose(
            &format!("{}: {}", rule_set.rule_file.kind.name(), names.join(", ")),
            &backend.metrics(),
        ))
    })
}
