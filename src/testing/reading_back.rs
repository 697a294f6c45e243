//! Prints the derivations of generated programs as trees and as LaTeX, and reads them back. They
//! must verify, and must not once they are damaged.

use std::io;

use super::case::{Case, gen_for};
use super::rule_cases::RuleCases;
use crate::api::{Language, Options, Program, Verifier};
use crate::derivation::Derivation;
use crate::language::Profile;
use crate::render::{Format, Style};
use crate::runtime::Ints;
use crate::runtime::rng::Rng;
use crate::source::{Severity, Source};

const SEED: u64 = 7;
const MOST_STEPS: usize = 400;

fn derivations(case: &Case) -> Vec<Derivation> {
    let options = Options { max_nodes: MOST_STEPS, ..case.options(Ints::Exact, 2000) };
    let Ok(program) = Program::parse(case.language, case.source(), options) else {
        return Vec::new();
    };
    let run = program.evaluation(&mut case.input.as_bytes(), &mut io::sink()).ok();
    let all = [Some(program.typing()), run.filter(|it| it.error.is_none()).map(|it| it.derivation)];
    let is_fit = |it: &Derivation| it.is_complete() && (1..MOST_STEPS).contains(&it.nodes.len());
    all.into_iter().flatten().filter(is_fit).collect()
}

fn printed(derivation: &Derivation, format: Format, rng: &mut Rng) -> String {
    let width = rng.one_of(&[50, 80, 100, 200]).expect("a width");
    let style = Style { width, ascii: rng.percent(40), concrete: rng.percent(30), ..format.into() };
    let mut text = Vec::new();
    derivation.render(&style, &mut text).expect("it is printed");
    String::from_utf8(text).expect("UTF-8")
}

/// `text` with one of the occurrences of `old` replaced. Nothing else moves.
fn with_one_replaced(text: &str, old: &str, new: &str, rng: &mut Rng) -> Option<String> {
    let places = Vec::from_iter(text.match_indices(old).map(|(at, _)| at));
    let at = rng.one_of(&places)?;
    Some([&text[..at], new, &text[at + old.len()..]].concat())
}

/// Copies of `text` with another rule's name at one step, and with another result at one.
fn damaged(text: &str, derivation: &Derivation, rng: &mut Rng) -> Vec<String> {
    let is_latex = text.starts_with('\\');
    let label = |name: &str| if is_latex { format!("[{{{name}}}]") } else { format!(" {name}\n") };
    let rules = Vec::from_iter(derivation.rule_counts().into_iter().map(|(name, _)| name));
    let (old, new) = (rng.word(&rules), rng.word(&rules));
    let renamed = with_one_replaced(text, &label(old), &label(new), rng).filter(|_| old != new);
    let arrows = [
        "⇓ ⟨",
        "⇓ ",
        "==> <",
        "==> ",
        r"${\Downarrow}$\ ${\langle}$}\entailcode{",
        r"${\Downarrow}$\ }\entailcode{",
    ];
    let digit = rng.between(1, 8);
    let result = |arrow: &&str| {
        with_one_replaced(text, &format!("{arrow}{digit}"), &format!("{arrow}{}", digit + 1), rng)
    };
    // The smallest doubles are so far apart that another digit may give the same one.
    let miscalculated = arrows.iter().find_map(result).filter(|_| !text.contains("e-32"));
    renamed.into_iter().chain(miscalculated).collect()
}

/// Gives the number of texts that verify, and of damaged ones that do not.
fn read_back(cases: usize, generate: impl Fn(&mut Rng) -> Option<Case>) -> (usize, usize) {
    let (mut verified, mut refused) = (0, 0);
    for number in 0..cases {
        let mut g = gen_for(SEED, 8 * number + number % 8);
        let mut rng = Rng(&mut g);
        let Some(case) = generate(&mut rng) else { continue };
        let verifier = Verifier::new().with_language(case.language);
        for derivation in derivations(&case) {
            for format in [Format::Tree, Format::Latex] {
                let source = Source::new("printed", printed(&derivation, format, &mut rng));
                let verification = verifier.verify(&source).expect("the book is there");
                let report = verification.mistakes.first().map(|it| it.report(&source));
                assert!(
                    verification.is_valid(),
                    "{}\n{}\n{}",
                    case.text,
                    source.text(),
                    report.unwrap_or_default()
                );
                verified += 1;
                for text in damaged(source.text(), &derivation, &mut rng) {
                    let mistakes =
                        verifier.verify(&Source::new("damaged", &text)).expect("the book").mistakes;
                    assert_eq!(
                        mistakes.first().map(|it| it.severity()),
                        Some(Severity::Proof),
                        "{text}"
                    );
                    refused += 1;
                }
            }
        }
    }
    (verified, refused)
}

/// `ENTAIL_CASES` asks for a longer run.
fn cases(usual: usize) -> usize {
    std::env::var("ENTAIL_CASES").ok().and_then(|it| it.parse().ok()).unwrap_or(usual)
}

#[test]
fn in_the_built_in_languages() {
    for &language in Language::ALL {
        let (verified, refused) =
            read_back(cases(30), |rng| Some(Case::generate(language, Profile::Full, rng)));
        assert!(verified >= 50 && refused >= 30, "{language}: {verified}, {refused}");
    }
}

#[test]
fn in_languages_from_a_file() {
    for name in ["tiny", "imp", "lambda", "fun", "refs"] {
        let generator =
            RuleCases::new(Language::shipped(name).expect("it is shipped"), Ints::Exact);
        let (verified, refused) = read_back(cases(25), |rng| generator.draw(false, rng));
        assert!(verified >= 10 && refused >= 1, "{name}: {verified}, {refused}");
    }
}
