//! Derivations and rules on the screen, on paper and in files. One module a format.

pub(crate) mod exercise;
mod html;
mod json;
mod latex;
mod layout;
mod names;
mod outline;
mod pages;
mod paper;
mod plan;
mod printout;
mod terminal;
pub(crate) mod timeline;
mod typst;
mod view;

use std::io::{self, Write};
use std::rc::Rc;

use super::book::{Book, RuleSet, Schema};
use super::derivation::Derivation;
use crate::source::Severity;
use crate::source::wording::{nearest, quote};
use printout::Printout;

/// A way to write a derivation down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Premises side by side over a line, as in the lectures.
    #[default]
    Tree,
    /// One step a line, which is also what the verifier reads.
    Outline,
    /// A flat list of nodes.
    Json,
    /// A document for pdflatex, on A4, with the ebproof package.
    Latex,
    /// A Typst document, on A4, that needs no package.
    Typst,
    /// One interactive page that works offline.
    Html,
}

impl Format {
    /// Each format, with its name and the file endings that mean it.
    pub(crate) const ALL: &[(Self, &str, &[&str])] = &[
        (Self::Tree, "tree", &["txt"]),
        (Self::Outline, "outline", &["proof"]),
        (Self::Json, "json", &["json"]),
        (Self::Latex, "latex", &["tex"]),
        (Self::Typst, "typst", &["typ"]),
        (Self::Html, "html", &["html", "htm"]),
    ];
}

/// How much of a derivation is shown, and how.
///
/// ```
/// use entail::{Format, Language, Options, Program, Source, Style};
///
/// let source = Source::new("one.pl0", "begin write 1 end");
/// let typing = Program::parse(Language::PL0, source, Options::default())?.typing();
/// let mut style = Style::from(Format::Outline);
/// style.ascii = true;
/// let mut text = Vec::new();
/// typing.render(&style, &mut text)?;
/// assert!(String::from_utf8(text)?.contains("|- 1 : int"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Style {
    /// The format.
    pub format: Format,
    /// The most columns that a tree takes.
    pub width: usize,
    /// Spell every symbol in ASCII.
    pub ascii: bool,
    /// Colour a tree with terminal escapes.
    pub colour: bool,
    /// Write LaTeX or Typst to go into another document.
    pub fragment: bool,
    /// Show only the first and last rounds of long loops, and the like.
    pub fold: bool,
    /// Show only this many levels of premises.
    pub depth: Option<usize>,
    /// Show only the judgment about the phrase at this line, and perhaps column.
    pub at: Option<(usize, Option<usize>)>,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            format: Format::Tree,
            width: 100,
            ascii: false,
            colour: false,
            fragment: false,
            fold: false,
            depth: None,
            at: None,
        }
    }
}

impl From<Format> for Style {
    fn from(format: Format) -> Self {
        Self { format, ..Self::default() }
    }
}

impl Derivation {
    /// Writes it as a stream. If `style.at` is about no phrase of it, the output holds no step.
    pub fn render(&self, style: &Style, out: &mut dyn Write) -> io::Result<()> {
        derivations(&[self], self.failure(), None, style, out)
    }

    /// Whether it has a judgment about the phrase at `line`, and perhaps `column`.
    pub(crate) fn reaches(&self, at: (usize, Option<usize>)) -> bool {
        view::locate(self, at).is_some()
    }
}

/// Writes the derivations of one program as one document. `failure` is how the program ended.
pub(crate) fn derivations(
    all: &[&Derivation],
    failure: Option<Severity>,
    exercise: Option<&exercise::Exercise>,
    style: &Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    let books: Vec<_> = all.iter().map(|derivation| derivation.rule_set.book()).collect();
    let mut printouts = all.iter().zip(&books).filter_map(|(derivation, book)| {
        let mut printout = Printout::new(derivation, book, style)?;
        printout.blanks = exercise
            .map(|exercise| exercise.blanks(&printout, style.format != Format::Outline))
            .unwrap_or_default();
        Some(printout)
    });
    let listing = all.first().map(|first| &*first.source).filter(|_| !style.fragment);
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

/// Some of the rules of one rule file.
pub(crate) struct RuleSelection<'a> {
    pub rule_set: &'a RuleSet,
    pub rules: Vec<&'a Schema>,
}

impl<'a> RuleSelection<'a> {
    /// The rules called `names`, in any letter case, or all rules if there are no names.
    pub fn select(
        rule_sets: &'a [RuleSet],
        books: &'a [Rc<Book>],
        names: &[String],
    ) -> Result<Vec<Self>, String> {
        let all =
            || rule_sets.iter().zip(books).map(|(rule_set, book)| (rule_set, rule_set.rules(book)));
        let known = || all().flat_map(|(_, rules)| rules).flat_map(Schema::names);
        if let Some(unknown) = names.iter().find(|name| !known().any(|rule| is_called(rule, name)))
        {
            let begins =
                known().find(|rule| rule.to_lowercase().starts_with(&unknown.to_lowercase()));
            let hint = nearest(unknown, known())
                .or(begins)
                .map_or_else(String::new, |rule| format!("; did you mean `{rule}`?"));
            return Err(format!("there is no rule {}{hint}", quote(unknown)));
        }
        let is_wanted = |schema: &&Schema| {
            names.is_empty()
                || names.iter().any(|name| schema.names().any(|own| is_called(own, name)))
        };
        let selections = all()
            .map(|(rule_set, rules)| Self { rule_set, rules: rules.filter(is_wanted).collect() });
        Ok(selections.filter(|selection| !selection.rules.is_empty()).collect())
    }
}

/// The cases of a rule, such as `WhileTrue`, go by the name of their construct too.
fn is_called(rule: &str, name: &str) -> bool {
    ["", "True", "False", "Return"]
        .iter()
        .any(|case| rule.eq_ignore_ascii_case(&format!("{name}{case}")))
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
