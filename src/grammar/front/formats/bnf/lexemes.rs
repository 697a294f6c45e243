//! Scans a text in BNF, without deciding what its words and marks mean.

use crate::grammar::front::formats::scanning::{
    self, Comments, Scanned, length_while, line_length,
};
use crate::grammar::front::tokens::is_in_name;
use crate::source::lexer::unescape_as_c;
use crate::source::{Diagnostic, Span};

/// What may stand between the two sides of a rule, and is seldom anything else.
pub const ARROWS: [&str; 13] =
    ["::==", "::=", "-->", "->", "−>", "–>", "—>", "→", "⟶", "➔", "⩴", "\\to", "\\rightarrow"];
/// What may also stand there, but is often a terminal.
pub const OTHER_DEFINERS: [&str; 9] = ["=>", "⇒", ":=", "≔", "<-", "←", "::", ":", "="];
pub const ELLIPSES: [&str; 4] = ["...", "..", "…", "⋯"];
pub const PRIMES: [char; 3] = ['\'', '′', '’'];
const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
/// No name, quotation or class is longer, in bytes. This keeps the scanner from reading far ahead.
const MAX_LENGTH: usize = 400;
const NO_COMMENTS: Comments = Comments { line: &[], block: &[] };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Word,
    /// `<name>`
    Angled,
    Quoted,
    /// `[a-z]` or `#x20`
    Class,
    /// `? any text ?`
    Special,
    Mark,
}

#[derive(Clone, Copy)]
pub struct Lexeme<'t> {
    pub shape: Shape,
    pub text: &'t str,
    pub span: Span,
    /// What stands between the lexeme before and this one.
    pub gap: &'t str,
    /// Its column, if it is the first on its line.
    pub indentation: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct ScanOptions {
    /// Whether terminals are quoted, so that `#` and `[a-z]` cannot be any.
    pub is_quoted: bool,
    pub has_angled_names: bool,
}

impl ScanOptions {
    pub const QUOTED: Self = Self { is_quoted: true, has_angled_names: true };
}

impl Lexeme<'_> {
    pub fn is(&self, mark: &str) -> bool {
        self.shape == Shape::Mark && self.text == mark
    }

    pub fn is_any(&self, marks: &[&str]) -> bool {
        self.shape == Shape::Mark && marks.contains(&self.text)
    }

    pub fn is_bar(&self) -> bool {
        self.is_any(&["|", "∣", "│", "¦", "\\mid"])
    }

    /// A line may go on with the rule above it by repeating the arrow.
    pub fn begins_alternative(&self) -> bool {
        self.is_bar() || self.is_any(&ARROWS) && self.indentation.is_some()
    }

    pub fn is_name(&self) -> bool {
        matches!(self.shape, Shape::Word | Shape::Angled)
    }

    pub fn is_attached(&self) -> bool {
        self.gap.is_empty()
    }

    /// The character that it is, with or without quotes.
    pub fn character(&self) -> Option<char> {
        match self.shape {
            Shape::Quoted => contents(self.text).parse().ok(),
            Shape::Word => self.text.parse().ok(),
            _ => None,
        }
    }
}

/// The text that a quotation stands for. A backslash escapes only what it usually does.
pub fn contents(quotation: &str) -> String {
    let mut inside = quotation.chars();
    _ = (inside.next(), inside.next_back());
    let inside = inside.as_str();
    let is_escaped = inside.starts_with('\\')
        && inside[1..].starts_with(['\\', '"', '\'', 'n', 'r', 't', 'x', 'u']);
    let is_command = is_escaped && inside.len() > 2 && inside[1..].chars().all(char::is_alphabetic);
    if is_escaped && !is_command { unescape_as_c(inside) } else { inside.replace("\\\"", "\"") }
}

pub fn scan(text: &str, options: ScanOptions) -> Result<Vec<Lexeme<'_>>, Vec<Diagnostic>> {
    let has_padded_names =
        text.lines().any(|line| line.trim_start().starts_with("< ") && line.contains("::="));
    let last_closers = ["*)", "*/"].map(|closer| text.rfind(closer).unwrap_or(0));
    let scanner = Scanner { text, options, has_padded_names, last_closers };
    let mut end = 0;
    let lexeme = |(shape, span): (Shape, Span)| {
        let is_first = end == 0;
        let gap = &text[std::mem::replace(&mut end, span.end())..span.start()];
        let line = gap.rsplit_once('\n').map(|(_, line)| line).or(is_first.then_some(gap));
        Lexeme { shape, text: &text[span.range()], span, gap, indentation: line.map(str::len) }
    };
    let tokens = scanning::scan(text, &NO_COMMENTS, |rest| scanner.next(rest))?;
    Ok(tokens.into_iter().map(lexeme).collect())
}

