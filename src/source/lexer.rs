//! One scanner for all languages, each of which describes its tokens in a [`Lexicon`].

use super::text::Span;
use super::wording::is_control;

/// The class of a token. Keywords and symbols are numbered from their [`Lexicon`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenKind(pub u8);

impl TokenKind {
    pub const NAME: Self = Self(0);
    pub const INTEGER: Self = Self(1);
    pub const DOUBLE: Self = Self(2);
    pub const STRING: Self = Self(3);
    /// A character that begins no token. The parser reports it, in its context.
    pub const STRAY: Self = Self(4);
    pub const OPEN_COMMENT: Self = Self(5);
    pub const OPEN_STRING: Self = Self(6);
    pub const BAD_ESCAPE: Self = Self(7);
    pub const END: Self = Self(8);
    /// The kind of a word that the lexicon lacks, which no token has.
    pub const ABSENT: Self = Self(9);
    pub const FIRST_WORD: u8 = 10;
}

const ESCAPES: [(char, char); 7] =
    [('"', '"'), ('\\', '\\'), ('n', '\n'), ('t', '\t'), ('r', '\r'), ('f', '\u{c}'), ('\'', '\'')];

pub struct Lexicon {
    pub keywords: &'static [&'static str],
    /// A symbol stands before any that is a prefix of it.
    pub symbols: &'static [&'static str],
    pub line_comments: &'static [&'static str],
    pub block_comments: bool,
    pub underscores: bool,
    /// Whether the letters of Latin-1, such as `ö`, are letters too.
    pub latin_letters: bool,
    pub doubles: bool,
    pub strings: bool,
    /// The words that open and close a list of statements.
    pub braces: (&'static str, &'static str),
}

impl Lexicon {
    /// For a notation with a scanner of its own, which needs only its words numbered.
    pub const BARE: Self = Self {
        keywords: &[],
        symbols: &[],
        line_comments: &[],
        block_comments: false,
        underscores: false,
        latin_letters: false,
        doubles: false,
        strings: false,
        braces: ("", ""),
    };

    pub fn words(&self) -> impl Iterator<Item = (TokenKind, &'static str)> {
        let words = self.keywords.iter().chain(self.symbols);
        words
            .enumerate()
            .map(|(index, &word)| (TokenKind(TokenKind::FIRST_WORD + index as u8), word))
    }

    pub fn kind(&self, word: &str) -> TokenKind {
        self.words().find(|&(_, known)| known == word).map_or(TokenKind::ABSENT, |(kind, _)| kind)
    }

    pub fn tokens<'a>(
        &'a self,
        text: &'a str,
        from: usize,
    ) -> impl Iterator<Item = (TokenKind, Span)> + 'a {
        let mut at = from;
        std::iter::from_fn(move || {
            at = text.len() - self.skip_layout(&text[at..]).len();
            let (kind, length) = self.token(&text[at..])?;
            at += length;
            Some((kind, Span::new(at - length, at)))
        })
    }

    /// Whether the whole of `word` is one identifier.
    pub fn is_identifier(&self, word: &str) -> bool {
        self.token(word) == Some((TokenKind::NAME, word.len()))
    }

    /// `text` without the white space and the closed `/* */` comments that begin it.
    pub fn skip_inline_layout<'a>(&self, text: &'a str) -> &'a str {
        let mut rest = text.trim_start();
        while self.block_comments
            && let Some((_, after)) = rest.strip_prefix("/*").and_then(|r| r.split_once("*/"))
        {
            rest = after.trim_start();
        }
        rest
    }

    fn skip_layout<'a>(&self, text: &'a str) -> &'a str {
        let mut rest = self.skip_inline_layout(text);
        while self.line_comments.iter().any(|start| rest.starts_with(start)) {
            rest = self.skip_inline_layout(rest.split_once('\n').map_or("", |(_, after)| after));
        }
        rest
    }

    fn is_letter(&self, c: char) -> bool {
        c.is_ascii_alphabetic()
            || self.latin_letters && matches!(c, 'À'..='ÿ') && c != '×' && c != '÷'
    }

    fn token(&self, rest: &str) -> Option<(TokenKind, usize)> {
        let first = rest.chars().next()?;
        Some(match first {
            _ if self.is_letter(first) => {
                let continues = |c: char| {
                    self.is_letter(c) || c.is_ascii_digit() || self.underscores && c == '_'
                };
                let length = rest.find(|c| !continues(c)).unwrap_or(rest.len());
                let keyword = self.keywords.iter().position(|&word| word == &rest[..length]);
                (
                    keyword.map_or(TokenKind::NAME, |index| {
                        TokenKind(TokenKind::FIRST_WORD + index as u8)
                    }),
                    length,
                )
            }
            '0'..='9' => match double_length(rest).filter(|_| self.doubles) {
                Some(length) => (TokenKind::DOUBLE, length),
                None => (TokenKind::INTEGER, digits(rest)),
            },
            '"' if self.strings => string(rest),
            '/' if self.block_comments && rest.starts_with("/*") => {
                (TokenKind::OPEN_COMMENT, rest.len())
            }
            _ => (self.words().skip(self.keywords.len()))
                .find(|(_, symbol)| rest.starts_with(symbol))
                .map_or((TokenKind::STRAY, first.len_utf8()), |(kind, symbol)| {
                    (kind, symbol.len())
                }),
        })
    }
}

