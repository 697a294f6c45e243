//! A cell of a parsing table with more than one entry.

use super::method::ParsingMethod;
use super::scanner::InputScanner;
use super::sets::FirstFollowSets;
use crate::grammar::model::SymbolId;
use crate::source::wording::{clip, count, join_list, quote};
use crate::source::{Diagnostic, Severity};

pub struct Conflict {
    pub method: ParsingMethod,
    /// The row of the table: a nonterminal for LL(1), and a state otherwise.
    pub row: usize,
    pub lookahead: SymbolId,
    /// What has been read when the parser stands before it.
    pub before: Vec<SymbolId>,
    pub choices: Vec<ConflictingAction>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConflictingAction {
    Expand(usize),
    /// A production in which the lookahead comes next.
    Shift(usize),
    Reduce(usize),
    Accept,
}

impl Conflict {
    pub fn kind(&self, sets: &FirstFollowSets) -> &'static str {
        let begins = |choice: &ConflictingAction| {
            let ConflictingAction::Expand(p) = *choice else { return false };
            let first = sets.first_of(&sets.grammar.productions[p].right, &Default::default());
            first.contains(self.lookahead)
        };
        match self.choices[0] {
            ConflictingAction::Expand(_) if self.choices.iter().all(begins) => "FIRST/FIRST",
            ConflictingAction::Expand(_) => "FIRST/FOLLOW",
            ConflictingAction::Shift(_) | ConflictingAction::Accept => "shift/reduce",
            ConflictingAction::Reduce(_) => "reduce/reduce",
        }
    }

    /// `shift/reduce conflict in state 4, on `=``
    pub fn heading(&self, sets: &FirstFollowSets) -> String {
        let row = match self.method {
            ParsingMethod::Ll1 => format!("for {}", sets.grammar.name(self.row)),
            _ => format!("in state {}", self.row),
        };
        format!(
            "{} conflict {row} on {}",
            self.kind(sets),
            quote(&sets.grammar.name(self.lookahead))
        )
    }

    /// An input that reaches it: what is read, and what comes next.
    pub fn example(&self, sets: &FirstFollowSets, scanner: &InputScanner) -> (String, String) {
        (sets.shortest.example(&self.before, scanner), scanner.sample(self.lookahead))
    }

    /// Each choice in words, with its production.
    pub fn labelled_choices(&self) -> impl Iterator<Item = (&'static str, Option<usize>)> {
        self.choices.iter().map(|choice| match *choice {
            ConflictingAction::Expand(p) => ("expand by", Some(p)),
            ConflictingAction::Shift(p) => ("shift in", Some(p)),
            ConflictingAction::Reduce(p) => ("reduce by", Some(p)),
            ConflictingAction::Accept => ("accept", None),
        })
    }
}

/// `Err` if there is a conflict, which it explains.
pub fn require_no_conflicts(
    sets: &FirstFollowSets,
    conflicts: impl IntoIterator<Item = Conflict>,
) -> Result<(), Diagnostic> {
    let grammar = sets.grammar;
    let mut conflicts = conflicts.into_iter();
    let Some(conflict) = conflicts.next() else { return Ok(()) };
    let message = format!(
        "the grammar is not {}: there is a {}",
        conflict.method.title(),
        conflict.heading(sets)
    );
    let mut error = Diagnostic::new(Severity::Grammar, "grammar::conflict", message);
    let mut choices = Vec::new();
    for (verb, p) in conflict.labelled_choices().take(4) {
        match p.map(|p| &grammar.productions[p]) {
            Some(production) => {
                choices.push(format!("{verb} {}", grammar.cite(production)));
                error = error.at(production.span, "");
            }
            None => choices.push(verb.into()),
        }
    }
    let (before, next) = conflict.example(sets, &InputScanner::new(grammar));
    let input = clip(&format!("{before} • {next}"), 200);
    error = error.with_note(format!("at `{input}` the parser could {}", join_list(&choices, "or")));
    let others = conflicts.take(1000).count();
    let help = match conflict.method {
        ParsingMethod::Ll1 if !sets.left_recursive_groups().is_empty() => {
            "the grammar is left-recursive; try `entail grammar rewrite --left-recursion`".into()
        }
        _ if others > 0 => {
            format!("`entail grammar check` lists this and {}", count(others, "other conflict"))
        }
        _ => "`entail grammar check` tells which methods suit the grammar".into(),
    };
    Err(error.with_help(help))
}
