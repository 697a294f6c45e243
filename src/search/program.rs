//! What a book is asked to do: check or run a program, or prove a judgment.

use super::attempt::{Answer, Goal};
use super::deepening::Question;
use super::determinism::Ambiguity;
use super::matching::{Cause, Matcher, Obstacle, Outcome};
use super::pattern::Terms;
use super::rule::{CompiledBook, CompiledRoot, Rule};
use super::solver::Search;
use super::unknowns::naming;
use crate::book::{Kind, Steps};
use crate::derivation::FoundSteps;
use crate::runtime::{FastSet, Limits, Machine};
use crate::source::stack::ensure_sufficient_stack;
use crate::source::{Diagnostic, Severity, Span};
use crate::term::print::brief;
use crate::term::{Form, Shape, Sort, Term};

/// A call in a program leaves several premises open, and a step holds whole terms. So these
/// replace the usual limits, unless others are asked for.
const OPEN_PREMISES: usize = 1_500_000;
const RECORDED_STEPS: usize = 5_000_000;
/// The goals after which a check or a proof is taken to go on for ever, besides some for each
/// column of the program.
const MOST_GOALS: u64 = 3_000_000;
const GOALS_PER_COLUMN: u64 = 100;

/// Given slots that an earlier run has left, such as a store, each after its position.
pub type Carried = Vec<(usize, Term)>;

/// Sees each state of a run in small steps, and may write to the run's output.
pub type Visitor<'v> = &'v mut dyn FnMut(&mut Machine, &[Term]) -> Result<(), Diagnostic>;

/// A program whose derivation is complete.
#[derive(Default)]
pub struct Finished {
    /// The results of the judgment about it, or the state after its last step.
    pub results: Vec<Term>,
    /// The value of the file's `prints`.
    pub printed: Option<Term>,
    pub carried: Carried,
}

pub struct Report<T> {
    pub outcome: Result<T, Diagnostic>,
    /// What was recorded, also if the outcome is an error.
    pub steps: FoundSteps,
}

/// One use of a book.
pub struct Task<'r, 'm> {
    search: Search<'r, 'm>,
    steps: FoundSteps,
    /// The place of the whole program.
    span: Span,
    /// If each goal at a root is to have only one result: the first that has two.
    ambiguity: Option<&'m mut Option<Ambiguity>>,
}

impl<'r, 'm> Task<'r, 'm> {
    pub fn new(
        book: &'r CompiledBook,
        mut machine: Machine<'m>,
        span: Span,
        is_recording: bool,
    ) -> Self {
        let (limits, usual) = (&mut machine.limits, Limits::default());
        limits.calls = if limits.calls == usual.calls { OPEN_PREMISES } else { limits.calls };
        limits.steps = if limits.steps == usual.steps { RECORDED_STEPS } else { limits.steps };
        Self {
            search: Search::new(Matcher::new(book, machine, is_recording)),
            steps: FoundSteps::default(),
            span,
            ambiguity: None,
        }
    }

    /// The same, but it also looks for a run or a step with two results. It must be recording.
    pub fn finding(self, ambiguity: &'m mut Option<Ambiguity>) -> Self {
        Self { ambiguity: Some(ambiguity), ..self }
    }

    /// The same, with the table of functions that its rules use.
    pub fn with_table(mut self, table: Option<Term>) -> Self {
        self.search.matcher.table = table;
        self
    }

    /// Derives the judgment that the `program` section has for `program`. In small steps, `visit`
    /// sees each state.
    pub fn run(mut self, program: &Term, carried: &Carried, visit: Visitor) -> Report<Finished> {
        let book = self.search.matcher.book;
        let outcome = book
            .root
            .as_ref()
            .map_or(Ok(Finished::default()), |root| self.derive(root, program, carried, visit));
        Report { outcome, steps: self.steps }
    }

    fn derive(
        &mut self,
        root: &'r CompiledRoot,
        program: &Term,
        carried: &Carried,
        visit: Visitor,
    ) -> Result<Finished, Diagnostic> {
        let started = self.search.matcher.apply(&root.start, std::slice::from_ref(program));
        let mut givens = self.value_of(started)?;
        let wanted = givens.split_off(root.form.inputs());
        carried.iter().for_each(|(at, term)| givens[*at] = term.clone());
        let is_typing = self.search.matcher.book.kind == Kind::Typing;
        if is_typing {
            self.search.most_goals = MOST_GOALS + GOALS_PER_COLUMN * u64::from(program.width());
        }
        let (results, state) = match &root.steps {
            None => (self.first_answer(root.form, givens, wanted, is_typing)?, Vec::new()),
            Some(own @ (steps, _)) => {
                let state = self.step_to_the_end(root.form, own, givens, visit)?;
                (steps.feeds.iter().map(|&at| state[at].clone()).collect(), state)
            }
        };
        let printed = root.prints.as_ref().map(|prints| {
            let known = [std::slice::from_ref(program), &results, &state].concat();
            let printed = self.search.matcher.apply(prints, &known);
            self.value_of(printed).map(|mut printed| printed.swap_remove(0))
        });
        Ok(Finished {
            printed: printed.transpose()?,
            carried: stores(root.form, &results),
            results,
        })
    }

    fn step_to_the_end(
        &mut self,
        form: Form,
        (steps, until): &(Steps, Rule),
        mut state: Vec<Term>,
        visit: Visitor,
    ) -> Result<Vec<Term>, Diagnostic> {
        loop {
            visit(&mut self.search.matcher.machine, &state)?;
            if let Ok(Some(_)) = self.search.matcher.apply(until, &state) {
                return Ok(state);
            }
            let results = self.first_answer(form, state.clone(), Vec::new(), false)?;
            state = steps.next(&state, &results);
        }
    }

