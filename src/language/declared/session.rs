//! The REPL of a declared language. Each entry is a program, which starts from the store and the
//! context that the one before has given.

use std::rc::Rc;

use super::program::DeclaredProgram;
use crate::book::Kind;
use crate::definition::START_SYMBOL;
use crate::language::repl::{ContinuationWords, EntryResult, PhrasePart, ReplEntry, Session};
use crate::language::semantics::Semantics;
use crate::runtime::{Halt, Ints, Machine, Stop};
use crate::search::{Carried, Finished};
use crate::source::{Diagnostic, Source};
use crate::term::print::brief;
use crate::term::{Map, Term};

/// The most columns of a value or a type that the REPL shows.
const LONGEST_SHOWN: usize = 100_000;

pub struct DeclaredSession {
    language: &'static dyn Semantics,
    /// For typing, and for evaluation.
    carried: [Carried; 2],
}

impl DeclaredSession {
    pub fn new(language: &'static dyn Semantics) -> Self {
        Self { language, carried: Default::default() }
    }
}

impl Session for DeclaredSession {
    fn with_implied_keyword(&self, text: &str) -> String {
        text.to_owned()
    }

    fn continuation_words(&self) -> &'static ContinuationWords {
        &ContinuationWords { pairs: &[], terminated: &[], last_words: &[")", "]", "}"] }
    }

    fn parse(&self, source: &Source, from: usize) -> Result<Rc<dyn ReplEntry>, Vec<Diagnostic>> {
        Ok(Rc::new(DeclaredProgram::parse(self.language, source, from, self.carried.clone())?))
    }

    fn bindings(&self) -> Vec<(Rc<str>, String)> {
        let lines = self.carried.iter().zip([":", "↦"]).flat_map(|(carried, sign)| {
            let pairs = carried.iter().filter_map(|(_, map)| map.as_map()).flat_map(Map::pairs);
            pairs.map(move |(key, value)| {
                (shown(key).into(), format!("{} {sign} {}", shown(key), shown(value)))
            })
        });
        lines.collect()
    }

    fn to_program(&self, source: &Source) -> String {
        source.text().to_owned()
    }
}

fn shown(term: &Term) -> String {
    brief(term, LONGEST_SHOWN)
}

/// The results of typing, without a context that it gives.
fn types(typing: &Finished) -> Option<String> {
    let types = Vec::from_iter(typing.results.iter().filter(|it| it.as_map().is_none()).map(shown));
    (!types.is_empty()).then(|| types.join(", "))
}

impl ReplEntry for DeclaredProgram {
    fn only_declares(&self) -> bool {
        false
    }

    fn has_main(&self, _: &Source) -> bool {
        true
    }

    fn parts(&self, source: &Source) -> Vec<PhrasePart> {
        vec![PhrasePart { symbol: START_SYMBOL, text: source.slice(self.span).to_owned() }]
    }

    fn describe_types(&self, source: &Source, ints: Ints) -> Vec<String> {
        let types = self.typing(ints, false).outcome.ok().as_ref().and_then(types);
        Vec::from_iter(types.map(|types| format!("{} : {types}", source.slice(self.span))))
    }

    fn execute(&self, machine: Machine) -> Result<EntryResult, Halt> {
        let ints = machine.ints;
        let (typing, checked) = self.checked(ints, false);
        let run =
            checked.search(Kind::Evaluation, machine, false).outcome.map_err(Stop::explained)?;
        let typing = typing.outcome.map_err(Stop::explained)?;
        let runs = self.loaded.definition.part(Kind::Evaluation).book.root.is_some();
        let value = run.printed.as_ref().map(shown).or_else(|| (!runs).then(|| shown(&self.term)));
        let value_line = value.map(|value| {
            types(&typing).map_or(value.clone(), |types| format!("{value} : {types}"))
        });
        let carried = [typing.carried, run.carried];
        let changes_state = carried != self.carried;
        let session = Rc::new(DeclaredSession { language: self.language, carried });
        Ok(EntryResult { session, value_line, changes_state })
    }
}
