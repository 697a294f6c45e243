//! Trees drawn in characters.

use std::io::{self, Write};

use super::layout::{Bar, Metrics, Tree};
use super::pages::Backend;
use super::style::Style;
use crate::term::text::{Class, Text, columns};

const GAP: usize = 3;
const BOLD: &str = "1";
const FAINT: &str = "2";
const RED: &str = "1;31";
const NAME: &str = "35";
const LABEL: &str = "36";

pub struct Terminal<'a> {
    style: &'a Style,
    out: &'a mut dyn Write,
    has_begun: bool,
}

/// A line of the picture so far, and its width. Trees are drawn from left to right.
type Line = (String, usize);

impl<'a> Terminal<'a> {
    pub fn new(style: &'a Style, out: &'a mut dyn Write) -> Self {
        Self { style, out, has_begun: false }
    }

    fn paint(&self, text: &Text, colour: Option<&str>) -> String {
        if !self.style.colour {
            return text.as_str().to_owned();
        }
        let own = |class| match class {
            Class::Name => Some(NAME),
            Class::Remark => Some(FAINT),
            _ => None,
        };
        let run = |(class, run): (Class, &str)| match colour.or(own(class)) {
            Some(colour) => format!("\x1b[{colour}m{run}\x1b[0m"),
            None => run.to_owned(),
        };
        text.runs().map(run).collect()
    }

    fn put(&self, (line, used): &mut Line, column: usize, text: &Text, colour: Option<&str>) {
        line.extend(std::iter::repeat_n(' ', column.saturating_sub(*used)));
        match self.style.colour {
            true => *line += &self.paint(text, colour),
            false => *line += text.as_str(),
        }
        *used = column.max(*used) + text.width();
    }

    /// Draws `tree` so that it ends on the last of `lines`.
    fn draw(&self, tree: &Tree, x: usize, lines: &mut [Line]) {
        let geometry = &tree.geometry;
        let (above, below) = lines.split_at_mut(lines.len() - tree.lines.len());
        for (line, (text, fails)) in below.iter_mut().zip(&tree.lines) {
            self.put(line, x + geometry.extent.left as usize, text, fails.then_some(RED));
        }
        let (stroke, colour) = match (tree.bar, self.style.ascii) {
            (Bar::None, _) => return,
            (Bar::Cited, _) => {
                let indent = (geometry.extent.width as usize - tree.label.width()) / 2;
                let Some(line) = above.last_mut() else { return };
                return self.put(line, x + indent, &tree.label, None);
            }
            (Bar::Gap, _) => ("", FAINT),
            (Bar::Solid, false) => ("─", FAINT),
            (Bar::Solid, true) => ("-", FAINT),
            (Bar::Dashed, false) => ("╌", FAINT),
            (Bar::Dashed, true) => (".", FAINT),
            (Bar::Failed, false) => ("━", RED),
            (Bar::Failed, true) => ("=", RED),
        };
        let Some((bar, above)) = above.split_last_mut() else { return };
        let (start, end) = (x + geometry.bar.0 as usize, x + geometry.bar.1 as usize);
        let (side, corner) = if self.style.ascii { ("|", "+") } else { ("│", "└") };
        let has_bracket = geometry.rows.len() > 1;
        if has_bracket {
            let side = Text::new(Class::Notation, side);
            let beside =
                above.iter_mut().rev().take(geometry.extent.height as usize - tree.lines.len() - 1);
            beside.for_each(|line| self.put(line, start, &side, Some(FAINT)));
        }
        if tree.bar != Bar::Gap {
            let strokes = Text::new(Class::Notation, if has_bracket { corner } else { "" })
                .then(Class::Notation, &stroke.repeat(end - start - usize::from(has_bracket)));
            self.put(bar, start, &strokes, Some(colour));
        }
        if !tree.label.as_str().is_empty() {
            self.put(
                bar,
                end + 1,
                &tree.label,
                Some(if tree.bar == Bar::Failed { RED } else { LABEL }),
            );
        }
        let mut bottom = lines.len() - geometry.extent.height as usize;
        for (row, (_, height)) in tree.rows().zip(&geometry.rows) {
            bottom += *height as usize;
            let mut x = x + geometry.indent as usize;
            for premise in row {
                self.draw(premise, x, &mut lines[..bottom]);
                x += premise.extent().width as usize + GAP;
            }
            bottom += 1;
        }
    }

    fn paragraph(&mut self, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        if std::mem::replace(&mut self.has_begun, true) {
            writeln!(self.out)?;
        }
        lines.into_iter().try_for_each(|line| writeln!(self.out, "{line}"))
    }
}

impl Backend for Terminal<'_> {
    fn metrics(&self) -> Metrics {
        let width = self.style.width.clamp(40, 10_000);
        Metrics { width, line: width, height: 24, page: None, gap: GAP, measure: columns }
    }

    fn heading(&mut self, lines: &[Text]) -> io::Result<()> {
        self.paragraph(lines.iter().map(|line| self.paint(line, Some(BOLD))).collect::<Vec<_>>())
    }

    fn tree(&mut self, caption: Option<&Text>, tree: &Tree, legend: &[Text]) -> io::Result<()> {
        let empty_line = |_| (String::with_capacity(2 * tree.extent().width as usize), 0);
        let mut lines = Vec::from_iter((0..tree.extent().height).map(empty_line));
        self.draw(tree, 0, &mut lines);
        let caption = caption.map(|caption| self.paint(caption, None));
        self.paragraph(caption.into_iter().chain(lines.into_iter().map(|(line, _)| line)))?;
        if legend.is_empty() { Ok(()) } else { self.lines(legend) }
    }

    fn lines(&mut self, lines: &[Text]) -> io::Result<()> {
        self.paragraph(lines.iter().map(|line| self.paint(line, None)).collect::<Vec<_>>())
    }
}
