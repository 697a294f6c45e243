//! Whether a step, or a whole run, keeps the type of a program.
//!
//! The typing rules are about programs, so they say nothing of a term with a closure or a location in
//! it, or of one whose variables have gone into a store. Such terms are let through.

use super::case::gen_for;
use super::shrinking::{Place, places, replaced};
use super::violation::{Violation, with_rules};
use crate::book::Kind;
use crate::derivation::Derivation;
use crate::language::declared::{DeclaredProgram, Exploration};
use crate::runtime::input::WordReader;
use crate::runtime::rng::Rng;
use crate::runtime::{FastSet, Ints, Limits, Machine};
use crate::search::{Generator, Task};
use crate::source::{Diagnostic, Severity};
use crate::term::print::brief;
use crate::term::{Form, Signature, Sort, Term};

/// The steps of one run whose terms are checked, and the rule applications for each.
const MOST_STEPS: usize = 25;
const FUEL: u64 = 20_000;

pub struct Preservation<'a> {
    program: &'a DeclaredProgram,
    typing: &'a Derivation,
    ints: Ints,
    /// The forms that the program or some typing rule has.
    typed_forms: FastSet<Form>,
}

impl<'a> Preservation<'a> {
    pub fn new(program: &'a DeclaredProgram, typing: &'a Derivation, ints: Ints) -> Self {
        let book = typing.rule_set.book();
        let equations = book.equations.values().flatten().map(|equation| &equation.schema);
        let formulas = book.rules.iter().chain(equations).flat_map(|rule| rule.formulas());
        let terms = formulas.map(|(formula, _)| formula).chain([&program.term]);
        let typed_forms =
            terms.flat_map(|it| it.subterms(|_| true)).filter_map(Term::form).collect();
        Self { program, typing, ints, typed_forms }
    }

    pub fn check(&self, run: &Exploration, evaluation: &Derivation) -> Result<(), Violation> {
        // Where a search has to guess a supertype, it may miss the derivation of a compound term.
        if !self.program.loaded.compiled(Kind::Typing, self.ints).has_subsumption() {
            self.check_steps(&run.states, evaluation)?;
        }
        let Some(value) = &run.value else { return Ok(()) };
        match self.fault(value, true).filter(|_| !run.states.is_empty() || self.has_values()) {
            Some(error) => {
                let last = evaluation.roots().last().unwrap_or(0);
                let headline = format!("Its value is  {}", brief(value, 200));
                Err(self.violation(&headline, &error, evaluation, last))
            }
            None => Ok(()),
        }
    }

    fn check_steps(&self, states: &[Term], evaluation: &Derivation) -> Result<(), Violation> {
        let Some(first) = states.first() else { return Ok(()) };
        let all = places(first, Sort::ANY, self.signature());
        let Some(Place { path, term, .. }) =
            all.into_iter().find(|it| it.term == self.program.term)
        else {
            return Ok(());
        };
        for (state, step) in states[1..].iter().zip(evaluation.roots()).take(MOST_STEPS) {
            let Some(next) = path.iter().try_fold(state, |outer, &at| outer.parts().get(at)) else {
                continue;
            };
            let is_all_there = replaced(state, &path, &term) == *first;
            if let Some(error) = self.fault(next, is_all_there) {
                let headline =
                    format!("It comes to the step  {}", brief(&evaluation.conclusion(step), 200));
                return Err(self.violation(&headline, &error, evaluation, step));
            }
        }
        Ok(())
    }

    fn signature(&self) -> &Signature {
        &self.program.loaded.definition.part(Kind::Typing).notation.signature
    }

    /// Why `term` lacks the program's type. Unless it `is_all_there`, it has to have another one.
    fn fault(&self, term: &Term, is_all_there: bool) -> Option<Diagnostic> {
        let judgment = self.judgment(term.clone()).filter(|_| self.is_a_program(term))?;
        let error =
            self.derive(&judgment, term).err().filter(|it| it.severity() == Severity::Static)?;
        (is_all_there || self.derive(&judgment.question()?, term).is_ok()).then_some(error)
    }

