//! Between the text of a program and its term, for any language, by the grammar in its book.

use std::rc::Rc;

use crate::api::Language;
use crate::book::Kind;
use crate::definition::{ProgramParser, Unparser};
use crate::language::Loaded;
use crate::runtime::Ints;
use crate::source::Source;
use crate::term::Term;
use crate::term::print::in_full;

const OPENING: [&str; 2] = ["{", "begin"];
const CLOSING: [&str; 2] = ["}", "end"];

#[derive(Clone)]
pub struct ProgramText {
    pub loaded: Rc<Loaded>,
}

impl ProgramText {
    pub fn of(language: Language) -> Self {
        Self { loaded: language.text().loaded() }
    }

    pub fn parser(&self) -> Option<&ProgramParser> {
        self.loaded.definition.parser()
    }

    pub fn unparser(&self) -> Option<Unparser<'_>> {
        Some(self.parser()?.unparser(self.loaded.definition.part(Kind::Typing)))
    }

    pub fn term(&self, text: &str) -> Option<Term> {
        let term = self.parser()?.parse(&Source::new("", text), 0).ok()?;
        self.loaded.definition.part(Kind::Typing).notation.reduce(&term, Ints::Exact).ok()
    }

    /// A text for `program`, spaced as someone would write it. The parser may read it as something
    /// slightly different, as it does an `else` after two `if`s.
    pub fn on_one_line(&self, program: &Term) -> Option<String> {
        let tokens = self.unparser()?.tokens(program)?;
        let read = self.term(&tokens.join(" "))?;
        let printed = in_full(&read, false).as_str().to_owned();
        let is_same = |text: &String| self.term(text).is_some_and(|own| own == read);
        [printed, spaced(&tokens)].into_iter().find(is_same).or_else(|| Some(tokens.join(" ")))
    }

    /// The program `text` with a line for each statement, if that means the same.
    pub fn tidied(&self, text: &str) -> Option<String> {
        let term = self.term(text)?;
        let line = self.on_one_line(&term)?;
        let is_same = |text: &String| self.term(text).is_some_and(|own| own == term);
        Some(self.in_lines(&line).filter(is_same).unwrap_or(line) + "\n")
    }

    /// `line`, broken after each statement, and indented within each block that has one.
    fn in_lines(&self, line: &str) -> Option<String> {
        let source = Source::new("", line);
        let spans = self.parser()?.token_spans(&source)?;
        let tokens = Vec::from_iter(spans.iter().map(|&span| source.slice(span)));
        // For each open bracket, whether what it holds stands on lines of its own.
        let (mut open, mut text) = (Vec::<bool>::new(), String::new());
        for (at, &token) in tokens.iter().enumerate() {
            let previous = at.checked_sub(1).map_or("", |at| tokens[at]);
            let ends_statement = previous == ";" || previous == "}" && is_statement_start(token);
            let is_first = OPENING.contains(&previous) && open.last() == Some(&true);
            let mut breaks =
                is_first || ends_statement && open.last().is_none_or(|&is_block| is_block);
            if CLOSING.contains(&token) || [")", "]"].contains(&token) {
                breaks = open.pop().unwrap_or(false);
            }
            if breaks {
                text += &format!("\n{}", "  ".repeat(open.iter().filter(|&&it| it).count()));
            } else if at > 0 {
                text += &line[spans[at - 1].end()..spans[at].start()];
            }
            text += token;
            if OPENING.contains(&token) || ["(", "["].contains(&token) {
                open.push(OPENING.contains(&token) && has_semicolon(&tokens[at..]));
            }
        }
        Some(text)
    }
}

fn is_statement_start(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '{')
        && !["else", "then", "in"].contains(&token)
}

/// Whether the block that begins `tokens` holds a `;`.
fn has_semicolon(tokens: &[&str]) -> bool {
    let mut depth = 0;
    let mut within = tokens.iter().take_while(|token| {
        depth += i32::from(OPENING.contains(token)) - i32::from(CLOSING.contains(token));
        depth > 0
    });
    within.any(|&token| token == ";")
}

/// `tokens` with a space between two, except around punctuation.
fn spaced(tokens: &[Rc<str>]) -> String {
    let mut text = String::new();
    for (at, token) in tokens.iter().enumerate() {
        let previous = at.checked_sub(1).map_or("(", |at| &tokens[at]);
        let is_call = &**token == "(" && tokens.get(at + 1).is_some_and(|next| &**next == ")");
        let is_tight = ["(", "[", "\\", "λ", ".", ".."].contains(&previous)
            || [")", "]", ",", ";", ".", "..", "^"].contains(&&**token) && previous != "="
            || is_call && previous.ends_with(char::is_alphanumeric);
        text.extend([if is_tight { "" } else { " " }, token]);
    }
    text
}
