//! An entry while its lines come in. Each line is scanned once, so that a long entry is not
//! parsed again after every line.

use super::commands;
use crate::language::ContinuationWords;
use crate::source::lexer::{Lexicon, TokenKind};

/// An entry of up to this many lines is parsed after each, so that a mistake shows at once.
const SHORT_ENTRY_LINES: usize = 16;

pub struct EntryBuffer {
    pub text: String,
    lexicon: &'static Lexicon,
    continuation: &'static ContinuationWords,
    /// How many lines end outside braces and comments.
    lines: usize,
    /// How many lines could have been the last, if a `;` was left off.
    unterminated_lines: usize,
    has_tokens: bool,
    is_in_comment: bool,
    braces: i32,
    /// For each of [`ContinuationWords::pairs`], how many are open outside braces.
    open: Vec<usize>,
    needs_terminator: bool,
    needs_operand: bool,
}

impl EntryBuffer {
    pub fn new(lexicon: &'static Lexicon, continuation: &'static ContinuationWords) -> Self {
        Self {
            text: String::new(),
            lexicon,
            continuation,
            lines: 0,
            unterminated_lines: 0,
            has_tokens: false,
            is_in_comment: false,
            braces: 0,
            open: vec![0; continuation.pairs.len()],
            needs_terminator: false,
            needs_operand: false,
        }
    }

    pub fn has_open_brace(&self) -> bool {
        self.braces > 0
    }

    /// Adds `line`, and gives whether the entry is worth parsing now. `is_continued` tells whether
    /// the next line carries on a phrase. It is asked only if a `;` may have been left off.
    pub fn push(&mut self, line: &str, is_continued: impl FnOnce() -> bool) -> bool {
        let is_command = self.text.is_empty() && commands::split_command(line).is_some();
        let line_has_token = self.scan(if is_command { commands::code_part(line) } else { line });
        self.text.extend([line, "\n"]);
        self.has_tokens |= line_has_token || is_command;
        if !self.has_tokens && !self.is_in_comment {
            self.text.clear();
        }
        if !self.has_tokens || self.has_open_brace() || self.is_in_comment {
            return false;
        }
        self.lines += 1;
        let mut must_go_on = self.needs_operand || self.open.iter().any(|&open| open > 0);
        if self.needs_terminator && !must_go_on {
            if is_continued() {
                return false;
            }
            // Lines such as `while (b)` look like this too, and there can be thousands of them.
            self.unterminated_lines += 1;
            must_go_on = self.unterminated_lines > SHORT_ENTRY_LINES;
        }
        // Parsing at each doubling finds a mistake in a long entry, at a linear cost in all.
        self.lines <= SHORT_ENTRY_LINES || self.lines.is_power_of_two() || !must_go_on
    }

    /// Gives whether `line` has a token.
    fn scan(&mut self, mut line: &str) -> bool {
        if self.is_in_comment {
            let Some((_, after)) = line.split_once("*/") else { return false };
            (line, self.is_in_comment) = (after, false);
        }
        let mut has_token = false;
        for (kind, span) in self.lexicon.tokens(line, 0) {
            if kind == TokenKind::OPEN_COMMENT {
                self.is_in_comment = true;
            } else {
                has_token = true;
                self.track_token(kind, &line[span.range()]);
            }
        }
        has_token
    }

    fn track_token(&mut self, kind: TokenKind, word: &str) {
        let (open_brace, close_brace) = self.lexicon.braces;
        self.braces += i32::from(word == open_brace) - i32::from(word == close_brace);
        if self.has_open_brace() {
            return;
        }
        let ContinuationWords { pairs, terminated, last_words } = self.continuation;
        for (open, &(first, second)) in self.open.iter_mut().zip(*pairs) {
            *open =
                (*open + usize::from(word == first)).saturating_sub(usize::from(word == second));
        }
        let terminates = word == ";" || word == close_brace;
        self.needs_terminator =
            !terminates && (self.needs_terminator || terminated.contains(&word));
        self.needs_operand =
            kind.0 >= TokenKind::FIRST_WORD && !terminates && !last_words.contains(&word);
    }
}

/// Whether `line` carries on the phrase before it, as `+ 1;` does. `None` if it has no token.
pub fn continues_phrase(lexicon: &Lexicon, line: &str) -> Option<bool> {
    let (_, first) = lexicon.tokens(line, 0).next()?;
    Some(match &line[first.range()] {
        // `-1` is an entry of its own, or the input of the one before.
        "+" | "-" => {
            let is_spaced = line[first.end()..].chars().next().is_none_or(char::is_whitespace);
            is_spaced || line.contains(';')
        }
        "(" | "{" | "++" | "--" => false,
        word => lexicon.symbols.contains(&word),
    })
}
