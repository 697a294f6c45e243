//! Cuts a syntax tree into figures that fit a page, and places their nodes.
//!
//! Widths are in columns of typewriter text, and heights in levels of the tree.

use crate::source::wording::escape_controls;

/// The text of an A4 page is 108 columns wide.
pub const MAX_WIDTH: f32 = 106.0;
pub const MAX_LEVELS: usize = 26;
const GAP: f32 = 1.6;
const LONGEST_TOKEN: usize = 48;
/// Room for the number of a figure, with its gap.
const REFERENCE_WIDTH: f32 = 7.0;
/// A node with more children is a list, which goes on in another figure when it is too wide.
const LONGEST_PRODUCTION: usize = 8;

#[derive(Clone)]
pub enum Label {
    Symbol(String),
    /// A piece of the program's text.
    Token(String),
    /// The right side of an empty production.
    Empty,
    /// The middle of a chain of only children.
    Omitted,
    /// What is below its parent, in the figure with this number.
    Subtree(usize),
    /// The later children of its parent, in the figure with this number.
    Rest(usize),
}

/// The first node is the root.
#[derive(Default)]
pub struct SyntaxTree {
    nodes: Vec<Node>,
}

struct Node {
    label: Label,
    children: Vec<usize>,
    /// For a reference, the root of the figure that it stands for.
    target: Option<usize>,
    /// The size of its subtree, and how far from the left of that the node and its children begin.
    width: f32,
    levels: usize,
    centre: f32,
    indent: f32,
}

/// A part of a tree that fits a page.
pub struct Figure {
    /// The number by which an earlier figure refers to it.
    pub number: Option<usize>,
    pub is_continuation: bool,
    pub width: f32,
    pub levels: usize,
    pub nodes: Vec<PlacedNode>,
}

pub struct PlacedNode {
    pub label: Label,
    pub x: f32,
    pub level: usize,
    /// The `x` of each child.
    pub children: Vec<f32>,
}

/// The columns that a character takes in the format at hand.
pub type Measure = fn(char) -> usize;

impl SyntaxTree {
    /// Adds the next child of `parent`, or the root, and gives its index.
    pub fn add(&mut self, parent: Option<usize>, label: Label) -> usize {
        let (index, children) = (self.nodes.len(), Vec::new());
        let (width, centre, indent) = (0.0, 0.0, 0.0);
        self.nodes.push(Node { label, children, target: None, width, levels: 1, centre, indent });
        if let Some(parent) = parent {
            self.nodes[parent].children.push(index);
        }
        index
    }

    /// The figures in the order of the text, each after the one that refers to it. `numbered`
    /// counts the figures that have a number.
    pub(super) fn into_figures(mut self, measure: Measure, numbered: &mut usize) -> Vec<Figure> {
        for node in (0..self.nodes.len()).rev() {
            if let Label::Token(text) = &mut self.nodes[node].label {
                *text = clipped(&escape_controls(text), measure);
            }
            self.split_list(node, measure);
            self.fit(node, measure);
        }
        // The numbers follow the order of the figures, so they are known only after this walk.
        let (mut roots, mut waiting) = (Vec::new(), vec![(0, None)]);
        while let Some((root, reference)) = waiting.pop() {
            let mut caption = (None, false);
            if let Some(reference) = reference {
                *numbered += 1;
                let Node { label, .. } = &mut self.nodes[reference];
                caption = (Some(*numbered), matches!(label, Label::Rest(_)));
                *label = if caption.1 { Label::Rest(*numbered) } else { Label::Subtree(*numbered) };
            }
            roots.push((root, caption));
            let references = self.placed(root).into_iter().rev().map(|(node, ..)| node);
            waiting.extend(references.filter_map(|at| Some((self.nodes[at].target?, Some(at)))));
        }
        let figure = |(root, (number, is_continuation)): (usize, _)| {
            let Node { width, levels, .. } = self.nodes[root];
            let nodes = self.placed(root).into_iter().map(|(node, left, level)| PlacedNode {
                label: self.nodes[node].label.clone(),
                x: left + self.nodes[node].centre,
                level,
                children: (self.lefts(node, left))
                    .map(|(child, left)| left + self.nodes[child].centre)
                    .collect(),
            });
            Figure { number, is_continuation, width, levels, nodes: nodes.collect() }
        };
        roots.into_iter().map(figure).collect()
    }

    /// Moves the members of a list that do not fit beside the first ones into further figures.
    fn split_list(&mut self, node: usize, measure: Measure) {
        if self.nodes[node].children.len() <= LONGEST_PRODUCTION {
            return;
        }
        let (mut rows, mut width) = (vec![Vec::new()], 0.0);
        for child in std::mem::take(&mut self.nodes[node].children) {
            let own = self.nodes[child].width;
            if width > 0.0 && width + own > MAX_WIDTH - 2.0 * REFERENCE_WIDTH {
                rows.push(Vec::new());
                width = 0.0;
            }
            width += own;
            rows.last_mut().into_iter().for_each(|row| row.push(child));
        }
        let mut rest = None;
        for mut row in rows.drain(1..).rev() {
            let copy = self.add(None, self.nodes[node].label.clone());
            row.extend(rest);
            self.nodes[copy].children = row;
            self.fit(copy, measure);
            rest = Some(self.reference(Label::Rest(0), copy, measure));
        }
        self.nodes[node].children = rows.into_iter().flatten().chain(rest).collect();
    }

