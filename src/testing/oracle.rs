//! Where the cases of a run come from, and what says whether one fails.

use std::collections::BTreeSet;
use std::io;

use super::case::{Case, gen_for};
use super::coverage::Coverage;
use super::differential::{self, Disagreement, LONG_LOOP};
use super::external::ExternalInterpreter;
use super::rule_cases::RuleCases;
use super::violation::Violation;
use super::{other_book, properties, soundness};
use crate::api::{Language, Program};
use crate::book::Kind;
use crate::language::Profile;
use crate::runtime::Ints;
use crate::runtime::rng::Rng;
use crate::term::{Symbol, intern};

/// How often a case is drawn for a command, until its behaviour is defined.
const DRAWS: usize = 100;
/// How many of those draws also keep away from the faults that are known.
const AVOIDING_DRAWS: usize = 30;

/// What a language is compared with.
pub enum Reference {
    /// Nothing: its typing is tested against its own evaluation.
    Properties,
    Command(ExternalInterpreter),
    Rules(Language),
}

pub enum Fault {
    Violation(Violation),
    Disagreement(Disagreement),
}

/// The rules that a program needs, and the way in which it ends.
pub type Features = BTreeSet<(&'static str, Symbol)>;

pub struct Oracle {
    language: Language,
    ints: Ints,
    seed: u64,
    reference: Reference,
    /// For each of the books that has no generator of its own.
    own_cases: Option<RuleCases>,
    other_cases: Option<RuleCases>,
}

impl Fault {
    /// Shrinking keeps this, so that it does not drift to another fault.
    pub fn kind(&self) -> String {
        match self {
            Self::Violation(violation) => violation.property.into(),
            Self::Disagreement(disagreement) => format!("{:?}", disagreement.kind()),
        }
    }
}

impl Oracle {
    pub fn new(language: Language, ints: Ints, seed: u64, reference: Reference) -> Self {
        let cases =
            |language: Language| language.declared().map(|_| RuleCases::new(language, ints));
        let other_cases = if let Reference::Rules(other) = reference { cases(other) } else { None };
        Self { language, ints, seed, reference, own_cases: cases(language), other_cases }
    }

    /// Lets later cases aim at the rules that the earlier ones have seldom used.
    pub fn learn(&mut self, coverage: &Coverage) {
        self.own_cases.iter_mut().for_each(|cases| cases.learn(coverage));
    }

    /// Whether any program can be made, so that a run without a failure means something.
    pub fn has_cases(&self) -> bool {
        let has_case = |number| self.draw(0, &mut Rng(&mut gen_for(self.seed, number))).is_some();
        [0, 100, 101, 110].into_iter().any(has_case)
    }

    /// Gives the case with this number if it fails. An error means that the command cannot be run.
    pub fn run_case(
        &self,
        number: usize,
        avoided: &[Features],
        coverage: &mut Coverage,
    ) -> Result<Option<(Case, Fault)>, String> {
        let mut g = gen_for(self.seed, number);
        let rng = &mut Rng(&mut g);
        let is_new = |draw: usize, case: &Case| {
            // Another fault may need the same rules, so some cases avoid nothing.
            avoided.is_empty() || draw >= AVOIDING_DRAWS || number.is_multiple_of(4) || {
                let own = self.features(case);
                avoided.iter().all(|known| !known.is_subset(&own))
            }
        };
        let draws = (0..DRAWS).map_while(|draw| Some((draw, self.draw(number, rng)?)));
        let mut cases = draws.filter(|(draw, case)| is_new(*draw, case)).map(|(_, case)| case);
        let Reference::Command(external) = &self.reference else {
            let Some(case) = cases.next() else { return Ok(None) };
            return Ok(self
                .violation(&case, number, coverage)
                .map(|it| (case, Fault::Violation(it))));
        };
        let defined =
            cases.find_map(|case| Some((differential::result_if_defined(&case, coverage)?, case)));
        let Some((ours, case)) = defined else { return Ok(None) };
        Ok(differential::compare(&case, ours, external)?.map(|it| (case, Fault::Disagreement(it))))
    }

    /// Every third case is a near miss, or every fifth for a command, which is slow. Where there are
    /// two books, every other case comes from the second, which may accept more.
    fn draw(&self, number: usize, rng: &mut Rng) -> Option<Case> {
        let is_external = matches!(self.reference, Reference::Command(_));
        let is_near_miss = if is_external { number % 5 == 2 } else { number % 3 == 2 };
        let other = self.other_cases.as_ref().filter(|_| number % 2 == 1);
        if let Some(cases) = other.or(self.own_cases.as_ref()) {
            return Some(Case { language: self.language, ..cases.draw(is_near_miss, rng)? });
        }
        let profile = if is_external { Profile::Course } else { Profile::Full };
        let case = Case::generate(self.language, profile, rng);
        Some(is_near_miss.then(|| case.near_miss(rng)).flatten().unwrap_or(case))
    }

    fn violation(&self, case: &Case, number: usize, coverage: &mut Coverage) -> Option<Violation> {
        let mut g = gen_for(!self.seed, number);
        let rng = &mut Rng(&mut g);
        properties::without_panic(|| match self.reference {
            Reference::Rules(other) => other_book::compare(case, other, self.ints, coverage),
            _ if self.own_cases.is_some() => soundness::check(case, self.ints, rng, coverage),
            _ => properties::check(case, self.ints, rng, coverage),
        })
        .err()
    }

    /// The fault of `case`, if it is of the same kind as `known`.
    pub fn same_fault(
        &self,
        case: &Case,
        number: usize,
        known: &Fault,
    ) -> Result<Option<Fault>, String> {
        let unused = &mut Coverage::default();
        let fault = match (&self.reference, known) {
            (Reference::Command(external), Fault::Disagreement(known)) => {
                let ours = differential::result_if_defined(case, unused);
                let Some(ours) = ours.filter(|it| it.termination == known.ours.termination) else {
                    return Ok(None);
                };
                differential::compare(case, ours, external)?.map(Fault::Disagreement)
            }
            _ => self.violation(case, number, unused).map(Fault::Violation),
        };
        Ok(fault.filter(|fault| fault.kind() == known.kind()))
    }

    pub fn describe(&self, fault: &Fault, case: &Case) -> String {
        match (fault, &self.reference) {
            (Fault::Disagreement(disagreement), Reference::Command(external)) => {
                disagreement.describe(case, &self.usual_coverage(), external)
            }
            (Fault::Violation(Violation { property, details }), _) => {
                format!("This does not hold: {property}.\n{details}")
            }
            _ => String::new(),
        }
    }

    fn usual_coverage(&self) -> Coverage {
        let mut usual = Coverage::default();
        for number in 100..200 {
            let sample = self.draw(5 * number, &mut Rng(&mut gen_for(0, number)));
            sample.into_iter().for_each(|it| _ = differential::result_if_defined(&it, &mut usual));
        }
        usual
    }

    /// A long loop is a feature of its own, which explains a failure whatever else the program does.
    pub fn features(&self, case: &Case) -> Features {
        let fuel = if self.own_cases.is_some() { soundness::FUEL } else { differential::FUEL };
        let options = case.options(self.ints, fuel);
        let Ok(program) = Program::parse(case.language, case.source(), options) else {
            return Features::new();
        };
        if let Some(error) = program.first_error() {
            return Features::from([("rejected", intern(error.rule().unwrap_or(error.code())))]);
        }
        let run = program.record(&mut case.input.as_bytes(), &mut io::sink());
        let mut features =
            Features::from_iter(run.error.map(|error| ("error", intern(error.code()))));
        for derivation in [program.typing(), run.derivation] {
            let (kind, book) = (derivation.kind(), derivation.rule_set.book());
            for (rule, count) in derivation.rule_counts() {
                if kind == Kind::Evaluation && count >= LONG_LOOP && self.own_cases.is_none() {
                    return Features::from([("long", "loop")]);
                }
                let is_literal = book
                    .rule(rule)
                    .is_some_and(|it| it.premises.is_empty() && kind == Kind::Typing);
                features.extend((!is_literal).then_some((kind.name(), rule)));
            }
        }
        features
    }
}
