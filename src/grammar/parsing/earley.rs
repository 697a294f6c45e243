//! Earley's parser, for any context-free grammar.
//!
//! One token of lookahead prunes predictions and completions. Nullable symbols are stepped over
//! (Aycock and Horspool), and a chain of right-recursive completions is taken in one step (Leo),
//! which keeps the parser linear on every LR(k) grammar.

use std::ops::Range;

use super::forest::{BackPointer, EarleyItem, ForestIndex, ForestRef, ParseForest};
use super::scanner::Sentence;
use super::sets::FirstFollowSets;
use super::terminal_set::TerminalSet;
use crate::grammar::budget::WorkBudget;
use crate::grammar::model::SymbolId;
use crate::runtime::FastMap;
use crate::source::Diagnostic;

struct EarleyParser<'s> {
    forest: ParseForest<'s>,
    alternatives: Vec<Vec<usize>>,
    /// What each production can begin with.
    firsts: Vec<TerminalSet>,
    /// The items of the set under way, by production, dot and origin.
    current: FastMap<(u32, u32, u32), ForestIndex>,
    /// For each nonterminal, one more than the last set that predicted it.
    predicted: Vec<usize>,
    /// The first item of the set under way.
    first: usize,
    budget: WorkBudget,
}

pub fn parse<'s>(
    sets: &'s FirstFollowSets<'s>,
    sentence: &Sentence,
    fuel: u64,
) -> Result<ParseForest<'s>, Diagnostic> {
    let grammar = sets.grammar;
    let firsts =
        grammar.productions.iter().map(|p| sets.first_of(&p.right, &TerminalSet::default()));
    let mut parser = EarleyParser {
        forest: ParseForest::new(sets),
        alternatives: sets.useful_alternatives(),
        firsts: firsts.collect(),
        current: FastMap::default(),
        predicted: vec![0; grammar.symbols.len()],
        first: 0,
        budget: WorkBudget::new(fuel, "the parser"),
    };
    parser.add(EarleyItem::new(grammar.productions.len(), 0), None)?;
    for (j, token) in sentence.tokens.iter().enumerate() {
        parser.close(j, Some(token.symbol))?;
        let set = parser.first..parser.forest.items.len();
        let scanned: Vec<_> = set
            .clone()
            .filter(|&id| parser.forest.symbol_after_dot(id as ForestIndex) == Some(token.symbol))
            .collect();
        if scanned.is_empty() {
            return Err(sentence.unexpected(j, parser.expected(j)?.iter()));
        }
        if token.symbol == grammar.end {
            parser.forest.accepting = scanned[0] as ForestIndex;
            break;
        }
        parser.finish_set(set);
        scanned
            .into_iter()
            .try_for_each(|id| parser.advance(id as ForestIndex, ForestRef::Token(j as u32)))?;
    }
    Ok(parser.forest)
}

impl EarleyParser<'_> {
    fn spend(&mut self, units: usize) -> Result<(), Diagnostic> {
        let help = "raise it with `--fuel`; an ambiguous grammar costs up to the cube of the length of its input";
        self.budget.spend(units).map_err(|error| error.with_help(help))
    }

    fn add(&mut self, item: EarleyItem, link: Option<BackPointer>) -> Result<(), Diagnostic> {
        self.spend(6)?;
        let fresh = self.forest.items.len() as ForestIndex;
        let id = *self.current.entry((item.production, item.dot, item.origin)).or_insert(fresh);
        if id == fresh {
            self.spend(6)?;
            self.forest.items.push(item);
        }
        link.into_iter().for_each(|link| self.forest.link(id, link));
        Ok(())
    }

    fn advance(&mut self, id: ForestIndex, child: ForestRef) -> Result<(), Diagnostic> {
        self.add(self.forest.items[id as usize].advanced(), Some(BackPointer::Step(id, child)))
    }

    /// Predicts and completes in set `j`. Without a lookahead, no completion is left out.
    fn close(&mut self, j: usize, lookahead: Option<SymbolId>) -> Result<(), Diagnostic> {
        let sets = self.forest.sets;
        let mut at = self.first;
        while let Some(&item) = self.forest.items.get(at) {
            let id = at as ForestIndex;
            at += 1;
            match self.forest.symbol_after_dot(id) {
                Some(symbol) => {
                    if std::mem::replace(&mut self.predicted[symbol], j + 1) != j + 1 {
                        self.predict(symbol, j, lookahead)?;
                    }
                    if sets.is_nullable(symbol) {
                        self.advance(id, ForestRef::Empty(symbol as u32))?;
                    }
                }
                None => {
                    let left = sets.grammar.productions[item.production as usize].left;
                    if item.origin as usize != j
                        && lookahead.is_none_or(|next| sets.follow[left].contains(next))
                    {
                        self.complete(id, left, j)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn predict(
        &mut self,
        symbol: SymbolId,
        j: usize,
        lookahead: Option<SymbolId>,
    ) -> Result<(), Diagnostic> {
        self.spend(self.alternatives[symbol].len() / 4)?;
        for at in 0..self.alternatives[symbol].len() {
            let p = self.alternatives[symbol][at];
            if lookahead.is_some_and(|next| self.firsts[p].contains(next)) {
                self.add(EarleyItem::new(p, j), None)?;
            }
        }
        Ok(())
    }

    fn complete(&mut self, id: ForestIndex, left: SymbolId, j: usize) -> Result<(), Diagnostic> {
        let (node, is_new) = self.forest.add_complete_item(id, j as u32);
        let origin = self.forest.items[id as usize].origin;
        if !is_new {
            return Ok(());
        }
        if let Some(top) = self.forest.top_of_leo_chain(origin, left) {
            return self
                .add(self.forest.items[top as usize].advanced(), Some(BackPointer::Chain(node)));
        }
        self.forest
            .waiting_for(origin, left)
            .try_for_each(|at| self.advance(self.forest.waiting[at].item, ForestRef::Node(node)))
    }

    fn finish_set(&mut self, set: Range<usize>) {
        self.forest.finish_set(set.clone());
        self.first = set.end;
        if self.current.capacity() > 16 * set.len() + 64 {
            self.current = FastMap::default();
        }
        self.current.clear();
    }

    /// The terminals that could have stood at `j`.
    fn expected(&mut self, j: usize) -> Result<TerminalSet, Diagnostic> {
        self.close(j, None)?;
        let mut expected = TerminalSet::default();
        for symbol in (self.first..self.forest.items.len())
            .filter_map(|id| self.forest.symbol_after_dot(id as ForestIndex))
        {
            expected.union_with(&self.forest.sets.first[symbol]);
        }
        Ok(expected)
    }
}