struct Scanner<'t> {
    text: &'t str,
    options: ScanOptions,
    /// Whether names are written as `< name >`.
    has_padded_names: bool,
    /// Where the last `*)` and the last `*/` stand. After those, no comment begins.
    last_closers: [usize; 2],
}

impl Scanner<'_> {
    fn next(&self, rest: &str) -> Scanned<Shape> {
        let line = &rest[..rest.floor_char_boundary(MAX_LENGTH)];
        let line = &line[..line_length(line)];
        if let Some(length) =
            class_length(line).filter(|_| self.options.is_quoted || self.options.has_angled_names)
        {
            return Scanned::Token(Shape::Class, length);
        }
        let marks = ARROWS.iter().chain(&OTHER_DEFINERS).chain(&ELLIPSES).chain(&["\\mid"]);
        let mark = marks.filter(|mark| rest.starts_with(*mark)).map(|mark| mark.len()).max();
        if let Some(length) = self.comment_length(rest, line).filter(|_| mark.is_none()) {
            return Scanned::Skipped(length);
        }
        let (shape, length) = None
            .or_else(|| Some((Shape::Angled, self.angled_length(line)?)))
            .or_else(|| Some((Shape::Mark, mark?)))
            .or_else(|| Some((Shape::Quoted, quotation_length(line)?)))
            .or_else(|| Some((Shape::Special, self.special_length(rest, line)?)))
            .or_else(|| Some((Shape::Word, word_length(line)?)))
            .unwrap_or((Shape::Mark, rest.ceil_char_boundary(1)));
        Scanned::Token(shape, length)
    }

    fn before<'a>(&'a self, rest: &str) -> &'a str {
        &self.text[..self.text.len() - rest.len()]
    }

    fn comment_length(&self, rest: &str, line: &str) -> Option<usize> {
        let before = self.before(rest);
        if rest.starts_with("(*") && before.len() + 2 <= self.last_closers[0] {
            return Some(nested_comment_length(rest));
        }
        if rest.starts_with("/*") && before.len() + 2 <= self.last_closers[1] {
            return scanning::delimited_length(rest, "/*", "*/");
        }
        let opener = ["#", "//", "--", "%", ";"].into_iter().find(|it| rest.starts_with(it))?;
        let after = line[opener.len()..].trim_start_matches(|c| opener.contains(c));
        let starts_line =
            before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|c| c == '\n');
        let is_prose =
            after.starts_with(' ') && after.trim_start().starts_with(char::is_alphabetic);
        let is_set_apart = before.ends_with("  ") || before.ends_with('\t') || opener == "//";
        let is_comment = match opener {
            // These two are more often the end of a rule, or a terminal.
            "%" | ";" => before.chars().next_back().is_none_or(|c| c == '\n') && is_prose,
            _ if starts_line || self.options.is_quoted => true,
            _ => is_set_apart && is_prose && !after.contains('|') && after.trim().len() > 2,
        };
        is_comment.then(|| line_length(rest))
    }

    fn angled_length(&self, line: &str) -> Option<usize> {
        let after =
            line.strip_prefix(['<', '⟨', '〈']).filter(|_| self.options.has_angled_names)?;
        let inside = &after[..length_while(after, |c| is_in_name(c) || " -/.'′’".contains(c))];
        let rest = after[inside.len()..].strip_prefix(['>', '⟩', '〉'])?;
        let is_tight = inside.trim() == inside || self.has_padded_names;
        (is_tight && inside.trim().starts_with(is_in_name)).then_some(line.len() - rest.len())
    }

    /// It stands where no `?` could follow an operand.
    fn special_length(&self, rest: &str, line: &str) -> Option<usize> {
        let length =
            scanning::delimited_length(line, "?", "?").filter(|_| self.options.is_quoted)?;
        let follows_operator =
            self.before(rest).trim_end().ends_with(['=', ',', '|', '(', '[', '{', '-']);
        (follows_operator && !line[..length].contains('|')).then_some(length)
    }
}

