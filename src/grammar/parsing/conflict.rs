//! A cell of a parsing table with more than one entry.

use super::method::ParsingMethod;
use super::scanner::InputScanner;
use super::sets::FirstFollowSets;
use crate::grammar::errors::grammar_warning;
use crate::grammar::model::{Grammar, Production, SymbolId};
use crate::source::wording::{clip, count, join_list, quote};
use crate::source::{Diagnostic, Severity};

/// A message names at most so many actions of a conflict.
const MAX_CHOICES: usize = 4;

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

/// `shift in A → a or reduce by B → b`
pub fn choices_in_words(grammar: &Grammar, conflict: &Conflict) -> String {
    let in_words = |(verb, p): (&str, Option<usize>)| match p {
        Some(p) => format!("{verb} {}", grammar.cite(&grammar.productions[p])),
        None => verb.into(),
    };
    let choices = conflict.labelled_choices().take(MAX_CHOICES).map(in_words);
    join_list(&Vec::from_iter(choices), "or")
}

/// The warning for a grammar in which a nonterminal derives itself. No table suits it.
pub fn cycle_warning(sets: &FirstFollowSets) -> Option<Diagnostic> {
    let grammar = sets.grammar;
    let cyclic = sets.cyclic_nonterminals();
    let symbol = *cyclic.iter().min()?;
    let closes_cycle = |(_, production): &(usize, &Production)| {
        let mut solid = production.right.iter().filter(|&&x| !sets.is_nullable(x));
        production.right.iter().any(|x| cyclic.contains(x))
            && solid.next().is_none_or(|x| cyclic.contains(x) && solid.next().is_none())
    };
    let (_, production) = grammar.alternatives(symbol).find(closes_cycle)?;
    let message = format!(
        "the grammar is ambiguous: {} derives itself, so an input with it has infinitely many trees",
        grammar.name(symbol)
    );
    let warning = grammar_warning("grammar::ambiguous", message, production.span);
    Some(warning.with_help("remove a production of the cycle"))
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
    for p in conflict.labelled_choices().take(MAX_CHOICES).filter_map(|(_, p)| p) {
        error = error.at(grammar.productions[p].span, "");
    }
    let (before, next) = conflict.example(sets, &InputScanner::new(grammar));
    let input = clip(&format!("{before} • {next}"), 200);
    let choices = choices_in_words(grammar, &conflict);
    error = error.with_note(format!("at `{input}` the parser could {choices}"));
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
