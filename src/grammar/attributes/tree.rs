//! A syntax tree with its attributes, as a flat arena.

use std::ops::Range;

use super::interpreter::AttributeValue;
use crate::grammar::budget::DEFAULT_FUEL;
use crate::grammar::model::{Production, SymbolId};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::parsing::lr::{LrAction, LrAutomaton};
use crate::grammar::parsing::scanner::Sentence;
use crate::grammar::parsing::shift_reduce::{self, LrStep};
use crate::source::{Diagnostic, Span};

#[derive(Clone)]
pub struct TreeNode {
    pub symbol: SymbolId,
    /// `None` for a token, and until a production is chosen.
    pub production: Option<usize>,
    /// The parent, and which `Xᵢ` of its production this is.
    pub parent: Option<(usize, usize)>,
    /// The children stand together, from here on.
    pub first_child: usize,
    pub first_value: usize,
    pub tokens: Range<usize>,
}

pub struct DecoratedTree<'s> {
    pub sentence: &'s Sentence<'s>,
    pub nodes: Vec<TreeNode>,
    pub root: usize,
    pub values: Vec<Option<AttributeValue>>,
    /// The node and attribute of each value, in the order in which they were computed.
    pub steps: Vec<(usize, usize)>,
}

impl<'s> DecoratedTree<'s> {
    pub fn new(sentence: &'s Sentence<'s>) -> Self {
        Self { sentence, nodes: Vec::new(), root: 0, values: Vec::new(), steps: Vec::new() }
    }

    /// The tree that an LR parser builds, for a grammar without attributes of its own.
    pub fn from_lr_parse(
        automaton: &LrAutomaton,
        sentence: &'s Sentence<'s>,
    ) -> Result<Self, Diagnostic> {
        let mut tree = Self::new(sentence);
        let mut stack = Vec::new();
        shift_reduce::parse(
            automaton,
            sentence,
            DEFAULT_FUEL,
            |LrStep { action, next, .. }| {
                let leaf = TreeNode {
                    symbol: sentence.tokens[next].symbol,
                    production: None,
                    parent: None,
                    first_child: tree.nodes.len(),
                    first_value: 0,
                    tokens: next..next + 1,
                };
                match action {
                    LrAction::Shift(_) => stack.push(leaf),
                    LrAction::Reduce(p) => {
                        let production = &sentence.grammar.productions[p];
                        tree.nodes.extend(stack.drain(stack.len() - production.right.len()..));
                        let start = tree
                            .nodes
                            .get(leaf.first_child)
                            .map_or(next, |first| first.tokens.start);
                        stack.push(TreeNode {
                            symbol: production.left,
                            production: Some(p),
                            tokens: start..next,
                            ..leaf
                        });
                    }
                    LrAction::Accept => {
                        tree.root = tree.nodes.len();
                        tree.nodes.append(&mut stack);
                    }
                }
                Ok(())
            },
        )?;
        Ok(tree)
    }

    pub fn production(&self, node: usize) -> Option<&'s Production> {
        self.nodes[node].production.map(|p| &self.sentence.grammar.productions[p])
    }

    pub fn children(&self, node: usize) -> Range<usize> {
        let first = self.nodes[node].first_child;
        first..first + self.production(node).map_or(0, |production| production.right.len())
    }

    /// The node and attribute that `at` means in the production of `node`.
    pub fn resolve(&self, node: usize, at: AttributeOccurrence) -> (usize, usize) {
        (if at.i == 0 { node } else { self.nodes[node].first_child + at.i - 1 }, at.a)
    }

    /// The node in whose production attribute `a` of `node` has its rule, and what that calls it.
    pub fn defining_site(&self, node: usize, a: usize) -> (usize, AttributeOccurrence) {
        let is_inherited =
            self.sentence.grammar.symbols[self.nodes[node].symbol].attributes[a].is_inherited;
        let (owner, i) = self.nodes[node].parent.filter(|_| is_inherited).unwrap_or((node, 0));
        (owner, AttributeOccurrence { i, a })
    }

    /// What the rule for attribute `a` of `node` reads.
    pub fn rule_inputs(&self, node: usize, a: usize) -> impl Iterator<Item = (usize, usize)> {
        let (owner, target) = self.defining_site(node, a);
        let rule = self.production(owner).and_then(|production| production.rule(target));
        rule.into_iter().flat_map(|rule| &rule.reads).map(move |&read| self.resolve(owner, read))
    }

    pub fn value(&self, (node, a): (usize, usize)) -> Option<&AttributeValue> {
        self.values.get(self.nodes[node].first_value + a)?.as_ref()
    }

    /// `E.val`
    pub fn label(&self, (node, a): (usize, usize)) -> String {
        let symbol = &self.sentence.grammar.symbols[self.nodes[node].symbol];
        format!("{}.{}", symbol.name, symbol.attributes[a].name)
    }

    pub fn span(&self, node: usize) -> Span {
        self.sentence.span(self.nodes[node].tokens.start, self.nodes[node].tokens.end)
    }

    /// Each node before its children.
    pub fn preorder(&self) -> impl Iterator<Item = usize> {
        let mut worklist = vec![self.root];
        std::iter::from_fn(move || {
            worklist.pop().inspect(|&node| worklist.extend(self.children(node).rev()))
        })
    }
}
