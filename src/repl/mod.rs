//! The REPL. It has no semantics of its own: an entry is a small program in the scope of those
//! before it.
//!
//! Start with `main_loop.rs`. It reads from `line_reader.rs`, and gives an entry to `entries.rs`
//! and a `:` command to `dispatch.rs`. `state.rs` holds what `:undo` goes back to.

mod commands;
mod dispatch;
mod editor;
mod entries;
mod entry_buffer;
mod files;
mod input_event;
mod line_reader;
mod main_loop;
mod plain_terminal;
mod saved_session;
mod state;
mod stepper;
mod written_files;

pub use entries::Repl;
