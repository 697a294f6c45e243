//! From the bytes of a file to text, whichever editor saved it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub const SOURCE_LIMIT: usize = 16 << 20;
pub const PROOF_LIMIT: usize = 256 << 20;
pub const CONTROL_Z: char = '\u{1a}';
const NO_BREAK: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// Why a file gave no text.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system refused to read it.
    #[error("cannot read {name}: {}", reason(cause))]
    Unreadable {
        /// The file.
        name: String,
        /// The system's answer.
        cause: io::Error,
    },
    /// It is not text.
    #[error("cannot read {name}: it is a binary file, not text")]
    Binary {
        /// The file.
        name: String,
    },
    /// It is past the size limit.
    #[error("{name} is larger than the size limit of {} MiB", limit >> 20)]
    TooLarge {
        /// The file.
        name: String,
        /// The limit, in bytes.
        limit: usize,
    },
}

/// What went wrong, without the system's error number.
pub fn reason(cause: &io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder".into(),
        io::ErrorKind::IsADirectory => "it is a folder, not a file".into(),
        _ => cause.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}

pub fn read_file(path: &Path, limit: usize) -> Result<String, ReadError> {
    let name = path.display().to_string();
    match File::open(path) {
        Ok(file) => {
            let size = file.metadata().map_or(0, |it| it.len()).min(limit as u64);
            read_into(Vec::with_capacity(size as usize + 1), &name, file, limit)
        }
        Err(cause) => Err(ReadError::Unreadable { name, cause }),
    }
}

pub fn read(name: &str, from: impl Read, limit: usize) -> Result<String, ReadError> {
    read_into(Vec::new(), name, from, limit)
}

fn read_into(
    mut bytes: Vec<u8>,
    name: &str,
    from: impl Read,
    limit: usize,
) -> Result<String, ReadError> {
    let name = name.to_owned();
    if let Err(cause) = from.take(limit as u64 + 1).read_to_end(&mut bytes) {
        return Err(ReadError::Unreadable { name, cause });
    }
    if bytes.len() > limit {
        bytes.truncate(4096);
        let binary = decode(bytes).contains('\0');
        return Err(if binary {
            ReadError::Binary { name }
        } else {
            ReadError::TooLarge { name, limit }
        });
    }
    let text = decode(bytes);
    if is_binary(&text) { Err(ReadError::Binary { name }) } else { Ok(text) }
}

fn is_binary(text: &str) -> bool {
    // A program that prints in colour holds many escape characters.
    let odd = |c: &char| c.is_control() && !c.is_whitespace() && *c != '\u{1b}';
    text.contains('\0') || text.chars().take(4096).filter(odd).count() > 8
}

/// The encoding that the first bytes show, and the length of its byte-order mark.
pub fn sniff(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| {
        // Without a mark, UTF-16 shows in the zero half of each ASCII character.
        let units = bytes.chunks_exact(2).take(64);
        let ascii = |low: usize| units.clone().filter(|u| u[1 - low] == 0 && u[low] != 0).count();
        match units.len() / 2 {
            half if ascii(0) > half => (UTF_16LE, 0),
            half if ascii(1) > half => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        }
    })
}

pub fn decode(mut bytes: Vec<u8>) -> String {
    let (encoding, mark) = sniff(&bytes);
    bytes.drain(..mark);
    if encoding == UTF_8 {
        utf8_or_windows(bytes)
    } else {
        encoding.decode_without_bom_handling(&bytes).0.into_owned()
    }
}

/// A file that two editors have saved can hold both encodings, so each bad byte is read alone.
pub fn utf8_or_windows(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let mut text = String::new();
        for chunk in error.as_bytes().utf8_chunks() {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
        text
    })
}

/// Gives every line end as LF and every no-break space outside quotes as a space, and drops a final
/// Ctrl-Z.
pub fn normalise(mut text: String) -> String {
    if let Some(rest) = text.strip_prefix('\u{feff}') {
        text = rest.to_owned();
    }
    if text.trim_end().ends_with(CONTROL_Z) {
        text.truncate(text.trim_end().trim_end_matches(CONTROL_Z).len());
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() && text.contains(NO_BREAK) {
        text = text.split_inclusive('\n').flat_map(with_plain_spaces).collect();
    }
    text
}

/// A string literal keeps its text. No literal goes on past the end of its line.
fn with_plain_spaces(line: &str) -> impl Iterator<Item = char> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    line.chars().map(move |c| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = is_quoted && c == '\\' && !is_escaped;
        if !is_quoted && NO_BREAK.contains(&c) { ' ' } else { c }
    })
}
