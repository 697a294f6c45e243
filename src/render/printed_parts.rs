//! The texts of the parts that recent formulas have had. Neighbouring steps share most of theirs.

use std::cell::RefCell;

use crate::term::Fingerprint;
use crate::term::text::Text;

const SLOTS: usize = 1 << 12;
/// A longer text is not kept, which bounds the memory.
const LONGEST: usize = 1000;

/// Each key has one slot, and takes it from whichever key had it before.
pub struct PrintedParts(RefCell<Vec<(Option<Fingerprint>, Text)>>);

impl Default for PrintedParts {
    fn default() -> Self {
        Self(RefCell::new(vec![(None, Text::default()); SLOTS]))
    }
}

impl PrintedParts {
    /// Appends the text that was kept for `key`, and gives whether there is one.
    pub fn append_to(&self, key: Fingerprint, line: &mut Text) -> bool {
        let (own, text) = &self.0.borrow()[key.short() as usize % SLOTS];
        let is_kept = *own == Some(key);
        if is_kept {
            line.append(text);
        }
        is_kept
    }

    /// Keeps the end of `line`, from byte `start` on.
    pub fn keep(&self, key: Fingerprint, line: &Text, start: usize) {
        if line.as_str().len() - start <= LONGEST {
            let (own, text) = &mut self.0.borrow_mut()[key.short() as usize % SLOTS];
            *own = Some(key);
            text.clear();
            text.append_range(line, start, line.as_str().len());
        }
    }
}
