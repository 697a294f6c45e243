//! The shared forest of all trees of one sentence: Earley items, linked to how each came about.

use std::ops::Range;

pub use super::earley::parse;
use super::sets::Sets;
use crate::grammar::model::Symbol;
use crate::term::FastMap;

pub type Id = u32;
const NONE: Id = Id::MAX;

/// So many ways to divide a phrase among the symbols of one production are looked at.
const MOST_DIVISIONS: usize = 16;

/// `A → α • β`, begun at token `origin`. The production after the last is `S′ → S $`.
#[derive(Clone, Copy)]
pub struct Item {
    pub production: u32,
    pub dot: u32,
    pub origin: u32,
    /// Its newest link.
    links: Id,
    /// The next complete item of the same node.
    sibling: Id,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Child {
    Token(u32),
    Node(Id),
    /// A nonterminal that derives nothing here. Its trees follow from the grammar.
    Empty(u32),
}

#[derive(Clone, Copy)]
pub enum Link {
    /// The item before the dot moved, and what it moved over.
    Step(Id, Child),
    /// The node at the foot of a chain of completions, which is unfolded only if it is looked at.
    Chain(Id),
}

/// A nonterminal over the tokens `start..end`.
#[derive(Clone, Copy)]
struct Node {
    symbol: u32,
    start: u32,
    end: u32,
    /// Its newest complete item.
    items: Id,
}

#[derive(Clone, Copy)]
pub struct Waiting {
    symbol: u32,
    pub item: Id,
    /// The last item of the chain that begins with this one, once it is known.
    top: Id,
}

/// One way to read a phrase.
pub struct Reading {
    pub production: usize,
    pub children: Vec<Child>,
}

pub struct Forest<'s> {
    pub(super) sets: &'s Sets<'s>,
    pub(super) items: Vec<Item>,
    /// Each with the item's next older link.
    links: Vec<(Link, Id)>,
    nodes: Vec<Node>,
    numbers: FastMap<(u32, u32, u32), Id>,
    /// The items before a nonterminal, set after set, and by that nonterminal.
    pub(super) waiting: Vec<Waiting>,
    set_starts: Vec<usize>,
    /// `S′ → S • $`
    pub(super) accepting: Id,
    cyclic: Vec<Symbol>,
}

impl Item {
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

/// What the parser builds it with.
impl<'s> Forest<'s> {
    pub(super) fn new(sets: &'s Sets<'s>) -> Self {
        let (items, links, nodes, numbers, waiting) = Default::default();
        let mut cyclic = sets.cyclic();
        cyclic.sort_unstable();
        Self {
            sets,
            items,
            links,
            nodes,
            numbers,
            waiting,
            set_starts: vec![0],
            accepting: NONE,
            cyclic,
        }
    }

    /// The symbol after the dot.
    pub(super) fn next(&self, id: Id) -> Option<Symbol> {
        let (Item { production, dot, .. }, grammar) = (self.items[id as usize], self.sets.grammar);
        let right = grammar
            .productions
            .get(production as usize)
            .map(|production| production.right.as_slice());
        right.unwrap_or(&[grammar.start, grammar.end]).get(dot as usize).copied()
    }

    pub(super) fn link(&mut self, id: Id, link: Link) {
        let older = std::mem::replace(&mut self.items[id as usize].links, self.links.len() as Id);
        self.links.push((link, older));
    }

    /// Puts a complete item in its node, and gives that and whether it is new.
    pub(super) fn conclude(&mut self, id: Id, end: u32) -> (Id, bool) {
        let Item { production, origin: start, .. } = self.items[id as usize];
        let (symbol, fresh) = (
            self.sets.grammar.productions[production as usize].left as u32,
            self.nodes.len() as Id,
        );
        let node = *self.numbers.entry((symbol, start, end)).or_insert(fresh);
        self.nodes.extend((node == fresh).then_some(Node { symbol, start, end, items: NONE }));
        self.items[id as usize].sibling =
            std::mem::replace(&mut self.nodes[node as usize].items, id);
        (node, node == fresh)
    }

    pub(super) fn finish_set(&mut self, set: Range<usize>) {
        let first = self.waiting.len();
        for item in set.map(|id| id as Id) {
            let symbol = self.next(item).filter(|&symbol| !self.sets.grammar.is_terminal(symbol));
            self.waiting.extend(symbol.map(|symbol| Waiting {
                symbol: symbol as u32,
                item,
                top: NONE,
            }));
        }
        self.waiting[first..].sort_by_key(|waiting| waiting.symbol);
        self.set_starts.push(self.waiting.len());
    }

    pub(super) fn waiting_for(&self, set: u32, symbol: Symbol) -> Range<usize> {
        let (first, end) = (self.set_starts[set as usize], self.set_starts[set as usize + 1]);
        let before = |symbol| {
            first
                + self.waiting[first..end]
                    .partition_point(|waiting| (waiting.symbol as Symbol) < symbol)
        };
        before(symbol)..before(symbol + 1)
    }

    /// The only item of `set` that waits for `symbol`, if nothing follows that in its production,
    /// and the left side of the production.
    fn sole(&self, set: u32, symbol: Symbol) -> Option<(usize, Item, Symbol)> {
        let waiting = Some(self.waiting_for(set, symbol))
            .filter(|all| all.len() == 1 && self.cyclic.is_empty())?
            .start;
        let item = self.items[self.waiting[waiting].item as usize];
        let production = self.sets.grammar.productions.get(item.production as usize)?;
        (item.dot as usize + 1 == production.right.len()).then_some((
            waiting,
            item,
            production.left,
        ))
    }

