//! The rule files that are compiled into the binary.

use crate::source::Source;

macro_rules! shipped {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../programs/languages/", $name, ".rules")))),*]
    };
}

/// Each text, after its language's name.
const LANGUAGES: &[(&str, &str)] = &shipped!(
    "pl0-guards",
    "pl0-arrays",
    "pl0-parameters",
    "pl0-pointers",
    "pl0-functions",
    "pl0-wirth",
    "cmm-plus",
    "fun",
    "fun-name",
    "lambda",
    "lambda-name",
    "tiny",
    "imp",
    "refs"
);

/// What several of them have in common. These are only there to be extended.
const BASES: &[(&str, &str)] = &shipped!("pl0-places", "pl0-records");

pub fn names() -> impl Iterator<Item = &'static str> {
    LANGUAGES.iter().map(|&(name, _)| name)
}

/// The file for `name`, in any letter case.
pub fn source(name: &str) -> Option<Source> {
    let mut all = LANGUAGES.iter().chain(BASES);
    let (name, text) = all.find(|(own, _)| own.eq_ignore_ascii_case(name))?;
    Some(Source::new(format!("{name}.rules"), *text))
}
