//! Where lines come from: a line editor, or a pipe that gets no prompts.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::editor::LineEditor;
use super::input_event::InputEvent;
use crate::api::Language;
use crate::console::{self, Console};
use crate::language::Session;
use crate::runtime::input::{self, ChunkReader, Input};
use crate::runtime::machine::INTERRUPTED;
use crate::source::decode::normalise;

/// How far `look_ahead` searches, past empty lines and comments.
const MAX_PEEKED: usize = 16;

enum LineSource {
    Terminal(Box<LineEditor>),
    Pipe(ChunkReader<io::StdinLock<'static>>),
}

pub struct LineReader {
    source: LineSource,
    /// The rest of a paste or of what the pipe gave, and lines that were put back.
    waiting: VecDeque<String>,
    is_typed: bool,
}

impl LineReader {
    pub fn new(console: &Console) -> Self {
        let editor = io::stdin()
            .is_terminal()
            .then(|| LineEditor::new(console.has_colour(io::stdout().is_terminal())))
            .flatten();
        match editor {
            Some(_) => console::never_end_on_interrupt(),
            None => console::stop_runs_on_interrupt(),
        }
        let source = editor.map_or_else(
            || LineSource::Pipe(ChunkReader::new(io::stdin().lock())),
            |editor| LineSource::Terminal(Box::new(editor)),
        );
        Self { source, waiting: VecDeque::new(), is_typed: false }
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self.source, LineSource::Terminal(_))
    }

    /// Whether a person gave the last line on its own, and not in a paste or a script.
    pub fn is_typed(&self) -> bool {
        self.is_typed
    }

    /// Whether the next line can be read without a prompt.
    pub fn can_look_ahead(&self) -> bool {
        !self.is_interactive() || !self.waiting.is_empty()
    }

    pub fn read(&mut self, prompt: &str) -> InputEvent {
        self.is_typed = false;
        match &mut self.source {
            _ if !self.waiting.is_empty() => {}
            LineSource::Terminal(editor) => match editor.read(prompt) {
                InputEvent::Text(pasted) if pasted.contains('\n') => {
                    self.waiting.extend(pasted.lines().map(str::to_owned))
                }
                event => {
                    self.is_typed = true;
                    return event;
                }
            },
            LineSource::Pipe(_) => self.read_pipe(),
        }
        self.waiting.pop_front().map_or(InputEvent::End, InputEvent::Text)
    }

    fn read_pipe(&mut self) {
        if let LineSource::Pipe(pieces) = &mut self.source {
            let text = pieces.up_to(|&byte| byte == b'\n').map(normalise).unwrap_or_default();
            self.waiting.extend(text.lines().map(str::to_owned));
        }
    }

    /// The first answer that `inspect` has for the coming lines of a paste or a script. They stay
    /// to be read.
    pub fn look_ahead<T>(&mut self, inspect: impl Fn(&str) -> Option<T>) -> Option<T> {
        for at in 0..MAX_PEEKED {
            if at == self.waiting.len() {
                self.read_pipe();
            }
            if let Some(answer) = inspect(self.waiting.get(at)?) {
                return Some(answer);
            }
        }
        None
    }

    /// Asks the person at the terminal. No line that was typed earlier counts as the answer.
    pub fn ask(&mut self, question: &str) -> InputEvent {
        match &mut self.source {
            LineSource::Terminal(editor) => editor.ask(question),
            LineSource::Pipe(_) => InputEvent::End,
        }
    }

    pub fn put_back(&mut self, line: String) {
        self.waiting.push_front(line);
    }

    /// Forgets the rest of a paste.
    pub fn drop_pasted(&mut self) {
        if self.is_interactive() {
            self.waiting.clear();
        }
    }

    pub fn add_to_history(&mut self, entry: &str) {
        if let LineSource::Terminal(editor) = &mut self.source {
            editor.add_to_history(entry);
        }
    }

    /// Sets what completion and highlighting go by.
    pub fn set_completion_context(&mut self, language: Language, session: &Rc<dyn Session>) {
        if let LineSource::Terminal(editor) = &mut self.source {
            editor.set_completion_context(language, session.clone());
        }
    }

    /// The next lines, as the input of one entry.
    pub fn input(&mut self) -> PromptedInput<'_> {
        PromptedInput { lines: self, words: VecDeque::new() }
    }
}

pub struct PromptedInput<'a> {
    lines: &'a mut LineReader,
    words: VecDeque<String>,
}

impl Input for PromptedInput<'_> {
    fn word(&mut self, wanted: &str) -> Option<String> {
        while self.words.is_empty() {
            match self.lines.read(&format!("input ({wanted})> ")) {
                InputEvent::Text(line) => self.words.extend(input::words(&line)),
                InputEvent::Interrupted => {
                    INTERRUPTED.store(true, Ordering::Relaxed);
                    return None;
                }
                InputEvent::End => return None,
            }
        }
        self.words.pop_front()
    }
}
