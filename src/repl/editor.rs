//! The line editor: history, completion and highlighting.

use std::borrow::Cow;
use std::path::PathBuf;
use std::rc::Rc;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Context};

use super::commands::{self, ArgumentKind, COMMANDS};
use super::input_event::InputEvent;
use super::plain_terminal::PlainTerminal;
use crate::api::Language;
use crate::book::Kind;
use crate::language::Session;
use crate::source::lexer::TokenKind;
use crate::source::wording::escape_controls;

pub struct LineEditor {
    editor: rustyline::Editor<CompletionHelper, FileHistory>,
    history: Option<PathBuf>,
    plain: Option<PlainTerminal>,
}

struct CompletionHelper {
    language: Language,
    session: Rc<dyn Session>,
}

impl LineEditor {
    pub fn new(has_colour: bool) -> Option<Self> {
        let colour = if has_colour { ColorMode::Forced } else { ColorMode::Disabled };
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .color_mode(colour)
            .max_history_size(2000)
            .ok()?;
        let mut editor = rustyline::Editor::with_config(config.build()).ok()?;
        let folder =
            dirs::state_dir().or_else(dirs::data_local_dir).map(|state| state.join("entail"));
        // A session is of use without its history, so no failure here is an error.
        let history = folder
            .filter(|folder| std::fs::create_dir_all(folder).is_ok())
            .map(|folder| folder.join("history"));
        history.iter().for_each(|file| _ = editor.load_history(file));
        Some(Self { editor, history, plain: PlainTerminal::if_needed() })
    }

    pub fn read(&mut self, prompt: &str) -> InputEvent {
        if let Some(plain) = &mut self.plain {
            return plain.read(prompt);
        }
        match self.editor.readline(prompt) {
            Ok(line) => InputEvent::Text(line),
            Err(ReadlineError::Interrupted) => InputEvent::Interrupted,
            Err(ReadlineError::Io(cause)) if cause.kind() == std::io::ErrorKind::InvalidData => {
                InputEvent::Interrupted
            }
            Err(_) => InputEvent::End,
        }
    }

    /// Reads an answer past the editor, which keeps the lines that it has read ahead.
    pub fn ask(&mut self, question: &str) -> InputEvent {
        #[cfg(unix)]
        if self.plain.is_none() {
            return super::plain_terminal::read_unbuffered(question);
        }
        self.read(question)
    }

    pub fn add_to_history(&mut self, entry: &str) {
        _ = self.editor.add_history_entry(entry);
        self.history.iter().for_each(|file| _ = self.editor.append_history(file));
    }

    pub fn set_completion_context(&mut self, language: Language, session: Rc<dyn Session>) {
        self.editor.set_helper(Some(CompletionHelper { language, session }));
    }
}

impl Completer for CompletionHelper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        // A tab at the start of a line indents it, as it must in text that arrives as keys.
        if before.trim().is_empty() {
            return Ok((cursor, vec![Pair { display: String::new(), replacement: "  ".into() }]));
        }
        let command = commands::split_command(before)
            .and_then(|(name, _)| commands::find(name).ok())
            .map(|command| command.argument);
        let is_part = |c: char| {
            c.is_alphanumeric() || c == '_' || c == '-' && command == Some(ArgumentKind::Language)
        };
        let start = before.trim_end_matches(is_part).len();
        let bindings = self.session.bindings();
        let mut candidates: Vec<&str> = match command {
            _ if before[..start].trim() == ":" => {
                COMMANDS.iter().map(|command| command.name).collect()
            }
            Some(ArgumentKind::File) => {
                let (start, mut paths) = FilenameCompleter::new().complete_path(line, cursor)?;
                // The editor would print such a name as it is.
                paths.retain(|path| escape_controls(&path.replacement) == path.replacement);
                return Ok((start, paths));
            }
            Some(ArgumentKind::Language) => Language::known_names().collect(),
            Some(ArgumentKind::Rule) => Kind::ALL
                .iter()
                .flat_map(|&kind| self.language.rule_file(kind).implemented)
                .copied()
                .collect(),
            Some(ArgumentKind::None) => Vec::new(),
            Some(ArgumentKind::Phrase) | None => {
                let names = bindings
                    .iter()
                    .map(|(name, _)| &**name)
                    .chain(self.language.predefined_names());
                names.chain(self.language.lexicon().keywords.iter().copied()).collect()
            }
        };
        candidates.retain(|candidate| candidate.starts_with(&before[start..]));
        candidates.sort_unstable();
        candidates.dedup();
        Ok((
            start,
            candidates
                .into_iter()
                .map(|word| Pair { display: word.into(), replacement: word.into() })
                .collect(),
        ))
    }
}

impl Highlighter for CompletionHelper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (lexicon, phrase) = (self.language.lexicon(), commands::code_part(line));
        let mut at = if commands::split_command(line).is_some() {
            line.find(char::is_whitespace).unwrap_or(line.len())
        } else {
            0
        };
        let mut painted =
            if at > 0 { format!("\x1b[1m{}\x1b[0m", &line[..at]) } else { String::new() };
        for (kind, span) in lexicon.tokens(line, line.len() - phrase.len()) {
            let word = &line[span.start()..span.end()];
            let colour = match kind {
                TokenKind::INTEGER | TokenKind::DOUBLE => "33",
                TokenKind::STRING | TokenKind::OPEN_STRING => "32",
                TokenKind::STRAY | TokenKind::BAD_ESCAPE => "31",
                _ if lexicon.keywords.contains(&word) => "1;34",
                _ => continue,
            };
            painted += &format!(
                "{}\x1b[{colour}m{word}\x1b[0m",
                &line[at.min(span.start())..span.start()]
            );
            at = span.end();
        }
        (painted + &line[at..]).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        format!("\x1b[36m{prompt}\x1b[0m").into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl rustyline::hint::Hinter for CompletionHelper {
    type Hint = String;
}

impl rustyline::validate::Validator for CompletionHelper {}

impl rustyline::Helper for CompletionHelper {}
