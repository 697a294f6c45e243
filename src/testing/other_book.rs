//! Two books for one syntax, compared by their verdicts, their output and their results.

use super::case::Case;
use super::coverage::Coverage;
use super::difference::first_difference;
use super::run_result::{CappedOutput, Termination};
use super::violation::{Violation, with_rules};
use crate::api::{Language, Program};
use crate::book::Kind;
use crate::derivation::Derivation;
use crate::runtime::Ints;
use crate::source::code_text::indented;
use crate::source::wording::clip;
use crate::source::{Diagnostic, Severity};
use crate::term::print::brief;
use crate::term::{Symbol, Term};

/// The rule applications of one run.
const FUEL: u64 = 20_000;

const OURS: &str = "by the first book";
const THEIRS: &str = "by the other book";

/// What one book makes of a program.
struct Outcome {
    language: Language,
    error: Option<Diagnostic>,
    output: String,
    /// Its typing, and its evaluation if it is accepted.
    derivations: Vec<Derivation>,
}

impl Outcome {
    fn of(language: Language, case: &Case, ints: Ints) -> Self {
        let options = case.options(ints, FUEL);
        let mut outcome =
            Self { language, error: None, output: String::new(), derivations: Vec::new() };
        match Program::parse(language, case.source(), options) {
            Err(error) => outcome.error = error.diagnostics.into_iter().next(),
            Ok(program) => {
                outcome.derivations.push(program.typing());
                outcome.error = program.first_error().cloned();
                if outcome.error.is_none() && language.derives(Kind::Evaluation) {
                    let mut output = CappedOutput::default();
                    let run = program.record(&mut case.input.as_bytes(), &mut output);
                    (outcome.error, outcome.output) = (run.error, output.text());
                    outcome.derivations.push(run.derivation);
                }
            }
        }
        outcome
    }

    fn termination(&self) -> Termination {
        Termination::of(self.error.as_ref())
    }

    fn is_cut_short(&self) -> bool {
        self.error.as_ref().is_some_and(|error| error.severity() == Severity::Limit)
    }

    /// Whether it has ended in so few steps that no other book should run out of fuel on it.
    fn is_quick(&self) -> bool {
        let steps: usize = self.derivations.iter().map(|it| it.nodes.len()).sum();
        !self.is_cut_short() && steps < FUEL as usize / 500
    }

    fn describe(&self, who: &str, case: &Case) -> String {
        let printed =
            if self.output.is_empty() { "nothing".into() } else { clip(&self.output, 200) };
        let error = self.error.as_ref().map(|it| it.report(&case.source())).unwrap_or_default();
        format!(
            "{who}: {}, printing {printed}\n{}",
            self.termination().describe(),
            indented(&error)
        )
    }
}

/// Runs `case` by its own language and by `other`.
pub fn compare(
    case: &Case,
    other: Language,
    ints: Ints,
    coverage: &mut Coverage,
) -> Result<(), Violation> {
    let [ours, theirs] = [case.language, other].map(|language| Outcome::of(language, case, ints));
    ours.derivations.iter().for_each(|derivation| coverage.add_rules(derivation));
    let is_rejected = ours.termination() == Termination::StaticError;
    let ending = ours.error.as_ref().map(Diagnostic::severity).filter(|_| !is_rejected);
    coverage.count(case.is_unmutated, is_rejected, ending);
    if (ours.is_cut_short() || theirs.is_cut_short()) && !ours.is_quick() && !theirs.is_quick() {
        return Ok(());
    }
    let both = || ours.describe(OURS, case) + &theirs.describe(THEIRS, case);
    let mut pairs = ours.derivations.iter().zip(&theirs.derivations);
    let (property, details) = if ours.termination() != theirs.termination() {
        ("the books give the same verdict", both())
    } else if let Some(line) = first_difference(&ours.output, &theirs.output, str::eq) {
        ("the books give the same output", format!("{}{line}\n", both()))
    } else if let Some([own, other]) = pairs.find_map(|(a, b)| different_results(a, b)) {
        let [a, b] = [own, other].map(|it| brief(&it, 200));
        ("the books derive the same results", format!("{OURS}: {a}\n{THEIRS}: {b}\n"))
    } else {
        return Ok(());
    };
    let suspects = suspects(&ours, &theirs);
    Err(match &theirs.derivations[..] {
        [typing, evaluation] => with_rules(property, details, &suspects, [typing, evaluation]),
        [typing] => with_rules(property, details, &suspects, [typing]),
        _ => Violation { property, details },
    })
}

/// The last conclusions of two derivations of the same judgment, if their results differ.
fn different_results(ours: &Derivation, theirs: &Derivation) -> Option<[Term; 2]> {
    let last =
        |it: &Derivation| Some(it.conclusion(it.roots().last().filter(|_| it.is_complete())?));
    let (own, other) = (last(ours)?, last(theirs)?);
    let results = |it: &Term| Vec::from_iter(it.givens_and_results().1.iter().map(content));
    (own.form()?.outline() == other.form()?.outline() && results(&own) != results(&other))
        .then_some([own, other])
}

/// A text for `term` that is the same in any book, and for any order of a map's entries.
fn content(term: &Term) -> String {
    let mut parts = Vec::from_iter(term.parts().iter().map(content));
    if term.as_map().is_some() {
        parts = term.members().map(|member| content(&member)).collect();
        parts.sort();
    }
    let bare = if term.as_map().is_some() {
        Term::hole()
    } else {
        term.with_parts(vec![Term::hole(); parts.len()])
    };
    format!("{}({})", brief(&bare, 1000), parts.join(", "))
}

/// The rules of the second book that this program needs, and that the first has in another form.
fn suspects(ours: &Outcome, theirs: &Outcome) -> Vec<(Kind, Symbol)> {
    let mut suspects = Vec::new();
    for derivation in &theirs.derivations {
        let (kind, rule_set) = (derivation.kind(), &derivation.rule_set);
        let own = ours.language.rule_set(kind, rule_set.ints);
        let used = derivation.rule_counts().into_iter().map(|(name, _)| name);
        let differs = |name: &Symbol| {
            [rule_set, &own]
                .map(|it| it.book().rule(name).map(|rule| it.drawing(rule)))
                .windows(2)
                .any(|it| it[0] != it[1])
        };
        suspects.extend(used.filter(differs).map(|name| (kind, name)));
    }
    suspects.truncate(3);
    suspects
}
