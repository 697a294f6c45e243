//! The loop that reads lines, joins them into entries, and hands each on.

use std::path::Path;

use super::commands;
use super::entries::Repl;
use super::entry_buffer::{EntryBuffer, continues_phrase};
use super::input_event::InputEvent;
use super::state::ParsedEntry;
use crate::api::Language;
use crate::console::{CommandResult, Exit};
use crate::source::Source;

/// How many later declarations a script or a paste may need for one that refers forward.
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
            if self.console.take_interruption() {
                self.lines.drop_pasted();
            }
            self.lines.set_completion_context(self.state.language, &self.state.session);
            let Some(text) = self.next_entry() else { return Ok(()) };
            self.lines.add_to_history(text.trim_end());
            // An entry that fails has reported its error, and the session goes on.
            let outcome = match self.command_in(&text) {
                Some((name, argument)) => self.run_command(name, argument),
                None => {
                    let outcome = self.enter_with_lookahead(text.clone());
                    outcome.inspect_err(|&exit| self.suggest_language(&text, exit)).map(|()| true)
                }
            };
            if matches!(outcome, Ok(false)) || self.console.is_output_closed() {
                return Ok(());
            }
        }
    }

    /// The name and the argument, if `text` is a command. A declared name is never one.
    fn command_in<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let is_declared =
            |word: &str| self.state.session.bindings().iter().any(|(name, _)| **name == *word);
        match commands::bare_command(text) {
            Some(word) if !is_declared(word) => Some((word, "")),
            _ => commands::split_command(text),
        }
    }

    /// Tells a newcomer whose entry failed about the language that they may mean.
    fn suggest_language(&self, text: &str, exit: Exit) {
        let is_foreign = |language: &&Language| {
            !language.is_edition_of(self.state.language)
                && language.new_session().parse(&Source::new("", text), 0).is_ok()
        };
        if exit == Exit::Syntax
            && self.lines.is_interactive()
            && !self.console.is_json()
            && let Some(other) = Language::ALL.iter().find(is_foreign)
        {
            let name = other.name();
            self.console
                .print_stderr(format!("That reads as {name}. To switch, enter :lang {name}"));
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
                // An empty line that is typed ends an entry, unless a brace is open.
                InputEvent::Text(line)
                    if !is_first
                        && line.trim().is_empty()
                        && self.lines.is_typed()
                        && !entry.has_open_brace() =>
                {
                    break;
                }
                InputEvent::Text(line) => {
                    let is_continued = || {
                        self.lines.look_ahead(|next| continues_phrase(lexicon, next)) == Some(true)
                    };
                    if entry.push(&line, is_continued)
                        && !self.is_unfinished(commands::code_part(&entry.text))
                    {
                        break;
                    }
                }
            }
        }
        Some(entry.text)
    }

    fn is_unfinished(&self, text: &str) -> bool {
        !text.trim().is_empty()
            && self.state.parse(text, self.options).is_err_and(|failure| failure.is_unfinished())
    }

    /// Runs an entry. In a script or a paste, a declaration that refers to later ones is joined
    /// with them.
    fn enter_with_lookahead(&mut self, text: String) -> CommandResult {
        let lacks_a_name = |parsed: &ParsedEntry| {
            parsed.unit.check().iter().any(|error| error.code() == "static::undeclared")
        };
        self.last = None;
        let parsed = self.parse(&text)?;
        if !self.lines.can_look_ahead() || !parsed.entry.only_declares() || !lacks_a_name(&parsed) {
            return self.enter(parsed);
        }
        drop(parsed);
        let mut ahead = Vec::new();
        while ahead.len() < MAX_LOOKAHEAD
            && self.lines.can_look_ahead()
            && let Some(next) = self.next_entry()
        {
            ahead.push(next);
            match self.state.parse(&format!("{text}{}", ahead.concat()), self.options) {
                Ok(longer)
                    if longer.entry.only_declares() && longer.unit.first_error().is_none() =>
                {
                    ahead.iter().for_each(|next| self.lines.add_to_history(next.trim_end()));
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