    /// The terms of the `program` section, which can fail only by a function that has no value.
    fn value_of(&self, outcome: Outcome<Option<Terms>>) -> Result<Vec<Term>, Diagnostic> {
        let what = match outcome {
            Ok(Some(terms)) => return Ok(terms.into_vec()),
            Err(Obstacle::Halts(stop)) => return Err(stop.diagnostic()),
            Err(Obstacle::Fails(Cause::Undefined(call))) => format!("`{}`", brief(&call, 100)),
            _ => "a term".into(),
        };
        let message = format!("the language's `program` section needs {what}, which has no value");
        Err(Diagnostic::new(Severity::Stuck, "stuck::no-rule", message).at(self.span, ""))
    }

    fn first_answer(
        &mut self,
        form: Form,
        givens: Vec<Term>,
        wanted: Vec<Term>,
        may_bound_all: bool,
    ) -> Result<Vec<Term>, Diagnostic> {
        let mut question = self.ask(form, givens, wanted, may_bound_all)?;
        let Some(answer) = self.search.next_answer(&mut question) else {
            return Err(self.give_up());
        };
        self.record(&answer);
        let mut resolver = naming(&self.search.matcher.book.notation);
        let results = answer.results.iter();
        let results =
            results.map(|it| resolver.resolve(&self.search.matcher.unknowns, it)).collect();
        if let Some(found @ None) = &mut self.ambiguity {
            **found = self.search.ambiguity(&mut question, &answer);
        }
        self.search.close(question);
        Ok(results)
    }

    fn ask(
        &mut self,
        form: Form,
        givens: Vec<Term>,
        wanted: Vec<Term>,
        may_bound_all: bool,
    ) -> Result<Question<'r>, Diagnostic> {
        let judgment = self.search.matcher.book.judgment(form).ok_or_else(|| self.give_up())?;
        let goal = Goal { judgment, givens: givens.into() };
        Ok(self.search.question(goal, wanted.into(), self.span, may_bound_all))
    }

    fn record(&mut self, answer: &Answer) {
        let Search { matcher, proof, recorded, .. } = &mut self.search;
        if matcher.is_recording {
            proof.write(answer.step, &matcher.unknowns, &matcher.book.notation, &mut self.steps);
            *recorded = self.steps.len();
        }
    }

    /// Records the partial tree of the failure, and explains that.
    fn give_up(&mut self) -> Diagnostic {
        let search = &mut self.search;
        let Some(failure) = &search.failure else {
            return Diagnostic::new(Severity::Stuck, "stuck::no-rule", "no rule applies")
                .at(self.span, "");
        };
        failure.restore(&mut search.matcher.unknowns);
        if search.matcher.is_recording {
            let root = search.proof.add_partial_tree(failure);
            search.proof.write(
                root,
                &search.matcher.unknowns,
                &search.matcher.book.notation,
                &mut self.steps,
            );
        }
        search.explain(failure)
    }

    /// Up to `most` different instances of `judgment` that have a derivation. Its holes are unknowns.
    pub fn prove(mut self, judgment: &Term, most: usize) -> Report<Vec<Term>> {
        let outcome = self.instances(judgment, most);
        Report { outcome, steps: self.steps }
    }

    fn instances(&mut self, judgment: &Term, most: usize) -> Result<Vec<Term>, Diagnostic> {
        self.search.may_guess_programs = true;
        let judgment = self.with_unknowns(judgment, Sort::JUDGMENT);
        let (form, (givens, wanted)) =
            (judgment.form().ok_or_else(|| self.give_up())?, judgment.givens_and_results());
        self.search.most_goals =
            self.search.matcher.machine.limits.fuel.map_or(MOST_GOALS, |_| u64::MAX);
        let mut question = self.ask(form, givens.to_vec(), wanted.to_vec(), true)?;
        let (mut instances, mut seen) = (Vec::new(), FastSet::default());
        while instances.len() < most
            && let Some(answer) = self.search.next_answer(&mut question)
        {
            let matcher = &self.search.matcher;
            let instance = naming(&matcher.book.notation).resolve(&matcher.unknowns, &judgment);
            if seen.insert(instance.fingerprint()) {
                self.record(&answer);
                instances.push(instance);
            }
        }
        if instances.is_empty() { Err(self.give_up()) } else { Ok(instances) }
    }

    /// `term`, which fills a slot of `sort`, with an unknown for each hole.
    fn with_unknowns(&mut self, term: &Term, sort: Sort) -> Term {
        let signature = self.search.matcher.book.signature();
        ensure_sufficient_stack(|| match term.shape() {
            _ if !term.has_hole() => term.clone(),
            Shape::Hole => self.search.matcher.unknowns.fresh(sort),
            Shape::Map(..) => term.with_values(|value| self.with_unknowns(value, Sort::ANY)),
            _ => {
                let sort_at = |at| match term
                    .form()
                    .map(|form| signature.argument_sorts(form, at, &[sort]))
                    .as_deref()
                {
                    None => sort,
                    Some(&[only]) => only,
                    Some(_) => Sort::ANY,
                };
                let parts = term.parts().iter().enumerate();
                term.with_parts(
                    parts.map(|(at, part)| self.with_unknowns(part, sort_at(at))).collect(),
                )
            }
        })
    }
}

/// The maps among `results`, each for the given slot that has its sort.
fn stores(judgment: Form, results: &[Term]) -> Carried {
    let slots = Vec::from_iter(judgment.slots().map(|slot| slot.sort));
    let (givens, sorts) = slots.split_at(judgment.inputs());
    let maps =
        results.iter().zip(sorts).filter(|(result, _)| result.split_stack().1.as_map().is_some());
    maps.filter_map(|(map, sort)| Some((givens.iter().position(|own| own == sort)?, map.clone())))
        .collect()
}
