//! Which line is what: a header, a caption, a definition, a step, or part of a drawn tree.

use super::entry::{Entry, Forest, Item, Part};
use super::errors::error;
use super::excerpt::{Excerpt, offset_in};
use super::header::{self, DefaultHeader, Header};
use super::labels::{caption, split_number};
use super::legend::{self, Legend};
use super::picture;
use super::words::{self, has_turnstile};
use crate::book::Kind;
use crate::source::typography::stray_in_notation;
use crate::source::{Diagnostic, Span};
use crate::term::read::is_comment;

const LONG_PART: usize = 10_000;

/// Reads the lines of one part.
struct PartReader<'a> {
    part: Part<'a>,
    /// The lines whose premises may follow, each after its indentation.
    open: Vec<(usize, usize)>,
    legend: Legend<'a>,
    /// The first line that is indented with a tab, and whether one is indented with a space.
    first_tab: Option<Span>,
    has_space: bool,
    /// How many lines in a row have had the number 1.
    ones: usize,
}

/// The position of the first `language` line or title, if no judgment stands before it.
pub(super) fn first_header(items: &[Item]) -> Option<usize> {
    let is_header = |text: &Excerpt| {
        let line = text.as_str().trim();
        matches!(header::read(line, Span::default()), Some(Ok(_))) || header::title(line).is_some()
    };
    let first = items.iter().position(|item| match item {
        Item::Line { text, .. } if is_comment(text.as_str().trim_start()) => false,
        Item::Line { text, is_in_prose } => {
            let line = text.as_str().trim_start();
            is_header(text) || !is_in_prose && has_turnstile(line) && !words::is_prose(line)
        }
        Item::Definition(_) => false,
        Item::Trees(_) => true,
    })?;
    matches!(&items[first], Item::Line { text, .. } if is_header(text)).then_some(first)
}

pub(super) fn parts<'a>(
    mut items: Vec<Item<'a>>,
    default: &DefaultHeader,
) -> Result<Vec<Part<'a>>, Diagnostic> {
    // What stands before the first header is a title.
    items.drain(..first_header(&items).unwrap_or(0));
    let mut readers = Vec::<PartReader>::new();
    let mut items = picture::with_trees(items)?.into_iter();
    while let Some(item) = items.next() {
        let (place, is_needed) = match &item {
            Item::Line { text, is_in_prose } => {
                let (line, span) = (text.as_str().trim(), text.trimmed().span());
                let last = readers.last().map(|reader| &reader.part);
                match header_on(line, span, last, default) {
                    Some(Err(_)) if *is_in_prose && !line.contains("compact") => {}
                    Some(header) => {
                        readers.extend(header?.map(|header| PartReader::new(header, span)));
                        continue;
                    }
                    None if line.starts_with(header::COMPACT_REMARK) => {
                        return Err(header::compact(span));
                    }
                    None => {}
                }
                (span, !is_in_prose && !line.is_empty() && !is_comment(line))
            }
            Item::Definition(text) => (text.span(), true),
            Item::Trees(trees) => {
                (trees.entries.last().map(|it| it.text.span()).unwrap_or_default(), true)
            }
        };
        if readers.is_empty() {
            match PartReader::by_default(default, place) {
                Some(reader) if is_needed || place.len() > 0 && !is_comment_line(&item) => {
                    readers.push(reader);
                }
                None if is_needed => {
                    let help = format!("{}, or give `--lang`", header::HELP);
                    let message = "this derivation does not say what it is about";
                    return Err(error(place, message).with_help(help));
                }
                _ => {}
            }
        }
        if let Some(reader) = readers.last_mut() {
            // A part that has come this far is likely all the rest, and growing it would copy it.
            if reader.part.entries.len() == LONG_PART {
                reader.part.entries.reserve(items.len().min(1000 * LONG_PART));
            }
            reader.add(item)?;
        }
    }
    let parts = Vec::from_iter(readers.into_iter().map(PartReader::finish));
    match parts.iter().find(|part| part.tops.is_empty()) {
        Some(part) => Err(error(part.span, "no step follows this line")),
        None if parts.is_empty() => {
            Err(error(Span::default(), "this file holds no derivation").with_help(header::HELP))
        }
        None => Ok(parts),
    }
}

fn is_comment_line(item: &Item) -> bool {
    matches!(item, Item::Line { text, .. } if is_comment(text.as_str().trim_start()))
}

/// If `line` is a header or a title: the header of the part that it begins. A title begins none if
/// it only repeats the `language` line of the `last` part.
fn header_on(
    line: &str,
    span: Span,
    last: Option<&Part>,
    default: &DefaultHeader,
) -> Option<Result<Option<Header>, Diagnostic>> {
    if let Some(header) = header::read(line, span) {
        return Some(header.map(Some));
    }
    let (kind, file) = header::title(line)?;
    let header = match last {
        Some(part) if part.tops.is_empty() => None,
        Some(part) => Some(Header { kind, ..part.header.clone() }),
        None => {
            let language = default.language.clone().or_else(|| default.language_of_file?(file))?;
            Some(Header { language, kind, ints: default.ints })
        }
    };
    Some(Ok(header))
}

