//! The REPL. It has no semantics of its own: an entry is a small program in the scope of those
//! before it.

mod commands;
mod editor;
mod files;
mod lines;
mod pending;
mod plain;
mod saved;
mod stepper;

use std::collections::VecDeque;
use std::io::{self, BufWriter};
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use crate::api::{Language, Options, Program};
use crate::console::{Console, Exit, Outcome};
use crate::language::{Effect, ReplInput, Session};
use crate::runtime::input::{Input, LoggedInput};
use crate::runtime::machine::INTERRUPTED;
use crate::runtime::versioned::{List, Splice, Versioned};
use crate::source::decode::normalise;
use crate::source::syntax_error::UNFINISHED;
use crate::source::wording::escape_controls;
use crate::source::{Diagnostic, Source, Span};
use files::Written;
use lines::{Line, Lines};
use pending::Pending;

const MOST_UNDONE: usize = 200;
/// How many later declarations a script may need for one that refers forward.
const MOST_AHEAD: usize = 200;

#[derive(Clone)]
struct State {
    language: Language,
    session: Rc<dyn Session>,
    /// The text of the entries, in which the session's spans lie.
    source: Versioned<Rc<Source>>,
    /// The place of each entry in that text.
    entries: List<Span>,
    /// The words that they have read.
    input: List<String>,
}

impl State {
    fn new(language: Language) -> Self {
        Self {
            language,
            session: language.0.session(),
            source: Versioned::new(Rc::new(Source::new("<repl>", ""))),
            entries: List::default(),
            input: List::default(),
        }
    }

    fn parse(&self, text: &str, options: Options) -> Result<Parsed, (Rc<Source>, Vec<Diagnostic>)> {
        let tail = normalise(self.session.completed(text.trim_end())) + "\n";
        let from = self.source.get().text().len();
        let span = Span::new(from, from + tail.len());
        let version = self.source.edited(Splice { from, tail });
        let source = version.get().clone();
        let entry =
            self.session.clone().parse(&source, from).map_err(|errors| (source.clone(), errors))?;
        let program = Program::of(self.language, source, options, entry.clone());
        Ok(Parsed { entry, source: version, span, program })
    }
}

/// An entry that parses. While it lives, parsing another copies the text of all the entries.
struct Parsed {
    entry: Rc<dyn ReplInput>,
    source: Versioned<Rc<Source>>,
    span: Span,
    program: Program,
}

/// The last entry, with what it takes to run it again.
struct Last {
    language: Language,
    entry: Rc<dyn ReplInput>,
    source: Versioned<Rc<Source>>,
    input: VecDeque<String>,
}

impl Last {
    fn program(&self, options: Options) -> Program {
        Program::of(self.language, self.source.get().clone(), options, self.entry.clone())
    }
}

pub struct Repl<'a> {
    console: &'a Console,
    options: Options,
    lines: Lines,
    state: State,
    earlier: VecDeque<State>,
    last: Option<Last>,
    written: Written,
}

impl<'a> Repl<'a> {
    pub fn new(console: &'a Console, language: Language, options: Options) -> Self {
        Self {
            console,
            options,
            lines: Lines::new(console),
            state: State::new(language),
            earlier: VecDeque::new(),
            last: None,
            written: Written::default(),
        }
    }

