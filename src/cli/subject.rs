//! What `derive`, `parse` and `exercise` are about: a program, or a phrase in an environment.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{ArgGroup, Args};

use super::flags::{self, LanguageFlags};
use super::language_name::parse_program;
use crate::api::{CompilationUnit, Language, Options, PhraseScope};
use crate::console::{CommandResult, Console};
use crate::source::{Diagnostic, Source};

#[derive(Args)]
#[command(group = ArgGroup::new("subject").args(["file", "text", "phrase"]).required(true))]
pub struct SubjectFlags {
    /// The program, or `-` for standard input
    file: Option<PathBuf>,
    /// Take this phrase in place of a program: an expression, statements, declarations or functions
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true, help_heading = "Phrases")]
    text: Option<String>,
    /// Take the phrase in this file
    #[arg(long, value_name = "FILE", help_heading = "Phrases")]
    phrase: Option<PathBuf>,
    /// The phrase's environment, as in "x := 4, y := 1", or only its context, as in "d : double"
    #[arg(long, value_name = "BINDINGS", help_heading = "Phrases")]
    env: Option<String>,
}

/// A text that is not parsed yet.
pub struct SubjectText {
    pub language: Language,
    pub source: Rc<Source>,
    /// Its environment, if it is a phrase.
    pub scope: Option<PhraseScope>,
}

pub struct Subject {
    pub unit: CompilationUnit,
    /// Why it has no evaluation, if it has none.
    pub cannot_run: Option<&'static str>,
    /// Whether it is a phrase that was given no `--env`.
    lacks_environment: bool,
}

impl Subject {
    /// The static errors and the warnings.
    pub fn check(&self) -> Vec<Diagnostic> {
        let mut diagnostics = self.unit.check().to_vec();
        let undeclared = diagnostics.iter_mut().find(|it| it.code() == "static::undeclared");
        if let Some(first) = undeclared.filter(|_| self.lacks_environment) {
            *first = first.clone().with_note("`--env \"x := 4\"` gives a phrase its variables");
        }
        diagnostics
    }
}

const NO_VALUES: &str = "`--env` gives only types, so the phrase cannot be evaluated; \
                         give values, as in `--env \"x := 4\"`";
const NO_STATEMENT: &str = "the phrase only declares, so there is nothing to evaluate; \
                            add a statement or an expression after it, such as a call";

impl SubjectFlags {
    fn path(&self) -> Option<&Path> {
        self.file.as_deref().or(self.phrase.as_deref())
    }

    pub fn ensure_is_not(&self, console: &Console, output: Option<&Path>) -> CommandResult {
        flags::ensure_output_is_not_input(console, self.path().unwrap_or(Path::new("-")), output)
    }

    pub fn read(
        &self,
        console: &Console,
        language_flags: LanguageFlags,
        options: Options,
    ) -> CommandResult<SubjectText> {
        if self.file.is_some() && self.env.is_some() {
            return Err(console.usage_error(
                "a whole program has no environment; `--env` goes with `-e TEXT` or `--phrase FILE`",
            ));
        }
        let (language, source) = match self.path() {
            Some(file) => language_flags.read(console, file)?,
            None => {
                let source = Source::new("<phrase>", self.text.clone().unwrap_or_default());
                (language_flags.language(console, None, &source)?, Rc::new(source))
            }
        };
        let scope = self.environment().map(|environment| {
            PhraseScope::parse(language, &environment, options)
                .map_err(|errors| console.report_errors(&environment, &errors))
        });
        Ok(SubjectText { language, source, scope: scope.transpose()? })
    }

    pub fn load(
        &self,
        console: &Console,
        language_flags: LanguageFlags,
        options: Options,
    ) -> CommandResult<Subject> {
        let text = self.read(console, language_flags, options)?;
        let source = text.source.clone();
        let subject =
            text.parse(options).map_err(|errors| console.report_errors(&source, &errors))?;
        Ok(Subject { lacks_environment: self.file.is_none() && self.env.is_none(), ..subject })
    }

    /// The text of `--env`, if the subject is a phrase.
    pub fn environment(&self) -> Option<Source> {
        self.file.is_none().then(|| Source::new("--env", self.env.clone().unwrap_or_default()))
    }
}

impl SubjectText {
    pub fn parse(self, options: Options) -> Result<Subject, Vec<Diagnostic>> {
        let Self { language, source, scope } = self;
        let Some(scope) = scope else {
            let unit = parse_program(language, &source, options)?.into_unit();
            return Ok(Subject { unit, cannot_run: None, lacks_environment: false });
        };
        let entry = scope.parse_phrase(&source)?;
        let cannot_run = match entry.only_declares() && !entry.has_main(&source) {
            true => Some(NO_STATEMENT),
            false => scope.is_only_context.then_some(NO_VALUES),
        };
        let unit = CompilationUnit::new(language, source, options, entry);
        Ok(Subject { unit, cannot_run, lacks_environment: false })
    }
}
