//! Settles shift/reduce conflicts by the declared precedences, as yacc and CUP do.

use std::cmp::Ordering;
use std::collections::HashMap;

use crate::grammar::model::{Grammar, Production, SymbolId};
use crate::grammar::precedence::{Associativity, Precedences};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resolution {
    Shift,
    Reduce,
    Error,
}

/// The level of each terminal and of each production, if it has one.
pub struct PrecedenceTable<'g> {
    declared: &'g Precedences,
    terminals: Vec<Option<usize>>,
    productions: Vec<Option<usize>>,
}

impl<'g> PrecedenceTable<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let declared = &grammar.precedences;
        let mut levels = HashMap::new();
        for (number, level) in declared.levels.iter().enumerate() {
            levels.extend(level.members.iter().map(|member| (&**member, number)));
        }
        let level_of = |spelling: &str| levels.get(spelling).copied();
        let terminals = Vec::from_iter((0..=grammar.end).map(|x| level_of(&grammar.quoted(x))));
        let of_production = |production: &Production| match &production.precedence {
            Some(spelling) => level_of(spelling),
            None => terminals[*production.right.iter().rfind(|&&x| grammar.is_terminal(x))?],
        };
        let productions = grammar.productions.iter().map(of_production).collect();
        Self { declared, terminals, productions }
    }

    /// The choice between a reduction by `p` and a shift of `lookahead`, if there is one.
    pub fn resolve(&self, p: usize, lookahead: SymbolId) -> Option<Resolution> {
        let (reducing, shifting) = (self.productions[p], self.terminals[lookahead]);
        if reducing.and(shifting).is_none() && !self.declared.has_lowest {
            return None;
        }
        match reducing.cmp(&shifting) {
            Ordering::Less => Some(Resolution::Shift),
            Ordering::Greater => Some(Resolution::Reduce),
            Ordering::Equal => match self.declared.levels[shifting?].associativity {
                Associativity::Left => Some(Resolution::Reduce),
                Associativity::Right => Some(Resolution::Shift),
                Associativity::Nonassoc => Some(Resolution::Error),
                Associativity::Unspecified => None,
            },
        }
    }
}