    /// The last of the items that a `symbol` begun at `set` would complete one after the other.
    pub(super) fn top_of_chain(&mut self, mut set: u32, mut symbol: Symbol) -> Option<Id> {
        let (mut chain, mut top) = (Vec::new(), None);
        while let Some((at, item, left)) = self.sole(set, symbol) {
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

/// What a tree is chosen from it with.
impl Forest<'_> {
    pub fn root(&self) -> Child {
        self.steps(self.accepting)
            .next()
            .map_or(Child::Empty(self.sets.grammar.start as u32), |(_, child)| child)
    }

    /// The number of tokens under `child`.
    pub fn width(&self, child: Child) -> usize {
        match child {
            Child::Token(_) => 1,
            Child::Empty(_) => 0,
            Child::Node(node) => {
                (self.nodes[node as usize].end - self.nodes[node as usize].start) as usize
            }
        }
    }

    fn links_of(&self, id: Id) -> impl Iterator<Item = Link> {
        let newest = self.links.get(self.items[id as usize].links as usize);
        std::iter::successors(newest, |(_, older)| self.links.get(*older as usize))
            .map(|(link, _)| *link)
    }

    fn steps(&self, id: Id) -> impl Iterator<Item = (Id, Child)> {
        self.links_of(id).filter_map(|link| {
            if let Link::Step(before, child) = link { Some((before, child)) } else { None }
        })
    }

    fn items_of(&self, node: Id) -> impl Iterator<Item = Id> {
        let known = |id: Id| Some(id).filter(|&id| id != NONE);
        std::iter::successors(known(self.nodes[node as usize].items), move |&id| {
            known(self.items[id as usize].sibling)
        })
    }

    /// Makes the items and nodes above `node` that the parser took in one step. It stops at a
    /// node that exists, because that one has a chain of its own.
    fn unfold(&mut self, mut node: Id) {
        loop {
            let Node { symbol, start, end, .. } = self.nodes[node as usize];
            let Some((at, item, left)) = self.sole(start, symbol as Symbol) else { return };
            let parent = self.numbers.get(&(left as u32, item.origin, end)).copied();
            let known = parent.and_then(|parent| {
                self.items_of(parent)
                    .find(|&id| self.items[id as usize].production == item.production)
            });
            let (id, below) = (known.unwrap_or(self.items.len() as Id), node);
            if known.is_none() {
                self.items.push(item.advanced());
                node = self.conclude(id, end).0;
            }
            self.link(id, Link::Step(self.waiting[at].item, Child::Node(below)));
            if parent.is_some() {
                return;
            }
        }
    }

    /// The readings of a nonterminal, in the order of the productions, and for each with its last
    /// parts as short as can be first. None goes round a cycle `A ⇒⁺ A`.
    pub fn readings(&mut self, phrase: Child) -> Vec<Reading> {
        let node = match phrase {
            Child::Token(_) => return Vec::new(),
            Child::Empty(symbol) => return self.empty_readings(symbol as Symbol),
            Child::Node(node) => node,
        };
        let links = self.items_of(node).flat_map(|id| self.links_of(id));
        let feet: Vec<_> = links
            .filter_map(|link| if let Link::Chain(foot) = link { Some(foot) } else { None })
            .collect();
        feet.into_iter().for_each(|foot| self.unfold(foot));
        let mut items: Vec<_> = self.items_of(node).collect();
        items.sort_by_key(|&id| self.items[id as usize].production);
        items.into_iter().flat_map(|id| self.divisions(node, id)).collect()
    }

    fn divisions(&self, node: Id, item: Id) -> Vec<Reading> {
        // A node was first derived from older ones, so there is always a way on without a cycle.
        let goes_round = |child| match child {
            Child::Node(inner) => {
                inner >= node
                    && self.width(child) == self.width(Child::Node(node))
                    && self.is_cyclic(self.nodes[inner as usize].symbol as Symbol)
            }
            _ => false,
        };
        let production = self.items[item as usize].production as usize;
        let (mut readings, mut waiting) = (Vec::new(), vec![(item, Vec::new())]);
        while let Some((id, mut children)) =
            waiting.pop().filter(|_| readings.len() < MOST_DIVISIONS)
        {
            if self.items[id as usize].dot == 0 {
                children.reverse();
                readings.push(Reading { production, children });
                continue;
            }
            let mut steps: Vec<_> =
                self.steps(id).filter(|&(_, child)| !goes_round(child)).collect();
            steps.sort_by_key(|&(_, child)| self.width(child));
            let longer =
                |&(before, child): &(Id, Child)| (before, [children.as_slice(), &[child]].concat());
            waiting.extend(steps.iter().take(MOST_DIVISIONS).rev().map(longer));
        }
        readings
    }

    fn is_cyclic(&self, symbol: Symbol) -> bool {
        self.cyclic.binary_search(&symbol).is_ok()
    }

    fn empty_readings(&self, symbol: Symbol) -> Vec<Reading> {
        let alternatives = self.sets.grammar.alternatives(symbol).filter(|&(p, production)| {
            let goes_round =
                self.is_cyclic(symbol) && production.right.iter().any(|&x| self.is_cyclic(x));
            self.sets.are_nullable(&production.right)
                && (!goes_round || self.sets.shortest.production[symbol] == Some(p))
        });
        let children = |right: &[Symbol]| right.iter().map(|&x| Child::Empty(x as u32)).collect();
        alternatives
            .map(|(production, empty)| Reading { production, children: children(&empty.right) })
            .collect()
    }
}