impl<'a> PartReader<'a> {
    fn new(header: Header, span: Span) -> Self {
        let (entries, tops, sections, definitions, lists) = Default::default();
        let part = Part {
            header,
            is_kind_guessed: false,
            shares_definitions: false,
            span,
            entries,
            tops,
            sections,
            definitions,
            lists,
            stray_tab: None,
        };
        let legend = Legend::default();
        Self { part, open: Vec::new(), legend, first_tab: None, has_space: false, ones: 0 }
    }

    fn by_default(default: &DefaultHeader, span: Span) -> Option<Self> {
        let (language, kind) = (default.language.clone()?, default.kind.unwrap_or(Kind::Typing));
        let mut reader = Self::new(Header { language, kind, ints: default.ints }, span);
        reader.part.is_kind_guessed = default.kind.is_none();
        Some(reader)
    }

    fn finish(mut self) -> Part<'a> {
        (self.part.definitions, self.part.lists) = self.legend.finish();
        self.part.stray_tab = self.first_tab.filter(|_| self.has_space);
        self.part
    }

    fn add(&mut self, item: Item<'a>) -> Result<(), Diagnostic> {
        match item {
            Item::Line { text, is_in_prose } => return self.add_line(&text, is_in_prose),
            Item::Definition(text) => self.legend.add_definitions(&text),
            Item::Trees(trees) => self.add_trees(trees),
        }
        Ok(())
    }

    fn add_trees(&mut self, Forest { entries, roots }: Forest<'a>) {
        let first = self.part.entries.len();
        for mut entry in entries {
            entry.premises.iter_mut().for_each(|premise| *premise += first);
            self.part.entries.push(entry);
        }
        for root in roots.into_iter().map(|root| first + root) {
            let text = self.part.entries[root].text.clone();
            let named = words::definition(text.as_str())
                .filter(|(name, _)| words::is_derivation_name(name));
            if let Some((name, conclusion)) = named {
                self.part.sections.push((text.part(name), None));
                self.part.entries[root].text = text.part(conclusion);
            }
            self.add_top(root);
        }
        self.open.clear();
        self.legend.close();
        self.legend.follows_a_tree = true;
    }

    fn add_top(&mut self, entry: usize) {
        self.part.tops.push(entry);
        let own = &self.part.entries[entry];
        let is_remark = own.label.is_none() && words::is_prose(own.text.as_str());
        if let Some((_, first @ None)) = self.part.sections.last_mut().filter(|_| !is_remark) {
            *first = Some(entry);
        }
    }

    fn add_line(&mut self, whole: &Excerpt<'a>, is_in_prose: bool) -> Result<(), Diagnostic> {
        let line = whole.as_str().trim();
        if line.is_empty() || is_comment(line) {
            self.legend.follows_a_gap |= line.is_empty();
            self.ones = 0;
            return Ok(());
        }
        let margin = &whole.as_str()[..offset_in(whole.as_str(), line)];
        let indent = margin.chars().fold(0, words::advance);
        let is_formula = !is_in_prose && !words::is_prose(line);
        if let Some(stray) = stray_in_notation(line, 0).filter(|_| is_formula) {
            let place = whole.part(line).span_of(stray.span().unwrap_or_default().range());
            return Err(stray.moved_to(place));
        }
        let is_nested = self.open.first().is_some_and(|&(first, _)| first < indent);
        if let Some(name) = caption(line).filter(|name| !legend::is_heading(name)) {
            self.part.sections.push((whole.part(name), None));
            self.open.clear();
            self.legend.close();
        } else if self.legend.take(whole, line, is_nested) {
            self.open.clear();
        } else {
            self.has_space |= margin.contains(' ');
            let tab = margin.contains('\t').then(|| whole.part(line).span());
            self.first_tab = self.first_tab.or(tab);
            let (number, text) = split_number(line);
            let (number, text) = (number.map(|it| self.counted(it, is_in_prose)), whole.part(text));
            self.add_step(indent, Entry { text, number, is_in_prose, ..Entry::default() });
        }
        Ok(())
    }

    /// Markdown counts the items of a list by itself, so a writer may number them all 1.
    fn counted(&mut self, number: &str, is_in_prose: bool) -> Box<str> {
        self.ones = if number == "1" && is_in_prose { self.ones + 1 } else { 0 };
        if self.ones > 1 { self.ones.to_string().into() } else { number.into() }
    }

    fn add_step(&mut self, indent: usize, entry: Entry<'a>) {
        let index = self.part.entries.len();
        let text = entry.text.as_str();
        let is_heading = words::is_sentence(text) && !words::names_a_rule(text);
        self.part.entries.push(entry);
        while self.open.pop_if(|(own, _)| *own >= indent).is_some() {}
        match self.open.last() {
            Some(&(_, below)) => self.part.entries[below].premises.push(index),
            None => self.add_top(index),
        }
        self.open.extend((!is_heading).then_some((indent, index)));
    }
}
