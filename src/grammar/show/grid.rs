//! Text in aligned columns.

use std::collections::BTreeMap;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

pub const GAP: usize = 2;

/// The width of each column's widest cell.
pub fn column_widths<'r>(rows: impl IntoIterator<Item = &'r Vec<String>>) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        widths.iter_mut().zip(row).for_each(|(width, cell)| *width = cell.width().max(*width));
    }
    widths
}

/// Takes from the widest columns until all fit in `room`, as far as they stay readable.
pub fn shrink_to_fit(mut widths: Vec<usize>, room: usize) -> Vec<usize> {
    let total = |max: usize| widths.iter().map(|&width| width.min(max) + GAP).sum::<usize>();
    let max = (9..=room).rfind(|&max| total(max) <= room + GAP).unwrap_or(8);
    widths.iter_mut().for_each(|width| *width = max.min(*width));
    widths
}

pub fn write_row(
    out: &mut dyn Write,
    cells: impl IntoIterator<Item = (impl AsRef<str>, usize)>,
) -> io::Result<()> {
    let mut line = String::new();
    for (cell, width) in cells {
        line += cell.as_ref();
        line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.as_ref().width()) + GAP));
    }
    writeln!(out, "{}", line.trim_end())
}

/// `text`, broken at spaces into lines of at most `width` columns.
pub fn wrap_text(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= width => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// A table whose cells go on over several lines where they must.
pub fn write_wrapped_table(
    out: &mut dyn Write,
    rows: &[Vec<String>],
    room: usize,
) -> io::Result<()> {
    let widths = shrink_to_fit(column_widths(rows), room);
    for cells in rows {
        let cells: Vec<_> =
            cells.iter().zip(&widths).map(|(cell, &width)| wrap_text(cell, width)).collect();
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            write_row(
                out,
                cells
                    .iter()
                    .map(|lines| lines.get(line).map_or("", String::as_str))
                    .zip(widths.iter().copied()),
            )?;
        }
    }
    Ok(())
}

/// A table in as many parts as it takes to fit. Each part repeats the labels of the rows.
///
/// A column lists its cells that are not empty, each after the index of its row. Only one part is in memory
/// at a time, and if there are several, each leaves out the rows that are empty in it.
pub fn write_split_table(
    out: &mut dyn Write,
    labels: &[String],
    columns: impl Iterator<Item = Vec<(usize, String)>>,
    room: usize,
) -> io::Result<()> {
    let label_width = labels.iter().map(|label| label.width()).max().unwrap_or(0);
    let measured = |cells: Vec<(usize, String)>| {
        (cells.iter().map(|(_, cell)| cell.width()).max().unwrap_or(0), cells)
    };
    let mut columns = columns.map(measured).peekable();
    let mut is_split = false;
    while let Some(first) = columns.next() {
        let mut used = label_width + GAP + first.0;
        let mut part = vec![first];
        while let Some(column) = columns.next_if(|(width, _)| used + GAP + width <= room) {
            used += GAP + column.0;
            part.push(column);
        }
        is_split |= columns.peek().is_some();
        let mut rows = BTreeMap::new();
        if !is_split {
            rows.extend((0..labels.len()).map(|row| (row, vec![""; part.len()])));
        }
        for (at, (_, cells)) in part.iter().enumerate() {
            for (row, cell) in cells {
                rows.entry(*row).or_insert_with(|| vec![""; part.len()])[at] = cell;
            }
        }
        writeln!(out)?;
        for (row, cells) in rows {
            let cells = cells.into_iter().zip(part.iter().map(|(width, _)| *width));
            write_row(out, [(labels[row].as_str(), label_width)].into_iter().chain(cells))?;
        }
    }
    Ok(())
}
