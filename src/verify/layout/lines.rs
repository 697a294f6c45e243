//! Which line is what: a header, a caption, a definition, a step, or part of a drawn tree.

use super::header::{self, DefaultHeader, Header};
use super::legend::{self, Legend};
use super::words::{self, has_judgment_sign, has_turnstile, names_a_rule};
use super::{Entry, Excerpt, Forest, Item, Part, error, offset_in, picture};
use crate::book::Kind;
use crate::source::typography::stray_in_notation;
use crate::source::{Diagnostic, Span};
use crate::term::literal::word;
use crate::term::read::is_comment;

/// Reads the lines of one part.
struct PartReader<'a> {
    part: Part<'a>,
    /// The lines whose premises may follow, each after its indentation.
    open: Vec<(usize, usize)>,
    legend: Legend<'a>,
    /// The first line that is indented with a tab, and whether one is indented with a space.
    first_tab: Option<Span>,
    has_space: bool,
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
    for item in picture::with_trees(items)? {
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
        readers.last_mut().map_or(Ok(()), |reader| reader.add(item))?;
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
        Self { part, open: Vec::new(), legend, first_tab: None, has_space: false }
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
        roots.into_iter().for_each(|root| self.add_top(first + root));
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
            let text = whole.part(text);
            self.add_step(indent, Entry { text, number, is_in_prose, ..Entry::default() });
        }
        Ok(())
    }

    fn add_step(&mut self, indent: usize, entry: Entry<'a>) {
        let index = self.part.entries.len();
        self.part.entries.push(entry);
        while self.open.pop_if(|(own, _)| *own >= indent).is_some() {}
        match self.open.last() {
            Some(&(_, below)) => self.part.entries[below].premises.push(index),
            None => self.add_top(index),
        }
        self.open.push((indent, index));
    }
}

/// The name in a line such as `D₁:`, `D₇ (line 5):`, `D₁ =` or `where D₁ is`.
pub(super) fn caption(line: &str) -> Option<&str> {
    if has_judgment_sign(line) || names_a_rule(line) {
        return None;
    }
    let line = words::without_comment(line).trim_end();
    let is_lead = ["where", "let", "and"].iter().any(|it| word(line).eq_ignore_ascii_case(it));
    let named = if is_lead { line[word(line).len()..].trim_start() } else { line };
    let (name, rest) = named.split_at(word(named).len());
    let rest = rest.trim_start();
    let place = rest.strip_prefix("(line").and_then(|rest| rest.split_once(')'));
    let ends: &[&str] = if is_lead { &[":", "=", "is", "is:", "be", "be:"] } else { &[":", "="] };
    let is_caption = ends.contains(&place.map_or(rest, |(_, after)| after.trim_start()));
    // Any other name before `=` begins a definition that is wrapped.
    let may_be_defined = name.starts_with(['D', '𝒟', 'Π']);
    (is_caption && !name.is_empty() && (rest != "=" || may_be_defined)).then_some(name)
}

/// The number of a line such as `2. …`, `2) …` or `(2) …`, and the rest of the line.
pub(super) fn split_number(line: &str) -> (Option<u32>, &str) {
    let lead = ["Step ", "step ", "(", "["].iter().find_map(|lead| line.strip_prefix(lead));
    let digits = lead.unwrap_or(line);
    let after_digits = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let after_marks = after_digits.trim_start_matches(['.', ')', ']', ':']);
    let (marks, rest) = (offset_in(after_digits, after_marks), after_marks.trim_start());
    let is_spaced = rest.len() < after_marks.len();
    // A judgment may itself begin with a number, as `(2) + 1 ⇓ 3` and `2: int` do.
    let is_operand = rest.starts_with(words::is_operator)
        && !["⊢", "|-", "++", "--"].iter().any(|start| rest.starts_with(start));
    let is_number = match (marks, lead) {
        _ if rest.is_empty() || is_operand => false,
        (0, None) => is_spaced && has_turnstile(rest),
        _ if line.starts_with(['(', '[']) && !after_digits.starts_with([')', ']']) => false,
        _ if after_digits.starts_with(':') => has_judgment_sign(rest),
        _ => is_spaced || !rest.starts_with(|c: char| c.is_ascii_digit()),
    };
    match digits[..offset_in(digits, after_digits)].parse() {
        Ok(number) if is_number => (Some(number), rest),
        _ => (None, line),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_told_from_a_numeral() {
        for line in ["2. a ⊢ b", "2) a ⊢ b", "(2) a ⊢ b", "[2] a ⊢ b", "2:a ⊢ b", "2 a ⊢ b"]
        {
            assert_eq!(split_number(line), (Some(2), "a ⊢ b"));
        }
        for line in ["2.5 ⇓ 2.5", "(2) + 1 ⇓ 3", "2: int", "0 ↦ 2 ⊢ a", "(2, σ) → 2", "2 ⇓ 2"]
        {
            assert_eq!(split_number(line), (None, line));
        }
    }
}
