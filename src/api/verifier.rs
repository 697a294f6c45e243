//! Checking a written derivation, in whichever languages it names.

use std::path::{Path, PathBuf};

use super::options::Options;
use super::program::Program;
use super::registry::Language;
use super::rule_files::{LoadError, rule_file_named};
use super::rule_folder;
use crate::book::{Kind, RuleSet};
use crate::runtime::{Ints, input};
use crate::source::wording::{join_list, quote};
use crate::source::{Diagnostic, ReadError, Source};
use crate::verify::definitions::Undefined;
use crate::verify::outline::{self, DefaultHeader, Header, Part};
use crate::verify::question::{Question, wrong_subject};
use crate::verify::steps::{self, ParsedProof};
use crate::verify::{Verification, written};

/// Checks derivations that are written as outlines.
///
/// ```
/// use entail::{Source, Verifier};
///
/// let proof = "language cmm typing
///     {x : int} |- x > 0 : bool  by Greater
///       {x : int} |- x : int  by Variable
///       {x : int} |- 0 : int  by Integer";
/// assert!(Verifier::new().verify(&Source::new("greater.proof", proof))?.is_valid());
/// # Ok::<(), entail::VerifyError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Verifier {
    rules: Option<PathBuf>,
    /// Where `NAME.rules` is looked for.
    languages: Option<PathBuf>,
    against: Option<Source>,
    language: Option<Language>,
    ints: Option<Ints>,
    kinds: Vec<Kind>,
    input: Option<Vec<String>>,
}

/// Why a derivation could not be checked. What is wrong with the derivation itself is in its
/// [`Verification`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// A rule file cannot be read.
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    /// A rule file, the program or the exercise does not parse.
    #[error("{} does not parse", text.name())]
    Syntax {
        /// The file.
        text: Box<Source>,
        /// Its errors.
        errors: Vec<Diagnostic>,
    },
}

/// What the program that a derivation is checked against demands of one part of it.
enum ProgramQuestion<'a> {
    NoProgram,
    Asked(Question<'a>),
    /// Why the part cannot be about the program.
    Mismatch(Diagnostic),
}

