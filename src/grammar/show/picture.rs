//! A decorated tree with its dependency arrows, for Graphviz or a browser.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::layout::TextLayout;
use super::tree::{attributes, caption};
use crate::grammar::attributes::tree::DecoratedTree;

const HTML_TEMPLATE: &str = include_str!("picture.html");
const CELLS: TextLayout = TextLayout { width: 100, ascii: false };
const LONGEST_VALUE: usize = 32;

/// In pixels.
const CHAR_WIDTH: usize = 8;
const ROW_HEIGHT: usize = 22;
const GAP: usize = 44;

/// Text for HTML, and for Graphviz's HTML-like labels, where a backslash is special too.
fn escaped(text: &str) -> String {
    let each = |c: char| match c {
        '<' | '>' | '&' | '"' | '\'' | '[' | ']' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => "�".into(),
        _ => c.to_string(),
    };
    text.chars().map(each).collect()
}

/// The rows of a node's box: its caption, then each attribute with its index.
fn rows(tree: &DecoratedTree, node: usize) -> Vec<(Option<usize>, String)> {
    let attributes =
        attributes(tree, node, CELLS, LONGEST_VALUE).into_iter().map(|(a, text)| (Some(a), text));
    [(None, caption(tree, node))].into_iter().chain(attributes).collect()
}

/// The dependency edges, each end as a node and a row of its box. A token's text is in row 0.
fn dependency_edges<'t>(tree: &'t DecoratedTree) -> impl Iterator<Item = [(usize, usize); 2]> + 't {
    let grammar = tree.sentence.grammar;
    let row = move |(node, a): (usize, usize)| {
        let symbol = &grammar.symbols[tree.nodes[node].symbol];
        let place = symbol.inherited().chain(symbol.synthesized()).position(|other| other == a);
        (
            node,
            place
                .filter(|_| !grammar.is_terminal(tree.nodes[node].symbol))
                .map_or(0, |place| place + 1),
        )
    };
    let all = tree.preorder().flat_map(move |node| {
        (0..grammar.symbols[tree.nodes[node].symbol].attributes.len()).map(move |a| (node, a))
    });
    all.flat_map(move |(node, a)| {
        tree.inputs(node, a).map(move |input| [row(input), row((node, a))])
    })
}

fn is_inherited(tree: &DecoratedTree, (node, row): (usize, usize)) -> bool {
    (1..=tree.sentence.grammar.symbols[tree.nodes[node].symbol].inherited().count()).contains(&row)
}

/// Whether each end of an arrow is on the left of its box. Inherited attributes are joined there,
/// and synthesized ones on the right, but an arrow within one box stays on one side.
fn edge_sides(
    tree: &DecoratedTree,
    [from, to]: [(usize, usize); 2],
) -> [((usize, usize), bool); 2] {
    [
        (from, is_inherited(tree, if from.0 == to.0 { to } else { from })),
        (to, is_inherited(tree, to)),
    ]
}

pub fn dot(tree: &DecoratedTree, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "digraph tree {{\n  graph [ordering=out, nodesep=0.6];\n  node [shape=plain, fontname=\"DejaVu Sans Mono\", fontsize=11];"
    )?;
    for node in tree.preorder() {
        write!(
            out,
            "  n{node} [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"3\" color=\"#98a0ad\">"
        )?;
        for (row, (_, text)) in rows(tree, node).iter().enumerate() {
            let colour = if row == 0 { "#eef0f4" } else { "#ffffff" };
            write!(
                out,
                "<tr><td port=\"r{row}\" bgcolor=\"{colour}\">{}</td></tr>",
                escaped(text).replace('\\', "\\\\")
            )?;
        }
        writeln!(out, "</table>>];")?;
        tree.children(node).try_for_each(|child| {
            writeln!(out, "  n{node} -> n{child} [dir=none, color=\"#98a0ad\"];")
        })?;
    }
    for [from, to] in dependency_edges(tree) {
        let colour = if is_inherited(tree, to) { "#b4530a" } else { "#0a6687" };
        let [from, to] = edge_sides(tree, [from, to]).map(|((node, row), is_left)| {
            format!("n{node}:r{row}:{}", if is_left { 'w' } else { 'e' })
        });
        writeln!(out, "  {from} -> {to} [constraint=false, color=\"{colour}\", arrowsize=0.7];")?;
    }
    writeln!(out, "}}")
}

