//! All that makes up one language.

use super::declared::DeclaredLanguage;
use super::fuzzing::Fuzzing;
use super::program::Frontend;
use super::repl::ReplSupport;
use super::semantics::Semantics;

/// No part's trait requires another's, so each can come from a different type.
#[derive(Clone, Copy)]
pub struct LanguageParts {
    pub semantics: &'static dyn Semantics,
    pub frontend: &'static dyn Frontend,
    pub repl: &'static dyn ReplSupport,
    pub fuzzing: Option<&'static dyn Fuzzing>,
    /// Its rule file, if that is all that it is made of.
    pub declared: Option<&'static DeclaredLanguage>,
}

impl From<&'static DeclaredLanguage> for LanguageParts {
    fn from(language: &'static DeclaredLanguage) -> Self {
        Self {
            semantics: language,
            frontend: language,
            repl: language,
            fuzzing: None,
            declared: Some(language),
        }
    }
}