/// The number of digits that begin `text`.
pub fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of the `digits.digits`, with an optional exponent, that begins `text`.
pub fn double_length(text: &str) -> Option<usize> {
    fn after_digits(text: &str) -> Option<&str> {
        text.get(digits(text)..).filter(|rest| rest.len() < text.len())
    }
    let rest = after_digits(after_digits(text)?.strip_prefix('.')?)?;
    let exponent = rest.strip_prefix("e-").or_else(|| rest.strip_prefix('e'));
    Some(text.len() - exponent.and_then(after_digits).unwrap_or(rest).len())
}

/// The kind and length of the string literal that begins `text`.
pub fn string(text: &str) -> (TokenKind, usize) {
    let mut kind = TokenKind::STRING;
    let mut characters = text.char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        match c {
            '"' => return (kind, at + 1),
            '\n' => return (TokenKind::OPEN_STRING, at),
            '\\' if characters.next().and_then(|(_, c)| escaped(c)).is_none() => {
                kind = TokenKind::BAD_ESCAPE
            }
            _ => {}
        }
    }
    (TokenKind::OPEN_STRING, text.len())
}

/// Like [`string`], for a literal that [`to_string_literal`] may have written: it may hold `\u{1b}`.
pub fn string_with_unicode_escapes(text: &str) -> (TokenKind, usize) {
    match string(text) {
        (TokenKind::BAD_ESCAPE, length) if unescape(&text[1..length - 1]).is_some() => {
            (TokenKind::STRING, length)
        }
        token => token,
    }
}

/// `text` with each escape replaced by its character, unless one is unknown.
fn unescape(text: &str) -> Option<String> {
    let (mut contents, mut rest) = (String::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (c, after) = match escape.strip_prefix("u{") {
            Some(code_point) => {
                let (digits, after) = code_point.split_once('}')?;
                (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after)
            }
            None => (escaped(escape.chars().next()?)?, &escape[1..]),
        };
        contents += plain;
        contents.push(c);
        rest = after;
    }
    Some(contents + rest)
}

fn escaped(letter: char) -> Option<char> {
    ESCAPES.iter().find(|escape| escape.0 == letter).map(|escape| escape.1)
}

/// `text` with C's escapes replaced. Any other character after a backslash stands for itself.
pub fn unescape_as_c(text: &str) -> String {
    let (mut contents, mut rest) = (String::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        let number = |skipped: usize, radix: u32, most: usize| {
            let digits = escape[skipped..].chars().take(most).take_while(|c| c.is_digit(radix));
            let end = skipped + digits.count();
            Some((char::from_u32(u32::from_str_radix(&escape[skipped..end], radix).ok()?)?, end))
        };
        let letter = escape.chars().next();
        let special = match letter {
            Some('0'..='7') => number(0, 8, 3),
            Some('x') => number(1, 16, 2),
            Some('u') => number(1, 16, 4),
            Some('a') => Some(('\x07', 1)),
            Some('b') => Some(('\x08', 1)),
            Some('v') => Some(('\x0b', 1)),
            _ => None,
        };
        let ordinary = letter.map(|c| (escaped(c).unwrap_or(c), c.len_utf8()));
        let (c, length) = special.or(ordinary).unwrap_or(('\\', 0));
        contents += plain;
        contents.push(c);
        rest = &escape[length..];
    }
    contents + rest
}

/// The contents of a well-formed string literal.
pub fn unquote(literal: &str) -> String {
    literal.get(1..literal.len().saturating_sub(1)).and_then(unescape).unwrap_or_default()
}

/// The string literal for `contents`. It holds no control character, so it is safe to show.
pub fn to_string_literal(contents: &str) -> String {
    let mut literal = String::from('"');
    for c in contents.chars() {
        match ESCAPES.iter().find(|escape| escape.1 == c && c != '\'') {
            Some(&(letter, _)) => literal.extend(['\\', letter]),
            None if is_control(c) => literal.extend(c.escape_unicode()),
            None => literal.push(c),
        }
    }
    literal + "\""
}