impl Verifier {
    /// A verifier with the built-in rule book.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the rule files from `folder`, under the names that the built-in ones have.
    pub fn with_rules(self, folder: impl AsRef<Path>) -> Self {
        Self { rules: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Lets the header `language NAME typing` mean the file `NAME.rules` in `folder`, unless a
    /// built-in language has that name or another language is demanded.
    pub fn with_languages_in(self, folder: impl AsRef<Path>) -> Self {
        Self { languages: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Also demands that each derivation is about the whole of `program`, which must be well
    /// typed. If `program` is an outline it is an exercise: each of its questions must be answered,
    /// and the steps that it gives must be kept.
    pub fn against(self, program: &Source) -> Self {
        Self { against: Some(program.clone()), ..self }
    }

    /// Demands this language. It stands in for a missing `language` line.
    pub fn with_language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// Demands these integers.
    pub fn with_ints(self, ints: Ints) -> Self {
        Self { ints: Some(ints), ..self }
    }

    /// Demands a derivation of this kind, and allows no kind that is not demanded.
    pub fn with_kind(mut self, kind: Kind) -> Self {
        self.kinds.push(kind);
        self
    }

    /// Demands that an evaluation reads the words of `input`, in order from the first.
    pub fn with_input(self, input: &Source) -> Self {
        Self { input: Some(input::words(input.text()).collect()), ..self }
    }

    /// Checks every step of `proof`.
    pub fn verify(&self, proof: &Source) -> Result<Verification, VerifyError> {
        match self.exercise()? {
            Some((source, tasks)) => self.verify_answers(proof, source, &tasks),
            None => self.verify_parts(proof, &self.default_header(), |part, language, rule_set| {
                let question = self.program_question(part, language)?;
                let questions = match &question {
                    ProgramQuestion::NoProgram => Vec::new(),
                    ProgramQuestion::Asked(question) => vec![question],
                    ProgramQuestion::Mismatch(mistake) => {
                        return Ok(Verification::of_mistakes([mistake.clone()]));
                    }
                };
                Ok(self.check(proof, part, rule_set, &questions).verification)
            }),
        }
    }

    /// Checks the header of each part of `proof`, and gives the part to `check`.
    fn verify_parts(
        &self,
        proof: &Source,
        default: &DefaultHeader,
        mut check: impl FnMut(&Part, Language, &RuleSet) -> Result<Verification, VerifyError>,
    ) -> Result<Verification, VerifyError> {
        let parts = match outline::parts(proof, default) {
            Ok(parts) => parts,
            Err(error) => return Ok(Verification::of_mistakes([error])),
        };
        let mut verification = Verification::default();
        for part in &parts {
            verification.merge(match self.language_of(part)? {
                Ok(language) => check(part, language, &self.rule_set(language, &part.header)?)?,
                Err(error) => Verification::of_mistakes([error]),
            });
        }
        let is_missing = |kind: &&Kind| parts.iter().all(|part| part.header.kind != **kind);
        if let Some(kind) = self.kinds.iter().find(is_missing).filter(|_| verification.steps > 0) {
            let message = format!("the {} derivation is missing", kind.name());
            verification.merge(Verification::of_mistakes([wrong_subject(parts[0].span, message)]));
        }
        Ok(verification)
    }

    /// Checks `proof` as the answers to the exercise in `source`, whose parts are `tasks`.
    fn verify_answers(
        &self,
        proof: &Source,
        source: &Source,
        tasks: &[Part],
    ) -> Result<Verification, VerifyError> {
        let tasks = Vec::from_iter(tasks.iter().filter(|task| self.asks_for(task.header.kind)));
        let rule_set = |task: &&Part| {
            let language =
                self.named_language(task)?.map_err(|error| syntax_error(source, vec![error]))?;
            self.rule_set(language, &task.header)
        };
        let rule_sets: Vec<_> = tasks.iter().map(rule_set).collect::<Result<_, _>>()?;
        let mut exercises = Vec::new();
        for (task, rule_set) in tasks.iter().zip(&rule_sets) {
            let exercise = parse_part(source, task, rule_set, Undefined::IsHole);
            if !exercise.errors.is_empty() {
                return Err(syntax_error(source, exercise.errors));
            }
            exercises.push((&task.header, exercise));
        }
        let mut questions = Vec::new();
        for (header, exercise) in &exercises {
            let own = Question::of_exercise(source, exercise)
                .map_err(|error| syntax_error(source, vec![error]))?;
            questions.extend(own.into_iter().map(|question| (*header, question)));
        }

        let mut is_answered = vec![false; questions.len()];
        let mut first_line = None;
        let default = self.default_header_for(&tasks);
        let mut verification = self.verify_parts(proof, &default, |part, _, rule_set| {
            first_line.get_or_insert(part.span);
            let mut asked: Vec<_> =
                (0..questions.len()).filter(|&at| *questions[at].0 == part.header).collect();
            asked.sort_by_key(|&at| is_answered[at]);
            let Some(&first) = asked.first() else {
                let message = format!("{} has no question under `{}`", source.name(), part.header);
                return Ok(Verification::of_mistakes([wrong_subject(part.span, message)]));
            };
            let own: Vec<_> = asked.iter().map(|&at| &questions[at].1).collect();
            let checked = self.check(proof, part, rule_set, &own);
            checked.answered.iter().for_each(|&position| is_answered[asked[position]] = true);
            // A part that answers nothing has been told that it is not about the first question.
            is_answered[first] |= checked.answered.is_empty();
            Ok(checked.verification)
        })?;
        let unanswered = questions.iter().zip(is_answered).filter(|(_, is_answered)| !is_answered);
        let mistakes = unanswered.filter_map(|((_, question), _)| {
            Some(wrong_subject(first_line?, format!("there is no answer to {}", question.place())))
        });
        verification.merge(Verification::of_mistakes(mistakes));
        Ok(verification)
    }

    fn check(
        &self,
        proof: &Source,
        part: &Part,
        rule_set: &RuleSet,
        questions: &[&Question],
    ) -> written::PartVerdict {
        let answer = parse_part(proof, part, rule_set, Undefined::IsError);
        written::check(&answer, rule_set, questions, self.input.as_deref())
    }

    /// The parts of the file to check against, if it is an exercise and not a program.
    fn exercise(&self) -> Result<Option<(&Source, Vec<Part>)>, VerifyError> {
        let Some(source) = &self.against else { return Ok(None) };
        let is_program = |language: &Language| language.parse(source).is_ok();
        let has_questions = outline::has_turnstile(source.text()) && source.text().contains('?');
        let is_exercise = (outline::first_header(source).is_some() || has_questions)
            && !Language::ALL.iter().chain(&self.language).any(is_program);
        let parts = is_exercise.then(|| outline::parts(source, &self.default_header()));
        let parts = parts.transpose().map_err(|error| syntax_error(source, vec![error]))?;
        Ok(parts.map(|parts| (source, parts)))
    }

    fn asks_for(&self, kind: Kind) -> bool {
        self.kinds.is_empty() || self.kinds.contains(&kind)
    }

    fn default_header(&self) -> DefaultHeader {
        let language = self.language.or_else(|| Language::of_file(self.against.as_ref()?.name()));
        DefaultHeader {
            language: language.map(|language| language.name().to_lowercase()),
            kind: if let [kind] = self.kinds[..] { Some(kind) } else { None },
            ints: self.ints.unwrap_or_default(),
        }
    }

    /// An answer without a header has that of the exercise.
    fn default_header_for(&self, tasks: &[&Part]) -> DefaultHeader {
        let Some(Header { language, kind, ints }) = tasks.first().map(|task| task.header.clone())
        else {
            return self.default_header();
        };
        let kind = tasks.iter().all(|task| task.header.kind == kind).then_some(kind);
        DefaultHeader { language: Some(language), kind, ints }
    }

    /// The language of `part`, if its header is one that was asked for.
    fn language_of(&self, part: &Part) -> Result<Result<Language, Diagnostic>, VerifyError> {
        let found = &part.header;
        let asked = Header {
            language: self.language.map_or(found.language.clone(), |it| it.name().to_lowercase()),
            kind: if self.asks_for(found.kind) { found.kind } else { self.kinds[0] },
            ints: self.ints.unwrap_or(found.ints),
        };
        let message = format!("the question is `{asked}`, but this is `{found}`");
        let language = self.named_language(part)?;
        Ok(language.and_then(|it| {
            if asked == *found { Ok(it) } else { Err(wrong_subject(part.span, message)) }
        }))
    }

    /// The outer error is a fault of a rule file, and the inner one a fault of `part`.
    fn named_language(&self, part: &Part) -> Result<Result<Language, Diagnostic>, VerifyError> {
        let name = &part.header.language;
        let demanded = self.language.filter(|language| language.name().to_lowercase() == *name);
        let folder = self.languages.as_deref().filter(|_| self.language.is_none());
        let language = match (
            demanded.or(Language::named(name)),
            folder.and_then(|it| rule_file_named(it, name)),
        ) {
            (None, Some(path)) => Some(Language::read(&path).map_err(load_error)?),
            (known, _) => known.or_else(|| Language::known(name)),
        };
        Ok(language.ok_or_else(|| {
            let names = Vec::from_iter(Language::known_names());
            outline::error(part.span, format!("there is no language {}", quote(name))).with_help(
                format!("write {}, or give its rule file with `--lang`", join_list(&names, "or")),
            )
        }))
    }

    fn rule_set(&self, language: Language, header: &Header) -> Result<RuleSet, VerifyError> {
        let rule_set = language.rule_set(header.kind, header.ints);
        let Some(folder) = self.rules.as_ref().filter(|_| language.declared().is_none()) else {
            return Ok(rule_set);
        };
        rule_folder::read(folder, language.text(), &rule_set).map_err(load_error)
    }

    /// What the program to check against asks of `part`.
    fn program_question(
        &self,
        part: &Part,
        language: Language,
    ) -> Result<ProgramQuestion<'_>, VerifyError> {
        let Some(source) = &self.against else { return Ok(ProgramQuestion::NoProgram) };
        let (name, Header { kind, ints, .. }) = (source.name(), part.header.clone());
        let own = self.language.or_else(|| {
            Language::of_file(name).filter(|_| !language.has_ending_of(Path::new(name)))
        });
        if own.is_some_and(|own| !own.is_edition_of(language)) {
            let message =
                format!("this derivation is not about {name}, which is in another language");
            return Ok(ProgramQuestion::Mismatch(wrong_subject(part.span, message)));
        }
        let program =
            Program::parse(language, source.clone(), Options { ints, ..Options::default() })
                .map_err(|error| syntax_error(source, error.diagnostics))?;
        if let Some(error) = program.first_error() {
            let (line, column) = source.line_and_column(error.span().unwrap_or_default().start());
            let message = format!("{name} is not well typed, so it has no {}", kind.name());
            let cause = format!("{name}:{line}:{column}: {}", error.message());
            return Ok(ProgramQuestion::Mismatch(
                wrong_subject(part.span, message).with_note(cause),
            ));
        }
        let judgments = program.goals(kind);
        let function_table = program.function_table(kind);
        Ok(ProgramQuestion::Asked(Question { source, judgments, function_table, given: None }))
    }
}

fn parse_part<'a>(
    source: &'a Source,
    part: &'a Part,
    rule_set: &'a RuleSet,
    undefined: Undefined,
) -> ParsedProof<'a> {
    let others = || {
        let editions = rule_set.notation().editions.iter().filter_map(|name| Language::named(name));
        let others = editions.filter(|_| Language::named(rule_set.language).is_some()).skip(1);
        others.map(|other| other.rule_set(rule_set.rule_file.kind, rule_set.ints)).collect()
    };
    steps::read(source, part, rule_set, &others, undefined)
}

fn load_error(error: LoadError) -> VerifyError {
    match error {
        LoadError::Unreadable(error) => VerifyError::Unreadable(error),
        LoadError::Mistakes(text, errors) => VerifyError::Syntax { text, errors },
    }
}

fn syntax_error(text: &Source, errors: Vec<Diagnostic>) -> VerifyError {
    VerifyError::Syntax { text: Box::new(text.clone()), errors }
}
