//! The shared packed parse forest of one sentence: Earley items, each linked to its derivations.

use std::ops::Range;

use super::sets::FirstFollowSets;
use crate::grammar::model::SymbolId;
use crate::runtime::FastMap;

pub type ForestIndex = u32;
const NONE: ForestIndex = ForestIndex::MAX;

/// At most this many ways to split a span among the symbols of a production are considered.
const MAX_DIVISIONS: usize = 16;

/// `A → α • β`, begun at token `origin`. The production after the last is `S′ → S $`.
#[derive(Clone, Copy)]
pub struct EarleyItem {
    pub production: u32,
    pub dot: u32,
    pub origin: u32,
    /// Its newest link.
    links: ForestIndex,
    /// The next complete item of the same node.
    sibling: ForestIndex,
}

/// A reference to a part of the forest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ForestRef {
    Token(u32),
    Node(ForestIndex),
    /// A nonterminal that derives nothing here. Its trees follow from the grammar.
    Empty(u32),
}

#[derive(Clone, Copy)]
pub enum BackPointer {
    /// The item before the dot moved, and what it moved over.
    Step(ForestIndex, ForestRef),
    /// The node at the foot of a chain of completions, which is unfolded only if it is looked at.
    Chain(ForestIndex),
}

/// A nonterminal over the tokens `start..end`.
#[derive(Clone, Copy)]
struct SymbolNode {
    symbol: u32,
    start: u32,
    end: u32,
    /// Its newest complete item.
    items: ForestIndex,
}

/// An item whose dot stands before the nonterminal `symbol`.
#[derive(Clone, Copy)]
pub struct WaitingItem {
    symbol: u32,
    pub item: ForestIndex,
    /// The last item of the chain that begins with this one, once it is known.
    top: ForestIndex,
}

/// One way to derive a node: a production and its children. Messages call it a reading.
pub struct PackedNode {
    pub production: usize,
    pub children: Vec<ForestRef>,
}

pub struct ParseForest<'s> {
    pub(super) sets: &'s FirstFollowSets<'s>,
    pub(super) items: Vec<EarleyItem>,
    /// Each with the item's next older link.
    links: Vec<(BackPointer, ForestIndex)>,
    nodes: Vec<SymbolNode>,
    numbers: FastMap<(u32, u32, u32), ForestIndex>,
    /// The items before a nonterminal, set after set, and by that nonterminal.
    pub(super) waiting: Vec<WaitingItem>,
    set_starts: Vec<usize>,
    /// `S′ → S • $`
    pub(super) accepting: ForestIndex,
    cyclic: Vec<SymbolId>,
}

impl EarleyItem {
    pub fn new(production: usize, origin: usize) -> Self {
        Self {
            production: production as u32,
            dot: 0,
            origin: origin as u32,
            links: NONE,
            sibling: NONE,
        }
    }

    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, links: NONE, sibling: NONE, ..self }
    }
}

/// The methods with which the parser builds the forest.
impl<'s> ParseForest<'s> {
    pub(super) fn new(sets: &'s FirstFollowSets<'s>) -> Self {
        let mut cyclic = sets.cyclic_nonterminals();
        cyclic.sort_unstable();
        Self {
            sets,
            items: Vec::new(),
            links: Vec::new(),
            nodes: Vec::new(),
            numbers: FastMap::default(),
            waiting: Vec::new(),
            set_starts: vec![0],
            accepting: NONE,
            cyclic,
        }
    }

    /// The symbol after the dot.
    pub(super) fn symbol_after_dot(&self, id: ForestIndex) -> Option<SymbolId> {
        let EarleyItem { production, dot, .. } = self.items[id as usize];
        let grammar = self.sets.grammar;
        let right = grammar
            .productions
            .get(production as usize)
            .map(|production| production.right.as_slice());
        right.unwrap_or(&[grammar.start, grammar.end]).get(dot as usize).copied()
    }

    pub(super) fn link(&mut self, id: ForestIndex, link: BackPointer) {
        let older =
            std::mem::replace(&mut self.items[id as usize].links, self.links.len() as ForestIndex);
        self.links.push((link, older));
    }

    /// Puts a complete item in its node, and gives that and whether it is new.
    pub(super) fn add_complete_item(&mut self, id: ForestIndex, end: u32) -> (ForestIndex, bool) {
        let EarleyItem { production, origin: start, .. } = self.items[id as usize];
        let symbol = self.sets.grammar.productions[production as usize].left as u32;
        let fresh = self.nodes.len() as ForestIndex;
        let node = *self.numbers.entry((symbol, start, end)).or_insert(fresh);
        self.nodes.extend((node == fresh).then_some(SymbolNode {
            symbol,
            start,
            end,
            items: NONE,
        }));
        self.items[id as usize].sibling =
            std::mem::replace(&mut self.nodes[node as usize].items, id);
        (node, node == fresh)
    }

