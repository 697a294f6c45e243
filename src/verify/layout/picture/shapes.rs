//! The bars of a drawn tree with their labels, and the blocks of text between them.

use std::ops::Range;

use super::row::{self, Piece, PieceKind};
use crate::verify::layout::excerpt::Excerpt;
use crate::verify::layout::stack::StackedLine;
use crate::verify::layout::words::has_judgment_sign;

/// Neighbouring trees stand further apart than this, so what is this close belongs together.
pub const CLOSE: usize = 2;

pub struct Bar<'a> {
    pub strokes: Excerpt<'a>,
    pub columns: Range<usize>,
    pub label: Excerpt<'a>,
    /// The column after its label.
    pub label_end: usize,
    /// The block under it.
    pub conclusion: Option<usize>,
}

/// Lines of text, one directly under the other.
pub struct Block<'a> {
    pub lines: Vec<StackedLine<'a>>,
    pub columns: Range<usize>,
    pub last_row: usize,
    /// The bar over it.
    pub bar: Option<usize>,
}

/// The bars and blocks that a line has, by their positions, from left to right.
#[derive(Default)]
pub struct Row {
    pub bars: Vec<usize>,
    pub blocks: Vec<usize>,
    /// The bars whose brackets go through it.
    pub brackets: Vec<usize>,
}

#[derive(Default)]
pub struct Shapes<'a> {
    pub bars: Vec<Bar<'a>>,
    pub blocks: Vec<Block<'a>>,
    pub rows: Vec<Row>,
}

pub fn overlap(a: &Range<usize>, b: &Range<usize>) -> usize {
    a.end.min(b.end).saturating_sub(a.start.max(b.start))
}

pub fn distance(a: &Range<usize>, b: &Range<usize>) -> usize {
    a.start.max(b.start).saturating_sub(a.end.min(b.end))
}

