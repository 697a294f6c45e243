//! The commands that draw inferences.
//!
//! ebproof and bussproofs take the premises of an inference from a stack. proof.sty, mathpartir and
//! `\frac` have them as an argument.

use super::formula::{self, is_among};
use super::tokens::{Cursor, Kind};
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::count;
use crate::source::{Diagnostic, Span};
use crate::verify::layout::entry::Forest;
use crate::verify::layout::errors::error;
use crate::verify::layout::excerpt::Excerpt;
use crate::verify::layout::stack::{is_dots, is_name};
use crate::verify::layout::words;

/// The commands of bussproofs that take so many premises, without their last letter `C`.
const INFERENCES: [&str; 5] =
    ["UnaryInf UI", "BinaryInf BI", "TrinaryInf TI", "QuaternaryInf", "QuinaryInf"];
const HYPOTHESES: &str = "AxiomC AXC Axiom AX hypo Hypo";
const LABELS: &str = "RightLabel LeftLabel RL LL";
const LINES: &str = "noLine singleLine doubleLine solidLine dashedLine dottedLine";
const FRACTIONS: &str = "frac dfrac cfrac";
const NESTING: &str = "infer inferrule inference deduce";
const SEPARATORS: &str = "\\ and quad qquad hspace";

#[derive(Default)]
pub struct TreeReader<'a> {
    forest: Forest<'a>,
    /// Each member holds the premises that take one place over a bar.
    stack: Vec<Vec<usize>>,
    /// What bussproofs puts beside the next bar, and whether it draws that.
    label: Excerpt<'a>,
    has_no_bar: bool,
    /// Whether `\infer` is that of mathpartir, whose conclusion comes last.
    pub is_mathpartir: bool,
}

