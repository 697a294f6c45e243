//! The loop that reads lines, joins them into entries, and hands each on.

use std::path::Path;
use std::sync::atomic::Ordering;

use super::commands;
use super::entries::Repl;
use super::entry_buffer::EntryBuffer;
use super::input_event::InputEvent;
use super::state::ParsedEntry;
use crate::api::Language;
use crate::console::{CommandResult, Exit};
use crate::runtime::machine::INTERRUPTED;
use crate::source::Source;
use crate::source::syntax_error::UNFINISHED;

/// How many later declarations a script may need for one that refers forward.
const MAX_LOOKAHEAD: usize = 200;

impl Repl<'_> {
    pub fn run(mut self, file: Option<&Path>) -> CommandResult {
        if self.lines.is_interactive() {
            self.print([format!(
                "entail {}. Type :help for the commands, and :quit to leave.",
                env!("CARGO_PKG_VERSION")
            )])?;
        }
        if let Some(file) = file {
            let source = self.read(file)?;
            // A program with errors has been reported, and the session begins without it.
            _ = self.load_source(source, self.state.language);
        }
        loop {
            INTERRUPTED.store(false, Ordering::Relaxed);
            self.lines.set_completion_context(self.state.language, &self.state.session);
            let Some(text) = self.next_entry() else { return Ok(()) };
            // An entry that fails has reported its error, and the session goes on.
            let outcome = match commands::split_command(&text) {
                Some((name, argument)) => self.run_command(name, argument),
                None => {
                    let outcome = self.enter_with_lookahead(text.clone());
                    outcome
                        .inspect_err(|&exit| self.suggest_command_or_language(&text, exit))
                        .map(|()| true)
                }
            };
            if matches!(outcome, Ok(false)) || self.console.is_output_closed() {
                return Ok(());
            }
        }
    }

    /// Tells a newcomer whose entry failed about the command or the language that they may mean.
    fn suggest_command_or_language(&self, text: &str, exit: Exit) {
        let is_foreign = |language: &&Language| {
            !language.is_edition_of(self.state.language)
                && language.new_session().parse(&Source::new("", text), 0).is_ok()
        };
        match text.trim() {
            _ if self.console.is_json() || !self.lines.is_interactive() => {}
            word @ ("help" | "quit" | "exit") => {
                self.console.print_stderr(format!("Commands begin with a colon: try :{word}"))
            }
            _ if exit == Exit::Syntax
                && let Some(other) = Language::ALL.iter().find(is_foreign) =>
            {
                self.console.print_stderr(format!(
                    "That reads as {0}. To switch, enter :lang {0}",
                    other.name()
                ));
            }
            _ => {}
        }
    }

    /// Reads lines until they make a whole entry or command.
    fn next_entry(&mut self) -> Option<String> {
        let (name, lexicon) = (self.state.language.name(), self.state.language.lexicon());
        let continuation = self.state.session.continuation_words();
        let mut entry = EntryBuffer::new(lexicon, continuation);
        loop {
            let is_first = entry.text.is_empty();
            let prompt = if is_first {
                format!("{name}> ")
            } else {
                format!("{}| ", " ".repeat(name.len()))
            };
            match self.lines.read(&prompt) {
                InputEvent::Interrupted => entry = EntryBuffer::new(lexicon, continuation),
                InputEvent::End if is_first => return None,
                InputEvent::End => break,
                InputEvent::Text(line) if !is_first && commands::split_command(&line).is_some() => {
                    self.lines.put_back(line);
                    break;
                }
                // An empty line ends an entry, unless a brace is open.
                InputEvent::Text(line)
                    if !is_first
                        && line.trim().is_empty()
                        && self.lines.is_interactive()
                        && !entry.has_open_brace() =>
                {
                    break;
                }
                InputEvent::Text(line) => {
                    if entry.push(&line) && !self.is_unfinished(commands::code_part(&entry.text)) {
                        break;
                    }
                }
            }
        }
        self.lines.add_to_history(entry.text.trim_end());
        Some(entry.text)
    }

    fn is_unfinished(&self, text: &str) -> bool {
        let parsed = self.state.parse(text, self.options);
        parsed.is_err_and(|failure| failure.errors.iter().all(|error| error.code() == UNFINISHED))
    }

    /// Runs an entry. In a script, a declaration that refers to later ones is joined with them.
    fn enter_with_lookahead(&mut self, text: String) -> CommandResult {
        let lacks_a_name = |parsed: &ParsedEntry| {
            parsed.unit.check().iter().any(|error| error.code() == "static::undeclared")
        };
        self.last = None;
        let parsed = self.parse(&text)?;
        if self.lines.is_interactive() || !parsed.entry.only_declares() || !lacks_a_name(&parsed) {
            return self.enter(parsed);
        }
        drop(parsed);
        let mut ahead = Vec::new();
        while ahead.len() < MAX_LOOKAHEAD
            && let Some(next) = self.next_entry()
        {
            ahead.push(next);
            match self.state.parse(&format!("{text}{}", ahead.concat()), self.options) {
                Ok(longer)
                    if longer.entry.only_declares() && longer.unit.first_error().is_none() =>
                {
                    return self.enter(longer);
                }
                Ok(longer) if longer.entry.only_declares() => {}
                _ => break,
            }
        }
        ahead.concat().lines().rev().for_each(|line| self.lines.put_back(line.to_owned()));
        self.enter(self.parse(&text)?)
    }
}
