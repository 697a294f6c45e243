//! The list of the commands that begin with `:`, and how a line is recognised as one.

use crate::source::wording::{did_you_mean, quote};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ArgumentKind {
    None,
    Phrase,
    Rule,
    File,
    Language,
}

pub struct ReplCommand {
    pub name: &'static str,
    pub argument: ArgumentKind,
    pub help: &'static str,
}

const fn command(name: &'static str, argument: ArgumentKind, help: &'static str) -> ReplCommand {
    ReplCommand { name, argument, help }
}

/// An abbreviation stands for the first command whose name starts with it.
pub static COMMANDS: [ReplCommand; 17] = [
    command("type", ArgumentKind::Phrase, "show its type, without running it"),
    command("derive", ArgumentKind::Phrase, "show its derivations, without changing the state"),
    command("why", ArgumentKind::None, "show the derivations of the last entry, even if it failed"),
    command("step", ArgumentKind::Phrase, "walk through its evaluation, forward and back"),
    command("ast", ArgumentKind::Phrase, "show its abstract syntax, or the last entry's"),
    command("concrete", ArgumentKind::None, "switch PL0's judgments to concrete syntax, or back"),
    command("compact", ArgumentKind::None, "switch to derivations as in an exam, or back"),
    command("env", ArgumentKind::None, "list the names in scope, with their types and values"),
    command("rule", ArgumentKind::Rule, "show a rule, or list the rules"),
    command("undo", ArgumentKind::None, "go back to the state before the last change"),
    command("load", ArgumentKind::File, "run a program here, and keep what it declares"),
    command("save", ArgumentKind::File, "write the entries as one program"),
    command(
        "export",
        ArgumentKind::File,
        "write the last entry's derivations; the ending picks the format",
    ),
    command("lang", ArgumentKind::Language, "start afresh in another language, or show this one"),
    command("reset", ArgumentKind::None, "forget everything"),
    command("help", ArgumentKind::None, "show this list"),
    command("quit", ArgumentKind::None, "leave; Ctrl-D does too"),
];

/// The name and the argument, if `text` is a command.
pub fn split_command(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start().strip_prefix(':').filter(|rest| !rest.starts_with(['=', ' ']))?;
    Some(rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len())))
}

/// The word in an entry such as `exit`, `quit()` or `help;`, which needs no colon to be a command.
pub fn bare_command(text: &str) -> Option<&str> {
    let word = text.trim().trim_end_matches(';').trim_end().trim_end_matches("()");
    ["exit", "quit", "help"].contains(&word).then_some(word)
}

/// The part of `text` that is code: all of an entry, or the phrase after a command.
pub fn code_part(text: &str) -> &str {
    match split_command(text) {
        Some((name, argument))
            if find(name).is_ok_and(|command| command.argument == ArgumentKind::Phrase) =>
        {
            argument
        }
        Some(_) => "",
        None => text,
    }
}

pub fn find(name: &str) -> Result<&'static ReplCommand, String> {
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

impl ReplCommand {
    pub fn usage_error(&self) -> String {
        let argument = ["", " PHRASE", " NAME", " FILE", " LANGUAGE"][self.argument as usize];
        format!(":{}{argument}", self.name)
    }
}