    pub fn run(mut self, file: Option<&Path>) -> Outcome {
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
            self.lines.offer(self.state.language, &self.state.session);
            let Some(text) = self.next_entry() else { return Ok(()) };
            // An entry that fails has said so, and the session goes on.
            let outcome = match commands::split(&text) {
                Some((name, argument)) => self.command(name, argument),
                None => {
                    let outcome = self.enter_with_what_it_needs(text.clone());
                    outcome.inspect_err(|&exit| self.point_the_way(&text, exit)).map(|()| true)
                }
            };
            if matches!(outcome, Ok(false)) || self.console.is_output_closed() {
                return Ok(());
            }
        }
    }

    /// Tells a newcomer whose entry failed about the command or the language that they may mean.
    fn point_the_way(&self, text: &str, exit: Exit) {
        let is_foreign = |language: &&Language| {
            !language.is_edition_of(self.state.language)
                && language.0.session().parse(&Source::new("", text), 0).is_ok()
        };
        match text.trim() {
            _ if self.console.is_json() || !self.lines.is_interactive() => {}
            word @ ("help" | "quit" | "exit") => {
                self.console.say(format!("Commands begin with a colon: try :{word}"))
            }
            _ if exit == Exit::Syntax
                && let Some(other) = Language::ALL.iter().find(is_foreign) =>
            {
                self.console
                    .say(format!("That reads as {0}. To switch, enter :lang {0}", other.name()));
            }
            _ => {}
        }
    }

    /// Reads lines until they make a whole entry or command.
    fn next_entry(&mut self) -> Option<String> {
        let (name, lexicon) = (self.state.language.name(), self.state.language.0.lexicon());
        let continuation = self.state.session.continuation();
        let mut entry = Pending::new(lexicon, continuation);
        loop {
            let is_first = entry.text.is_empty();
            let prompt = if is_first {
                format!("{name}> ")
            } else {
                format!("{}| ", " ".repeat(name.len()))
            };
            match self.lines.read(&prompt) {
                Line::Interrupted => entry = Pending::new(lexicon, continuation),
                Line::End if is_first => return None,
                Line::End => break,
                Line::Text(line) if !is_first && commands::split(&line).is_some() => {
                    self.lines.put_back(line);
                    break;
                }
                // An empty line ends an entry, unless a brace is open.
                Line::Text(line)
                    if !is_first
                        && line.trim().is_empty()
                        && self.lines.is_interactive()
                        && !entry.has_open_brace() =>
                {
                    break;
                }
                Line::Text(line) => {
                    if entry.push(&line) && !self.is_unfinished(commands::phrase(&entry.text)) {
                        break;
                    }
                }
            }
        }
        self.lines.remember(entry.text.trim_end());
        Some(entry.text)
    }

    fn is_unfinished(&self, text: &str) -> bool {
        let parsed = self.state.parse(text, self.options);
        parsed.is_err_and(|(_, errors)| errors.iter().all(|error| error.code() == UNFINISHED))
    }

    fn parse(&self, text: &str) -> Outcome<Parsed> {
        let parsed = self.state.parse(text, self.options);
        parsed.map_err(|(source, errors)| self.console.fail(&source, &errors))
    }

    /// A script comes line by line, but its declarations may refer to later ones.
    fn enter_with_what_it_needs(&mut self, text: String) -> Outcome {
        let lacks_a_name = |parsed: &Parsed| {
            parsed.program.check().iter().any(|error| error.code() == "static::undeclared")
        };
        self.last = None;
        let parsed = self.parse(&text)?;
        if self.lines.is_interactive() || !parsed.entry.only_declares() || !lacks_a_name(&parsed) {
            return self.enter(parsed);
        }
        drop(parsed);
        let mut ahead = Vec::new();
        while let Some(next) = (ahead.len() < MOST_AHEAD).then(|| self.next_entry()).flatten() {
            ahead.push(next);
            match self.state.parse(&format!("{text}{}", ahead.concat()), self.options) {
                Ok(longer)
                    if longer.entry.only_declares() && longer.program.first_error().is_none() =>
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

    fn enter(&mut self, parsed: Parsed) -> Outcome {
        let (state, effect) = self.perform(parsed, None)?;
        // Looking at a value is nothing to undo.
        match effect.shown.is_some() && !effect.is_change {
            true => self.state = state,
            false => self.advance_to(state),
        }
        self.print(effect.shown)
    }

    /// Checks and runs an entry, and gives the state after it. It reads `words`, or else asks.
    fn perform(
        &mut self,
        Parsed { entry, source, span, program }: Parsed,
        words: Option<&mut dyn Input>,
    ) -> Outcome<(State, Effect)> {
        let language = self.state.language;
        let last = self.last.insert(Last { language, entry, source, input: VecDeque::new() });
        self.console.report(program.source(), program.check())?;
        let mut prompted = self.lines.input();
        let mut input: LoggedInput<&mut dyn Input> = match words {
            Some(words) => LoggedInput::new(words, true),
            None => LoggedInput::new(&mut prompted, true),
        };
        let mut output = BufWriter::new(io::stdout());
        let result = last.entry.perform(self.options.machine(&mut input, &mut output));
        drop(output);
        last.input = input.into_words();
        let effect =
            result.map_err(|stop| self.console.fail(program.source(), &[stop.diagnostic()]))?;
        let state = State {
            language,
            session: effect.session.clone(),
            source: last.source.clone(),
            entries: self.state.entries.extended([span]),
            input: self.state.input.extended(last.input.iter().cloned()),
        };
        Ok((state, effect))
    }

    fn advance_to(&mut self, state: State) {
        self.earlier.push_front(std::mem::replace(&mut self.state, state));
        self.earlier.truncate(MOST_UNDONE);
    }

    fn print(&self, lines: impl IntoIterator<Item = String>) -> Outcome {
        let mut lines = lines.into_iter();
        self.console
            .print(|out| lines.try_for_each(|line| writeln!(out, "{}", escape_lines(&line))))
    }

    fn refuse(&self, message: String) -> Exit {
        self.console.usage(escape_controls(&message))
    }
}

/// `text` with its control characters escaped, but for line ends and tabs.
fn escape_lines(text: &str) -> String {
    let escape = |line: &str| Vec::from_iter(line.split('\t').map(escape_controls)).join("\t");
    Vec::from_iter(text.split('\n').map(escape)).join("\n")
}
