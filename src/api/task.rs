//! What a derivation is checked against: nothing, a program, or the questions of an exercise.

use std::path::Path;

use super::options::Options;
use super::program::Program;
use super::registry::Language;
use super::verifier::{Verifier, VerifyError, syntax_error};
use crate::book::RuleSet;
use crate::source::{Diagnostic, Source};
use crate::verify::definitions::{Setting, Undefined};
use crate::verify::layout::header::{DefaultHeader, Header};
use crate::verify::layout::{self, Part, words};
use crate::verify::question::{Question, wrong_subject};

pub(super) struct Task<'a> {
    /// The exercise, if it is one.
    pub exercise: Option<&'a Source>,
    pub questions: Vec<Asked<'a>>,
    pub default_header: DefaultHeader,
}

/// A question, with the rules that it is asked in.
pub(super) struct Asked<'a> {
    pub header: Header,
    pub language: Language,
    pub rule_set: RuleSet,
    pub question: Question<'a>,
}

impl Verifier {
    /// Reads the task once, and gives it to `check`.
    pub(super) fn with_task<T>(
        &self,
        check: impl FnOnce(&Task) -> Result<T, VerifyError>,
    ) -> Result<T, VerifyError> {
        let Some((source, mut parts)) = self.exercise()? else {
            return check(&Task {
                exercise: None,
                questions: Vec::new(),
                default_header: self.default_header(),
            });
        };
        parts.retain(|part| self.asks_for(part.header.kind));
        let in_task = |error| syntax_error(source, vec![error]);
        let mut rules = Vec::new();
        for part in &parts {
            let language = self.named_language(part)?.map_err(in_task)?;
            rules.push((language, self.rule_set(language, &part.header)?));
        }
        let setting = Setting { undefined: Undefined::IsHole, ..Setting::default() };
        let parse =
            |(part, (_, rule_set))| super::verifier::parse_part(source, part, rule_set, setting);
        let exercises =
            Vec::from_iter(parts.iter().zip(rules.iter().map(|(a, b)| (a, b))).map(parse));
        let mut questions = Vec::new();
        for ((part, (language, rule_set)), exercise) in parts.iter().zip(&rules).zip(&exercises) {
            if !exercise.errors.is_empty() {
                return Err(syntax_error(source, exercise.errors.clone()));
            }
            let asked = |question| Asked {
                header: part.header.clone(),
                language: *language,
                rule_set: rule_set.clone(),
                question,
            };
            questions.extend(
                Question::of_exercise(source, exercise, rule_set)
                    .map_err(in_task)?
                    .into_iter()
                    .map(asked),
            );
        }
        check(&Task {
            exercise: Some(source),
            questions,
            default_header: self.default_header_for(&parts),
        })
    }

    /// The parts of the file to check against, if it is an exercise and not a program.
    fn exercise(&self) -> Result<Option<(&Source, Vec<Part<'_>>)>, VerifyError> {
        let Some(source) = &self.against else { return Ok(None) };
        let is_program = |language: &Language| language.parse(source).is_ok();
        let has_judgments =
            words::has_turnstile(source.text()) || source.text().contains(r"\vdash");
        let is_exercise = (layout::has_header(source)
            || has_judgments && source.text().contains('?'))
            && !Language::ALL.iter().chain(&self.language).any(is_program);
        if !is_exercise {
            return Ok(None);
        }
        let parts = self.parts(source, &self.default_header(), Setting::default())?;
        Ok(Some((source, parts.map_err(|error| syntax_error(source, vec![error]))?)))
    }

    fn default_header(&self) -> DefaultHeader {
        let language = self.language.or_else(|| Language::of_file(self.against.as_ref()?.name()));
        let language_of_file = |file: &str| {
            let language =
                Language::of_file(file).or_else(|| Language::shipped_for(Path::new(file)));
            Some(language?.name().to_lowercase())
        };
        DefaultHeader {
            language: language.map(|language| language.name().to_lowercase()),
            kind: if let [kind] = self.kinds[..] { Some(kind) } else { None },
            ints: self.ints.unwrap_or_default(),
            language_of_file: Some(language_of_file),
        }
    }

    /// An answer without a header has that of the exercise.
    fn default_header_for(&self, parts: &[Part]) -> DefaultHeader {
        let Some(Header { language, kind, ints }) = parts.first().map(|part| part.header.clone())
        else {
            return self.default_header();
        };
        let kind = parts.iter().all(|part| part.header.kind == kind).then_some(kind);
        DefaultHeader { language: Some(language), kind, ints, language_of_file: None }
    }

    /// What the program to check against asks under `header`, if there is a program. The inner
    /// error says why no derivation at `span` can be about it.
    pub(super) fn program_question(
        &self,
        (header, span): (&Header, crate::source::Span),
        language: Language,
    ) -> Result<Result<Option<Asked<'_>>, Diagnostic>, VerifyError> {
        let Some(source) = &self.against else { return Ok(Ok(None)) };
        let (name, Header { kind, ints, .. }) = (source.name(), header.clone());
        let own = self.language.or_else(|| {
            Language::of_file(name).filter(|_| !language.has_ending_of(Path::new(name)))
        });
        if own.is_some_and(|own| !own.is_edition_of(language)) {
            let message =
                format!("this derivation is not about {name}, which is in another language");
            return Ok(Err(wrong_subject(span, message)));
        }
        let program =
            Program::parse(language, source.clone(), Options { ints, ..Options::default() })
                .map_err(|error| syntax_error(source, error.diagnostics))?;
        if let Some(error) = program.first_error() {
            let (line, column) = source.line_and_column(error.span().unwrap_or_default().start());
            let message = format!("{name} is not well typed, so it has no {}", kind.name());
            let cause = format!("{name}:{line}:{column}: {}", error.message());
            return Ok(Err(wrong_subject(span, message).with_note(cause)));
        }
        let rule_set = self.rule_set(language, header)?;
        let question = Question {
            source,
            judgments: program.goals(kind),
            function_table: program.function_table(kind),
            is_whole_run: rule_set.borrowed_book().steps().is_some(),
            given: None,
        };
        Ok(Ok(Some(Asked { header: header.clone(), language, rule_set, question })))
    }
}
