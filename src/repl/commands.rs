//! The commands that begin with `:`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::files::Overwrite;
use super::{Last, Parsed, Repl, State, stepper};
use crate::api::{Language, Program};
use crate::book::Kind;
use crate::console::{self, Outcome, format_of};
use crate::derivation::Derivation;
use crate::language::ReplInput;
use crate::render::{self, RuleSelection, Style};
use crate::runtime::input::Input;
use crate::source::wording::{did_you_mean, join_list, quote};
use crate::source::{Diagnostic, Severity};
use crate::term::pretty::pretty;

/// A derivation that is made again on request stops sooner than `derive` would.
const MOST_NODES: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    None,
    Phrase,
    Rule,
    File,
    Language,
}

pub struct Command {
    pub name: &'static str,
    pub argument: Argument,
    help: &'static str,
}

const fn command(name: &'static str, argument: Argument, help: &'static str) -> Command {
    Command { name, argument, help }
}

/// An abbreviation means the first command that it begins.
pub static COMMANDS: [Command; 15] = [
    command("type", Argument::Phrase, "show its type, without running it"),
    command("derive", Argument::Phrase, "show its derivations, without changing the state"),
    command("why", Argument::None, "show the derivations of the last entry, even if it failed"),
    command("step", Argument::Phrase, "walk through its evaluation, forward and back"),
    command("ast", Argument::Phrase, "show its abstract syntax, or the last entry's"),
    command("env", Argument::None, "list the names in scope, with their types and values"),
    command("rule", Argument::Rule, "show a rule, or list the rules"),
    command("undo", Argument::None, "go back to the state before the last change"),
    command("load", Argument::File, "run a program here, and keep what it declares"),
    command("save", Argument::File, "write the entries as one program"),
    command(
        "export",
        Argument::File,
        "write the last entry's derivations; the ending picks the format",
    ),
    command("lang", Argument::Language, "start afresh in another language, or show this one"),
    command("reset", Argument::None, "forget everything"),
    command("help", Argument::None, "show this list"),
    command("quit", Argument::None, "leave; Ctrl-D does too"),
];

/// The name and the argument, if `text` is a command.
pub fn split(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start().strip_prefix(':').filter(|rest| !rest.starts_with(['=', ' ']))?;
    Some(rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len())))
}

/// The end of `text` that is written in the language.
pub fn phrase(text: &str) -> &str {
    match split(text) {
        Some((name, argument))
            if find(name).is_ok_and(|command| command.argument == Argument::Phrase) =>
        {
            argument
        }
        Some(_) => "",
        None => text,
    }
}

pub fn find(name: &str) -> Result<&'static Command, String> {
    if let Some(stem) = name.strip_suffix('!').filter(|stem| !stem.is_empty())
        && let Some(writer) = ["save", "export"].into_iter().find(|name| name.starts_with(stem))
    {
        return find(writer);
    }
    let name = match name {
        "" | "?" => "help",
        "exit" => "quit",
        name => name,
    };
    COMMANDS.iter().find(|command| command.name.starts_with(name)).ok_or_else(|| {
        let hint = did_you_mean(name, COMMANDS.iter().map(|command| command.name))
            .map(|hint| hint.replacen('`', "`:", 1));
        format!(
            "there is no command {}; {}",
            quote(&format!(":{name}")),
            hint.unwrap_or("`:help` lists them".into())
        )
    })
}

impl Command {
    fn usage(&self) -> String {
        let argument = ["", " PHRASE", " NAME", " FILE", " LANGUAGE"][self.argument as usize];
        format!(":{}{argument}", self.name)
    }
}

fn path(argument: &str) -> PathBuf {
    let words = shlex::split(argument).filter(|words| words.len() == 1 && cfg!(unix));
    let text = words.map_or_else(|| argument.trim_matches('"').to_owned(), |words| words.concat());
    text.strip_prefix("~/")
        .and_then(|rest| Some(dirs::home_dir()?.join(rest)))
        .unwrap_or_else(|| text.into())
}

