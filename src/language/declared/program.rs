//! A program of a declared language, which a search checks and runs.

use std::io;
use std::rc::Rc;

use super::loaded::Loaded;
use crate::book::{Kind, RuleFile, Substitution};
use crate::derivation::FoundSteps;
use crate::derivation::builder::DerivationBuilder;
use crate::language::program::{SymbolTable, WholeProgram};
use crate::language::semantics::{Elaborated, RecordedRun, Runnable, Syntax};
use crate::runtime::input::WordReader;
use crate::runtime::stop::Limit;
use crate::runtime::{Halt, Ints, Limits, Machine, Stop};
use crate::search::{Carried, Finished, Report, Task};
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::print::as_output;
use crate::term::template::Piece;
use crate::term::{Shape, Term};

#[derive(Clone)]
pub struct DeclaredProgram {
    pub loaded: Rc<Loaded>,
    pub term: Term,
    pub span: Span,
    /// What the REPL's earlier entries have left, for typing and for evaluation.
    pub carried: [Carried; 2],
}

impl DeclaredProgram {
    /// The program in `source` from offset `from` on.
    pub fn parse(
        loaded: Rc<Loaded>,
        source: &Source,
        from: usize,
        carried: [Carried; 2],
    ) -> Result<Self, Vec<Diagnostic>> {
        let span = source.trim(Span::new(from, source.text().len()));
        let Some(parser) = &loaded.definition.parser else {
            let message = format!("{} has no programs", loaded.definition.name);
            let error =
                Diagnostic::new(Severity::Syntax, "syntax::unexpected", message).at(span, "");
            return Err(vec![error.with_help("add a `program` section to its rule file")]);
        };
        let term = parser.parse(source, from).map_err(|error| vec![error])?;
        Ok(Self { loaded, term, span, carried })
    }

    pub fn search(&self, kind: Kind, machine: Machine, is_recording: bool) -> Report<Finished> {
        let Some(book) = self.loaded.compiled(kind, machine.ints) else {
            return Report { outcome: Ok(Finished::default()), steps: FoundSteps::default() };
        };
        let mut trace = |machine: &mut Machine, state: &[Term]| match machine.is_tracing {
            true => self.write_state(machine, state).map_err(|stop| stop.diagnostic()),
            false => Ok(()),
        };
        Task::new(book, machine, self.span, is_recording).run(
            &self.term,
            &self.carried[kind as usize],
            &mut trace,
        )
    }

    pub fn typing(&self, ints: Ints, is_recording: bool) -> Report<Finished> {
        let (mut input, mut output) = (WordReader::new(io::empty()), io::sink());
        self.search(
            Kind::Typing,
            Machine::new(ints, Limits::default(), &mut input, &mut output),
            is_recording,
        )
    }

    /// One line for a state of a run in small steps, with its slots in the order of the judgment.
    fn write_state(&self, machine: &mut Machine, state: &[Term]) -> Result<(), Halt> {
        let root = self.loaded.definition.part(Kind::Evaluation).book.root.as_ref();
        let pieces =
            root.and_then(|root| root.judgment.form()).map_or(&[][..], |form| form.pieces());
        let slots = pieces
            .iter()
            .filter_map(Piece::slot)
            .filter_map(|it| state.get(usize::from(it.argument)));
        let line = as_output(&Term::list(slots.cloned()));
        machine.write(&line.ok_or_else(|| Stop::limit(Limit::String))?)
    }

    /// The judgment at the root of its derivation, with holes for what is to be found.
    fn goal(&self, kind: Kind, ints: Ints) -> Option<Term> {
        let part = self.loaded.definition.part(kind);
        let (root, mut substitution) =
            (part.book.root.as_ref()?, Substitution::new(&part.notation, ints, None));
        substitution
            .matches(&root.subject, &self.term)
            .then(|| with_holes(&substitution.expected(&root.judgment)))
    }
}

fn with_holes(pattern: &Term) -> Term {
    match pattern.shape() {
        Shape::Meta(_) => Term::hole(),
        _ if pattern.is_open() => {
            pattern.with_parts(pattern.parts().iter().map(with_holes).collect())
        }
        _ => pattern.clone(),
    }
}

impl Syntax for DeclaredProgram {
    fn abstract_syntax(&self) -> Term {
        self.term.clone()
    }

    fn check(&self, ints: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        let Report { outcome, steps } = self.typing(ints, builder.is_recording());
        builder.diagnostics.extend(outcome.err());
        builder.found = Some(steps);
        Box::new(self.clone())
    }
}

impl WholeProgram for DeclaredProgram {
    fn typing_goals(&self) -> Vec<Term> {
        Vec::from_iter(self.goal(Kind::Typing, Ints::Exact))
    }

    fn evaluation_goals(&self, ints: Ints) -> Vec<Term> {
        Vec::from_iter(self.goal(Kind::Evaluation, ints))
    }

    fn symbol_tables(&self, ints: Ints) -> Vec<SymbolTable> {
        let results = self.typing(ints, false).outcome.ok().map(|finished| finished.results);
        let lines = results.filter(|results| !results.is_empty());
        Vec::from_iter(lines.map(|lines| SymbolTable { heading: "the program has".into(), lines }))
    }
}

impl Elaborated for DeclaredProgram {
    fn function_table(&self, _: Kind) -> Option<Term> {
        None
    }
}

impl Runnable for DeclaredProgram {
    fn run(&self, mut machine: Machine) -> Result<(), Halt> {
        let finished = self
            .search(Kind::Evaluation, machine.reborrow(), false)
            .outcome
            .map_err(Stop::explained)?;
        let Some(printed) = finished.printed else { return Ok(()) };
        machine.write(&as_output(&printed).ok_or_else(|| Stop::limit(Limit::String))?)
    }

    fn record(&self, machine: Machine, _: &RuleFile) -> RecordedRun {
        let Report { outcome, steps } = self.search(Kind::Evaluation, machine, true);
        let (nodes, decoder) = steps.into_nodes();
        RecordedRun { nodes, decoder, stop: outcome.err().map(Stop::explained) }
    }
}
