//! The wording of syntax errors.

use super::diagnostic::{Diagnostic, Severity};
use super::lexer::TokenKind;
use super::parsing::{ExpectedPhrase, RawParseError, TokenStream};
use super::text::Span;
use super::typography::stray_character;
use super::wording::{join_list, nearest, quote};

/// The code of an error at the end of the text, which more text could mend.
pub const UNFINISHED: &str = "syntax::unfinished";

/// A syntax error in its surroundings.
pub struct ParseFailure<'a> {
    pub stream: &'a TokenStream<'a>,
    /// The index of the token that begins the statement or declaration.
    pub start: usize,
    /// The index of the token that does not fit.
    pub at: usize,
    expected: u128,
}

/// A construct that the language lacks, and the way to write it.
pub struct Advice {
    pub token: usize,
    /// Without one, the usual message stands.
    pub message: Option<String>,
    pub help: String,
}

impl<'a> ParseFailure<'a> {
    pub(super) fn new(stream: &'a TokenStream<'a>, start: usize, error: RawParseError) -> Self {
        Self { stream, start, at: error.at, expected: error.expected }
    }

    /// The text of the token `offset` places from the one that does not fit.
    pub fn word(&self, offset: isize) -> &'a str {
        self.at.checked_add_signed(offset).map_or("", |index| self.stream.text(index))
    }

    pub fn kind(&self, offset: isize) -> TokenKind {
        self.at.checked_add_signed(offset).map_or(TokenKind::END, |index| self.stream.kind(index))
    }

    pub fn expects(&self, word: &str) -> bool {
        self.has(self.stream.lexicon.kind(word).0)
    }

    pub fn expects_name(&self) -> bool {
        self.has(TokenKind::NAME.0)
    }

    /// Whether no space stands before the token `offset` places on.
    pub fn touches(&self, offset: usize) -> bool {
        let span = |index| self.stream.token_span(index);
        (self.at + offset)
            .checked_sub(1)
            .is_some_and(|before| span(before).end() == span(before + 1).start())
    }

    pub fn wants(&self, wanted: ExpectedPhrase) -> bool {
        self.has(wanted as u8)
    }

    fn has(&self, bit: u8) -> bool {
        self.expected >> bit & 1 == 1
    }

    /// Advice about the token `offset` places from the one that does not fit.
    pub fn advice(
        &self,
        offset: isize,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<Advice> {
        Some(Advice {
            token: self.at.saturating_add_signed(offset),
            message: Some(message.into()),
            help: help.into(),
        })
    }

    /// A fix to go with the usual message.
    pub fn help(&self, help: String) -> Option<Advice> {
        Some(Advice { token: self.at, message: None, help })
    }

    pub(super) fn explain(&self, advise: impl Fn(&Self) -> Option<Advice>) -> Diagnostic {
        let advised = || {
            let Advice { token, message, help } = advise(self)?;
            let Some(message) = message else { return Some(self.unexpected().with_help(help)) };
            let code = if self.kind(0) == TokenKind::END { UNFINISHED } else { "syntax::foreign" };
            Some(error(code, message).at(self.stream.token_span(token), "").with_help(help))
        };
        self.bad_token()
            .or_else(advised)
            .or_else(|| self.wrong_case())
            .unwrap_or_else(|| self.unexpected())
    }

    fn bad_token(&self) -> Option<Diagnostic> {
        let (span, found) = (self.stream.token_span(self.at), self.word(0));
        let opening = |length| Span::new(span.start(), span.start() + length);
        Some(match self.kind(0) {
            TokenKind::OPEN_COMMENT => error(UNFINISHED, "this comment is never closed")
                .at(opening(2), "it starts here")
                .with_help("end it with `*/`"),
            TokenKind::OPEN_STRING => {
                error("syntax::string", "this string is not closed on its line")
                    .at(opening(1), "it starts here")
                    .with_help("end it with `\"`")
            }
            TokenKind::BAD_ESCAPE => error("syntax::string", "this string holds an unknown escape")
                .at(span, "")
                .with_help(r#"the escapes are \" \\ \' \n \t \r \f"#),
            TokenKind::STRAY if !found.is_ascii() || found.contains(char::is_control) => {
                stray_character(span, found.chars().next()?)
            }
            _ => return None,
        })
    }

    fn wrong_case(&self) -> Option<Diagnostic> {
        [self.at, self.at.saturating_sub(1), self.start].into_iter().find_map(|index| {
            let found = self.stream.text(index);
            let mut keywords = self.stream.lexicon.keywords.iter();
            let keyword = keywords.find(|&&k| k != found && k.eq_ignore_ascii_case(found))?;
            let diagnostic =
                error("syntax::case", format!("`{found}` is not a keyword: case matters"));
            Some(
                diagnostic
                    .at(self.stream.token_span(index), "")
                    .with_help(format!("write `{keyword}`")),
            )
        })
    }

    fn unexpected(&self) -> Diagnostic {
        let (span, expected) = (self.stream.token_span(self.at), self.expectation());
        if self.kind(0) == TokenKind::END {
            return error(UNFINISHED, format!("expected {expected}, but the text ends"))
                .at(span, "");
        }
        let found = quote(self.word(0));
        let diagnostic = error("syntax::unexpected", format!("expected {expected}, found {found}"));
        let keywords = self.stream.lexicon.keywords;
        let misspelt = [0, -1]
            .into_iter()
            .filter(|&offset| self.kind(offset) == TokenKind::NAME)
            .find_map(|offset| {
                let word = self.word(offset);
                let keyword = nearest(word, keywords.iter().copied())?;
                Some(format!("if `{word}` is meant as a keyword, write `{keyword}`"))
            });
        if self.expects(";") && self.at > 0 && self.stream.starts_line(self.at) {
            let end = self.stream.token_span(self.at - 1).end();
            diagnostic.at(span, "").at(Span::new(end, end), "is a `;` missing here?")
        } else if self.expects_name() && keywords.contains(&self.word(0)) {
            diagnostic.at(span, "a keyword cannot be a name")
        } else {
            diagnostic.at(span, "").with_optional_help(misspelt)
        }
    }

    fn expectation(&self) -> String {
        let classes = [
            (ExpectedPhrase::Statement as u8, "a statement"),
            (ExpectedPhrase::Declaration as u8, "a declaration or a production"),
            (ExpectedPhrase::Expression as u8, "an expression"),
            (ExpectedPhrase::Type as u8, "a type"),
            (ExpectedPhrase::Constant as u8, "a constant"),
            (TokenKind::NAME.0, "a name"),
            (TokenKind::INTEGER.0, "a number"),
            (TokenKind::STRING.0, "a quoted literal"),
            (ExpectedPhrase::Operator as u8, "an operator"),
            (TokenKind::END.0, "the end of the text"),
        ];
        let words = self.stream.lexicon.words().map(|(kind, word)| (kind.0, format!("`{word}`")));
        let all = words.chain(classes.map(|(bit, class)| (bit, class.to_owned())));
        let expected: Vec<_> =
            all.filter(|&(bit, _)| self.has(bit)).map(|(_, text)| text).collect();
        if expected.is_empty() { "something else".into() } else { join_list(&expected, "or") }
    }
}

fn error(code: &'static str, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Syntax, code, message)
}