impl<'a> TreeReader<'a> {
    /// The trees that have been read since the last call.
    pub fn take(&mut self) -> Option<Forest<'a>> {
        self.forest.roots = std::mem::take(&mut self.stack).concat();
        Some(std::mem::take(&mut self.forest)).filter(|forest| !forest.roots.is_empty())
    }

    /// Takes the next command, which begins a tree, with its arguments.
    pub fn read(&mut self, tokens: &mut Cursor) -> Result<(), Diagnostic> {
        match tokens.next().map(|(token, _)| (token.kind, token.span)) {
            Some((Kind::Command(name), span)) => {
                ensure_sufficient_stack(|| self.command(name, span, tokens))
            }
            _ => Ok(()),
        }
    }

    /// Adds `text` to the label of the last tree.
    pub fn add_to_label(&mut self, text: &Excerpt) {
        let last = self.stack.last().and_then(|entries| entries.last());
        if let Some(label) = last.and_then(|&last| self.forest.entries[last].label.as_mut()) {
            label.join("  ", text);
        }
    }

    fn command(&mut self, name: &str, span: Span, tokens: &mut Cursor) -> Result<(), Diagnostic> {
        let short = name.strip_suffix('C').unwrap_or(name);
        if let Some(position) = INFERENCES.iter().position(|names| is_among(short, names)) {
            let (label, conclusion) = (std::mem::take(&mut self.label), sequent(tokens));
            self.infer(position + 1, label, conclusion, span)?;
        } else if is_among(name, HYPOTHESES) {
            tokens.optional();
            let premises = self.hypothesis(sequent(tokens))?;
            self.stack.push(premises);
        } else if is_among(name, LABELS) {
            self.label.join("  ", &formula::text(tokens.argument()));
        } else if is_among(name, LINES) {
            self.has_no_bar = name == "noLine";
        } else if name == "ellipsis" {
            let label = formula::text(tokens.argument());
            self.infer(1, label, tokens.argument(), span)?;
        } else if is_among(name, "infer Infer")
            && let Some((mut label, premises)) = premise_count(tokens)
        {
            tokens.optional().into_iter().for_each(|own| label.join("  ", &formula::text(own)));
            self.infer(premises, label, tokens.argument(), span)?;
        } else if !is_among(name, FRACTIONS) {
            self.nested(name, tokens)?;
        } else {
            let (premises, conclusion) = (self.premises(tokens.argument())?, tokens.argument());
            self.push_inference(&premises, label_after(tokens), conclusion);
        }
        Ok(())
    }

    /// An inference over the last `premises` members of the stack.
    fn infer(
        &mut self,
        premises: usize,
        label: Excerpt<'a>,
        conclusion: Cursor,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let Some(first) = self.stack.len().checked_sub(premises) else {
            let (needed, found) = (count(premises, "premise"), self.stack.len());
            return Err(error(
                span,
                format!("this inference takes {needed}, but finds only {found}"),
            ));
        };
        let mut above = self.stack.split_off(first).concat();
        let is_heading = |&entry: &usize| {
            let text = self.forest.entries[entry].text.as_str();
            is_name(text) || is_dots(text)
        };
        // Without a bar, bussproofs only sets one line over another.
        if std::mem::take(&mut self.has_no_bar) && !above.iter().any(is_heading) {
            above.extend(self.forest.add_leaves(&formula::lines(conclusion)));
            self.stack.push(above);
        } else if is_dots(formula::text(conclusion).as_str()) {
            self.stack.push(above);
        } else {
            self.push_inference(&above, label, conclusion);
        }
        Ok(())
    }

    fn push_inference(&mut self, premises: &[usize], label: Excerpt<'a>, conclusion: Cursor) {
        let entry = self.forest.add_inference(premises, label, formula::text(conclusion));
        self.stack.push(vec![entry]);
    }

    /// `\infer[label]{conclusion}{premises}` and its like.
    fn nested(&mut self, name: &str, tokens: &mut Cursor) -> Result<(), Diagnostic> {
        _ = tokens.eat(Kind::Char('*')) || tokens.eat(Kind::Char('='));
        let options = tokens.optional();
        let (first, second) = (tokens.argument(), tokens.argument());
        let has_keys = options.is_some_and(has_label_key);
        let conclusion_is_first = match name {
            "infer" if has_trees(first) || formula::text(first).is_blank() => false,
            "infer" if has_trees(second) || formula::text(second).is_blank() => true,
            "infer" => !self.is_mathpartir && !has_keys,
            other => other == "deduce",
        };
        let (premises, conclusion) =
            if conclusion_is_first { (second, first) } else { (first, second) };
        let mut label = match options {
            Some(options) if has_keys => keyed_label(options),
            options => options.map(formula::text).unwrap_or_default(),
        };
        if name == "inference"
            && let Some(more) = tokens.optional()
        {
            label.join("  ", &formula::text(more));
        }
        let premises = self.premises(premises)?;
        self.push_inference(&premises, label, conclusion);
        Ok(())
    }

    /// What one `\hypo` or `\AxiomC` holds: lines of text, or whole trees.
    fn hypothesis(&mut self, tokens: Cursor) -> Result<Vec<usize>, Diagnostic> {
        match has_trees(tokens) {
            true => self.premises(tokens),
            false => Ok(self.forest.add_leaves(&formula::lines(tokens))),
        }
    }

    /// The trees and the formulas that stand side by side in `tokens`.
    fn premises(&mut self, tokens: Cursor) -> Result<Vec<usize>, Diagnostic> {
        let outer = std::mem::take(&mut self.stack);
        self.add_premises(tokens)?;
        Ok(std::mem::replace(&mut self.stack, outer).concat())
    }

    fn add_premises(&mut self, mut tokens: Cursor) -> Result<(), Diagnostic> {
        let mut start = tokens;
        loop {
            let before = Cursor(&start.0[..start.0.len() - tokens.0.len()]);
            let mut ahead = tokens;
            let Some((token, inside)) = ahead.next() else {
                self.add_formula(before);
                return Ok(());
            };
            let ends_formula = match token.kind {
                Kind::Command(name) => is_among(name, SEPARATORS) || begins_tree(tokens),
                Kind::Open(_) => has_trees(inside),
                other => other == Kind::Char('&') && !is_aligned(ahead),
            };
            if !ends_formula {
                tokens = ahead;
                continue;
            }
            self.add_formula(before);
            if begins_tree(tokens) {
                self.read(&mut tokens)?;
            } else {
                formula::PlainText::default().add_next(&mut tokens);
                ensure_sufficient_stack(|| self.add_premises(inside))?;
            }
            start = tokens;
        }
    }

    fn add_formula(&mut self, tokens: Cursor) {
        let mut lines = formula::lines(tokens);
        if let [(_, only)] = &lines[..]
            && is_rule_name(only.as_str())
            && !self.stack.is_empty()
        {
            return self.add_to_label(only);
        }
        lines.retain(|(_, line)| !is_among(line.as_str(), "entailrows DisplayProof DP , ."));
        let leaves = self.forest.add_leaves(&lines);
        self.stack.extend((!leaves.is_empty()).then_some(leaves));
    }
}

