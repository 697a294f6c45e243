//! The REPL. It has no semantics of its own: an entry is a small program in the scope of those
//! before it.

mod commands;
mod editor;
mod lines;
mod stepper;

use std::collections::VecDeque;
use std::io::{self, BufWriter};
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use crate::console::{Console, Exit, Outcome};
use crate::language::{Entry, Session};
use crate::runtime::input::Remembered;
use crate::runtime::machine::INTERRUPTED;
use crate::source::syntax_error::UNFINISHED;
use crate::{Diagnostic, Kind, Language, Options, Program, Source};
use lines::{Line, Lines};

const MOST_UNDONE: usize = 200;
/// How many later declarations a script may need for one that refers forward.
const MOST_AHEAD: usize = 200;

#[derive(Clone)]
struct State {
    language: Language,
    session: Rc<dyn Session>,
    /// The text of the entries, in which the session's spans lie.
    source: Rc<Source>,
    /// The words that they have read.
    input: Rc<Vec<String>>,
}

impl State {
    fn new(language: Language) -> Self {
        Self {
            language,
            session: language.0.session(),
            source: Rc::new(Source::new("<repl>", "")),
            input: Rc::default(),
        }
    }
}

/// An entry that parses.
struct Parsed {
    entry: Rc<dyn Entry>,
    source: Rc<Source>,
    program: Program,
}

/// The last entry, with what it takes to run it again.
struct Last {
    parsed: Parsed,
    input: VecDeque<String>,
}

pub struct Repl<'a> {
    console: &'a Console,
    options: Options,
    lines: Lines,
    state: State,
    earlier: VecDeque<State>,
    last: Option<Last>,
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
            let source = Source::read(file).map_err(|error| self.console.unreadable(error))?;
            // A program with errors has been reported, and the session begins without it.
            _ = self.load_source(source, self.state.language);
        }
        loop {
            INTERRUPTED.store(false, Ordering::Relaxed);
            self.lines.offer(self.state.language, || {
                self.state.session.bindings().into_iter().map(|(name, _)| name).collect()
            });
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
        let mut text = String::new();
        loop {
            let name = self.state.language.name();
            match self.lines.read(&if text.is_empty() {
                format!("{name}> ")
            } else {
                format!("{}| ", " ".repeat(name.len()))
            }) {
                Line::Interrupted => text.clear(),
                Line::End if text.is_empty() => return None,
                Line::End => break,
                Line::Text(line) if !text.is_empty() && commands::split(&line).is_some() => {
                    self.lines.put_back(line);
                    break;
                }
                Line::Text(line) => {
                    let insists = line.trim().is_empty() && self.lines.is_interactive();
                    text += &line;
                    text.push('\n');
                    if self.state.language.0.lexicon().tokens(&text, 0).next().is_none() {
                        text.clear();
                    } else if !self.is_unfinished(commands::phrase(&text), insists) {
                        break;
                    }
                }
            }
        }
        self.lines.remember(text.trim_end());
        Some(text)
    }

    /// An empty line `insists` that an entry ends, unless a brace is open.
    fn is_unfinished(&self, text: &str, insists: bool) -> bool {
        let is_cut_short =
            |errors: Vec<Diagnostic>| errors.iter().all(|error| error.code() == UNFINISHED);
        self.state.language.0.lexicon().open_braces(text) > 0
            || !insists && self.try_parse(text).is_err_and(|(_, errors)| is_cut_short(errors))
    }

    fn try_parse(&self, text: &str) -> Result<Parsed, (Rc<Source>, Vec<Diagnostic>)> {
        let State { language, session, source: before, .. } = &self.state;
        let source = Rc::new(Source::new(
            before.name(),
            format!("{}{}\n", before.text(), session.completed(text.trim_end())),
        ));
        let entry = session
            .clone()
            .parse(&source, before.text().len())
            .map_err(|errors| (source.clone(), errors))?;
        Ok(Parsed {
            program: Program::of(*language, source.clone(), self.options, entry.clone()),
            entry,
            source,
        })
    }

    fn parse(&self, text: &str) -> Outcome<Parsed> {
        self.try_parse(text).map_err(|(source, errors)| self.console.fail(&source, &errors))
    }

    /// A script comes line by line, but its declarations may refer to later ones.
    fn enter_with_what_it_needs(&mut self, text: String) -> Outcome {
        let lacks_a_name = |parsed: &Parsed| {
            parsed.program.check().iter().any(|error| error.code() == "static::undeclared")
        };
        self.last = None;
        let parsed = self.parse(&text)?;
        let mut ahead = Vec::new();
        if !self.lines.is_interactive() && parsed.entry.only_declares() && lacks_a_name(&parsed) {
            while let Some(next) = (ahead.len() < MOST_AHEAD).then(|| self.next_entry()).flatten() {
                ahead.push(next);
                match self.try_parse(&format!("{text}{}", ahead.concat())) {
                    Ok(longer)
                        if longer.entry.only_declares()
                            && longer.program.first_error().is_none() =>
                    {
                        return self.enter(longer);
                    }
                    Ok(longer) if longer.entry.only_declares() => {}
                    _ => break,
                }
            }
        }
        ahead.concat().lines().rev().for_each(|line| self.lines.put_back(line.to_owned()));
        self.enter(parsed)
    }

    fn enter(&mut self, parsed: Parsed) -> Outcome {
        let last = self.last.insert(Last { parsed, input: VecDeque::new() });
        let Parsed { entry, source, program } = &last.parsed;
        self.console.report(source, program.check())?;
        let (mut input, mut output) =
            (Remembered::new(self.lines.input(), true), BufWriter::new(io::stdout()));
        let result = entry.perform(self.options.machine(&mut input, &mut output));
        drop(output);
        last.input = input.again();
        let logic = self.state.language.0.logic(Kind::Evaluation);
        let (session, shown) =
            result.map_err(|stop| self.console.fail(source, &[logic.quote(stop.diagnostic())]))?;
        let mut state = State { session, source: source.clone(), ..self.state.clone() };
        if !last.input.is_empty() {
            Rc::make_mut(&mut state.input).extend(last.input.iter().cloned());
        }
        // Looking at a value is nothing to undo.
        match shown.is_some() && state.session.bindings() == self.state.session.bindings() {
            true => self.state = state,
            false => self.advance_to(state),
        }
        self.print(shown)
    }

    fn advance_to(&mut self, state: State) {
        self.earlier.push_front(std::mem::replace(&mut self.state, state));
        self.earlier.truncate(MOST_UNDONE);
    }

    fn print(&self, lines: impl IntoIterator<Item = String>) -> Outcome {
        self.console.print(|out| lines.into_iter().try_for_each(|line| writeln!(out, "{line}")))
    }
}
