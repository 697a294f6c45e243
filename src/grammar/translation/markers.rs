//! Marker nonterminals, which let a bottom-up parser compute inherited attributes and run
//! embedded actions.
//!
//! Such a parser keeps only synthesized attributes, on its stack. An inherited attribute needs no
//! marker if it is a copy of a value that always lies equally far below its symbol.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::grammar::model::{Attribute, Grammar, Production, Statement, StatementKind, SymbolId};
use crate::grammar::occurrence::AttributeOccurrence;
use crate::grammar::parsing::ParsingMethod;
use crate::grammar::parsing::conflict::require_no_conflicts;
use crate::grammar::parsing::lr::LrAutomaton;
use crate::grammar::parsing::sets::FirstFollowSets;
use crate::source::Diagnostic;

/// A value on the stack: `slot` of the entry of `Xᵢ`. An `i` below 1 lies under the right side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StackLocation {
    pub i: isize,
    pub slot: usize,
}

/// Where on the parser's stack each inherited attribute is, relative to a production of its symbol.
#[derive(Default)]
pub struct InheritedLocations(HashMap<(SymbolId, usize), StackLocation>);

/// A production, and the number of symbols before a place in it.
type MarkerPosition = (usize, usize);

/// A grammar with its markers inserted.
pub struct MarkedGrammar {
    pub grammar: Grammar,
    pub locations: InheritedLocations,
    pub markers: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MarkerPolicy {
    WhereNeeded,
    /// Before every symbol that inherits, as the general algorithm of the textbooks has it.
    Everywhere,
}

impl InheritedLocations {
    /// Follows copies down to a synthesized attribute or to what the left side inherits.
    pub fn locate(
        &self,
        grammar: &Grammar,
        production: &Production,
        mut at: AttributeOccurrence,
    ) -> Option<StackLocation> {
        while at.i > 0 && grammar.attribute(production, at).is_inherited {
            at = production.rule(at)?.copy_source()?;
        }
        match at.i {
            0 => self.0.get(&(production.left, at.a)).copied(),
            i => Some(StackLocation {
                i: i as isize,
                slot: grammar.symbols[production.symbol(i)]
                    .synthesized()
                    .position(|a| a == at.a)?,
            }),
        }
    }

    /// The locations for `symbols` that have a marker before them: the stack entry directly below.
    fn below_markers(grammar: &Grammar, symbols: &BTreeSet<SymbolId>) -> Self {
        let each = |&symbol: &SymbolId| {
            grammar.symbols[symbol]
                .inherited()
                .enumerate()
                .map(move |(slot, a)| ((symbol, a), StackLocation { i: 0, slot }))
        };
        Self(symbols.iter().flat_map(each).collect())
    }

