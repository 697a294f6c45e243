//! A cell of a parsing table with more than one entry.

use super::Method;
use super::scanner::Scanner;
use super::sets::Sets;
use crate::grammar::model::Symbol;
use crate::source::wording::{clip, count, join_list, quote};
use crate::source::{Diagnostic, Severity};

pub struct Conflict {
    pub method: Method,
    /// The row of the table: a nonterminal for LL(1), and a state otherwise.
    pub row: usize,
    pub lookahead: Symbol,
    /// What has been read when the parser stands before it.
    pub before: Vec<Symbol>,
    pub choices: Vec<Choice>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Expand(usize),
    /// A production in which the lookahead comes next.
    Shift(usize),
    Reduce(usize),
    Accept,
}

impl Conflict {
    pub fn kind(&self, sets: &Sets) -> &'static str {
        let begins = |choice: &Choice| matches!(choice, Choice::Expand(p) if sets.first_of(&sets.grammar.productions[*p].right, &Default::default()).contains(self.lookahead));
        match self.choices[0] {
            Choice::Expand(_) if self.choices.iter().all(begins) => "FIRST/FIRST",
            Choice::Expand(_) => "FIRST/FOLLOW",
            Choice::Shift(_) | Choice::Accept => "shift/reduce",
            Choice::Reduce(_) => "reduce/reduce",
        }
    }

    /// `shift/reduce conflict in state 4, on `=``
    pub fn heading(&self, sets: &Sets) -> String {
        let row = match self.method {
            Method::Ll1 => format!("for {}", sets.grammar.name(self.row)),
            _ => format!("in state {}", self.row),
        };
        format!(
            "{} conflict {row} on {}",
            self.kind(sets),
            quote(&sets.grammar.name(self.lookahead))
        )
    }

    /// An input that reaches it: what is read, and what comes next.
    pub fn example(&self, sets: &Sets, scanner: &Scanner) -> (String, String) {
        (sets.shortest.example(&self.before, scanner), scanner.sample(self.lookahead))
    }

    /// Each choice in words, with its production.
    pub fn alternatives(&self) -> impl Iterator<Item = (&'static str, Option<usize>)> {
        self.choices.iter().map(|choice| match *choice {
            Choice::Expand(p) => ("expand by", Some(p)),
            Choice::Shift(p) => ("shift in", Some(p)),
            Choice::Reduce(p) => ("reduce by", Some(p)),
            Choice::Accept => ("accept", None),
        })
    }
}

/// `Err` if there is a conflict, which it explains.
pub fn demand_none(
    sets: &Sets,
    conflicts: impl IntoIterator<Item = Conflict>,
) -> Result<(), Diagnostic> {
    let (grammar, mut conflicts) = (sets.grammar, conflicts.into_iter());
    let Some(conflict) = conflicts.next() else { return Ok(()) };
    let message = format!(
        "the grammar is not {}: there is a {}",
        conflict.method.title(),
        conflict.heading(sets)
    );
    let mut error = Diagnostic::new(Severity::Grammar, "grammar::conflict", message);
    let mut choices = Vec::new();
    for (verb, p) in conflict.alternatives().take(4) {
        let production = p.map(|p| &grammar.productions[p]);
        choices.push(
            production
                .map_or(verb.into(), |production| format!("{verb} {}", grammar.cited(production))),
        );
        error = production.iter().fold(error, |error, production| error.at(production.span, ""));
    }
    let (before, next) = conflict.example(sets, &Scanner::new(grammar));
    let input = clip(&format!("{before} • {next}"), 200);
    error = error.with_note(format!("at `{input}` the parser could {}", join_list(&choices, "or")));
    let others = conflicts.take(1000).count();
    let help = match conflict.method {
        Method::Ll1 if !sets.left_recursive().is_empty() => {
            "the grammar is left-recursive; try `entail grammar rewrite --left-recursion`".into()
        }
        _ if others > 0 => {
            format!("`entail grammar check` lists this and {}", count(others, "other conflict"))
        }
        _ => "`entail grammar check` tells which methods suit the grammar".into(),
    };
    Err(error.with_help(help))
}
