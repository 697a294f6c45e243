//! A program of a declared language, which a search checks and runs.

use std::io;
use std::rc::Rc;

use super::elaboration::Elaborator;
use crate::book::matcher::Matcher;
use crate::book::{Kind, RuleFile, RuleSet, Substitution};
use crate::derivation::FoundSteps;
use crate::derivation::builder::DerivationBuilder;
use crate::language::program::{SymbolTable, WholeProgram};
use crate::language::semantics::{Elaborated, RecordedRun, Runnable, Semantics, Syntax};
use crate::language::text::Loaded;
use crate::runtime::input::WordReader;
use crate::runtime::stop::Limit;
use crate::runtime::{Halt, Ints, Limits, Machine, Stop};
use crate::search::{Ambiguity, Carried, Finished, Report, Task};
use crate::source::wording::quote;
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::print::{as_output, brief};
use crate::term::template::Piece;
use crate::term::{Term, TextKind};

#[derive(Clone)]
pub struct DeclaredProgram {
    pub language: &'static dyn Semantics,
    pub loaded: Rc<Loaded>,
    pub term: Term,
    /// What evaluation sees, once typing has said so.
    elaborated: Term,
    pub span: Span,
    /// What the REPL's earlier entries have left, for typing and for evaluation.
    pub carried: [Carried; 2],
    typing_fuel: Option<u64>,
}

/// What a test needs to know of a run.
pub struct Exploration {
    /// In small steps: the given slots of each, as a list, and those at the end.
    pub states: Vec<Term>,
    /// What the program prints at its end.
    pub value: Option<Term>,
    pub ambiguity: Option<Ambiguity>,
}

impl DeclaredProgram {
    /// The program in `source` from offset `from` on.
    pub fn parse(
        language: &'static dyn Semantics,
        source: &Source,
        from: usize,
        carried: [Carried; 2],
    ) -> Result<Self, Vec<Diagnostic>> {
        let span = source.trim(Span::new(from, source.text().len()));
        let loaded = language.text().loaded();
        let Some(parser) = loaded.definition.parser() else {
            let message = format!("{} has no programs", language.name());
            let error =
                Diagnostic::new(Severity::Syntax, "syntax::unexpected", message).at(span, "");
            return Err(vec![error.with_help("add a `program` section to its rule file")]);
        };
        let term = parser.parse(source, from).map_err(|error| vec![error])?;
        let term = loaded.definition.part(Kind::Typing).notation.reduce(&term, Ints::Exact);
        let term = term.map_err(|undefined| {
            let message = format!("{} has no value", quote(&brief(&undefined, 60)));
            let error = Diagnostic::new(Severity::Syntax, "syntax::unexpected", message);
            vec![error.at(undefined.span().unwrap_or(span), "")]
        })?;
        Ok(Self { carried, ..Self::of_term(language, term, span) })
    }

    pub fn of_term(language: &'static dyn Semantics, term: Term, span: Span) -> Self {
        let (loaded, carried) = (language.text().loaded(), Default::default());
        Self { language, loaded, elaborated: term.clone(), term, span, carried, typing_fuel: None }
    }

    /// Runs it, and looks at more than its first derivation.
    pub fn explore(&self, mut machine: Machine) -> Exploration {
        let (mut states, mut ambiguity) = (Vec::new(), None);
        let mut visit = |_: &mut Machine, state: &[Term]| {
            states.push(Term::list(state.to_vec()));
            Ok(())
        };
        let book = self.loaded.compiled(Kind::Evaluation, machine.ints);
        let task = Task::new(book, machine.reborrow(), self.span, true).finding(&mut ambiguity);
        let task = task.with_table(self.function_table(Kind::Evaluation));
        let finished = task.run(&self.elaborated, &Carried::new(), &mut visit).outcome.ok();
        Exploration { states, value: finished.and_then(|it| it.printed), ambiguity }
    }

    /// The program as the part `kind` sees it.
    fn term_in(&self, kind: Kind) -> &Term {
        if kind == Kind::Typing { &self.term } else { &self.elaborated }
    }