/// If the comments within it are not closed, it ends at the first `*)`.
fn nested_comment_length(rest: &str) -> usize {
    /// How far the end of an outer comment is looked for.
    const MAX_OUTER: usize = 20_000;
    let first = scanning::delimited_length(rest, "(*", "*)").unwrap_or(rest.len());
    let mut depth = 0;
    let mut at = 0;
    while at < rest.len().min(first + MAX_OUTER) {
        let step = [(b"(*", 1), (b"*)", -1)]
            .into_iter()
            .find(|(mark, _)| rest.as_bytes()[at..].starts_with(*mark));
        at += if step.is_some() { 2 } else { 1 };
        depth += step.map_or(0, |(_, change)| change);
        if depth == 0 {
            return at;
        }
    }
    first
}

fn quotation_length(line: &str) -> Option<usize> {
    let &(opener, closer) = QUOTES.iter().find(|(opener, _)| line.starts_with(*opener))?;
    let after = &line[opener.len_utf8()..];
    let ends_symbol = |rest: &str| {
        rest.chars().next().is_none_or(|c| c.is_whitespace() || "|,;.)]}*+?".contains(c))
    };
    // ISO's EBNF has no escapes, and Wirth's writes a quote as three.
    let lone = [closer, '\\'].into_iter().find_map(|c| after.strip_prefix(c)?.strip_prefix(closer));
    let length = match lone.filter(|rest| ends_symbol(rest)) {
        Some(rest) => line.len() - rest.len(),
        None if opener == closer => scanning::quotation_length(line)?,
        None => opener.len_utf8() + after.find(closer)? + closer.len_utf8(),
    };
    // In `" <text> "`, each quote is a terminal.
    let inside = &line[opener.len_utf8()..length - closer.len_utf8()];
    let is_padded = inside.starts_with(' ') && inside.ends_with(' ') && !inside.trim().is_empty();
    (!is_padded).then_some(length)
}

/// Primes, and hyphens between letters, belong to a word.
fn word_length(rest: &str) -> Option<usize> {
    let is_command = |word: &&str| rest.starts_with(word);
    if let Some(command) =
        ["%empty", "\\epsilon", "\\varepsilon", "\\lambda"].into_iter().find(is_command)
    {
        return Some(command.len());
    }
    let mut after = rest.strip_prefix(is_in_name)?;
    loop {
        after = after.trim_start_matches(is_in_name);
        // In `digit'.'digit`, the quote is no prime.
        let opens_quotation = matches!(after.as_bytes(), [b'\'', mark, b'\'', ..] if mark.is_ascii_punctuation() && *mark != b'\'');
        let hyphenated = after.strip_prefix('-').filter(|it| it.starts_with(is_in_name));
        match hyphenated.or(after.strip_prefix(PRIMES).filter(|_| !opens_quotation)) {
            Some(more) => after = more,
            None => return Some(rest.len() - after.len()),
        }
    }
}

/// A class is told from an option by its range, its `^` or its character codes.
fn class_length(line: &str) -> Option<usize> {
    if let Some(digits @ 1..) =
        line.strip_prefix("#x").map(|it| length_while(it, |c| c.is_ascii_hexdigit()))
    {
        return Some(2 + digits);
    }
    let length = scanning::delimited_length(line, "[", "]")?;
    let inside = &line[1..length - 1];
    let is_range = |three: &[u8]| {
        let alike = [u8::is_ascii_digit, u8::is_ascii_lowercase, u8::is_ascii_uppercase];
        three[1] == b'-'
            && three[0] < three[2]
            && alike.iter().any(|test| test(&three[0]) && test(&three[2]))
    };
    let has_name =
        inside.as_bytes().windows(3).any(|three| three.iter().all(u8::is_ascii_lowercase));
    let has_range =
        inside.as_bytes().windows(3).any(is_range) && !has_name && !inside.starts_with(' ');
    let is_special = inside.starts_with(['^', '\\'])
        || inside.contains("#x")
        || ["+-", "-+", "eE", "Ee"].contains(&inside);
    (has_range || is_special).then_some(length)
}
