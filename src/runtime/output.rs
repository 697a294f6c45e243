//! A program's output, value by value.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};

use super::value::Value;

/// Writes `value` and a newline. A string goes without its quotes.
pub fn write_line(output: &mut dyn Write, value: &Value) -> io::Result<()> {
    match value {
        Value::String(text) => writeln!(output, "{text}"),
        _ => writeln!(output, "{value}"),
    }
}

/// An output that keeps a hash of all that goes through it, which may be too much to keep.
pub struct HashingWriter<W> {
    output: W,
    hasher: DefaultHasher,
}

impl<W: Write> HashingWriter<W> {
    pub fn new(output: W) -> Self {
        Self { output, hasher: DefaultHasher::new() }
    }

    pub fn hash(&self) -> u64 {
        self.hasher.finish()
    }
}

impl<W: Write> Write for HashingWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.output.write(bytes)?;
        // Byte by byte, so that the hash does not depend on how the output is cut into writes.
        bytes[..written].iter().for_each(|&byte| self.hasher.write_u8(byte));
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
