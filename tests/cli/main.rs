//! Tests of the built binary. Most are programs, with a snapshot of what the user sees.

mod books;
mod damage;
mod declared;
mod derive;
mod docs;
mod drawings;
mod extensions;
mod faults;
mod files;
mod forgeries;
mod formats;
mod frozen;
mod fuzz;
mod grammars;
mod harness;
mod layers;
mod limits;
mod mark;
mod messages;
mod phrases;
mod programs;
mod reading;
mod repl;
mod rule_files;
mod shipped;
mod sizes;
mod soundness;
mod styles;
mod suites;
#[cfg(unix)]
mod terminal;
mod text;
mod verify;
mod writing;
