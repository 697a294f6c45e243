//! `syms ⊢ WFBlock(blk(ds, s))` and `entryDecl(syms, ds, d)`

use std::collections::HashMap;
use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Checker, Rule, Syms, errors};
use crate::derivation::builder::StepId;
use crate::pl0::notation::typing::{ENTRY_DECL, WF_BLOCK};
use crate::pl0::syntax::{
    Blk, Block, Declaration, Declared, Entry, Exp, Expression, Procedure, Slot, TypeExp,
};
use crate::source::Name;
use crate::source::stack::ensure_sufficient_stack;
use crate::term::Term;

/// A block's declarations, while their entries are worked out.
struct Siblings<'b> {
    ds: &'b mut [Declared],
    /// `ds` as a term.
    term: Term,
    /// `ds_uses`, between positions in `ds`.
    uses: Vec<Vec<usize>>,
    /// The derivation of each entry that has one.
    proofs: Vec<Option<StepId>>,
}

impl Checker<'_> {
    /// Gives the symbol table of the block's statement.
    pub(super) fn block(&mut self, syms: &Syms, block: &mut Block) -> Syms {
        self.builder.open();
        let term = self.terms.subjects.term(block.id);
        let ds = term.parts().first().cloned().unwrap_or_else(Term::hole);
        let (rule, inner) =
            ensure_sufficient_stack(|| self.well_formed_block(syms, &mut block.kind, ds));
        self.builder.close(rule, block.span, || WF_BLOCK.apply([syms.term(), term]));
        inner
    }

    /// ```text
    /// ds = {id₁ ↦ d₁, …, idₙ ↦ dₙ}
    /// distinct(dom(ds))
    /// ¬∃ id ∈ dom(ds) • (id ↦ id) ∈ ds_uses⁺
    /// ∀ i ∈ 1..n • entryDecl(syms, ds, dᵢ) = Eᵢ
    /// syms′ = syms ⊕ {id₁ ↦ E₁, …, idₙ ↦ Eₙ}
    /// ∀ i ∈ 1..n • syms′ ⊢ WFDeclaration(dᵢ)
    /// syms′ ⊢ WFStatement(s)
    /// ───────────────────────────────────────── WellFormedBlock
    /// syms ⊢ WFBlock(blk(ds, s))
    /// ```
    fn well_formed_block(&mut self, syms: &Syms, block: &mut Blk, term: Term) -> (Rule, Syms) {
        let (positions, clashes) = self.distinct(&block.ds);
        let uses = block.ds.iter().map(|declared| siblings_used(&declared.d, &positions)).collect();
        let mut ds = Siblings { proofs: vec![None; block.ds.len()], ds: &mut block.ds, term, uses };
        let order = self.acyclic(&ds);
        let (places, variables) = self.places(ds.ds, syms.level);
        order.into_iter().for_each(|i| self.derive_entry(syms, &mut ds, i, places[i]));
        ds.proofs.iter().flatten().for_each(|&proof| self.builder.push_step(proof));
        clashes.into_iter().for_each(|i| ds.ds[i].entry = Entry::Unknown);
        let inner = Syms { level: syms.level + 1, ..self.overridden(syms, ds.ds.iter()) };
        for (i, declared) in ds.ds.iter_mut().enumerate() {
            self.declaration(&inner, declared, declaration_term(&ds.term, i));
        }
        self.statement(&inner, &mut block.s);
        (block.level, block.variables) = (syms.level, variables);
        (Rule::WellFormedBlock, inner)
    }

    /// Each entry is derived once, after those that it uses, and cited wherever it is needed.
    fn derive_entry(&mut self, syms: &Syms, ds: &mut Siblings, i: usize, place: Place) {
        self.builder.open();
        let d = declaration_term(&ds.term, i);
        let (rule, entry) = self.entry_decl(syms, ds, i, place);
        ds.ds[i].entry = entry;
        let entry = self.builder.is_recording().then(|| self.entry_term(&ds.ds[i]));
        self.builder.close(rule, ds.ds[i].span, || {
            ENTRY_DECL.apply([syms.term(), ds.term.clone(), d, entry.unwrap_or_else(Term::hole)])
        });
        ds.proofs[i] = Some(self.builder.pop_step());
    }

    /// ```text
    /// dom(ds) ∩ uses(d) = {id₁, …, idₙ}
    /// ∀ i ∈ 1..n • entryDecl(syms, ds, ds(idᵢ)) = Eᵢ
    /// syms′ = syms ⊕ {id₁ ↦ E₁, …, idₙ ↦ Eₙ}
    /// entry(syms′, d) = E
    /// ────────────────────────────────────────────── EntryDecl
    /// entryDecl(syms, ds, d) = E
    /// ```
    fn entry_decl(&mut self, syms: &Syms, ds: &Siblings, i: usize, place: Place) -> (Rule, Entry) {
        let used = ds.uses[i].iter();
        used.clone().filter_map(|&j| ds.proofs[j]).for_each(|proof| self.builder.push_step(proof));
        let with_used = self.overridden(syms, used.map(|&j| &ds.ds[j]));
        (Rule::EntryDecl, self.entry(&with_used, &ds.ds[i], declaration_term(&ds.term, i), place))
    }

    /// `distinct(dom(ds))`. Gives the position of each name, and those whose meaning is in doubt.
    fn distinct(&mut self, ds: &[Declared]) -> (HashMap<Rc<str>, usize>, Vec<usize>) {
        let (mut positions, mut clashes) = (HashMap::new(), Vec::new());
        for (i, declared) in ds.iter().enumerate() {
            let first = *positions.entry(declared.id.text.clone()).or_insert(i);
            if first != i {
                self.builder.reject(
                    Rule::WellFormedBlock.premise(2),
                    errors::duplicate(&declared.id, &ds[first].id),
                );
                if !is_same_variable(&ds[first].d, &declared.d) {
                    clashes.extend([first, i]);
                }
            }
        }
        (positions, clashes)
    }

    /// `¬∃ id • (id ↦ id) ∈ ds_uses⁺`. Gives the declarations that are on no cycle, the used ones first.
    fn acyclic(&mut self, ds: &Siblings) -> Vec<usize> {
        let mut graph = DiGraph::<(), ()>::new();
        ds.uses.iter().for_each(|_| _ = graph.add_node(()));
        let edges = ds
            .uses
            .iter()
            .enumerate()
            .flat_map(|(i, used)| used.iter().map(move |&j| (i as u32, j as u32)));
        graph.extend_with_edges(edges);
        let mut order = Vec::new();
        for component in kosaraju_scc(&graph) {
            let mut members: Vec<_> = component.into_iter().map(NodeIndex::index).collect();
            members.sort_unstable();
            match members[..] {
                [only] if !ds.uses[only].contains(&only) => order.push(only),
                _ => {
                    let path: Vec<_> =
                        cycle(&members, &ds.uses).into_iter().map(|i| &ds.ds[i].id).collect();
                    self.builder.reject(Rule::WellFormedBlock.premise(3), errors::cycle(&path));
                }
            }
        }
        order
    }

    /// Where each declaration would live at run time, and the number of variables.
    fn places(&mut self, ds: &[Declared], level: u32) -> (Vec<Place>, u32) {
        let mut variables = 0;
        let mut place = |declared: &Declared| {
            let place = Place {
                slot: Slot { level, offset: variables },
                procedure: Procedure { number: self.procedures },
            };
            variables += u32::from(matches!(declared.d, Declaration::Var(_)));
            self.procedures += u32::from(matches!(declared.d, Declaration::Proc(_)));
            place
        };
        (ds.iter().map(&mut place).collect(), variables)
    }
}

/// The slot of a declaration if it is a variable's, and its number if it is a procedure's.
#[derive(Clone, Copy)]
pub struct Place {
    pub slot: Slot,
    pub procedure: Procedure,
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
