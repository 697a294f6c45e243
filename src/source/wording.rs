//! The small pieces that messages are made of.

use std::borrow::Cow;

/// Whether `c` would act on a terminal, or change the order in which the text around it is shown.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each control character written as in `\u{1b}`.
pub fn escape_controls(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if is_control(c) { escaped.extend(c.escape_unicode()) } else { escaped.push(c) }
    }
    escaped.into()
}

/// Like [`escape_controls`], for a text that has line ends and tabs.
pub fn escape_controls_in_lines(text: &str) -> String {
    let line = |line: &str| Vec::from_iter(line.split('\t').map(escape_controls)).join("\t");
    Vec::from_iter(text.split('\n').map(line)).join("\n")
}

/// `text` on one line and cut to `most` characters.
pub fn clip(text: &str, most: usize) -> String {
    let mut characters =
        text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let mut clipped: String = characters.by_ref().take(most).collect();
    if characters.next().is_some() {
        clipped.push('…');
    }
    escape_controls(&clipped).into_owned()
}

/// The user's text in backquotes, short enough to stand in a sentence.
pub fn quote(text: &str) -> String {
    format!("`{}`", clip(text, 48))
}

/// `1234567` as `1,234,567`.
pub fn group_digits(number: impl ToString) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 step`, `2 steps`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", group_digits(number), if number == 1 { "" } else { "s" })
}

/// `a, b or c`, where `last` is the word `or`.
pub fn join_list(items: &[impl AsRef<str>], last: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((end, rest)) if !rest.is_empty() => format!("{} {last} {end}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (word, length) = (word.to_lowercase(), word.chars().count());
    let allowed = if length < 3 { 0 } else { length.div_ceil(4) };
    candidates
        .into_iter()
        .filter(|candidate| length < 64 && candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

pub fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest(word, candidates).map(|candidate| format!("did you mean `{candidate}`?"))
}

/// `stem`, lengthened until `text` does not hold it.
pub fn unused_name(stem: &str, text: &str) -> String {
    let names =
        std::iter::once(stem.to_owned()).chain((1..).map(|number| format!("{stem}x{number}")));
    names.into_iter().find(|name| !text.contains(name)).unwrap_or_default()
}
