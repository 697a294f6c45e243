//! A decorated tree and the order of its evaluation, as text.

use std::io::{self, Write};

use super::layout::TextLayout;
use crate::grammar::attributes::interpreter::abbreviate;
use crate::grammar::attributes::tree::DecoratedTree;
use crate::grammar::model::SymbolId;
use crate::source::lexer::to_string_literal;
use crate::source::wording::{clip, count};

/// A token's text, or a nonterminal's name.
pub fn caption(tree: &DecoratedTree, node: usize) -> String {
    let grammar = tree.sentence.grammar;
    let node = &tree.nodes[node];
    let name = clip(&grammar.name(node.symbol), 60);
    let is_token = grammar.is_terminal(node.symbol) && !grammar.symbols[node.symbol].is_literal;
    match is_token && grammar.origin.format.spells_tokens() {
        true => format!(
            "{name} {}",
            clip(&to_string_literal(tree.sentence.text(node.tokens.start)), 60)
        ),
        false => name,
    }
}

/// The attributes of a nonterminal, the inherited ones first: each one's number and `↓name = value`.
pub fn attribute_texts(
    tree: &DecoratedTree,
    node: usize,
    layout: TextLayout,
    max: usize,
) -> Vec<(usize, String)> {
    let grammar = tree.sentence.grammar;
    let symbol = tree.nodes[node].symbol;
    let definition = &grammar.symbols[symbol];
    let text = |a: usize| {
        let arrow = if definition.attributes[a].is_inherited {
            layout.glyph("↓", "v ")
        } else {
            layout.glyph("↑", "^ ")
        };
        let value = tree.value((node, a)).map_or("?".into(), |value| abbreviate(value, max));
        (a, format!("{arrow}{} = {value}", definition.attributes[a].name))
    };
    definition
        .inherited()
        .chain(definition.synthesized())
        .filter(|_| !grammar.is_terminal(symbol))
        .map(text)
        .collect()
}

/// The children of `node`. Those of a left-recursive list are all its members.
pub fn flattened_children(tree: &DecoratedTree, mut node: usize) -> Vec<usize> {
    let grammar = tree.sentence.grammar;
    let symbol = tree.nodes[node].symbol;
    let mut members = Vec::new();
    let can_be_empty =
        grammar.alternatives(symbol).any(|(_, production)| production.right.is_empty());
    let is_separator = |&x: &SymbolId| matches!(&*grammar.symbols[x].name, "," | ";");
    while let Some([first, rest @ ..]) =
        tree.production(node).map(|production| production.right.as_slice())
        && *first == symbol
        && (can_be_empty || rest.iter().any(is_separator))
    {
        members.extend(tree.children(node).skip(1).rev());
        node = tree.children(node).start;
    }
    members.extend(tree.children(node).rev());
    members.reverse();
    members
}

/// Writes at most `max` lines. With `folds_chains`, a chain of only children shares a line, and a
/// list is one level.
pub fn write(
    tree: &DecoratedTree,
    layout: TextLayout,
    folds_chains: bool,
    max: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    // To keep lines short, the indentation restarts after this many levels and shows a count.
    let levels = (layout.width * 2 / 9).max(4);
    let mut worklist = vec![(tree.root, 0, true)];
    let mut open = Vec::new();
    let mut written = 0;
    while let Some((first, depth, is_last)) = worklist.pop() {
        if written == max {
            return writeln!(out, "... and more; see it with --all");
        }
        written += 1;
        open.truncate(depth);
        open.push(!is_last);
        let hidden = depth.saturating_sub(1) / levels * levels;
        let mut line = if hidden > 0 { format!("[{hidden}] ") } else { String::new() };
        line.extend(
            open.iter()
                .take(depth)
                .skip(1 + hidden)
                .map(|&is_open| if is_open { layout.glyph("│  ", "|  ") } else { "   " }),
        );
        line.extend((depth > 0).then(|| {
            if is_last { layout.glyph("└─ ", "`- ") } else { layout.glyph("├─ ", "|- ") }
        }));
        let only = |&node: &usize| {
            Some(tree.children(node))
                .filter(|children| folds_chains && children.len() == 1)
                .map(|children| children.start)
        };
        let chain: Vec<_> = std::iter::successors(Some(first), only).collect();
        let (node, mut captions) =
            (chain[chain.len() - 1], Vec::from_iter(chain.iter().map(|&node| caption(tree, node))));
        if captions.len() > 4 {
            captions.splice(1..captions.len() - 2, [layout.glyph("…", "...").to_owned()]);
        }
        line += &captions.join(layout.glyph(" › ", " > "));
        line.extend(
            attribute_texts(tree, node, layout, layout.width * 2 / 5)
                .into_iter()
                .map(|(_, text)| format!("  {text}")),
        );
        let children = if folds_chains {
            flattened_children(tree, node)
        } else {
            tree.children(node).collect()
        };
        let is_empty = children.is_empty() && tree.production(node).is_some();
        writeln!(out, "{line}{}", if is_empty { layout.glyph("  (ε)", "  (empty)") } else { "" })?;
        worklist.extend(
            children.iter().rev().enumerate().map(|(later, &child)| (child, depth + 1, later == 0)),
        );
    }
    Ok(())
}

/// Each attribute in the order of evaluation, with the phrase that it belongs to.
pub fn write_steps(
    tree: &DecoratedTree,
    layout: TextLayout,
    max: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let source = tree.sentence.source;
    let digits = tree.steps.len().to_string().len();
    for (number, &(node, a)) in (1..).zip(&tree.steps).take(max) {
        let span = tree.span(node);
        let value = tree.value((node, a)).map(|value| abbreviate(value, layout.width / 2));
        let at = source.position(span.start());
        let step = format!("{} = {}", tree.label((node, a)), value.unwrap_or_default());
        let phrase = layout.transliterate(&clip(source.slice(span), layout.width / 4));
        writeln!(
            out,
            "{}",
            format!("{number:digits$}  {step:36}  at {}:{}  {phrase}", at.line, at.column)
                .trim_end()
        )?;
    }
    match tree.steps.len().saturating_sub(max) {
        0 => Ok(()),
        rest => writeln!(out, "... and {}; see them with --all", count(rest, "more step")),
    }
}
