//! Deletes each premise of each rule in turn. The verifier must then give a wrong verdict on some
//! derivation, or nothing shows that the premise is there.

use std::io;
use std::path::Path;

use super::case::{Case, gen_for};
use super::suite::Suite;
use crate::api::{Language, Options, Program};
use crate::book::{Book, Kind, RuleSet};
use crate::derivation::Derivation;
use crate::language::Profile;
use crate::runtime::Ints;
use crate::runtime::rng::Rng;
use crate::source::Source;
use crate::verify::definitions::Setting;
use crate::verify::layout::header::DefaultHeader;
use crate::verify::{layout, steps, written};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const GENERATED: usize = 1500;

/// The example programs, and generated ones that are each one slip away from being right.
fn cases(language: Language) -> impl Iterator<Item = Case> {
    let examples =
        Suite::find(&Path::new(ROOT).join("programs").join(language.name()), Some(language));
    let examples = examples.expect("the examples are there").tests.into_iter().map(move |test| {
        let text = Source::read(&test.path).expect("readable").text().to_owned();
        Case { language, text, input: test.input().expect("readable"), is_unmutated: false }
    });
    let generated = (0..GENERATED).filter_map(move |number| {
        let mut g = gen_for(1, number);
        let mut rng = Rng(&mut g);
        let case = Case::generate(language, Profile::Full, &mut rng);
        if number % 8 == 0 { Some(case) } else { case.near_miss(&mut rng) }
    });
    examples.chain(generated)
}

fn recorded(language: Language, kind: Kind, ints: Ints) -> Vec<Derivation> {
    let options = Options { ints, fuel: Some(300), ..Options::default() };
    let derive = |case: Case| {
        let program = Program::parse(language, case.source(), options).ok()?;
        match kind {
            Kind::Typing => Some(program.typing()),
            Kind::Evaluation => Some(
                program.evaluation(&mut case.input.as_bytes(), &mut io::sink()).ok()?.derivation,
            ),
        }
    };
    let mut derivations: Vec<_> = cases(language).filter_map(derive).collect();
    derivations.sort_by_key(|derivation| derivation.nodes.len());
    derivations
}

fn accepts_a_false_derivation(rule_set: &RuleSet) -> bool {
    let source = Source::read(Path::new(ROOT).join("tests/proofs/false.proof")).expect("readable");
    let parts = layout::parts(&source, &DefaultHeader::default()).expect("it has headers");
    let mut own = parts.iter().filter(|part| {
        (part.header.language.as_str(), part.header.kind, part.header.ints)
            == (rule_set.language, rule_set.rule_file.kind, rule_set.ints)
    });
    own.any(|part| {
        let steps = steps::read(&source, part, rule_set, &Vec::new, Setting::default());
        written::check(&steps, rule_set, &[], None, Default::default()).verification.is_valid()
    })
}

fn refuses_a_recorded_one(rule_set: &RuleSet, rule: &str, derivations: &mut [Derivation]) -> bool {
    let uses_rule = |derivation: &&mut Derivation| {
        derivation.rule_counts().iter().any(|&(name, _)| name == rule)
    };
    derivations.iter_mut().filter(uses_rule).any(|derivation| {
        derivation.rule_set = rule_set.clone();
        !derivation.verify().mistakes.is_empty()
    })
}

/// Each premise that can fail: its name, and whether deleting it is noticed.
fn deletions(language: Language, kind: Kind, ints: Ints) -> Vec<(String, bool)> {
    let rule_set = language.rule_set(kind, ints);
    let (book, mut derivations) = (rule_set.book(), recorded(language, kind, ints));
    assert!(!accepts_a_false_derivation(&rule_set));
    for derivation in &derivations {
        let mistakes = derivation.verify().mistakes;
        let report = |mistake: &crate::Diagnostic| mistake.report(&derivation.source);
        assert_eq!(mistakes.first().map(report), None);
    }
    let mut results = Vec::new();
    for (position, schema) in book.rules.iter().chain(&book.invariants).enumerate() {
        let premises = rule_set.premises(schema).filter(|(_, it)| it.cannot_fail.is_none());
        for (number, premise) in premises.filter(|_| rule_set.has(&schema.only)) {
            let mut mutant = Book::clone(&book);
            let own = mutant.rules.iter_mut().chain(&mut mutant.invariants).nth(position);
            // No edition has it now, and the others keep their numbers.
            own.expect("a rule").premises[number.position()].only.push("deleted".into());
            let mutant = rule_set.with_book(mutant);
            let is_noticed = refuses_a_recorded_one(&mutant, &schema.name, &mut derivations)
                || accepts_a_false_derivation(&mutant);
            let name = format!("{}: {}", schema.name, premise.text(false).as_str());
            results.push((name, is_noticed));
        }
    }
    results
}

/// The editions share one file, so it is enough that one of them notices.
#[track_caller]
fn each_deletion_is_noticed(kind: Kind, editions: &[(Language, Ints)]) {
    let results: Vec<_> =
        editions.iter().flat_map(|&(language, ints)| deletions(language, kind, ints)).collect();
    let is_noticed = |name: &String| results.contains(&(name.clone(), true));
    let unnoticed: Vec<_> =
        results.iter().map(|(name, _)| name).filter(|it| !is_noticed(it)).collect();
    assert!(results.len() > 20 && unnoticed.is_empty(), "{unnoticed:#?}");
}

#[test]
fn in_pl0() {
    for kind in Kind::ALL {
        each_deletion_is_noticed(kind, &[(Language::PL0, Ints::Exact)]);
    }
}

#[test]
fn in_c() {
    let editions = [(Language::CMM, Ints::Exact), (Language::CMM_BOOK, Ints::Exact)];
    each_deletion_is_noticed(Kind::Evaluation, &editions);
    each_deletion_is_noticed(Kind::Typing, &[editions[0], (Language::CMM_BOOK, Ints::Wrap32)]);
}
