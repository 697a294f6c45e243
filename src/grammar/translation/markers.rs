//! Marker nonterminals, which let a bottom-up parser compute inherited attributes and run
//! embedded actions.
//!
//! Such a parser keeps only synthesized attributes, on its stack. An inherited attribute needs no
//! marker if it is a copy of a value that always lies equally far below its symbol.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::grammar::model::{
    Attribute, Effect, Grammar, Occurrence, Production, Statement, Symbol,
};
use crate::grammar::parsing::Method;
use crate::grammar::parsing::conflict::demand_none;
use crate::grammar::parsing::lr::Automaton;
use crate::grammar::parsing::sets::Sets;
use crate::source::Diagnostic;

/// A value on the stack: `slot` of the entry of `Xᵢ`. An `i` below 1 lies under the right side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Location {
    pub i: isize,
    pub slot: usize,
}

/// Where each inherited attribute lies, seen from a production of its symbol.
#[derive(Default)]
pub struct Homes(HashMap<(Symbol, usize), Location>);

/// A production, and the number of symbols before a place in it.
type Place = (usize, usize);

pub struct Marked {
    pub grammar: Grammar,
    pub homes: Homes,
    pub markers: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    WhereNeeded,
    /// Before every symbol that inherits, as the general algorithm of the textbooks has it.
    Everywhere,
}

impl Homes {
    /// Follows copies down to a synthesized attribute or to what the left side inherits.
    pub fn locate(
        &self,
        grammar: &Grammar,
        production: &Production,
        mut at: Occurrence,
    ) -> Option<Location> {
        while at.i > 0 && grammar.attribute(production, at).is_inherited {
            at = production.rule(at)?.copied()?;
        }
        match at.i {
            0 => self.0.get(&(production.left, at.a)).copied(),
            i => Some(Location {
                i: i as isize,
                slot: grammar.symbols[production.symbol(i)]
                    .synthesized()
                    .position(|a| a == at.a)?,
            }),
        }
    }

    /// The home that a marker gives to each inherited attribute of `symbols`: directly below.
    fn below_markers(grammar: &Grammar, symbols: &BTreeSet<Symbol>) -> Self {
        let each = |&symbol: &Symbol| {
            grammar.symbols[symbol]
                .inherited()
                .enumerate()
                .map(move |(slot, a)| ((symbol, a), Location { i: 0, slot }))
        };
        Self(symbols.iter().flat_map(each).collect())
    }

    /// Finds the other homes, from the start symbol down, and gives the places that disagree.
    fn settle(&mut self, grammar: &Grammar) -> Vec<Place> {
        let (mut symbols, mut seen, mut clashes) =
            (vec![grammar.start], HashSet::from([grammar.start]), Vec::new());
        let mut done = 0;
        while let Some(&symbol) = symbols.get(done) {
            done += 1;
            for (p, production) in grammar.alternatives(symbol) {
                symbols.extend(production.right.iter().filter(|&&x| seen.insert(x)));
                for target in grammar.defining(production).into_iter().filter(|target| target.i > 0)
                {
                    let Some(Location { i, slot }) = self.locate(grammar, production, target)
                    else {
                        continue;
                    };
                    let home = Location { i: i - (target.i as isize - 1), slot };
                    if *self.0.entry((production.symbol(target.i), target.a)).or_insert(home)
                        != home
                    {
                        clashes.push((p, target.i - 1));
                    }
                }
            }
        }
        clashes
    }
}

/// Adds the markers to a grammar that can be translated in one pass. `Err` explains a conflict
/// that they cause under `method`.
pub fn with_markers(
    grammar: &Grammar,
    policy: Policy,
    method: Method,
    fuel: u64,
) -> Result<Marked, Diagnostic> {
    let marked = mark(grammar, policy);
    let conflict = |grammar| {
        let sets = Sets::new(grammar);
        Automaton::new(&sets, method, fuel)
            .map(|automaton| demand_none(&sets, automaton.conflicts()).err())
    };
    if marked.markers > 0
        && let Some(error) = conflict(&marked.grammar)?
        && conflict(grammar)?.is_none()
    {
        let note = "the markers cause this: each makes the parser commit to a production before reading the rest of it";
        let help = match Sets::new(grammar).left_recursive().is_empty() {
            true => "factor out what the alternatives have in common before the marker",
            false => {
                "before a left-recursive symbol it would have to guess the number of rounds; make the recursion go right"
            }
        };
        return Err(error.with_note(note).with_help(help));
    }
    Ok(marked)
}

