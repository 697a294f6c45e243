//! What a line of running text gives a derivation: a step, some definitions, or nothing.

use std::ops::Range;

use super::entry::Item;
use super::excerpt::{Excerpt, offset_in};
use super::words::{self, defines_environment};
use crate::term::literal::word;

/// A line without its markup.
#[derive(Default)]
pub struct ProseLine<'a> {
    pub text: Excerpt<'a>,
    /// The parts that were set as mathematics or as code.
    pub formulas: Vec<Range<usize>>,
}

impl<'a> ProseLine<'a> {
    pub(super) fn into_items(self) -> Vec<Item<'a>> {
        let definitions = self.definitions();
        if !definitions.is_empty() {
            return definitions.into_iter().map(Item::Definition).collect();
        }
        vec![Item::Line { text: without_list_marks(&self.text), is_in_prose: true }]
    }

    /// The formulas that define names, unless the line is a step.
    fn definitions(&self) -> Vec<Excerpt<'a>> {
        let text = self.text.as_str();
        let mut merged = Vec::<Range<usize>>::new();
        for formula in &self.formulas {
            match merged.last_mut() {
                Some(last) if !text[last.end..formula.start].contains(char::is_alphabetic) => {
                    last.end = formula.end;
                }
                _ => merged.push(formula.clone()),
            }
        }
        let is_step = |first: &Range<usize>| {
            !text[..first.start].contains(char::is_alphabetic)
                && !defines_environment(text[first.clone()].trim())
        };
        if merged.first().is_none_or(is_step) {
            return Vec::new();
        }
        let is_lead =
            |it: &str| ["where", "let"].iter().any(|lead| word(it).eq_ignore_ascii_case(lead));
        let has_lead = text.split_whitespace().any(is_lead);
        let is_definition = |formula: &&str| {
            let is_named = words::definition(formula).is_some_and(|(name, _)| {
                has_lead && (words::is_decorated(name) || name.starts_with(char::is_uppercase))
            });
            defines_environment(formula) || is_named && !words::has_judgment_sign(formula)
        };
        let formulas = merged.into_iter().map(|range| text[range].trim());
        formulas.filter(is_definition).map(|formula| self.text.part(formula)).collect()
    }
}

/// `line` with spaces in the place of its bullet or of the borders of its table.
fn without_list_marks<'a>(line: &Excerpt<'a>) -> Excerpt<'a> {
    let text = line.as_str();
    let mut rest = text.trim_start();
    while let Some(after) =
        ["- ", "* ", "+ ", "• ", "> "].iter().find_map(|it| rest.strip_prefix(it))
    {
        rest = after.trim_start();
    }
    if rest.starts_with('|') && rest.chars().all(|c| "|-: ".contains(c)) {
        return Excerpt::default();
    }
    let row = rest.strip_prefix("| ").and_then(|row| row.trim_end().strip_suffix(" |"));
    let mut plain = Excerpt::default();
    let margin = text[..offset_in(text, rest)].chars().fold(0, words::advance);
    plain.push(&" ".repeat(margin), line.span_of(0..0), false);
    let Some(row) = row else {
        plain.join("", &line.part(rest));
        return plain;
    };
    for (position, cell) in row.split(" | ").map(str::trim).enumerate() {
        plain.join(if position == 0 { "" } else { "  " }, &line.part(cell));
        let is_number = position == 0 && cell.parse::<u32>().is_ok();
        plain.push(if is_number { "." } else { "" }, line.part(cell).span(), false);
    }
    plain
}
