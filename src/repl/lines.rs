//! Where lines come from: a line editor, or a pipe that gets no prompts.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::editor::Editor;
use crate::api::Language;
use crate::console::{self, Console};
use crate::language::Session;
use crate::runtime::input::{self, ChunkReader, Input};
use crate::runtime::machine::INTERRUPTED;
use crate::source::decode::normalise;

pub enum Line {
    Text(String),
    Interrupted,
    End,
}

enum From {
    Terminal(Box<Editor>),
    Pipe(ChunkReader<io::StdinLock<'static>>),
}

pub struct Lines {
    from: From,
    waiting: VecDeque<String>,
}

impl Lines {
    pub fn new(console: &Console) -> Self {
        let editor = io::stdin()
            .is_terminal()
            .then(|| Editor::new(console.has_colour(io::stdout().is_terminal())))
            .flatten();
        match editor {
            Some(_) => console::never_end_on_interrupt(),
            None => console::stop_runs_on_interrupt(),
        }
        let from = editor.map_or_else(
            || From::Pipe(ChunkReader::new(io::stdin().lock())),
            |editor| From::Terminal(Box::new(editor)),
        );
        Self { from, waiting: VecDeque::new() }
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self.from, From::Terminal(_))
    }

    pub fn read(&mut self, prompt: &str) -> Line {
        match &mut self.from {
            From::Terminal(editor) if self.waiting.is_empty() => return editor.read(prompt),
            From::Pipe(pieces) if self.waiting.is_empty() => {
                let text = pieces.up_to(|&byte| byte == b'\n').map(normalise).unwrap_or_default();
                self.waiting.extend(text.lines().map(str::to_owned));
            }
            _ => {}
        }
        self.waiting.pop_front().map_or(Line::End, Line::Text)
    }

    /// Asks the person at the terminal. No line that was typed earlier counts as the answer.
    pub fn answer(&mut self, question: &str) -> Line {
        match &mut self.from {
            From::Terminal(editor) => editor.read(question),
            From::Pipe(_) => Line::End,
        }
    }

    pub fn put_back(&mut self, line: String) {
        self.waiting.push_front(line);
    }

    pub fn remember(&mut self, entry: &str) {
        if let From::Terminal(editor) = &mut self.from {
            editor.remember(entry);
        }
    }

    /// Sets what completion and highlighting go by.
    pub fn offer(&mut self, language: Language, session: &Rc<dyn Session>) {
        if let From::Terminal(editor) = &mut self.from {
            editor.offer(language, session.clone());
        }
    }

    /// The next lines, as the input of one entry.
    pub fn input(&mut self) -> Prompted<'_> {
        Prompted { lines: self, words: VecDeque::new() }
    }
}

pub struct Prompted<'a> {
    lines: &'a mut Lines,
    words: VecDeque<String>,
}

impl Input for Prompted<'_> {
    fn word(&mut self, wanted: &str) -> Option<String> {
        while self.words.is_empty() {
            match self.lines.read(&format!("input ({wanted})> ")) {
                Line::Text(line) => self.words.extend(input::words(&line)),
                Line::Interrupted => {
                    INTERRUPTED.store(true, Ordering::Relaxed);
                    return None;
                }
                Line::End => return None,
            }
        }
        self.words.pop_front()
    }
}
