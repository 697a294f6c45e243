//! What must hold of any book: progress, preservation and determinism, and that derivations verify.

use std::io;
use std::rc::Rc;

use super::case::Case;
use super::coverage::Coverage;
use super::preservation::Preservation;
use super::properties::verifies;
use super::violation::{Violation, with_rules};
use crate::api::Program;
use crate::book::Kind;
use crate::derivation::Derivation;
use crate::language::declared::DeclaredProgram;
use crate::runtime::Ints;
use crate::runtime::input::WordReader;
use crate::runtime::rng::Rng;
use crate::search::Ambiguity;
use crate::source::{Diagnostic, Severity, Source};
use crate::term::Symbol;
use crate::term::print::brief;

/// The rule applications of one run. Many random programs never end.
pub const FUEL: u64 = 4000;

/// Checks each property on `case`, and notes in `coverage` what it exercised.
pub fn check(
    case: &Case,
    ints: Ints,
    rng: &mut Rng,
    coverage: &mut Coverage,
) -> Result<(), Violation> {
    let (language, source) = (case.language, case.source());
    let options = case.options(ints, FUEL);
    let Ok(program) = Program::parse(language, source.clone(), options) else { return Ok(()) };
    let is_typed = language.derives(Kind::Typing);
    if let Some(error) = program.first_error() {
        coverage.count(
            case.is_unmutated,
            error.severity() != Severity::Limit,
            Some(error.severity()),
        );
        return Ok(());
    }
    let typing = program.typing();
    coverage.add_example(&typing, &case.text);
    verifies(language, &typing, rng)?;
    if !language.derives(Kind::Evaluation) {
        coverage.count(case.is_unmutated, false, None);
        return Ok(());
    }
    let evaluation = program.record(&mut case.input.as_bytes(), &mut io::sink());
    let ending = evaluation.error.as_ref().map(Diagnostic::severity);
    coverage.count(case.is_unmutated, false, ending);
    coverage.add_example(&evaluation.derivation, &case.text);
    let is_endless = ending == Some(Severity::Limit);
    if is_endless {
        coverage.add_endless(&typing);
    }
    // Of a run that does not end, only the first small steps can be looked at.
    if is_endless && evaluation.derivation.roots().count() == 1 {
        return Ok(());
    }
    let options = case.options(ints, if is_endless { FUEL / 20 } else { 2 * FUEL });

    let declared =
        DeclaredProgram::of_term(language.semantics(), program.abstract_syntax(), source.whole());
    let (mut input, mut output) = (WordReader::new(case.input.as_bytes()), io::sink());
    let run = declared.checked(ints, false).1.explore(options.machine(&mut input, &mut output));
    let has_type = || match is_typed {
        true => format!("The program is well typed: {}\n", brief(&typing.conclusion(0), 200)),
        false => String::new(),
    };
    let described =
        |violation: Violation| Violation { details: has_type() + &violation.details, ..violation };
    if is_typed && (run.value.is_some() || !run.states.is_empty()) {
        let preservation = Preservation::new(&declared, &typing, ints);
        preservation.check(&run, &evaluation.derivation).map_err(described)?;
    }
    if let Some(error) = evaluation.error.filter(|it| is_typed && it.severity() == Severity::Stuck)
    {
        return Err(described(stuck(&error, &source, &typing, &evaluation.derivation)));
    }
    if let Some(ambiguity) = run.ambiguity {
        return Err(described(ambiguous(&ambiguity, &evaluation.derivation)));
    }
    if ending.is_none() { verifies(language, &evaluation.derivation, rng) } else { Ok(()) }
}

fn stuck(
    error: &Diagnostic,
    source: &Rc<Source>,
    typing: &Derivation,
    evaluation: &Derivation,
) -> Violation {
    // The rules that have let the phrase through, and the one around it.
    let encloses = |&step: &usize| {
        error.span().is_some_and(|it| typing.span(step).to(it) == typing.span(step))
    };
    let around = Vec::from_iter((0..typing.nodes.len()).filter(encloses));
    let accepting = around.iter().rev().filter_map(|&step| typing.rule_name(step)).take(2);
    let rules = error.rule().map(|rule| (Kind::Evaluation, rule)).into_iter();
    let rules = Vec::from_iter(rules.chain(accepting.map(|rule| (Kind::Typing, rule))));
    let details = format!("\n{}", error.report(source));
    with_rules("a well-typed program does not get stuck", details, &rules, [typing, evaluation])
}

fn ambiguous(Ambiguity { conclusions, rules }: &Ambiguity, evaluation: &Derivation) -> Violation {
    let [first, second] = conclusions.each_ref().map(|it| brief(it, 200));
    let name = |&rule| -> (Kind, Symbol) {
        (Kind::Evaluation, evaluation.rule_set.rule_file.rule_name(rule))
    };
    let details = format!("Both of these have a derivation:\n\n  {first}\n  {second}\n");
    with_rules(
        "nothing has two results",
        details,
        &Vec::from_iter(rules.iter().map(name)),
        [evaluation],
    )
}
