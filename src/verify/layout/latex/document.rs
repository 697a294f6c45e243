//! The text around the trees: sentences, lists, displayed formulas and listings.

use super::formula::{self, PlainText, is_among};
use super::tokens::Host;
use super::tokens::{Cursor, Kind, Token};
use super::trees::{TreeReader, begins_tree, has_trees};
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Diagnostic, Source, Span};
use crate::verify::layout::entry::{Item, plain_lines};
use crate::verify::layout::labels::caption;
use crate::verify::layout::legend::begins_legend;
use crate::verify::layout::listing::belongs_to_a_derivation;
use crate::verify::layout::prose::ProseLine;
use crate::verify::layout::words;

const DISPLAYS: &str =
    "equation align alignat flalign gather multline displaymath eqnarray mathpar prooftree tabular";
const HEADINGS: &str = "section subsection subsubsection paragraph chapter";

struct DocumentReader<'a> {
    source: &'a Source,
    host: Host,
    items: Vec<Item<'a>>,
    trees: TreeReader<'a>,
    line: PlainText<'a>,
    formulas: Vec<std::ops::Range<usize>>,
    /// Where the formula began that the line is in.
    formula_start: Option<usize>,
    /// How many displays are open. Within one, only `\\` ends a line.
    displays: usize,
    /// Whether the line goes on after a tree in the same formula.
    follows_tree: bool,
    /// For each open list, the number of its last item if it numbers them.
    lists: Vec<Option<usize>>,
    /// Whether a tree of entail's own has been read. Before that, its lines list the program.
    has_own_tree: bool,
}

pub(super) fn items<'a>(
    source: &'a Source,
    tokens: &[Token],
    host: Host,
) -> Result<Vec<Item<'a>>, Diagnostic> {
    let (items, mut trees, line, formulas, lists) = <(_, TreeReader, _, _, _)>::default();
    let text = source.text();
    trees.is_mathpartir = text.contains("mathpar") && !text.contains("{proof}");
    let mut reader = DocumentReader {
        source,
        host,
        items,
        trees,
        line,
        formulas,
        formula_start: None,
        displays: 0,
        follows_tree: false,
        lists,
        has_own_tree: false,
    };
    reader.read(Cursor(tokens))?;
    reader.end_line();
    reader.end_trees();
    Ok(reader.items)
}

impl<'a> DocumentReader<'a> {
    fn read(&mut self, mut tokens: Cursor) -> Result<(), Diagnostic> {
        while let Some(&token) = tokens.0.first() {
            if begins_tree(tokens) {
                self.end_line_with_text();
                self.trees.read(&mut tokens)?;
                self.follows_tree = !self.is_in_text();
                continue;
            }
            let mut rest = tokens;
            let inside = rest.next().map_or(Cursor(&[]), |(_, inside)| inside);
            if ensure_sufficient_stack(|| self.structure(token, inside, &mut rest))? {
                tokens = rest;
                continue;
            }
            let before = self.line.0.len();
            self.line.add_next(&mut tokens);
            if matches!(token.kind, Kind::Code(_)) && self.formula_start.is_none() {
                self.formulas.push(before..self.line.0.len());
            }
        }
        Ok(())
    }

    fn is_in_text(&self) -> bool {
        self.displays == 0 && self.formula_start.is_none()
    }

