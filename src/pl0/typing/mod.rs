//! The static rules of PL0. They also resolve each name, for the evaluator.
//!
//! A result of `None` stands for a phrase whose error is reported, and fits everywhere.

mod blocks;
mod declarations;
mod errors;
mod expressions;
mod rule_file;
mod siblings;
mod statements;

use super::notation::typing::{OVERRIDE, TABLE, WF_PROGRAM, over_predefined, predefined};
use super::notation::{self, Stage, TermBuilder};
use super::syntax::{Block, Declared, Entry, Exp, PREDEFINED, Type};
use crate::derivation::builder::DerivationBuilder;
use crate::derivation::context::TypingContext;
use crate::source::Name;
use crate::term::Term;
pub use rule_file::RULE_FILES;
use rule_file::Rule;

/// A symbol table.
#[derive(Clone)]
struct Syms {
    entries: TypingContext<Entry>,
    /// The level of the blocks that are checked in it.
    level: u32,
}

impl Syms {
    fn predefined(is_recording: bool) -> Self {
        let entries = PREDEFINED.map(|(id, entry)| (id.into(), entry));
        Self { entries: TypingContext::new(entries, is_recording.then(predefined)), level: 0 }
    }

    /// The same table, for what lies inside a block.
    fn one_level_down(self) -> Self {
        Self { level: self.level + 1, ..self }
    }

    fn get(&self, id: &Name) -> Option<Entry> {
        self.entries.get(&id.text).copied()
    }

    fn term(&self) -> Term {
        self.entries.term()
    }
}

struct Checker<'a> {
    builder: &'a mut DerivationBuilder,
    terms: TermBuilder,
    /// How many procedures have a number.
    procedures: u32,
}

pub fn check(program: &mut Block, builder: &mut DerivationBuilder) {
    let mut checker = Checker { builder, terms: TermBuilder::new(Stage::Parsed), procedures: 0 };
    if checker.builder.is_recording() {
        checker.terms.block(program);
    }
    checker.builder.open();
    let rule = checker.main_program(program);
    checker
        .builder
        .close(rule, program.span, || WF_PROGRAM.apply([checker.terms.subjects.term(program.id)]));
}

/// The symbol table between the entries of a REPL.
#[derive(Clone)]
pub struct SessionScope {
    syms: Syms,
    procedures: u32,
}

impl Default for SessionScope {
    fn default() -> Self {
        Self { syms: Syms::predefined(true), procedures: 0 }
    }
}

impl SessionScope {
    pub fn declares(&self, id: &str) -> bool {
        self.syms.entries.get(id).is_some()
    }
}

/// Checks an entry, and leaves its declarations in `scope`. Gives the type of `e`.
pub fn check_entry(
    scope: &mut SessionScope,
    block: &mut Block,
    e: Option<&mut Exp>,
    builder: &mut DerivationBuilder,
) -> Option<Type> {
    if builder.is_recording() {
        scope.syms.entries.update_term(over_predefined);
    }
    let mut checker =
        Checker { builder, terms: TermBuilder::new(Stage::Parsed), procedures: scope.procedures };
    checker.terms.block(block);
    if !block.kind.ds.is_empty() {
        scope.syms = checker.block(&scope.syms, block);
    } else if !block.kind.is_empty() {
        checker.statement(&scope.syms, &mut block.kind.s);
    }
    scope.procedures = checker.procedures;
    let e = e?;
    checker.terms.expression(e);
    checker.infer(&scope.syms, e)
}

impl Checker<'_> {
    /// ```text
    /// predefined ⊢ WFBlock(block)
    /// ─────────────────────────── MainProgram
    /// WFProgram(block)
    /// ```
    fn main_program(&mut self, block: &mut Block) -> Rule {
        self.block(&Syms::predefined(self.builder.is_recording()), block);
        Rule::MainProgram
    }

    /// `syms ⊕ {id ↦ entry, …}`
    fn overridden<'d>(&self, syms: &Syms, ds: impl Iterator<Item = &'d Declared> + Clone) -> Syms {
        let mut entries = syms.entries.clone();
        ds.clone().for_each(|declared| entries.insert(declared.id.text.clone(), declared.entry));
        entries.update_term(|outer| {
            let pairs =
                ds.map(|declared| (notation::name(&declared.id), self.entry_term(declared)));
            OVERRIDE.update(outer, &[TABLE.map_of(pairs)])
        });
        Syms { entries, level: syms.level }
    }

    fn entry_term(&self, declared: &Declared) -> Term {
        notation::declared_entry(declared, |block| self.terms.subjects.term(block.id))
    }
}
