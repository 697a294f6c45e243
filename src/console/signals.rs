//! What Ctrl-C does, and what is cleaned up when a signal ends the process.

use std::sync::Mutex;
use std::sync::atomic::Ordering;

use super::Exit;
use crate::runtime::machine::{INTERRUPTED, IS_COMPUTING};
use crate::source::cleanup;

static ON_INTERRUPT: Mutex<fn()> = Mutex::new(exit_process);

/// From now on Ctrl-C ends the process with [`Exit::Limit`], and no signal leaves a draft, a
/// temporary folder or a child process behind.
pub fn install() {
    _ = ctrlc::set_handler(|| ON_INTERRUPT.lock().map_or(exit_process as fn(), |action| *action)());
    #[cfg(unix)]
    clean_up_on_termination();
}

#[cfg(unix)]
fn clean_up_on_termination() {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    let wanted = [SIGHUP, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
    let wait = move || {
        for signal in signals.forever() {
            cleanup::undo_all_then(|| _ = signal_hook::low_level::emulate_default_handler(signal));
        }
    };
    _ = std::thread::Builder::new().spawn(wait);
}

/// Whether the caller has turned `signal` off, as `nohup` does. Only Linux tells that safely.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn exit_process() {
    cleanup::undo_all_then(|| std::process::exit(Exit::Limit as i32));
}

/// Lets Ctrl-C call `action`, on another thread.
pub fn on_interrupt(action: fn()) {
    if let Ok(mut current) = ON_INTERRUPT.lock() {
        *current = action;
    }
}

/// Lets Ctrl-C stop a run at its next statement, so that its output and derivation are kept.
/// At any other time, and the second time, it ends the process.
pub fn stop_runs_on_interrupt() {
    on_interrupt(|| {
        if INTERRUPTED.swap(true, Ordering::SeqCst) || !IS_COMPUTING.load(Ordering::SeqCst) {
            exit_process();
        }
    });
}

/// Lets Ctrl-C stop a run or an output, and nothing more.
pub fn never_end_on_interrupt() {
    on_interrupt(|| INTERRUPTED.store(true, Ordering::Relaxed));
}
