//! `syms ⊢ WFBlock(blk(ds, s))` and `entryDecl(syms, ds, d)`

use super::rule_file::Rule;
use super::siblings::Siblings;
use super::{Checker, Syms};
use crate::pl0::notation::typing::{ENTRY_DECL, WF_BLOCK};
use crate::pl0::syntax::{Block, Entry, Stm};
use crate::source::stack::ensure_sufficient_stack;
use crate::term::Term;

impl Checker<'_> {
    /// Gives the symbol table of the block's statement.
    pub(super) fn block(&mut self, syms: &Syms, block: &mut Block) -> Syms {
        self.builder.open();
        let term = self.terms.subjects.term(block.id);
        let mut ds = Siblings::new(&mut block.kind.ds, &term, syms.level, &mut self.procedures);
        (block.kind.level, block.kind.variables) = (syms.level, ds.variables);
        let (rule, inner) =
            ensure_sufficient_stack(|| self.well_formed_block(syms, &mut ds, &mut block.kind.s));
        self.builder.close(rule, block.span, || WF_BLOCK.apply([syms.term(), term]));
        inner
    }

    /// ```text
    /// ds = {id₁ ↦ d₁, …, idₙ ↦ dₙ}  [quiet] [cannot fail: it only names the members]
    /// distinct(dom(ds))  [quiet]
    /// ¬∃ id ∈ dom(ds) • (id ↦ id) ∈ ds_uses⁺  [shows working(ds)]
    /// ∀ i ∈ 1..n • entryDecl(syms, ds, dᵢ) = Eᵢ
    /// syms′ = syms ⊕ {id₁ ↦ E₁, …, idₙ ↦ Eₙ}  [cannot fail: it only names the table]
    /// ∀ i ∈ 1..n • syms′ ⊢ WFDeclaration(dᵢ)
    /// syms′ ⊢ WFStatement(s)
    /// ───────────────────────────────────────── WellFormedBlock  [also 6.1]
    /// syms ⊢ WFBlock(blk(ds, s))
    /// ```
    fn well_formed_block(&mut self, syms: &Syms, ds: &mut Siblings, s: &mut Stm) -> (Rule, Syms) {
        self.distinct(ds);
        let order = self.acyclic(ds);
        self.entry_decls(syms, ds, &order);
        let inner = self.overridden(syms, ds.declared.iter()).one_level_down();
        for (declared, d) in ds.with_terms() {
            self.declaration(&inner, declared, d);
        }
        self.statement(&inner, s);
        (Rule::WellFormedBlock, inner)
    }

    /// The premises `entryDecl(syms, ds, dᵢ) = Eᵢ`. Each is derived once, in `order`, and is cited
    /// wherever else it is needed.
    fn entry_decls(&mut self, syms: &Syms, ds: &mut Siblings, order: &[usize]) {
        for &i in order {
            self.builder.open();
            let (rule, entry) = self.entry_decl(syms, ds, i);
            ds.declared[i].entry = entry;
            let entry = self.builder.is_recording().then(|| self.entry_term(&ds.declared[i]));
            self.builder.close(rule, ds.declared[i].span, || {
                let entry = entry.unwrap_or_else(Term::hole);
                ENTRY_DECL.apply([syms.term(), ds.term.clone(), ds.term_of(i), entry])
            });
            ds.steps[i] = Some(self.builder.pop_step());
        }
        self.cite_entries(ds, 0..ds.declared.len());
        ds.forget_ambiguous_entries();
    }

    /// Makes premises of the derivations of the entries at `positions`.
    fn cite_entries(&mut self, ds: &Siblings, positions: impl Iterator<Item = usize>) {
        for step in positions.filter_map(|i| ds.steps[i]) {
            self.builder.push_step(step);
        }
    }

    /// ```text
    /// dom(ds) ∩ uses(d) = {id₁, …, idₙ}  [cannot fail: it only names the members]
    /// ∀ i ∈ 1..n • entryDecl(syms, ds, ds(idᵢ)) = Eᵢ
    /// syms′ = syms ⊕ {id₁ ↦ E₁, …, idₙ ↦ Eₙ}  [quiet] [cannot fail: it only names the table]
    /// entry(syms′, d) = E
    /// ────────────────────────────────────────────── EntryDecl  [also 6.2]
    /// entryDecl(syms, ds, d) = E
    /// ```
    fn entry_decl(&mut self, syms: &Syms, ds: &Siblings, i: usize) -> (Rule, Entry) {
        let used = ds.uses[i].iter().copied();
        self.cite_entries(ds, used.clone());
        let with_used = self.overridden(syms, used.map(|j| &ds.declared[j]));
        let entry = self.entry(&with_used, &ds.declared[i], ds.term_of(i), ds.places[i]);
        (Rule::EntryDecl, entry)
    }
}