    /// Adds the node that production `p` makes of `children`, which end before token `end`.
    pub(super) fn add_derivation(
        &mut self,
        p: usize,
        children: &[ForestRef],
        end: usize,
    ) -> ForestRef {
        let length: usize = children.iter().map(|&child| self.token_count(child)).sum();
        if length == 0 {
            return ForestRef::Empty(self.sets.grammar.productions[p].left as u32);
        }
        let item = self.add_items(EarleyItem::new(p, end - length), children);
        ForestRef::Node(self.add_complete_item(item, end as u32).0)
    }

    /// Makes `root` the derivation of the whole sentence.
    pub(super) fn accept(&mut self, root: ForestRef) {
        let start = EarleyItem::new(self.sets.grammar.productions.len(), 0);
        self.accepting = self.add_items(start, &[root]);
    }

    /// Adds `item`, and moves its dot over each of `children`. Gives the last item.
    fn add_items(&mut self, mut item: EarleyItem, children: &[ForestRef]) -> ForestIndex {
        self.items.push(item);
        for &child in children {
            let id = self.items.len() as ForestIndex;
            item = item.advanced();
            self.items.push(item);
            self.link(id, BackPointer::Step(id - 1, child));
        }
        self.items.len() as ForestIndex - 1
    }

    pub(super) fn finish_set(&mut self, set: Range<usize>) {
        let first = self.waiting.len();
        for item in set.map(|id| id as ForestIndex) {
            let symbol = self
                .symbol_after_dot(item)
                .filter(|&symbol| !self.sets.grammar.is_terminal(symbol));
            self.waiting.extend(symbol.map(|symbol| WaitingItem {
                symbol: symbol as u32,
                item,
                top: NONE,
            }));
        }
        self.waiting[first..].sort_by_key(|waiting| waiting.symbol);
        self.set_starts.push(self.waiting.len());
    }

    pub(super) fn waiting_for(&self, set: u32, symbol: SymbolId) -> Range<usize> {
        let first = self.set_starts[set as usize];
        let end = self.set_starts[set as usize + 1];
        let before = |symbol| {
            first
                + self.waiting[first..end]
                    .partition_point(|waiting| (waiting.symbol as SymbolId) < symbol)
        };
        before(symbol)..before(symbol + 1)
    }

    /// The only item of `set` that waits for `symbol`, if nothing follows that in its production,
    /// and the left side of the production.
    fn leo_item(&self, set: u32, symbol: SymbolId) -> Option<(usize, EarleyItem, SymbolId)> {
        let candidates = self.waiting_for(set, symbol);
        if candidates.len() != 1 || !self.cyclic.is_empty() {
            return None;
        }
        let waiting = candidates.start;
        let item = self.items[self.waiting[waiting].item as usize];
        let production = self.sets.grammar.productions.get(item.production as usize)?;
        (item.dot as usize + 1 == production.right.len()).then_some((
            waiting,
            item,
            production.left,
        ))
    }

    /// The last of the items that a `symbol` begun at `set` would complete one after the other.
    pub(super) fn top_of_leo_chain(
        &mut self,
        mut set: u32,
        mut symbol: SymbolId,
    ) -> Option<ForestIndex> {
        let mut chain = Vec::new();
        let mut top = None;
        while let Some((at, item, left)) = self.leo_item(set, symbol) {
            if self.waiting[at].top != NONE {
                top = Some(self.waiting[at].top);
                break;
            }
            chain.push(at);
            (set, symbol, top) = (item.origin, left, Some(self.waiting[at].item));
        }
        chain.into_iter().for_each(|at| self.waiting[at].top = top.unwrap_or(NONE));
        top
    }
}

