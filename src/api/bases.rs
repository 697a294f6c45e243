//! Finding the languages that a rule file extends.

use std::path::{Path, PathBuf};

use super::shipped;
use crate::definition::{MOST_BASES, SIZE_LIMIT, file_endings, missing_base, within_own_text};
use crate::language::LanguageText;
use crate::language::declared::DeclaredLanguage;
use crate::source::wording::{did_you_mean, quote};
use crate::source::{Diagnostic, Severity, Source, Span};

const CYCLE: &str = "rules::cycle";

fn built_in() -> impl Iterator<Item = &'static LanguageText> {
    let parts = [crate::pl0::PARTS, crate::cmm::COURSE_PARTS, crate::cmm::BOOK_PARTS];
    parts.into_iter().map(|parts| parts.semantics.text())
}

fn built_in_named(name: &str) -> Option<&'static LanguageText> {
    built_in().find(|it| it.built_in.is_some_and(|own| own.eq_ignore_ascii_case(name)))
}

/// The endings of the programs of a built-in or shipped language, found without loading it.
pub fn endings(name: &str) -> Vec<String> {
    let built_in = || built_in_named(name).map(|text| text.sources().swap_remove(0));
    let Some(source) = shipped::source(name).or_else(built_in) else { return Vec::new() };
    match (file_endings(&source), missing_base(&source)) {
        (own, Some(base)) if own.is_empty() => endings(source.slice(base)),
        (own, _) => own,
    }
}

/// The language of `source`. `open` are its own file, and those that extend it.
pub fn load(
    source: &Source,
    open: &mut Vec<PathBuf>,
) -> Result<&'static DeclaredLanguage, Vec<Diagnostic>> {
    let Some(name) = missing_base(source) else { return DeclaredLanguage::load(source) };
    let base = base(source, name, open).map_err(|error| vec![error])?;
    let whole = Source::new(source.name(), format!("{}\n\n{}", source.text(), base.text()));
    DeclaredLanguage::load(&whole).map_err(|errors| {
        let shown = |error| within_own_text(error, &whole, source.text().len());
        errors.into_iter().map(shown).collect()
    })
}

/// The whole text of the language that `source` names at `place`.
fn base(source: &Source, place: Span, open: &mut Vec<PathBuf>) -> Result<Source, Diagnostic> {
    let name = source.slice(place).trim_matches('"');
    if let Some(text) = built_in_named(name) {
        return Ok(text.source());
    }
    let error = |code, message| Diagnostic::new(Severity::Syntax, code, message).at(place, "");
    let base = match shipped::source(name) {
        Some(base) => base,
        None => read(source, name, open).map_err(|error| error.at(place, ""))?,
    };
    let language = load(&base, open).map_err(|mut errors| {
        let first = errors.swap_remove(0);
        let (line, column) = base.line_and_column(first.span().unwrap_or_default().start());
        match first.code() {
            CYCLE => error(CYCLE, first.message().to_owned()).with_optional_help(first.help()),
            _ => error("rules::base", format!("{} has a mistake", quote(name)))
                .with_note(format!("{}:{line}:{column}: {}", base.name(), first.message()))
                .with_help(format!("`entail rules {}` shows it", base.name())),
        }
    });
    Ok(language?.text.source())
}

fn read(source: &Source, name: &str, open: &mut Vec<PathBuf>) -> Result<Source, Diagnostic> {
    let error = |code, message| Diagnostic::new(Severity::Syntax, code, message);
    let written = Path::new(source.name()).with_file_name("").join(name);
    let paths = [written.clone(), written.with_added_extension("rules")];
    let Some(path) = paths.into_iter().find(|path| path.is_file()) else {
        let known = built_in().filter_map(|text| text.built_in).chain(shipped::names());
        let fix = did_you_mean(name, known)
            .unwrap_or("name a language of entail, or give a path from this file's folder".into());
        let message = format!("there is no language or file {}", quote(name));
        return Err(error("rules::undeclared", message).with_help(fix));
    };
    let real = path.canonicalize().unwrap_or(path.clone());
    if open.contains(&real) || open.len() > MOST_BASES {
        let message = match open.contains(&real) {
            true => format!("{} extends itself, directly or through others", quote(name)),
            false => format!("this passes the limit of {MOST_BASES} bases"),
        };
        return Err(error(CYCLE, message).with_help("let the first language extend no file"));
    }
    open.push(real);
    Source::read_at_most(&path, SIZE_LIMIT).map_err(|cause| error("rules::base", cause.to_string()))
}
