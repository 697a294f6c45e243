//! A changed copy of the `rules/` folder, as `verify --rules` takes it.

use std::path::Path;
use std::rc::Rc;

use super::rule_files::LoadError;
use crate::book::{Book, RuleSet};
use crate::definition::{Definition, is_one_part};
use crate::language::{LanguageText, joined};
use crate::source::{Diagnostic, Source, Span};

/// `rule_set`, which is one part of the built-in `text`, as `folder` has it. Only the file for that
/// part must be there. If it holds only rules, they are read in the built-in notation.
pub fn read(folder: &Path, text: &LanguageText, rule_set: &RuleSet) -> Result<RuleSet, LoadError> {
    let (mut files, kind) = (text.sources(), rule_set.rule_file.kind);
    let read =
        |file: &Source| Source::read(folder.join(file.name())).map_err(LoadError::Unreadable);
    let own = read(&files[1 + kind as usize])?;
    if !is_one_part(&own) {
        return match Book::parse(&own, rule_set.notation()) {
            Ok(book) => Ok(rule_set.with_book(book)),
            Err(error) => Err(LoadError::Mistakes(Box::new(own), vec![error])),
        };
    }
    for (at, file) in files.iter_mut().enumerate().filter(|it| folder.join(it.1.name()).exists()) {
        match read(file)? {
            syntax if at == 0 => *file = text.with_own_header(&syntax),
            part if is_one_part(&part) => *file = part,
            _ => {}
        }
    }
    match Definition::load(Rc::new(joined(&files))) {
        Ok(definition) => Ok(rule_set.with_part(definition.part(kind).clone())),
        Err(errors) => Err(in_their_file(files, errors)),
    }
}

/// Those of `errors`, which point into `files` as one text, that lie in the file of the first.
fn in_their_file(files: Vec<Source>, mut errors: Vec<Diagnostic>) -> LoadError {
    let (first, mut start) = (errors[0].span().unwrap_or_default().start(), 0);
    let has_first = |file: &Source| {
        let is_within = first <= start + file.text().len();
        start += if is_within { 0 } else { file.text().len() + 1 };
        is_within
    };
    let file = files.into_iter().find(has_first).unwrap_or_else(|| Source::new("", ""));
    let is_within = |span: Span| start <= span.start() && span.end() <= start + file.text().len();
    errors.retain(|error| error.span().is_none_or(is_within));
    for labels in errors.iter_mut().map(|error| &mut error.0.labels) {
        labels.retain(|label| is_within(label.span));
        labels
            .iter_mut()
            .for_each(|it| it.span = Span::new(it.span.start() - start, it.span.end() - start));
    }
    LoadError::Mistakes(Box::new(file), errors)
}
