//! From the text of a rule file to a language.

use std::cell::OnceCell;
use std::rc::Rc;

use super::errors::ensure_at_most;
use super::extension::within_own_text;
use super::notation::{Declarations, Vocabulary};
use super::parser::{ProgramParser, WrittenGrammar};
use super::part::{self, Parsers};
use super::{coverage, warnings};
use crate::book::{Kind, Part};
use crate::source::{Diagnostic, Source, Span};
use crate::term::{Form, Sort, Symbol, Term};

/// The most bytes in a rule file, with those that it extends.
pub const SIZE_LIMIT: usize = 1 << 20;

/// Each of its pieces is made when it is first needed, since most commands on a built-in language
/// need only one.
pub struct Definition {
    pub source: Rc<Source>,
    declarations: Declarations,
    vocabulary: Vocabulary,
    parser: OnceCell<Option<ProgramParser>>,
    parts: [OnceCell<Part>; 2],
    elaborations: OnceCell<Vec<Option<Term>>>,
}

impl Definition {
    /// The error is the first mistake in the declarations, or else one for each rule that has any.
    pub fn load(source: Rc<Source>) -> Result<Self, Vec<Diagnostic>> {
        let mut definition = Self::declare(source).map_err(|error| vec![error])?;
        let parser = definition.read_parser().map_err(|error| vec![error])?;
        definition.vocabulary.literals = parser.iter().flat_map(ProgramParser::literals).collect();
        definition.parser = parser.into();
        let mut errors = Vec::new();
        definition.parts = Kind::ALL.map(|kind| definition.read_part(kind, &mut errors).into());
        definition.elaborations = definition.read_elaborations(&mut errors).into();
        if errors.is_empty() { Ok(definition) } else { Err(in_order(errors)) }
    }

    /// A language whose text is known to have no mistake, and whose `grammar` has all its words.
    pub fn built_in(source: Rc<Source>) -> Self {
        Self::declare(source.clone()).unwrap_or_else(|error| tested(&source, &[error]))
    }

    fn declare(source: Rc<Source>) -> Result<Self, Diagnostic> {
        ensure_at_most(source.text().len(), SIZE_LIMIT, "bytes in a rule file", Span::default())?;
        let declarations = Declarations::read(&source)?;
        let vocabulary = WrittenGrammar::read(&source, &declarations)?.vocabulary();
        let (parser, parts, elaborations) = Default::default();
        Ok(Self { source, declarations, vocabulary, parser, parts, elaborations })
    }

    pub fn name(&self) -> &str {
        self.source.slice(self.declarations.layout.header.name)
    }

    /// The endings of its programs, without their dots.
    pub fn extensions(&self) -> &[String] {
        &self.declarations.layout.header.extensions
    }

    /// The keywords and symbols of its programs.
    pub fn literals(&self) -> &[Symbol] {
        &self.vocabulary.literals
    }

    pub fn has_part(&self, kind: Kind) -> bool {
        self.declarations.has_part(kind)
    }

    /// The lines of its `grammar` section, without the terms that they build.
    pub fn written_grammar(&self) -> String {
        WrittenGrammar::text(&self.source, &self.declarations.layout)
    }

    /// There is none if the file has no `program` section.
    pub fn parser(&self) -> Option<&ProgramParser> {
        let read = || self.read_parser().unwrap_or_else(|error| tested(&self.source, &[error]));
        self.parser.get_or_init(read).as_ref()
    }

    pub fn part(&self, kind: Kind) -> &Part {
        self.parts[kind as usize]
            .get_or_init(|| self.trusted(|errors| self.read_part(kind, errors)))
    }

    /// For each typing rule: what evaluation sees in the place of its subject, if the rule says so.
    pub fn elaborations(&self) -> &[Option<Term>] {
        self.elaborations.get_or_init(|| self.trusted(|errors| self.read_elaborations(errors)))
    }

    /// The outermost form of `pattern`, which is written as in a rule of a built-in language.
    pub fn form(&self, kind: Kind, sort: &str, pattern: &str) -> Form {
        let (source, notation) = (Source::new("", pattern), &self.part(kind).notation);
        let parsers = Parsers::new(&source, &self.declarations, notation, kind);
        let term = parsers.at(Span::default()).formula(source.whole(), &[Sort::new(sort)]);
        let term = term.unwrap_or_else(|error| tested(&source, &[error]));
        term.form().unwrap_or_else(|| tested(&source, &[]))
    }

