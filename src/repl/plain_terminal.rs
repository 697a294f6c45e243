//! Lines from a terminal that the line editor cannot drive, such as one with `TERM=dumb`.
//!
//! Ctrl-C is a signal there, and does not end a read. So another thread reads, and this one
//! waits for a line or for the signal.

use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::input_event::InputEvent;
use crate::runtime::machine::INTERRUPTED;
use crate::source::decode::utf8_or_windows;

const POLL: Duration = Duration::from_millis(20);

pub struct PlainTerminal {
    requests: Sender<()>,
    lines: Receiver<InputEvent>,
    is_requested: bool,
    /// A line that came together with a Ctrl-C, and so was typed after it.
    held: Option<InputEvent>,
    /// Set by the signal itself. [`INTERRUPTED`] follows a moment later, from another thread.
    is_signalled: Arc<AtomicBool>,
}

impl PlainTerminal {
    /// `None` if the line editor can drive the terminal.
    pub fn if_needed() -> Option<Self> {
        let term = std::env::var("TERM").ok()?.to_lowercase();
        if !["dumb", "cons25", "emacs"].contains(&term.as_str()) {
            return None;
        }
        let ((requests, requested), (sender, lines)) = (mpsc::channel(), mpsc::channel());
        let serve = move || requested.iter().try_for_each(|()| sender.send(read_line()).ok());
        thread::Builder::new().spawn(serve).ok()?;
        let is_signalled = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, is_signalled.clone());
        Some(Self { requests, lines, is_requested: false, held: None, is_signalled })
    }

    pub fn read(&mut self, prompt: &str) -> InputEvent {
        self.is_signalled.store(false, Ordering::Relaxed);
        print_and_flush(prompt);
        loop {
            if self.held.is_none() {
                self.held = self.poll();
            }
            if self.take_interrupt() {
                print_and_flush("\n");
                return InputEvent::Interrupted;
            }
            if let Some(line) = self.held.take() {
                return line;
            }
        }
    }

    fn poll(&mut self) -> Option<InputEvent> {
        if !self.is_requested {
            _ = self.requests.send(());
        }
        let line = match self.lines.recv_timeout(POLL) {
            Ok(line) => Some(line),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(InputEvent::End),
        };
        self.is_requested = line.is_none();
        line
    }

    fn take_interrupt(&self) -> bool {
        if self.is_signalled.swap(false, Ordering::Relaxed) {
            let waits = (0..25).take_while(|_| !INTERRUPTED.load(Ordering::Relaxed));
            waits.for_each(|_| thread::sleep(POLL));
        }
        INTERRUPTED.swap(false, Ordering::Relaxed)
    }
}

/// Reads one line as the terminal itself edits it, and not a byte more.
#[cfg(unix)]
pub fn read_unbuffered(prompt: &str) -> InputEvent {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    print_and_flush(prompt);
    let (stdin, timeout) = (io::stdin(), Timespec::try_from(POLL).ok());
    let (mut line, mut byte) = (Vec::new(), [0]);
    while !INTERRUPTED.load(Ordering::Relaxed) {
        match poll(&mut [PollFd::new(&stdin, PollFlags::IN)], timeout.as_ref()) {
            Ok(0) | Err(rustix::io::Errno::INTR) => {}
            _ if rustix::io::read(&stdin, &mut byte) != Ok(1) => return InputEvent::End,
            _ if matches!(&byte, b"\n" | b"\r") => return InputEvent::Text(utf8_or_windows(line)),
            _ => line.extend(byte),
        }
    }
    print_and_flush("\n");
    InputEvent::Interrupted
}

fn print_and_flush(text: &str) {
    let mut out = io::stdout();
    _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
}

fn read_line() -> InputEvent {
    let mut bytes = Vec::new();
    match io::stdin().lock().read_until(b'\n', &mut bytes) {
        Ok(1..) => {
            InputEvent::Text(utf8_or_windows(bytes).trim_end_matches(['\n', '\r']).to_owned())
        }
        _ => InputEvent::End,
    }
}