    pub fn search(&self, kind: Kind, machine: Machine, is_recording: bool) -> Report<Finished> {
        let book = self.loaded.compiled(kind, machine.ints);
        let mut trace = |machine: &mut Machine, state: &[Term]| match machine.is_tracing {
            true => self.write_state(machine, state).map_err(|stop| stop.diagnostic()),
            false => Ok(()),
        };
        let task = Task::new(book, machine, self.span, is_recording);
        task.with_table(self.function_table(kind)).run(
            self.term_in(kind),
            &self.carried[kind as usize],
            &mut trace,
        )
    }

    pub fn typing(&self, ints: Ints, is_recording: bool) -> Report<Finished> {
        let (mut input, mut output) = (WordReader::new(io::empty()), io::sink());
        self.search(
            Kind::Typing,
            Machine::new(
                ints,
                Limits { fuel: self.typing_fuel, ..Limits::default() },
                &mut input,
                &mut output,
            ),
            is_recording,
        )
    }

    /// Its typing, and a copy of it that can run.
    pub fn checked(&self, ints: Ints, is_recording: bool) -> (Report<Finished>, Self) {
        let elaborates = self.loaded.definition.elaborations().iter().any(Option::is_some);
        let (mut typing, mut checked) =
            (self.typing(ints, is_recording || elaborates), self.clone());
        if elaborates && typing.outcome.is_ok() {
            match self.elaborate(&typing.steps, ints) {
                Ok(changed) => checked.elaborated = changed.unwrap_or(checked.elaborated),
                Err(error) => typing.outcome = Err(error),
            }
        }
        (typing, checked)
    }

    fn elaborate(&self, typing: &FoundSteps, ints: Ints) -> Result<Option<Term>, Diagnostic> {
        let (definition, rule_file) =
            (&self.loaded.definition, self.language.rule_file(Kind::Typing));
        let rule_set = &RuleSet::new(self.language.name(), TextKind::Rule, ints, rule_file);
        let function_table = self.function_table(Kind::Typing);
        let elaborator = Elaborator {
            typing: Matcher { rule_set, book: &definition.part(Kind::Typing).book, function_table },
            terms: definition.elaborations(),
            evaluation: &definition.part(Kind::Evaluation).notation,
        };
        elaborator.elaborate(typing)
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
        let is_program = substitution.matches(&root.subject, self.term_in(kind));
        is_program.then(|| substitution.with_holes(&root.judgment))
    }
}

impl Syntax for DeclaredProgram {
    fn abstract_syntax(&self) -> Term {
        self.term.clone()
    }

    fn check(&self, ints: Ints, builder: &mut DerivationBuilder) -> Box<dyn Elaborated> {
        let (Report { outcome, steps }, checked) =
            Self { typing_fuel: builder.fuel, ..self.clone() }
                .checked(ints, builder.is_recording());
        builder.diagnostics.extend(outcome.err());
        builder.found = Some(steps);
        Box::new(checked)
    }
}

impl WholeProgram for DeclaredProgram {
    fn typing_goals(&self) -> Vec<Term> {
        Vec::from_iter(self.goal(Kind::Typing, Ints::Exact))
    }

    fn evaluation_goals(&self, ints: Ints) -> Vec<Term> {
        Vec::from_iter(self.checked(ints, false).1.goal(Kind::Evaluation, ints))
    }

    fn symbol_tables(&self, ints: Ints) -> Vec<SymbolTable> {
        let results = self.typing(ints, false).outcome.ok().map(|finished| finished.results);
        let lines = results.filter(|results| !results.is_empty());
        Vec::from_iter(lines.map(|lines| SymbolTable { heading: "the program has".into(), lines }))
    }
}

impl Elaborated for DeclaredProgram {
    /// It is empty if the program has none, and then a premise says why.
    fn function_table(&self, kind: Kind) -> Option<Term> {
        let table = self.loaded.definition.part(kind).notation.function_table()?;
        Some(table.of_program(self.term_in(kind)).unwrap_or_else(|| table.of_entries([])))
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
