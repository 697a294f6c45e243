//! The geometry of a proof tree, in the columns and lines of any medium.

use crate::term::text::Text;

/// The columns that the bracket beside several rows of premises takes.
pub const BRACKET: u32 = 2;

#[derive(Clone, Copy)]
pub struct Metrics {
    /// The columns for a tree, and for a line of text.
    pub width: usize,
    pub line: usize,
    /// A tree is cut so as to be no taller than this, if it can be.
    pub height: usize,
    /// The lines of a page, if there are pages.
    pub page: Option<usize>,
    /// The room between two premises.
    pub gap: usize,
    /// The columns that a character takes. One of ASCII always takes one.
    pub measure: fn(char) -> usize,
}

impl Metrics {
    pub fn width_of(&self, text: &Text) -> usize {
        text.width_by(self.measure)
    }

    pub fn wrap(&self, text: Text, width: usize) -> Vec<Text> {
        text.wrap(width, self.measure)
    }
}

/// The box around a tree, and where in its width the conclusion stands.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub width: u32,
    pub height: u32,
    pub left: u32,
    pub right: u32,
    /// A formula that takes several lines would run into a neighbour, so it gets a row to itself.
    pub stands_alone: bool,
}

impl Extent {
    pub fn of_text(width: usize, height: usize) -> Self {
        let width = width as u32;
        Self { width, height: height as u32, left: 0, right: width, stands_alone: false }
    }
}

/// Where the parts of one inference stand in its box.
#[derive(Clone, Default)]
pub struct Geometry {
    pub extent: Extent,
    /// How many premises each row holds, and its height. An empty line separates two rows, and
    /// a bracket on their left joins them to the bar.
    pub rows: Vec<(usize, u32)>,
    pub indent: u32,
    pub bar: (u32, u32),
}

