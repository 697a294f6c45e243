//! Comparing two outputs, and showing where they differ.

use crate::source::wording::escape_controls;

/// How many characters of a line are shown before its first difference, and in all.
const SHOWN_BEFORE: usize = 24;
const SHOWN: usize = 48;

/// The first line on which two outputs differ, after dropping CR and trimming both ends.
/// `same` compares two lines.
pub fn first_difference(
    expected: &str,
    found: &str,
    same: fn(&str, &str) -> bool,
) -> Option<String> {
    let [expected, found] = [expected, found].map(|text| text.replace('\r', ""));
    let (mut expected, mut found) = (expected.trim().lines(), found.trim().lines());
    let pairs = std::iter::from_fn(|| {
        Some((expected.next(), found.next())).filter(|pair| *pair != (None, None))
    });
    let (number, (expected, found)) =
        (1..).zip(pairs).find(|(_, pair)| !pair.0.zip(pair.1).is_some_and(|(a, b)| same(a, b)))?;
    Some(format!("line {number} of the output: {}", describe_mismatch(expected, found)))
}

/// Whether `found` says what `expected` does. Doubles are compared as numbers.
pub fn same_line(expected: &str, found: &str) -> bool {
    let as_doubles = || {
        let [expected, found] = [expected, found].map(|line| line.trim().parse::<f64>().ok());
        expected.zip(found).is_some_and(|(a, b)| a == b || (a - b).abs() <= 1e-12 * a.abs())
    };
    expected.trim_end() == found.trim_end()
        || (expected.contains('.') || expected.ends_with("Infinity")) && as_doubles()
}

/// Two lines that differ, written so that they never look alike. `None` is the end of an output.
fn describe_mismatch(expected: Option<&str>, found: Option<&str>) -> String {
    let [a, b] = [expected, found].map(|line| line.unwrap_or_default().chars());
    let is_visible = |c: &char| !c.is_whitespace();
    let is_spacing = a.clone().filter(is_visible).eq(b.clone().filter(is_visible));
    let shared = a.zip(b).take_while(|(a, b)| a == b).count();
    let skipped = if shared < SHOWN { 0 } else { shared - SHOWN_BEFORE };
    let [expected, found] = [expected, found].map(|line| match line {
        None => "the end of the output".into(),
        Some("") => "an empty line".into(),
        Some(line) if is_spacing || line.trim().is_empty() => {
            format!("`{}`", escaped_excerpt(line, skipped).replace(' ', "␣"))
        }
        Some(line) => format!("`{}`", escaped_excerpt(line, skipped)),
    });
    let note = if is_spacing { "; they differ only in white space" } else { "" };
    format!("expected {expected}, found {found}{note}")
}

/// A part of `line`, with an escape for each character that cannot be seen.
fn escaped_excerpt(line: &str, skipped: usize) -> String {
    let mut shown = String::from(if skipped > 0 { "…" } else { "" });
    let mut characters = line.chars().skip(skipped);
    for c in characters.by_ref().take(SHOWN) {
        if matches!(c, '"' | '\'') { shown.push(c) } else { shown.extend(c.escape_debug()) }
    }
    shown.extend(characters.next().map(|_| '…'));
    escape_controls(&shown).into_owned()
}

#[cfg(test)]
mod tests {
    use super::first_difference;

    #[test]
    fn lines_that_differ_never_look_alike() {
        let shown = |expected: &str, found: &str| first_difference(expected, found, str::eq);
        let long = "7".repeat(100);
        let pairs = [
            ("1 \n2", "1\n2", "expected `1␣`, found `1`; they differ only in white space"),
            ("a\tb", "a  b", r"expected `a\tb`, found `a␣␣b`"),
            ("a\u{a0}b", "a b", r"expected `a\u{a0}b`, found `a␣b`"),
            ("1", "\u{feff}1\u{1b}", r"expected `1`, found `\u{feff}1\u{1b}`"),
            ("1\n\n2", "1\n2", "line 2 of the output: expected an empty line, found `2`"),
            ("1", "1\n2", "expected the end of the output, found `2`"),
            (&format!("{long}1"), &format!("{long}2"), "771`, found `…77"),
        ];
        for (expected, found, words) in pairs {
            let report = shown(expected, found).expect("they differ");
            assert!(report.contains(words), "{report}");
        }
        assert_eq!(shown("\n1\r2\r\r\n3 ", "12\n3\n"), None);
    }
}
