//! The [`Repl`] itself, and how it checks and runs one entry.

use std::collections::VecDeque;
use std::io::{self, BufWriter};

use super::line_reader::LineReader;
use super::state::{EntrySyntaxErrors, LastEntry, ParsedEntry, ReplState};
use super::written_files::WrittenFiles;
use crate::api::{Language, Options};
use crate::console::{CommandResult, Console, Exit};
use crate::language::EntryResult;
use crate::runtime::input::{Input, LoggedInput};
use crate::source::wording::escape_controls;

const MAX_UNDO_STEPS: usize = 200;

pub struct Repl<'a> {
    pub(super) console: &'a Console,
    pub(super) options: Options,
    pub(super) lines: LineReader,
    pub(super) state: ReplState,
    pub(super) undo_stack: VecDeque<ReplState>,
    pub(super) last: Option<LastEntry>,
    pub(super) written: WrittenFiles,
    /// These two are no part of the state, so `:undo` and `:reset` leave them.
    pub(super) is_concrete: bool,
    pub(super) is_compact: bool,
}

impl<'a> Repl<'a> {
    pub fn new(console: &'a Console, language: Language, options: Options) -> Self {
        Self {
            console,
            options,
            lines: LineReader::new(console),
            state: ReplState::new(language),
            undo_stack: VecDeque::new(),
            last: None,
            written: WrittenFiles::default(),
            is_concrete: false,
            is_compact: false,
        }
    }

    pub(super) fn parse(&self, text: &str) -> CommandResult<ParsedEntry> {
        let parsed = self.state.parse(text, self.options);
        parsed.map_err(|EntrySyntaxErrors { source, errors }| {
            self.console.report_errors(&source, &errors)
        })
    }

    pub(super) fn enter(&mut self, parsed: ParsedEntry) -> CommandResult {
        let (state, entry_result) = self.check_and_run(parsed, None)?;
        // An entry that only shows a value is not a step for `:undo`.
        match entry_result.value_line.is_some() && !entry_result.changes_state {
            true => self.state = state,
            false => self.push_state(state),
        }
        self.print(entry_result.value_line)
    }

    /// Checks and runs an entry, and gives the state after it. Its input is `words`, or
    /// else the next lines.
    pub(super) fn check_and_run(
        &mut self,
        ParsedEntry { entry, source, span, unit }: ParsedEntry,
        words: Option<&mut dyn Input>,
    ) -> CommandResult<(ReplState, EntryResult)> {
        let language = self.state.language;
        let last = self.last.insert(LastEntry { language, entry, source, input: VecDeque::new() });
        if unit.first_error().is_some() {
            self.console.report(unit.source(), unit.check())?;
        }
        let mut prompted = self.lines.input();
        let mut input: LoggedInput<&mut dyn Input> = match words {
            Some(words) => LoggedInput::new(words, true),
            None => LoggedInput::new(&mut prompted, true),
        };
        let mut output = BufWriter::new(io::stdout());
        let result = last.entry.execute(self.options.machine(&mut input, &mut output));
        drop(output);
        last.input = input.into_words();
        // The warnings have waited, so that one that has come true is left out.
        let error = result.as_ref().err().map(|stop| stop.diagnostic());
        let reported = self.console.report(unit.source(), unit.check().iter().chain(&error));
        let entry_result = result.map_err(|_| reported.err().unwrap_or(Exit::Runtime))?;
        let state = ReplState {
            language,
            session: entry_result.session.clone(),
            source: last.source.clone(),
            entries: self.state.entries.extended([span]),
            input: self.state.input.extended(last.input.iter().cloned()),
        };
        Ok((state, entry_result))
    }

    pub(super) fn push_state(&mut self, state: ReplState) {
        self.undo_stack.push_front(std::mem::replace(&mut self.state, state));
        self.undo_stack.truncate(MAX_UNDO_STEPS);
    }

    pub(super) fn print(&self, lines: impl IntoIterator<Item = String>) -> CommandResult {
        let mut lines = lines.into_iter();
        self.console
            .print(|out| lines.try_for_each(|line| writeln!(out, "{}", escape_lines(&line))))
    }

    /// Prints lines that hold notation, which `--ascii` respells.
    pub(super) fn print_notation(&self, lines: impl IntoIterator<Item = String>) -> CommandResult {
        self.print(lines.into_iter().map(|line| self.console.spell(&line)))
    }

    pub(super) fn usage_error(&self, message: String) -> Exit {
        self.console.usage_error(escape_controls(&message))
    }
}

/// `text` with its control characters escaped, but for line ends and tabs.
pub fn escape_lines(text: &str) -> String {
    let escape = |line: &str| Vec::from_iter(line.split('\t').map(escape_controls)).join("\t");
    Vec::from_iter(text.split('\n').map(escape)).join("\n")
}