    /// Takes `token` with its arguments, unless it only sets text. `inside` is its group.
    fn structure(
        &mut self,
        token: Token,
        inside: Cursor,
        rest: &mut Cursor,
    ) -> Result<bool, Diagnostic> {
        match token.kind {
            Kind::Listing => self.add_listing(token.span),
            Kind::Char('\n') if self.is_in_text() => self.end_line(),
            Kind::Char('$') if self.formula_start.is_none() && rest.peek() == Some(token.kind) => {
                rest.next();
                self.display(self.displays == 0);
            }
            Kind::Char('$') | Kind::Command("(" | ")") => match self.formula_start.take() {
                Some(_) if self.follows_tree && self.displays == 0 => self.end_line_with_text(),
                Some(start) => self.formulas.push(start..self.line.0.len()),
                None => self.formula_start = Some(self.line.0.len()),
            },
            Kind::Char(c @ ('_' | '^')) if self.is_in_text() => {
                self.push(&c.to_string(), token.span)
            }
            Kind::Open(_) if has_trees(inside) || inside.has(is_structure) => self.read(inside)?,
            // A fragment may give an environment in plain text, with its braces as they are.
            Kind::Open(_)
                if self.is_in_text() && self.line.0.as_str().trim_end().ends_with('=') =>
            {
                self.push("{", token.span);
                self.read(inside)?;
                self.push("}", inside.0.last().map_or(token.span, |last| last.span.end_point()));
            }
            Kind::Command(name) => return self.command(name, token.span, rest),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn command(&mut self, name: &str, span: Span, rest: &mut Cursor) -> Result<bool, Diagnostic> {
        match name {
            "[" | "]" => self.display(name == "["),
            "\\" | "par" | "and" | "newline" => {
                rest.optional();
                self.end_line_with_text();
            }
            "DisplayProof" | "DP" => {}
            "begin" | "end" => self.environment(name, rest),
            "item" => self.begin_item(rest, span),
            "entailtree" => {
                self.has_own_tree = true;
                self.add_own_line(rest.argument());
            }
            "entailheading" => self.add_own_line(rest.argument()),
            "entailline" if self.has_own_tree => self.add_own_line(rest.argument()),
            _ if name == "entailline" || is_among(name, HEADINGS) => {
                rest.eat(Kind::Char('*'));
                rest.argument();
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn environment(&mut self, command: &str, rest: &mut Cursor) {
        let (name, begins) = ({ *rest }.argument().word(), command == "begin");
        formula::skip_environment_head(command, rest);
        match name.trim_end_matches('*') {
            "document" if begins => {
                self.line = PlainText::default();
                self.formulas.clear();
                self.items.retain(|item| matches!(item, Item::Line { is_in_prose: false, .. }));
            }
            "document" => rest.0 = &[],
            "enumerate" | "itemize" if begins => {
                self.lists.push((name == "enumerate").then_some(0))
            }
            "enumerate" | "itemize" => _ = self.lists.pop(),
            name if is_among(name, DISPLAYS) => self.display(begins),
            _ => {}
        }
    }

    fn display(&mut self, begins: bool) {
        let follows_tree = self.follows_tree;
        self.end_line_with_text();
        self.displays = if begins { self.displays + 1 } else { self.displays.saturating_sub(1) };
        self.follows_tree = follows_tree && !begins && self.displays > 0;
        if self.displays == 0 {
            self.end_trees();
        }
    }

    fn begin_item(&mut self, rest: &mut Cursor, span: Span) {
        self.end_line_with_text();
        self.push(&"  ".repeat(self.lists.len().min(200)), span);
        match (rest.optional(), self.lists.last_mut()) {
            (Some(label), _) => self.line.add_all(label),
            (None, Some(Some(number))) => {
                *number += 1;
                let label = format!("{number}. ");
                self.push(&label, span);
            }
            _ => {}
        }
    }

    fn push(&mut self, text: &str, span: Span) {
        self.line.0.push(text, span, false);
    }

    fn add_listing(&mut self, span: Span) {
        if belongs_to_a_derivation(self.source.slice(span))
            || self.source.slice(span).starts_with("language")
        {
            self.end_line_with_text();
            self.end_trees();
            self.items.extend(plain_lines(self.source, span));
        }
    }

    /// A caption or a line of a legend in entail's own output, which is laid out as on a terminal.
    fn add_own_line(&mut self, tokens: Cursor) {
        self.end_line_with_text();
        self.end_trees();
        let mut line = PlainText::default();
        line.add_all(tokens);
        self.items.push(Item::Line { text: line.0, is_in_prose: false });
    }

    fn end_trees(&mut self) {
        self.items.extend(self.trees.take().map(Item::Trees));
    }

    fn end_line_with_text(&mut self) {
        if self.line.0.as_str().contains(char::is_alphanumeric) {
            return self.end_line();
        }
        (self.line, self.formulas, self.follows_tree) = Default::default();
        self.formula_start = self.formula_start.map(|_| 0);
    }

    fn end_line(&mut self) {
        let text = std::mem::take(&mut self.line).0;
        let mut formulas = std::mem::take(&mut self.formulas);
        formulas.extend(self.formula_start.map(|start| start..text.len()));
        self.formula_start = self.formula_start.map(|_| 0);
        let line = text.as_str().trim_start_matches([' ', ',', '.']).trim_end();
        let is_apart = caption(line).is_some()
            || begins_legend(line)
            || words::defines_environment(line)
            || words::has_judgment_sign(line);
        // What stands beside a tree is its rule's name or a side condition.
        if std::mem::take(&mut self.follows_tree) && !is_apart {
            return self.trees.add_to_label(&text.part(line));
        } else if line.contains(char::is_alphanumeric) {
            self.end_trees();
        }
        // In LaTeX, an empty line in the file may stand between the commands of one tree.
        if !text.is_blank() || self.host == Host::Markdown {
            self.items.extend(ProseLine { text, formulas }.into_items());
        }
    }
}

/// Whether a group with this token may hold more than one line.
fn is_structure(kind: Kind) -> bool {
    matches!(kind, Kind::Command("entailline" | "item" | "[" | "begin") | Kind::Listing)
}
