//! Finding a derivation of any judgment, as `entail prove` does.

use std::io;
use std::rc::Rc;

use super::options::Options;
use super::registry::Language;
use crate::book::{Kind, RuleSet, ambiguity};
use crate::derivation::Derivation;
use crate::language::declared::DeclaredLanguage;
use crate::runtime::Ints;
use crate::runtime::input::{Input, WordReader};
use crate::search::Report;
use crate::source::wording::{join_list, quote};
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::term::print::brief;
use crate::term::read::{NoNames, ReadFailure, Reader};
use crate::term::{Sort, Term};

/// A judgment with holes, in one part of a language.
pub struct Conjecture {
    language: Language,
    rule_set: RuleSet,
    source: Rc<Source>,
    judgment: Term,
}

pub struct Proofs {
    /// A tree for each instance, or else the partial tree.
    pub derivation: Derivation,
    /// The judgment with its holes filled in each way that was found, or why there is none.
    pub instances: Result<Vec<Term>, Diagnostic>,
}

impl Conjecture {
    pub fn new(language: Language, kind: Kind, ints: Ints, judgment: Term) -> Self {
        let (language, source) = (language.by_its_rules(), Rc::new(Source::new("", "")));
        Self { language, rule_set: language.rule_set(kind, ints), source, judgment }
    }

    /// A derivation of it that is small enough to set as homework. Its rules may use `table`, and
    /// they read `words`. Without those, every word is 1.
    pub fn model(self, table: Option<Term>, words: Option<&[String]>) -> Option<Derivation> {
        const MOST_STEPS: usize = 100_000;
        let text = words.map_or_else(|| "1 ".repeat(1000), |words| words.join(" "));
        let fuel = Some(MOST_STEPS as u64);
        let options =
            Options { ints: self.rule_set.ints, fuel, max_nodes: MOST_STEPS, ..Options::default() };
        let table = table.or_else(|| self.function_table());
        let proofs = self.prove_with(table, 1, options, &mut WordReader::new(text.as_bytes()));
        proofs.instances.is_ok().then_some(proofs.derivation).filter(|it| !it.nodes.is_empty())
    }

    /// Reads `source` in the first of `kinds` that has rules about it.
    pub fn parse(
        language: Language,
        source: Rc<Source>,
        kinds: &[Kind],
        options: Options,
    ) -> Result<Self, Diagnostic> {
        let language = language.by_its_rules();
        let rule_sets =
            Vec::from_iter(kinds.iter().map(|&kind| language.rule_set(kind, options.ints)));
        let (mut readable, mut furthest) = (Vec::new(), None::<ReadFailure>);
        for rule_set in &rule_sets {
            let mut names = NoNames;
            let mut reader =
                Reader::new(rule_set.notation(), rule_set.text_kind, source.text(), &mut names);
            let mut readings = reader.whole_readings(Sort::JUDGMENT);
            // A program of one function looks like the abbreviation for that function.
            let is_in_full = |reading: &Term| reading.form().is_none_or(|form| !form.is_function());
            if readings.iter().any(is_in_full) {
                readings.retain(is_in_full);
            }
            let failure = readings.is_empty().then(|| reader.failure());
            furthest = furthest.into_iter().chain(failure).rev().max_by_key(|failure| failure.at);
            readable.extend((!readings.is_empty()).then_some((rule_set, readings)));
        }
        // A judgment that both parts have belongs to the one whose programs it is about.
        let rank = |(rule_set, readings): &(&RuleSet, Vec<Term>)| {
            let (book, form) = (rule_set.book(), readings[0].form());
            let has_rules = book.rules.iter().any(|rule| rule.conclusion.form() == form);
            (!has_rules, book.root.as_ref().is_none_or(|root| root.judgment.form() != form))
        };
        let Some((rule_set, readings)) = readable.into_iter().min_by_key(rank) else {
            return Err(unreadable(&source, furthest, &rule_sets));
        };
        if let [first, second, ..] = &readings[..] {
            return Err(ambiguity(source.whole(), first, second));
        }
        let judgment =
            rule_set.notation().reduce(&readings[0], options.ints).map_err(|undefined| {
                let message = format!("{} has no value", quote(&brief(&undefined, 80)));
                Diagnostic::new(Severity::Syntax, "proof::undefined", message)
                    .at(source.whole(), "")
            })?;
        Ok(Self { language, rule_set: rule_set.clone(), source, judgment })
    }

    /// Looks for up to `most` instances.
    pub fn prove(self, most: usize, options: Options, input: &mut dyn Input) -> Proofs {
        let function_table = self.function_table();
        self.prove_with(function_table, most, options, input)
    }

    fn prove_with(
        self,
        function_table: Option<Term>,
        most: usize,
        options: Options,
        input: &mut dyn Input,
    ) -> Proofs {
        let mut output = io::sink();
        let Self { language, rule_set, source, judgment } = self;
        let (kind, machine) = (rule_set.rule_file.kind, options.machine(input, &mut output));
        let (book, table) = (DeclaredLanguage::of(language.text()), function_table.clone());
        let Report { outcome, steps } =
            book.prove(kind, (&judgment, &source), table, most, machine);
        let (nodes, judgments) = steps.into_nodes();
        let derivation =
            Derivation { rule_set, source, nodes, judgments, function_table, transcript: None };
        Proofs { derivation, instances: outcome }
    }

    /// It has the functions of the program, or the one function, that the judgment is about.
    fn function_table(&self) -> Option<Term> {
        let table = self.rule_set.notation().function_table()?;
        let subject = self.judgment.givens_and_results().0.last();
        let of_program = subject.and_then(|subject| table.of_program(subject));
        Some(of_program.unwrap_or_else(|| table.of_entries(table.entry_of_root(&self.judgment))))
    }
}

fn unreadable(source: &Source, failure: Option<ReadFailure>, rule_sets: &[RuleSet]) -> Diagnostic {
    let written = rule_sets.iter().flat_map(|rule_set| &rule_set.notation().judgments);
    let mut judgments = Vec::from_iter(written.map(|text| quote(text)));
    judgments.sort();
    judgments.dedup();
    let help = (!judgments.is_empty()).then(|| {
        format!(
            "write {}, with terms for its letters and `?` for what is asked",
            join_list(&judgments, "or")
        )
    });
    let (severity, code) = match failure.as_ref().is_some_and(|failure| failure.is_too_deep) {
        true => (Severity::Limit, "limit::nesting"),
        false => (Severity::Syntax, "syntax::unexpected"),
    };
    let (at, message) =
        failure.map_or((0, "this language has no such judgments".into()), |it| (it.at, it.message));
    let rest = Span::new(at, source.text().len());
    Diagnostic::new(severity, code, message).at(rest, "").with_optional_help(help)
}
