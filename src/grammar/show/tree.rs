//! A decorated tree and the order of its evaluation, as text.

use std::io::{self, Write};

use super::Page;
use crate::grammar::attributes::interpreter::shown;
use crate::grammar::attributes::tree::Tree;
use crate::grammar::model::Symbol;
use crate::source::lexer::enquote;
use crate::source::wording::{clip, count};

/// A token's text, or a nonterminal's name.
pub fn caption(tree: &Tree, node: usize) -> String {
    let (grammar, node) = (tree.sentence.grammar, &tree.nodes[node]);
    let name = clip(&grammar.name(node.symbol), 60);
    match grammar.is_terminal(node.symbol) && !grammar.symbols[node.symbol].is_literal {
        true => format!("{name} {}", clip(&enquote(tree.sentence.text(node.tokens.start)), 60)),
        false => name,
    }
}

/// The attributes of a nonterminal, the inherited ones first: each one's number and `↓name = value`.
pub fn attributes(tree: &Tree, node: usize, page: Page, most: usize) -> Vec<(usize, String)> {
    let (grammar, symbol) = (tree.sentence.grammar, tree.nodes[node].symbol);
    let definition = &grammar.symbols[symbol];
    let text = |a: usize| {
        let arrow = if definition.attributes[a].is_inherited {
            page.glyph("↓", "v ")
        } else {
            page.glyph("↑", "^ ")
        };
        let value = tree.value((node, a)).map_or("?".into(), |value| shown(value, most));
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
fn members(tree: &Tree, mut node: usize) -> Vec<usize> {
    let (grammar, symbol, mut members) =
        (tree.sentence.grammar, tree.nodes[node].symbol, Vec::new());
    let can_be_empty =
        grammar.alternatives(symbol).any(|(_, production)| production.right.is_empty());
    let is_separator = |&x: &Symbol| matches!(&*grammar.symbols[x].name, "," | ";");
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

/// Writes at most `most` lines. With `folds_chains`, a chain of only children shares a line, and a
/// list is one level.
pub fn write(
    tree: &Tree,
    page: Page,
    folds_chains: bool,
    most: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    // Lines must not grow with the depth, so far down the margin starts again, with a count.
    let levels = (page.width * 2 / 9).max(4);
    let (mut waiting, mut open, mut written) = (vec![(tree.root, 0, true)], Vec::new(), 0);
    while let Some((first, depth, is_last)) = waiting.pop() {
        if written == most {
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
                .map(|&is_open| if is_open { page.glyph("│  ", "|  ") } else { "   " }),
        );
        line.extend((depth > 0).then(|| {
            if is_last { page.glyph("└─ ", "`- ") } else { page.glyph("├─ ", "|- ") }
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
            captions.splice(1..captions.len() - 2, [page.glyph("…", "...").to_owned()]);
        }
        line += &captions.join(page.glyph(" › ", " > "));
        line.extend(
            attributes(tree, node, page, page.width * 2 / 5)
                .into_iter()
                .map(|(_, text)| format!("  {text}")),
        );
        let children =
            if folds_chains { members(tree, node) } else { tree.children(node).collect() };
        let is_empty = children.is_empty() && tree.production(node).is_some();
        writeln!(out, "{line}{}", if is_empty { page.glyph("  (ε)", "  (empty)") } else { "" })?;
        waiting.extend(
            children.iter().rev().enumerate().map(|(later, &child)| (child, depth + 1, later == 0)),
        );
    }
    Ok(())
}

/// Each attribute in the order of evaluation, with the phrase that it belongs to.
pub fn steps(tree: &Tree, page: Page, most: usize, out: &mut dyn Write) -> io::Result<()> {
    let (source, digits) = (tree.sentence.source, tree.steps.len().to_string().len());
    for (number, &(node, a)) in (1..).zip(&tree.steps).take(most) {
        let (span, value) =
            (tree.span(node), tree.value((node, a)).map(|value| shown(value, page.width / 2)));
        let (at, step) = (
            source.position(span.start()),
            format!("{} = {}", tree.label((node, a)), value.unwrap_or_default()),
        );
        let phrase = page.spelled(&clip(source.slice(span), page.width / 4));
        writeln!(
            out,
            "{}",
            format!("{number:digits$}  {step:36}  at {}:{}  {phrase}", at.line, at.column)
                .trim_end()
        )?;
    }
    match tree.steps.len().saturating_sub(most) {
        0 => Ok(()),
        rest => writeln!(out, "... and {}; see them with --all", count(rest, "more step")),
    }
}
