//! The steps of a parser, one a row.

use std::collections::HashMap;
use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::grid;
use super::layout::TextLayout;
use crate::grammar::attributes::interpreter::{AttributeValue, abbreviate};
use crate::grammar::parsing::lr::LrAction;
use crate::grammar::parsing::scanner::Sentence;
use crate::source::wording::{clip, count, escape_controls, group_digits};
use crate::source::{Diagnostic, Severity};

const HEADINGS: [&str; 5] = ["Stack", "Input", "Attributes", "Output", "Action"];
const INPUT: usize = 1;
const ATTRIBUTES: usize = 2;
const ACTION: usize = 4;
/// Separates the entries of the attribute stack until they are cut to fit. No value holds a tab.
const SEPARATOR: &str = "\t";
/// The width of the input column when there is no room to spare.
const MIN_INPUT_WIDTH: usize = 16;
const MAX_BYTES: usize = 256 << 20;

/// A value as the attribute stack shows it.
pub fn stack_entry_text(label: &str, value: &AttributeValue) -> String {
    format!("{label}={}", abbreviate(value, 60))
}

/// How the rows show an LR parser's reductions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReductionStyle {
    /// As `r5`, by the numbers of `grammar table`.
    Numbered,
    Spelled,
    /// Unit reductions that follow each other share a row.
    Folded,
}

pub struct ParserTrace<'s> {
    pub layout: TextLayout,
    sentence: &'s Sentence<'s>,
    /// No cell keeps more than could be shown, so the trace grows linearly.
    rows: Vec<Vec<String>>,
    /// What is said below a row, by its index.
    notes: HashMap<usize, String>,
    bytes: usize,
    reductions: ReductionStyle,
    /// The production with which the chain of unit reductions in the last row began.
    chain: Option<usize>,
}

impl<'s> ParserTrace<'s> {
    pub fn new(sentence: &'s Sentence<'s>, layout: TextLayout, reductions: ReductionStyle) -> Self {
        Self {
            layout,
            sentence,
            rows: Vec::new(),
            notes: HashMap::new(),
            bytes: 0,
            reductions,
            chain: None,
        }
    }

    /// As many of `words` as fit in `room`, and one more.
    fn words_that_fit<T: AsRef<str>>(
        &self,
        words: impl Iterator<Item = T>,
        room: usize,
    ) -> Vec<String> {
        let mut used = 0;
        let words = words.map(|word| clip(word.as_ref(), self.layout.width));
        let has_room = |word: &String| {
            used += word.width() + 1;
            used - word.width() <= room + 2
        };
        words.take_while(has_room).collect()
    }

    /// Notes the parser's state. Both stacks are given from the bottom.
    pub fn begin_row(
        &mut self,
        stack: impl DoubleEndedIterator<Item = impl AsRef<str>>,
        next: usize,
        attributes: impl DoubleEndedIterator<Item = impl AsRef<str>>,
        output: &str,
    ) -> Result<(), Diagnostic> {
        let sentence = self.sentence;
        let width = self.layout.width;
        let upward = |words: Vec<String>, gap| Vec::from_iter(words.into_iter().rev()).join(gap);
        let word = |token: usize| match sentence.text(token) {
            text if text.trim().is_empty() => sentence.grammar.name(sentence.tokens[token].symbol),
            text => clip(text, self.layout.width),
        };
        let output = &output
            [output.floor_char_boundary(output.len().saturating_sub(2 * self.layout.width))..];
        let row = vec![
            upward(self.words_that_fit(stack.rev(), width), " "),
            self.words_that_fit((next..sentence.tokens.len()).map(word), width).join(" "),
            upward(self.words_that_fit(attributes.rev(), 4 * width), SEPARATOR),
            escape_controls(&output.replace('\n', "\\n").replace('\t', " ")).into_owned(),
            "error".into(),
        ];
        self.bytes += row.iter().map(|cell| cell.capacity() + 40).sum::<usize>();
        if self.bytes > MAX_BYTES {
            let message = format!(
                "the trace passed its size limit, after {} rows",
                group_digits(self.rows.len())
            );
            return Err(Diagnostic::new(Severity::Limit, "limit::size", message)
                .with_help("trace a shorter input"));
        }
        self.rows.push(row);
        Ok(())
    }

    pub fn end_row(&mut self, action: String) {
        if let Some(row) = self.rows.last_mut() {
            row[ACTION] = action;
        }
    }

    fn unit_reduction(&self, action: LrAction) -> Option<usize> {
        let LrAction::Reduce(p) = action else { return None };
        (self.reductions == ReductionStyle::Folded
            && self.sentence.grammar.productions[p].right.len() == 1)
            .then_some(p)
    }

    /// Whether `action` belongs to the last row.
    pub fn continues_unit_chain(&self, action: LrAction) -> bool {
        self.chain.and(self.unit_reduction(action)).is_some()
    }

