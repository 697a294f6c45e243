//! Strings that are kept once, for as long as the process runs.

use internment::Intern;

/// The name of a sort, a token or a rule. It is a literal, or comes from [`intern`].
pub type Symbol = &'static str;

/// Equal texts share their memory, so loading a language again takes no more.
pub fn intern(text: &str) -> Symbol {
    Intern::<str>::from(text).as_ref()
}
