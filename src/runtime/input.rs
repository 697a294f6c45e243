//! A program's input, word by word.

use std::collections::VecDeque;
use std::io::{BufRead, Read};

use encoding_rs::UTF_8;

use super::arithmetic::MAX_STRING_BYTES;
use super::value::Value;
use crate::source::decode::{self, CONTROL_Z};

pub trait Input {
    /// The next word, or `None` at the end. `wanted` says what the program asks for.
    fn word(&mut self, wanted: &str) -> Option<String>;

    /// Whether [`Input::word`] would answer without waiting for anyone.
    fn is_ready(&self) -> bool {
        false
    }
}

/// Decodes text in any encoding. It reads no further than it must, so that a program can be
/// interactive.
pub struct ChunkReader<R> {
    reader: R,
    has_begun: bool,
}

impl<R: BufRead> ChunkReader<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, has_begun: false }
    }

    /// The text that has arrived, up to the last byte for which `ends` holds.
    pub fn up_to(&mut self, ends: impl Fn(&u8) -> bool) -> Option<String> {
        let mut bytes = Vec::new();
        if !std::mem::replace(&mut self.has_begun, true) {
            let (encoding, mark) = decode::sniff(self.reader.fill_buf().ok()?);
            if encoding != UTF_8 {
                // Only files are in UTF-16, so nobody waits for an answer.
                (&mut self.reader).take(decode::PROOF_LIMIT as u64).read_to_end(&mut bytes).ok()?;
                return Some(decode::decode(bytes));
            }
            self.reader.consume(mark);
        }
        while bytes.len() <= MAX_STRING_BYTES {
            let arrived = self.reader.fill_buf().ok()?;
            let last_end = arrived.iter().rposition(&ends);
            let length = last_end.map_or(arrived.len(), |at| at + 1);
            bytes.extend_from_slice(&arrived[..length]);
            self.reader.consume(length);
            if last_end.is_some() || length == 0 {
                break;
            }
        }
        (!bytes.is_empty()).then(|| decode::utf8_or_windows(bytes))
    }
}

/// An [`Input`] that splits the text of a reader at white space.
pub struct WordReader<R> {
    pieces: ChunkReader<R>,
    ready: VecDeque<String>,
}

impl<R: BufRead> WordReader<R> {
    pub fn new(reader: R) -> Self {
        Self { pieces: ChunkReader::new(reader), ready: VecDeque::new() }
    }
}

pub fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| c.is_whitespace() || c == CONTROL_Z)
        .filter(|w| !w.is_empty())
        .map(str::to_owned)
}

/// The double that `word` stands for: a numeral, or whatever else `printDouble` writes.
pub fn double(word: &str) -> Option<Value> {
    // Rust would also take `inf` and `nan`, in any letter case.
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let is_number =
        unsigned == "Infinity" || word == "NaN" || word.bytes().any(|byte| byte.is_ascii_digit());
    word.parse().ok().filter(|_| is_number).map(Value::double)
}

/// What `word` gives to a program that reads a value of the same type as `like`.
pub fn value_like(word: &str, like: &Value) -> Option<Value> {
    match like {
        Value::Double(_) => double(word),
        Value::String(_) => Some(word.to_owned().into()),
        Value::Bool(_) => word.parse().ok().map(Value::bool),
        _ => Value::integer(word),
    }
}

impl<R: BufRead> Input for WordReader<R> {
    fn word(&mut self, _: &str) -> Option<String> {
        while self.ready.is_empty() {
            let piece = self.pieces.up_to(u8::is_ascii_whitespace)?;
            self.ready.extend(words(&piece));
        }
        self.ready.pop_front()
    }

    fn is_ready(&self) -> bool {
        !self.ready.is_empty()
    }
}

impl<I: Input + ?Sized> Input for &mut I {
    fn word(&mut self, wanted: &str) -> Option<String> {
        (**self).word(wanted)
    }

    fn is_ready(&self) -> bool {
        (**self).is_ready()
    }
}

impl Input for VecDeque<String> {
    fn word(&mut self, _: &str) -> Option<String> {
        self.pop_front()
    }

    fn is_ready(&self) -> bool {
        true
    }
}

/// An input that can keep its words, so that a run can be repeated.
pub struct LoggedInput<I> {
    input: I,
    words: Option<VecDeque<String>>,
}

impl<I: Input> LoggedInput<I> {
    pub fn new(input: I, remembers: bool) -> Self {
        Self { input, words: remembers.then(VecDeque::new) }
    }

    pub fn into_words(self) -> VecDeque<String> {
        self.words.unwrap_or_default()
    }
}

impl<I: Input> Input for LoggedInput<I> {
    fn word(&mut self, wanted: &str) -> Option<String> {
        let word = self.input.word(wanted)?;
        self.words.iter_mut().for_each(|words| words.push_back(word.clone()));
        Some(word)
    }

    fn is_ready(&self) -> bool {
        self.input.is_ready()
    }
}
