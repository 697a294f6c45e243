//! `:load` and `:save`, and the care that no file is lost to `:save` or `:export`.

use std::collections::{HashMap, VecDeque};
use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::lines::Line;
use super::saved::{Found, Saved};
use super::{Repl, State, escape_lines};
use crate::api::{Language, Program};
use crate::console::{Exit, Outcome};
use crate::runtime::output::Hashed;
use crate::source::wording::escape_controls;
use crate::source::{ReadError, Source, decode, file};

/// What to do about a file that would be lost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overwrite {
    Ask,
    Always,
}

/// The files that this REPL wrote, each with a hash of what it wrote.
#[derive(Default)]
pub struct Written(HashMap<PathBuf, u64>);

impl Written {
    pub fn note(&mut self, path: &Path) {
        if !is_stream(path) {
            self.0.extend(path.canonicalize().ok().zip(hash_of(path)));
        }
    }

    /// Why writing to `path` would lose something, if it would.
    fn objection(&self, path: &Path) -> Option<&'static str> {
        if is_stream(path) || !path.is_file() {
            return None;
        }
        match path.canonicalize().ok().and_then(|path| self.0.get(&path)) {
            Some(&hash) if Some(hash) == hash_of(path) => None,
            Some(_) => Some("has changed since this REPL wrote it"),
            None => Some("exists, and this REPL did not write it"),
        }
    }
}

fn hash_of(path: &Path) -> Option<u64> {
    let mut hashed = Hashed::new(io::sink());
    io::copy(&mut File::open(path).ok()?, &mut hashed).ok()?;
    Some(hashed.hash())
}

/// Whether `path` is something like `-`, `/dev/stdout` or a pipe, where writing replaces nothing.
fn is_stream(path: &Path) -> bool {
    let is_unreadable_file = || path.is_file() && File::open(path).is_err();
    path == Path::new("-")
        || path.exists() && !file::would_destroy(path, path) && !is_unreadable_file()
}

fn name_of(path: &Path) -> String {
    escape_controls(&path.to_string_lossy()).into_owned()
}

impl Repl<'_> {
    /// Fails unless `command` may `verb` the file at `path`.
    pub(super) fn confirm(
        &mut self,
        command: &str,
        verb: &str,
        path: &Path,
        overwrite: Overwrite,
    ) -> Outcome {
        let objection = (overwrite == Overwrite::Ask).then(|| self.written.objection(path));
        let Some(objection) = objection.flatten() else { return Ok(()) };
        let problem = format!("{} {objection}", name_of(path));
        if !self.lines.is_interactive() {
            return Err(self.refuse(format!("{problem}; use `:{command}!` to {verb} it")));
        }
        match self.lines.answer(&format!("{problem}; {verb} it? [y/N] ")) {
            Line::Text(answer) if matches!(&*answer.trim().to_lowercase(), "y" | "yes") => Ok(()),
            _ => {
                self.console.say("Nothing was written.");
                Err(Exit::Usage)
            }
        }
    }

    pub(super) fn save(&mut self, file: &Path, overwrite: Overwrite) -> Outcome {
        let source = self.state.source.get().clone();
        let saved = Saved {
            language: self.state.language,
            entries: self.state.entries.get().iter().map(|&at| source.slice(at).into()).collect(),
            input: self.state.input.get().clone(),
        };
        let text = saved.append_to(self.state.session.program(&source));
        if is_stream(file) {
            let text = if io::stdout().is_terminal() { escape_lines(&text) } else { text };
            return self.console.write(Some(file), |out| out.write_all(text.as_bytes()));
        }
        let beside = file.with_added_extension("input");
        let verb = if saved.input.is_empty() { "remove" } else { "replace" };
        self.confirm("save", "replace", file, overwrite)?;
        self.confirm("save", verb, &beside, overwrite)?;
        self.console.write(Some(file), |out| out.write_all(text.as_bytes()))?;
        self.written.note(file);
        self.save_input(&beside, &saved.input)
    }

    fn save_input(&mut self, file: &Path, words: &[String]) -> Outcome {
        if !words.is_empty() {
            self.console.write(Some(file), |out| {
                words.iter().try_for_each(|word| writeln!(out, "{word}"))
            })?;
            self.written.note(file);
            self.print([format!("Its input is in {}.", name_of(file))])
        } else if file.is_file() {
            fs::remove_file(file).map_err(|cause| {
                self.refuse(format!("cannot remove {}: {}", name_of(file), decode::reason(&cause)))
            })
        } else {
            Ok(())
        }
    }

    pub(super) fn load(&mut self, file: &Path) -> Outcome {
        self.load_source(self.read(file)?, Language::of_file(file).unwrap_or(self.state.language))
    }

    pub(super) fn read(&self, file: &Path) -> Outcome<Source> {
        Source::read(file).map_err(|mut error| {
            let (ReadError::Unreadable { name, .. }
            | ReadError::Binary { name }
            | ReadError::TooLarge { name, .. }) = &mut error;
            *name = name_of(file);
            self.console.unreadable(error)
        })
    }

    /// A load is one change: it happens whole or not at all, and one `:undo` takes it back.
    pub(super) fn load_source(&mut self, source: Source, language: Language) -> Outcome {
        let before = self.state.clone();
        let outcome = match Saved::find_in(source.text()) {
            Found::Intact(saved) => self.enter_again(saved),
            Found::Edited => {
                if !self.console.is_json() {
                    let name = source.name();
                    self.console.say(format!(
                        "{name} was edited after :save, so it is loaded as a program."
                    ));
                }
                self.enter_program(source, language)
            }
            Found::Nothing => self.enter_program(source, language),
        };
        let loaded = std::mem::replace(&mut self.state, before);
        outcome.map(|()| self.advance_to(loaded))
    }

    fn enter_again(&mut self, Saved { language, entries, input }: Saved) -> Outcome {
        if !language.is_edition_of(self.state.language) || self.state.entries.get().is_empty() {
            self.state = State::new(language);
        }
        let mut input = VecDeque::from(input);
        for text in entries {
            self.state = self.perform(self.parse(&text)?, Some(&mut input))?.0;
        }
        Ok(())
    }

    /// A file with errors is checked on its own, so that they come with its own name and lines.
    fn enter_program(&mut self, source: Source, language: Language) -> Outcome {
        if !language.is_edition_of(self.state.language) {
            self.state = State::new(language);
        }
        match self.state.parse(source.text(), self.options) {
            Ok(parsed) if parsed.program.first_error().is_none() => {
                let (state, effect) = self.perform(parsed, None)?;
                self.state = state;
                self.print(effect.shown)
            }
            _ => Err(match Program::parse(self.state.language, source.clone(), self.options) {
                Ok(program) => self.console.fail(&source, program.check()),
                Err(error) => self.console.fail(&source, &error.diagnostics),
            }),
        }
    }
}
