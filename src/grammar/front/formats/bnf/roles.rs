//! The tokens that the parser of BNF reads, once it is known what each word and mark is.

use crate::source::Span;
use crate::source::lexer::{Lexicon, TokenKind};

/// A left side, with the mark after it.
pub const LEFT: &str = "name ::=";
/// A terminal without quotes.
pub const BARE: &str = "terminal";
/// A name that has no rule.
pub const TOKEN: &str = "TOKEN";
pub const CLASS: &str = "[a-z]";
pub const EMPTY: &str = "ε";
pub const RANGE: &str = "..";

pub static LEXICON: Lexicon = Lexicon {
    keywords: &[LEFT, BARE, TOKEN, CLASS, EMPTY],
    symbols: &["|", "(", ")", "[", "]", "{", "}", "*", "+", "?", "-", ";", RANGE],
    ..Lexicon::BARE
};

/// The kinds `NAME`, `STRING` and `INTEGER` are a nonterminal, a quoted terminal and a count.
pub type Role = (TokenKind, Span);

pub fn role(word: &str, span: Span) -> Role {
    (LEXICON.kind(word), span)
}
