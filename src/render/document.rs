//! Sends derivations or rules to the module of the format that was asked for.

use std::io::{self, Write};

use super::exercise::Exercise;
use super::names::Subscripts;
use super::printout::Printout;
use super::selection::RuleSelection;
use super::style::{Format, Style};
use super::{html, json, latex, outline, pages, terminal, typst, view};
use crate::derivation::Derivation;
use crate::source::Severity;
use crate::term::Term;

impl Derivation {
    /// Writes it as a stream. If `style.at` is about no phrase of it, the output holds no step.
    pub fn render(&self, style: &Style, out: &mut dyn Write) -> io::Result<()> {
        derivations(&[self], self.failure(), None, style, out)
    }

    /// The first judgment that `at` shows, with the number of steps in it.
    pub(crate) fn shown_root(&self, at: Option<(usize, Option<usize>)>) -> Option<(Term, usize)> {
        match at {
            Some(at) => {
                view::locate(self, at).map(|(root, _)| (self.conclusion(root), self.size(root)))
            }
            None => self.roots().next().map(|root| (self.conclusion(root), self.nodes.len())),
        }
    }

    /// Whether it has a judgment about the phrase at `line`, and perhaps `column`.
    pub(crate) fn has_step_at(&self, at: (usize, Option<usize>)) -> bool {
        view::locate(self, at).is_some()
    }
}

/// Writes the derivations of one program as one document. `failure` is how the program ended.
pub(crate) fn derivations(
    all: &[&Derivation],
    failure: Option<Severity>,
    exercise: Option<&Exercise>,
    style: &Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    let books: Vec<_> = all.iter().map(|derivation| derivation.rule_set.book()).collect();
    let subscripts = Subscripts::default();
    let mut printouts = all.iter().zip(&books).filter_map(|(derivation, book)| {
        Printout::new(derivation, book, style, exercise, &subscripts)
    });
    let listing =
        all.first().map(|first| &*first.source).filter(|_| !style.fragment && !style.compact);
    match style.format {
        Format::Tree => {
            pages::derivations(None, &mut printouts, &mut terminal::Terminal::new(style, out))
        }
        Format::Latex => pages::derivations(
            listing,
            &mut printouts,
            &mut latex::Latex { is_fragment: style.fragment, out },
        ),
        Format::Typst => pages::derivations(
            listing,
            &mut printouts,
            &mut typst::Typst { is_fragment: style.fragment, out },
        ),
        Format::Html => all
            .first()
            .map_or(Ok(()), |first| html::derivations(&first.source, &mut printouts, out)),
        Format::Outline => outline::derivations(&mut printouts, out),
        Format::Json => json::derivations(all, &mut printouts, failure, out),
    }
}

pub(crate) fn rules(
    selections: &[RuleSelection],
    style: &Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    match style.format {
        Format::Tree => {
            pages::rules(selections, style.ascii, &mut terminal::Terminal::new(style, out))
        }
        Format::Latex => {
            pages::rules(selections, false, &mut latex::Latex { is_fragment: style.fragment, out })
        }
        Format::Typst => {
            pages::rules(selections, false, &mut typst::Typst { is_fragment: style.fragment, out })
        }
        Format::Html => html::rules(selections, style.ascii, out),
        Format::Outline => outline::rules(selections, style.ascii, out),
        Format::Json => json::rules(selections, style.ascii, out),
    }
}

pub(crate) fn rule_names(
    selections: &[RuleSelection],
    style: &Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    pages::rule_names(selections, &mut terminal::Terminal::new(style, out))
}