/// The formula of a command of bussproofs, which stands in braces or between dollars.
fn sequent<'t, 'a>(tokens: &mut Cursor<'t, 'a>) -> Cursor<'t, 'a> {
    if !tokens.eat(Kind::Char('$')) {
        return tokens.argument();
    }
    let inside = tokens.take_until(|kind| kind == Kind::Char('$'));
    tokens.next();
    inside
}

/// Takes the options and the number of `\infer2` or `\infer[…]{2}`, if it is that of ebproof. Gives
/// the label among the options, and the number.
fn premise_count<'a>(tokens: &mut Cursor) -> Option<(Excerpt<'a>, usize)> {
    let mut ahead = *tokens;
    let options = ahead.optional();
    let argument = ahead.argument();
    let is_plain = !argument.has(|kind| !matches!(kind, Kind::Char(_)));
    let count = argument.word().trim().parse().ok().filter(|_| is_plain)?;
    *tokens = ahead;
    Some((options.map(keyed_label).unwrap_or_default(), count))
}

/// Whether the `&` before `tokens` only aligns a sign within a formula.
fn is_aligned(mut tokens: Cursor) -> bool {
    tokens.eat(Kind::Char('='))
        || tokens.0.first().is_some_and(|it| it.kind == Kind::Command("vdash"))
}

/// Whether the fraction whose arguments begin `tokens` is an inference, and no quotient.
fn is_inference(mut tokens: Cursor) -> bool {
    tokens.argument();
    tokens.argument().has(|kind| !matches!(kind, Kind::Char(c) if c.is_alphanumeric() || c == ' '))
}

/// Whether the first of `tokens` is a command that belongs to a tree.
pub fn begins_tree(tokens: Cursor) -> bool {
    let Some(Kind::Command(name)) = tokens.peek() else { return false };
    let short = name.strip_suffix('C').unwrap_or(name);
    [NESTING, HYPOTHESES, LABELS, LINES, "Infer ellipsis"].iter().any(|names| is_among(name, names))
        || INFERENCES.iter().any(|names| is_among(short, names))
        || is_among(name, FRACTIONS) && is_inference(Cursor(&tokens.0[1..]))
}

pub fn has_trees(tokens: Cursor) -> bool {
    (0..tokens.0.len()).any(|at| begins_tree(Cursor(&tokens.0[at..])))
}

/// Whether `text` is one name in brackets, as in `(Plus)`.
fn is_rule_name(text: &str) -> bool {
    let inside = text.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    inside.is_some_and(|name| name.chars().all(|c| c.is_alphabetic() || " -_".contains(c)))
}

/// Takes the label that follows a fraction, unless what follows is the next premise.
fn label_after<'a>(tokens: &mut Cursor) -> Excerpt<'a> {
    let ends = |kind: Kind| match kind {
        Kind::Command(name) => {
            is_among(name, SEPARATORS) || is_among(name, FRACTIONS) || is_among(name, "] ) end")
        }
        other => other == Kind::Char('$') || other == Kind::Char('&'),
    };
    let mut ahead = *tokens;
    let is_apart = ahead.eat(Kind::Command("quad")) || ahead.eat(Kind::Command("qquad"));
    let taken = ahead.take_until(ends);
    let label = formula::text(taken);
    let is_only_name =
        label.as_str().chars().all(|c| c.is_alphanumeric() || " -_()[].".contains(c));
    if has_trees(taken) || words::has_judgment_sign(label.as_str()) || is_apart && !is_only_name {
        return Excerpt::default();
    }
    *tokens = ahead;
    label
}

/// Each `key=value` among the options of an inference that gives a label.
fn labels<'t, 'a>(mut options: Cursor<'t, 'a>) -> impl Iterator<Item = Cursor<'t, 'a>> {
    let next = std::iter::from_fn(move || {
        options.peek()?;
        let mut option = options.take_until(|kind| kind == Kind::Char(','));
        options.next();
        let key = option.take_until(|kind| kind == Kind::Char('=')).word().to_lowercase();
        Some(
            (is_among(&key.replace(' ', ""), "right left lab rightlabel leftlabel")
                && option.next().is_some())
            .then_some(option),
        )
    });
    next.flatten()
}

fn has_label_key(options: Cursor) -> bool {
    labels(options).next().is_some()
}

fn keyed_label<'a>(options: Cursor) -> Excerpt<'a> {
    let mut label = Excerpt::default();
    labels(options).for_each(|part| label.join("  ", &formula::text(part)));
    label
}
