//! Which bar each block of a drawn tree is a premise of.

use super::shapes::{Block, Shapes, distance, overlap};
use crate::source::Diagnostic;
use crate::source::wording::quote;
use crate::verify::layout::entry::Forest;
use crate::verify::layout::errors::{ambiguity, error};
use crate::verify::layout::labels::caption;
use crate::verify::layout::stack::{is_name, joined};

/// A premise may stick out beside a short bar by this many columns.
const FURTHEST_BESIDE: usize = 12;
/// It may stand this many rows too high.
const FURTHEST_ABOVE: usize = 8;

pub fn forest(mut shapes: Shapes<'_>) -> Result<Forest<'_>, Diagnostic> {
    shapes.join_names();
    shapes.join_captions();
    let mut order =
        Vec::from_iter((0..shapes.blocks.len()).filter(|&it| !shapes.blocks[it].lines.is_empty()));
    order.sort_by_key(|&block| (shapes.blocks[block].last_row, shapes.blocks[block].columns.start));
    let mut below = Vec::new();
    for &block in &order {
        below.push(shapes.bar_below(block)?);
    }
    for (&block, _) in order.iter().zip(&below).filter(|(_, bar)| bar.is_none()) {
        shapes.take_as_label(block);
    }

    // A block ends above the conclusion of its bar, so its own tree is made first.
    let (mut forest, mut premises) = (Forest::default(), vec![Vec::new(); shapes.bars.len()]);
    for (&block, below) in order.iter().zip(below) {
        let Block { lines, bar, columns, last_row } = &shapes.blocks[block];
        let entries = match *bar {
            Some(bar) => {
                premises[bar].sort_by_key(|&(place, _)| place);
                let own = Vec::from_iter(premises[bar].iter().map(|&(_, entry)| entry));
                vec![forest.add_inference(&own, shapes.bars[bar].label.clone(), joined(lines))]
            }
            None => forest.add_leaves(lines),
        };
        let Some(below) = below else {
            forest.roots.extend(entries);
            continue;
        };
        let is_in_rows = shapes.rows[*last_row].brackets.contains(&below);
        let place = (if is_in_rows { *last_row } else { 0 }, columns.start);
        premises[below].extend(entries.into_iter().map(|entry| (place, entry)));
    }
    let mut bars = shapes.bars.iter().zip(&premises).rev();
    match bars.find(|(bar, above)| {
        bar.conclusion.is_none() && !(above.is_empty() && bar.label.is_blank())
    }) {
        Some((bar, _)) => Err(error(bar.strokes.span(), "no conclusion stands under this line")),
        None => Ok(forest),
    }
}

impl Shapes<'_> {
    /// A name stands centred over its judgment, whose first line may be too short to reach it.
    fn join_names(&mut self) {
        for name in 0..self.blocks.len() {
            let Block { lines, bar: None, columns, last_row } = &self.blocks[name] else {
                continue;
            };
            let is_lone_name = matches!(&lines[..], [(_, only)] if is_name(only.as_str()));
            let Some(next) = self.rows.get(last_row + 1).filter(|_| is_lone_name) else { continue };
            let is_under = |&block: &usize| {
                let own = &self.blocks[block];
                own.bar.is_none()
                    && own.last_row == last_row + own.lines.len()
                    && overlap(&own.columns, columns) > 0
            };
            if let Some(block) = next.blocks.iter().copied().find(is_under) {
                let lines = std::mem::take(&mut self.blocks[name].lines);
                self.blocks[block].lines.splice(..0, lines);
            }
        }
    }

    /// `D₁ =` may stand to the left of the conclusion or of the last bar of its tree.
    fn join_captions(&mut self) {
        for own in 0..self.blocks.len() {
            let Block { lines, bar: None, columns, last_row } = &self.blocks[own] else { continue };
            let [(_, text)] = &lines[..] else { continue };
            let is_caption = text.as_str().ends_with('=') && caption(text.as_str()).is_some();
            let mut rows = [Some(*last_row), last_row.checked_sub(1)]
                .into_iter()
                .flatten()
                .filter(|_| is_caption);
            let Some(block) =
                rows.find_map(|row| self.bars[self.bars_around(row, columns.start)[1]?].conclusion)
            else {
                continue;
            };
            let lines = std::mem::take(&mut self.blocks[own].lines);
            self.blocks[block].lines.splice(..0, lines);
        }
    }

    /// A line that is no premise and stands beside a bar is a part of its label.
    fn take_as_label(&mut self, block: usize) {
        let Block { lines, bar: None, columns, last_row } = &self.blocks[block] else { return };
        let [left, right] = self.bars_around(*last_row, columns.start);
        if let Some(bar) = left.or(right).filter(|_| lines.len() == 1) {
            let lines = std::mem::take(&mut self.blocks[block].lines);
            self.bars[bar].label.join("  ", &lines[0].1);
        }
    }

    fn bar_below(&self, block: usize) -> Result<Option<usize>, Diagnostic> {
        let Block { columns, last_row, .. } = &self.blocks[block];
        let share = |&bar: &usize| overlap(&self.bars[bar].columns, columns);
        let mut under = self.bars_at(Some(last_row + 1), columns).to_vec();
        under.sort_by_key(|bar| std::cmp::Reverse(share(bar)));
        match under[..] {
            [first, second, ..] if share(&first) <= 2 * share(&second) => {
                return Err(self.two_readings(block, [first.min(second), first.max(second)]));
            }
            [first, ..] => return Ok(Some(first)),
            [] => {}
        }
        let brackets = self.rows[*last_row].brackets.iter().rev();
        if let Some(bar) = brackets.copied().find(|bar| share(bar) > 0) {
            return Ok(Some(bar));
        }
        let mut candidates = Vec::from_iter(self.bar_further_down(block));
        let gap = |&bar: &usize| {
            distance(&(self.bars[bar].columns.start..self.bars[bar].label_end), columns)
        };
        let beside = self.bars_around(last_row + 1, columns.start).into_iter().flatten();
        let least = beside.clone().map(|bar| gap(&bar)).min().filter(|&it| it <= FURTHEST_BESIDE);
        candidates.extend(beside.filter(|bar| least.is_some_and(|least| gap(bar) <= 2 * least)));
        match candidates[..] {
            [first, second, ..] => Err(self.two_readings(block, [first, second])),
            _ => Ok(candidates.pop()),
        }
    }

    /// The first bar under `block`, if only empty space lies between them.
    fn bar_further_down(&self, block: usize) -> Option<usize> {
        let Block { columns, last_row, .. } = &self.blocks[block];
        for row in (last_row + 1..self.rows.len()).take(FURTHEST_ABOVE) {
            let blocks = &self.rows[row].blocks;
            let next = blocks.partition_point(|&it| self.blocks[it].columns.end <= columns.start);
            if blocks.get(next).is_some_and(|&it| overlap(&self.blocks[it].columns, columns) > 0) {
                return None;
            } else if let Some(&bar) = self.bars_at(Some(row), columns).first() {
                return Some(bar);
            }
        }
        None
    }

    fn two_readings(&self, block: usize, bars: [usize; 2]) -> Diagnostic {
        let text = |block: usize| joined(&self.blocks[block].lines);
        let reading = |bar: usize| match self.bars[bar].conclusion {
            Some(conclusion) => format!("as a premise of {}", quote(text(conclusion).as_str())),
            None => "as a premise of a line with no conclusion".to_owned(),
        };
        let help = "draw each line under all of its premises, and under nothing else";
        ambiguity(text(block).span(), bars.map(reading), help)
    }
}