impl Geometry {
    /// Sets `premises` over `conclusion`, in rows of at most `room` columns and `per_row` premises. The bar reaches
    /// from the first premise's conclusion to the last one's, as in print.
    pub fn new(
        premises: &[Extent],
        conclusion: Extent,
        label: usize,
        room: usize,
        per_row: usize,
        gap: usize,
    ) -> Self {
        let (mut rows, mut used, mut widest) = (Vec::<(usize, u32)>::new(), 0, 0);
        let mut follows_lone = false;
        for premise in premises {
            let shares_row = !premise.stands_alone && !follows_lone;
            follows_lone = premise.stands_alone;
            match rows.last_mut() {
                Some((count, height))
                    if shares_row
                        && (used + premise.width) as usize + gap <= room
                        && *count < per_row =>
                {
                    (*count, *height, used) = (
                        *count + 1,
                        premise.height.max(*height),
                        used + gap as u32 + premise.width,
                    );
                }
                _ => {
                    rows.push((1, premise.height));
                    used = premise.width;
                }
            }
            widest = widest.max(used);
        }
        let bracket = if rows.len() > 1 { BRACKET } else { 0 };
        let widest = widest + bracket;
        let (left, right) = match (premises.first(), premises.last()) {
            (Some(first), Some(last)) if rows.len() == 1 => {
                (first.left, widest - last.width + last.right)
            }
            _ => (0, widest),
        };
        let length = conclusion.width.max(right - left);
        let overhang = if bracket > 0 { 0 } else { (length - (right - left)) / 2 };
        let (indent, start) = (overhang.saturating_sub(left), left.saturating_sub(overhang));
        let left = start + (length - conclusion.width) / 2;
        let above: u32 = rows.iter().map(|(_, height)| height + 1).sum();
        let extent = Extent {
            width: (indent + widest).max(start + length + label as u32 + u32::from(label > 0)),
            height: above.max(1) + conclusion.height,
            left,
            right: left + conclusion.width,
            stands_alone: false,
        };
        Self { extent, rows, indent: indent + bracket, bar: (start, start + length) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bar {
    /// Text that no rule concludes: a side condition or a premise of a schema.
    None,
    /// A conclusion that is derived elsewhere. Its label stands over it, in place of a line.
    Cited,
    Solid,
    /// Something above it fails.
    Dashed,
    Failed,
    /// Steps are left out between it and what stands above.
    Gap,
}

/// A tree that fits the medium.
pub struct Tree {
    pub premises: Vec<Tree>,
    pub bar: Bar,
    pub label: Text,
    /// Each line, and whether it is marked as failing.
    pub lines: Vec<(Text, bool)>,
    pub geometry: Geometry,
}

impl Tree {
    pub fn text(lines: Vec<(Text, bool)>, metrics: &Metrics) -> Self {
        let width = lines.iter().map(|(line, _)| metrics.width_of(line)).max().unwrap_or(0);
        let geometry =
            Geometry { extent: Extent::of_text(width, lines.len()), ..Geometry::default() };
        Self { premises: Vec::new(), bar: Bar::None, label: Text::default(), lines, geometry }
    }

    /// `conclusion` under the `name` of its derivation, in at most `room` columns.
    pub fn citation(name: Text, conclusion: Text, room: usize, metrics: &Metrics) -> Self {
        let lines = metrics.wrap(conclusion, room).into_iter().map(|line| (line, false));
        let mut tree = Self::text(lines.collect(), metrics);
        let (text, name_width) = (tree.extent(), metrics.width_of(&name));
        let width = name_width.max(text.width as usize);
        tree.geometry.extent = Extent::of_text(width, text.height as usize + 1);
        Self { bar: Bar::Cited, label: name, ..tree }
    }

    pub fn extent(&self) -> Extent {
        self.geometry.extent
    }

    /// Its height on paper, where a bar and the room between two rows take half a line each.
    pub fn half_lines(&self) -> usize {
        let row = |row: &[Tree]| row.iter().map(Tree::half_lines).max().unwrap_or(0) + 1;
        let name = usize::from(self.bar == Bar::Cited);
        self.rows().map(row).sum::<usize>() + 2 * (self.lines.len() + name)
    }

    /// The premises, row by row.
    pub fn rows(&self) -> impl Iterator<Item = &[Tree]> {
        let mut rest = self.premises.as_slice();
        self.geometry
            .rows
            .iter()
            .map(move |&(count, _)| rest.split_off(..count).unwrap_or_default())
    }
}

/// One inference without its premises.
pub struct Inference {
    /// Each group of side conditions, one above the other, after so many premises.
    conditions: Vec<(usize, Tree)>,
    /// The most premises that stand side by side.
    pub per_row: usize,
    pub bar: Bar,
    pub label: Text,
    pub conclusion: Tree,
}

impl Inference {
    /// Room for the labels of the steps below, so that a wide leaf need not stand alone.
    pub const MARGIN: usize = 6;

    pub fn new(
        conditions: Vec<(usize, (Text, bool))>,
        bar: Bar,
        label: Text,
        conclusion: Text,
        metrics: &Metrics,
    ) -> Self {
        let room = metrics.width.saturating_sub(metrics.width_of(&label) + 1 + Self::MARGIN).max(8);
        let mut groups = Vec::<(usize, Vec<(Text, bool)>)>::new();
        for (place, condition) in conditions {
            match groups.last_mut().filter(|(own, _)| *own == place) {
                Some((_, group)) => group.push(condition),
                None => groups.push((place, vec![condition])),
            }
        }
        let block = |texts: Vec<(Text, bool)>| {
            let whole = Tree::text(texts, metrics);
            if whole.extent().width as usize <= room {
                return whole;
            }
            let lines = whole.lines.into_iter().flat_map(|(text, fails)| {
                metrics.wrap(text, room).into_iter().map(move |line| (line, fails))
            });
            let mut wrapped = Tree::text(lines.collect(), metrics);
            wrapped.geometry.extent.stands_alone = true;
            wrapped
        };
        let conditions = groups.into_iter().map(|(place, group)| (place, block(group))).collect();
        Self {
            conditions,
            per_row: usize::MAX,
            bar,
            label,
            conclusion: block(vec![(conclusion, bar == Bar::Failed)]),
        }
    }

    /// Its geometry over `premises`: in one row if that fits, or else in several.
    pub fn over(&self, premises: impl IntoIterator<Item = Extent>, metrics: &Metrics) -> Geometry {
        let conditions = self.conditions.iter().map(|(place, group)| (*place, group.extent()));
        let premises = interleave(premises.into_iter().collect(), conditions.collect());
        if premises.is_empty() && self.bar == Bar::Gap {
            return self.conclusion.geometry.clone();
        }
        let label = metrics.width_of(&self.label);
        let within = |room| {
            Geometry::new(
                &premises,
                self.conclusion.extent(),
                label,
                room,
                self.per_row,
                metrics.gap,
            )
        };
        let row = within(metrics.width);
        if row.extent.width as usize <= metrics.width {
            row
        } else {
            within(metrics.width.saturating_sub(label + 1 + BRACKET as usize))
        }
    }

    pub fn with(self, premises: Vec<Tree>, metrics: &Metrics) -> Tree {
        let geometry = self.over(premises.iter().map(Tree::extent), metrics);
        let premises = interleave(premises, self.conditions);
        let bar = if premises.is_empty() && self.bar == Bar::Gap { Bar::None } else { self.bar };
        Tree { premises, bar, label: self.label, lines: self.conclusion.lines, geometry }
    }
}

/// Puts each of `conditions`, which are in order, after so many of `premises`.
fn interleave<T>(mut premises: Vec<T>, conditions: Vec<(usize, T)>) -> Vec<T> {
    let count = premises.len();
    for (place, condition) in conditions.into_iter().rev() {
        premises.insert(place.min(count), condition);
    }
    premises
}