fn mark(original: &Grammar, policy: Policy) -> Marked {
    let mut places = BTreeSet::new();
    for (p, production) in original.productions.iter().enumerate() {
        let needs_one =
            |statement: &&Statement| statement.copied().is_none() || policy == Policy::Everywhere;
        let positions = production
            .statements
            .iter()
            .filter(needs_one)
            .map(|statement| production.position_of(statement));
        places.extend(
            positions
                .filter(|&position| position < production.right.len())
                .map(|position| (p, position)),
        );
    }
    let symbol_at =
        |grammar: &Grammar, (p, position): Place| grammar.productions[p].right[position];
    let mut fixed: BTreeSet<_> = places.iter().map(|&place| symbol_at(original, place)).collect();
    loop {
        let grammar = inserted(original, &places);
        let mut homes = Homes::below_markers(&grammar, &fixed);
        let clashes = homes.settle(&grammar);
        if clashes.is_empty() {
            return Marked { grammar, homes, markers: places.len() };
        }
        // Moving one symbol's home moves those of the symbols under it, so one goes at a time.
        match clashes
            .iter()
            .map(|&place| symbol_at(&grammar, place))
            .find(|symbol| !fixed.contains(symbol))
        {
            Some(symbol) => _ = fixed.insert(symbol),
            None => places.extend(clashes.into_iter().map(|(p, position)| {
                (
                    p,
                    grammar.productions[p].right[..position]
                        .iter()
                        .filter(|&&x| x < original.symbols.len())
                        .count(),
                )
            })),
        }
    }
}

fn inserted(original: &Grammar, places: &BTreeSet<Place>) -> Grammar {
    let (mut grammar, mut productions, mut markers) = (original.clone(), Vec::new(), Vec::new());
    let letters = || "MNOPQUVWKJ".chars();
    let mut names = letters()
        .map(String::from)
        .chain((1..).flat_map(|number| letters().map(move |letter| format!("{letter}{number}m"))));
    for (p, production) in original.productions.iter().enumerate() {
        let positions: Vec<_> =
            places.range((p, 0)..(p + 1, 0)).map(|&(_, position)| position).collect();
        let moved = |at: Occurrence| Occurrence {
            i: at.i + positions.partition_point(|&position| position < at.i),
            ..at
        };
        let (mut right, mut statements) = (production.right.clone(), Vec::new());
        for (earlier, &position) in positions.iter().enumerate() {
            let (marker, reads) = marker(&mut grammar, production, position, &mut names);
            let (own, i) = (&grammar.symbols[marker.left], position + earlier + 1);
            let results =
                grammar.symbols[production.right[position]].inherited().zip(own.synthesized());
            statements.extend(own.inherited().zip(reads).map(|(a, read)| {
                Statement::copy(Occurrence { i, a }, moved(read), production.span)
            }));
            statements.extend(results.map(|(a, result)| {
                Statement::copy(
                    Occurrence { i: i + 1, a },
                    Occurrence { i, a: result },
                    production.span,
                )
            }));
            right.insert(i - 1, marker.left);
            markers.push(marker);
        }
        let kept = production
            .statements
            .iter()
            .filter(|statement| !positions.contains(&production.position_of(statement)));
        statements.extend(kept.map(|statement| statement.renamed(right.len(), &moved)));
        productions.push(match positions.is_empty() {
            true => production.clone(),
            false => grammar.production(production.left, right, statements, production.span),
        });
    }
    grammar.set_productions([productions, markers].concat());
    grammar
}

/// Adds a marker for the statements at `position`. Gives its production, and what it inherits.
fn marker(
    grammar: &mut Grammar,
    production: &Production,
    position: usize,
    names: &mut impl Iterator<Item = String>,
) -> (Production, Vec<Occurrence>) {
    let own: Vec<_> = production
        .statements
        .iter()
        .filter(|statement| production.position_of(statement) == position)
        .collect();
    let results = grammar.symbols[production.right[position]].inherited();
    let mut held: Vec<_> = results.map(|a| Occurrence { i: position + 1, a }).collect();
    let mut attributes: Vec<_> = held
        .iter()
        .map(|&at| Attribute { is_inherited: false, ..grammar.attribute(production, at).clone() })
        .collect();
    let first_read = held.len();
    for &read in own.iter().flat_map(|statement| &statement.reads) {
        if !held.contains(&read) {
            let mut name: String =
                grammar.label(production, read).replace(['.', '['], "_").replace(']', "");
            while attributes.iter().any(|attribute| *attribute.name == name) {
                name.push('_');
            }
            attributes.push(Attribute { name: name.into(), is_inherited: true });
            held.push(read);
        }
    }
    let inside =
        |at| Occurrence { i: 0, a: held.iter().position(|&known| known == at).unwrap_or_default() };
    let mut statements: Vec<_> =
        own.iter().map(|statement| statement.renamed(0, &inside)).collect();
    statements.sort_by_key(|statement| statement.effect == Effect::Print);
    let symbol = grammar.add_nonterminal(names, attributes);
    (
        grammar.production(symbol, Vec::new(), statements, production.span),
        held.split_off(first_read),
    )
}
