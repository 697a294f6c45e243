//! The tree that an LALR(1) parser finds, as a forest, for grammars that are written for one.

use super::forest::{ForestRef, ParseForest};
use super::lr::{LrAction, LrAutomaton};
use super::method::ParsingMethod;
use super::scanner::Sentence;
use super::sets::FirstFollowSets;
use super::shift_reduce::{self, LrStep};
use super::{conflict, earley};
use crate::grammar::model::{ConditionKind, StatementKind};
use crate::source::{Diagnostic, Severity};

/// The forest of `sentence`, and a warning if the parser had to choose in a conflict.
///
/// If that choice leads nowhere, or is for a `when` to make, Earley's parser takes over.
pub fn parse<'s>(
    sets: &'s FirstFollowSets<'s>,
    sentence: &Sentence,
    fuel: u64,
) -> Result<(ParseForest<'s>, Option<Diagnostic>), Diagnostic> {
    let grammar = sets.grammar;
    let automaton = LrAutomaton::new(sets, ParsingMethod::Lalr, fuel)?;
    let mut forest = ParseForest::new(sets);
    let mut stack = Vec::new();
    let mut first_choice = None;
    let parsed = shift_reduce::parse(&automaton, sentence, fuel, |step| {
        first_choice = first_choice.or(step.rejected.and(Some(step)));
        match step.action {
            LrAction::Shift(_) => stack.push(ForestRef::Token(step.next as u32)),
            LrAction::Reduce(p) => {
                let first = stack.len() - grammar.productions[p].right.len();
                let node = forest.add_derivation(p, &stack[first..], step.next);
                stack.truncate(first);
                stack.push(node);
            }
            LrAction::Accept => stack.iter().for_each(|&root| forest.accept(root)),
        }
        Ok(())
    });
    let mut statements = grammar.productions.iter().flat_map(|production| &production.statements);
    let has_when = statements.any(|it| it.kind == StatementKind::Require(ConditionKind::When));
    match first_choice {
        None => parsed.map(|()| (forest, None)),
        Some(step) if parsed.is_ok() && !has_when => {
            Ok((forest, Some(choice_warning(&automaton, sentence, step))))
        }
        Some(_) => Ok((earley::parse(sets, sentence, fuel)?, None)),
    }
}

fn choice_warning(automaton: &LrAutomaton, sentence: &Sentence, step: LrStep) -> Diagnostic {
    let token = sentence.tokens[step.next];
    let conflict = automaton.conflict(step.state, token.symbol);
    let choices = conflict::choices_in_words(sentence.grammar, &conflict);
    let message = format!("the parser could {choices} here, and does the first, as yacc would");
    Diagnostic::new(Severity::Warning, "grammar::ambiguous", message)
        .at(token.span, "")
        .with_help("`entail grammar check` lists the conflicts")
}
