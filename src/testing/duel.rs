//! The rules against someone else's implementation, on what the course defines.

use std::io;

use super::case::Case;
use super::coverage::Coverage;
use super::rival::{Rival, same_line};
use super::suite::difference;
use super::verdict::{Capped, Ending, Verdict};
use crate::proof::Term;
use crate::runtime::Value;
use crate::runtime::input::Words;
use crate::source::wording::clip;
use crate::source::written::indented;
use crate::{Ints, Options, Program};

const FUEL: u64 = 200_000;
/// The run-time errors that the courses define.
const DEFINED_ERRORS: [&str; 2] = ["runtime::unassigned", "runtime::range"];

pub struct Disagreement {
    pub ours: Verdict,
    pub theirs: Verdict,
}

fn parse(case: &Case) -> Option<Program> {
    Program::parse(case.language, case.source(), Options { fuel: Some(FUEL), ..Options::default() })
        .ok()
}

/// What the rules make of `case`, if its course defines that.
pub fn defined_verdict(case: &Case, coverage: &mut Coverage) -> Option<Verdict> {
    let program = parse(case).filter(|program| program.elaborated().is_defined_by_course())?;
    let has_large_literal =
        |(_, span)| program.source().slice(span).parse::<u64>().is_ok_and(|n| n > i32::MAX as u64);
    if program.check().iter().any(|diagnostic| !diagnostic.is_error())
        || case.tokens().into_iter().any(has_large_literal)
    {
        return None;
    }
    let (mut output, mut error) = (Capped::default(), program.first_error().cloned());
    if error.is_none() {
        let evaluation =
            program.record(&mut Words::new(case.input.as_bytes()), &mut output, usize::MAX);
        let (derivation, stop) = (evaluation.derivation, evaluation.error);
        let is_in_range = |node| {
            derivation.conclusion(node).parts().last().is_none_or(|result| is_portable(result, 4))
        };
        if stop.as_ref().is_some_and(|stop| !DEFINED_ERRORS.contains(&stop.code()))
            || !(0..derivation.nodes.len()).all(is_in_range)
        {
            return None;
        }
        coverage.add(&derivation).ok()?;
        error = stop;
    }
    coverage.add(&program.typing()).ok()?;
    coverage.count(
        case.is_intact,
        program.first_error().is_some(),
        error.as_ref().map(|error| error.severity()),
    );
    let explanation =
        error.as_ref().map(|error| error.report(program.source())).unwrap_or_default();
    Some(Verdict { ending: Ending::of(error.as_ref()), output: output.text(), explanation })
}

/// Whether the values in a result, and in the innermost scopes of its environment, are 32-bit
/// integers and finite doubles.
fn is_portable(term: &Term, depth: usize) -> bool {
    match (term.as_value(), term.as_map()) {
        (Some(Value::Double(d)), _) => d.get().is_finite(),
        (Some(v), _) => !v.is_integer() || Ints::Wrap32.holds(v),
        (_, Some(map)) => map.pairs().into_iter().all(|(_, v)| is_portable(v, 0)),
        _ => depth == 0 || term.parts().iter().all(|part| is_portable(part, depth - 1)),
    }
}

/// An error means that the command cannot be run at all.
pub fn compare(case: &Case, ours: Verdict, rival: &Rival) -> Result<Option<Disagreement>, String> {
    let theirs = rival.judge_text(case.language, &case.text, &case.input)?;
    // Before a run-time error, an implementation may not have flushed its output.
    let agrees = ours.ending == theirs.ending
        && (ours.ending != Ending::Good
            || difference(&ours.output, &theirs.output, same_line).is_none());
    Ok((!agrees).then_some(Disagreement { ours, theirs }))
}

impl Disagreement {
    /// Shrinking keeps this, so that it does not drift to another fault.
    pub fn kind(&self) -> (Ending, std::mem::Discriminant<Ending>) {
        (self.ours.ending.clone(), std::mem::discriminant(&self.theirs.ending))
    }

    /// `usual` tells the rules that most programs use from those that are special to `case`.
    pub fn describe(&self, case: &Case, usual: &Coverage, rival: &Rival) -> String {
        let side = |who: &str, verdict: &Verdict| {
            let printed = if verdict.output.trim().is_empty() {
                "nothing".into()
            } else {
                clip(&verdict.output, 200)
            };
            let said = if verdict.ending == Ending::Good { "" } else { &verdict.explanation };
            format!("{who}: {}, printing {printed}\n{}", verdict.ending.describe(), indented(said))
        };
        let involved =
            rival.setup_advice(case.language).map(|advice| format!("\n{advice}")).or_else(|| {
                let rules = self.rules_involved(case, usual)?;
                Some(format!("\nThe rules involved, the likeliest first:\n\n{}", indented(&rules)))
            });
        side("by the rules", &self.ours)
            + &side("the command ", &self.theirs)
            + &involved.unwrap_or_default()
    }

    /// The rule that rejects the program, or else the least usual ones that it needs.
    fn rules_involved(&self, case: &Case, usual: &Coverage) -> Option<String> {
        let program = parse(case)?;
        let is_static = [&self.ours, &self.theirs]
            .iter()
            .any(|verdict| matches!(verdict.ending, Ending::StaticError | Ending::SyntaxError));
        let (derivation, error) = match is_static {
            true => (program.typing(), program.first_error().cloned()),
            false => {
                let evaluation = program.record(
                    &mut Words::new(case.input.as_bytes()),
                    &mut io::sink(),
                    usize::MAX,
                );
                (evaluation.derivation, evaluation.error)
            }
        };
        let (kind, book) = (derivation.kind(), derivation.calculus.book());
        // Statements and literals are in every shrunk program only to carry the phrase at fault.
        let rank = |&(rule, count): &(&'static str, usize)| {
            let schema = book.rule(rule);
            let carries = schema.is_none_or(|schema| {
                schema.premises.is_empty()
                    || schema.conclusion.form().is_some_and(|form| form.is_major())
            });
            (count < 1000 || !carries, carries, usual.uses(kind, rule))
        };
        let mut rules = derivation.rule_counts();
        rules.sort_by_key(rank);
        // A rule that nearly every program uses would have failed sooner.
        let is_suspect = |at: usize| {
            at == 0
                || at < 3
                    && !rank(&rules[at]).1
                    && 10 * rank(&rules[at]).2 < 9 * usual.derivations(kind)
        };
        let suspects = (0..rules.len()).take_while(|&at| is_suspect(at)).map(|at| rules[at].0);
        let names: Vec<_> = error
            .as_ref()
            .and_then(|error| error.rule())
            .map_or_else(|| suspects.collect(), |rule| vec![rule]);
        let drawings = names
            .into_iter()
            .filter_map(|name| book.rule(name))
            .map(|schema| derivation.calculus.drawing(schema));
        Some(drawings.collect::<Vec<_>>().join("\n"))
    }
}
