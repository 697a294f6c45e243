//! The rules against someone else's implementation, on what the course defines.

use std::io;

use super::case::Case;
use super::coverage::Coverage;
use super::difference::{first_difference, same_line};
use super::external::ExternalInterpreter;
use super::run_result::{CappedOutput, RunResult, Termination, run_reference};
use super::soundness;
use crate::api::{Evaluation, Options, Program};
use crate::runtime::{Ints, Value};
use crate::source::code_text::indented;
use crate::source::lexer::TokenKind;
use crate::source::wording::clip;
use crate::term::Term;

pub const FUEL: u64 = 200_000;
/// A rule that is used this often makes some interpreters run out of stack.
pub const LONG_LOOP: usize = 1000;
/// The run-time errors that the courses define.
const DEFINED_ERRORS: [&str; 2] = ["runtime::unassigned", "runtime::range"];

pub struct Disagreement {
    pub ours: RunResult,
    pub theirs: RunResult,
}

fn parse(case: &Case) -> Option<Program> {
    Program::parse(case.language, case.source(), Options { fuel: Some(FUEL), ..Options::default() })
        .ok()
}

/// The result of `case` by the rules, or `None` if the course does not define its behaviour.
pub fn result_if_defined(case: &Case, coverage: &mut Coverage) -> Option<RunResult> {
    if case.language.declared().is_some() {
        return result_by_book(case, coverage);
    }
    if !case.language.fuzzing().syntax_tree(&case.source())?.is_defined_by_course() {
        return None;
    }
    let program = parse(case)?;
    let has_large_literal = |(kind, span)| {
        kind == TokenKind::INTEGER && program.source().slice(span).parse::<i32>().is_err()
    };
    if program.check().iter().any(|diagnostic| !diagnostic.is_error())
        || case.tokens().into_iter().any(has_large_literal)
    {
        return None;
    }
    let (mut output, mut error) = (CappedOutput::default(), program.first_error().cloned());
    if error.is_none() {
        let evaluation = program.record(&mut case.input.as_bytes(), &mut output);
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
        case.is_unmutated,
        program.first_error().is_some(),
        error.as_ref().map(|error| error.severity()),
    );
    let explanation =
        error.as_ref().map(|error| error.report(program.source())).unwrap_or_default();
    Some(RunResult {
        termination: Termination::of(error.as_ref()),
        output: output.text(),
        explanation,
    })
}

