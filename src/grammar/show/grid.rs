//! Text in aligned columns.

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

/// A table in as many parts as it takes to fit. Each repeats the first column.
pub fn write_split_table(out: &mut dyn Write, rows: &[Vec<String>], room: usize) -> io::Result<()> {
    let widths = column_widths(rows);
    let mut first = 1;
    while first < widths.len() {
        let mut used = widths[0];
        let fitting = widths[first..].iter().take_while(|&&width| {
            used += GAP + width;
            used <= room
        });
        let columns = first..first + fitting.count().max(1);
        writeln!(out)?;
        for cells in rows {
            write_row(
                out,
                [0].into_iter()
                    .chain(columns.clone())
                    .map(|column| (&cells[column], widths[column])),
            )?;
        }
        first = columns.end;
    }
    Ok(())
}
