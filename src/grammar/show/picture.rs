//! A decorated tree with its dependency arrows, for Graphviz or a browser.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::layout::TextLayout;
use super::tree::{attribute_texts, caption};
use crate::grammar::attributes::tree::DecoratedTree;

const HTML_TEMPLATE: &str = include_str!("picture.html");
const CELLS: TextLayout = TextLayout { width: 100, ascii: false };
const LONGEST_VALUE: usize = 32;

/// In pixels.
const CHAR_WIDTH: usize = 8;
const ROW_HEIGHT: usize = 22;
const GAP: usize = 44;

/// Text for HTML, and for Graphviz's HTML-like labels, where a backslash is special too.
fn escape_html(text: &str) -> String {
    let each = |c: char| match c {
        '<' | '>' | '&' | '"' | '\'' | '[' | ']' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => "�".into(),
        _ => c.to_string(),
    };
    text.chars().map(each).collect()
}

/// The rows of a node's box: its caption, then each attribute with its index.
fn box_rows(tree: &DecoratedTree, node: usize) -> Vec<(Option<usize>, String)> {
    let attributes = attribute_texts(tree, node, CELLS, LONGEST_VALUE)
        .into_iter()
        .map(|(a, text)| (Some(a), text));
    [(None, caption(tree, node))].into_iter().chain(attributes).collect()
}

/// A row of a node's box. Row 0 is the caption, which also stands for a token's text.
#[derive(Clone, Copy)]
struct BoxRow {
    node: usize,
    row: usize,
}

/// The row that shows attribute `a` of `node`.
fn row_of(tree: &DecoratedTree, (node, a): (usize, usize)) -> BoxRow {
    let grammar = tree.sentence.grammar;
    let symbol = tree.nodes[node].symbol;
    if grammar.is_terminal(symbol) {
        return BoxRow { node, row: 0 };
    }
    let info = &grammar.symbols[symbol];
    let position = info.inherited().chain(info.synthesized()).position(|other| other == a);
    BoxRow { node, row: position.map_or(0, |position| position + 1) }
}

/// The arrows, from what a rule reads to what it defines.
fn dependency_edges<'t>(tree: &'t DecoratedTree) -> impl Iterator<Item = [BoxRow; 2]> + 't {
    let symbols = &tree.sentence.grammar.symbols;
    let attributes = tree.preorder().flat_map(move |node| {
        (0..symbols[tree.nodes[node].symbol].attributes.len()).map(move |a| (node, a))
    });
    attributes.flat_map(move |(node, a)| {
        tree.rule_inputs(node, a).map(move |input| [row_of(tree, input), row_of(tree, (node, a))])
    })
}

fn is_inherited(tree: &DecoratedTree, BoxRow { node, row }: BoxRow) -> bool {
    let symbol = &tree.sentence.grammar.symbols[tree.nodes[node].symbol];
    (1..=symbol.inherited().count()).contains(&row)
}

/// Whether each end of an arrow is on the left of its box. Inherited attributes are joined there,
/// and synthesized ones on the right, but an arrow within one box stays on one side.
fn edge_sides(tree: &DecoratedTree, [from, to]: [BoxRow; 2]) -> [(BoxRow, bool); 2] {
    let ends_left = is_inherited(tree, to);
    let starts_left = if from.node == to.node { ends_left } else { is_inherited(tree, from) };
    [(from, starts_left), (to, ends_left)]
}

pub fn write_dot(tree: &DecoratedTree, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "digraph tree {{\n  graph [ordering=out, nodesep=0.6];\n  node [shape=plain, fontname=\"DejaVu Sans Mono\", fontsize=11];"
    )?;
    for node in tree.preorder() {
        write!(
            out,
            "  n{node} [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"3\" color=\"#98a0ad\">"
        )?;
        for (row, (_, text)) in box_rows(tree, node).iter().enumerate() {
            let colour = if row == 0 { "#eef0f4" } else { "#ffffff" };
            write!(
                out,
                "<tr><td port=\"r{row}\" bgcolor=\"{colour}\">{}</td></tr>",
                escape_html(text).replace('\\', "\\\\")
            )?;
        }
        writeln!(out, "</table>>];")?;
        tree.children(node).try_for_each(|child| {
            writeln!(out, "  n{node} -> n{child} [dir=none, color=\"#98a0ad\"];")
        })?;
    }
    for [from, to] in dependency_edges(tree) {
        let colour = if is_inherited(tree, to) { "#b4530a" } else { "#0a6687" };
        let [from, to] = edge_sides(tree, [from, to]).map(|(BoxRow { node, row }, is_left)| {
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
fn lay_out_boxes(tree: &DecoratedTree) -> Vec<NodeBox> {
    let (order, mut boxes): (Vec<_>, _) =
        (tree.preorder().collect(), vec![NodeBox::default(); tree.nodes.len()]);
    for &node in order.iter().rev() {
        let rows = box_rows(tree, node);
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
pub fn write_html(tree: &DecoratedTree, result: &str, out: &mut dyn Write) -> io::Result<()> {
    let boxes = lay_out_boxes(tree);
    let (before, after) = HTML_TEMPLATE.split_once("<!-- tree -->").unwrap_or_default();
    let width = boxes[tree.root].span + 2 * GAP;
    let height =
        boxes.iter().map(|node_box| node_box.y + node_box.height).max().unwrap_or(0) + ROW_HEIGHT;
    let lines = |text: &str| Vec::from_iter(text.trim_end().lines().map(escape_html)).join("\n");
    let title = escape_html(tree.sentence.grammar.source.file_name());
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
        for (row, (a, text)) in box_rows(tree, node).iter().enumerate() {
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
                escape_html(text)
            )?;
        }
    }
    let port = |(BoxRow { node, row }, is_left): (BoxRow, bool)| {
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
