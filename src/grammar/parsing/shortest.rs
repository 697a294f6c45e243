//! The shortest sentences that a symbol derives and that it stands in, for examples.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::scanner::InputScanner;
use crate::grammar::errors::grammar_error;
use crate::grammar::model::{Grammar, SymbolId};
use crate::source::Diagnostic;
use crate::source::stack::ensure_sufficient_stack;
use crate::source::wording::join_list;

/// A shortest sentence can be exponentially long. An example ends after so many tokens.
pub const MAX_EXAMPLE_TOKENS: usize = 5000;

/// For each symbol, the shortest sentence that it derives and the shortest that it occurs in.
pub struct ShortestDerivations<'g> {
    grammar: &'g Grammar,
    /// `None` for a symbol that derives no sentence.
    pub length: Vec<Option<u64>>,
    /// The production that begins the shortest derivation. Following these always ends.
    pub production: Vec<Option<usize>>,
    /// The tokens around the symbol, and the production and index at which it then stands.
    context: Vec<Option<(u64, usize, usize)>>,
}

impl<'g> ShortestDerivations<'g> {
    /// Knuth's generalisation of Dijkstra's algorithm, then Dijkstra's from the start symbol.
    pub fn new(grammar: &'g Grammar) -> Self {
        let all = grammar.symbols.len();
        let mut this = Self {
            grammar,
            length: vec![None; all],
            production: vec![None; all],
            context: vec![None; all],
        };
        let mut users = vec![Vec::new(); all];
        let mut missing: Vec<_> =
            grammar.productions.iter().map(|production| production.right.len()).collect();
        let mut queue: BinaryHeap<_> =
            (0..=grammar.end).map(|terminal| Reverse((1, None, terminal))).collect();
        for (p, production) in grammar.productions.iter().enumerate() {
            production.right.iter().for_each(|&symbol| users[symbol].push(p));
            if production.right.is_empty() {
                queue.push(Reverse((0, Some(p), production.left)));
            }
        }
        while let Some(Reverse((length, p, symbol))) = queue.pop() {
            if this.length[symbol].is_none() {
                (this.length[symbol], this.production[symbol]) = (Some(length), p);
                for &p in &users[symbol] {
                    missing[p] -= 1;
                    let production = &grammar.productions[p];
                    let length =
                        (missing[p] == 0).then(|| this.total_length(&production.right)).flatten();
                    queue.extend(length.map(|length| Reverse((length, Some(p), production.left))));
                }
            }
        }
        let mut queue = BinaryHeap::from([Reverse(((0u64, 0, 0), grammar.start))]);
        while let Some(Reverse((context @ (around, ..), symbol))) = queue.pop() {
            if this.context[symbol].is_none() {
                this.context[symbol] = Some(context);
                for (p, production) in grammar.alternatives(symbol) {
                    let Some(whole) = this.total_length(&production.right) else { continue };
                    for (at, &x) in production.right.iter().enumerate() {
                        let siblings = whole - this.length[x].unwrap_or(0);
                        queue.push(Reverse(((around.saturating_add(siblings), p, at), x)));
                    }
                }
            }
        }
        this
    }

    /// `Err` if the language is empty.
    pub fn require_nonempty_language(&self) -> Result<(), Diagnostic> {
        let grammar = self.grammar;
        let Some((_, first)) = grammar
            .alternatives(grammar.start)
            .next()
            .filter(|_| self.length[grammar.start].is_none())
        else {
            return Ok(());
        };
        let endless = grammar
            .nonterminals()
            .filter(|&symbol| self.length[symbol].is_none())
            .map(|symbol| grammar.name(symbol));
        let message = format!(
            "the grammar has no sentence: no derivation from {} ever ends",
            join_list(&Vec::from_iter(endless.take(6)), "or")
        );
        Err(grammar_error("grammar::empty", message, first.span)
            .with_help("a recursion needs an alternative that ends it"))
    }

    /// The length of the shortest sentence that `symbols` derive.
    pub fn total_length(&self, symbols: &[SymbolId]) -> Option<u64> {
        symbols.iter().try_fold(0u64, |sum, &symbol| Some(sum.saturating_add(self.length[symbol]?)))
    }

    /// The fewest tokens around `symbol` in a sentence, if the start symbol leads to it.
    pub fn context_length(&self, symbol: SymbolId) -> Option<u64> {
        self.context[symbol].map(|(around, ..)| around)
    }

    /// Adds the shortest sentence of each of `symbols`.
    pub fn append_shortest_sentence(&self, symbols: &[SymbolId], sentence: &mut Vec<SymbolId>) {
        for &symbol in symbols.iter().filter(|&&symbol| self.length[symbol] != Some(0)) {
            match self.production[symbol] {
                _ if sentence.len() > MAX_EXAMPLE_TOKENS => return,
                Some(p) => ensure_sufficient_stack(|| {
                    self.append_shortest_sentence(&self.grammar.productions[p].right, sentence)
                }),
                None => sentence.push(symbol),
            }
        }
    }

    /// The symbols before and after `symbol` in the form that leads to its shortest sentence.
    pub fn context(&self, mut symbol: SymbolId) -> (Vec<SymbolId>, Vec<SymbolId>) {
        let mut before = Vec::new();
        let mut after = Vec::new();
        while let Some((_, p, at)) = self.context[symbol].filter(|_| symbol != self.grammar.start) {
            let production = &self.grammar.productions[p];
            before.extend(production.right[..at].iter().rev());
            after.extend(&production.right[at + 1..]);
            symbol = production.left;
        }
        before.reverse();
        (before, after)
    }

    /// The text of the shortest sentence of `symbols`.
    pub fn example(&self, symbols: &[SymbolId], scanner: &InputScanner) -> String {
        let mut sentence = Vec::new();
        self.append_shortest_sentence(symbols, &mut sentence);
        scanner.text_of(&sentence) + if sentence.len() > MAX_EXAMPLE_TOKENS { " …" } else { "" }
    }
}
