//! The rule files that are compiled into the binary.

use crate::source::Source;

macro_rules! shipped {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../programs/languages/", $name, ".rules")))),*]
    };
}

/// Each text, after its language's name.
const SHIPPED: &[(&str, &str)] = &shipped!("tiny", "imp", "refs");

pub fn names() -> impl Iterator<Item = &'static str> {
    SHIPPED.iter().map(|&(name, _)| name)
}

/// The file for `name`, in any letter case.
pub fn source(name: &str) -> Option<Source> {
    let (name, text) = SHIPPED.iter().find(|(own, _)| own.eq_ignore_ascii_case(name))?;
    Some(Source::new(format!("{name}.rules"), *text))
}
