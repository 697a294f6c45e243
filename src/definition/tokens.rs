//! The tokens of a form, as `syntax`, `judgments` and `functions` write it.

use super::errors::{Result, malformed};
use crate::source::{Source, Span};
use crate::term::literal::continues_word;
use crate::term::template::Literal;
use crate::term::{Meta, Symbol, glyph, intern};

#[derive(Clone)]
pub enum TokenKind {
    Literal,
    /// A literal in quotes, which is never a separator or part of a tag.
    Quoted,
    Slot(Meta),
    Ellipsis,
}

#[derive(Clone)]
pub struct Token {
    pub kind: TokenKind,
    /// As it is written, except that a TeX name has become its symbol.
    pub text: Symbol,
    pub span: Span,
    /// Whether white space stands before it.
    pub is_spaced: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        matches!(self.kind, TokenKind::Literal) && self.text == text
    }

    pub fn slot(&self) -> Option<&Meta> {
        if let TokenKind::Slot(meta) = &self.kind { Some(meta) } else { None }
    }
}

/// From the first of `tokens` to the last.
pub fn span_of(tokens: &[Token]) -> Span {
    tokens.iter().map(|token| token.span).reduce(Span::to).unwrap_or_default()
}

/// The metavariable that begins a text, and its length.
pub type SlotReader<'a> = &'a dyn Fn(&str) -> Option<(Meta, usize)>;

pub fn tokenise(source: &Source, line: Span, slot: SlotReader) -> Result<Vec<Token>> {
    let (mut tokens, mut rest) = (Vec::new(), source.slice(line));
    loop {
        let is_spaced = rest.starts_with(char::is_whitespace) || tokens.is_empty();
        rest = rest.trim_start();
        let start = line.end() - rest.len();
        let Some(first) = rest.chars().next() else { return Ok(tokens) };
        let (kind, text, length) = if let Some((meta, length)) = slot(rest) {
            (TokenKind::Slot(meta), &rest[..length], length)
        } else if first == '"' {
            let quoted = rest[1..].split_once('"').map(|(text, _)| text);
            let is_token = |text: &&str| !text.is_empty() && !text.contains(char::is_whitespace);
            let text = quoted.filter(is_token).ok_or_else(|| {
                let message = "quotes must hold one literal, with no space in it";
                malformed(Span::new(start, line.end()), message, "write it as in `\"|\"`")
            })?;
            (TokenKind::Quoted, text, text.len() + 2)
        } else if let Some((symbol, length)) = glyph::named_in_tex(rest) {
            (TokenKind::Literal, symbol, length)
        } else {
            // In `λx.e`, the letter λ is a literal of its own.
            let is_binder_sign = !first.is_ascii() && slot(&rest[first.len_utf8()..]).is_some();
            let length = if is_binder_sign { first.len_utf8() } else { token_length(rest) };
            (TokenKind::Literal, &rest[..length], length)
        };
        let is_ellipsis = matches!(kind, TokenKind::Literal) && matches!(text, "…" | "..." | "⋯");
        let kind = if is_ellipsis { TokenKind::Ellipsis } else { kind };
        let span = Span::new(start, start + length);
        tokens.push(Token { kind, text: intern(text), span, is_spaced });
        rest = &rest[length..];
    }
}

/// The length of the word, the bracket, the symbol or the run of ASCII signs that begins `text`.
fn token_length(text: &str) -> usize {
    let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{},;\"_".contains(c);
    let first = text.chars().next().unwrap_or_default();
    let ends_signs = |&(at, c): &(usize, char)| {
        let rest = &text[at..];
        !is_sign(c) || rest.starts_with("...") || glyph::named_in_tex(rest).is_some()
    };
    match glyph::starting(text) {
        _ if text.starts_with("...") => "...".len(),
        _ if first.is_alphanumeric() || first == '_' => {
            text.find(|c| !continues_word(c)).unwrap_or(text.len())
        }
        _ if is_sign(first) => {
            text.char_indices().skip(1).find(ends_signs).map_or(text.len(), |(at, _)| at)
        }
        glyph => glyph.map_or(first.len_utf8(), |glyph| glyph.unicode.len()),
    }
}

/// The literal text of a form: its tokens, each with whether a space stands before it.
pub fn literal(tokens: &[(Symbol, bool)], ends_in_space: bool) -> Literal {
    let (mut unicode, mut ascii, mut needs_space) = (String::new(), String::new(), false);
    for &(token, is_spaced) in tokens {
        let spelt = glyph::spell(token, true);
        // A symbol whose ASCII spelling is a word must not run into its neighbours.
        let is_word = spelt != token && spelt.ends_with(char::is_alphanumeric);
        unicode.extend([if is_spaced { " " } else { "" }, token]);
        ascii.extend([if is_spaced || is_word || needs_space { " " } else { "" }, &spelt]);
        needs_space = is_word;
    }
    unicode += if ends_in_space { " " } else { "" };
    ascii += if ends_in_space || needs_space { " " } else { "" };
    let tokens = tokens.iter().map(|&(token, _)| glyph::spellings(token)).collect();
    Literal { unicode: intern(&unicode), ascii, tokens }
}

/// The literal with `text`, which holds no quotes and no metavariable.
pub fn literal_of(text: &str) -> Literal {
    let (mut tokens, mut rest) = (Vec::new(), text);
    while !rest.trim_start().is_empty() {
        let (token, after) = rest.trim_start().split_at(token_length(rest.trim_start()));
        tokens.push((intern(token), rest.starts_with(' ')));
        rest = after;
    }
    literal(&tokens, text.ends_with(' '))
}
