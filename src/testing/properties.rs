//! What must hold of entail itself on every program.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::case::Case;
use super::coverage::Coverage;
use super::engines;
use super::run_result::{CappedOutput, Termination, run_reference};
use super::violation::Violation;
use crate::api::{Language, Options, ParseError, Program, Verifier};
use crate::book::Kind;
use crate::definition::Definition;
use crate::derivation::Derivation;
use crate::language::FuzzedProgram;
use crate::render::{Format, Style};
use crate::runtime::Ints;
use crate::runtime::rng::Rng;
use crate::source::lexer::TokenKind;
use crate::source::{Severity, Source};
use crate::term::print::brief;

/// More than any generated program needs. A near miss may loop for ever.
const FUEL: u64 = 20_000;

fn ensure(
    holds: bool,
    property: &'static str,
    details: impl FnOnce() -> String,
) -> Result<(), Violation> {
    if holds { Ok(()) } else { Err(Violation { property, details: details() }) }
}

/// Checks every property on `case`, and notes in `coverage` what it exercised.
pub fn check(
    case: &Case,
    ints: Ints,
    rng: &mut Rng,
    coverage: &mut Coverage,
) -> Result<(), Violation> {
    let fuel = Some(if case.is_unmutated { FUEL } else { FUEL / 20 });
    let mut check = PropertyCheck {
        case,
        options: Options { ints, fuel, unchecked: true, ..Options::default() },
        rng,
    };
    check.all(coverage)
}

pub fn without_panic(check: impl FnOnce() -> Result<(), Violation>) -> Result<(), Violation> {
    catch_unwind(AssertUnwindSafe(check))
        .unwrap_or_else(|_| ensure(false, "nothing panics", String::new))
}

struct PropertyCheck<'a, 'g> {
    case: &'a Case,
    options: Options,
    rng: &'a mut Rng<'g>,
}

impl PropertyCheck<'_, '_> {
    fn all(&mut self, coverage: &mut Coverage) -> Result<(), Violation> {
        const WELL_TYPED_AND_ENDS: &str = "a generated program is well typed and ends";
        let Case { language, input, is_unmutated, .. } = self.case;
        let source = self.case.source();
        let difference = engines::difference(*language, &source, input, self.options);
        ensure(difference.is_none(), "the rule functions and the book agree", || {
            difference.clone().unwrap_or_default()
        })?;
        let program = match Program::parse(*language, source.clone(), self.options) {
            Ok(program) => program,
            Err(ParseError { diagnostics: errors, .. }) => {
                return ensure(!is_unmutated, WELL_TYPED_AND_ENDS, || {
                    errors.iter().map(|error| error.report(&source)).collect()
                });
            }
        };
        let (rejection, typing) = (program.first_error(), program.typing());
        ensure(!is_unmutated || rejection.is_none(), WELL_TYPED_AND_ENDS, || {
            rejection.map(|e| e.report(&source)).unwrap_or_default()
        })?;
        ensure(
            typing.is_complete() == rejection.is_none(),
            "a program is accepted just if it has a typing derivation",
            String::new,
        )?;
        coverage.add(&typing)?;

        let mut output = CappedOutput::default();
        let evaluation = program.record(&mut input.as_bytes(), &mut output);
        let severity = evaluation.error.as_ref().map(|e| e.severity());
        let why = || evaluation.error.iter().map(|e| e.report(&source)).collect();
        ensure(!is_unmutated || severity != Some(Severity::Limit), WELL_TYPED_AND_ENDS, why)?;
        ensure(
            severity != Some(Severity::Stuck) || rejection.is_some(),
            "an accepted program does not get stuck",
            why,
        )?;
        coverage.count(*is_unmutated, rejection.is_some(), severity);
        let run = run_reference(*language, &source, self.options, input);
        let recorded = (Termination::of(evaluation.error.as_ref()), output.text());
        ensure(
            (&run.termination, &run.output) == (&recorded.0, &recorded.1),
            "recording changes nothing",
            || format!("{run:?}\n{recorded:?}"),
        )?;

        if rejection.is_none() {
            coverage.add(&evaluation.derivation)?;
            verifies(*language, &typing, self.rng)?;
            verifies(*language, &evaluation.derivation, self.rng)?;
            self.preserves_types(&typing, &evaluation.derivation)?;
        }
        let Some(tree) = language.fuzzing().syntax_tree(&source) else {
            return ensure(false, "a program parses each time", String::new);
        };
        self.round_trips(&program, &*tree)?;
        self.ignores_names_and_order(&source, &*tree)?;
        self.survives_corruption(&typing, &evaluation.derivation);
        Ok(())
    }

    /// A coercion has the span of its operand. The innermost steps about a span belong together,
    /// and so do the outermost, if evaluation has a cast there.
    fn preserves_types(
        &self,
        typing: &Derivation,
        evaluation: &Derivation,
    ) -> Result<(), Violation> {
        let mut typings = HashMap::new();
        for node in 0..typing.nodes.len() {
            typings.entry(typing.span(node)).or_insert([node; 2])[1] = node;
        }
        (0..evaluation.nodes.len()).try_for_each(|node| {
            let (span, judgment) = (evaluation.span(node), evaluation.conclusion(node));
            let is_innermost =
                evaluation.premises(node).all(|premise| evaluation.span(premise) != span);
            let typed =
                typings.get(&span).map(|nodes| typing.conclusion(nodes[usize::from(is_innermost)]));
            let both = || {
                [Some(&judgment), typed.as_ref()]
                    .into_iter()
                    .flatten()
                    .map(|term| brief(term, 300) + "\n")
                    .collect()
            };
            let is_cut_short = evaluation.size(node) == 1 && judgment.has_hole();
            ensure(
                is_cut_short
                    || self.case.language.fuzzing().preserves_types(&judgment, typed.as_ref()),
                "each value has its type",
                both,
            )
        })
    }