impl<'a> Shapes<'a> {
    pub fn read(lines: &[&Excerpt<'a>]) -> Self {
        let mut shapes = Self::default();
        let texts = shapes.read_bars(lines);
        for (row, pieces) in texts.into_iter().enumerate() {
            let others = shapes.take_labels(row, pieces);
            others.into_iter().for_each(|piece| shapes.add_text(row, piece));
        }
        shapes
    }

    /// Gives the text of each row. It goes upwards, since a bracket is known by its corner.
    fn read_bars(&mut self, lines: &[&Excerpt<'a>]) -> Vec<Vec<Piece<'a>>> {
        let (mut texts, mut open) = (Vec::new(), Vec::<usize>::new());
        for line in lines.iter().rev() {
            let corners = Vec::from_iter(open.iter().map(|&bar| self.bars[bar].columns.start));
            let (pieces, sides) = row::pieces(line, &corners);
            open.retain(|&bar| sides.binary_search(&self.bars[bar].columns.start).is_ok());
            let mut row = Row { brackets: open.clone(), ..Row::default() };
            let (text, bars) = pieces.into_iter().partition(|it| it.kind == PieceKind::Text);
            for Piece { text: strokes, columns, kind } in bars {
                row.bars.push(self.bars.len());
                open.extend((kind == PieceKind::BracketedBar).then_some(self.bars.len()));
                let (label, label_end) = (Excerpt::default(), columns.end);
                self.bars.push(Bar { strokes, columns, label, label_end, conclusion: None });
            }
            open.sort_by_key(|&bar| self.bars[bar].columns.start);
            self.rows.push(row);
            texts.push(text);
        }
        self.rows.reverse();
        texts.reverse();
        texts
    }

    /// The bars of `row` that share a column with `columns`.
    pub fn bars_at(&self, row: Option<usize>, columns: &Range<usize>) -> &[usize] {
        let bars = row.and_then(|row| self.rows.get(row)).map_or(&[][..], |row| &row.bars);
        let first = bars.partition_point(|&bar| self.bars[bar].columns.end <= columns.start);
        let count =
            bars[first..].partition_point(|&bar| self.bars[bar].columns.start < columns.end);
        &bars[first..first + count]
    }

    /// The nearest bars of `row` to the left and to the right of `column`.
    pub fn bars_around(&self, row: usize, column: usize) -> [Option<usize>; 2] {
        let bars = self.rows.get(row).map_or(&[][..], |row| &row.bars);
        let next = bars.partition_point(|&bar| self.bars[bar].columns.start < column);
        [next.checked_sub(1).map(|at| bars[at]), bars.get(next).copied()]
    }

    /// Gives the bars of `row` those of its `pieces` that are their labels, and gives back the rest.
    fn take_labels(&mut self, row: usize, mut pieces: Vec<Piece<'a>>) -> Vec<Piece<'a>> {
        pieces.retain(|piece| {
            let Some(bar) = self.labelled_by(row, piece) else { return true };
            let bar = &mut self.bars[bar];
            bar.label.join("  ", &piece.text);
            bar.label_end = bar.label_end.max(piece.columns.end);
            false
        });
        pieces
    }

    fn labelled_by(&self, row: usize, Piece { columns, .. }: &Piece) -> Option<usize> {
        let [left, right] = self.bars_around(row, columns.start);
        let before =
            left.map_or(usize::MAX, |bar| columns.start.saturating_sub(self.bars[bar].label_end));
        let after = right.map_or(usize::MAX, |bar| distance(columns, &self.bars[bar].columns));
        let touches_a_bar = [row.checked_sub(1), Some(row + 1)]
            .into_iter()
            .any(|other| !self.bars_at(other, columns).is_empty());
        match left {
            _ if after <= CLOSE && after < before => right,
            _ if before <= CLOSE => left,
            Some(bar) if self.bars[bar].label.is_blank() && !touches_a_bar => left,
            _ => None,
        }
    }

    fn add_text(&mut self, row: usize, piece: Piece<'a>) {
        let above = self.bars_at(row.checked_sub(1), &piece.columns);
        let share = |&bar: &usize| overlap(&self.bars[bar].columns, &piece.columns);
        // Two conclusions may have only one space between them.
        if let [first, second, ..] = *above
            && [first, second].iter().all(|bar| 2 * share(bar) > self.bars[*bar].columns.len())
            && let Some(halves) =
                piece.split_near(self.bars[second].columns.start.saturating_sub(1))
        {
            return halves.into_iter().for_each(|half| self.add_text(row, half));
        }
        let bar = above.iter().copied().max_by_key(share);
        let known = match bar {
            Some(bar) => self.bars[bar].conclusion,
            None => self.block_above(row, &piece.columns),
        };
        let is_second_judgment = |&block: &usize| {
            let Block { lines, last_row, .. } = &self.blocks[block];
            let is_judgment = |text: &Excerpt| has_judgment_sign(text.as_str());
            *last_row == row
                && is_judgment(&piece.text)
                && lines.last().is_some_and(|it| is_judgment(&it.1))
        };
        let block = known.filter(|block| !is_second_judgment(block)).unwrap_or_else(|| {
            let bar = bar.filter(|_| known.is_none());
            let (lines, columns) = (Vec::new(), piece.columns.clone());
            self.blocks.push(Block { lines, columns, last_row: usize::MAX, bar });
            bar.into_iter().for_each(|bar| self.bars[bar].conclusion = Some(self.blocks.len() - 1));
            self.blocks.len() - 1
        });
        let own = &mut self.blocks[block];
        own.columns =
            own.columns.start.min(piece.columns.start)..own.columns.end.max(piece.columns.end);
        match own.lines.last_mut().filter(|_| own.last_row == row) {
            Some((_, line)) => line.join("  ", &piece.text),
            None => {
                own.lines.push((piece.columns.start, piece.text));
                self.rows[row].blocks.push(block);
            }
        }
        own.last_row = row;
    }

    /// The block that text in `columns` of `row` goes on with.
    fn block_above(&self, row: usize, columns: &Range<usize>) -> Option<usize> {
        let blocks = &self.rows[row.checked_sub(1)?].blocks;
        let next = blocks.partition_point(|&block| self.blocks[block].columns.end <= columns.start);
        let near = blocks[next.saturating_sub(1)..].iter().copied().take(3);
        let touching = near.filter(|&block| distance(&self.blocks[block].columns, columns) < CLOSE);
        touching.max_by_key(|&block| overlap(&self.blocks[block].columns, columns))
    }
}
