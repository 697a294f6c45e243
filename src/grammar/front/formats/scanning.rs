//! What the scanners of the formats share: comments, quotations and the limit on tokens.

use crate::source::lexer::{Lexicon, TokenKind};
use crate::source::wording::group_digits;
use crate::source::{Diagnostic, Severity, Span};

/// Many times more than a grammar within the limit on symbols needs.
const MAX_TOKENS: usize = 500_000;

pub struct Comments {
    pub line: &'static [&'static str],
    pub block: &'static [(&'static str, &'static str)],
}

pub const C_COMMENTS: Comments = Comments { line: &["//"], block: &[("/*", "*/")] };

/// What begins a text.
pub enum Scanned<K> {
    /// A token's kind and length.
    Token(K, usize),
    /// A comment's length.
    Skipped(usize),
    /// The noun for something that does not end, and what should have ended it.
    Unclosed(&'static str, &'static str),
    /// The rest of the text is no part of the grammar.
    End,
}

/// The tokens of `text`. `next` gets the rest of the text, which begins with neither space nor comment.
pub fn scan<'t, K>(
    text: &'t str,
    comments: &Comments,
    mut next: impl FnMut(&'t str) -> Scanned<K>,
) -> Result<Vec<(K, Span)>, Vec<Diagnostic>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let length = match comments.at(rest).unwrap_or_else(|| next(rest)) {
            Scanned::Token(..) if tokens.len() == MAX_TOKENS => return Err(vec![too_large()]),
            Scanned::Token(kind, length) => {
                tokens.push((kind, Span::new(start, start + length)));
                length
            }
            Scanned::Skipped(length) => length,
            Scanned::Unclosed(noun, closer) => {
                let message = format!("this {noun} is never closed");
                let error = Diagnostic::new(Severity::Syntax, "syntax::unfinished", message)
                    .at(Span::new(start, text.ceil_char_boundary(start + 1)), "it starts here");
                return Err(vec![error.with_help(format!("end it with `{closer}`"))]);
            }
            Scanned::End => break,
        };
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn too_large() -> Diagnostic {
    let message =
        format!("the grammar passes the size limit of {} tokens", group_digits(MAX_TOKENS));
    Diagnostic::new(Severity::Limit, "limit::size", message)
}

impl Comments {
    /// The comment that begins `rest`, if there is one.
    pub fn at<K>(&self, rest: &str) -> Option<Scanned<K>> {
        if self.line.iter().any(|opener| rest.starts_with(opener)) {
            return Some(Scanned::Skipped(line_length(rest)));
        }
        let (opener, closer) = self.block.iter().find(|(opener, _)| rest.starts_with(opener))?;
        let length = delimited_length(rest, opener, closer);
        Some(length.map_or(Scanned::Unclosed("comment", closer), Scanned::Skipped))
    }
}

pub fn line_length(rest: &str) -> usize {
    rest.find('\n').unwrap_or(rest.len())
}

/// The length of `rest` up to the end of the first `closer` after `opener`.
pub fn delimited_length(rest: &str, opener: &str, closer: &str) -> Option<usize> {
    Some(opener.len() + rest.strip_prefix(opener)?.find(closer)? + closer.len())
}

pub fn length_while(rest: &str, is_part: impl Fn(char) -> bool) -> usize {
    rest.find(|c| !is_part(c)).unwrap_or(rest.len())
}

/// The length of the quotation that begins `rest`, if it ends on its line. A backslash escapes.
pub fn quotation_length(rest: &str) -> Option<usize> {
    /// So that a line of many stray quotes is not read again and again.
    const MAX_LENGTH: usize = 10_000;
    let mut characters = rest.char_indices().take(MAX_LENGTH);
    let (_, quote) = characters.next()?;
    loop {
        match characters.next()? {
            (at, c) if c == quote => return Some(at + 1),
            (_, '\n') => return None,
            (_, '\\') => _ = characters.next(),
            _ => {}
        }
    }
}

/// The quotation that begins `rest`, as a token of `kind`.
pub fn quotation(rest: &str, kind: TokenKind) -> Scanned<TokenKind> {
    let closer = if rest.starts_with('"') { "\"" } else { "'" };
    quotation_length(rest)
        .map_or(Scanned::Unclosed("literal", closer), |it| Scanned::Token(kind, it))
}

/// The symbol of `lexicon` that begins `rest`, or else a stray character.
pub fn symbol(lexicon: &Lexicon, rest: &str) -> Scanned<TokenKind> {
    let known =
        lexicon.words().skip(lexicon.keywords.len()).find(|(_, word)| rest.starts_with(word));
    known.map_or(Scanned::Token(TokenKind::STRAY, rest.ceil_char_boundary(1)), |(kind, word)| {
        Scanned::Token(kind, word.len())
    })
}

/// The keyword of `lexicon` that `word` is, or else `otherwise`.
pub fn keyword(lexicon: &Lexicon, word: &str, otherwise: TokenKind) -> Scanned<TokenKind> {
    let kind = if lexicon.keywords.contains(&word) { lexicon.kind(word) } else { otherwise };
    Scanned::Token(kind, word.len())
}
