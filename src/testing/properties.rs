//! What must hold of entail itself on every program.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::case::Case;
use super::coverage::Coverage;
use super::verdict::{Capped, Ending, reference};
use crate::api::{Options, ParseError, Program, Verifier};
use crate::book::{Book, Kind};
use crate::derivation::Derivation;
use crate::render::{Format, Style};
use crate::runtime::Ints;
use crate::runtime::input::Words;
use crate::runtime::rng::Rng;
use crate::source::{Severity, Source, lexer};
use crate::term::print::brief;

/// More than any generated program needs. A near miss may loop for ever.
const FUEL: u64 = 20_000;

#[derive(Debug)]
pub struct Violation {
    pub property: &'static str,
    pub details: String,
}

fn demand(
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
    let fuel = Some(if case.is_intact { FUEL } else { FUEL / 20 });
    let mut check = PropertyCheck {
        case,
        options: Options { ints, fuel, unchecked: true, ..Options::default() },
        rng,
    };
    catch_unwind(AssertUnwindSafe(|| check.all(coverage)))
        .unwrap_or_else(|_| demand(false, "nothing panics", String::new))
}

struct PropertyCheck<'a, 'g> {
    case: &'a Case,
    options: Options,
    rng: &'a mut Rng<'g>,
}

impl PropertyCheck<'_, '_> {
    fn all(&mut self, coverage: &mut Coverage) -> Result<(), Violation> {
        const WELL_MADE: &str = "a generated program is well typed and ends";
        let Case { language, input, is_intact, .. } = self.case;
        let source = self.case.source();
        let program = match Program::parse(*language, source.clone(), self.options) {
            Ok(program) => program,
            Err(ParseError { diagnostics: errors, .. }) => {
                return demand(!is_intact, WELL_MADE, || {
                    errors.iter().map(|error| error.report(&source)).collect()
                });
            }
        };
        let (rejection, typing) = (program.first_error(), program.typing());
        demand(!is_intact || rejection.is_none(), WELL_MADE, || {
            rejection.map(|e| e.report(&source)).unwrap_or_default()
        })?;
        demand(
            typing.is_complete() == rejection.is_none(),
            "a program is accepted just if it has a typing derivation",
            String::new,
        )?;
        coverage.add(&typing)?;

        let mut output = Capped::default();
        let evaluation = program.record(&mut Words::new(input.as_bytes()), &mut output, usize::MAX);
        let (severity, why) = (evaluation.error.as_ref().map(|e| e.severity()), || {
            evaluation.error.iter().map(|e| e.report(&source)).collect()
        });
        demand(!is_intact || severity != Some(Severity::Limit), WELL_MADE, why)?;
        demand(
            severity != Some(Severity::Stuck) || rejection.is_some(),
            "an accepted program does not get stuck",
            why,
        )?;
        coverage.count(*is_intact, rejection.is_some(), severity);
        let run = reference(*language, &source, self.options, input);
        let recorded = (Ending::of(evaluation.error.as_ref()), output.text());
        demand(
            (&run.ending, &run.output) == (&recorded.0, &recorded.1),
            "recording changes nothing",
            || format!("{run:?}\n{recorded:?}"),
        )?;

        if rejection.is_none() {
            coverage.add(&evaluation.derivation)?;
            self.verifies(&typing)?;
            self.verifies(&evaluation.derivation)?;
            self.is_sound(&typing, &evaluation.derivation)?;
        }
        self.survives_printing(&program)?;
        self.ignores_names_and_order(&program)?;
        self.survives_damage(&typing, &evaluation.derivation);
        Ok(())
    }

    /// Now and then it also takes the way through text.
    fn verifies(&mut self, derivation: &Derivation) -> Result<(), Violation> {
        let mistake =
            derivation.verify().mistakes.first().map(|mistake| mistake.report(&derivation.source));
        demand(mistake.is_none(), "each step is an instance of its rule in the book", || {
            mistake.clone().unwrap_or_default()
        })?;
        if derivation.is_complete() && self.rng.percent(4) {
            let outline = Source::new("case.proof", outline(derivation, self.rng.percent(50)));
            let verification = Verifier::new().against(&derivation.source).verify(&outline).ok();
            let reports = || {
                verification
                    .iter()
                    .flat_map(|v| &v.mistakes)
                    .take(1)
                    .map(|mistake| mistake.report(&outline))
                    .collect()
            };
            demand(
                verification.as_ref().is_some_and(|v| v.is_valid()),
                "an outline verifies",
                reports,
            )?;
        }
        Ok(())
    }

