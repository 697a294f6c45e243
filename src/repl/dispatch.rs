//! What each `:` command does.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::commands::{COMMANDS, find};
use super::entries::Repl;
use super::files::Overwrite;
use super::state::{LastEntry, ParsedEntry, ReplState};
use super::stepper;
use crate::api::{CompilationUnit, Language};
use crate::book::Kind;
use crate::console::{self, CommandResult, format_from_extension};
use crate::derivation::Derivation;
use crate::language::ReplEntry;
use crate::render::{self, Format, RuleSelection, Style};
use crate::runtime::input::Input;
use crate::source::wording::{join_list, quote};
use crate::source::{Diagnostic, Severity};
use crate::term::pretty::pretty;

/// The limit for derivations in the REPL, which is lower than that of `entail derive`.
const MAX_NODES: usize = 2_000_000;

fn parse_path(argument: &str) -> PathBuf {
    let words = shlex::split(argument).filter(|words| words.len() == 1 && cfg!(unix));
    let text = words.map_or_else(|| argument.trim_matches('"').to_owned(), |words| words.concat());
    text.strip_prefix("~/")
        .and_then(|rest| Some(dirs::home_dir()?.join(rest)))
        .unwrap_or_else(|| text.into())
}

impl Repl<'_> {
    /// Gives whether the session goes on.
    pub(super) fn run_command(&mut self, name: &str, argument: &str) -> CommandResult<bool> {
        let (command, argument) =
            (find(name).map_err(|error| self.console.usage_error(error))?, argument.trim());
        let overwrite = if name.ends_with('!') { Overwrite::Always } else { Overwrite::Ask };
        match (command.name, argument) {
            ("quit", _) => return Ok(false),
            ("help", _) => self.print_help(),
            ("why", "") => self.derive_last(None, self.style()),
            ("env", "") => {
                self.print_notation(self.state.session.bindings().into_iter().map(|(_, line)| line))
            }
            ("concrete", "") => self.toggle_concrete(),
            ("compact", "") => self.toggle_compact(),
            ("undo", "") => self.undo(),
            ("reset", "") => self.restart(self.state.language),
            ("lang", "") => self.print([self.state.language.name().to_owned()]),
            ("rule", names) => self.print_rules(names),
            ("ast", "") => self.print_ast(&*self.last_entry()?.entry),
            (_, "") => Err(self.console.usage_error(format!("write `{}`", command.usage_error()))),
            ("type", phrase) => self.print_types(phrase),
            ("derive", phrase) => self.derive(phrase),
            ("step", phrase) => self.step(phrase),
            ("ast", phrase) => self.print_ast(&*self.parse(phrase)?.entry),
            ("load", file) => self.load(&parse_path(file)),
            ("save", file) => self.save(&parse_path(file), overwrite),
            ("export", file) => self.export(&parse_path(file), overwrite),
            ("lang", name) => self.switch_language(name),
            _ => Err(self
                .console
                .usage_error(format!("`{}` takes no argument", command.usage_error()))),
        }
        .map(|()| true)
    }

    fn print_help(&self) -> CommandResult {
        let commands = COMMANDS
            .iter()
            .map(|command| format!("  {:16}{}", command.usage_error(), command.help));
        self.print(
            ["Enter declarations, statements, an expression or a whole program, or a command:"
                .to_owned()]
            .into_iter()
            .chain(commands)
            .chain(["`:save!` and `:export!` replace a file without asking.".to_owned()]),
        )
    }

    fn last_entry(&self) -> CommandResult<&LastEntry> {
        self.last
            .as_ref()
            .ok_or_else(|| self.console.usage_error("there is no last entry that parses"))
    }

    fn style(&self) -> Style {
        let is_terminal = io::stdout().is_terminal();
        Style {
            width: console::stdout_width(),
            colour: self.console.has_colour(is_terminal),
            fold: is_terminal,
            ..self.file_style(Format::Tree)
        }
    }

    /// An outline is exported for `verify`, which takes neither a compact nor a concrete one.
    fn file_style(&self, format: Format) -> Style {
        let is_for_reading = format != Format::Outline;
        Style {
            ascii: self.console.is_ascii(),
            concrete: self.is_concrete && is_for_reading,
            compact: self.is_compact && is_for_reading,
            ..format.into()
        }
    }

    fn toggle_concrete(&mut self) -> CommandResult {
        self.is_concrete = !self.is_concrete;
        let syntax = if self.is_concrete { "concrete" } else { "abstract" };
        self.print([format!("PL0's judgments are now in {syntax} syntax.")])
    }

    fn toggle_compact(&mut self) -> CommandResult {
        self.is_compact = !self.is_compact;
        let extent = if self.is_compact { "compact" } else { "shown in full" };
        self.print([format!("Derivations are now {extent}.")])
    }

    fn undo(&mut self) -> CommandResult {
        self.state = self
            .undo_stack
            .pop_front()
            .ok_or_else(|| self.console.usage_error("there is nothing to undo"))?;
        self.last = None;
        Ok(())
    }

    fn restart(&mut self, language: Language) -> CommandResult {
        self.push_state(ReplState::new(language));
        self.last = None;
        Ok(())
    }

    fn switch_language(&mut self, name: &str) -> CommandResult {
        let names = Vec::from_iter(Language::known_names().chain(["the path of a `.rules` file"]));
        let from_file = name.contains(['.', '/']).then(|| Language::find(name)).transpose();
        match from_file
            .map_err(|error| self.console.load_error(error))?
            .or_else(|| Language::known(name))
        {
            Some(language) if language == self.state.language => Ok(()),
            Some(language) => self.restart(language),
            None => Err(self.console.usage_error(format!(
                "there is no language {}; write {}",
                quote(name),
                join_list(&names, "or")
            ))),
        }
    }

    fn print_rules(&self, names: &str) -> CommandResult {
        let rule_sets = Kind::ALL.map(|kind| self.state.language.rule_set(kind, self.options.ints));
        let books = rule_sets.each_ref().map(|rule_set| rule_set.book());
        let names: Vec<_> = names.split_whitespace().map(str::to_owned).collect();
        let selections = RuleSelection::select(&rule_sets, &books, &names)
            .map_err(|error| self.usage_error(error))?;
        self.console.print(|out| {
            if names.is_empty() {
                render::rule_names(&selections, &self.style(), out)
            } else {
                render::rules(&selections, &self.style(), out)
            }
        })
    }

    fn print_types(&self, phrase: &str) -> CommandResult {
        let ParsedEntry { entry, unit, .. } = self.parse(phrase)?;
        // The name of a function, a procedure or a type is no expression, but has a meaning.
        if unit.first_error().is_some()
            && let Some((_, line)) =
                self.state.session.bindings().into_iter().find(|(name, _)| **name == *phrase)
        {
            return self.print_notation([line]);
        }
        self.console.report(unit.source(), unit.check())?;
        let types = entry.describe_types(unit.source(), self.options.ints);
        self.print_notation(if types.is_empty() {
            vec!["a well-typed statement".into()]
        } else {
            types
        })
    }

    fn print_ast(&self, entry: &dyn ReplEntry) -> CommandResult {
        self.print(pretty(&entry.abstract_syntax(), self.console.is_ascii(), self.style().width))
    }

    fn derive(&mut self, phrase: &str) -> CommandResult {
        let ParsedEntry { unit, .. } = self.parse(phrase)?;
        let (derivations, error) = derivations(&unit, &mut self.lines.input());
        self.write_derivations(&derivations, error.as_ref(), None, self.style())?;
        self.console.report(unit.source(), &error)
    }

    fn export(&mut self, file: &Path, overwrite: Overwrite) -> CommandResult {
        self.last_entry()?;
        let format = format_from_extension(file).map_err(|error| self.usage_error(error))?;
        self.confirm_overwrite("export", "replace", file, overwrite)?;
        self.derive_last(Some(file), self.file_style(format))?;
        self.written.record(file);
        Ok(())
    }

    fn derive_last(&self, file: Option<&Path>, style: Style) -> CommandResult {
        let last = self.last_entry()?;
        let (derivations, error) = derivations(&last.unit(self.options), &mut last.input.clone());
        self.write_derivations(&derivations, error.as_ref(), file, style)
    }

    fn write_derivations(
        &self,
        derivations: &[Derivation],
        error: Option<&Diagnostic>,
        file: Option<&Path>,
        mut style: Style,
    ) -> CommandResult {
        let failure = error.map(Diagnostic::severity);
        style.fold |= failure == Some(Severity::Limit);
        self.console.write(file, |out| {
            render::derivations(&Vec::from_iter(derivations), failure, None, &style, out)
        })
    }

    fn step(&mut self, phrase: &str) -> CommandResult {
        let ParsedEntry { unit, .. } = self.parse(phrase)?;
        if unit.first_error().is_some() {
            return self.console.report(unit.source(), unit.check());
        }
        let (derivations, error) = derivations(&unit, &mut self.lines.input());
        match derivations.iter().find(|derivation| derivation.kind() == Kind::Evaluation) {
            Some(evaluation) => {
                stepper::walk(evaluation, &self.style(), &mut self.lines, self.console)?
            }
            None => {
                return Err(self
                    .console
                    .usage_error("this phrase only declares, so it has no steps"));
            }
        }
        self.console.report(unit.source(), unit.check().iter().chain(&error))
    }
}

/// Both derivations, as far as they exist, and the error that ends them.
fn derivations(
    unit: &CompilationUnit,
    input: &mut dyn Input,
) -> (Vec<Derivation>, Option<Diagnostic>) {
    let (mut derivations, mut error) = (vec![unit.typing()], unit.first_error().cloned());
    if error.is_none() {
        let evaluation = unit.record(input, &mut io::sink(), MAX_NODES);
        derivations.push(evaluation.derivation);
        error = evaluation.error;
    }
    derivations.retain(|derivation| !derivation.nodes.is_empty());
    (derivations, error)
}