/// The methods with which a tree is chosen from the forest.
impl ParseForest<'_> {
    pub fn root(&self) -> ForestRef {
        self.step_pointers(self.accepting)
            .next()
            .map_or(ForestRef::Empty(self.sets.grammar.start as u32), |(_, child)| child)
    }

    /// The number of tokens under `child`.
    pub fn token_count(&self, child: ForestRef) -> usize {
        match child {
            ForestRef::Token(_) => 1,
            ForestRef::Empty(_) => 0,
            ForestRef::Node(node) => {
                (self.nodes[node as usize].end - self.nodes[node as usize].start) as usize
            }
        }
    }

    fn links_of(&self, id: ForestIndex) -> impl Iterator<Item = BackPointer> {
        let newest = self.links.get(self.items[id as usize].links as usize);
        std::iter::successors(newest, |(_, older)| self.links.get(*older as usize))
            .map(|(link, _)| *link)
    }

    fn step_pointers(&self, id: ForestIndex) -> impl Iterator<Item = (ForestIndex, ForestRef)> {
        self.links_of(id).filter_map(|link| {
            if let BackPointer::Step(before, child) = link { Some((before, child)) } else { None }
        })
    }

    fn items_of(&self, node: ForestIndex) -> impl Iterator<Item = ForestIndex> {
        let known = |id: ForestIndex| Some(id).filter(|&id| id != NONE);
        std::iter::successors(known(self.nodes[node as usize].items), move |&id| {
            known(self.items[id as usize].sibling)
        })
    }

    /// Makes the items and nodes above `node` that the parser took in one step. It stops at a
    /// node that exists, because that one has a chain of its own.
    fn expand_leo_chain(&mut self, mut node: ForestIndex) {
        loop {
            let SymbolNode { symbol, start, end, .. } = self.nodes[node as usize];
            let Some((at, item, left)) = self.leo_item(start, symbol as SymbolId) else { return };
            let parent = self.numbers.get(&(left as u32, item.origin, end)).copied();
            let known = parent.and_then(|parent| {
                self.items_of(parent)
                    .find(|&id| self.items[id as usize].production == item.production)
            });
            let id = known.unwrap_or(self.items.len() as ForestIndex);
            let below = node;
            if known.is_none() {
                self.items.push(item.advanced());
                node = self.add_complete_item(id, end).0;
            }
            self.link(id, BackPointer::Step(self.waiting[at].item, ForestRef::Node(below)));
            if parent.is_some() {
                return;
            }
        }
    }

    /// The ways to derive a nonterminal, in the order of the productions. Within a production,
    /// those whose last children are shortest come first. Cycles `A ⇒⁺ A` are left out.
    pub fn packed_nodes(&mut self, phrase: ForestRef) -> Vec<PackedNode> {
        let node = match phrase {
            ForestRef::Token(_) => return Vec::new(),
            ForestRef::Empty(symbol) => return self.empty_packed_nodes(symbol as SymbolId),
            ForestRef::Node(node) => node,
        };
        let links = self.items_of(node).flat_map(|id| self.links_of(id));
        let feet: Vec<_> = links
            .filter_map(|link| if let BackPointer::Chain(foot) = link { Some(foot) } else { None })
            .collect();
        feet.into_iter().for_each(|foot| self.expand_leo_chain(foot));
        let mut items: Vec<_> = self.items_of(node).collect();
        items.sort_by_key(|&id| self.items[id as usize].production);
        items.into_iter().flat_map(|id| self.packed_nodes_of_item(node, id)).collect()
    }

    /// The ways to split `node` among the symbols of the complete `item`.
    fn packed_nodes_of_item(&self, node: ForestIndex, item: ForestIndex) -> Vec<PackedNode> {
        // A node was first derived from older ones, so some derivation has no cycle.
        let is_cycle = |child| match child {
            ForestRef::Node(inner) => {
                inner >= node
                    && self.token_count(child) == self.token_count(ForestRef::Node(node))
                    && self.is_cyclic(self.nodes[inner as usize].symbol as SymbolId)
            }
            _ => false,
        };
        let production = self.items[item as usize].production as usize;
        let mut packed_nodes = Vec::new();
        let mut waiting = vec![(item, Vec::new())];
        while let Some((id, mut children)) =
            waiting.pop().filter(|_| packed_nodes.len() < MAX_DIVISIONS)
        {
            if self.items[id as usize].dot == 0 {
                children.reverse();
                packed_nodes.push(PackedNode { production, children });
                continue;
            }
            let mut steps: Vec<_> =
                self.step_pointers(id).filter(|&(_, child)| !is_cycle(child)).collect();
            steps.sort_by_key(|&(_, child)| self.token_count(child));
            let longer = |&(before, child): &(ForestIndex, ForestRef)| {
                (before, [children.as_slice(), &[child]].concat())
            };
            waiting.extend(steps.iter().take(MAX_DIVISIONS).rev().map(longer));
        }
        packed_nodes
    }

    /// Whether `symbol ⇒⁺ symbol`.
    pub fn is_cyclic(&self, symbol: SymbolId) -> bool {
        self.cyclic.binary_search(&symbol).is_ok()
    }

    fn empty_packed_nodes(&self, symbol: SymbolId) -> Vec<PackedNode> {
        let alternatives = self.sets.grammar.alternatives(symbol).filter(|&(p, production)| {
            let is_cycle =
                self.is_cyclic(symbol) && production.right.iter().any(|&x| self.is_cyclic(x));
            self.sets.are_nullable(&production.right)
                && (!is_cycle || self.sets.shortest.production[symbol] == Some(p))
        });
        let children =
            |right: &[SymbolId]| right.iter().map(|&x| ForestRef::Empty(x as u32)).collect();
        alternatives
            .map(|(production, empty)| PackedNode { production, children: children(&empty.right) })
            .collect()
    }
}