/// A book defines all that it neither gets stuck on nor runs for ever.
fn result_by_book(case: &Case, coverage: &mut Coverage) -> Option<RunResult> {
    let options = case.options(Ints::Exact, soundness::FUEL);
    let result = run_reference(case.language, &case.source(), options, &case.input);
    if matches!(result.termination, Termination::Other(_) | Termination::SyntaxError) {
        return None;
    }
    let program = Program::parse(case.language, case.source(), options).ok()?;
    coverage.add_rules(&program.typing());
    let run = program.evaluation(&mut case.input.as_bytes(), &mut io::sink());
    run.iter().for_each(|run| coverage.add_rules(&run.derivation));
    let ending = run.as_ref().ok().and_then(|run| Some(run.error.as_ref()?.severity()));
    coverage.count(case.is_unmutated, run.is_err(), ending);
    Some(result)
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
pub fn compare(
    case: &Case,
    ours: RunResult,
    external: &ExternalInterpreter,
) -> Result<Option<Disagreement>, String> {
    let theirs = external.run_text(case.language, &case.text, &case.input, &ours.termination)?;
    // Before a run-time error, an implementation may not have flushed its output.
    let agrees = ours.termination == theirs.termination
        && (ours.termination != Termination::Success
            || first_difference(&ours.output, &theirs.output, same_line).is_none());
    Ok((!agrees).then_some(Disagreement { ours, theirs }))
}

impl Disagreement {
    /// Shrinking keeps this, so that it does not drift to another fault.
    pub fn kind(&self) -> (Termination, std::mem::Discriminant<Termination>) {
        (self.ours.termination.clone(), std::mem::discriminant(&self.theirs.termination))
    }

    /// `usual` tells the rules that most programs use from those that are special to `case`.
    pub fn describe(
        &self,
        case: &Case,
        usual: &Coverage,
        external: &ExternalInterpreter,
    ) -> String {
        let side = |who: &str, run_result: &RunResult| {
            let printed = if run_result.output.trim().is_empty() {
                "nothing".into()
            } else {
                clip(&run_result.output, 200)
            };
            let said = if run_result.termination == Termination::Success {
                ""
            } else {
                &run_result.explanation
            };
            format!(
                "{who}: {}, printing {printed}\n{}",
                run_result.termination.describe(),
                indented(said)
            )
        };
        let involved = external
            .setup_advice(case.language)
            .map(|advice| format!("\n{advice}"))
            .or_else(|| {
                let rules = self.rules_involved(case, usual)?;
                Some(format!("\nThe rules involved, the likeliest first:\n\n{}", indented(&rules)))
            });
        // The outputs above are cut short and set on one line, which can hide the difference.
        let mismatch = first_difference(&self.ours.output, &self.theirs.output, same_line)
            .filter(|_| self.ours.termination == self.theirs.termination)
            .map(|difference| difference + "\n");
        side("by the rules", &self.ours)
            + &side("the command ", &self.theirs)
            + &mismatch.unwrap_or_default()
            + &involved.unwrap_or_default()
    }

    /// The rule that rejects the program, or else the least usual ones that it needs.
    fn rules_involved(&self, case: &Case, usual: &Coverage) -> Option<String> {
        let program = parse(case)?;
        let is_static = [&self.ours, &self.theirs].iter().any(|run_result| {
            matches!(run_result.termination, Termination::StaticError | Termination::SyntaxError)
        });
        // A command may report a crash in a long loop as an error of any kind.
        let is_long =
            |run: &Evaluation| run.derivation.rule_counts().iter().any(|it| it.1 >= LONG_LOOP);
        let (derivation, error) =
            match program.evaluation(&mut case.input.as_bytes(), &mut io::sink()) {
                Ok(run) if !is_static || is_long(&run) => (run.derivation, run.error),
                _ => (program.typing(), program.first_error().cloned()),
            };
        let (kind, book) = (derivation.kind(), derivation.rule_set.book());
        // Statements and literals are in every shrunk program only to carry the phrase at fault.
        let rank = |&(rule, count): &(&'static str, usize)| {
            let schema = book.rule(rule);
            let carries = schema.is_none_or(|schema| {
                schema.premises.is_empty()
                    || schema.conclusion.form().is_some_and(|form| form.is_statement_level())
            });
            (count < LONG_LOOP || !carries, carries, usual.uses(kind, rule))
        };
        let mut rules = derivation.rule_counts();
        rules.sort_by_key(rank);
        // A rule that nearly every program uses would have failed sooner.
        // A shrunk program has a conversion only if it needs one.
        let is_suspect = |at: usize| {
            let (_, carries, uses) = rank(&rules[at]);
            let converts =
                book.rule(rules[at].0).is_some_and(|it| it.converted_premise().is_some());
            at == 0 || at < 3 && !carries && (converts || 10 * uses < 9 * usual.derivations(kind))
        };
        let suspects = (0..rules.len()).take_while(|&at| is_suspect(at)).map(|at| rules[at].0);
        let names: Vec<_> = error
            .as_ref()
            .and_then(|error| error.rule())
            .map_or_else(|| suspects.collect(), |rule| vec![rule]);
        let drawings = names
            .into_iter()
            .filter_map(|name| book.rule(name))
            .map(|schema| derivation.rule_set.drawing(schema));
        Some(drawings.collect::<Vec<_>>().join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    fn is_used(language: Language, text: &str) -> bool {
        let case = Case { language, text: text.into(), input: "1\n".into(), is_unmutated: false };
        assert!(parse(&case).is_some(), "{text}");
        result_if_defined(&case, &mut Coverage::default()).is_some()
    }

    #[test]
    fn nobody_is_tested_on_a_departure_of_pl0() {
        let departures = [
            "begin write 0 = 0 end",
            "begin write (1) < (unknown) end",
            "begin while false do if true then write 1 else begin write 1 != 2 end end",
            "var p : int; procedure p() = begin write 1 >= 2 end; begin write 1 end",
            "var x : int; x : [1..3]; begin write 1 end",
            "type T = [1..3]; var x : T; procedure p() = begin read x end; begin write 1 end",
            "const k = 2147483648; begin write 1 end",
            "begin write 99999999999999999999999 end",
            "begin write 65536 * 65536 / 65536 end",
            "var x : int; begin read x; read x end",
        ];
        for text in departures {
            assert!(!is_used(Language::PL0, text), "{text}");
        }
        let shared = [
            "begin write true end",
            "begin write 1 + (0 = 0) end",
            "var x : int; x : int; begin write 1 end",
            "var x : int; begin read x; write 2147483647 end",
        ];
        for text in shared {
            assert!(is_used(Language::PL0, text), "{text}");
        }
    }

    #[test]
    fn nobody_is_tested_on_what_the_c_course_leaves_open() {
        let program = |body| format!("int main() {{ {body} return 0; }}");
        let open = [
            "printInt(1 / 0);",
            "printDouble(1.0 / 0.0);",
            "bool b = 0.0 / 0.0 < 1.0;",
            "int x = 2147483647; printInt(x + 1);",
            "if (false) printInt(99999999999999999999999); else {}",
            "readInt(); readInt();",
        ];
        for body in open {
            assert!(!is_used(Language::CMM, &program(body)), "{body}");
        }
        assert!(!is_used(Language::CMM, "int main() {}"));
        assert!(is_used(Language::CMM, &program("int x; printInt(x);")));
    }
}
