//! The declarations of one block: which use which, where each lives at run time, and the two side
//! conditions of WellFormedBlock.

use std::collections::HashMap;
use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::rule_file::{Premise, Rule};
use super::{Checker, errors};
use crate::derivation::builder::StepId;
use crate::pl0::syntax::{Declaration, Declared, Entry, Exp, Expression, Procedure, Slot, TypeExp};
use crate::source::Name;
use crate::term::Term;

/// A block's declarations, while their entries are worked out. The vectors run in parallel.
pub struct Siblings<'b> {
    pub declared: &'b mut [Declared],
    /// `ds_uses`, between positions.
    pub uses: Vec<Vec<usize>>,
    pub places: Vec<Place>,
    /// The derivation of each entry that has one.
    pub steps: Vec<Option<StepId>>,
    /// `ds` as a term.
    pub term: Term,
    /// How many of the declarations are of variables.
    pub variables: u32,
    /// The positions of each repeated name: where it is first declared, and where again.
    duplicates: Vec<(usize, usize)>,
}

/// The slot of a declaration if it is a variable's, and its number if it is a procedure's.
#[derive(Clone, Copy)]
pub struct Place {
    pub slot: Slot,
    pub procedure: Procedure,
}

impl<'b> Siblings<'b> {
    /// For the `block` at `level`. Its procedures are numbered on from `procedures`.
    pub fn new(
        declared: &'b mut [Declared],
        block: &Term,
        level: u32,
        procedures: &mut u32,
    ) -> Self {
        let (mut positions, mut duplicates) = (HashMap::new(), Vec::new());
        let (mut places, mut variables) = (Vec::new(), 0);
        for (i, Declared { id, d, .. }) in declared.iter().enumerate() {
            let first = *positions.entry(id.text.clone()).or_insert(i);
            if first != i {
                duplicates.push((first, i));
            }
            let slot = Slot { level, offset: variables };
            places.push(Place { slot, procedure: Procedure { number: *procedures } });
            variables += u32::from(matches!(d, Declaration::Var(_)));
            *procedures += u32::from(matches!(d, Declaration::Proc(_)));
        }
        Self {
            uses: declared.iter().map(|declared| siblings_used(&declared.d, &positions)).collect(),
            places,
            steps: vec![None; declared.len()],
            term: block.parts().first().cloned().unwrap_or_else(Term::hole),
            variables,
            duplicates,
            declared,
        }
    }

    /// `dᵢ` as a term.
    pub fn term_of(&self, i: usize) -> Term {
        declaration_term(&self.term, i)
    }

    pub fn with_terms(&mut self) -> impl Iterator<Item = (&mut Declared, Term)> {
        self.declared.iter_mut().zip((0..).map(|i| declaration_term(&self.term, i)))
    }

    /// A name with two meanings gets none, so that its uses cause no further errors.
    pub fn forget_ambiguous_entries(&mut self) {
        for &(first, second) in &self.duplicates {
            if !is_same_variable(&self.declared[first].d, &self.declared[second].d) {
                self.declared[first].entry = Entry::Unknown;
                self.declared[second].entry = Entry::Unknown;
            }
        }
    }
}

impl Checker<'_> {
    /// `distinct(dom(ds))`
    pub(super) fn distinct(&mut self, ds: &Siblings) {
        for &(first, second) in &ds.duplicates {
            let error = errors::duplicate(&ds.declared[second].id, &ds.declared[first].id);
            self.builder.reject(Premise::Distinct.of(Rule::WellFormedBlock), error);
        }
    }

    /// `¬∃ id • (id ↦ id) ∈ ds_uses⁺`. Gives the declarations that are on no cycle, each after
    /// those that it uses.
    pub(super) fn acyclic(&mut self, ds: &Siblings) -> Vec<usize> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = ds.uses.iter().map(|_| graph.add_node(())).collect();
        for (&user, used) in nodes.iter().zip(&ds.uses) {
            graph.extend_with_edges(used.iter().map(|&j| (user, nodes[j])));
        }
        let mut order = Vec::new();
        for component in kosaraju_scc(&graph) {
            let mut members: Vec<_> = component.into_iter().map(NodeIndex::index).collect();
            members.sort_unstable();
            match members[..] {
                [only] if !ds.uses[only].contains(&only) => order.push(only),
                _ => {
                    let path = cycle(&members, &ds.uses);
                    let names: Vec<_> = path.into_iter().map(|i| &ds.declared[i].id).collect();
                    let premise = Premise::Acyclic.of(Rule::WellFormedBlock);
                    self.builder.reject(premise, errors::cycle(&names));
                }
            }
        }
        order
    }
}

fn declaration_term(ds: &Term, i: usize) -> Term {
    let pair = ds.parts().first().and_then(|pairs| pairs.parts().get(i));
    pair.and_then(|pair| pair.parts().get(1)).unwrap_or(ds).clone()
}

fn is_same_variable(first: &Declaration, second: &Declaration) -> bool {
    use {Declaration::Var, TypeExp::Identifier};
    matches!((first, second), (Var(Identifier(a)), Var(Identifier(b))) if a.text == b.text)
}

/// `dom(ds) ∩ uses(d)`
fn siblings_used(d: &Declaration, positions: &HashMap<Rc<str>, usize>) -> Vec<usize> {
    let mut used: Vec<_> =
        uses(d).into_iter().filter_map(|id| positions.get(&id.text).copied()).collect();
    used.sort_unstable();
    used.dedup();
    used
}

/// `uses(d)`. A procedure uses nothing, so that procedures can call each other.
fn uses(d: &Declaration) -> Vec<&Name> {
    fn in_constant(mut c: &Exp) -> Option<&Name> {
        while let Expression::Negate(operand) = &c.kind {
            c = operand;
        }
        if let Expression::Identifier(id) = &c.kind { Some(&id.name) } else { None }
    }
    match d {
        Declaration::Const(c) => in_constant(c).into_iter().collect(),
        Declaration::Type(t) | Declaration::Var(t) => match t {
            TypeExp::Identifier(id) => vec![id],
            TypeExp::Subrange(bounds, _) => bounds.iter().filter_map(in_constant).collect(),
        },
        Declaration::Proc(_) => Vec::new(),
    }
}

/// A cycle among `members`, which are sorted, and each of which uses another.
fn cycle(members: &[usize], uses: &[Vec<usize>]) -> Vec<usize> {
    let (mut path, mut visited) = (Vec::new(), HashMap::new());
    let mut next = members.first().copied();
    while let Some(member) = next {
        if let Some(start) = visited.insert(member, path.len()) {
            return path.split_off(start);
        }
        path.push(member);
        next = uses[member].iter().copied().find(|used| members.binary_search(used).is_ok());
    }
    path
}
