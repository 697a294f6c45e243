//! The Python helpers in `runtime.py`, of which a translator gets those that it uses.

use std::collections::HashSet;

/// Paragraphs of Python, each of which defines one name.
pub const RUNTIME: &str = include_str!("runtime.py");

/// The identifiers and numbers in Python code.
pub fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

/// The imports, and the paragraphs of the runtime that `code` needs.
pub fn required_helpers(code: &str) -> Vec<&'static str> {
    let paragraphs: Vec<_> = RUNTIME.trim_end().split("\n\n\n").collect();
    let defined = |paragraph| {
        words(paragraph).find(|word| !matches!(*word, "def" | "class")).unwrap_or_default()
    };
    let (mut used, mut known): (HashSet<_>, _) = (words(code).chain(["import"]).collect(), 0);
    while std::mem::replace(&mut known, used.len()) < used.len() {
        let needed: Vec<_> =
            paragraphs.iter().filter(|paragraph| used.contains(defined(paragraph))).collect();
        used.extend(needed.into_iter().flat_map(|paragraph| words(paragraph)));
    }
    paragraphs.into_iter().filter(|paragraph| used.contains(defined(paragraph))).collect()
}