    /// Finds the other locations, from the start symbol down, and gives the places that disagree.
    fn propagate(&mut self, grammar: &Grammar) -> Vec<MarkerPosition> {
        let mut symbols = vec![grammar.start];
        let mut seen = HashSet::from([grammar.start]);
        let mut clashes = Vec::new();
        let mut done = 0;
        while let Some(&symbol) = symbols.get(done) {
            done += 1;
            for (p, production) in grammar.alternatives(symbol) {
                symbols.extend(production.right.iter().filter(|&&x| seen.insert(x)));
                for target in grammar
                    .defining_occurrences(production)
                    .into_iter()
                    .filter(|target| target.i > 0)
                {
                    let Some(StackLocation { i, slot }) = self.locate(grammar, production, target)
                    else {
                        continue;
                    };
                    let location = StackLocation { i: i - (target.i as isize - 1), slot };
                    if *self.0.entry((production.symbol(target.i), target.a)).or_insert(location)
                        != location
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
    policy: MarkerPolicy,
    method: ParsingMethod,
    fuel: u64,
) -> Result<MarkedGrammar, Diagnostic> {
    let marked = place_markers(grammar, policy);
    let conflict = |grammar| {
        let sets = FirstFollowSets::new(grammar);
        LrAutomaton::new(&sets, method, fuel)
            .map(|automaton| require_no_conflicts(&sets, automaton.conflicts()).err())
    };
    if marked.markers > 0
        && let Some(error) = conflict(&marked.grammar)?
        && conflict(grammar)?.is_none()
    {
        let note = "the markers cause this: each makes the parser commit to a production before reading the rest of it";
        let help = match FirstFollowSets::new(grammar).left_recursive_groups().is_empty() {
            true => "factor out what the alternatives have in common before the marker",
            false => {
                "before a left-recursive symbol it would have to guess the number of rounds; make the recursion go right"
            }
        };
        return Err(error.with_note(note).with_help(help));
    }
    Ok(marked)
}

/// Adds the markers, whatever conflicts they cause.
pub fn place_markers(original: &Grammar, policy: MarkerPolicy) -> MarkedGrammar {
    let mut places = BTreeSet::new();
    for (p, production) in original.productions.iter().enumerate() {
        let needs_one = |statement: &&Statement| {
            statement.copy_source().is_none() || policy == MarkerPolicy::Everywhere
        };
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
        |grammar: &Grammar, (p, position): MarkerPosition| grammar.productions[p].right[position];
    let mut fixed: BTreeSet<_> = places.iter().map(|&place| symbol_at(original, place)).collect();
    loop {
        let grammar = insert_markers(original, &places);
        let mut locations = InheritedLocations::below_markers(&grammar, &fixed);
        let clashes = locations.propagate(&grammar);
        if clashes.is_empty() {
            return MarkedGrammar { grammar, locations, markers: places.len() };
        }
        // Fixing one symbol's locations moves those of its descendants, so fix one at a time.
        match clashes
            .iter()
            .map(|&place| symbol_at(&grammar, place))
            .find(|symbol| !fixed.contains(symbol))
        {
            Some(symbol) => _ = fixed.insert(symbol),
            None => {
                for (p, position) in clashes {
                    // Places count the symbols of the original production, without its markers.
                    let before = &grammar.productions[p].right[..position];
                    let originals = before.iter().filter(|&&x| x < original.symbols.len());
                    places.insert((p, originals.count()));
                }
            }
        }
    }
}

fn insert_markers(original: &Grammar, places: &BTreeSet<MarkerPosition>) -> Grammar {
    let mut grammar = original.clone();
    let mut productions = Vec::new();
    let mut markers = Vec::new();
    let letters = || "MNOPQUVWKJ".chars();
    let mut names = letters()
        .map(String::from)
        .chain((1..).flat_map(|number| letters().map(move |letter| format!("{letter}{number}m"))));
    for (p, production) in original.productions.iter().enumerate() {
        let positions: Vec<_> =
            places.range((p, 0)..(p + 1, 0)).map(|&(_, position)| position).collect();
        let moved = |at: AttributeOccurrence| AttributeOccurrence {
            i: at.i + positions.partition_point(|&position| position < at.i),
            ..at
        };
        let mut right = production.right.clone();
        let mut statements = Vec::new();
        for (earlier, &position) in positions.iter().enumerate() {
            let (marker, reads) = add_marker(&mut grammar, production, position, &mut names);
            let own = &grammar.symbols[marker.left];
            let i = position + earlier + 1;
            let results =
                grammar.symbols[production.right[position]].inherited().zip(own.synthesized());
            statements.extend(own.inherited().zip(reads).map(|(a, read)| {
                Statement::copy(AttributeOccurrence { i, a }, moved(read), production.span)
            }));
            statements.extend(results.map(|(a, result)| {
                Statement::copy(
                    AttributeOccurrence { i: i + 1, a },
                    AttributeOccurrence { i, a: result },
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
        statements.extend(kept.map(|statement| statement.map_occurrences(right.len(), &moved)));
        productions.push(match positions.is_empty() {
            true => production.clone(),
            false => Production {
                precedence: production.precedence.clone(),
                ..grammar.production(production.left, right, statements, production.span)
            },
        });
    }
    grammar.set_productions([productions, markers].concat());
    grammar
}

/// Adds a marker for the statements at `position`. Gives its production, and what it inherits.
fn add_marker(
    grammar: &mut Grammar,
    production: &Production,
    position: usize,
    names: &mut impl Iterator<Item = String>,
) -> (Production, Vec<AttributeOccurrence>) {
    let own: Vec<_> = production
        .statements
        .iter()
        .filter(|statement| production.position_of(statement) == position)
        .collect();
    let results = grammar.symbols[production.right[position]].inherited();
    let mut occurrences: Vec<_> =
        results.map(|a| AttributeOccurrence { i: position + 1, a }).collect();
    let mut attributes: Vec<_> = occurrences
        .iter()
        .map(|&at| Attribute { is_inherited: false, ..grammar.attribute(production, at).clone() })
        .collect();
    let first_read = occurrences.len();
    for &read in own.iter().flat_map(|statement| &statement.reads) {
        if !occurrences.contains(&read) {
            let mut name: String =
                grammar.label(production, read).replace(['.', '['], "_").replace(']', "");
            while attributes.iter().any(|attribute| *attribute.name == name) {
                name.push('_');
            }
            attributes.push(Attribute { name: name.into(), is_inherited: true });
            occurrences.push(read);
        }
    }
    let inside = |at| AttributeOccurrence {
        i: 0,
        a: occurrences.iter().position(|&known| known == at).unwrap_or_default(),
    };
    let mut statements: Vec<_> =
        own.iter().map(|statement| statement.map_occurrences(0, &inside)).collect();
    statements.sort_by_key(|statement| statement.kind == StatementKind::Print);
    let symbol = grammar.add_nonterminal(names, attributes);
    (
        grammar.production(symbol, Vec::new(), statements, production.span),
        occurrences.split_off(first_read),
    )
}