    /// What typing says of the program, about `subject`. A context that it gives may change.
    fn judgment(&self, subject: Term) -> Option<Term> {
        let root = self.typing.conclusion(0);
        let at = root.givens_and_results().0.iter().position(|it| *it == self.program.term)?;
        let notation = self.typing.rule_set.notation();
        let is_context = |&(at, slot): &(usize, Sort)| {
            at >= root.givens_and_results().0.len() && notation.takes_environment(slot)
        };
        let contexts = root.form()?.slots().map(|slot| slot.sort).enumerate().filter(is_context);
        let root =
            contexts.fold(root.clone(), |root, (at, _)| replaced(&root, &[at], &Term::hole()));
        Some(replaced(&root, &[at], &subject))
    }

    fn derive(&self, judgment: &Term, program: &Term) -> Result<Vec<Term>, Diagnostic> {
        let (mut input, mut output) = (WordReader::new(std::io::empty()), std::io::sink());
        let limits = Limits { fuel: Some(FUEL), ..Limits::default() };
        let machine = Machine::new(self.ints, limits, &mut input, &mut output);
        let table = self.typing.rule_set.notation().function_table();
        let book = self.program.loaded.compiled(Kind::Typing, self.ints);
        let task = Task::new(book, machine, self.program.span, false);
        task.with_table(table.and_then(|it| it.of_program(program))).prove(judgment, 1).outcome
    }

    /// Whether `term` has only the forms of programs, and only those that some typing rule mentions.
    fn is_a_program(&self, term: &Term) -> bool {
        let (signature, book) = (self.signature(), self.typing.rule_set.book());
        let sort = book.root.as_ref().and_then(|root| root.subject.sort()).unwrap_or(Sort::ANY);
        term.subterms(|_| true).filter_map(Term::form).all(|form| self.typed_forms.contains(&form))
            && places(term, sort, signature).iter().all(|it| signature.admits(it.sort, &it.term))
    }

    /// Whether any result of a run can have the program's type. It cannot, if truth values are
    /// numbers at run time, for example.
    fn has_values(&self) -> bool {
        let loaded = &self.program.loaded;
        let evaluation = loaded.definition.part(Kind::Evaluation);
        let printed = evaluation.book.root.as_ref().and_then(|root| root.prints.as_ref()?.sort());
        let (Some(values), Some(syntax)) = (printed, loaded.random_syntax()) else { return false };
        let Some(sort) = loaded.definition.parser().map(|parser| parser.sort) else { return false };
        (0..200).any(|number| {
            let (mut input, mut output) = (WordReader::new(std::io::empty()), std::io::sink());
            let machine = Machine::new(self.ints, Limits::default(), &mut input, &mut output);
            let (book, mut g) = (loaded.compiled(Kind::Typing, self.ints), gen_for(0, number));
            let rng = &mut Rng(&mut g);
            let judgment = |subject| self.judgment(subject).unwrap_or_else(Term::hole);
            let found = Generator::new((book, syntax), &|_| true, machine, rng).phrase(
                (sort, 1 + number % 4),
                None,
                judgment,
            );
            found.is_some_and(|term| evaluation.notation.admits(values, &term))
        })
    }

    fn violation(
        &self,
        headline: &str,
        error: &Diagnostic,
        evaluation: &Derivation,
        root: usize,
    ) -> Violation {
        // The rule that does the work of a step is the topmost of its derivation.
        let topmost = evaluation.rule_name(root + evaluation.size(root) - 1);
        let rules =
            [topmost.map(|it| (Kind::Evaluation, it)), error.rule().map(|it| (Kind::Typing, it))];
        let details = format!("{headline}\nwhich lacks that type: {}\n", error.message());
        let rules = Vec::from_iter(rules.into_iter().flatten());
        with_rules("evaluation keeps the type", details, &rules, [self.typing, evaluation])
    }
}
