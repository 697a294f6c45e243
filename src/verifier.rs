//! Checking a written derivation, in whichever languages it names.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::program::{Options, Program};
use crate::proof::verify::outline::{self, Part};
use crate::proof::verify::{self, Root, Subject, Verification};
use crate::proof::{Book, Calculus, Kind};
use crate::registry::Language;
use crate::source::wording::{listing, quote};
use crate::source::{Diagnostic, ReadError, Severity, Source};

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
    program: Option<Source>,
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

impl Verifier {
    /// A verifier with the built-in rule book.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the rule files from `folder`, under the names that the built-in ones have.
    pub fn with_rules(self, folder: impl AsRef<Path>) -> Self {
        Self { rules: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Also demands that each derivation is about the whole of `program`. If its name ends in
    /// `.proof` it is an exercise, and the derivations must have its roots.
    pub fn against(self, program: &Source) -> Self {
        Self { program: Some(program.clone()), ..self }
    }

    /// Checks every step of `proof`.
    pub fn verify(&self, proof: &Source) -> Result<Verification, VerifyError> {
        let mut verification = Verification::default();
        let parts = outline::parts(proof)
            .map_err(|error| verification.mistakes.push(error))
            .unwrap_or_default();
        let exercise =
            self.program.as_ref().filter(|text| text.name().to_lowercase().ends_with(".proof"));
        let tasks = exercise
            .map(|text| outline::parts(text).map_err(|error| unreadable(text, vec![error])))
            .transpose()?;
        let headers = |parts: &[Part]| {
            Vec::from_iter(parts.iter().map(|part| (part.language.clone(), part.kind, part.ints)))
        };
        if tasks
            .as_ref()
            .is_some_and(|tasks| !parts.is_empty() && headers(tasks) != headers(&parts))
        {
            let message = "the `language` lines are not those of the exercise";
            verification.mistakes.push(
                Diagnostic::new(Severity::Proof, "proof::subject", message).at(parts[0].header, ""),
            );
            return Ok(verification);
        }
        for (at, part) in parts.iter().enumerate() {
            match self.language(part) {
                Ok(language) => {
                    let calculus = self.calculus(language, part)?;
                    let subject = match exercise.zip(tasks.as_ref()) {
                        Some((text, tasks)) => Some(
                            Subject::of_exercise(text, &tasks[at], &calculus)
                                .map_err(|errors| unreadable(text, errors))?,
                        ),
                        None => self.subject(language, part)?,
                    };
                    verification.absorb(verify::section(proof, part, &calculus, subject.as_ref()));
                }
                Err(error) => verification.mistakes.push(error),
            }
        }
        Ok(verification)
    }

    fn language(&self, part: &Part) -> Result<Language, Diagnostic> {
        let language = Language::named(&part.language).ok_or_else(|| {
            let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
            outline::error(part.header, format!("there is no language {}", quote(&part.language)))
                .advising(format!("write {}", listing(&names, "or")))
        })?;
        let is_foreign = |program: &&Source| {
            Language::of_file(program.name())
                .is_some_and(|own| own.0.endings() != language.0.endings())
        };
        match self.program.as_ref().filter(is_foreign) {
            Some(program) => {
                let message = format!(
                    "this derivation is not about {}, which is in another language",
                    program.name()
                );
                Err(Diagnostic::new(Severity::Proof, "proof::subject", message).at(part.header, ""))
            }
            None => Ok(language),
        }
    }

    fn calculus(&self, language: Language, part: &Part) -> Result<Calculus, VerifyError> {
        let calculus = language.calculus(part.kind, part.ints);
        let Some(folder) = &self.rules else { return Ok(calculus) };
        let text = Box::new(Source::read(folder.join(calculus.logic.file))?);
        let book = Book::parse(&text, calculus.notation())
            .map_err(|error| VerifyError::Syntax { text, errors: vec![error] })?;
        Ok(Calculus { replacement: Some(Rc::new(book)), ..calculus })
    }

    fn subject(&self, language: Language, part: &Part) -> Result<Option<Subject>, VerifyError> {
        let Some(text) = &self.program else { return Ok(None) };
        let name = text.name().to_owned();
        let options = Options { ints: part.ints, ..Options::default() };
        let program = Program::parse(language, text.clone(), options)
            .map_err(|error| unreadable(text, error.diagnostics))?;
        let term = match part.kind {
            Kind::Typing => program.syntax.subject(),
            Kind::Evaluation => program.elaborated().subject(),
        };
        Ok(Some(Subject {
            name,
            root: Root::Program(term),
            global: program.elaborated().global(part.kind),
        }))
    }
}

fn unreadable(text: &Source, errors: Vec<Diagnostic>) -> VerifyError {
    VerifyError::Syntax { text: Box::new(text.clone()), errors }
}