    /// A coercion has the span of its operand. The innermost steps about a span belong together,
    /// and so do the outermost, if evaluation has a cast there.
    fn is_sound(&self, typing: &Derivation, evaluation: &Derivation) -> Result<(), Violation> {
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
            demand(
                is_cut_short || self.case.language.0.is_sound(&judgment, typed.as_ref()),
                "each value has its type",
                both,
            )
        })
    }

    fn survives_printing(&self, program: &Program) -> Result<(), Violation> {
        let printed = self.case.with_text(program.syntax.unparse(None));
        let again = self.case.language.0.parse(&printed.source());
        demand(
            again.is_ok_and(|again| again.abstract_syntax() == program.syntax.abstract_syntax()),
            "printing and parsing give the same tree",
            || printed.text,
        )
    }

    fn ignores_names_and_order(&mut self, program: &Program) -> Result<(), Violation> {
        let (language, source) = (self.case.language, program.source());
        let fixed = [language.0.predefined(), vec!["main"]].concat();
        let names = self.case.tokens().into_iter().filter(|&(kind, span)| {
            kind == lexer::Kind::NAME && !fixed.contains(&source.slice(span))
        });
        let renamed = names.map(|(_, span)| {
            (span, format!("n{}", source.slice(span).chars().rev().collect::<String>()))
        });
        let (property, text) = match self.rng.percent(50) {
            true => ("renaming changes nothing", source.spliced(source.whole(), renamed.collect())),
            false => {
                ("reordering declarations changes nothing", program.syntax.unparse(Some(self.rng)))
            }
        };
        let options = Options { unchecked: false, ..self.options };
        let [old, new] = [self.case, &self.case.with_text(text.clone())]
            .map(|case| reference(language, &case.source(), options, &case.input));
        demand((old.ending, old.output) == (new.ending, new.output), property, || text)
    }

    /// A panic is the only way to fail.
    fn survives_damage(&mut self, typing: &Derivation, evaluation: &Derivation) {
        let derivation =
            if self.rng.percent(50) && evaluation.nodes.len() < 2000 { evaluation } else { typing };
        match self.rng.below(100) {
            0..40 => {
                let source = self.case.with_text(damaged(&self.case.text, self.rng)).source();
                let errors = Program::parse(self.case.language, source.clone(), self.options)
                    .map_or_else(|error| error.diagnostics, |p| p.check().to_vec());
                errors.iter().take(2).for_each(|error| _ = error.report(&source));
            }
            40..46 => {
                let proof = Source::new(
                    "damaged.proof",
                    damaged(&outline(derivation, self.rng.percent(50)), self.rng),
                );
                Verifier::new()
                    .verify(&proof)
                    .iter()
                    .flat_map(|v| &v.mistakes)
                    .take(2)
                    .for_each(|error| _ = error.report(&proof));
            }
            46 | 47 => {
                let rule_file = self.case.language.0.rule_file(if self.rng.percent(50) {
                    Kind::Typing
                } else {
                    Kind::Evaluation
                });
                let rules = Source::new(rule_file.file, damaged(rule_file.text, self.rng));
                _ = Book::parse(&rules, &rule_file.notation())
                    .map_err(|error| error.report(&rules));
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

fn outline(derivation: &Derivation, ascii: bool) -> String {
    let mut text = Vec::new();
    _ = derivation.render(&Style { ascii, ..Format::Outline.into() }, &mut text);
    String::from_utf8_lossy(&text).into_owned()
}

/// `text` with a few stretches cut, doubled or replaced.
pub fn damaged(text: &str, rng: &mut Rng) -> String {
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