impl Repl<'_> {
    /// Gives whether the session goes on.
    pub(super) fn command(&mut self, name: &str, argument: &str) -> Outcome<bool> {
        let (command, argument) =
            (find(name).map_err(|error| self.console.usage(error))?, argument.trim());
        let overwrite = if name.ends_with('!') { Overwrite::Always } else { Overwrite::Ask };
        match (command.name, argument) {
            ("quit", _) => return Ok(false),
            ("help", _) => self.help(),
            ("why", "") => self.derive_last(None, self.style()),
            ("env", "") => {
                self.print(self.state.session.bindings().into_iter().map(|(_, line)| line))
            }
            ("undo", "") => self.undo(),
            ("reset", "") => self.restart(self.state.language),
            ("lang", "") => self.print([self.state.language.name().to_owned()]),
            ("rule", names) => self.rules(names),
            ("ast", "") => self.ast(&*self.last()?.entry),
            (_, "") => Err(self.console.usage(format!("write `{}`", command.usage()))),
            ("type", phrase) => self.types(phrase),
            ("derive", phrase) => self.derive(phrase),
            ("step", phrase) => self.step(phrase),
            ("ast", phrase) => self.ast(&*self.parse(phrase)?.entry),
            ("load", file) => self.load(&path(file)),
            ("save", file) => self.save(&path(file), overwrite),
            ("export", file) => self.export(&path(file), overwrite),
            ("lang", name) => self.switch(name),
            _ => Err(self.console.usage(format!("`{}` takes no argument", command.usage()))),
        }
        .map(|()| true)
    }

    fn help(&self) -> Outcome {
        let commands =
            COMMANDS.iter().map(|command| format!("  {:16}{}", command.usage(), command.help));
        self.print(
            ["Enter declarations, statements, an expression or a whole program, or a command:"
                .to_owned()]
            .into_iter()
            .chain(commands)
            .chain(["`:save!` and `:export!` replace a file without asking.".to_owned()]),
        )
    }

    fn last(&self) -> Outcome<&Last> {
        self.last.as_ref().ok_or_else(|| self.console.usage("there is no last entry that parses"))
    }

    fn style(&self) -> Style {
        let is_terminal = io::stdout().is_terminal();
        Style {
            width: console::stdout_width(),
            colour: self.console.has_colour(is_terminal),
            fold: is_terminal,
            ..Style::default()
        }
    }

    fn undo(&mut self) -> Outcome {
        self.state = self
            .earlier
            .pop_front()
            .ok_or_else(|| self.console.usage("there is nothing to undo"))?;
        self.last = None;
        Ok(())
    }

    fn restart(&mut self, language: Language) -> Outcome {
        self.advance_to(State::new(language));
        self.last = None;
        Ok(())
    }

    fn switch(&mut self, name: &str) -> Outcome {
        let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
        match Language::named(name) {
            Some(language) if language == self.state.language => Ok(()),
            Some(language) => self.restart(language),
            None => Err(self.console.usage(format!(
                "there is no language {}; write {}",
                quote(name),
                join_list(&names, "or")
            ))),
        }
    }

    fn rules(&self, names: &str) -> Outcome {
        let rule_sets = Kind::ALL.map(|kind| self.state.language.rule_set(kind, self.options.ints));
        let books = rule_sets.each_ref().map(|rule_set| rule_set.book());
        let names: Vec<_> = names.split_whitespace().map(str::to_owned).collect();
        let selections = RuleSelection::select(&rule_sets, &books, &names)
            .map_err(|error| self.refuse(error))?;
        self.console.print(|out| {
            if names.is_empty() {
                render::rule_names(&selections, &self.style(), out)
            } else {
                render::rules(&selections, &self.style(), out)
            }
        })
    }

    fn types(&self, phrase: &str) -> Outcome {
        let Parsed { entry, program, .. } = self.parse(phrase)?;
        // The name of a function, a procedure or a type is no expression, but has a meaning.
        if program.first_error().is_some()
            && let Some((_, line)) =
                self.state.session.bindings().into_iter().find(|(name, _)| **name == *phrase)
        {
            return self.print([line]);
        }
        self.console.report(program.source(), program.check())?;
        let types = entry.types(program.source(), self.options.ints);
        self.print(if types.is_empty() { vec!["a well-typed statement".into()] } else { types })
    }

    fn ast(&self, entry: &dyn ReplInput) -> Outcome {
        self.print(pretty(&entry.abstract_syntax(), false, self.style().width))
    }

    fn derive(&mut self, phrase: &str) -> Outcome {
        let Parsed { program, .. } = self.parse(phrase)?;
        let (derivations, error) = derivations(&program, &mut self.lines.input());
        self.show(&derivations, error.as_ref(), None, self.style())?;
        self.console.report(program.source(), &error)
    }

    fn export(&mut self, file: &Path, overwrite: Overwrite) -> Outcome {
        self.last()?;
        let format = format_of(file).map_err(|error| self.refuse(error))?;
        self.confirm("export", "replace", file, overwrite)?;
        self.derive_last(Some(file), format.into())?;
        self.written.note(file);
        Ok(())
    }

    fn derive_last(&self, file: Option<&Path>, style: Style) -> Outcome {
        let last = self.last()?;
        let (derivations, error) =
            derivations(&last.program(self.options), &mut last.input.clone());
        self.show(&derivations, error.as_ref(), file, style)
    }

    fn show(
        &self,
        derivations: &[Derivation],
        error: Option<&Diagnostic>,
        file: Option<&Path>,
        mut style: Style,
    ) -> Outcome {
        let failure = error.map(Diagnostic::severity);
        style.fold |= failure == Some(Severity::Limit);
        self.console.write(file, |out| {
            render::derivations(&Vec::from_iter(derivations), failure, None, &style, out)
        })
    }

    fn step(&mut self, phrase: &str) -> Outcome {
        let Parsed { program, .. } = self.parse(phrase)?;
        self.console.report(program.source(), program.check())?;
        let (derivations, error) = derivations(&program, &mut self.lines.input());
        match derivations.iter().find(|derivation| derivation.kind() == Kind::Evaluation) {
            Some(evaluation) => {
                stepper::walk(evaluation, self.style().width, &mut self.lines, self.console)?
            }
            None => {
                return Err(self.console.usage("this phrase only declares, so it has no steps"));
            }
        }
        self.console.report(program.source(), &error)
    }
}

/// Both derivations, as far as they exist, and the error that ends them.
fn derivations(program: &Program, input: &mut dyn Input) -> (Vec<Derivation>, Option<Diagnostic>) {
    let (mut derivations, mut error) = (vec![program.typing()], program.first_error().cloned());
    if error.is_none() {
        let evaluation = program.record(input, &mut io::sink(), MOST_NODES);
        derivations.push(evaluation.derivation);
        error = evaluation.error;
    }
    derivations.retain(|derivation| !derivation.nodes.is_empty());
    (derivations, error)
}
