//! `:load` and `:save`, and the confirmation before `:save` or `:export` overwrites a file.

use std::collections::VecDeque;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::Path;

use super::entries::{Repl, escape_lines};
use super::input_event::InputEvent;
use super::saved_session::{SavedComment, SavedSession};
use super::state::ReplState;
use super::written_files::is_stream;
use crate::api::{Language, Program};
use crate::console::{CommandResult, Exit};
use crate::source::wording::escape_controls;
use crate::source::{ReadError, Source, decode};

/// What to do about a file that would be lost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overwrite {
    Ask,
    Always,
}

fn name_of(path: &Path) -> String {
    escape_controls(&path.to_string_lossy()).into_owned()
}

impl Repl<'_> {
    /// Fails unless `command` may `verb` the file at `path`.
    pub(super) fn confirm_overwrite(
        &mut self,
        command: &str,
        verb: &str,
        path: &Path,
        overwrite: Overwrite,
    ) -> CommandResult {
        let overwrite_warning =
            (overwrite == Overwrite::Ask).then(|| self.written.overwrite_warning(path));
        let Some(overwrite_warning) = overwrite_warning.flatten() else { return Ok(()) };
        let problem = format!("{} {overwrite_warning}", name_of(path));
        if !self.lines.is_interactive() {
            return Err(self.usage_error(format!("{problem}; use `:{command}!` to {verb} it")));
        }
        match self.lines.ask(&format!("{problem}; {verb} it? [y/N] ")) {
            InputEvent::Text(answer) if matches!(&*answer.trim().to_lowercase(), "y" | "yes") => {
                Ok(())
            }
            _ => {
                self.console.print_stderr("Nothing was written.");
                Err(Exit::Usage)
            }
        }
    }

    pub(super) fn save(&mut self, file: &Path, overwrite: Overwrite) -> CommandResult {
        if self.state.language.declared().is_some() {
            return self.save_entries(file, overwrite);
        }
        let source = self.state.source.get().clone();
        let saved = SavedSession {
            language: self.state.language,
            entries: self.state.entries.get().iter().map(|&at| source.slice(at).into()).collect(),
            input: self.state.input.get().clone(),
        };
        let text = saved.append_to(self.state.session.to_program(&source));
        if is_stream(file) {
            let text = if io::stdout().is_terminal() { escape_lines(&text) } else { text };
            return self.console.write(Some(file), |out| out.write_all(text.as_bytes()));
        }
        let input_file = file.with_added_extension("input");
        let verb = if saved.input.is_empty() { "remove" } else { "replace" };
        self.confirm_overwrite("save", "replace", file, overwrite)?;
        self.confirm_overwrite("save", verb, &input_file, overwrite)?;
        self.console.write(Some(file), |out| out.write_all(text.as_bytes()))?;
        self.written.record(file);
        self.save_input(&input_file, &saved.input)
    }

    /// A language from a file has no way to join entries into a program, so they are saved as they
    /// were typed, for `entail repl < FILE`.
    fn save_entries(&mut self, file: &Path, overwrite: Overwrite) -> CommandResult {
        let text = self.state.session.to_program(&self.state.source.get());
        if is_stream(file) {
            return self
                .console
                .write(Some(file), |out| out.write_all(escape_lines(&text).as_bytes()));
        }
        self.confirm_overwrite("save", "replace", file, overwrite)?;
        self.console.write(Some(file), |out| out.write_all(text.as_bytes()))?;
        self.written.record(file);
        Ok(())
    }

    fn save_input(&mut self, file: &Path, words: &[String]) -> CommandResult {
        if !words.is_empty() {
            self.console.write(Some(file), |out| {
                words.iter().try_for_each(|word| writeln!(out, "{word}"))
            })?;
            self.written.record(file);
            self.print([format!("Its input is in {}.", name_of(file))])
        } else if file.is_file() {
            fs::remove_file(file).map_err(|cause| {
                self.usage_error(format!(
                    "cannot remove {}: {}",
                    name_of(file),
                    decode::reason(&cause)
                ))
            })
        } else {
            Ok(())
        }
    }

    pub(super) fn load(&mut self, file: &Path) -> CommandResult {
        let own = Some(self.state.language)
            .filter(|language| language.declared().is_some() && language.has_ending_of(file));
        let language =
            own.or_else(|| Language::of_file(file)).or_else(|| Language::shipped_for(file));
        self.load_source(self.read(file)?, language.unwrap_or(self.state.language))
    }

    pub(super) fn read(&self, file: &Path) -> CommandResult<Source> {
        Source::read(file).map_err(|mut error| {
            let (ReadError::Unreadable { name, .. }
            | ReadError::Binary { name }
            | ReadError::TooLarge { name, .. }) = &mut error;
            *name = name_of(file);
            self.console.read_error(error)
        })
    }

    /// A load is one change: it happens whole or not at all, and one `:undo` takes it back.
    pub(super) fn load_source(&mut self, source: Source, language: Language) -> CommandResult {
        let before = self.state.clone();
        let outcome = match SavedSession::find_in(source.text()) {
            SavedComment::Intact(saved) => self.replay_saved(saved),
            SavedComment::Edited => {
                if !self.console.is_json() {
                    let name = source.name();
                    self.console.print_stderr(format!(
                        "{name} was edited after :save, so it is loaded as a program."
                    ));
                }
                self.enter_program(source, language)
            }
            SavedComment::Absent => self.enter_program(source, language),
        };
        let loaded = std::mem::replace(&mut self.state, before);
        outcome.map(|()| self.push_state(loaded))
    }

    fn replay_saved(
        &mut self,
        SavedSession { language, entries, input }: SavedSession,
    ) -> CommandResult {
        if !language.is_edition_of(self.state.language) || self.state.entries.get().is_empty() {
            self.state = ReplState::new(language);
        }
        let mut input = VecDeque::from(input);
        for text in entries {
            self.state = self.check_and_run(self.parse(&text)?, Some(&mut input))?.0;
        }
        Ok(())
    }

    /// A file with errors is checked on its own, so that they come with its own name and lines.
    fn enter_program(&mut self, source: Source, language: Language) -> CommandResult {
        if !language.is_edition_of(self.state.language) {
            self.state = ReplState::new(language);
        }
        match self.state.parse(source.text(), self.options) {
            Ok(parsed) if parsed.unit.first_error().is_none() => {
                let (state, entry_result) = self.check_and_run(parsed, None)?;
                self.state = state;
                self.print(entry_result.value_line)
            }
            _ => Err(match Program::parse(self.state.language, source.clone(), self.options) {
                Ok(program) => self.console.report_errors(&source, program.check()),
                Err(error) => self.console.report_errors(&source, &error.diagnostics),
            }),
        }
    }
}
