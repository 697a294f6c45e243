//! A count of the terms that exist, by which a search notices that it is using up the memory.

use std::cell::Cell;

thread_local!(static LIVE: Cell<usize> = const { Cell::new(0) });

/// How many terms this thread holds.
pub fn live_terms() -> usize {
    LIVE.get()
}

/// It takes no room, and is counted for as long as it exists.
pub struct Counted(());

impl Counted {
    pub fn new() -> Self {
        LIVE.set(LIVE.get() + 1);
        Self(())
    }
}

impl Clone for Counted {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        LIVE.set(LIVE.get() - 1);
    }
}