    /// Measures `node`, after cutting off the children that are too deep and then the widest.
    fn fit(&mut self, node: usize, measure: Measure) {
        let mut children = self.nodes[node].children.clone();
        children.sort_by(|&a, &b| self.nodes[b].width.total_cmp(&self.nodes[a].width));
        for &child in &children {
            if self.nodes[child].levels >= MAX_LEVELS {
                self.cut(child, measure);
            }
        }
        self.measure(node, measure);
        for child in children {
            let Node { width, children: below, .. } = &self.nodes[child];
            let gains = *width > REFERENCE_WIDTH
                && below.iter().any(|&inner| self.nodes[inner].target.is_none());
            if self.nodes[node].width > MAX_WIDTH && gains {
                self.cut(child, measure);
                self.measure(node, measure);
            }
        }
    }

    /// Moves the subtree of `node` into a figure of its own, and leaves a reference below `node`.
    fn cut(&mut self, node: usize, measure: Measure) {
        let copy = self.add(None, self.nodes[node].label.clone());
        let reference = self.reference(Label::Subtree(0), copy, measure);
        self.nodes[copy].children =
            std::mem::replace(&mut self.nodes[node].children, vec![reference]);
        self.measure(copy, measure);
        self.measure(node, measure);
    }

    fn reference(&mut self, label: Label, target: usize, measure: Measure) -> usize {
        let reference = self.add(None, label);
        self.nodes[reference].target = Some(target);
        self.measure(reference, measure);
        reference
    }

    /// Centres `node` between its first and its last child, which are measured already.
    fn measure(&mut self, node: usize, measure: Measure) {
        let half = label_width(&self.nodes[node].label, measure) / 2.0;
        let children = || self.nodes[node].children.iter().map(|&child| &self.nodes[child]);
        let below: f32 = children().map(|child| child.width).sum();
        let levels = 1 + children().map(|child| child.levels).max().unwrap_or(0);
        let middle = match (children().next(), children().next_back()) {
            (Some(first), Some(last)) => (first.centre + below - last.width + last.centre) / 2.0,
            _ => 0.0,
        };
        let node = &mut self.nodes[node];
        node.indent = (half - middle).max(0.0);
        node.centre = node.indent + middle;
        node.width = (node.indent + below).max(node.centre + half);
        node.levels = levels;
    }

    /// Each child of `node` with its left edge, if that of `node` is `left`.
    fn lefts(&self, node: usize, left: f32) -> impl Iterator<Item = (usize, f32)> {
        let Node { children, indent, .. } = &self.nodes[node];
        children.iter().scan(left + indent, |next, &child| {
            let left = *next;
            *next += self.nodes[child].width;
            Some((child, left))
        })
    }

    /// Each node of the figure at `root` before its children, with its left edge and its level.
    fn placed(&self, root: usize) -> Vec<(usize, f32, usize)> {
        let (mut placed, mut waiting) = (Vec::new(), vec![(root, 0.0, 0)]);
        while let Some((node, left, level)) = waiting.pop() {
            placed.push((node, left, level));
            let children = Vec::from_iter(self.lefts(node, left));
            waiting
                .extend(children.into_iter().rev().map(|(child, left)| (child, left, level + 1)));
        }
        placed
    }
}

/// With the gap to its neighbour.
fn label_width(label: &Label, measure: Measure) -> f32 {
    match label {
        Label::Symbol(text) | Label::Token(text) => {
            text.chars().map(measure).sum::<usize>() as f32 + GAP
        }
        Label::Empty | Label::Omitted => 1.0 + GAP,
        Label::Subtree(_) => REFERENCE_WIDTH,
        Label::Rest(_) => REFERENCE_WIDTH + 3.0,
    }
}

fn clipped(text: &str, measure: Measure) -> String {
    let mut width = 0;
    let end = text.find(|c| {
        width += measure(c);
        width > LONGEST_TOKEN
    });
    end.map_or_else(|| text.to_owned(), |end| format!("{}…", &text[..end]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tokens of the figure at `at`, with those of the figures that it refers to.
    fn tokens(figures: &[Figure], at: usize) -> Vec<String> {
        let of_node = |node: &PlacedNode| match &node.label {
            Label::Token(text) => vec![text.clone()],
            Label::Subtree(number) | Label::Rest(number) => {
                assert!(*number > at && figures[*number].number == Some(*number));
                tokens(figures, *number)
            }
            _ => Vec::new(),
        };
        figures[at].nodes.iter().flat_map(of_node).collect()
    }

    #[test]
    fn every_figure_fits_and_no_token_is_lost() {
        for (depth, fan) in [(200, 1), (2, 300), (6, 3), (3, 8), (3, 9)] {
            let (mut tree, mut expected) = (SyntaxTree::default(), Vec::new());
            let mut waiting = vec![(None, 0)];
            while let Some((parent, level)) = waiting.pop() {
                let node = tree.add(parent, Label::Symbol("Symbol".into()));
                if level + 1 < depth {
                    waiting.extend((0..fan).map(|_| (Some(node), level + 1)));
                    continue;
                }
                let text = format!("{}{node}", "x".repeat(node * 7 % 40));
                tree.add(Some(node), Label::Token(text.clone()));
                expected.push(text);
            }
            let figures = tree.into_figures(|_| 1, &mut 0);
            assert!(figures.len() > 1);
            assert!(figures.iter().all(|it| it.width <= MAX_WIDTH && it.levels <= MAX_LEVELS));
            assert_eq!(tokens(&figures, 0), expected);
        }
    }
}