    /// What its own text allows, but what looks like a slip.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut all = coverage::unwritable_forms(&self.declarations);
        for kind in Kind::ALL.into_iter().filter(|&kind| self.has_part(kind)) {
            let Part { notation, book } = self.part(kind);
            let parsers = Parsers::new(&self.source, &self.declarations, notation, kind);
            for rule in &book.rules {
                all.extend(warnings::missing_binder(parsers.at(rule.name_span), rule));
                all.extend(warnings::slip(parsers.at(rule.name_span), rule, kind));
            }
            all.extend(warnings::hidden_rules(&book.rules, notation, kind));
            let replaced =
                if kind == Kind::Evaluation { self.replaced_forms() } else { Vec::new() };
            let declarations = &self.declarations;
            all.extend(coverage::uncovered_forms(declarations, notation, book, kind, &replaced));
        }
        let length = self.declarations.layout.own.end();
        all.retain(|warning| warning.0.labels.iter().any(|label| label.span.end() <= length));
        in_order(all.into_iter().map(|it| within_own_text(it, &self.source, length)).collect())
    }

    /// The forms that each of their typing rules elaborates to another, so that no run meets them.
    fn replaced_forms(&self) -> Vec<Form> {
        let rules = self.part(Kind::Typing).book.rules.iter().zip(self.elaborations());
        let changes = Vec::from_iter(rules.filter_map(|(rule, elaborated)| {
            let form = rule.conclusion.givens_and_results().0.last()?.form()?;
            Some((form, elaborated.as_ref().is_some_and(|term| !term.is(&form))))
        }));
        let forms = changes.iter().map(|&(form, _)| form);
        forms.filter(|&form| !changes.contains(&(form, false))).collect()
    }

    fn trusted<T>(&self, read: impl FnOnce(&mut Vec<Diagnostic>) -> T) -> T {
        let mut errors = Vec::new();
        let result = read(&mut errors);
        if errors.is_empty() { result } else { tested(&self.source, &errors) }
    }

    fn read_parser(&self) -> Result<Option<ProgramParser>, Diagnostic> {
        let Some(program) = &self.declarations.program else { return Ok(None) };
        let grammar = WrittenGrammar::read(&self.source, &self.declarations)?;
        ProgramParser::new(&self.source, grammar, &self.declarations, program).map(Some)
    }

    fn read_part(&self, kind: Kind, errors: &mut Vec<Diagnostic>) -> Part {
        let notation = self.declarations.notation(&self.source, kind, &self.vocabulary);
        let book = part::read(&self.source, &self.declarations, &notation, kind, errors);
        Part { notation: Rc::new(notation), book: Rc::new(book) }
    }

    fn read_elaborations(&self, errors: &mut Vec<Diagnostic>) -> Vec<Option<Term>> {
        let notation = &self.part(Kind::Evaluation).notation;
        let parsers = Parsers::new(&self.source, &self.declarations, notation, Kind::Typing);
        let read = |rule: &crate::book::Schema| {
            let line = rule.elaboration?;
            // It may have lost its forms with the evaluation that it was written for.
            let is_outdated = self.declarations.layout.is_removed(Kind::Evaluation, line);
            let term = part::elaboration(parsers.at(line), rule, line);
            term.map_err(|error| errors.extend((!is_outdated).then_some(error))).ok()
        };
        self.part(Kind::Typing).book.rules.iter().map(read).collect()
    }
}

/// What stands before both parts is read twice, but is reported once.
fn in_order(mut messages: Vec<Diagnostic>) -> Vec<Diagnostic> {
    messages.sort_by_key(Diagnostic::span);
    messages.dedup_by(|a, b| (a.span(), a.message()) == (b.span(), b.message()));
    messages
}

fn tested(source: &Source, errors: &[Diagnostic]) -> ! {
    let reports: String = errors.iter().map(|error| error.report(source)).collect();
    unreachable!("a built-in rule file is tested:\n{reports}")
}
