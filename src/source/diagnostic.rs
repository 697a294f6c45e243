//! A message about a place in a text, as data.

use std::borrow::Cow;
use std::fmt;

use super::text::Span;

/// What kind of trouble a [`Diagnostic`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The rules accept the program, but it is probably not what was meant.
    Warning,
    /// The text does not parse.
    Syntax,
    /// A static rule fails.
    Static,
    /// A run-time error that the language defines, such as division by zero.
    Runtime,
    /// A limit on fuel, depth or size was reached.
    Limit,
    /// No evaluation rule applies.
    Stuck,
    /// A step of a derivation is wrong or missing.
    Proof,
    /// A grammar is not well defined, or does not suit the method that was asked for.
    Grammar,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Syntax => "syntax error",
            Self::Static => "static error",
            Self::Runtime => "run-time error",
            Self::Limit => "limit reached",
            Self::Stuck => "stuck",
            Self::Proof => "wrong step",
            Self::Grammar => "unsuitable grammar",
        }
    }
}

/// A premise of a rule, as the rule book writes the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PremiseRef {
    pub rule: &'static str,
    pub formula: &'static str,
}

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub span: Span,
    pub text: String,
}

/// An error or a warning, with its place and the rule that it comes from.
///
/// ```
/// use entail::{Language, Options, Program, Source};
///
/// let source = Source::new("slip.cc", "int main() {\n  return y;\n}");
/// let program = Program::parse(Language::CMM, source, Options::default())?;
/// let error = &program.check()[0];
/// assert_eq!((error.rule(), error.premise()), (Some("Variable"), Some("Γ(x) = t")));
/// assert_eq!(program.source().line_and_column(error.span().unwrap().start()), (2, 10));
/// # Ok::<(), entail::ParseError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diagnostic(pub(crate) Box<Details>);

#[derive(Clone, Debug)]
pub(crate) struct Details {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    /// The first label is the place of the diagnostic.
    pub labels: Vec<Label>,
    pub rule: Option<&'static str>,
    pub premise: Option<Cow<'static, str>>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// The word of a program's input that the message quotes.
    pub input: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity,
            code,
            message: message.into(),
            labels: Vec::new(),
            rule: None,
            premise: None,
            notes: Vec::new(),
            help: None,
            input: None,
        }))
    }

    pub(crate) fn at(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.labels.push(Label { span, text: text.into() });
        self
    }

    /// The same, with its place at `span`.
    pub(crate) fn moved_to(mut self, span: Span) -> Self {
        self.0.labels.iter_mut().take(1).for_each(|label| label.span = span);
        self
    }

    pub(crate) fn with_premise(mut self, premise: PremiseRef) -> Self {
        self.0.rule = Some(premise.rule);
        self.0.premise = Some(premise.formula.into());
        self
    }

    pub(crate) fn with_code(mut self, code: &'static str) -> Self {
        self.0.code = code;
        self
    }

    pub(crate) fn with_input(mut self, word: Option<&str>) -> Self {
        self.0.input = word.map(str::to_owned);
        self
    }

    pub(crate) fn with_prefix(mut self, lead: &str) -> Self {
        self.0.message = format!("{lead}: {}", self.0.message);
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        self.with_optional_help(Some(help))
    }

    pub(crate) fn with_optional_help(mut self, help: Option<impl Into<String>>) -> Self {
        self.0.help = help.map(Into::into).or(self.0.help);
        self
    }

    /// A copy with `change` applied to each of its texts.
    pub(crate) fn map_texts(&self, change: impl Fn(&str) -> String) -> Self {
        let mut copy = self.clone();
        let Details { message, labels, premise, notes, help, .. } = &mut *copy.0;
        let labels = labels.iter_mut().map(|label| &mut label.text);
        let premise = premise.as_mut().map(Cow::to_mut);
        for text in labels.chain([message]).chain(premise).chain(notes).chain(help) {
            *text = change(text);
        }
        copy
    }

    /// Whether this is the warning that `error` would happen. The code `warning::range` goes with
    /// `runtime::range`, and so on.
    pub(crate) fn warns_of(&self, error: &Self) -> bool {
        let kinds =
            self.code().strip_prefix("warning::").zip(error.code().strip_prefix("runtime::"));
        let is_inside = |(inner, outer): (Span, Span)| {
            outer.start() <= inner.start() && inner.end() <= outer.end()
        };
        kinds.is_some_and(|(feared, happened)| feared == happened)
            && self.span().zip(error.span()).is_some_and(is_inside)
    }

    /// The kind of trouble.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// A name for this kind of message that stays the same between releases, such as
    /// `static::undeclared`.
    pub fn code(&self) -> &str {
        self.0.code
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong.
    pub fn span(&self) -> Option<Span> {
        self.0.labels.first().map(|label| label.span)
    }

    /// The inference rule that failed.
    pub fn rule(&self) -> Option<&str> {
        self.0.rule
    }

    /// The premise that failed, as the rule book writes it.
    pub fn premise(&self) -> Option<&str> {
        self.0.premise.as_deref()
    }

    /// A fix, where one is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Whether it is more than a warning.
    pub fn is_error(&self) -> bool {
        self.severity() != Severity::Warning
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.severity().name(), self.message())
    }
}

impl std::error::Error for Diagnostic {}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
