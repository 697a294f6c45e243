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

enum LineSource {
    Terminal(Box<LineEditor>),
    Pipe(ChunkReader<io::StdinLock<'static>>),
}

pub struct LineReader {
    source: LineSource,
    waiting: VecDeque<String>,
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
        Self { source, waiting: VecDeque::new() }
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self.source, LineSource::Terminal(_))
    }

    pub fn read(&mut self, prompt: &str) -> InputEvent {
        match &mut self.source {
            LineSource::Terminal(editor) if self.waiting.is_empty() => return editor.read(prompt),
            LineSource::Pipe(pieces) if self.waiting.is_empty() => {
                let text = pieces.up_to(|&byte| byte == b'\n').map(normalise).unwrap_or_default();
                self.waiting.extend(text.lines().map(str::to_owned));
            }
            _ => {}
        }
        self.waiting.pop_front().map_or(InputEvent::End, InputEvent::Text)
    }

    /// Asks the person at the terminal. No line that was typed earlier counts as the answer.
    pub fn ask(&mut self, question: &str) -> InputEvent {
        match &mut self.source {
            LineSource::Terminal(editor) => editor.read(question),
            LineSource::Pipe(_) => InputEvent::End,
        }
    }

    pub fn put_back(&mut self, line: String) {
        self.waiting.push_front(line);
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