/// The position and size of a node's box, in pixels.
#[derive(Clone, Copy, Default)]
struct NodeBox {
    x: usize,
    y: usize,
    width: usize,
    height: usize,
    /// The width of its subtree, and of its children's together.
    span: usize,
    below: usize,
}

/// Each node is centred over its subtree.
fn boxes(tree: &DecoratedTree) -> Vec<NodeBox> {
    let (order, mut boxes): (Vec<_>, _) =
        (tree.preorder().collect(), vec![NodeBox::default(); tree.nodes.len()]);
    for &node in order.iter().rev() {
        let rows = rows(tree, node);
        let below = tree.children(node).map(|child| boxes[child].span).sum();
        let width = (rows.iter().map(|(_, text)| text.width()).max().unwrap_or(0) + 2) * CHAR_WIDTH;
        boxes[node] = NodeBox {
            width,
            height: rows.len() * ROW_HEIGHT,
            span: (width + GAP).max(below),
            below,
            x: GAP,
            y: ROW_HEIGHT,
        };
    }
    for node in order {
        let NodeBox { x, y, width, height, span, below } = boxes[node];
        let mut left = x + (span - below) / 2;
        for child in tree.children(node) {
            (boxes[child].x, boxes[child].y) = (left, y + height + GAP);
            left += boxes[child].span;
        }
        boxes[node].x += (span - width) / 2;
    }
    boxes
}

/// `result` is what the evaluation printed.
pub fn html(tree: &DecoratedTree, result: &str, out: &mut dyn Write) -> io::Result<()> {
    let boxes = boxes(tree);
    let (before, after) = HTML_TEMPLATE.split_once("<!-- tree -->").unwrap_or_default();
    let width = boxes[tree.root].span + 2 * GAP;
    let height =
        boxes.iter().map(|node_box| node_box.y + node_box.height).max().unwrap_or(0) + ROW_HEIGHT;
    let lines = |text: &str| Vec::from_iter(text.trim_end().lines().map(escaped)).join("\n");
    let title = escaped(tree.sentence.grammar.source.file_name());
    let input = lines(tree.sentence.source.text());
    writeln!(out, "{before}<h1>{title}</h1>\n<pre>{input}</pre>\n<pre>{}</pre>", lines(result))?;
    writeln!(
        out,
        "<svg width=\"{width}\" height=\"{height}\" role=\"img\" aria-label=\"The decorated tree\">"
    )?;
    for node in tree.preorder() {
        let NodeBox { x, y, width, height, .. } = boxes[node];
        for child in tree.children(node).map(|child| boxes[child]) {
            writeln!(
                out,
                "<path class=\"edge\" d=\"M{} {}L{} {}\"/>",
                x + width / 2,
                y + height,
                child.x + child.width / 2,
                child.y
            )?;
        }
        for (row, (a, text)) in rows(tree, node).iter().enumerate() {
            let top = y + row * ROW_HEIGHT;
            let class = if a.is_some() { "attribute" } else { "symbol" };
            write!(
                out,
                "<g id=\"c{node}_{row}\" class=\"{class}\"><rect x=\"{x}\" y=\"{top}\" width=\"{width}\" height=\"{ROW_HEIGHT}\"/>"
            )?;
            writeln!(
                out,
                "<text x=\"{}\" y=\"{}\">{}</text></g>",
                x + width / 2,
                top + ROW_HEIGHT - 7,
                escaped(text)
            )?;
        }
    }
    let port = |((node, row), is_left): ((usize, usize), bool)| {
        let NodeBox { x, y, width, .. } = boxes[node];
        let x = if is_left { x } else { x + width };
        let y = y + row * ROW_HEIGHT + ROW_HEIGHT / 2;
        (
            format!("{x} {y}"),
            format!("{} {y}", if is_left { x - GAP } else { x + GAP }),
            format!("c{node}_{row}"),
        )
    };
    for [from, to] in dependency_edges(tree) {
        let class = if is_inherited(tree, to) { "inherited" } else { "synthesized" };
        let [(start, leaving, from), (end, arriving, to)] = edge_sides(tree, [from, to]).map(port);
        writeln!(
            out,
            "<path class=\"{class}\" data-from=\"{from}\" data-to=\"{to}\" d=\"M{start}C{leaving} {arriving} {end}\"/>"
        )?;
    }
    write!(out, "</svg>{after}")
}
