//! The formats, and the choices that they share.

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
    /// Flatten sequences and loops, and leave out side conditions and trivial steps.
    pub compact: bool,
    /// Show phrases as a program writes them, where judgments use abstract syntax.
    pub concrete: bool,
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
            compact: false,
            concrete: false,
            depth: None,
            at: None,
        }
    }
}

impl Style {
    /// LaTeX and Typst have every symbol, so they ignore `ascii`.
    pub(super) fn spells_ascii(&self) -> bool {
        self.ascii && !matches!(self.format, Format::Latex | Format::Typst)
    }
}

impl From<Format> for Style {
    fn from(format: Format) -> Self {
        Self { format, ..Self::default() }
    }
}
