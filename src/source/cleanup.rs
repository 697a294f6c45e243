//! What must be undone if a signal ends the process: temporary files and folders, child processes.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

type Undo = Box<dyn FnOnce() + Send>;

static PENDING: Mutex<BTreeMap<u64, Undo>> = Mutex::new(BTreeMap::new());

fn pending() -> MutexGuard<'static, BTreeMap<u64, Undo>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While this lives, a signal runs its action before the process ends.
pub struct Guard(u64);

impl Drop for Guard {
    fn drop(&mut self) {
        pending().remove(&self.0);
    }
}

/// Runs `create`, and notes how to undo it. No signal can end the process between the two.
pub fn guarded<T, U: FnOnce() + Send + 'static>(
    create: impl FnOnce() -> io::Result<T>,
    undo: impl FnOnce(&T) -> U,
) -> io::Result<(T, Guard)> {
    let mut pending = pending();
    let created = create()?;
    let number = pending.last_key_value().map_or(0, |(last, _)| last + 1);
    pending.insert(number, Box::new(undo(&created)));
    Ok((created, Guard(number)))
}

/// Runs `work`, and makes a signal wait for it.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _pending = pending();
    work()
}

/// Undoes all that is pending, the newest first, and calls `end`. Nothing new can begin meanwhile.
pub fn undo_all_then(end: impl FnOnce()) {
    let mut pending = pending();
    std::mem::take(&mut *pending).into_values().rev().for_each(|undo| undo());
    end();
}
