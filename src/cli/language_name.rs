//! What `--lang` takes: the name of a language, or the path of its rule file.

use std::ffi::OsStr;
use std::path::Path;
use std::rc::Rc;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command};

use crate::api::rule_files::rule_files_for;
use crate::api::{Language, Options, Program};
use crate::book::Kind;
use crate::console::{CommandResult, Console};
use crate::source::wording::join_list;
use crate::source::{Diagnostic, Source};
use crate::term::{Symbol, intern};

/// It is loaded only once there is a console to report its mistakes on.
#[derive(Clone, Copy)]
pub struct LanguageName(Symbol);

impl LanguageName {
    pub fn load(self, console: &Console) -> CommandResult<Language> {
        Language::find(self.0).map_err(|error| console.load_error(error))
    }

    /// The file that it is read from, if it is no known name.
    pub fn path(self) -> Option<&'static Path> {
        Language::known_names()
            .all(|name| !name.eq_ignore_ascii_case(self.0))
            .then(|| Path::new(self.0))
    }
}

#[derive(Clone)]
pub struct LanguageParser;

impl TypedValueParser for LanguageParser {
    type Value = LanguageName;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<LanguageName, clap::Error> {
        let path =
            value.to_str().filter(|text| text.contains(['.', '/']) || Path::new(text).is_file());
        let names = PossibleValuesParser::new(self.possible_values().into_iter().flatten());
        let name =
            path.map_or_else(|| names.parse_ref(command, arg, value), |path| Ok(path.into()))?;
        Ok(LanguageName(intern(&name)))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Language::known_names().chain(["FILE.rules"]).map(PossibleValue::new)))
    }
}

/// The language that the ending of `program` means: a built-in one, that of a rule file beside it,
/// or a shipped one.
pub fn language_of_program(console: &Console, program: &Path) -> CommandResult<Option<Language>> {
    if let Some(language) = Language::of_file(program) {
        return Ok(Some(language));
    }
    match &rule_files_for(program)[..] {
        [] => Ok(Language::shipped_for(program)),
        [only] => Language::read(only).map(Some).map_err(|error| console.load_error(error)),
        [first, second, ..] => Err(console.usage_error(format!(
            "both {} and {} name the ending of {}; choose one with `--lang`",
            first.display(),
            second.display(),
            program.display()
        ))),
    }
}

/// The program in `source`. If that is written in a dialect of `language`, its first error says so.
pub fn parse_program(
    language: Language,
    source: &Rc<Source>,
    options: Options,
) -> Result<Program, Vec<Diagnostic>> {
    Program::parse(language, source.clone(), options).map_err(|error| {
        let mut errors = error.diagnostics;
        let dialects = language.dialects_of(source);
        let flags = Vec::from_iter(dialects.iter().map(|dialect| format!("`--lang {dialect}`")));
        if !flags.is_empty() {
            // The later errors would only bury the cause.
            errors.truncate(1);
            let note = format!("this is {}", join_list(&flags, "or"));
            errors = errors.into_iter().map(|first| first.with_note(&note)).collect();
        }
        errors
    })
}

/// Why the programs of `language` have no derivation of `kind`.
pub fn nothing_derived(language: Language, kind: Kind) -> String {
    format!("the `program` section of {language} has no line for {}", kind.name())
}