    /// `rejected` is the other action of a conflict.
    pub fn end_row_with(&mut self, action: LrAction, rejected: Option<LrAction>) {
        let grammar = self.sentence.grammar;
        let layout = self.layout;
        let first = self.chain.filter(|_| self.continues_unit_chain(action));
        self.chain = first.or(self.unit_reduction(action));
        if let Some(LrAction::Reduce(p)) = rejected {
            let other = format!("r{} {}", p + 1, layout.production(grammar, p));
            self.notes
                .insert(self.rows.len() - 1, format!("a conflict: this is preferred to {other}"));
        }
        self.end_row(match (action, first) {
            (LrAction::Shift(_), _) => "shift".into(),
            (LrAction::Accept, _) => "accept".into(),
            (LrAction::Reduce(p), _) if self.reductions == ReductionStyle::Numbered => {
                format!("r{} {}", p + 1, layout.production(grammar, p))
            }
            (LrAction::Reduce(p), None) => format!("reduce {}", layout.production(grammar, p)),
            (LrAction::Reduce(p), Some(first)) => {
                let [top, foot] =
                    [grammar.productions[p].left, grammar.productions[first].right[0]]
                        .map(|x| grammar.name(x));
                format!("reduce {top} {} {foot}", layout.glyph("⇒*", "=>*"))
            }
        });
    }

    /// Writes the first `max` rows, without the columns that stay empty.
    pub fn write(&self, max: usize, out: &mut dyn Write) -> io::Result<()> {
        let rows = &self.rows[..max.min(self.rows.len())];
        let natural = grid::column_widths(rows);
        let columns: Vec<_> = (0..natural.len()).filter(|&column| natural[column] > 0).collect();
        let wanted = |&column: &usize| natural[column].max(HEADINGS[column].len());
        let others: usize = columns
            .iter()
            .filter(|&&column| column != INPUT)
            .map(|column| wanted(column) + grid::GAP)
            .sum();
        let spare = self.layout.width.saturating_sub(others).max(MIN_INPUT_WIDTH);
        let widths = columns.iter().map(|column| {
            if *column == INPUT { wanted(column).min(spare) } else { wanted(column) }
        });
        let widths = grid::shrink_to_fit(widths.collect(), self.layout.width);
        grid::write_row(
            out,
            columns.iter().map(|&column| HEADINGS[column]).zip(widths.iter().copied()),
        )?;
        for (number, row) in rows.iter().enumerate() {
            let cells = columns.iter().zip(&widths);
            grid::write_row(
                out,
                cells.map(|(&column, &width)| (self.fit_cell(&row[column], width, column), width)),
            )?;
            if let Some(note) = self.notes.get(&number) {
                writeln!(out, "  {} {note}", self.layout.glyph("↑", "^"))?;
            }
        }
        match self.rows.len() - rows.len() {
            0 => Ok(()),
            rest => writeln!(out, "... and {}; see them with --all", count(rest, "more row")),
        }
    }

    /// The values of an attribute stack, cut alike so that more of its entries stay in sight.
    fn shorten_values(&self, cell: &str, width: usize) -> String {
        let dots = self.layout.glyph("…", "...");
        let within = |max: usize| {
            let each = |entry: &str| match entry.split_once('=') {
                Some((label, value)) if value.chars().count() > max + dots.width() => {
                    format!("{label}={}{dots}", String::from_iter(value.chars().take(max)))
                }
                _ => entry.to_owned(),
            };
            Vec::from_iter(cell.split(SEPARATOR).map(each)).join(" ")
        };
        [60, 32, 24, 16, 12, 8, 5]
            .into_iter()
            .map(within)
            .find(|text| text.width() <= width)
            .unwrap_or_else(|| within(3))
    }

    /// The start or the end of `cell` that fits, cut between words if it can be.
    fn fit_cell(&self, cell: &str, width: usize, column: usize) -> String {
        let cell = if column == ATTRIBUTES { &self.shorten_values(cell, width) } else { cell };
        if cell.width() <= width {
            return cell.into();
        }
        let dots = self.layout.glyph("…", "...");
        let mut used = dots.width();
        let fits = |c: &char| {
            used += c.width().unwrap_or(0);
            used <= width
        };
        if matches!(column, INPUT | ACTION) {
            let kept: String = cell.chars().take_while(fits).collect();
            format!("{}{dots}", kept.rfind(' ').map_or(kept.as_str(), |at| &kept[..=at]))
        } else {
            let kept = &cell[cell.len()
                - cell.chars().rev().take_while(fits).map(char::len_utf8).sum::<usize>()..];
            format!("{dots}{}", kept.find(' ').map_or(kept, |at| &kept[at..]))
        }
    }
}