    fn round_trips(&self, program: &Program, tree: &dyn FuzzedProgram) -> Result<(), Violation> {
        let printed = self.case.with_text(tree.unparse(None));
        let again = self.case.language.parse(&printed.source());
        ensure(
            again.is_ok_and(|again| again.typing_goals() == program.goals(Kind::Typing)),
            "printing and parsing give the same tree",
            || printed.text,
        )
    }

    fn ignores_names_and_order(
        &mut self,
        source: &Source,
        tree: &dyn FuzzedProgram,
    ) -> Result<(), Violation> {
        let language = self.case.language;
        let fixed = [language.predefined_names(), vec!["main"]].concat();
        let names = self.case.tokens().into_iter().filter(|&(kind, span)| {
            kind == TokenKind::NAME && !fixed.contains(&source.slice(span))
        });
        let renamed = names.map(|(_, span)| {
            (span, format!("n{}", source.slice(span).chars().rev().collect::<String>()))
        });
        let (property, text) = match self.rng.percent(50) {
            true => ("renaming changes nothing", source.spliced(source.whole(), renamed.collect())),
            false => ("reordering declarations changes nothing", tree.unparse(Some(self.rng))),
        };
        let options = Options { unchecked: false, ..self.options };
        let [old, new] = [self.case, &self.case.with_text(text.clone())]
            .map(|case| run_reference(language, &case.source(), options, &case.input));
        ensure((old.termination, old.output) == (new.termination, new.output), property, || text)
    }

    /// Feeds corrupted programs, proofs and rule files to their readers, which must not panic.
    fn survives_corruption(&mut self, typing: &Derivation, evaluation: &Derivation) {
        let derivation =
            if self.rng.percent(50) && evaluation.nodes.len() < 2000 { evaluation } else { typing };
        match self.rng.below(100) {
            0..40 => {
                let source = self.case.with_text(corrupted(&self.case.text, self.rng)).source();
                let errors = Program::parse(self.case.language, source.clone(), self.options)
                    .map_or_else(|error| error.diagnostics, |p| p.check().to_vec());
                errors.iter().take(2).for_each(|error| _ = error.report(&source));
            }
            40..46 => {
                let proof = Source::new(
                    "damaged.proof",
                    corrupted(&outline(derivation, self.rng.percent(50)), self.rng),
                );
                Verifier::new()
                    .verify(&proof)
                    .iter()
                    .flat_map(|v| &v.mistakes)
                    .take(2)
                    .for_each(|error| _ = error.report(&proof));
            }
            46 if self.rng.percent(20) => {
                let rules = self.case.language.text().source();
                let rules = Source::new(rules.name(), corrupted(rules.text(), self.rng));
                let errors = Definition::load(Rc::new(rules.clone())).err().unwrap_or_default();
                errors.iter().take(2).for_each(|error| _ = error.report(&rules));
            }
            48 => {
                let format =
                    self.rng.one_of(Format::ALL).map_or(Format::Tree, |(format, ..)| format);
                _ = derivation.render(
                    &Style { width: 60, fold: self.rng.percent(50), ..format.into() },
                    &mut std::io::sink(),
                );
            }
            _ => {}
        }
    }
}

/// Verifies `derivation`. A few are also printed as outlines and verified from that text.
pub fn verifies(
    language: Language,
    derivation: &Derivation,
    rng: &mut Rng,
) -> Result<(), Violation> {
    if derivation.nodes.is_empty() {
        return Ok(());
    }
    let mistake = derivation.verify().mistakes.first().map(|it| it.report(&derivation.source));
    ensure(mistake.is_none(), "each step is an instance of its rule in the book", || {
        mistake.clone().unwrap_or_default()
    })?;
    if !derivation.is_complete() || !rng.percent(4) {
        return Ok(());
    }
    let outline = Source::new("case.proof", outline(derivation, rng.percent(50)));
    let mistake = match Verifier::new()
        .with_language(language)
        .against(&derivation.source)
        .verify(&outline)
    {
        Ok(verification) if verification.is_valid() => return Ok(()),
        Ok(verification) => verification.mistakes.first().map(|mistake| mistake.report(&outline)),
        Err(error) => Some(format!("{error}\n")),
    };
    ensure(false, "an outline verifies", || mistake.unwrap_or_default())
}

fn outline(derivation: &Derivation, ascii: bool) -> String {
    let mut text = Vec::new();
    _ = derivation.render(&Style { ascii, ..Format::Outline.into() }, &mut text);
    String::from_utf8_lossy(&text).into_owned()
}

/// `text` with a few substrings cut, doubled or replaced.
pub fn corrupted(text: &str, rng: &mut Rng) -> String {
    const STRAYS: &[&str] = &[
        "(",
        ")",
        "{",
        "}",
        "\"",
        "\\",
        "/*",
        ";",
        "?",
        "\n",
        "\t",
        "…",
        "≤",
        "𝔘",
        "\u{1b}",
        "99999999999999999999",
        " by ",
        "₁",
    ];
    (0..1 + rng.below(3)).fold(text.to_owned(), |text, _| {
        let start = text.floor_char_boundary(rng.below(text.len() + 1));
        let end = text
            .floor_char_boundary(start + if rng.percent(5) { text.len() } else { rng.below(12) });
        let middle = match rng.below(3) {
            0 => String::new(),
            1 => text[start..end].repeat(2),
            _ => rng.word(STRAYS).to_owned(),
        };
        [&text[..start], &middle, &text[end..]].concat()
    })
}
